package datasets

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"
)

// fits reports whether f belongs in a set of logic. One that named no logic also fits any wider one.
func (f *Formula) fits(logic string) bool {
	return f.Logic == logic || logic == AnyLogic ||
		f.inferred && (f.Logic == propositional || strings.Replace(f.Logic, "QF_L", "QF_N", 1) == logic)
}

const hornLogic = "HORN"

// Select keeps the formulas of logic, given in any letter case, and returns its
// name. With an empty logic, it finds the one that all formulas share, which may be AnyLogic.
// No tactic suits both Horn clauses and other formulas, so of such a mix it keeps the larger part.
func (s *Set) Select(logic string) (string, error) {
	counts := map[string]int{}
	for _, f := range s.Formulas {
		counts[f.Logic]++
	}
	found := slices.SortedFunc(maps.Keys(counts), func(a, b string) int { return cmp.Or(counts[b]-counts[a], cmp.Compare(a, b)) })
	census := make([]string, len(found))
	for i, name := range found {
		census[i] = fmt.Sprintf("%d %s", counts[name], name)
	}
	if logic = strings.ToUpper(logic); logic != "" {
		s.Formulas = slices.DeleteFunc(s.Formulas, func(f *Formula) bool { return !f.fits(logic) })
		if len(s.Formulas) == 0 && len(found) > 0 {
			return "", fmt.Errorf("no formula is in %s; there are %s", logic, strings.Join(census, ", "))
		}
		return logic, nil
	}
	if counts[hornLogic] > 0 && len(found) > 1 {
		isMostlyHorn := 2*counts[hornLogic] > len(s.Formulas)
		s.Formulas = slices.DeleteFunc(s.Formulas, func(f *Formula) bool { return (f.Logic == hornLogic) != isMostlyHorn })
		return s.Select("")
	}
	for _, name := range found {
		if !slices.ContainsFunc(s.Formulas, func(f *Formula) bool { return !f.fits(name) }) {
			return name, nil
		}
	}
	return AnyLogic, nil
}

package table

import (
	"fmt"
	"slices"
	"strings"
)

// Condition says which queries a method applies to, by the features that they have or lack.
// In "integers|reals !quantifiers", each word must hold, and a bar offers a choice. "any" always holds.
type Condition string

// Always is the condition that every query meets.
const Always Condition = "any"

// Holds reports whether a query whose features have these names and values meets c.
func (c Condition) Holds(names []string, values []float64) bool {
	if c == Always {
		return true
	}
	for word := range strings.FieldsSeq(string(c)) {
		met := false
		for choice := range strings.SplitSeq(word, "|") {
			name, lacks := strings.CutPrefix(choice, "!")
			i := slices.Index(names, name)
			met = met || lacks != (i >= 0 && values[i] > 0)
		}
		if !met {
			return false
		}
	}
	return true
}

// Check returns an error unless c speaks only of features with these names.
func (c Condition) Check(names []string) error {
	for _, name := range strings.FieldsFunc(string(c), func(r rune) bool { return strings.ContainsRune(" |!", r) }) {
		if c != Always && !slices.Contains(names, name) {
			return fmt.Errorf("there is no feature %.60q; expected %s, or some of %v", name, Always, names)
		}
	}
	return nil
}

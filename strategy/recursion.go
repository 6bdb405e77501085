package strategy

// A tactic sees the assertions, but not the bodies of recursive functions. If it replaces a symbol that such
// a body uses, the two part company, and Z3 answers sat wrongly. Many tactics do, in every version.
// So all that is not known to be safe stands behind a gate, which fails where a recursive function may be in use.

import "slices"

// safeBesideRecursion are the tactics that replace no declared symbol, or look for recursive functions first.
var safeBesideRecursion = []string{
	"skip", "fail", "fail-if-undecided", "simplify", "propagate-values", "ctx-simplify", "propagate-ineqs", "tseitin-cnf", "nnf", "max-bv-sharing",
	"elim-term-ite", "blast-term-ite", "cofactor-term-ite", "distribute-forall", "qe-light", "elim-uncnstr", "smt", "horn", generalTactic,
}

// safeOnceMacrosHeed are those that have learned to look, in a Z3 without MacrosForget.
var safeOnceMacrosHeed = []string{"macro-finder", "solve-eqs", "elim-predicates", "elim-uncnstr2", "propagate-values2", "demodulator"}

// macroParams make smt replace the functions that quantifiers define.
var macroParams = []string{"macro_finder", "quasi_macros"}

// SafeBesideRecursion reports whether s is as right as plain check-sat on a query with recursive functions.
func (z Z3) SafeBesideRecursion(s *Strategy) bool {
	switch {
	case s.isTactic():
		return slices.Contains(safeBesideRecursion, s.head) || !z.Has(MacrosForget) && slices.Contains(safeOnceMacrosHeed, s.head)
	case s.afterRecursionTest() != nil, s.afterGate() != nil:
		return true
	case (s.head == parOr || s.head == parThen) && z.Has(ParOrForgets), slices.ContainsFunc(s.params, func(p Param) bool { return slices.Contains(macroParams, p.Name) }):
		return false
	default:
		return !slices.ContainsFunc(s.parts, func(part *Strategy) bool { return !z.SafeBesideRecursion(part) })
	}
}

// ForgetsRecursion reports whether s may take a query with recursive functions into par-or, where a Z3 with ParOrForgets can answer sat wrongly.
func (s *Strategy) ForgetsRecursion() bool {
	return s.head == parOr || s.afterRecursionTest() == nil && s.afterGate() == nil && slices.ContainsFunc(s.parts, (*Strategy).ForgetsRecursion)
}

// The gates. A goal that a probe finds to be within a logic calls no recursive function. For other goals there is no probe.
var (
	arithmeticGate = fixed("(fail-if (not (or is-lira is-nira)))")
	bitVectorGate  = fixed("(fail-if (not is-qfbv))")
	generalGate    = fixed(depthGate("quasi-macros"))
	// elim-uncnstr is also idle on a goal in which each constant occurs twice, so the probes take what they can.
	oldGate = fixed("(if (or is-qfaufbv is-qffpbv is-qfauflia is-lira is-nira) skip " + depthGate("elim-uncnstr") + ")")
)

// depthGate tries a tactic that is idle beside recursive functions, and then leaves the goal's depth at 0. If it
// was not idle, its work is thrown away. If it was, simplify raises the depth, on which the last step fails.
func depthGate(tactic string) string {
	return "(then (or-else (then (or-else " + tactic + " skip) (fail-if (> depth 0)) simplify) skip) (fail-if (> depth 0)))"
}

func fixed(text string) *Strategy {
	s, err := Parse(text)
	if err != nil {
		panic(err) // the text is fixed
	}
	return s
}

// Gate returns a tactic that fails on a query that may use a recursive function, and leaves others of logic as they are.
func (z Z3) Gate(logic string) *Strategy {
	switch {
	case logic == "QF_BV":
		return bitVectorGate
	case slices.Contains([]string{"QF_LIA", "QF_LRA", "QF_NIA", "QF_NRA"}, logic):
		return arithmeticGate
	case z.Has(MacrosForget):
		return oldGate
	default:
		return generalGate
	}
}

// Gated returns s with a Gate before each run of alternatives that are not SafeBesideRecursion.
func (z Z3) Gated(s *Strategy, logic string) *Strategy {
	gate, parts := z.Gate(logic), s.ungated().partsUnder(orElse)
	isRisky := func(part *Strategy) bool { return !z.SafeBesideRecursion(part) }
	if isRisky(parts[len(parts)-1]) {
		parts = append(slices.Clip(parts), Tactic("smt"))
	}
	// What stops at the gate of a single theory is not what the strategy was learned for, so one gate does for all.
	isShared := gate == arithmeticGate || gate == bitVectorGate
	var gated []*Strategy
	for len(parts) > 0 {
		if !isRisky(parts[0]) {
			gated, parts = append(gated, parts[0]), parts[1:]
			continue
		}
		end := 1
		for isRisky(parts[end]) || isShared && slices.ContainsFunc(parts[end:], isRisky) {
			end++
		}
		gated, parts = append(gated, Then(gate, OrElse(parts[:end]...))), parts[end:]
	}
	return OrElse(gated...)
}

// splitAtGate returns the gate that s starts with and what follows it, or nil twice.
func (s *Strategy) splitAtGate() (gate, rest *Strategy) {
	for _, gate := range []*Strategy{arithmeticGate, bitVectorGate, generalGate, oldGate} {
		if rest := s.after(gate); rest != nil {
			return gate, rest
		}
	}
	return nil, nil
}

func (s *Strategy) afterGate() *Strategy {
	_, rest := s.splitAtGate()
	return rest
}

// after returns the steps of s that follow those of opening, or nil if it does not start with them or has no others.
func (s *Strategy) after(opening *Strategy) *Strategy {
	steps, first := s.partsUnder(then), opening.partsUnder(then)
	if len(steps) <= len(first) || sharedPrefix(steps, first) < len(first) {
		return nil
	}
	return Then(steps[len(first):]...)
}

// ungated returns s without gates.
func (s *Strategy) ungated() *Strategy {
	if rest := s.afterGate(); rest != nil {
		return rest.ungated()
	}
	if s = s.mapParts((*Strategy).ungated); s.head == orElse {
		return OrElse(s.parts...)
	}
	return s
}

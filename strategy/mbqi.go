package strategy

// Before Z3 5, a slice that expires during model-based quantifier instantiation (MBQI) ends the whole strategy, although
// smt is interruptible otherwise. Only a shield helps. Where that forgets recursive functions, a test for them comes first.

import "slices"

// recursionTest fails if a recursive function may be defined, since elim-uncnstr then does not add to the goal's depth.
// It also fails on a goal in which each constant occurs twice, and on one that a tactic has changed already.
var recursionTest = fixed("(then (fail-if (> depth 0)) elim-uncnstr (fail-if (= depth 0)))")

// RecursionTest returns the tactic that a slice shielded by ShieldingMBQI starts with where ParOrForgets. If it fails, the slice is skipped.
func RecursionTest() *Strategy { return recursionTest }

func (s *Strategy) afterRecursionTest() *Strategy { return s.after(recursionTest) }

// UsesMBQI reports whether the sequence s runs MBQI on a query with quantifiers that is asked under options, such as smt.mbqi.
func (s *Strategy) UsesMBQI(options map[string]string) bool {
	return slices.ContainsFunc(s.partsUnder(then), func(step *Strategy) bool {
		isOff := func(name string) bool {
			if i := slices.IndexFunc(step.params, func(p Param) bool { return p.Name == name }); i >= 0 {
				return step.params[i].Value == "false"
			}
			return options["smt."+name] == "false"
		}
		// Z3's automatic configuration turns it on again.
		configures := !isOff("auto_config") && options["auto_config"] != "false"
		name := step.partsUnder(usingParams)[0].head
		return (name == "smt" || name == generalTactic) && (configures || !isOff("mbqi"))
	})
}

// ShieldingMBQI is Z3.ShieldingMBQI for every supported Z3.
func (s *Strategy) ShieldingMBQI(options map[string]string) *Strategy {
	return Z3{}.ShieldingMBQI(s, options)
}

// ShieldingMBQI returns s made so that a slice that expires during MBQI passes on to the next. Call it before Guarded.
func (z Z3) ShieldingMBQI(s *Strategy, options map[string]string) *Strategy {
	switch {
	case !z.Has(MBQIEscapes):
		return s
	case s.head == tryFor && s.parts[0].UsesMBQI(options):
		var steps []*Strategy
		if z.Has(ParOrForgets) {
			steps = append(steps, recursionTest)
		}
		if !z.Has(ExpiryEscapes) || z.NeedsShield(s.parts[0]) {
			return Then(append(steps, shield(z.withoutTimers(s)))...)
		}
		risky, rest := s.parts[0].splitAtRisk()
		return Then(slices.Concat(steps, risky, []*Strategy{shield(s.withParts([]*Strategy{Then(rest...)}))})...)
	case s.head == orElse, s.head == ifThenElse:
		return s.mapParts(func(part *Strategy) *Strategy { return z.ShieldingMBQI(part, options) })
	default:
		return s
	}
}

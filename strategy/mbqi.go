package strategy

// In Z3 4.8.12, a slice that expires during model-based quantifier instantiation (MBQI) ends the whole
// strategy, although smt is interruptible otherwise. Only a shield helps, and that is unsound beside recursive
// functions. No probe tells whether there are any. But elim-uncnstr leaves a goal alone if there are, and so does not add to its depth.

import "slices"

// withoutRecursion are steps that fail if a recursive function may be defined. They also fail on a goal
// in which each constant occurs twice, and on one that a tactic has changed already.
var withoutRecursion = []*Strategy{failIfDepth(">"), Tactic("elim-uncnstr"), failIfDepth("=")}

// RecursionTest returns the tactic that a slice shielded by ShieldingMBQI starts with. Where it fails, the slice is skipped.
func RecursionTest() *Strategy { return Then(withoutRecursion...) }

func failIfDepth(relation string) *Strategy {
	return &Strategy{head: failIf, probe: &probe{head: relation, args: []*probe{{head: "depth"}, {head: "0"}}}}
}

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
		return step.partsUnder(usingParams)[0].head == "smt" && (configures || !isOff("mbqi"))
	})
}

// ShieldingMBQI returns s made so that a slice that expires during MBQI passes on to the next.
// Such a slice is skipped on a query that may have recursive functions. Call it before Guarded.
func (s *Strategy) ShieldingMBQI(options map[string]string) *Strategy {
	switch {
	case s.head == tryFor && s.parts[0].UsesMBQI(options):
		risky, rest := s.parts[0].splitAtRisk()
		if s.parts[0].NeedsShield() {
			risky, rest = nil, []*Strategy{s.parts[0].withoutTimers()}
		}
		return Then(slices.Concat(withoutRecursion, risky, []*Strategy{shield(s.withParts([]*Strategy{Then(rest...)}))})...)
	case s.head == orElse, s.head == ifThenElse:
		return s.mapParts(func(part *Strategy) *Strategy { return part.ShieldingMBQI(options) })
	default:
		return s
	}
}

// afterRecursionTest returns what follows withoutRecursion in s, or nil if s does not start with that.
func (s *Strategy) afterRecursionTest() *Strategy {
	if steps := s.partsUnder(then); sharedPrefix(steps, withoutRecursion) == len(withoutRecursion) {
		return Then(steps[len(withoutRecursion):]...)
	}
	return nil
}

// ForgetsRecursion reports whether s may take a query with recursive functions into par-or, where Z3 4.8.12 can answer sat wrongly.
func (s *Strategy) ForgetsRecursion() bool {
	return s.head == parOr || s.afterRecursionTest() == nil && slices.ContainsFunc(s.parts, (*Strategy).ForgetsRecursion)
}

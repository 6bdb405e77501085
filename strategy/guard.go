package strategy

// Where ExpiryEscapes, or-else catches only a tactic's failure. When a slice expires inside some
// tactics they throw something else, and the whole strategy ends in unknown. There are two cures.
//
// A shield, (par-or fail slice), turns whatever is thrown into a failure. But it copies the goal to two new
// term managers, which takes longer than many a slice. So a tactic whose time is in line with
// the size of the goal is moved in front of the try-for instead, where nothing interrupts it.

import (
	"cmp"
	"slices"
	"strings"
)

// interruptible are the tactics that fail properly when their time runs out.
var interruptible = []string{
	"skip", "fail", "fail-if-undecided", "simplify", "propagate-values", "propagate-ineqs", "add-bounds", "tseitin-cnf", "bit-blast", "smt", "sat", "nlsat",
}

// brisk are the tactics that make a pass or a few over the goal, and need no time limit.
var brisk = []string{
	"simplify", "propagate-values", "propagate-ineqs", "add-bounds", "normalize-bounds", "tseitin-cnf",
	"solve-eqs", "elim-uncnstr", "elim-term-ite", "purify-arith", "nla2bv", "lia2card", "max-bv-sharing", "reduce-bv-size",
	"elim-uncnstr2", "elim-predicates", "qe-light", "macro-finder", "distribute-forall", "nnf", "reduce-args", "fpa2bv",
}

// explosive are the parameters with which simplify is not brisk.
var explosive = []string{"som", "local_ctx", "blast_distinct", "push_ite_arith", "push_ite_bv", "pull_cheap_ite", "hoist_mul"}

func (s *Strategy) isInterruptible() bool {
	if s.isTactic() {
		return slices.Contains(interruptible, s.head)
	}
	return s.shielded() != nil || !slices.ContainsFunc(s.parts, func(part *Strategy) bool { return !part.isInterruptible() })
}

func (s *Strategy) isBrisk() bool {
	return slices.Contains(brisk, s.partsUnder(usingParams)[0].head) &&
		!slices.ContainsFunc(s.params, func(p Param) bool { return slices.Contains(explosive, p.Name) })
}

// splitAtRisk returns the steps of a sequence up to the last one that is not interruptible, and the rest.
func (s *Strategy) splitAtRisk() (risky, rest []*Strategy) {
	steps := s.partsUnder(then)
	end := len(steps)
	for end > 0 && steps[end-1].isInterruptible() {
		end--
	}
	return steps[:end:end], steps[end:]
}

// NeedsShield is Z3.NeedsShield for the oldest supported Z3.
func (s *Strategy) NeedsShield() bool { return Z3{}.NeedsShield(s) }

// NeedsShield reports whether Guarded puts a slice of the sequence s inside par-or, which takes Z3 some 10 to 30 ms.
func (z Z3) NeedsShield(s *Strategy) bool {
	risky, _ := s.splitAtRisk()
	return z.Has(ExpiryEscapes) && slices.ContainsFunc(risky, func(step *Strategy) bool { return !step.isBrisk() })
}

// Guarded is Z3.Guarded for every supported Z3.
func (s *Strategy) Guarded() *Strategy { return Z3{}.Guarded(s) }

// Guarded returns s made so that a slice that expires passes on to the next. For most versions that is s itself.
func (z Z3) Guarded(s *Strategy) *Strategy {
	if !z.Has(ExpiryEscapes) {
		return s
	}
	return z.guarded(s, false)
}

// guarded is told whether an or-else is waiting for s to fail.
func (z Z3) guarded(s *Strategy, awaited bool) *Strategy {
	if s.isTactic() || s.shielded() != nil {
		return s
	}
	if s.head == tryFor && awaited && !s.isInterruptible() {
		risky, rest := s.parts[0].splitAtRisk()
		if z.NeedsShield(s.parts[0]) || len(rest) == 0 {
			return shield(s.withParts([]*Strategy{z.withoutTimers(z.guarded(s.parts[0], false))}))
		}
		return Then(append(risky, s.withParts([]*Strategy{z.guarded(Then(rest...), true)}))...)
	}
	parts := make([]*Strategy, len(s.parts))
	for i, part := range s.parts {
		parts[i] = z.guarded(part, awaited || s.head == orElse && i < len(parts)-1)
	}
	if s.head == then {
		return Then(parts...)
	}
	return s.withParts(parts)
}

// Unguarded returns a strategy for logic without the guards and shields that an older Z3 needed and z does not.
func (z Z3) Unguarded(s *Strategy, logic string) *Strategy {
	if z.Has(ExpiryEscapes) {
		return s
	}
	if gate, rest := s.splitAtGate(); gate != nil {
		return Then(gate, z.Unguarded(rest, logic))
	}
	switch bare := s.unguarded(); {
	case s.equal(defaultWithoutTimers) && !z.Has(TimersHang):
		return Tactic(generalTactic)
	case bare == s:
		return s.mapParts(func(part *Strategy) *Strategy { return z.Unguarded(part, logic) })
	case s.has(parOr) && !strings.HasPrefix(logic, "QF_"):
		return z.ShieldingMBQI(z.Unguarded(bare, logic), nil)
	default:
		return z.Unguarded(bare, logic)
	}
}

var defaultWithoutTimers = fixed("(if is-qfnia smt default)")

// withoutTimers returns s with smt in place of qfnia, also where Z3's general tactic would turn to that.
func (z Z3) withoutTimers(s *Strategy) *Strategy {
	switch {
	case !z.Has(TimersHang):
		return s
	case s.head == "qfnia":
		return Tactic("smt")
	case s.head == generalTactic:
		return defaultWithoutTimers
	}
	return s.mapParts(z.withoutTimers)
}

// CanBeSliced is Z3.CanBeSliced for every supported Z3.
func (s *Strategy) CanBeSliced() bool { return Z3{}.CanBeSliced(s) }

// CanBeSliced reports whether the sequence s can run under a time limit. Where TimersHang, one with qfnia cannot.
func (z Z3) CanBeSliced(s *Strategy) bool { return !z.Has(TimersHang) || !s.has("qfnia") }

func shield(slice *Strategy) *Strategy {
	return &Strategy{head: parOr, parts: []*Strategy{Tactic("fail"), slice}}
}

// shielded returns the slice in (par-or fail slice), or nil if s is anything else.
func (s *Strategy) shielded() *Strategy {
	if s.head == parOr && len(s.parts) == 2 && s.parts[0].head == "fail" {
		return s.parts[1]
	}
	return nil
}

// unguarded returns a guarded slice as it was, and anything else as it is.
func (s *Strategy) unguarded() *Strategy {
	if slice := s.shielded(); slice != nil {
		return slice
	}
	if rest := s.afterRecursionTest(); rest != nil && !s.branches() {
		return rest.unguarded()
	}
	if last := len(s.parts) - 1; s.head == then && !s.branches() {
		if slice := cmp.Or(s.parts[last].shielded(), s.parts[last]); slice.head == tryFor {
			return slice.withParts([]*Strategy{Then(append(s.parts[:last:last], slice.parts[0])...)})
		}
	}
	return s
}

package strategy

// Up to Z3 4.8.15, or-else catches only a tactic's failure. When a slice expires inside some
// tactics they throw something else, and the whole strategy ends in unknown. There are two cures.
//
// (par-or fail slice) turns whatever is thrown into a failure. But it copies the goal to two new
// term managers, which takes longer than many a slice. So a tactic whose time is in line with
// the size of the goal is moved in front of the try-for instead, where nothing interrupts it.
//
// That copy also lacks the definitions of recursive functions on 4.8.12, so it can answer sat wrongly where there may be any.
//
// And Z3 4.8.12 waits forever if a timer starts inside one that has expired, as one does in qfnia.

import (
	"cmp"
	"slices"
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

// NeedsShield reports whether Guarded puts a slice of the sequence s inside par-or, which takes Z3 some 10 to 30 ms.
func (s *Strategy) NeedsShield() bool {
	risky, _ := s.splitAtRisk()
	return slices.ContainsFunc(risky, func(step *Strategy) bool { return !step.isBrisk() })
}

// Guarded returns s made so that, on every supported Z3, a slice that expires passes on to the next.
func (s *Strategy) Guarded() *Strategy { return s.guarded(false) }

// guarded is told whether an or-else is waiting for s to fail.
func (s *Strategy) guarded(awaited bool) *Strategy {
	if s.isTactic() || s.shielded() != nil {
		return s
	}
	if s.head == tryFor && awaited && !s.isInterruptible() {
		risky, rest := s.parts[0].splitAtRisk()
		if s.parts[0].NeedsShield() || len(rest) == 0 {
			return shield(s.withParts([]*Strategy{s.parts[0].guarded(false).withoutTimers()}))
		}
		return Then(append(risky, s.withParts([]*Strategy{Then(rest...).guarded(true)}))...)
	}
	parts := make([]*Strategy, len(s.parts))
	for i, part := range s.parts {
		parts[i] = part.guarded(awaited || s.head == orElse && i < len(parts)-1)
	}
	if s.head == then {
		return Then(parts...)
	}
	return s.withParts(parts)
}

// withoutTimers returns s with smt in place of qfnia, also where Z3's general tactic would turn to that.
func (s *Strategy) withoutTimers() *Strategy {
	switch s.head {
	case "qfnia":
		return Tactic("smt")
	case generalTactic:
		return &Strategy{head: ifThenElse, probe: &probe{head: "is-qfnia"}, parts: []*Strategy{Tactic("smt"), s}}
	}
	return s.mapParts((*Strategy).withoutTimers)
}

// CanBeSliced reports whether a slice of the sequence s still runs s once it is Guarded. One with qfnia does not.
func (s *Strategy) CanBeSliced() bool {
	return s.head != "qfnia" && !slices.ContainsFunc(s.parts, func(part *Strategy) bool { return !part.CanBeSliced() })
}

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

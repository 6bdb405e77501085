package strategy

import (
	"slices"
	"time"
)

// timedTactics have timers of their own.
var timedTactics = []string{generalTactic, "qfnia", "qfnra", "nra", "qflia", "qfidl"}

// Untimed returns s as methods to try one after the other, in which no clock has a say. Each has the time limit that s gave it, if any.
// It leaves out other solvers, and the tactics of Z3's that have timers of their own.
func (s *Strategy) Untimed() []Slice {
	return slices.DeleteFunc(s.untimed(), func(slice Slice) bool {
		return slice.Method.head == "fail" || slice.Method.namesSolver() || slice.Method.hasTactic(timedTactics)
	})
}

func (s *Strategy) untimed() (all []Slice) {
	timed := slices.IndexFunc(s.parts, func(part *Strategy) bool { return part.has(tryFor) || part.has(parOr) })
	switch {
	case s.head == tryFor:
		limit := s.slice().Limit
		for _, slice := range s.parts[0].untimed() {
			all = append(all, Slice{slice.Method, shorter(slice.Limit, limit)})
		}
	case s.head == orElse && timed >= 0, s.head == parOr:
		for _, part := range s.parts {
			all = append(all, part.untimed()...)
		}
	case timed < 0:
		all = []Slice{{Method: s}}
	case s.head == ifThenElse:
		for i, part := range s.parts {
			for _, slice := range part.untimed() {
				branches := slices.Repeat([]*Strategy{OrElse()}, len(s.parts))
				branches[i] = slice.Method
				all = append(all, Slice{s.withParts(branches), slice.Limit})
			}
		}
	default:
		for _, slice := range s.parts[timed].untimed() {
			if slice.Method.head == "fail" {
				continue
			}
			parts := slices.Clone(s.parts)
			parts[timed] = slice.Method
			for _, whole := range s.withParts(parts).untimed() {
				all = append(all, Slice{whole.Method, shorter(whole.Limit, slice.Limit)})
			}
		}
	}
	return all[:min(len(all), mostUntimed)]
}

// mostUntimed bounds what a chain of choices can multiply to.
const mostUntimed = 64

// shorter takes 0 for no limit.
func shorter(a, b time.Duration) time.Duration {
	if a == 0 || b == 0 {
		return a + b
	}
	return min(a, b)
}

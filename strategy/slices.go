package strategy

import (
	"fmt"
	"slices"
	"strconv"
	"time"
)

// Slice is a method of a plan, with the time that it has had in all when the slice ends.
type Slice struct {
	Method *Strategy     // nil for the baseline
	Limit  time.Duration // zero for none
}

// Slices reads s as a plan for logic, and returns what it tries before the baseline has the rest of the time.
// At (if (> FEATURE N) …) it asks above. If that is nil, it takes both branches.
func (s *Strategy) Slices(logic string, above func(feature string, threshold int) bool) []Slice {
	var all []Slice
	ended := false
	s.eachAlternative(func(test *Strategy) []*Strategy {
		feature, threshold, _ := test.featureTest()
		switch {
		case above == nil:
			return test.parts
		case above(feature, threshold):
			return test.parts[:1]
		default:
			return test.parts[1:]
		}
	}, func(alternative *Strategy) {
		slice := alternative.slice()
		if slice.Method.equal(DefaultTactic(logic)) || slice.Limit == 0 && slice.Method.head == generalTactic {
			slice.Method = nil
		}
		if ended = ended || slice == (Slice{}) && above != nil; !ended && slice != (Slice{}) {
			all = append(all, slice)
		}
	})
	return all
}

// CheckPlan returns the first reason why s is no plan that branches on these features, or nil.
func (s *Strategy) CheckPlan(features []string) (fault error) {
	s.eachAlternative(func(test *Strategy) []*Strategy {
		if feature, _, ok := test.featureTest(); fault == nil && (!ok || !slices.Contains(features, feature)) {
			fault = fmt.Errorf("a plan cannot branch on %.60s; expected (> FEATURE N) with one of %v", test.probe, features)
		}
		return test.parts
	}, func(alternative *Strategy) {
		switch method := alternative.slice().Method; {
		case fault != nil:
		case method.Solver() != "":
			_, fault = method.SolverOptions()
		case method.namesSolver():
			fault = fmt.Errorf("another solver must be a slice of its own, unlike in %.100s", method)
		}
	})
	return fault
}

func (s *Strategy) eachAlternative(branches func(test *Strategy) []*Strategy, visit func(*Strategy)) {
	parts := s.parts
	switch s.head {
	case "fail", orElse:
	case ifThenElse:
		parts = branches(s)
	default:
		visit(s)
		return
	}
	for _, part := range parts {
		part.eachAlternative(branches, visit)
	}
}

func (s *Strategy) featureTest() (feature string, threshold int, ok bool) {
	if s.probe.head != ">" {
		return "", 0, false
	}
	threshold, err := strconv.Atoi(s.probe.args[1].String())
	return s.probe.args[0].String(), threshold, err == nil
}

// slice undoes TryFor and Deciding.
func (s *Strategy) slice() (slice Slice) {
	if s.head == tryFor {
		milliseconds, _ := strconv.Atoi(s.suffix) // the parser has checked it
		s, slice.Limit = s.parts[0], time.Duration(max(1, milliseconds))*time.Millisecond
	}
	steps := s.partsUnder(then)
	if last := len(steps) - 1; steps[last].head == "fail-if-undecided" {
		steps = steps[:last]
	}
	slice.Method = Then(steps...)
	return slice
}

func (s *Strategy) namesSolver() bool {
	return isSolverName(s.head) || slices.ContainsFunc(s.parts, (*Strategy).namesSolver)
}

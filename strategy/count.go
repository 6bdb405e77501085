package strategy

import "slices"

// Countable returns strategies in which z counts all work, and which do what s does if each runs when those before
// it have given no answer. That is s alone, unless z leaves par-or out of its rlimit. It is nil if s has parallel lanes then.
//
// Each ends at a shielded slice of s, and has that without its shield: an expiry that escapes then skips nothing.
func (z Z3) Countable(s *Strategy) []*Strategy {
	if !z.Has(ParOrUncounted) || !s.has(parOr) {
		return []*Strategy{s}
	}
	alternatives := s.alternatives()
	var parts []*Strategy
	for start, end := 0, 1; start < len(alternatives); end++ {
		if end == len(alternatives) || alternatives[end-1].has(parOr) {
			parts, start = append(parts, OrElse(alternatives[start:end]...).unshielded()), end
		}
	}
	if slices.ContainsFunc(parts, func(part *Strategy) bool { return part.has(parOr) }) {
		return nil
	}
	return parts
}

// alternatives returns what s tries in turn, each behind the tests that lead to it. A part without par-or stays whole.
func (s *Strategy) alternatives() (all []*Strategy) {
	switch gate, rest := s.splitAtGate(); {
	case !s.has(parOr):
		return []*Strategy{s}
	case gate != nil:
		for _, alternative := range rest.alternatives() {
			all = append(all, Then(gate, alternative))
		}
	case s.head == orElse, s.head == ifThenElse:
		for i, part := range s.parts {
			for _, alternative := range part.alternatives() {
				if s.head == ifThenElse {
					branches := []*Strategy{Tactic("fail"), Tactic("fail")}
					branches[i] = alternative
					alternative = s.withParts(branches)
				}
				all = append(all, alternative)
			}
		}
	default:
		return []*Strategy{s}
	}
	return all
}

func (s *Strategy) unshielded() *Strategy {
	if slice := s.shielded(); slice != nil {
		return slice.unshielded()
	}
	return s.mapParts((*Strategy).unshielded)
}

// has reports whether s uses a tactic or combinator anywhere.
func (s *Strategy) has(head string) bool {
	return s.head == head || slices.ContainsFunc(s.parts, func(part *Strategy) bool { return part.has(head) })
}

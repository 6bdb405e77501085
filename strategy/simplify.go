package strategy

import "slices"

// Simplify returns a strategy that does the same with less text: equal branches
// are merged, and what branches share is hoisted out of them.
//
// A first step that both branches of an if share stays inside, because the probe
// would otherwise measure the transformed goal and could choose differently.
func (s *Strategy) Simplify() *Strategy {
	parts := make([]*Strategy, len(s.parts))
	for i, part := range s.parts {
		parts[i] = part.Simplify()
	}
	switch s.head {
	case then:
		return Then(without(parts, "skip")...)
	case orElse:
		return simplifyAlternatives(without(OrElse(parts...).partsUnder(orElse), "fail"))
	case ifThenElse:
		return s.simplifyBranches(parts[0], parts[1])
	case usingParams:
		if len(s.params) == 0 {
			return parts[0]
		}
	}
	return s.withParts(parts)
}

func without(parts []*Strategy, tactic string) []*Strategy {
	return slices.DeleteFunc(slices.Clone(parts), func(part *Strategy) bool { return part.head == tactic })
}

// simplifyAlternatives drops repeats, and runs a prefix that neighbours share only once.
func simplifyAlternatives(parts []*Strategy) *Strategy {
	var kept []*Strategy
	for i, part := range parts {
		if slices.ContainsFunc(parts[:i], part.equal) {
			continue
		}
		if last := len(kept) - 1; last >= 0 {
			a, b := kept[last].partsUnder(then), part.partsUnder(then)
			if n := sharedPrefix(a, b); n > 0 && n < min(len(a), len(b)) {
				rest := simplifyAlternatives(OrElse(Then(a[n:]...), Then(b[n:]...)).partsUnder(orElse))
				kept[last] = Then(Then(a[:n]...), rest)
				continue
			}
		}
		kept = append(kept, part)
	}
	return OrElse(kept...)
}

func (s *Strategy) simplifyBranches(yes, no *Strategy) *Strategy {
	// A test that is repeated at once has a known outcome.
	if yes.head == ifThenElse && yes.probe.String() == s.probe.String() {
		yes = yes.parts[0]
	}
	if no.head == ifThenElse && no.probe.String() == s.probe.String() {
		no = no.parts[1]
	}
	if yes.equal(no) {
		return yes
	}
	a, b := yes.partsUnder(orElse), no.partsUnder(orElse)
	if n := sharedPrefix(a, b); n > 0 {
		return OrElse(OrElse(a[:n]...), s.simplifyBranches(OrElse(a[n:]...), OrElse(b[n:]...)))
	}
	if n := sharedSuffix(a, b); n > 0 {
		return OrElse(s.simplifyBranches(OrElse(a[:len(a)-n]...), OrElse(b[:len(b)-n]...)), OrElse(a[len(a)-n:]...))
	}
	a, b = yes.partsUnder(then), no.partsUnder(then)
	if n := sharedSuffix(a, b); n > 0 && n < min(len(a), len(b)) {
		return Then(s.simplifyBranches(Then(a[:len(a)-n]...), Then(b[:len(b)-n]...)), Then(a[len(a)-n:]...))
	}
	return s.withParts([]*Strategy{yes, no})
}

func sharedPrefix(a, b []*Strategy) (n int) {
	for n < min(len(a), len(b)) && a[n].equal(b[n]) {
		n++
	}
	return n
}

func sharedSuffix(a, b []*Strategy) (n int) {
	for n < min(len(a), len(b)) && a[len(a)-1-n].equal(b[len(b)-1-n]) {
		n++
	}
	return n
}

package proof

// The search is a tree of cases. Each has a saturation of its own, which inherits the lemmas of
// the case around it. A case supposes a literal of a disjunction, or denies one of the usual
// properties, such as injectivity. When it is refuted, the case around it learns the opposite.

import (
	"maps"
	"slices"

	"github.com/fastsmt/fastsmt/solve/funeq/internal/poly"
)

type branch struct {
	*saturation
	hypotheses []*fact
	arbitrary  []poly.Poly // the constants that only the hypotheses speak of
	adopted    map[*lemma]bool
	cases      map[string]*branch // by their claim
	proofs     map[string]*fact   // of the claims that are settled
	cited      map[int]bool       // the theorems
}

func (s *Search) newBranch() *branch {
	return &branch{saturation: s.newSaturation(), adopted: map[*lemma]bool{}, cases: map[string]*branch{}, proofs: map[string]*fact{}, cited: map[int]bool{}}
}

// work spends a few times ticks on b and the cases within it, and returns the conflict if it finds one.
func (b *branch) work(ticks int) *fact {
	for {
		for _, l := range b.active {
			poly.Try(func() { b.invert(l.fact, true) })
		}
		if b.run(ticks) == nil {
			poly.Try(func() { b.finish(ticks / b.style.finishShare) })
		}
		if b.conflict == nil && b.hypotheses == nil {
			for _, variables := range []int{1, 2} {
				poly.Try(func() { b.explore(variables, ticks/b.style.exploreShare) })
			}
		}
		if b.conflict != nil || ticks/b.style.caseShare < minCaseTicks || !b.split(ticks/b.style.caseShare) || b.stopped() {
			return b.conflict
		}
		ticks = max(ticks/2, b.style.caseShare*minCaseTicks)
	}
}

// split works on each open claim, and reports whether it proved one.
func (b *branch) split(ticks int) (learned bool) {
	var claims []Clause
	poly.Try(func() { claims = b.claims() })
	b.run(ticks / 4)
	for _, claim := range claims {
		key := claim.key()
		child, tried := b.cases[key]
		if b.proofs[key] != nil || b.stopped() || b.conflict != nil {
			continue
		}
		poly.Try(func() {
			if open := b.normalize(derive(claim), nil); open == nil && (len(claim) == 1 || !b.isPremise(claim)) || open != nil && len(open.clause) == 0 {
				return
			}
			if !tried {
				child = b.deny(claim)
				b.cases[key] = child
			}
			child.adopt(b)
			conflict := child.work(ticks)
			if conflict != nil {
				delete(b.cases, key)
				b.proofs[key], learned = child.conclusion(conflict, b.ring.Vars(claim.polys()...)), true
				b.offer(b.proofs[key], 0, nil)
				b.run(ticks)
			}
		})
	}
	return learned
}

// deny returns the case in which claim fails, at new constants in the domain.
func (b *branch) deny(claim Clause) *branch {
	child := b.newBranch()
	names := poly.Substitution{}
	for _, v := range b.ring.Vars(claim.polys()...) {
		names[v] = b.arbitraryPoint()
		child.arbitrary = append(child.arbitrary, names[v])
	}
	child.hypotheses, child.points = b.domain(child.arbitrary), child.arbitrary
	if child.points == nil {
		child.points = b.points
	}
	for _, l := range claim {
		child.hypotheses = append(child.hypotheses, assume(NewLiteral(b.ring.Substitute(l.P, names), l.Not().Signs)))
	}
	for _, h := range child.hypotheses {
		child.offer(h, 0, nil)
	}
	return child
}

// adopt takes in the lemmas of parent that are new.
func (b *branch) adopt(parent *branch) {
	for _, g := range parent.inverses {
		if !slices.Contains(b.inverses, g) {
			b.inverses = append(b.inverses, g)
		}
	}
	maps.Copy(b.proofs, parent.proofs)
	maps.Copy(b.cited, parent.cited)
	first := len(b.adopted) == 0
	for _, l := range parent.active {
		if b.adopted[l] {
			continue
		}
		b.adopted[l] = true
		own := *l
		own.inherited, own.instanceOf = true, nil
		if first {
			b.lemmas, b.active = append(b.lemmas, &own), append(b.active, &own)
			if b.saysInjective(&own) {
				b.injective = append(b.injective, &own)
			}
		} else if b.normalize(l.fact, nil) != nil {
			b.admit(&own)
		}
	}
}

// conclusion returns what the conflict of b teaches the case around it.
func (b *branch) conclusion(conflict *fact, vars []poly.Atom) *fact {
	f := discharge(b.within(b.generalize(conflict), nil), func(h *fact) bool { return slices.Contains(b.hypotheses, h) })
	if len(b.arbitrary) == 0 {
		return f
	}
	names := poly.Substitution{}
	for i, constant := range b.arbitrary {
		names[constant[0].Monomial.At(0)] = vars[i].Poly()
	}
	return b.instantiate(f, names)
}

// theory returns the problem's own lemmas, and the best so many of the others.
func (b *branch) theory(count int) *theory {
	th := &theory{inverses: b.inverses}
	room := [maxVariables + 1]int{3 * count, count, count / 2, 1}
	for _, l := range slices.SortedStableFunc(slices.Values(b.active), func(l, m *lemma) int { return l.weight - m.weight }) {
		if l.depth == 0 {
			th.facts = append(th.facts, l.general)
		} else if room[len(l.vars)]--; room[len(l.vars)] >= 0 {
			th.lemmas = append(th.lemmas, l.general)
		}
	}
	return th
}

func effortOf(ticks int) effort {
	instances := 20
	for n := 10_000; n < ticks; n *= 2 {
		instances += instances / 2
	}
	return effort{instances: instances, ticks: ticks / 2, lemmas: 4 + instances/25, cases: 3}
}

// finish looks for a conflict among instances at the constants of the case.
func (b *branch) finish(ticks int) {
	e := effortOf(ticks)
	c := b.closureAt(b.theory(e.lemmas), b.points, nil, e)
	c.limit = b.ticks + 2*ticks
	if b.conflict = c.refute(3, e); b.conflict == nil {
		b.harvest(c, e.lemmas)
	}
}

// explore eliminates among many instances at so many variables at once.
func (b *branch) explore(variables, ticks int) {
	e, points := effortOf(2*ticks), b.variables(variables)
	c := b.closureAt(b.theory(e.lemmas), points, b.inDomain[:variables*len(b.guards)], e)
	if conflict := c.settle(e.ticks); conflict != nil {
		b.offer(conflict, 1, nil)
	}
	b.harvest(c, 8*e.lemmas)
}

// harvest offers the smallest equations of c.
func (b *branch) harvest(c *closure, count int) {
	equations := c.equations()
	for _, f := range equations[:min(len(equations), count)] {
		b.offer(f, 2, nil)
	}
}

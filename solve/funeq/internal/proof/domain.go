package proof

import (
	"slices"

	"github.com/fastsmt/fastsmt/solve/funeq/internal/builtin"
	"github.com/fastsmt/fastsmt/solve/funeq/internal/poly"
)

func isMembership(ring *poly.Ring, l Literal) bool {
	_, p := Membership(ring, l)
	return p != nil
}

// mainClause returns the largest equation with variables, or else the largest inequality.
func mainClause(ring *poly.Ring, clauses []Clause) (main Clause) {
	rank := func(c Clause) []int { return []int{map[Signs]int{Zero: 1}[c[0].Signs], c[0].P.Size()} }
	for _, c := range clauses {
		if len(c) == 0 || len(ring.Vars(c[0].P)) == 0 || isMembership(ring, c[0]) {
			continue
		}
		atom, single := c[0].P.AsAtom()
		if (!single || builtin.Of(ring.Meaning(atom).Symbol) == "") && (main == nil || slices.Compare(rank(c), rank(main)) >= 0) {
			main = c
		}
	}
	return main
}

// Guards returns the linear conditions, such as x > 0, under which the main clause
// speaks of its first variable. They are in terms of the ring's first variable.
func Guards(ring *poly.Ring, clauses []Clause) []Literal {
	main := mainClause(ring, clauses)
	if main == nil {
		return nil
	}
	var guards []Literal
	keep := func(l Literal) {
		if l.P[0].Monomial.Degree() == 1 && !slices.ContainsFunc(guards, l.Follows) {
			guards = append(slices.DeleteFunc(guards, func(old Literal) bool { return old.Follows(l) }), l)
		}
	}
	v := ring.Vars(main[0].P)[0]
	poly.Try(func() {
		for _, l := range slices.Backward(main[1:]) {
			if !slices.Equal(l.P.Atoms(), []poly.Atom{v}) || l.Signs == NonZero {
				continue
			}
			p := ring.Substitute(l.P, poly.Substitution{v: ring.Variable(0).Poly()})
			if l.Signs != Zero {
				keep(Literal{p, l.Not().Signs})
				continue
			}
			for _, factor := range p.Factors() {
				keep(Literal{factor, NonZero})
			}
		}
	})
	// A guard is no bound of the domain if another clause is about its other side.
	return slices.DeleteFunc(guards, func(guard Literal) bool {
		return slices.ContainsFunc(slices.Concat(clauses...), func(l Literal) bool {
			vars := ring.Vars(l.P)
			return len(vars) == 1 && slices.Equal(l.P.Atoms(), vars) && l.P[0].Monomial.Degree() == 1 &&
				Literal{ring.Substitute(l.P, poly.Substitution{vars[0]: ring.Variable(0).Poly()}), l.Signs}.Follows(guard)
		})
	})
}

// Follows reports whether l follows from m, because their polynomials differ by a constant.
func (l Literal) Follows(m Literal) bool {
	difference := l.P.Sub(m.P)
	return difference.IsConstant() && m.Signs.plus(constantSign(difference))&^l.Signs == 0
}

// domain returns the hypotheses that put points within the guards.
func (s *Search) domain(points []poly.Poly) []*fact {
	var hypotheses []*fact
	for _, p := range points {
		for _, l := range s.guards {
			at := s.ring.Substitute(l.P, poly.Substitution{s.ring.Variable(0): p})
			hypotheses = append(hypotheses, assume(NewLiteral(at, l.Signs)))
		}
	}
	return hypotheses
}

// pointWithin returns a small number at which guards hold.
func pointWithin(ring *poly.Ring, guards []Literal) (poly.Poly, bool) {
	for _, n := range []int64{0, 1, 2, -1, 3, -2, 10} {
		if HoldsAt(ring, guards, poly.Int(n)) {
			return poly.Int(n), true
		}
	}
	return nil, false
}

// HoldsAt reports whether literals in the first variable are all plainly true at a number.
func HoldsAt(ring *poly.Ring, literals []Literal, number poly.Poly) bool {
	return !slices.ContainsFunc(literals, func(l Literal) bool {
		at := NewLiteral(ring.Substitute(l.P, poly.Substitution{ring.Variable(0): number}), l.Signs)
		return !at.P.IsConstant() || !at.Holds()
	})
}

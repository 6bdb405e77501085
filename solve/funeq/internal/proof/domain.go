package proof

import (
	"slices"

	"github.com/fastsmt/fastsmt/solve/funeq/internal/poly"
)

// Guards returns the linear conditions, such as x > 0, under which the largest equation
// of clauses speaks of its first variable. They are in terms of the ring's first variable.
func Guards(ring *poly.Ring, clauses []Clause) []Literal {
	var main Clause
	for _, c := range clauses {
		if len(c) > 0 && c[0].Signs == Zero && len(ring.Vars(c[0].P)) > 0 && (main == nil || c[0].P.Size() >= main[0].P.Size()) {
			main = c
		}
	}
	if main == nil {
		return nil
	}
	var guards []Literal
	keep := func(l Literal) {
		if l.P[0].Monomial.Degree() == 1 && !slices.ContainsFunc(guards, l.follows) {
			guards = append(slices.DeleteFunc(guards, func(old Literal) bool { return old.follows(l) }), l)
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
	return guards
}

// follows reports whether l follows from m, whose polynomial differs by a constant.
func (l Literal) follows(m Literal) bool {
	return m.Signs.plus(constantSign(l.P.Sub(m.P)))&^l.Signs == 0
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

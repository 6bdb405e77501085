package proof

// The solutions that were found are a guide: a property that none of them has is not worth trying to prove.

import (
	"slices"

	"github.com/fastsmt/fastsmt/internal/term"
	"github.com/fastsmt/fastsmt/solve/funeq/internal/poly"
)

// target is a solution that the clauses deny: f(point) is not body at point.
type target struct {
	function    *term.Term
	point, body poly.Poly // the body is in the first variable
}

func (t target) isPolynomial(ring *poly.Ring) bool {
	return len(ring.Vars(t.body.In(ring.Variable(0))...)) == 0
}

// at returns p with value for the first variable.
func (s *Search) at(p, value poly.Poly) poly.Poly {
	return s.ring.Substitute(p, poly.Substitution{s.ring.Variable(0): value})
}

// findTargets returns the targets among the literals of ground clauses.
func (s *Search) findTargets(clauses []Clause) (targets []target) {
	for _, c := range clauses {
		for _, l := range c {
			for _, atom := range l.P.Atoms() {
				m := s.ring.Meaning(atom)
				if l.Signs != NonZero || len(s.ring.Vars(c.polys()...)) > 0 || !slices.Contains(s.functions, m.Symbol) || !slices.ContainsFunc(s.points, m.Args[0].Equal) {
					continue
				}
				if value, ok := solvedFor(l.P, atom); ok && len(targets) < 6 {
					t := target{m.Symbol, m.Args[0], s.ring.Substitute(value, poly.Substitution{m.Args[0][0].Monomial.At(0): s.ring.Variable(0).Poly()})}
					if !slices.ContainsFunc(targets, func(old target) bool { return old.function == t.function && old.body.Equal(t.body) }) {
						targets = append(targets, t)
					}
				}
			}
		}
	}
	return targets
}

// properties returns the usual first steps: the values at 0 and 1, roots, injectivity, parity and monotonicity.
func (s *Search) properties(function *term.Term) (all []Clause) {
	x, y, one := s.ring.Variable(0).Poly(), s.ring.Variable(1).Poly(), poly.Int(1)
	f := func(p poly.Poly) poly.Poly { return s.ring.Call(function, p) }
	var bodies []poly.Poly
	for _, t := range s.targets {
		if t.function == function && len(s.ring.Vars(t.body)) > 0 {
			bodies = append(bodies, t.body)
		}
	}
	if bodies == nil {
		bodies = []poly.Poly{x, x.Pow(2)}
	}
	add := func(claim ...Literal) { all = appendNew(all, claim) }
	// isPossible reports whether p is zero for some values of the constants in it.
	isPossible := func(p poly.Poly) bool {
		return !slices.ContainsFunc(p.Coefficients(s.ring.Vars(p)), func(c poly.Poly) bool { return c.IsConstant() })
	}
	differ := equal(f(x), f(y)).Not()
	for _, body := range bodies {
		if value := s.at(body, s.inside); value.IsConstant() {
			add(equal(f(s.inside), value))
		}
		if value := s.at(body, nil); s.inside == nil && len(value) > 0 && value.IsConstant() {
			add(Literal{f(nil), NonZero})
		}
		if root, ok := solvedFor(body, s.ring.Variable(0)); s.inside == nil && isPossible(s.at(body, nil)) {
			add(Literal{f(x), NonZero}, Literal{x, Zero})
		} else if ok && s.inside == nil && root.IsConstant() {
			add(Literal{f(x), NonZero}, equal(x, root))
			add(Literal{f(root), Zero})
		}
		even := s.inside == nil && s.at(body, x.Neg()).Equal(body)
		if even {
			add(equal(f(x.Neg()), f(x)))
			add(differ, equal(x.Pow(2), y.Pow(2)))
		} else {
			add(differ, equal(x, y))
		}
		if s.inside == nil && isPossible(s.at(body, x.Neg()).Add(body)) {
			add(equal(f(x.Neg()), f(x).Neg()))
		}
		if value := s.at(body, one); s.inside == nil && value.IsConstant() && len(bodies) == 1 {
			add(equal(f(one), value))
		}
		if s.inside != nil && len(bodies) == 1 {
			add(NewLiteral(f(x).Sub(body), Positive|Zero))
			add(NewLiteral(f(x).Sub(body), Negative|Zero))
		}
	}
	return all
}

func appendNew(all []Clause, claim Clause) []Clause {
	if slices.ContainsFunc(all, func(old Clause) bool { return slices.EqualFunc(old, claim, Literal.Equal) }) {
		return all
	}
	return append(all, claim)
}

// claims returns what is worth trying to prove by contradiction, the likeliest first.
func (b *branch) claims() (all []Clause) {
	var disjunctions []Clause
	for _, l := range b.active {
		if len(l.fact.clause) > 1 && len(l.vars) == 0 {
			disjunctions = append(disjunctions, l.fact.clause)
			continue
		}
		for _, literal := range l.fact.clause {
			if len(l.fact.clause) > 1 && len(b.ring.Vars(literal.P)) == 0 {
				disjunctions = append(disjunctions, Clause{literal, literal.Not()})
			}
		}
	}
	slices.SortStableFunc(disjunctions, func(c, d Clause) int { return c.size() - d.size() })
	for _, clause := range disjunctions {
		if len(all) < maxSplits {
			all = appendNew(appendNew(all, Clause{clause[0].Not()}), Clause{clause[len(clause)-1].Not()})
		}
	}
	if len(b.arbitrary) > 0 {
		return all
	}
	for _, claim := range slices.Concat(b.usual, b.advance()) {
		all = appendNew(all, claim)
	}
	return all
}

// advance cites each theorem whose premises are proved, and returns the next premise of each other.
func (b *branch) advance() (wanted []Clause) {
	for i, t := range b.citable {
		var premises []*fact
		for _, claim := range t.premises {
			proof := b.proofs[claim.key()]
			if proof == nil {
				proof = b.follows(claim)
			}
			if b.cited[i] {
				break
			} else if proof == nil {
				wanted = append(wanted, claim)
				break
			}
			premises = append(premises, b.restate(claim, proof))
		}
		if len(premises) < len(t.premises) {
			continue
		}
		if t.regular != nil {
			regular := b.regularityOf(t.regular)
			if regular == nil {
				x, one := b.ring.Variable(0).Poly(), poly.Int(1)
				value := b.ring.Call(t.regular.function, x).Sub(b.ring.Call(t.regular.function, one))
				wanted = append(wanted,
					Clause{NewLiteral(value, Positive|Zero), NewLiteral(x.Sub(one), Negative|Zero)}, Clause{NewLiteral(value, Negative|Zero), NewLiteral(x.Sub(one), Negative|Zero)},
					Clause{NewLiteral(value, Negative|Zero), NewLiteral(x.Sub(one), Positive|Zero)})
				continue
			}
			premises = append(premises, regular)
		}
		b.cited[i], b.points = true, slices.Concat(b.points, t.points)
		for _, conclusion := range t.conclusions {
			b.offer(b.cite(t.name, conclusion, premises), 0, nil)
		}
	}
	return wanted
}

// follows returns claim as a fact if simplification shows it, and else nil.
func (t *saturation) follows(claim Clause) *fact {
	for _, l := range claim {
		h := assume(l.Not())
		if f := t.normalize(h, nil); f != nil && len(f.clause) == 0 {
			return discharge(f, func(other *fact) bool { return other == h })
		}
	}
	return nil
}

func (s *Search) isPremise(claim Clause) bool {
	return slices.ContainsFunc(s.citable, func(t theorem) bool {
		return slices.ContainsFunc(t.premises, func(premise Clause) bool { return slices.EqualFunc(premise, claim, Literal.Equal) })
	})
}

package proof

// What is derived about arbitrary x and y holds for all of them, so a short
// consequence of the instances is a lemma, to be instantiated in its turn.
// Properties that need an argument by contradiction are conjectured instead.

import (
	"slices"

	"github.com/fastsmt/fastsmt/internal/term"
	"github.com/fastsmt/fastsmt/solve/funeq/internal/poly"
)

const maxLemmaSize = 90

// inverse names a right inverse of a function that was shown to be surjective.
type inverse struct{ function, symbol *term.Term }

// explore replaces the lemmas of th by the best that follow from instances at so many variables.
// It returns the conflict if th turns out to be contradictory.
func (s *Search) explore(th *theory, variables int, e effort) *fact {
	points := s.variables(variables)
	hypotheses := s.domain(points)
	c := s.closureAt(th, points, hypotheses, e)
	if conflict := c.settle(e.ticks); conflict != nil {
		return s.conclude(th, conflict)
	}

	candidates := slices.DeleteFunc(slices.Clone(th.lemmas), func(f *fact) bool { return !c.promising(f) && len(s.vars(f)) > 0 })
	for _, f := range c.equations() {
		if c.promising(f) {
			candidates = append(candidates, s.generalize(f))
		}
	}
	th.lemmas = s.independent(smallestFirst(candidates), e)
	for _, f := range slices.Concat(th.lemmas, th.facts) {
		poly.Try(func() { s.invert(th, f) })
	}
	return nil
}

// promising reports whether f is short, is about the unknown functions, and has no argument that can be simplified.
func (c *closure) promising(f *fact) bool {
	if f.poly().Size() > maxLemmaSize {
		return false
	}
	relevant := false
	for _, atom := range c.Search.applications(f.poly()) {
		m := c.ring.Meaning(atom)
		relevant = relevant || m.Symbol != nil
		for _, arg := range m.Args {
			if reduced, _ := c.reduce(arg); reduced.Size() < arg.Size() || m.Symbol == c.root || m.Symbol == nil && len(arg) == 0 {
				return false
			}
		}
	}
	return relevant
}

// conclude returns conflict if it holds whatever the variables are, and else records it as a lemma.
func (s *Search) conclude(th *theory, conflict *fact) *fact {
	lemma := s.generalize(conflict)
	if len(lemma.clause) == 0 {
		return conflict
	}
	slices.SortStableFunc(lemma.clause, func(a, b Literal) int { return b.P.Size() - a.P.Size() })
	if !slices.ContainsFunc(th.facts, func(f *fact) bool { return f.clause.key() == lemma.clause.key() }) {
		th.facts = append(th.facts, lemma)
	}
	return nil
}

// independent returns the first candidates that do not plainly follow from those before them.
func (s *Search) independent(candidates []*fact, e effort) []*fact {
	points := s.variables(2)
	x, y := points[0], points[1]
	c := s.newClosure()
	for _, h := range s.domain(points) {
		c.add(h)
	}
	for _, f := range s.axioms {
		c.watch(f)
	}
	small := &terms{{x, y, nil, poly.Int(1), x.Neg(), y.Neg()}}
	var kept []*fact
	room := [3]int{e.lemmas, e.lemmas, e.lemmas / 2} // by the number of variables
	for _, f := range candidates[:min(len(candidates), 30*e.lemmas)] {
		vars := s.vars(f)
		if len(vars) >= len(room) || room[len(vars)] == 0 || s.stopped() {
			continue
		}
		poly.Try(func() {
			before := len(c.applications)
			if c.notice(f.poly()); len(c.applications) > before {
				c.matchTriggers()
			}
			if len(c.waiting) > 0 {
				c.settle(e.ticks / 10)
			}
			if p, _ := c.reduce(f.poly()); len(p) == 0 {
				return
			}
			kept = append(kept, f)
			room[len(vars)]--
			c.watch(f)
			c.matched = 0
			small.tuples(nil, len(vars), 0, func(chosen []poly.Poly) bool {
				c.add(s.instantiate(f, substitution(vars, chosen)))
				return true
			})
		})
	}
	return kept
}

// invert looks in f for a function that takes every value: f(anything) = a·v + b, with a a number.
func (s *Search) invert(th *theory, f *fact) {
	vars := s.vars(f)
	if len(f.clause) != 1 || f.clause[0].Signs != Zero || len(vars) != 1 {
		return
	}
	ring, v, x := s.ring, vars[0], s.ring.Variable(0).Poly()
	atom, single := f.poly()[:1].AsAtom()
	if !single {
		return
	}
	applied, rest := ring.Meaning(atom), f.poly()[1:].In(v)
	if !slices.Contains(s.functions, applied.Symbol) || len(rest) != 2 || !rest[1].IsConstant() || len(ring.Vars(rest[0])) > 0 ||
		slices.ContainsFunc(th.inverses, func(g inverse) bool { return g.function == applied.Symbol }) {
		return
	}
	values := poly.Substitution{v: x.Add(rest[0]).Neg().Mul(ring.Reciprocal(rest[1]))}
	at := s.instantiate(f, values)
	if at == nil {
		return
	}
	g := inverse{applied.Symbol, ring.Fresh(applied.Symbol.Sort(), "preimage")}
	preimage := ring.Apply(g.symbol, x).Poly()
	definition := &fact{origin: defined, clause: Clause{NewLiteral(preimage.Sub(ring.Substitute(applied.Args[0], values)), Zero)}}
	lemma := equation(ring.Apply(g.function, preimage).Poly().Sub(x), at, definition)
	lemma.lemma = true
	th.facts, th.inverses = append(th.facts, lemma), append(th.inverses, g)
}

// conjecture tries to prove the usual properties of each function. It returns the conflict if th is contradictory.
func (s *Search) conjecture(th *theory, e effort) *fact {
	points := s.variables(2)
	x, y := points[0], points[1]
	for _, function := range s.functions {
		f := func(p poly.Poly) poly.Poly { return s.ring.Apply(function, p).Poly() }
		conjectures := []Clause{
			{NewLiteral(f(x).Sub(f(y)), NonZero), NewLiteral(x.Sub(y), Zero)},
			{NewLiteral(f(nil), Zero)},
			{NewLiteral(f(x), NonZero), NewLiteral(x, Zero)},
			{NewLiteral(f(x.Neg()).Add(f(x)), Zero)},
			{NewLiteral(f(x.Neg()).Sub(f(x)), Zero)},
		}
		if len(s.guards) > 0 {
			conjectures = append(conjectures[:1], Clause{NewLiteral(f(poly.Int(1)).Sub(poly.Int(1)), Zero)})
		}
		for _, claim := range conjectures {
			if slices.Contains(th.settled, claim.key()) {
				continue
			}
			own := points[:len(s.ring.Vars(claim.polys()...))]
			hypotheses := s.domain(own)
			var denied []*fact
			for _, l := range claim {
				denied = append(denied, assume(l.Not()))
			}
			conflict := s.closureAt(th, own, append(hypotheses, denied...), e).refute(1, e)
			if conflict == nil {
				continue
			}
			th.settled = append(th.settled, claim.key())
			if len(own) == 0 && slices.Contains(conflict.assumed, denied[0]) {
				th.facts = append(th.facts, discharge(conflict, func(h *fact) bool { return h == denied[0] }))
			} else if conflict = s.conclude(th, conflict); conflict != nil {
				return conflict
			}
		}
	}
	return nil
}

func (s *Search) variables(n int) []poly.Poly {
	points := make([]poly.Poly, n)
	for i := range points {
		points[i] = s.ring.Variable(i).Poly()
	}
	return points
}

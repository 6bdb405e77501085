package proof

// Some steps need all instances at once, which no solver can confirm. They are taken by citing
// one of the theorems here. Each is trusted, but its premises are proved like any other lemma.

import (
	"slices"

	"github.com/fastsmt/fastsmt/internal/term"
	"github.com/fastsmt/fastsmt/solve/funeq/internal/builtin"
	"github.com/fastsmt/fastsmt/solve/funeq/internal/poly"
)

// theorem says that if each premise holds throughout the domain, then so does each conclusion.
type theorem struct {
	name        string
	premises    []Clause
	conclusions []Clause
	points      []poly.Poly // the new constants in the conclusions
	// regular is set if a function must also be continuous at a point or bounded on an interval.
	regular *regularity
}

type regularity struct {
	function *term.Term
	ofLog    bool // it is the function's logarithm that must be bounded
}

// theorems returns those that may bear on the problem.
func (s *Search) theorems() (all []theorem) {
	// Each needs a domain that is closed under sums and averages.
	x, halfLine := s.ring.Variable(0).Poly(), len(s.guards) == 1
	if len(s.guards) > 1 || halfLine && (!s.guards[0].P.Equal(x) || s.guards[0].Signs&^Zero != Positive) {
		return nil
	}
	for _, function := range s.functions {
		own := slices.DeleteFunc(slices.Clone(s.targets), func(t target) bool { return t.function != function })
		all = append(all, s.cauchy(function, own)...)
		for _, t := range own {
			all = append(all, s.induction(t)...)
		}
	}
	return all
}

// cauchy returns Cauchy's and Jensen's equations for f, and for f less the curved part of each target.
func (s *Search) cauchy(function *term.Term, targets []target) (all []theorem) {
	ring, kind := s.ring, s.ring.Universe()
	x, y, one, two := ring.Variable(0).Poly(), ring.Variable(1).Poly(), poly.Int(1), poly.Int(2)
	f := func(p poly.Poly) poly.Poly { return ring.Call(function, p) }
	regular := &regularity{function: function}
	if kind != builtin.Real {
		regular = nil
	}
	var curves []poly.Poly
	exponential := false
	for _, t := range targets {
		curve := slices.DeleteFunc(slices.Clone(t.body), func(part poly.Term) bool { return len(poly.Poly{part}.In(ring.Variable(0))) < 3 })
		if !t.isPolynomial(ring) {
			exponential = exponential || slices.ContainsFunc(s.applications(t.body), func(a poly.Atom) bool { return ring.Meaning(a).Symbol != nil })
		} else if len(ring.Vars(t.body)) > 0 && !slices.ContainsFunc(curves, curve.Equal) {
			curves = append(curves, curve)
		}
	}
	if curves == nil {
		curves = []poly.Poly{nil}
	}
	for _, curve := range curves {
		g := func(p poly.Poly) poly.Poly { return f(p).Sub(s.at(curve, p)) }
		offset := g(nil)
		if s.inside != nil {
			offset = g(one).Add(g(one)).Sub(g(two))
		}
		line := []Clause{{equal(g(x), offset.Add(x.Mul(g(one).Sub(offset))))}}
		if s.guards != nil && kind != builtin.Integer { // on the whole line, it soon comes to Cauchy's
			all = append(all, theorem{"Jensen's equation", []Clause{{equal(g(x.Add(y).Scale(poly.Ratio(1, 2))).Mul(two), g(x).Add(g(y)))}}, line, nil, regular})
		}
		all = append(all, theorem{"Cauchy's equation", []Clause{{equal(g(x.Add(y)).Add(offset), g(x).Add(g(y)))}}, line, nil, regular})
	}
	if !exponential {
		return all
	}
	ofLog := &regularity{function, true}
	if kind != builtin.Real {
		ofLog = nil
	}
	exp, ln := func(p poly.Poly) poly.Poly { return s.call(builtin.Exp, p) }, func(p poly.Poly) poly.Poly { return s.call(builtin.Ln, p) }
	positive, e := Clause{{f(x), Positive}}, exp(one)
	scale := f(nil)
	if s.inside != nil {
		scale = one
	}
	all = append(all, theorem{"Cauchy's exponential equation", []Clause{{equal(f(x.Add(y)).Mul(scale), f(x).Mul(f(y)))}, positive},
		[]Clause{{equal(f(x), scale.Mul(exp(x.Mul(ln(f(one).Mul(ring.Reciprocal(scale)))))))}}, nil, ofLog})
	if s.inside != nil && kind == builtin.Real {
		all = append(all,
			theorem{"Cauchy's logarithmic equation", []Clause{{equal(f(x.Mul(y)).Add(f(one)), f(x).Add(f(y)))}},
				[]Clause{{equal(f(x), f(one).Add(f(e).Sub(f(one)).Mul(ln(x))))}}, nil, regular},
			theorem{"Cauchy's power equation", []Clause{{equal(f(x.Mul(y)).Mul(f(one)), f(x).Mul(f(y)))}, positive},
				[]Clause{{equal(f(x), f(one).Mul(exp(ln(x).Mul(ln(f(e).Mul(ring.Reciprocal(f(one))))))))}}, nil, ofLog})
	}
	return all
}

// induction returns the ways in which f may be shown to agree with t from one integer to the next.
func (s *Search) induction(t target) (all []theorem) {
	ring := s.ring
	x := ring.Variable(0).Poly()
	gap := func(p poly.Poly, shift int64) poly.Poly {
		p = p.Add(poly.Int(shift))
		return ring.Call(t.function, p).Sub(s.at(t.body, p))
	}
	agrees := func(p poly.Poly, shift int64) Literal { return NewLiteral(gap(p, shift), Zero) }
	upward := func(start poly.Poly, guards ...Literal) []Clause {
		return []Clause{{agrees(start, 0)}, {agrees(start, 1)}, append(Clause{agrees(x, 2), agrees(x, 1).Not(), agrees(x, 0).Not()}, guards...)}
	}
	everywhere := []Clause{{agrees(x, 0)}}
	switch remainder := builtin.Remainder(t.function); {
	case ring.Universe() == builtin.Integer && s.guards != nil:
		all = append(all, theorem{name: "induction", premises: upward(s.inside), conclusions: everywhere})
	case ring.Universe() == builtin.Integer:
		downward := Clause{agrees(x, -1), agrees(x, 0).Not(), agrees(x, 1).Not(), {x, Positive}}
		all = append(all, theorem{name: "induction", premises: append(upward(nil, Literal{x, Negative}), downward), conclusions: everywhere})
	case slices.Contains(s.symbols, remainder.Symbol(ring.Pool)) && t.isPolynomial(ring):
		for _, start := range []poly.Poly{s.inside, poly.Int(2)} {
			premises := append([]Clause{{{s.call(remainder, nil), Zero}}}, upward(start, NewLiteral(x.Sub(start), Negative))...)
			all = append(all, theorem{name: "induction, as a polynomial with infinitely many roots is zero", premises: premises, conclusions: everywhere})
		}
	}
	if ring.Universe() == builtin.Rational && ring.Kind(t.point) >= builtin.Rational {
		var integers [2]poly.Poly
		for i, name := range []string{"numerator", "denominator"} {
			symbol := ring.Fresh(term.Real, name)
			ring.SetKind(symbol, builtin.Integer)
			integers[i] = ring.Call(symbol)
		}
		conclusions := []Clause{{equal(integers[0], integers[1].Mul(t.point))}, {{integers[1], Positive}}}
		for _, n := range integers {
			periodic := Clause{equal(gap(x.Add(n), 0), gap(x, 0))}
			atInteger := Clause{equal(gap(n, 0), gap(poly.Int(1), 0))}
			if s.guards != nil {
				periodic, atInteger = append(periodic, Literal{n, Negative}), append(atInteger, Literal{n, Negative | Zero})
			}
			conclusions = append(conclusions, periodic, atInteger)
		}
		all = append(all, theorem{name: "induction, for the two parts of a fraction", premises: []Clause{{equal(gap(x, 1), gap(x, 0))}}, conclusions: conclusions, points: integers[1:]})
	}
	return all
}

// cite returns clause, for all variables in the domain, on the word of the named theorem.
func (s *Search) cite(name string, clause Clause, premises []*fact) *fact {
	f := derive(s.guarded(clause), premises...)
	f.origin, f.theorem, f.lemma = cited, name, true
	return f
}

// guarded returns clause with the literals that its variables are outside the domain.
func (s *Search) guarded(clause Clause) Clause {
	for _, v := range s.ring.Vars(clause.polys()...) {
		for _, h := range s.domain([]poly.Poly{v.Poly()}) {
			if wider, open := clause.with(h.clause[0].Not()); open {
				clause = wider
			}
		}
	}
	return clause
}

// restate returns claim itself as a step from f, so that Z3 confirms the very premise of a theorem.
func (s *Search) restate(claim Clause, f *fact) *fact {
	premise := derive(s.guarded(claim), s.within(s.generalize(f), s.ring.Vars(claim.polys()...)))
	premise.lemma = true
	return premise
}

// regularityOf returns the fact that shows r, or nil.
func (b *branch) regularityOf(r *regularity) *fact {
	jump, remainder := builtin.Jump(r.function).Symbol(b.ring.Pool), builtin.Remainder(r.function).Symbol(b.ring.Pool)
	for _, l := range b.active {
		atom, single := l.fact.poly().AsAtom()
		if m := b.ring.Meaning(atom); single && l.fact.clause[0].Signs == Zero && (m.Symbol == jump || m.Symbol == remainder) {
			inDomain := m.Args[0].IsConstant() && HoldsAt(b.ring, b.guards, m.Args[0]) || m.Symbol == remainder
			if len(l.fact.clause) == 1 && inDomain || m.Args[0].Equal(b.ring.Variable(0).Poly()) && b.failOnInterval(l.general.clause[1:]) {
				return b.restate(l.fact.clause, l.fact)
			}
		}
		if b.boundsOnInterval(l, r) {
			return b.restate(l.fact.clause, l.fact)
		}
	}
	return nil
}

// boundsOnInterval reports whether l compares f(x) with a polynomial throughout some interval.
func (b *branch) boundsOnInterval(l *lemma, r *regularity) bool {
	x, first := b.ring.Variable(0), l.fact.clause[0]
	call := b.ring.Apply(r.function, x.Poly())
	bound, solved := solvedFor(first.P, call)
	if !solved || first.Signs&NonZero == NonZero || first.Signs == Zero || len(l.vars) != 1 || len(b.ring.Vars(bound.In(x)...)) > 0 {
		return false
	}
	// A lower bound of zero says nothing of the logarithm.
	isLower := first.Signs.times(constantSign(first.P.In(call)[1]))&Positive != 0
	return (!r.ofLog || !isLower || bound.IsConstant() && constantSign(bound) == Positive) && b.failOnInterval(l.fact.clause[1:])
}

// failOnInterval reports whether guards, which are about x alone, are all false throughout some interval of the domain.
func (s *Search) failOnInterval(guards Clause) bool {
	open := slices.Clone(s.guards)
	points := []poly.Poly{poly.Int(1), poly.Int(-1)}
	for _, l := range guards {
		open = append(open, l.Not())
		if root, ok := solvedFor(l.P, s.ring.Variable(0)); ok && root.IsConstant() {
			points = append(points, root.Add(poly.Int(1)), root.Sub(poly.Int(1)), root.Add(poly.Constant(poly.Ratio(1, 1000))))
		}
	}
	for i := range open { // a strict inequality that holds at a point holds around it
		if open[i].Signs &^= Zero; len(s.applications(open[i].P)) > 0 {
			return false
		}
	}
	return slices.ContainsFunc(points, func(p poly.Poly) bool { return HoldsAt(s.ring, open, p) })
}

// shift is a lemma that f(v + by) = f(v) + gain for all large v.
type shift struct {
	lemma    *lemma
	function *term.Term
	by, gain poly.Poly
}

// asShift returns the shift that l is, if it is one.
func (s *Search) asShift(l *lemma) (shift, bool) {
	if len(l.fact.clause) != 1 || l.fact.clause[0].Signs != Zero || len(l.vars) > 2 {
		return shift{}, false
	}
	for _, v := range l.vars {
		calls, rest := s.partition(l.fact.poly(), v)
		if len(calls) != 2 || calls[0].Coefficient.Compare(calls[1].Coefficient.Neg()) != 0 || calls[0].Monomial.Degree() != 1 || calls[1].Monomial.Degree() != 1 {
			continue
		}
		first, second := s.ring.Meaning(calls[0].Monomial.At(0)), s.ring.Meaning(calls[1].Monomial.At(0))
		if first.Symbol != second.Symbol || !slices.Contains(s.functions, first.Symbol) {
			continue
		}
		// The argument must be v times a positive number, plus something else.
		by, line := first.Args[0].Sub(second.Args[0]), second.Args[0].In(v)
		if len(line) == 2 && line[1].IsConstant() && constantSign(line[1]) == Positive && !slices.Contains(s.ring.Vars(by, line[0]), v) {
			return shift{l, first.Symbol, by, rest.Scale(calls[0].Coefficient.Inverse().Neg())}, true
		}
	}
	return shift{}, false
}

// compareShifts cites that a function that is bounded below on the positive numbers gains in proportion
// to its shifts. Otherwise, many of one shift less many of another would lead back near the start, far lower.
func (t *saturation) compareShifts(l *lemma) {
	x := t.ring.Variable(0).Poly()
	own, ok := t.asShift(l)
	if !ok || t.ring.Universe() != builtin.Real || len(t.guards) != 1 || !t.guards[0].P.Equal(x) || t.guards[0].Signs&^Zero != Positive {
		return
	}
	nonNegative := Clause{{t.ring.Call(own.function, x), Positive | Zero}}
	bounded := t.follows(nonNegative)
	if bounded == nil {
		return
	}
	const name = "proportional shifts"
	premises := []*fact{t.restate(nonNegative, bounded), t.restate(l.fact.clause, l.fact)}
	if clause, open := Clause(nil).with(NewLiteral(own.by.Mul(own.gain), Positive|Zero)); open {
		t.offer(t.cite(name, clause, premises), l.depth+1, nil)
	}
	apart := poly.Substitution{t.ring.Variable(0): t.ring.Variable(2).Poly(), t.ring.Variable(1): t.ring.Variable(3).Poly()}
	t.shifts = append(t.shifts, own)
	for _, other := range t.shifts[max(len(t.shifts)-6, 0):] {
		crossed := equal(own.by.Mul(t.ring.Substitute(other.gain, apart)), own.gain.Mul(t.ring.Substitute(other.by, apart)))
		if clause, open := Clause(nil).with(crossed); open && other.function == own.function {
			t.offer(t.cite(name, clause, append(premises[:2:2], t.restate(other.lemma.fact.clause, other.lemma.fact))), l.depth, nil)
		}
	}
}

package proof

// If f(s) = a·v + b for all v, with a not zero, then f takes every value, and a new function
// names where. The same goes for f(s) - f(t): then every number is a difference of two values.

import (
	"container/heap"
	"slices"

	"github.com/fastsmt/fastsmt/internal/term"
	"github.com/fastsmt/fastsmt/solve/funeq/internal/poly"
)

// inverse names where function takes a value. With a partner, the value is that of the two together.
type inverse struct{ function, symbol, partner *term.Term }

// partition returns the terms of p in which v occurs, and the others.
func (s *Search) partition(p poly.Poly, v poly.Atom) (with, without poly.Poly) {
	for i, part := range p {
		if slices.Contains(s.ring.Vars(p[i:i+1]), v) {
			with = append(with, part)
		} else {
			without = append(without, part)
		}
	}
	return with, without
}

// invert introduces the inverse that f shows, if any. One with a partner comes only if wanted.
func (t *saturation) invert(f *fact, withPartner bool) {
	if len(f.clause) != 1 || f.clause[0].Signs != Zero || len(t.vars(f)) != 1 {
		return
	}
	ring, v, x := t.ring, t.vars(f)[0], t.ring.Variable(0).Poly()
	var calls, rest poly.Poly
	for _, part := range f.poly() {
		if atom, single := part.Monomial.Poly().AsAtom(); single && atom != v && len(ring.Meaning(atom).Vars) > 0 {
			calls = append(calls, part)
		} else {
			rest = append(rest, part)
		}
	}
	line := rest.In(v)
	if len(calls) == 0 || len(calls) > 2 || len(line) != 2 || len(ring.Vars(line...)) > 0 {
		return
	}
	calls, line[0], line[1] = calls.Monic(), line[0].Scale(calls[0].Coefficient.Inverse()), line[1].Scale(calls[0].Coefficient.Inverse())
	function, slope := ring.Meaning(calls[0].Monomial.At(0)).Symbol, t.estimate(line[1])
	if slope.signs&Zero != 0 || !slices.Contains(t.functions, function) || function != ring.Meaning(calls[len(calls)-1].Monomial.At(0)).Symbol ||
		len(calls) == 2 && (!withPartner || len(t.guards) > 0 || calls[1].Coefficient != poly.Ratio(-1, 1)) ||
		slices.ContainsFunc(t.inverses, func(g inverse) bool { return g.function == function && (g.partner == nil || len(calls) == 2) }) {
		return
	}
	values := poly.Substitution{v: x.Add(line[0]).Neg().Mul(ring.Reciprocal(line[1]))}
	at := t.instantiate(t.generalize(f), values)
	if at == nil {
		return
	}
	g, why, sum := inverse{function: function}, []*fact{at}, x.Neg()
	if !line[1].IsConstant() {
		unit := derive(Clause{NewLiteral(line[1].Mul(ring.Reciprocal(line[1])).Sub(poly.Int(1)), Zero)},
			append(slope.why, t.instantiate(t.axioms[0], poly.Substitution{ring.Variable(0): line[1]}))...)
		why = append(why, unit, product(x.Add(line[0]), unit.poly()))
	}
	claim := Clause{{}}
	if rest := t.inTurn(derive(at.clause[1:]), t.decideLiteral); rest == nil || len(rest.clause) > 0 {
		return // only a part of the domain is covered
	}
	for i, part := range calls {
		symbol := ring.Fresh(function.Sort(), []string{"preimage", "partner"}[i])
		name, arg := ring.Call(symbol, x), ring.Substitute(ring.Meaning(part.Monomial.At(0)).Args[0], values)
		ring.SetKind(symbol, ring.Kind(arg))
		why = append(why, &fact{origin: defined, clause: Clause{NewLiteral(name.Sub(arg), Zero)}})
		sum = sum.Add(ring.Call(function, name).Scale(part.Coefficient))
		if g.partner = symbol; i == 0 {
			g.symbol, g.partner = symbol, nil
		}
	}
	claim[0] = NewLiteral(sum, Zero)
	onto := t.inTurn(derive(append(claim, at.clause[1:]...), why...), t.decideLiteral)
	if onto == nil || len(onto.clause) > 1 {
		return
	}
	onto.lemma = true
	t.inverses = append(t.inverses, g)
	t.offer(onto, 0, nil)
	for _, guard := range t.guards {
		arg := ring.Substitute(ring.Meaning(calls[0].Monomial.At(0)).Args[0], values)
		at := func(p poly.Poly) Literal {
			return NewLiteral(ring.Substitute(guard.P, poly.Substitution{ring.Variable(0): p}), guard.Signs)
		}
		if e := t.estimate(at(arg).P); e.signs&^at(arg).Signs == 0 {
			t.offer(derive(Clause{at(ring.Call(g.symbol, x))}, append(e.why, why[len(why)-1])...), 0, nil)
		}
	}
	for _, old := range t.active {
		if len(old.vars) > 0 {
			heap.Push(&t.pairs, entry[[2]*lemma]{old.cost(), [2]*lemma{old}})
		}
	}
}

package proof

// "There is no c with f(x) = x + c for all x" is refuted at one c only, and the
// equation itself names it: put x = 0, and c = f(0). Any choice is sound, as it
// is an instance of a universal statement.

import (
	"maps"
	"slices"

	"github.com/fastsmt/fastsmt/internal/term"
	"github.com/fastsmt/fastsmt/solve/funeq/internal/builtin"
	"github.com/fastsmt/fastsmt/solve/funeq/internal/poly"
)

// witnesses returns the values that the variables of an Exists must have for its identities to hold, or nil.
func witnesses(ring *poly.Ring, exists *term.Term) (values map[*term.Term]*term.Term) {
	pool := ring.Pool
	names := map[*term.Term]*term.Term{}
	var unknowns []poly.Atom
	for _, v := range exists.Bound() {
		if v.Sort() != term.Real {
			return nil
		}
		names[v] = pool.Symbol(pool.FreshName("unknown"), term.Real)
		unknowns = append(unknowns, ring.Apply(names[v]))
	}
	body := pool.Substitute(exists.Body(), names)
	if !slices.ContainsFunc(term.Conjuncts(body), func(t *term.Term) bool { return t.Op() == term.Forall }) {
		return nil
	}
	poly.Try(func() {
		solved := solveEach(ring, samples(ring, body), unknowns)
		if len(solved) == len(unknowns) {
			values = map[*term.Term]*term.Term{}
			for i, v := range exists.Bound() {
				values[v] = ring.Term(solved[unknowns[i]])
			}
		}
	})
	return values
}

// samples returns the equations of t at small numbers, and the differences of those.
func samples(ring *poly.Ring, t *term.Term) []poly.Poly {
	var all []poly.Poly
	for _, t := range term.Conjuncts(t) {
		switch t.Op() {
		case term.Implies:
			if guard, err := term.NewEvaluator(nil).Eval(t.Arg(0)); err != nil || guard.Truth {
				all = append(all, samples(ring, t.Arg(1))...)
			}
		case term.Eq:
			if t.Arg(0).Sort() != term.Real {
				continue
			}
			p, ok := ring.FromTerm(ring.Pool.Rewrite(ring.Pool.Make(term.Sub, t.Args()...), chosenPiece))
			if whole, defined := ring.Expand(p, nil); ok && defined {
				all = append(all, whole.Num)
			}
		case term.Forall:
			bound := t.Bound()
			if len(bound) > 2 || bound[0].Sort() != term.Real ||
				slices.ContainsFunc(term.Subterms(t.Body()), func(u *term.Term) bool { return u.Op() == term.Forall }) {
				continue
			}
			var own []poly.Poly
			points := []poly.Poly{nil, poly.Int(1), poly.Int(2), poly.Int(-1), poly.Int(3)}
			if slices.Contains(term.Subterms(t), builtin.Ln.At(ring.Pool, bound[0])) {
				points = []poly.Poly{poly.Int(1), ring.Call(builtin.Exp.Symbol(ring.Pool), poly.Int(1))}
			}
			for _, point := range points {
				body := ring.Pool.Substitute(t.Body(), map[*term.Term]*term.Term{bound[0]: ring.Term(point)})
				own = append(own, samples(ring, ring.Pool.Bind(term.Forall, bound[1:], body))...)
			}
			if all = append(all, own...); len(own) > 1 {
				all = append(all, own[1].Sub(own[0]))
			}
		}
	}
	return all
}

// chosenPiece returns the side that t takes, if it is an Ite with a condition on numbers.
func chosenPiece(t *term.Term) *term.Term {
	if t.Op() != term.Ite {
		return t
	}
	switch condition, err := term.NewEvaluator(nil).Eval(t.Arg(0)); {
	case err != nil:
		return t
	case condition.Truth:
		return t.Arg(1)
	}
	return t.Arg(2)
}

// solveEach solves equations for as many unknowns as it can, dividing only when it has to.
func solveEach(ring *poly.Ring, equations []poly.Poly, unknowns []poly.Atom) poly.Substitution {
	solved := poly.Substitution{}
	for _, mayDivide := range []bool{false, true} {
		for _, p := range equations {
			p = ring.Substitute(p, solved)
			for _, unknown := range unknowns {
				if in := p.In(unknown); solved[unknown] != nil || !mayDivide && (len(in) != 2 || !in[1].IsConstant()) {
					continue
				}
				value, ok := ring.Solve(p, unknown)
				if power := ring.Apply(builtin.Exp.Symbol(ring.Pool), unknown.Poly()); !ok {
					value, ok = ring.Solve(p, power)
					value = ring.Call(builtin.Ln.Symbol(ring.Pool), value)
				}
				if ok {
					for _, other := range slices.Sorted(maps.Keys(solved)) {
						solved[other] = ring.Substitute(solved[other], poly.Substitution{unknown: value})
					}
					solved[unknown] = value
					break
				}
			}
		}
	}
	return solved
}

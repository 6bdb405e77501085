package funeq

// A candidate satisfies the equations, but side conditions such as f(x) > 0 may
// hold for some of its parameters only. The parameters' range is cut into cells,
// Z3 verifies each cell against the assertions as written, and neighbours are joined.

import (
	"context"
	"math/big"
	"slices"
	"time"

	"github.com/fastsmt/fastsmt/internal/term"
	"github.com/fastsmt/fastsmt/internal/z3"
	"github.com/fastsmt/fastsmt/solve/funeq/internal/ground"
	"github.com/fastsmt/fastsmt/solve/funeq/internal/poly"
	"github.com/fastsmt/fastsmt/solve/funeq/internal/proof"
)

const verifyLimit = time.Second // for one query

// consider adds to f.families the parts of candidate that are solutions and are new.
func (f *finder) consider(ctx context.Context, candidate family) {
	if slices.ContainsFunc(f.tried, func(old family) bool { return f.within(ctx, candidate, old) }) ||
		len(candidate.conditions) > 0 && f.oracle.Decide(ctx, verifyLimit, ground.Query{f.condition(candidate)})[0] != z3.Sat {
		return
	}
	parts := []family{candidate}
	if f.verified(ctx, candidate)[0] {
		f.tried = append(f.tried, candidate)
	} else if parts = f.verifiedCells(ctx, candidate); len(f.parametersOf(candidate)) <= 1 {
		f.tried = append(f.tried, candidate)
	}
	for _, part := range parts {
		if !slices.ContainsFunc(f.families, func(old family) bool { return f.within(ctx, part, old) }) {
			f.families = append(slices.DeleteFunc(f.families, func(old family) bool { return f.within(ctx, old, part) }), part)
		}
	}
}

// verified reports for each family whether all its members are solutions.
func (f *finder) verified(ctx context.Context, families ...family) []bool {
	queries := make([][]ground.Query, len(families))
	open := make([]int, len(families))
	for i, m := range families {
		queries[i], open[i] = f.counterexamples(m), i
	}
	for n := range f.assertions {
		var batch []ground.Query
		for _, i := range open {
			batch = append(batch, queries[i][n])
		}
		var passed []int
		for k, answer := range f.oracle.Decide(ctx, verifyLimit, batch...) {
			if answer == z3.Unsat {
				passed = append(passed, open[k])
			}
		}
		open = passed
	}
	valid := make([]bool, len(families))
	for _, i := range open {
		valid[i] = true
	}
	return valid
}

// counterexamples returns for each assertion the query whether a member of m breaks it.
func (f *finder) counterexamples(m family) []ground.Query {
	var queries []ground.Query
	pool := f.ring.Pool
	for _, assertion := range f.assertions {
		for assertion.Op() == term.Forall {
			constants := map[*term.Term]*term.Term{}
			for _, v := range assertion.Bound() {
				constants[v] = pool.Symbol(pool.FreshName(v.Name()), v.Sort())
			}
			assertion = pool.Substitute(assertion.Body(), constants)
		}
		queries = append(queries, ground.Query{f.condition(m), pool.Not(f.interpret(assertion, m))})
	}
	return queries
}

// interpret returns t with the bodies of m for the symbols.
func (f *finder) interpret(t *term.Term, m family) *term.Term {
	return f.ring.Pool.Rewrite(t, func(t *term.Term) *term.Term {
		symbol, args := t, []*term.Term(nil)
		if t.Op() == term.Apply {
			symbol, args = t.Arg(0), t.Args()[1:]
		}
		if t.Sort().IsFunction() || !slices.Contains(f.symbols, symbol) {
			return t
		}
		if body := f.body(m, symbol, args); body != nil {
			return body
		}
		return t
	})
}

// body returns the value of symbol at args. One that is not real is 0 or false, or nil if its sort has neither.
func (f *finder) body(m family, symbol *term.Term, args []*term.Term) *term.Term {
	pool := f.ring.Pool
	body, isReal := m.bodies[symbol]
	switch sort := symbol.Sort().Range(); {
	case isReal:
	case sort == term.Bool:
		return pool.Bool(false)
	case sort.IsNumeric():
		return pool.Int64(0, sort)
	default:
		return nil
	}
	t := f.ring.Term(body.Num)
	if !body.Den.IsConstant() {
		t = pool.Make(term.Div, t, f.ring.Term(body.Den))
	}
	values := map[*term.Term]*term.Term{}
	for i, arg := range args {
		values[f.ring.Meaning(f.ring.Variable(i)).Symbol] = arg
	}
	return pool.Substitute(t, values)
}

func (f *finder) condition(m family) *term.Term { return f.conjunction(m.conditions) }

func (f *finder) conjunction(literals []proof.Literal) *term.Term {
	var all []*term.Term
	for _, l := range literals {
		all = append(all, l.Term(f.ring))
	}
	return f.ring.Pool.And(all...)
}

// within reports whether every member of small is one of large.
func (f *finder) within(ctx context.Context, small, large family) bool {
	// The two share their parameters, so large gets others.
	renamed := poly.Substitution{}
	var unknowns []poly.Atom
	for i, parameter := range f.parametersOf(large) {
		unknowns = append(unknowns, f.parameter(maxParameters+i))
		renamed[parameter] = unknowns[i].Poly()
	}
	large = f.rename(large, renamed)
	var equations []poly.Poly
	for _, symbol := range f.unknowns {
		a, b := small.bodies[symbol], large.bodies[symbol]
		difference := a.Num.Mul(b.Den).Sub(b.Num.Mul(a.Den))
		equations = append(equations, difference.Coefficients(f.ring.Vars(difference))...)
	}
	return slices.ContainsFunc(solveSystem(ctx, f.ring, equations, unknowns), func(b branch) bool {
		needed, ok := f.substitute(family{large.bodies, slices.Concat(large.conditions, b.conditions)}, b.values)
		if !ok || len(needed.conditions) == 0 || len(small.conditions) == 0 {
			return ok && len(needed.conditions) == 0
		}
		return f.oracle.Decide(ctx, verifyLimit, ground.Query{f.condition(small), f.ring.Pool.Not(f.condition(needed))})[0] == z3.Unsat
	})
}

// box gives each parameter a range of cells. Cell 2i+1 is cut i, and the even cells lie between the cuts.
type box [][2]int

// verifiedCells returns the parts of candidate that are solutions.
func (f *finder) verifiedCells(ctx context.Context, candidate family) []family {
	parameters := f.parametersOf(candidate)
	if len(parameters) == 0 || len(parameters) > 3 {
		return nil
	}
	cuts := f.cuts(len(parameters))
	boxes := []box{nil}
	for range parameters {
		var longer []box
		for _, b := range boxes {
			for cell := range 2*len(cuts) + 1 {
				longer = append(longer, append(slices.Clip(b), [2]int{cell, cell}))
			}
		}
		boxes = longer
	}
	var valid []box
	var parts []family
	for _, b := range boxes {
		if part, ok := f.restrict(candidate, parameters, cuts, b); ok {
			valid, parts = append(valid, b), append(parts, part)
		}
	}
	boxes = nil
	for i, ok := range f.verified(ctx, parts...) {
		if ok && (len(candidate.conditions) == 0 || f.oracle.Decide(ctx, verifyLimit, ground.Query{f.condition(parts[i])})[0] == z3.Sat) {
			boxes = append(boxes, valid[i])
		}
	}
	parts = nil
	for _, b := range join(boxes) {
		// A joined box is verified anew: a cell's body may have lost a pole by cancellation.
		if part, ok := f.restrict(candidate, parameters, cuts, b); ok && f.verified(ctx, part)[0] {
			parts = append(parts, part)
		}
	}
	return parts
}

// cuts returns where to cut the range of each of so many parameters, in order.
func (f *finder) cuts(parameters int) []*big.Rat {
	cuts := []*big.Rat{new(big.Rat)}
	if parameters > 2 {
		return cuts
	}
	cuts = append(cuts, big.NewRat(1, 1), big.NewRat(-1, 1))
	for _, t := range term.Subterms(f.assertions...) {
		if t.Op() == term.Number && t.Value().Sign() != 0 && len(cuts) < 9 && parameters == 1 {
			cuts = append(cuts, t.Value(), new(big.Rat).Neg(t.Value()))
		}
	}
	slices.SortFunc(cuts, (*big.Rat).Cmp)
	return slices.CompactFunc(cuts, func(a, b *big.Rat) bool { return a.Cmp(b) == 0 })
}

func (f *finder) restrict(m family, parameters []poly.Atom, cuts []*big.Rat, b box) (family, bool) {
	values := poly.Substitution{}
	m.conditions = slices.Clip(m.conditions)
	cut := func(i int) poly.Poly { return poly.Constant(poly.FromRat(cuts[i])) }
	for i, parameter := range parameters {
		low, high := b[i][0], b[i][1]
		if low == high && low%2 == 1 {
			values[parameter] = cut(low / 2)
			continue
		}
		if low > 0 {
			m.conditions = append(m.conditions, proof.NewLiteral(parameter.Poly().Sub(cut((low-1)/2)), proof.Positive|proof.Zero*proof.Signs(low%2)))
		}
		if high < 2*len(cuts) {
			m.conditions = append(m.conditions, proof.NewLiteral(parameter.Poly().Sub(cut(high/2)), proof.Negative|proof.Zero*proof.Signs(high%2)))
		}
	}
	return f.substitute(m, values)
}

// join merges boxes that touch and differ in one parameter.
func join(boxes []box) []box {
	for i, a := range boxes {
		for j, b := range boxes {
			for k := range a {
				if a[k][1]+1 == b[k][0] && slices.Equal(a[:k], b[:k]) && slices.Equal(a[k+1:], b[k+1:]) {
					boxes[i][k][1] = b[k][1]
					return join(slices.Delete(boxes, j, j+1))
				}
			}
		}
	}
	return boxes
}

package funeq

import (
	"context"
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

// withConstants returns the body of a binder with a new constant for each of its variables.
func withConstants(pool *term.Pool, binder *term.Term) *term.Term {
	constants := map[*term.Term]*term.Term{}
	for _, v := range binder.Bound() {
		constants[v] = pool.Symbol(pool.FreshName(v.Name()), v.Sort())
	}
	return pool.Substitute(binder.Body(), constants)
}

// counterexamples returns for each assertion the query whether a member of m breaks it.
func (f *finder) counterexamples(m family) []ground.Query {
	var queries []ground.Query
	pool := f.ring.Pool
	for _, assertion := range f.assertions {
		for assertion.Op() == term.Forall {
			assertion = withConstants(pool, assertion)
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

package funeq

import (
	"context"
	"slices"

	"github.com/fastsmt/fastsmt/internal/term"
	"github.com/fastsmt/fastsmt/internal/z3"
	"github.com/fastsmt/fastsmt/solve/funeq/internal/builtin"
	"github.com/fastsmt/fastsmt/solve/funeq/internal/ground"
	"github.com/fastsmt/fastsmt/solve/funeq/internal/proof"
)

func (f *finder) decide(ctx context.Context, query ground.Query) z3.Answer {
	return f.oracle.Decide(ctx, ground.Quick, f.withLaws(query))[0]
}

// verified reports for each family whether all its members are solutions.
func (f *finder) verified(ctx context.Context, families ...family) []bool {
	var queries []ground.Query
	valid := make([]bool, len(families))
	for i, m := range families {
		if valid[i] = !f.failsAtSamples(m); valid[i] {
			queries = append(queries, f.counterexamples(m)...)
		}
	}
	answers := f.oracle.Decide(ctx, ground.Quick, queries...)
	for i := range families {
		if valid[i] {
			valid[i] = !slices.ContainsFunc(answers[:len(f.assertions)], func(a z3.Answer) bool { return a != z3.Unsat })
			answers = answers[len(f.assertions):]
		}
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
	for _, assertion := range f.assertions {
		queries = append(queries, f.withLaws(ground.Query{f.condition(m), f.ring.Pool.Not(f.interpret(f.opened(assertion, 3), m))}))
	}
	return queries
}

// opened returns a formula with new constants, such that t holds if it does for all their values.
func (f *finder) opened(t *term.Term, depth int) *term.Term {
	pool := f.ring.Pool
	switch op := t.Op(); {
	case op == term.Forall:
		return f.opened(withConstants(pool, t), depth)
	case op == term.Implies && depth > 0:
		return pool.Make(op, amongReals(pool, t.Arg(0)), f.opened(t.Arg(1), depth-1))
	case op == term.Or && depth > 0 && len(t.Args()) == 2:
		return pool.Or(f.opened(t.Arg(0), depth-1), f.opened(t.Arg(1), depth-1))
	}
	return t
}

// interpret returns t with the bodies of m for the symbols.
func (f *finder) interpret(t *term.Term, m family) *term.Term {
	return f.ring.Pool.Rewrite(t, func(t *term.Term) *term.Term {
		symbol, args := t, []*term.Term(nil)
		if t.Op() == term.Apply {
			symbol, args = t.Arg(0), t.Args()[1:]
		}
		if builtin.Of(symbol) != "" && args != nil {
			return f.trait(t, m)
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

// trait returns call, unless it measures how far a function is from being continuous or a polynomial.
// Then it returns a term that is zero only where the function's body in m is so by its form.
func (f *finder) trait(call *term.Term, m family) *term.Term {
	pool := f.ring.Pool
	zero, one := pool.Int64(0, term.Real), pool.Int64(1, term.Real)
	for _, symbol := range f.unknowns {
		switch builtin.Of(call.Arg(0)) {
		case builtin.Remainder(symbol):
			return map[bool]*term.Term{true: zero, false: one}[f.isPolynomial(m.bodies[symbol])]
		case builtin.Jump(symbol):
			conditions, ok := f.continuity(m.bodies[symbol])
			at := map[*term.Term]*term.Term{f.ring.Meaning(f.ring.Variable(0)).Symbol: call.Arg(1)}
			return pool.Make(term.Ite, pool.And(pool.Bool(ok), pool.Substitute(f.conjunction(conditions), at)), zero, one)
		}
	}
	return call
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
	var t *term.Term
	for _, p := range slices.Backward(f.pieces(body)) {
		value := f.ring.Term(p.body.Num)
		if !p.body.Den.IsConstant() {
			value = pool.Make(term.Div, value, f.ring.Term(p.body.Den))
		}
		if t != nil {
			value = pool.Make(term.Ite, p.where.Term(f.ring), value, t)
		}
		t = value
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

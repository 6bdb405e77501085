package funeq

// The finder and the prover know only reals. An integer function is a real one that has integer
// values at the integers, and is never applied elsewhere: the form that a text about Z is read into.

import (
	"slices"
	"strings"

	"github.com/fastsmt/fastsmt/internal/term"
	"github.com/fastsmt/fastsmt/solve/funeq/internal/builtin"
	"github.com/fastsmt/fastsmt/solve/funeq/internal/poly"
)

func isNumeric(symbol *term.Term) bool {
	return symbol.Sort().Range().IsNumeric() && !slices.ContainsFunc(symbol.Sort().Domain(), func(s *term.Sort) bool { return !s.IsNumeric() })
}

func isIntegerFunction(symbol *term.Term) bool {
	return isFunction(symbol) && isNumeric(symbol) && !poly.IsReal(symbol)
}

// overReals returns the problem of assertions. If they apply an integer function, it has a real symbol for each numeric one.
func overReals(pool *term.Pool, symbols, assertions []*term.Term) *Problem {
	p := &Problem{pool: pool, symbols: symbols, assertions: assertions}
	if !slices.ContainsFunc(term.Symbols(assertions...), isIntegerFunction) {
		return p
	}
	l := lifter{pool: pool, done: map[*term.Term]*term.Term{}, originals: map[*term.Term]*term.Term{}}
	for _, t := range term.Subterms(assertions...) {
		if t.Op() == term.Var && t.Sort() == term.Real {
			l.realVars = append(l.realVars, t)
		}
	}
	p.symbols, p.assertions, p.originals = l.liftAll(symbols), l.liftAll(assertions), l.originals
	for i, symbol := range symbols {
		if isNumeric(symbol) && symbol.Sort().Range() == term.Int {
			var vars []*term.Term
			for _, sort := range symbol.Sort().Domain() {
				vars = append(vars, pool.Var(pool.FreshName("x"), sort))
			}
			p.sorts = append(p.sorts, l.bind(term.Forall, vars, builtin.Integer.Has(pool, pool.Apply(p.symbols[i], l.liftAll(vars)...))))
		}
	}
	return p
}

// formatSort returns the declaration of a numeric symbol as a text has it.
func formatSort(symbol *term.Term) string {
	sets := map[*term.Sort]string{term.Int: "Z", term.Real: "R"}
	var domain []string
	for _, sort := range symbol.Sort().Domain() {
		domain = append(domain, sets[sort])
	}
	if domain == nil {
		return symbol.Name() + " in " + sets[symbol.Sort()]
	}
	return symbol.Name() + ": " + strings.Join(domain, " x ") + " -> " + sets[symbol.Sort().Range()]
}

// lifter puts for each Int term a real one with the same value.
type lifter struct {
	pool      *term.Pool
	realVars  []*term.Term // which no lifted variable may capture
	done      map[*term.Term]*term.Term
	originals map[*term.Term]*term.Term // of the symbols
}

func (l *lifter) liftAll(terms []*term.Term) []*term.Term {
	lifted := make([]*term.Term, len(terms))
	for i, t := range terms {
		if l.done[t] == nil {
			l.done[t] = l.lift(t)
		}
		lifted[i] = l.done[t]
	}
	return lifted
}

func (l *lifter) lift(t *term.Term) *term.Term {
	pool := l.pool
	if kind, member := builtin.Membership(t); member != nil {
		return kind.Has(pool, l.liftAll([]*term.Term{member})[0])
	}
	floor := func(t *term.Term) *term.Term { return pool.Make(term.ToReal, pool.Make(term.ToInt, t)) }
	switch op, args := t.Op(), l.liftAll(t.Args()); {
	case op == term.Number:
		return pool.Number(t.Value(), term.Real)
	case op == term.Symbol && isNumeric(t):
		lifted := pool.Symbol(t.Name(), term.FunctionSort(slices.Repeat([]*term.Sort{term.Real}, len(t.Sort().Domain())), term.Real))
		l.originals[lifted] = t
		return lifted
	case op == term.Var && t.Sort() == term.Int:
		if v := pool.Var(t.Name(), term.Real); !slices.Contains(l.realVars, v) {
			return v
		}
		return pool.Var(pool.FreshName(t.Name()), term.Real)
	case len(args) == 0:
		return t
	case op == term.Forall, op == term.Exists:
		return l.bind(op, t.Bound(), args[len(args)-1])
	case op == term.ToReal:
		return args[0]
	case op == term.ToInt:
		return floor(args[0])
	case (op == term.IntDiv || op == term.Mod) && args[1].Op() == term.Number && args[1].Value().Sign() > 0:
		quotient := floor(pool.Make(term.Div, args...))
		if op == term.IntDiv {
			return quotient
		}
		return pool.Make(term.Sub, args[0], pool.Make(term.Mul, args[1], quotient))
	case op == term.Apply && isNumeric(t.Arg(0)), op.IsComparison(),
		slices.Contains([]term.Op{term.Ite, term.Eq, term.Distinct, term.Add, term.Sub, term.Neg, term.Mul, term.Abs}, op):
		return pool.Make(op, args...)
	default: // the operator has no counterpart among the reals
		for i, arg := range t.Args() {
			args[i] = convert(pool, args[i], arg.Sort())
		}
		if t = pool.WithArgs(t, args); t.Sort() == term.Int {
			return pool.Make(term.ToReal, t)
		}
		return t
	}
}

// bind quantifies a lifted body over what vars become, with a guard for each that is an Int.
func (l *lifter) bind(op term.Op, vars []*term.Term, body *term.Term) *term.Term {
	pool, lifted := l.pool, l.liftAll(vars)
	var guards []*term.Term
	for i, v := range vars {
		if v.Sort() == term.Int {
			guards = append(guards, builtin.Integer.Has(pool, lifted[i]))
		}
	}
	switch {
	case guards == nil:
	case op == term.Exists:
		body = pool.And(append(guards, term.Conjuncts(body)...)...)
	case body.Op() == term.Implies:
		body = pool.Make(term.Implies, pool.And(append(guards, term.Conjuncts(body.Arg(0))...)...), body.Arg(1))
	default:
		body = pool.Make(term.Implies, pool.And(guards...), body)
	}
	return pool.Bind(op, lifted, body)
}

// convert returns t, which has a value of that sort, as a term of the sort.
func convert(pool *term.Pool, t *term.Term, sort *term.Sort) *term.Term {
	switch {
	case t.Sort() == sort:
		return t
	case sort == term.Int:
		return pool.Make(term.ToInt, t)
	}
	return pool.Make(term.ToReal, t)
}

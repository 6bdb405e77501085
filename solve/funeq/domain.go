package funeq

// A solution may say what the functions are on a part of the line only. That claims that any
// values will do elsewhere, so nothing in the problem may depend on them. An application depends on
// one point, continuity on the points around it, and being a polynomial on all of the function's domain.

import (
	"context"
	"slices"
	"strings"

	"github.com/fastsmt/fastsmt/internal/term"
	"github.com/fastsmt/fastsmt/internal/z3"
	"github.com/fastsmt/fastsmt/solve/funeq/internal/builtin"
	"github.com/fastsmt/fastsmt/solve/funeq/internal/ground"
	"github.com/fastsmt/fastsmt/solve/funeq/internal/proof"
)

// domain is where a solution says what the functions are.
type domain struct {
	kind     builtin.Kind
	guards   []proof.Literal // for functions of one argument
	evidence []ground.Query  // unsatisfiable, as the problem stays within the guards
}

// domains returns a domain such that whatever agrees with a solution on it is a solution too,
// and a part of it such that a solution that agrees with another there does so on all of it.
func (f *finder) domains(ctx context.Context) (whole, decisive domain) {
	whole.kind = f.kindOfArguments()
	decisive = domain{kind: whole.kind, guards: f.guards}
	if queries := f.escapes(); queries != nil && !slices.ContainsFunc(f.oracle.Decide(ctx, ground.Quick, queries...), func(a z3.Answer) bool { return a != z3.Unsat }) {
		whole.guards, whole.evidence = f.guards, queries
	}
	onlyPolynomials := true
	term.Walk(func(t *term.Term) bool {
		if function, depends := f.subject(t); depends == nearby || depends == everywhere {
			whole.kind = min(whole.kind, f.declaredKind(function))
		}
		return true
	}, f.problem.assertions...)
	for _, u := range f.unknowns {
		onlyPolynomials = onlyPolynomials && (!isFunction(u) || slices.Contains(term.Symbols(f.problem.assertions...), builtin.Remainder(u).Symbol(f.ring.Pool)))
	}
	if onlyPolynomials && f.isInfinite(ctx, decisive) {
		return whole, decisive
	}
	return whole, whole
}

// reach is the arguments of a function on which a term depends.
type reach uint8

const (
	nowhere reach = iota
	atPoint
	nearby
	everywhere
)

// subject returns the unknown function of which t speaks at its root, if any.
func (f *finder) subject(t *term.Term) (*term.Term, reach) {
	if t.Op() != term.Apply {
		return nil, nowhere
	}
	for _, u := range f.unknowns {
		switch head := t.Arg(0); {
		case head == u:
			return u, atPoint
		case builtin.Of(head) == builtin.Jump(u):
			return u, nearby
		case builtin.Of(head) == builtin.Remainder(u):
			return u, everywhere
		}
	}
	return nil, nowhere
}

// declared returns the formula that function is defined at t.
func (f *finder) declared(function, t *term.Term) *term.Term {
	if within := f.problem.domains[function]; within != nil {
		return within(t)
	}
	return f.ring.Pool.Bool(true)
}

func (f *finder) declaredKind(function *term.Term) builtin.Kind {
	x := f.ring.Meaning(f.ring.Variable(0)).Symbol
	return builtin.KindOf(x, term.Conjuncts(f.declared(function, x)), func(*term.Term) builtin.Kind { return builtin.Real })
}

// guardsAt returns the formula that t is within guards.
func (f *finder) guardsAt(guards []proof.Literal, t *term.Term) *term.Term {
	return f.ring.Pool.Substitute(f.conjunction(guards), map[*term.Term]*term.Term{f.ring.Meaning(f.ring.Variable(0)).Symbol: t})
}

// interior returns guards without their end points.
func interior(guards []proof.Literal) []proof.Literal {
	open := slices.Clone(guards)
	for i := range open {
		open[i].Signs &^= proof.Zero
	}
	return open
}

func (f *finder) isInfinite(ctx context.Context, d domain) bool {
	if d.kind != builtin.Integer {
		return len(d.guards) == 0 || f.decide(ctx, ground.Query{f.conjunction(interior(d.guards))}) == z3.Sat
	}
	above, below := true, true // whether d is unbounded there
	for _, l := range d.guards {
		signs := proof.NewLiteral(l.P, l.Signs).Signs
		above, below = above && signs&proof.Positive != 0, below && signs&proof.Negative != 0
	}
	return above || below
}

// escapes returns for each family the query whether the problem depends on a value beyond the guards of the main equation.
func (f *finder) escapes() (queries []ground.Query) {
	if len(f.guards) == 0 || slices.ContainsFunc(f.unknowns, func(u *term.Term) bool { return len(u.Sort().Domain()) > 1 }) {
		return nil
	}
	pool := f.ring.Pool
	anywhere := pool.Symbol(pool.FreshName("point"), term.Real)
	beyond := func(function, t *term.Term) *term.Term {
		return pool.And(amongReals(pool, f.declared(function, t)), pool.Not(f.guardsAt(f.guards, t)))
	}
	var escapes []*term.Term
	visits := 0
	var visit func(t, path *term.Term)
	visit = func(t, path *term.Term) {
		switch function, depends := f.subject(t); depends {
		case atPoint:
			escapes = append(escapes, pool.And(path, beyond(function, t.Arg(1))))
		case nearby:
			escapes = append(escapes, pool.And(path, pool.Not(f.guardsAt(interior(f.guards), t.Arg(1))), beyond(function, anywhere)))
		case everywhere:
			escapes = append(escapes, beyond(function, anywhere))
		}
		switch visits++; {
		case visits > 4*maxSubterms:
			escapes = []*term.Term{pool.Bool(true)}
		case t.Op() == term.Implies:
			visit(t.Arg(0), path)
			visit(t.Arg(1), pool.And(path, amongReals(pool, t.Arg(0))))
		case t.Op().IsBinder():
			visit(withConstants(pool, t), path)
		default:
			for _, arg := range t.Args() {
				visit(arg, path)
			}
		}
	}
	visit(pool.And(f.problem.assertions...), pool.Bool(true))
	for _, m := range f.families {
		queries = append(queries, f.withLaws(ground.Query{f.condition(m), f.interpret(pool.Or(escapes...), m)}))
	}
	return queries
}

// inside returns the formula that args, the first variables, are in d.
func (f *finder) inside(d domain, args []*term.Term) *term.Term {
	var all []*term.Term
	for _, arg := range args {
		all = append(all, d.kind.Has(f.ring.Pool, arg))
	}
	if len(args) == 1 {
		all = append(all, f.conjunction(d.guards))
	}
	return f.ring.Pool.And(all...)
}

func (f *finder) formatDomain(d domain, arity int) string {
	var names, texts []string
	for i := range arity {
		names = append(names, f.ring.Format(f.ring.Variable(i).Poly()))
	}
	if d.kind != builtin.Real {
		texts = append(texts, strings.Join(names, ", ")+" in "+d.kind.String())
	}
	for _, l := range d.guards {
		texts = append(texts, l.Format(f.ring))
	}
	return strings.Join(texts, " and ")
}

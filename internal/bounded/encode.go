package bounded

// The searches that reason about constraints want them in one shape: clauses of
// polynomial atoms over integer variables. A Boolean becomes a variable from 0
// to 1. An ite, abs, div or mod becomes a new variable with constraints that
// define it, as does a polynomial too large to multiply out.

import (
	"cmp"
	"context"
	"fmt"

	"github.com/fastsmt/fastsmt/internal/term"
)

// The limits on multiplying out.
const (
	maxMonomials = 512
	maxDegree    = 32
	maxDistinct  = 500 // arguments, which are compared in pairs
)

// node is a formula in negation normal form: an atom, or a conjunction or disjunction of nodes.
type node struct {
	atom     int32 // or noAtom
	all      bool
	children []*node
	parents  int
	required bool // its clauses have been added unconditionally
}

const noAtom = -1

type signedTerm struct {
	term     *term.Term
	positive bool
}

// division is a div or mod whose divisor may be zero.
type division struct {
	op                       term.Op
	dividend, divisor, value polynomial
}

type encoder struct {
	*system
	ctx         context.Context
	err         error
	polynomials map[*term.Term]polynomial
	nodes       map[signedTerm]*node
	quotients   map[[2]*term.Term][2]int32 // of a dividend and divisor: the quotient and the remainder
	divisions   []division
	roots       []*node
}

// encode returns a system that has a solution exactly when assertions do. Its first variables are symbols.
func encode(ctx context.Context, symbols, assertions []*term.Term) (*system, error) {
	e := encoder{
		system: &system{index: map[string]int32{}, selectors: map[*node]int32{}, byZero: map[*term.Term]int32{}}, ctx: ctx,
		polynomials: map[*term.Term]polynomial{}, nodes: map[signedTerm]*node{}, quotients: map[[2]*term.Term][2]int32{},
	}
	for _, symbol := range symbols {
		domain := everything
		if symbol.Sort() == term.Bool {
			domain = boolean
		}
		e.polynomials[symbol] = variable(e.newVariable(domain))
	}
	for _, assertion := range assertions {
		e.assert(e.formula(assertion, true))
	}
	for _, root := range e.roots {
		e.require(nil, root)
	}
	return e.system, e.err
}

func (e *encoder) assert(n *node) { e.roots = append(e.roots, n) }

func connect(all bool, children ...*node) *node {
	n := &node{atom: noAtom, all: all}
	for _, child := range children {
		switch isConstant := child.atom == noAtom && len(child.children) == 0; {
		case !isConstant:
			n.children = append(n.children, child)
		case child.all != all:
			return child
		}
	}
	if len(n.children) == 1 {
		return n.children[0]
	}
	for _, child := range n.children {
		child.parents++
	}
	return n
}

func allOf(children ...*node) *node { return connect(true, children...) }
func anyOf(children ...*node) *node { return connect(false, children...) }

func (e *encoder) compare(p polynomial, r relation) *node {
	a := atom{p, r}.normalized()
	if offset, terms := a.polynomial.split(); len(terms) == 0 {
		return connect(r.holds(int64(offset.Sign())))
	}
	return &node{atom: e.intern(a)}
}

func (e *encoder) equal(p, q polynomial, positive bool) *node {
	if positive {
		return e.compare(p.minus(q), isZero)
	}
	return e.compare(p.minus(q), notZero)
}

func (e *encoder) atLeast(p, q polynomial, positive bool) *node {
	if positive {
		return e.compare(p.minus(q), atLeastZero)
	}
	return e.compare(q.minus(p).decremented(), atLeastZero)
}

// failed reports whether encoding has stopped. It looks at the context now and then.
func (e *encoder) failed() bool {
	if e.err == nil && (len(e.nodes)+len(e.polynomials))%64 == 0 {
		e.err = context.Cause(e.ctx)
	}
	return e.err != nil
}

func (e *encoder) formula(t *term.Term, positive bool) *node {
	key := signedTerm{t, positive}
	if e.failed() {
		return allOf()
	}
	if e.nodes[key] == nil {
		e.nodes[key] = e.newFormula(t, positive)
	}
	return e.nodes[key]
}

func (e *encoder) newFormula(t *term.Term, positive bool) *node {
	args := t.Args()
	switch op := t.Op(); op {
	case term.Symbol:
		return e.atLeast(e.polynomials[t], constant(one), positive)
	case term.Not:
		return e.formula(args[0], !positive)
	case term.And, term.Or:
		children := make([]*node, len(args))
		for i, arg := range args {
			children[i] = e.formula(arg, positive)
		}
		return connect(positive == (op == term.And), children...)
	case term.Implies:
		return connect(!positive, e.formula(args[0], !positive), e.formula(args[1], positive))
	case term.Ite:
		return e.choose(args[0], e.formula(args[1], positive), e.formula(args[2], positive))
	case term.Eq, term.Xor:
		return e.same(args[0], args[1], positive == (op == term.Eq))
	case term.Distinct:
		if len(args) > maxDistinct {
			e.err = fmt.Errorf("a distinct has more than %d arguments", maxDistinct)
		}
		var pairs []*node
		for i := 0; i < len(args) && e.err == nil; i++ {
			for _, other := range args[:i] {
				pairs = append(pairs, e.same(args[i], other, !positive))
			}
			e.err = cmp.Or(e.err, context.Cause(e.ctx))
		}
		return connect(positive, pairs...)
	case term.Ge, term.Lt:
		return e.atLeast(e.number(args[0]), e.number(args[1]), positive == (op == term.Ge))
	case term.Le, term.Gt:
		return e.atLeast(e.number(args[1]), e.number(args[0]), positive == (op == term.Le))
	default:
		return connect(positive == (op == term.True))
	}
}

func (e *encoder) choose(condition *term.Term, then, otherwise *node) *node {
	return allOf(anyOf(e.formula(condition, false), then), anyOf(e.formula(condition, true), otherwise))
}

func (e *encoder) same(a, b *term.Term, positive bool) *node {
	if a.Sort() == term.Bool {
		return e.choose(a, e.formula(b, positive), e.formula(b, !positive))
	}
	return e.equal(e.number(a), e.number(b), positive)
}

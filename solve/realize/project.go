package realize

// Model-based projection removes symbols from a conjunction of literals. Wherever
// elimination would split into cases, it follows the one that a model is in, so its
// result is again a conjunction, true in that model, and one of finitely many.
//
// This file flattens the literals, until the symbols to remove occur only as leaves of
// linear sums. gauss.go then solves equations, egraph.go removes function applications,
// and bounds.go removes what is left. Each step records a value for its variable.

import (
	"math/big"
	"slices"

	"github.com/fastsmt/fastsmt/internal/term"
)

type projection struct {
	*algebra
	model     *model
	removed   occurrence // the symbols to remove, and the variables made on the way
	forbidden occurrence // the outputs and the uncomputable symbols
	mayPin    bool       // see pin

	variables    []*term.Term // still to be eliminated
	constraints  []constraint // on those variables
	direct       []constraint // those that the literals put on a single variable
	applications []application
	flattened    map[*term.Term]linear
	steps        []step

	kept   []*term.Term // the result
	lossy  bool         // kept may hold where no values of the removed symbols fit
	pinned bool
}

// step gives a variable its value, in terms of variables that are eliminated later.
type step struct {
	variable *term.Term
	value    linear
}

// project removes symbols from literals, which hold in m.
func (y *synthesis) project(literals, symbols []*term.Term, m *model, mayPin bool) *projection {
	p := &projection{
		algebra: y.algebra, model: m, removed: occurrenceOf(symbols...), forbidden: y.forbidden,
		mayPin: mayPin, flattened: map[*term.Term]linear{},
	}
	for _, symbol := range symbols {
		if symbol.Sort() == term.Bool {
			p.steps = append(p.steps, step{symbol, leaf(y.Bool(m.holds(symbol)))})
		} else if !symbol.Sort().IsFunction() {
			p.variables = append(p.variables, symbol)
		}
	}
	for _, literal := range literals {
		p.addLiteral(literal)
	}
	p.direct = slices.DeleteFunc(slices.Clone(p.constraints), func(c constraint) bool { return !p.isUnary(c) })
	p.removeApplications()
	for p.solveEquations(); len(p.variables) > 0; p.solveEquations() {
		p.eliminate(p.easiest())
	}
	return p
}

// solution returns the values that the steps give to symbols. One that depends on
// an element that no equation names is missing.
func (p *projection) solution(symbols []*term.Term) assignment {
	values := assignment{}
	for _, s := range slices.Backward(p.steps) {
		value := constant(s.value.constant)
		for _, part := range s.value.parts {
			value = value.plus(part.factor, p.sumOf(p.Substitute(part.leaf, values)))
		}
		values[s.variable] = p.termOf(value, s.variable.Sort())
	}
	solution := assignment{}
	for _, symbol := range symbols {
		if value := values[symbol]; value != nil && !p.removed.in(value) {
			solution[symbol] = value
		}
	}
	return solution
}

func (p *projection) require(relation relation, sum linear) {
	if c := (constraint{relation, sum}).canonical(); p.removed.inSum(c.sum) {
		p.constraints = append(p.constraints, c)
	} else if literal := p.literalOf(c); literal.Op() != term.True {
		p.kept = append(p.kept, literal)
	}
}

// take removes and returns the constraints on x.
func (p *projection) take(x *term.Term) []constraint {
	var taken, others []constraint
	for _, c := range p.constraints {
		if c.sum.has(x) {
			taken = append(taken, c)
		} else {
			others = append(others, c)
		}
	}
	p.constraints = others
	p.variables = slices.DeleteFunc(p.variables, func(v *term.Term) bool { return v == x })
	return taken
}

func (p *projection) newVariable(sort *term.Sort, value *big.Rat) linear {
	x := p.Symbol(p.FreshName("v"), sort)
	p.model.points[point{symbol: x}] = term.Value{Number: value}
	p.removed[x] = true
	p.variables = append(p.variables, x)
	return leaf(x)
}

func (p *projection) addLiteral(literal *term.Term) {
	atom, positive := literal, literal.Op() != term.Not
	if !positive {
		atom = literal.Arg(0)
	}
	switch {
	case !p.removed.in(atom):
		p.kept = append(p.kept, literal)
	case atom.Op() == term.Apply:
		p.flattenLeaf(atom)
	case atom.Op() != term.Symbol:
		c := p.constraintOf(atom, positive)
		p.require(c.relation, p.flattenSum(c.sum))
	}
}

// decide fixes formula at its value in the model, and returns that.
func (p *projection) decide(formula *term.Term) bool {
	holds := p.model.holds(formula)
	for _, literal := range p.model.implicant(p.signed(formula, holds)) {
		p.addLiteral(literal)
	}
	return holds
}

func (p *projection) flatten(t *term.Term) linear {
	if t.Sort() == term.Bool && p.removed.in(t) {
		return leaf(p.Bool(p.decide(t)))
	}
	return p.flattenSum(p.sumOf(t))
}

func (p *projection) flattenSum(l linear) linear {
	flat := l
	for _, part := range l.parts {
		if p.removed.in(part.leaf) && part.leaf.Op() != term.Symbol {
			flat = flat.plus(part.factor, p.flattenLeaf(part.leaf).minus(leaf(part.leaf)))
		}
	}
	return flat
}

func (p *projection) flattenLeaf(t *term.Term) linear {
	flat, ok := p.flattened[t]
	if !ok {
		flat = p.define(t)
		p.flattened[t] = flat
	}
	return flat
}

// define returns a flat sum for t, and adds the constraints that make the two equal.
func (p *projection) define(t *term.Term) linear {
	switch t.Op() {
	case term.Ite:
		if p.decide(t.Arg(0)) {
			return p.flatten(t.Arg(1))
		}
		return p.flatten(t.Arg(2))
	case term.Abs:
		sum := p.flatten(t.Arg(0))
		if p.model.number(sum).Sign() < 0 {
			sum = sum.times(minusOne)
		}
		p.require(atMostZero, sum.times(minusOne))
		return sum
	case term.Mod:
		quotient := p.flatten(p.Make(term.IntDiv, t.Args()...))
		return p.flatten(t.Arg(0)).plus(neg(p.sumOf(t.Arg(1)).constant), quotient)
	case term.IntDiv, term.ToInt:
		divisor := one
		if t.Op() == term.IntDiv {
			divisor = p.sumOf(t.Arg(1)).constant
		}
		quotient := p.newVariable(term.Int, p.model.value(t).Number)
		remainder := p.flatten(t.Arg(0)).plus(neg(divisor), quotient)
		p.require(atMostZero, remainder.times(minusOne))
		p.require(belowZero, remainder.shifted(neg(abs(divisor))))
		return quotient
	default:
		return p.addApplication(t)
	}
}

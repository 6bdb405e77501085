package realize

// A normal formula is made of and, or and literals, and each comparison has one
// spelling. Substituting a realizer then folds whatever it makes trivial.

import (
	"slices"

	"github.com/fastsmt/fastsmt/internal/term"
)

// relation is what a constraint says of its sum.
type relation uint8

const (
	atMostZero relation = iota
	belowZero
	isZero
	notZero
	isInteger // divisibility: k divides t when t/k is an integer
)

type constraint struct {
	relation relation
	sum      linear
}

func (c constraint) isBound() bool { return c.relation == atMostZero || c.relation == belowZero }

// canonical returns an equivalent constraint with coprime whole factors. Over
// the integers its constant is whole too, and a bound is not strict.
func (c constraint) canonical() constraint {
	if c.sum.isConstant() {
		return c
	}
	if c.relation == isInteger {
		for _, part := range c.sum.only(isInt).parts {
			c.sum = c.sum.plus(neg(floor(part.factor)), leaf(part.leaf))
		}
		return constraint{isInteger, c.sum.shifted(neg(floor(c.sum.constant)))}
	}
	scale := c.sum.primitiveScale()
	if !c.isBound() && c.sum.parts[0].factor.Sign() < 0 {
		scale = neg(scale)
	}
	c.sum = c.sum.times(scale)
	switch k := c.sum.constant; {
	case !c.sum.overIntegers():
	case c.relation == atMostZero:
		c.sum.constant = ceiling(k)
	case c.relation == belowZero:
		c.relation, c.sum.constant = atMostZero, add(floor(k), one)
	case !k.IsInt():
		c.sum = constant(one)
	}
	return c
}

// constraintOf reads an equation or a comparison, or its negation.
func (a *algebra) constraintOf(atom *term.Term, positive bool) constraint {
	op, sum := atom.Op(), a.sumOf(atom.Arg(0)).minus(a.sumOf(atom.Arg(1)))
	if op == term.Eq && positive {
		return constraint{isZero, sum}
	} else if op == term.Eq {
		return constraint{notZero, sum}
	}
	if (op == term.Ge || op == term.Gt) == positive {
		sum = sum.times(minusOne)
	}
	if (op == term.Lt || op == term.Gt) == positive {
		return constraint{belowZero, sum}
	}
	return constraint{atMostZero, sum}
}

// literalOf returns c as a formula.
func (a *algebra) literalOf(c constraint) *term.Term {
	if c.relation == isZero || c.relation == notZero {
		c.sum = a.withRemainders(c.sum)
	}
	c = c.canonical()
	sort := term.Real
	if c.sum.overIntegers() {
		sort = term.Int
	}
	switch sign, k := c.sum.constant.Sign(), c.sum.denominator(); {
	case c.sum.isConstant():
		return a.Bool([...]bool{
			atMostZero: sign <= 0, belowZero: sign < 0, isZero: sign == 0, notZero: sign != 0, isInteger: c.sum.constant.IsInt(),
		}[c.relation])
	case c.relation == notZero:
		return a.Not(a.literalOf(constraint{isZero, c.sum}))
	case c.relation == isInteger && sort == term.Real:
		return a.Make(term.IsInt, a.termOf(c.sum, sort))
	case c.relation == isInteger:
		return a.Make(term.Eq, a.Make(term.Mod, a.termOf(c.sum.times(k), sort), a.Number(k, sort)), a.Int64(0, sort))
	case !c.sum.parts[0].leaf.Sort().IsNumeric():
		return a.Make(term.Eq, c.sum.parts[0].leaf, c.sum.parts[1].leaf)
	case c.relation == atMostZero && sort == term.Int && sign > 0:
		c = constraint{belowZero, c.sum.shifted(minusOne)}
	}
	left, right := c.sum.sides()
	op := [...]term.Op{atMostZero: term.Le, belowZero: term.Lt, isZero: term.Eq}[c.relation]
	if left.isConstant() {
		left, right = right, left
		op = [...]term.Op{atMostZero: term.Ge, belowZero: term.Gt, isZero: term.Eq}[c.relation]
	}
	if right.isConstant() {
		left, right = linear{left.parts, zero}, right.shifted(neg(left.constant))
	}
	return a.Make(op, a.termOf(left, sort), a.termOf(right, sort))
}

// withRemainders writes k·(div t k) as t - (mod t k) where that shortens l.
func (a *algebra) withRemainders(l linear) linear {
	for _, part := range l.parts {
		if quotient := part.leaf; quotient.Op() == term.IntDiv {
			exact := a.sumOf(quotient.Arg(0)).minus(leaf(a.Make(term.Mod, quotient.Args()...)))
			if m := l.replace(quotient, exact.times(inverse(a.sumOf(quotient.Arg(1)).constant))); len(m.parts) < len(l.parts) {
				return m
			}
		}
	}
	return l
}

type signed struct {
	formula  *term.Term
	positive bool
}

func (a *algebra) normal(t *term.Term) *term.Term  { return a.signed(t, true) }
func (a *algebra) negated(t *term.Term) *term.Term { return a.signed(t, false) }

func (a *algebra) signed(t *term.Term, positive bool) *term.Term {
	key := signed{t, positive}
	if a.formulas[key] == nil {
		a.formulas[key] = a.normalize(t, positive)
	}
	return a.formulas[key]
}

func (a *algebra) normalize(t *term.Term, positive bool) *term.Term {
	args := t.Args()
	switch op := t.Op(); {
	case op == term.Not:
		return a.signed(args[0], !positive)
	case op == term.And, op == term.Or:
		parts := make([]*term.Term, len(args))
		for i, arg := range args {
			parts[i] = a.signed(arg, positive)
		}
		if (op == term.And) == positive {
			return a.join(term.And, parts...)
		}
		return a.join(term.Or, parts...)
	case op == term.Implies:
		return a.signed(a.Or(a.Not(args[0]), args[1]), positive)
	case op == term.Ite:
		return a.join(term.And,
			a.join(term.Or, a.negated(args[0]), a.signed(args[1], positive)),
			a.join(term.Or, a.normal(args[0]), a.signed(args[2], positive)))
	case op == term.Xor, op == term.Eq && args[0].Sort() == term.Bool:
		return a.signed(a.Make(term.Ite, args[0], args[1], a.Not(args[1])), positive == (op == term.Eq))
	case op == term.Distinct:
		var pairs []*term.Term
		for earlier, later := range term.Pairs(args) {
			pairs = append(pairs, a.Make(term.Eq, earlier, later))
		}
		return a.signed(a.Or(pairs...), !positive)
	case op == term.IsInt:
		return a.signed(a.Make(term.Eq, args[0], a.Make(term.ToReal, a.Make(term.ToInt, args[0]))), positive)
	case op == term.Eq, op.IsComparison():
		return a.literalOf(a.constraintOf(t, positive))
	case positive:
		return t
	default:
		return a.Not(t)
	}
}

// join returns the flat And or Or of parts.
func (a *algebra) join(op term.Op, parts ...*term.Term) *term.Term {
	var flat []*term.Term
	for _, part := range parts {
		flat = append(flat, operands(op, part)...)
	}
	if op == term.And {
		return a.And(flat...)
	}
	return a.Or(flat...)
}

// operands returns the arguments of t if its root is op, and otherwise t alone.
func operands(op term.Op, t *term.Term) []*term.Term {
	if t.Op() == op {
		return slices.Clone(t.Args())
	}
	return []*term.Term{t}
}

func isConnective(t *term.Term) bool { return t.Op() == term.And || t.Op() == term.Or }

// instance returns the normal form of formula with symbols replaced by values.
func (a *algebra) instance(formula *term.Term, values assignment) *term.Term {
	return a.normal(a.Substitute(formula, values))
}

// assignment gives symbols terms as values.
type assignment = map[*term.Term]*term.Term

func size(t *term.Term) int { return len(term.Subterms(t)) }

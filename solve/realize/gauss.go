package realize

// Gaussian elimination, interleaved with congruence, reads off the values that the
// literals force: a variable with an equation is replaced everywhere, which can leave
// an application without variables, whose value is then one more equation.

import (
	"math/big"
	"slices"

	"github.com/fastsmt/fastsmt/internal/term"
)

func (p *projection) solveEquations() {
	for {
		p.releaseApplications()
		equation, x := p.pivot()
		if x == nil {
			return
		}
		value := equation.root(x)
		p.steps = append(p.steps, step{x, p.generalize(x, value)})
		p.substitute(x, value)
		if isInt(x) {
			p.require(isInteger, value)
		}
	}
}

// pivot picks an equation and a variable to solve it for, if possible one that needs no divisibility.
func (p *projection) pivot() (equation linear, x *term.Term) {
	if i := slices.IndexFunc(p.constraints, func(c constraint) bool { return c.relation == isZero && p.isUnary(c) }); i >= 0 {
		return p.constraints[i].sum, p.constraints[i].sum.only(p.removed.in).parts[0].leaf
	}
	var least *big.Rat
	for _, c := range p.constraints {
		if c.relation != isZero {
			continue
		}
		for _, part := range c.sum.only(p.removed.in).parts {
			if !isInt(part.leaf) {
				return c.sum, part.leaf
			}
			if factor := abs(part.factor); x == nil || factor.Cmp(least) < 0 {
				equation, x, least = c.sum, part.leaf, factor
			}
		}
	}
	return equation, x
}

func (p *projection) isUnary(c constraint) bool { return len(c.sum.only(p.removed.in).parts) == 1 }

// generalize returns a term that the constraints make equal to value, the forced value of x.
// If value is one of several lower bounds of x, it is their greatest, and that term
// is right in the other orders of the bounds too. Only stated bounds count: those that
// substitution derives depend on the values of other variables, and rarely carry over.
func (p *projection) generalize(x *term.Term, value linear) linear {
	lower, upper := boundsOn(x, p.direct)
	best, count := value, 1
	for _, side := range []side{lower, upper} {
		if len(side.bounds) > count && !side.anyStrict() &&
			slices.ContainsFunc(side.bounds, func(b bound) bool { return b.value.equal(value) }) {
			best, count = p.tightest(side, x.Sort()), len(side.bounds)
		}
	}
	return best
}

func (p *projection) substitute(x *term.Term, value linear) {
	for _, c := range p.take(x) {
		p.require(c.relation, c.sum.replace(x, value))
	}
	for i := range p.applications {
		app := &p.applications[i]
		app.value = app.value.replace(x, value)
		for j, arg := range app.args {
			app.args[j] = arg.replace(x, value)
		}
	}
}

// closeBounds turns one pair of opposite bounds into an equation, and reports whether it found one.
func (p *projection) closeBounds() bool {
	for i, c := range p.constraints {
		if c.relation != atMostZero || p.model.number(c.sum).Sign() != 0 {
			continue
		}
		opposite := c.sum.times(minusOne)
		if slices.ContainsFunc(p.constraints[:i], func(d constraint) bool { return d.relation == atMostZero && d.sum.equal(opposite) }) {
			p.require(isZero, c.sum)
			return true
		}
	}
	return false
}

// solveCongruence uses up the constraint that sum is an integer. With x's factor n/d in lowest
// terms and the rest r, it says that d·r is an integer and x = d·z - (n⁻¹ mod d)·d·r for some z.
func (p *projection) solveCongruence(x *term.Term, sum linear) {
	factor := sum.factor(x)
	modulus := whole(factor.Denom())
	rest := sum.replace(x, constant(zero)).times(modulus)
	residue := rest.times(neg(whole(new(big.Int).ModInverse(factor.Num(), factor.Denom()))))
	z := p.newVariable(term.Int, mul(p.model.number(leaf(x).minus(residue)), inverse(modulus)))
	value := residue.plus(modulus, z)
	p.steps = append(p.steps, step{x, value})
	p.substitute(x, value)
	p.require(isInteger, rest)
}

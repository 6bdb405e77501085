package realize

// A number without an equation exists when each lower bound is below each upper one.
// Its witness is the greatest lower or the least upper bound as one term, so the
// order of the bounds, which a projection may have to fix, does not reach the program.

import (
	"math/big"
	"slices"

	"github.com/fastsmt/fastsmt/internal/term"
)

// Bounds are compared in pairs (Fourier-Motzkin). Past fewPairs, the computable ones are first condensed.
// Past maxPairs, all are compared with the greatest lower bound in the model (Loos-Weispfenning).
const (
	fewPairs = 16
	maxPairs = 256
)

type bound struct {
	value  linear
	strict bool
}

// side holds a variable's lower or upper bounds, none of them parallel.
type side struct {
	lower  bool
	bounds []bound
}

func (s *side) add(b bound) {
	i := slices.IndexFunc(s.bounds, func(old bound) bool { return old.value.parallel(b.value) })
	if i < 0 {
		s.bounds = append(s.bounds, b)
	} else if order := b.value.constant.Cmp(s.bounds[i].value.constant); order == 0 && b.strict || order != 0 && order > 0 == s.lower {
		s.bounds[i] = b
	}
}

func (s *side) anyStrict() bool {
	return slices.ContainsFunc(s.bounds, func(b bound) bool { return b.strict })
}

func boundsOn(x *term.Term, constraints []constraint) (lower, upper side) {
	lower.lower = true
	for _, c := range constraints {
		switch sign := c.sum.factor(x).Sign(); {
		case !c.isBound():
		case sign < 0:
			lower.add(bound{c.sum.root(x), c.relation == belowZero})
		case sign > 0:
			upper.add(bound{c.sum.root(x), c.relation == belowZero})
		}
	}
	return lower, upper
}

// tightest returns the greatest of lower bounds or the least of upper ones, rounded inwards for an Int.
func (a *algebra) tightest(s side, sort *term.Sort) linear {
	values := make([]linear, len(s.bounds))
	for i, b := range s.bounds {
		if values[i] = b.value; sort == term.Int && s.lower {
			values[i] = a.roundUp(b.value)
		} else if sort == term.Int {
			values[i] = a.roundDown(b.value)
		}
	}
	return a.extreme(values, s.lower, sort)
}

// easiest picks the next variable. Reals go first, since an integer's bounds are rounded and no
// variable may stay inside. Among integers, the least factors leave the fewest remainders to split on.
func (p *projection) easiest() *term.Term {
	if i := slices.IndexFunc(p.variables, func(x *term.Term) bool { return !isInt(x) }); i >= 0 {
		return p.variables[i]
	}
	greatest := map[*term.Term]*big.Rat{}
	for _, x := range p.variables {
		greatest[x] = zero
		for _, c := range p.constraints {
			if factor := abs(c.sum.factor(x)); factor.Cmp(greatest[x]) > 0 {
				greatest[x] = factor
			}
		}
	}
	return slices.MinFunc(p.variables, func(x, y *term.Term) int { return greatest[x].Cmp(greatest[y]) })
}

// eliminate removes a variable that has no equation.
func (p *projection) eliminate(x *term.Term) {
	if !x.Sort().IsNumeric() {
		// An element that differs from some others need not exist.
		p.lossy = len(p.take(x)) > 0 || p.lossy
		return
	}
	for i, c := range p.constraints {
		if c.relation == isInteger && c.sum.has(x) {
			p.constraints = slices.Delete(p.constraints, i, i+1)
			p.solveCongruence(x, c.sum)
			return
		}
	}
	lower, upper := boundsOn(x, p.asBounds(x, p.take(x)))
	p.steps = append(p.steps, step{x, p.between(lower, upper, x.Sort())})
	if len(lower.bounds)*len(upper.bounds) > fewPairs {
		lower.bounds, upper.bounds = p.condense(lower, x.Sort()), p.condense(upper, x.Sort())
	}
	if len(lower.bounds)*len(upper.bounds) > maxPairs {
		lower.bounds = []bound{p.greatestInModel(lower.bounds, x.Sort())}
	}
	for _, l := range lower.bounds {
		for _, u := range upper.bounds {
			p.requireRoom(l, u, x.Sort())
		}
	}
}

// condense replaces the computable bounds by the tightest strict and the tightest weak one, each as a term.
func (p *projection) condense(s side, sort *term.Sort) []bound {
	var kept []bound
	computable := map[bool][]bound{}
	for _, b := range s.bounds {
		if p.removed.inSum(b.value) || p.forbidden.inSum(b.value) {
			kept = append(kept, b)
		} else {
			computable[b.strict] = append(computable[b.strict], b)
		}
	}
	for _, strict := range []bool{false, true} {
		if bounds := computable[strict]; len(bounds) > 0 {
			kept = append(kept, bound{p.tightest(side{s.lower, bounds}, sort), strict})
		}
	}
	return kept
}

// asBounds makes each disequation a strict bound: on the side that leaves x
// unbounded on the other if there is one, and otherwise as in the model.
func (p *projection) asBounds(x *term.Term, constraints []constraint) []constraint {
	lower, upper := boundsOn(x, constraints)
	for i, c := range constraints {
		if c.relation == notZero {
			flip := p.model.number(c.sum).Sign() > 0
			if len(lower.bounds) == 0 || len(upper.bounds) == 0 {
				flip = (c.sum.factor(x).Sign() > 0) == (len(upper.bounds) == 0)
			}
			if c.relation = belowZero; flip {
				c.sum = c.sum.times(minusOne)
			}
		}
		if isInt(x) && !c.sum.overIntegers() {
			c.sum = p.roundReals(c)
		}
		constraints[i] = c.canonical()
	}
	return constraints
}

// roundReals returns a sum over the integers that gives the same bound. The real leaves of c are computable.
func (p *projection) roundReals(c constraint) linear {
	sum := c.sum.times(c.sum.only(isInt).primitiveScale())
	integers := sum.only(isInt)
	if c.relation == belowZero {
		return integers.plus(one, p.roundDown(sum.minus(integers)))
	}
	return integers.plus(one, p.roundUp(sum.minus(integers)))
}

// between returns a number within the bounds whenever there is one.
func (p *projection) between(lower, upper side, sort *term.Sort) linear {
	hasLower, hasUpper := len(lower.bounds) > 0, len(upper.bounds) > 0
	switch {
	case hasLower && !lower.anyStrict():
		return p.tightest(lower, sort)
	case hasUpper && !upper.anyStrict():
		return p.tightest(upper, sort)
	case hasLower && hasUpper:
		return p.tightest(lower, sort).plus(one, p.tightest(upper, sort)).times(half)
	case hasLower:
		return p.tightest(lower, sort).shifted(one)
	case hasUpper:
		return p.tightest(upper, sort).shifted(minusOne)
	default:
		return constant(zero)
	}
}

// greatestInModel returns one of the lower bounds, and requires that it implies the others.
func (p *projection) greatestInModel(bounds []bound, sort *term.Sort) bound {
	best := bounds[0]
	for _, b := range bounds {
		if order := p.model.number(b.value.minus(best.value)).Sign(); order > 0 || order == 0 && b.strict {
			best = b
		}
	}
	for _, b := range bounds {
		if b.strict && !best.strict && sort == term.Real {
			p.require(belowZero, b.value.minus(best.value))
		} else {
			p.require(atMostZero, b.value.minus(best.value))
		}
	}
	return best
}

// requireRoom requires a number of the sort between two bounds.
func (p *projection) requireRoom(lower, upper bound, sort *term.Sort) {
	low, high := lower.value, upper.value
	switch {
	case lower.strict || upper.strict:
		p.require(belowZero, low.minus(high))
		return
	case sort == term.Real, low.isWhole(), high.isWhole():
	case low.parallel(high) && high.minus(low).shifted(inverse(low.denominator())).constant.Cmp(one) >= 0:
		// The range is as long as any that rounding up can skip.
	case !p.removed.inSum(low):
		low = p.roundUp(low)
	case !p.removed.inSum(high):
		high = p.roundDown(high)
	default: // Rounding would bury a variable, so take the distance to the next integer from the model.
		value := p.model.number(low)
		low = low.shifted(sub(ceiling(value), value))
		p.require(isInteger, low)
	}
	p.require(atMostZero, low.minus(high))
}

package realize

// Lemmas always hold, so asserting them changes no answer. They spare Z3 work that it may never finish.

import (
	"slices"

	"github.com/fastsmt/fastsmt/internal/term"
)

// lemmas returns those for the terms in roots.
func (a *algebra) lemmas(roots ...*term.Term) []*term.Term {
	return append(a.extremeLemmas(roots...), a.roundingLemmas(roots...)...)
}

// extremeLemmas says of each greater or lesser of two terms in roots that it is at
// least, or at most, both. That always holds, and it saves Z3 from splitting cases.
func (a *algebra) extremeLemmas(roots ...*term.Term) []*term.Term {
	var lemmas []*term.Term
	for _, t := range term.Subterms(roots...) {
		if t.Op() != term.Ite {
			continue
		}
		if op := t.Arg(0).Op(); (op == term.Ge || op == term.Le) && slices.Equal(t.Arg(0).Args(), t.Args()[1:]) {
			lemmas = append(lemmas, a.Make(op, t, t.Arg(1)), a.Make(op, t, t.Arg(2)))
		}
	}
	return lemmas
}

// roundingLemmas says of each comparison of integers with reals in roots that it is the same with
// the reals rounded. Without that, Z3 may branch on unbounded integers for ever.
func (a *algebra) roundingLemmas(roots ...*term.Term) []*term.Term {
	var lemmas []*term.Term
	subterms, floors := term.Subterms(roots...), assignment{}
	for _, t := range subterms {
		if t.Op() == term.ToInt {
			floors[t.Arg(0)] = t
		}
	}
	for _, t := range subterms {
		var bounds []constraint
		switch op := t.Op(); {
		case op.IsComparison():
			bounds = []constraint{a.constraintOf(t, true)}
		case op == term.Eq && t.Arg(0).Sort() == term.Real:
			sum := a.constraintOf(t, true).sum
			bounds = []constraint{{atMostZero, sum}, {atMostZero, sum.times(minusOne)}}
		case op == term.ToInt:
			fraction := a.sumOf(t.Arg(0)).minus(leaf(t))
			bounds = []constraint{{atMostZero, fraction.times(minusOne)}, {belowZero, fraction.shifted(minusOne)}}
		}
		for _, bound := range bounds {
			for _, c := range a.specialCases(bound, floors) {
				if !c.sum.overIntegers() && !c.sum.only(isInt).isConstant() {
					lemmas = append(lemmas, a.Make(term.Eq, a.literalOf(c), a.rounded(c)))
				}
			}
		}
	}
	return lemmas
}

// specialCases returns c, and what it comes to if an absolute value in it has a known sign, or a real is its own floor.
func (a *algebra) specialCases(c constraint, floors assignment) []constraint {
	cases := []constraint{c}
	put := func(x *term.Term, value linear) {
		cases = append(cases, constraint{c.relation, c.sum.replace(x, value)})
	}
	for _, part := range c.sum.parts {
		if x := part.leaf; x.Op() == term.Abs {
			put(x, a.sumOf(x.Arg(0)))
			put(x, a.sumOf(x.Arg(0)).times(minusOne))
		} else if floors[x] != nil {
			put(x, leaf(floors[x]))
		}
	}
	return cases
}

// rounded returns a bound over the integers alone. It is not scaled down, so that bounds on one real share its floor.
func (a *algebra) rounded(c constraint) *term.Term {
	integers := c.canonical().sum.only(isInt)
	reals := c.canonical().sum.minus(integers)
	if c.relation == belowZero {
		return a.literalOf(constraint{belowZero, integers.plus(one, a.roundDown(reals))})
	}
	return a.literalOf(constraint{atMostZero, integers.plus(one, a.roundUp(reals))})
}

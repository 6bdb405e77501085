package proof

// An equation that factors is a disjunction. It holds point by point: from
// f(x)² = x² the search learns that f(p) = p or f(p) = -p for each p on its own,
// and it has to refute the mixed cases like any others.

import (
	"slices"

	"github.com/fastsmt/fastsmt/solve/funeq/internal/poly"
)

// refute looks for a conflict with case splits nested up to depth. A case that fails is denied, and the search goes on.
func (c *closure) refute(depth int, e effort) *fact {
	const maxDenials = 8
	ticks := e.ticks
	for denials := 0; c.settle(ticks) == nil && depth > 0 && denials < maxDenials && c.ticks < c.limit && !c.stopped(); denials++ {
		ticks = e.ticks / 3
		var cases []Literal
		poly.Try(func() { cases = c.cases(e.cases) })
		if !slices.ContainsFunc(cases, func(l Literal) bool {
			depth := depth - 1
			if !l.Equal(cases[0]) {
				depth = 0
			}
			return c.ticks < c.limit && c.deny(l, depth, effort{ticks: e.ticks / 2, cases: e.cases})
		}) {
			break
		}
	}
	return c.conflict
}

// deny adds the opposite of l if it can refute l.
func (c *closure) deny(l Literal, depth int, e effort) bool {
	branch, h := c.clone(), assume(l)
	branch.waiting = nil
	branch.notice(l.P)
	branch.file(h)
	conflict := branch.refute(depth, e)
	if conflict != nil {
		c.file(discharge(conflict, func(other *fact) bool { return other == h }))
	}
	return conflict != nil
}

// cases returns up to n literals to split on, from the smallest disjunctions.
func (c *closure) cases(n int) []Literal {
	var disjunctions []Clause
	for _, f := range c.clauses {
		if top := c.ring.Meaning(f.poly()[0].Monomial.At(0)); top.Symbol != nil || f.clause[0].Signs != Positive {
			disjunctions = append(disjunctions, f.clause) // the sign of a reciprocal is not worth a split
		}
	}
	rules := c.equations()
	for _, f := range rules[:min(len(rules), 300)] {
		if factors := c.factors(f.poly()); len(factors) > 1 {
			var clause Clause
			for _, factor := range factors {
				clause = append(clause, Literal{factor, Zero})
			}
			disjunctions = append(disjunctions, clause)
		}
	}
	slices.SortStableFunc(disjunctions, func(a, b Clause) int { return a.size() - b.size() })
	var cases []Literal
	for _, clause := range disjunctions {
		for _, l := range clause {
			if len(cases) < n && !slices.ContainsFunc(cases, l.Equal) {
				cases = append(cases, l)
			}
		}
	}
	return cases
}

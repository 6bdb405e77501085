package bounded

// A linear equation can always be solved over the integers: Euclid's algorithm on its
// coefficients is a change of variables, and ends with a coefficient of 1 or -1.

import (
	"math/big"
	"slices"
)

// solveEquation eliminates a variable, and reports whether it could.
func (b *branch) solveEquation() bool {
	for _, f := range b.forms {
		if f.isPoint() && f.terms.degree() == 1 {
			b.solveLinear(f.facts()[0])
			return true
		}
	}
	for _, f := range b.forms {
		for _, m := range f.terms {
			if f.isPoint() && len(m.variables) == 1 && m.coefficient.CmpAbs(one) == 0 && !b.isFactor(m.variables[0]) {
				b.eliminate(m, f.facts()[0])
				return true
			}
		}
	}
	return false
}

// isFactor reports whether v occurs in a product.
func (b *branch) isFactor(v int32) bool {
	b.effort.spend(10 * (len(b.forms) + len(b.choices)))
	inProduct := func(m monomial) bool { return len(m.variables) > 1 && slices.Contains(m.variables, v) }
	return slices.ContainsFunc(b.forms, func(f form) bool { return slices.ContainsFunc(f.terms, inProduct) }) ||
		slices.ContainsFunc(b.choices, func(c choice) bool {
			return slices.ContainsFunc(c.atoms, func(a atom) bool { return slices.ContainsFunc(a.polynomial, inProduct) })
		})
}

// eliminate solves equation for a term that is a variable or its negation.
func (b *branch) eliminate(m monomial, equation fact) {
	value := polynomial{m}.minus(equation.polynomial).times(constant(m.coefficient))
	b.substitute(m.variables[0], value, equation.needs)
}

// solveLinear works on the variables without bounds while it can, since the bounds of the others would turn into forms.
func (b *branch) solveLinear(equation fact) {
	for b.isOpen() {
		_, terms := equation.polynomial.split()
		free := slices.DeleteFunc(slices.Clone(terms), func(m monomial) bool { return !b.spans[m.variables[0]].isFree() })
		if len(free) > 1 || len(free) == 1 && free[0].coefficient.CmpAbs(one) == 0 {
			terms = free
		}
		least := slices.MinFunc(terms, func(m, n monomial) int {
			if order := m.coefficient.CmpAbs(n.coefficient); order != 0 {
				return order
			}
			return b.reluctance(m.variables[0]) - b.reluctance(n.variables[0])
		})
		if least.coefficient.CmpAbs(one) == 0 {
			b.eliminate(least, equation)
			return
		}
		v := least.variables[0]
		value := variable(v)
		for _, m := range terms {
			if m.variables[0] != v {
				value = value.minus(polynomial{{new(big.Int).Quo(m.coefficient, least.coefficient), m.variables}})
			}
		}
		b.substitute(v, value, levels{})
		equation.atom = b.replaced(equation.atom, v, value)
	}
}

// reluctance is higher for a variable whose elimination loses more.
func (b *branch) reluctance(v int32) int {
	return int(2*truth(b.isFactor(v)) + truth(b.spans[v].isFinite()))
}

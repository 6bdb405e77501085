package bounded

import "github.com/fastsmt/fastsmt/internal/term"

// number returns the polynomial for an integer term.
func (e *encoder) number(t *term.Term) polynomial {
	p, known := e.polynomials[t]
	if !known && !e.failed() {
		p = e.newNumber(t)
		e.polynomials[t] = p
	}
	return p
}

func (e *encoder) newNumber(t *term.Term) polynomial {
	args := t.Args()
	switch t.Op() {
	case term.Add:
		terms := make([]polynomial, len(args))
		for i, arg := range args {
			terms[i] = e.operand(arg)
		}
		return sum(terms...)
	case term.Sub:
		return e.operand(args[0]).minus(e.operand(args[1]))
	case term.Neg:
		return e.operand(args[0]).negated()
	case term.Mul:
		product := e.operand(args[0])
		for _, arg := range args[1:] {
			product = e.multiply(product, e.operand(arg))
		}
		return product
	case term.Ite:
		value := variable(e.newVariable(everything))
		then, otherwise := e.number(args[1]), e.number(args[2])
		e.assert(e.choose(args[0], e.equal(value, then, true), e.equal(value, otherwise, true)))
		if then.degree() == 0 && otherwise.degree() == 0 {
			if difference, _ := then.minus(otherwise).split(); difference.Sign() < 0 {
				then, otherwise = otherwise, then
			}
			e.assert(allOf(e.atLeast(then, value, true), e.atLeast(value, otherwise, true)))
		}
		return value
	case term.Abs:
		value, p := variable(e.newVariable(interval{0, infinity})), e.number(args[0])
		e.assert(allOf(e.atLeast(value, p, true), e.atLeast(value, p.negated(), true),
			anyOf(e.equal(value, p, true), e.equal(value, p.negated(), true))))
		return value
	case term.IntDiv, term.Mod:
		return e.divide(t)
	default:
		return constant(t.Value().Num())
	}
}

// operand is number, but keeps the cost of long chains of sums linear.
func (e *encoder) operand(t *term.Term) polynomial {
	if len(e.number(t)) > maxMonomials {
		e.polynomials[t] = e.name(e.number(t))
	}
	return e.number(t)
}

func (e *encoder) name(p polynomial) polynomial {
	value := variable(e.newVariable(everything))
	e.assert(e.equal(value, p, true))
	return value
}

func (e *encoder) multiply(p, q polynomial) polynomial {
	if len(p)*len(q) > maxMonomials || p.degree()+q.degree() > maxDegree {
		p, q = e.name(p), e.name(q)
	}
	return p.times(q)
}

// maxDivisions bounds the divisions that are compared in pairs. Past it the
// system allows more than the formula does, and the check of each model sorts that out.
const maxDivisions = 32

// divide encodes div and mod. At a zero divisor, each is an unknown function of the dividend.
func (e *encoder) divide(t *term.Term) polynomial {
	operands := [2]*term.Term(t.Args())
	a, b := e.number(operands[0]), e.number(operands[1])
	results, known := e.quotients[operands]
	if !known {
		results = [2]int32{e.newVariable(everything), e.newVariable(everything)}
		e.quotients[operands] = results
		quotient, remainder := variable(results[0]), variable(results[1])
		e.assert(anyOf(e.compare(b, isZero), allOf(
			e.equal(a, sum(b.times(quotient), remainder), true),
			e.compare(remainder, atLeastZero),
			anyOf(e.atLeast(remainder, b, false), e.atLeast(remainder, b.negated(), false)))))
	}
	result := results[0]
	if t.Op() == term.Mod {
		result = results[1]
	}
	if len(b) == 0 || b.degree() > 0 {
		e.byZero[t] = result
		for _, other := range e.divisions {
			if other.op == t.Op() {
				e.assert(anyOf(e.compare(b, notZero), e.compare(other.divisor, notZero),
					e.equal(a, other.dividend, false), e.equal(variable(result), other.value, true)))
			}
		}
		if len(e.divisions) < maxDivisions {
			e.divisions = append(e.divisions, division{t.Op(), a, b, variable(result)})
		}
	}
	return variable(result)
}

package bounded

// If an equation is a constant n wherever ax + b is zero, then ax + b divides n.
// That leaves finitely many cases of xy = x + y + 10, or of "x + 1 divides x² + 1".

import (
	"math/big"
	"slices"
)

const (
	maxTrialDivisor = 1 << 21
	maxDivisors     = 2000
)

// byDivisors returns the cases of an equation with such a factor, and whether it has one.
func (b *branch) byDivisors(equation polynomial) ([][]atom, bool) {
	for _, v := range equation.variables() {
		b.effort.spend(100 * len(equation))
		factor := linearFactor(equation, v)
		if factor == nil {
			continue
		}
		quotient, remainder := equation.dividedBy(factor)
		n, terms := remainder.split()
		if len(terms) > 0 {
			continue
		}
		if n.Sign() == 0 {
			return [][]atom{{{factor, isZero}}, {{quotient, isZero}}}, true
		}
		divisors := divisorsOf(n, b.effort)
		var cases [][]atom
		for _, d := range divisors {
			for _, signed := range []*big.Int{d, new(big.Int).Neg(d)} {
				cases = append(cases, []atom{{factor.plus(signed), isZero}})
			}
		}
		if divisors != nil {
			return cases, true
		}
	}
	return nil, false
}

// linearFactor returns the only av + b that can divide all but the constant of p, if it sees one.
func linearFactor(p polynomial, v int32) polynomial {
	coefficients := p.coefficientsOf(v)
	if coefficients[0].degree() == 0 {
		return variable(v)
	}
	if len(coefficients) < 2 {
		return nil
	}
	// What multiplies the highest monomial of the other variables must have the factor.
	highest := coefficients[0][len(coefficients[0])-1]
	for _, m := range coefficients[1] {
		if slices.Equal(m.variables, highest.variables) {
			common := new(big.Int).GCD(nil, nil, m.coefficient, highest.coefficient)
			return polynomial{{new(big.Int).Quo(highest.coefficient, common), nil}, {new(big.Int).Quo(m.coefficient, common), []int32{v}}}
		}
	}
	return nil
}

// dividedBy returns q, and r without v, such that q·(av + b) + r is p times a power of a.
func (p polynomial) dividedBy(factor polynomial) (quotient, remainder polynomial) {
	offset, terms := factor.split()
	v, slope, scale := terms[0].variables[0], constant(terms[0].coefficient), constant(one)
	for _, coefficient := range slices.Backward(p.coefficientsOf(v)) {
		quotient = sum(quotient.times(terms), remainder)
		remainder = coefficient.times(scale).minus(remainder.times(constant(offset)))
		scale = scale.times(slope)
	}
	return quotient, remainder
}

// divisorsOf returns the positive divisors of n, or nil if they are too many or too hard to find.
func divisorsOf(n *big.Int, e *effort) []*big.Int {
	if n.BitLen() > 64 {
		return nil
	}
	divisors, rest := []*big.Int{one}, new(big.Int).Abs(n).Uint64()
	for prime, isNew := uint64(2), true; rest > 1; prime += 1 + prime%2 {
		if isNew && new(big.Int).SetUint64(rest).ProbablyPrime(0) { // which is exact for 64 bits
			prime = rest
		} else if prime > maxTrialDivisor || !e.spend(2) {
			return nil
		}
		isNew = rest%prime == 0
		for count := len(divisors); rest%prime == 0; rest /= prime {
			for _, d := range divisors[len(divisors)-count:] {
				divisors = append(divisors, new(big.Int).Mul(d, new(big.Int).SetUint64(prime)))
			}
		}
		if len(divisors) > maxDivisors {
			return nil
		}
	}
	return divisors
}

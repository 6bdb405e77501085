package bounded

// Once all its variables but one have values, an equation is a polynomial in that
// one, and has few integer roots. A linear one or a pure power gives them at
// once. Otherwise they divide the lowest coefficient, and are no larger than a
// bound that the other coefficients set.

import (
	"math"
	"sync"

	"github.com/fastsmt/fastsmt/internal/term"
)

// equation holds the registers of a polynomial's coefficients, by rising exponent.
type equation struct {
	polynomial   polynomial
	coefficients []int32
	exponents    []int32
}

func (p *problem) compileEquation(program *program, s step) *equation {
	e := &equation{polynomial: s.equation}
	for exponent, coefficient := range s.equation.coefficientsOf(s.variable) {
		if exponent > 0 && len(coefficient) == 0 {
			continue
		}
		e.exponents = append(e.exponents, int32(exponent))
		terms := []*term.Term{p.pool.Int64(0, term.Int)}
		for _, m := range coefficient {
			var factors []*term.Term
			if m.coefficient.Cmp(one) != 0 || len(m.variables) == 0 {
				factors = append(factors, p.number(m.coefficient))
			}
			for _, v := range m.variables {
				factors = append(factors, p.symbols[v])
			}
			terms = append(terms, p.pool.Make(term.Mul, factors...))
		}
		e.coefficients = append(e.coefficients, program.term(p.pool.Make(term.Add, terms...)))
	}
	return e
}

// maxDivisorSearch is the largest root bound up to which divisors are tried.
const maxDivisorSearch = 1 << 16

// roots appends a list that includes every integer root, and reports whether it could make one.
func (e *equation) roots(registers, roots []int64, work *effort) ([]int64, bool) {
	low, high, count := -1, -1, 0
	for i, register := range e.coefficients {
		if c := registers[register]; c < -largest || c > largest {
			return roots, false
		} else if c != 0 {
			if high, count = i, count+1; low < 0 {
				low = i
			}
		}
	}
	if count == 0 {
		return roots, false
	}
	if low > 0 {
		roots = append(roots, 0)
	}
	first, leading := registers[e.coefficients[low]], registers[e.coefficients[high]]
	degree := e.exponents[high] - e.exponents[low]
	switch {
	case count == 1:
		return roots, true
	case count == 2 && leading == 1:
		return appendExactRoots(roots, -first, degree), true
	case count == 2 && first%leading == 0:
		return appendExactRoots(roots, -first/leading, degree), true
	case count == 2:
		return roots, true
	case degree == 2:
		return appendQuadraticRoots(roots, leading, registers[e.coefficients[low+1]], first)
	}

	reach := 0.0 // Fujiwara's bound, halved
	for i := low; i < high; i++ {
		ratio := math.Abs(float64(registers[e.coefficients[i]]) / float64(leading))
		reach = max(reach, math.Pow(ratio, 1/float64(e.exponents[high]-e.exponents[i])))
	}
	limit := min(int64(2*reach)+1, abs(first))
	if limit > maxDivisorSearch {
		return roots, false
	}
	work.spend(20 + int(limit))
	for divisor := int64(1); divisor <= limit; divisor++ {
		if first%divisor == 0 {
			roots = append(roots, divisor, -divisor)
		}
	}
	return roots, true
}

func appendQuadraticRoots(roots []int64, a, b, c int64) ([]int64, bool) {
	square, cross := saturatedProduct(b, b), saturatedProduct(4*a, c)
	if square == infinity || abs(cross) == infinity {
		return roots, false
	}
	if square >= cross {
		if root := squareRoot(square - cross); root*root == square-cross {
			roots = append(roots, (root-b)/(2*a), (-root-b)/(2*a))
		}
	}
	return roots, true
}

// powerResidues has, for each small degree, the residues modulo powerModulus that such a power can have.
// Looking there first saves most of the floating-point roots.
var powerResidues = sync.OnceValue(func() *[8][powerModulus]bool {
	table := new([8][powerModulus]bool)
	for base := range int64(powerModulus) {
		for degree, residue := 1, base; degree < len(table); degree, residue = degree+1, residue*base%powerModulus {
			table[degree][residue] = true
		}
	}
	return table
})

const powerModulus = 7 * 9 * 13 * 16

// appendExactRoots appends the integers whose power of this degree is target.
func appendExactRoots(roots []int64, target int64, degree int32) []int64 {
	if degree == 1 {
		return append(roots, target)
	}
	if table := powerResidues(); target < 0 && degree%2 == 0 || int(degree) < len(table) && !table[degree][abs(target)%powerModulus] {
		return roots
	}
	root := int64(math.Round(math.Pow(float64(abs(target)), 1/float64(degree))))
	switch {
	case power(root, degree) != abs(target):
		return roots
	case degree%2 == 0:
		return append(roots, root, -root)
	case target < 0:
		return append(roots, -root)
	default:
		return append(roots, root)
	}
}

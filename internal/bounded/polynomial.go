package bounded

import (
	"cmp"
	"encoding/binary"
	"math/big"
	"slices"
)

// monomial is a coefficient times variables, which are in order and may repeat. It is immutable.
type monomial struct {
	coefficient *big.Int
	variables   []int32
}

// polynomial is a sum of monomials with different variables, by rising degree. It is immutable.
type polynomial []monomial

var (
	one      = big.NewInt(1)
	minusOne = big.NewInt(-1)
)

func constant(value *big.Int) polynomial {
	if value.Sign() == 0 {
		return nil
	}
	return polynomial{{value, nil}}
}

func variable(v int32) polynomial { return polynomial{{one, []int32{v}}} }

func compareMonomials(a, b monomial) int {
	return cmp.Or(len(a.variables)-len(b.variables), slices.Compare(a.variables, b.variables))
}

// collect makes a polynomial of any monomials, in place.
func collect(monomials []monomial) polynomial {
	slices.SortFunc(monomials, compareMonomials)
	p := monomials[:0]
	for _, m := range monomials {
		if last := len(p) - 1; last >= 0 && slices.Equal(p[last].variables, m.variables) {
			p[last].coefficient = new(big.Int).Add(p[last].coefficient, m.coefficient)
		} else {
			p = append(p, m)
		}
	}
	return slices.DeleteFunc(p, func(m monomial) bool { return m.coefficient.Sign() == 0 })
}

func sum(terms ...polynomial) polynomial { return collect(slices.Concat(terms...)) }

func (p polynomial) minus(q polynomial) polynomial { return sum(p, q.negated()) }

func (p polynomial) negated() polynomial { return p.times(constant(minusOne)) }

func (p polynomial) decremented() polynomial { return p.plus(minusOne) }

func (p polynomial) plus(value *big.Int) polynomial {
	offset, terms := p.split()
	return slices.Concat(constant(new(big.Int).Add(offset, value)), terms)
}

func (p polynomial) times(q polynomial) polynomial {
	products := make([]monomial, 0, len(p)*len(q))
	for _, a := range p {
		for _, b := range q {
			product := a
			if a.coefficient == one {
				product.coefficient = b.coefficient
			} else if b.coefficient != one {
				product.coefficient = new(big.Int).Mul(a.coefficient, b.coefficient)
			}
			if len(b.variables) > 0 {
				product.variables = slices.Concat(a.variables, b.variables)
				slices.Sort(product.variables)
			}
			products = append(products, product)
		}
	}
	return collect(products)
}

func (p polynomial) degree() int {
	if len(p) == 0 {
		return 0
	}
	return len(p[len(p)-1].variables)
}

// split returns the constant term and the rest.
func (p polynomial) split() (*big.Int, polynomial) {
	if len(p) > 0 && len(p[0].variables) == 0 {
		return p[0].coefficient, p[1:]
	}
	return new(big.Int), p
}

// variables returns the variables of p in order, each once.
func (p polynomial) variables() []int32 {
	var all []int32
	for _, m := range p {
		all = append(all, m.variables...)
	}
	slices.Sort(all)
	return slices.Compact(all)
}

func (p polynomial) mentions(v int32) bool {
	return slices.ContainsFunc(p, func(m monomial) bool { return slices.Contains(m.variables, v) })
}

// coefficientsOf returns what multiplies each power of v, from power 0 up.
func (p polynomial) coefficientsOf(v int32) []polynomial {
	coefficients := []polynomial{nil}
	for _, m := range p {
		others := m.variables
		if slices.Contains(others, v) {
			others = slices.DeleteFunc(slices.Clone(others), func(other int32) bool { return other == v })
		}
		exponent := len(m.variables) - len(others)
		for len(coefficients) <= exponent {
			coefficients = append(coefficients, nil)
		}
		coefficients[exponent] = append(coefficients[exponent], monomial{m.coefficient, others})
	}
	return coefficients
}

// at returns the value of p at a point.
func (p polynomial) at(point []*big.Rat) *big.Rat {
	total, product := new(big.Rat), new(big.Rat)
	for _, m := range p {
		if slices.ContainsFunc(m.variables, func(v int32) bool { return point[v].Sign() == 0 }) {
			continue
		}
		product.SetInt(m.coefficient)
		for _, v := range m.variables {
			product.Mul(product, point[v])
		}
		total.Add(total, product)
	}
	return total
}

// weight returns the sum of the coefficients' magnitudes, or infinity if that passes largest.
func (p polynomial) weight() int64 {
	var total int64
	for _, m := range p {
		if m.coefficient.BitLen() > 60 {
			return infinity
		}
		if total += abs(m.coefficient.Int64()); total > largest {
			return infinity
		}
	}
	return total
}

// relation is how an atom compares its polynomial with zero.
type relation uint8

const (
	atLeastZero relation = iota
	isZero
	notZero
)

func (r relation) holds(value int64) bool {
	if r == atLeastZero {
		return value >= 0
	}
	return (value == 0) == (r == isZero)
}

// atom is a constraint on a polynomial.
type atom struct {
	polynomial polynomial
	relation   relation
}

// normalized divides a by the common factor of its variable terms and fixes an
// equation's sign. An atom that this decides comes back with no variables.
func (a atom) normalized() atom {
	offset, terms := a.polynomial.split()
	if len(terms) == 0 {
		return a
	}
	factor := one
	if !slices.ContainsFunc(terms, func(m monomial) bool { return m.coefficient.CmpAbs(one) == 0 }) {
		factor = new(big.Int)
		for _, m := range terms {
			factor.GCD(nil, nil, factor, m.coefficient)
		}
	}
	if a.relation != atLeastZero && terms[0].coefficient.Sign() < 0 {
		factor = new(big.Int).Neg(factor)
	}
	if factor.Cmp(one) == 0 {
		return a
	}
	quotient, remainder := new(big.Int).DivMod(offset, factor, new(big.Int))
	if a.relation != atLeastZero && remainder.Sign() != 0 {
		return atom{constant(one), a.relation}
	}
	scaled := constant(quotient)
	for _, m := range terms {
		scaled = append(scaled, monomial{new(big.Int).Quo(m.coefficient, factor), m.variables})
	}
	return atom{scaled, a.relation}
}

// key is the same exactly for equal atoms.
func (a atom) key() string {
	key := make([]byte, 1, 16*len(a.polynomial)+1)
	key[0] = byte(a.relation)
	for _, m := range a.polynomial {
		words := m.coefficient.Bits()
		key = binary.AppendVarint(key, int64(m.coefficient.Sign()*len(words)))
		for _, word := range words {
			key = binary.AppendUvarint(key, uint64(word))
		}
		for _, v := range m.variables {
			key = binary.AppendUvarint(key, uint64(v)+1)
		}
		key = append(key, 0)
	}
	return string(key)
}

// isBound reports whether a, which is normalized, compares one variable with a constant.
func (a atom) isBound() bool {
	_, terms := a.polynomial.split()
	return len(terms) == 1 && len(terms[0].variables) == 1
}

package realize

import (
	"math/big"
	"slices"

	"github.com/fastsmt/fastsmt/internal/term"
)

// linear is a constant plus multiples of leaves, which are ordered by ID. It is immutable.
// A term that is not a number is a single leaf, so that one elimination serves all sorts.
type linear struct {
	parts    []multiple
	constant *big.Rat
}

type multiple struct {
	leaf   *term.Term
	factor *big.Rat // never zero
}

var (
	zero     = big.NewRat(0, 1)
	half     = big.NewRat(1, 2)
	one      = big.NewRat(1, 1)
	minusOne = big.NewRat(-1, 1)
)

func add(a, b *big.Rat) *big.Rat  { return new(big.Rat).Add(a, b) }
func sub(a, b *big.Rat) *big.Rat  { return new(big.Rat).Sub(a, b) }
func mul(a, b *big.Rat) *big.Rat  { return new(big.Rat).Mul(a, b) }
func neg(a *big.Rat) *big.Rat     { return new(big.Rat).Neg(a) }
func abs(a *big.Rat) *big.Rat     { return new(big.Rat).Abs(a) }
func inverse(a *big.Rat) *big.Rat { return new(big.Rat).Inv(a) }
func whole(a *big.Int) *big.Rat   { return new(big.Rat).SetInt(a) }
func floor(a *big.Rat) *big.Rat   { return whole(new(big.Int).Div(a.Num(), a.Denom())) }
func ceiling(a *big.Rat) *big.Rat { return neg(floor(neg(a))) }

func constant(value *big.Rat) linear { return linear{constant: value} }
func leaf(t *term.Term) linear       { return linear{[]multiple{{t, one}}, zero} }

func (l linear) isConstant() bool { return len(l.parts) == 0 }

// plus returns l + k·m.
func (l linear) plus(k *big.Rat, m linear) linear {
	sum := linear{make([]multiple, 0, len(l.parts)+len(m.parts)), add(l.constant, mul(k, m.constant))}
	rest := l.parts
	for _, part := range m.parts {
		for len(rest) > 0 && rest[0].leaf.ID() < part.leaf.ID() {
			sum.parts, rest = append(sum.parts, rest[0]), rest[1:]
		}
		factor := mul(k, part.factor)
		if len(rest) > 0 && rest[0].leaf == part.leaf {
			factor, rest = add(factor, rest[0].factor), rest[1:]
		}
		if factor.Sign() != 0 {
			sum.parts = append(sum.parts, multiple{part.leaf, factor})
		}
	}
	sum.parts = append(sum.parts, rest...)
	return sum
}

func (l linear) minus(m linear) linear     { return l.plus(minusOne, m) }
func (l linear) times(k *big.Rat) linear   { return constant(zero).plus(k, l) }
func (l linear) shifted(k *big.Rat) linear { return linear{l.parts, add(l.constant, k)} }

func (l linear) equal(m linear) bool {
	return l.constant.Cmp(m.constant) == 0 && l.parallel(m)
}

// parallel reports whether l and m differ by a constant.
func (l linear) parallel(m linear) bool {
	return slices.EqualFunc(l.parts, m.parts, func(a, b multiple) bool {
		return a.leaf == b.leaf && a.factor.Cmp(b.factor) == 0
	})
}

func (l linear) factor(x *term.Term) *big.Rat {
	for _, part := range l.parts {
		if part.leaf == x {
			return part.factor
		}
	}
	return zero
}

func (l linear) has(x *term.Term) bool { return l.factor(x).Sign() != 0 }

func (l linear) replace(x *term.Term, value linear) linear {
	if !l.has(x) {
		return l
	}
	return l.plus(l.factor(x), value.minus(leaf(x)))
}

// root returns the value of x at which l is zero.
func (l linear) root(x *term.Term) linear {
	return leaf(x).plus(neg(inverse(l.factor(x))), l)
}

// only returns the multiples of the leaves that keep accepts, without the constant.
func (l linear) only(keep func(*term.Term) bool) linear {
	return linear{slices.DeleteFunc(slices.Clone(l.parts), func(m multiple) bool { return !keep(m.leaf) }), zero}
}

// overIntegers reports whether every leaf is an Int.
func (l linear) overIntegers() bool {
	return !slices.ContainsFunc(l.parts, func(m multiple) bool { return !isInt(m.leaf) })
}

func isInt(t *term.Term) bool { return t.Sort() == term.Int }

// isWhole reports whether l is an integer at all values of its leaves.
func (l linear) isWhole() bool { return l.overIntegers() && l.denominator().Cmp(one) == 0 }

// denominator returns the least positive integer that makes the factors and the constant whole.
func (l linear) denominator() *big.Rat {
	k := whole(l.constant.Denom())
	for _, part := range l.parts {
		k = mul(k, whole(mul(k, part.factor).Denom()))
	}
	return k
}

// primitiveScale returns the positive number that makes the factors coprime integers. l is not constant.
func (l linear) primitiveScale() *big.Rat {
	k, divisor := linear{l.parts, zero}.denominator(), new(big.Int)
	for _, part := range l.parts {
		divisor.GCD(nil, nil, divisor, mul(k, part.factor).Num())
	}
	return mul(k, inverse(whole(divisor)))
}

// sides returns two sums without negative numbers whose difference is l.
func (l linear) sides() (positive, negative linear) {
	positive = l.only(func(t *term.Term) bool { return l.factor(t).Sign() > 0 })
	if l.constant.Sign() > 0 {
		positive.constant = l.constant
	}
	return positive, positive.minus(l)
}

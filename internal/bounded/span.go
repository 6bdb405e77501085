package bounded

// Intervals of exact integers, for case analysis. Each end knows which splits it rests on.

import "math/big"

// levels is a set of depths in the tree of cases. Those that are equal modulo
// its size count as one, which can only make a conclusion seem to need more.
type levels [2]uint64

func levelOf(depth int) (l levels) {
	l[depth/64%len(l)] = 1 << (depth % 64)
	return l
}

func (l levels) with(other levels) levels { return levels{l[0] | other[0], l[1] | other[1]} }
func (l levels) has(depth int) bool       { return l.with(levelOf(depth)) == l }

// limit is an end of a span.
type limit struct {
	value *big.Int // nil if there is none
	needs levels
}

type span struct{ low, high limit }

var zero = new(big.Int)

func (s span) isFree() bool    { return s.low.value == nil && s.high.value == nil }
func (s span) isFinite() bool  { return s.low.value != nil && s.high.value != nil }
func (s span) isPoint() bool   { return s.isFinite() && s.low.value.Cmp(s.high.value) == 0 }
func (s span) isEmpty() bool   { return s.isFinite() && s.low.value.Cmp(s.high.value) > 0 }
func (s span) isNatural() bool { return s.low.value != nil && s.low.value.Sign() >= 0 }
func (s span) needs() levels   { return s.low.needs.with(s.high.needs) }

func (s span) meet(t span) span {
	if t.low.value != nil && (s.low.value == nil || t.low.value.Cmp(s.low.value) > 0) {
		s.low = t.low
	}
	if t.high.value != nil && (s.high.value == nil || t.high.value.Cmp(s.high.value) < 0) {
		s.high = t.high
	}
	return s
}

// combine applies an operation of big.Int to two limits. The result is none if either is.
func (l limit) combine(operation func(result, a, b *big.Int) *big.Int, other limit) limit {
	if l.value == nil || other.value == nil {
		return limit{}
	}
	return limit{operation(new(big.Int), l.value, other.value), l.needs.with(other.needs)}
}

func (s span) plus(t span) span {
	return span{s.low.combine((*big.Int).Add, t.low), s.high.combine((*big.Int).Add, t.high)}
}

func (s span) scaled(factor *big.Int) span {
	if factor.Cmp(one) == 0 {
		return s
	}
	if factor.Sign() < 0 {
		s.low, s.high = s.high, s.low
	}
	return span{s.low.combine((*big.Int).Mul, limit{value: factor}), s.high.combine((*big.Int).Mul, limit{value: factor})}
}

func exactly(value *big.Int) span { return span{limit{value: value}, limit{value: value}} }

// spans has a span for each variable.
type spans []span

// ofProduct knows only products of natural numbers and squares, since case analysis soon makes each variable natural.
func (s spans) ofProduct(variables []int32) span {
	if len(variables) == 1 {
		return s[variables[0]]
	}
	product := exactly(one)
	for i := 0; i < len(variables); i++ {
		factor := s[variables[i]]
		if !factor.isNatural() {
			if i++; i == len(variables) || variables[i] != variables[i-1] {
				return span{}
			}
			factor = span{low: limit{value: zero}}
		}
		product = span{product.low.combine((*big.Int).Mul, factor.low), product.high.combine((*big.Int).Mul, factor.high)}
	}
	product.high.needs = product.needs() // the upper limits multiply only because of the signs
	return product
}

func (s spans) of(p polynomial) span {
	total := exactly(zero)
	for _, m := range p {
		if total = total.plus(s.ofProduct(m.variables).scaled(m.coefficient)); total.isFree() {
			break
		}
	}
	return total
}

// floorRoot returns the greatest integer whose power of this degree is at most n, which is not negative.
func floorRoot(n *big.Int, degree int) *big.Int {
	if degree == 2 {
		return new(big.Int).Sqrt(n)
	}
	root, power, exponent := new(big.Int), new(big.Int), big.NewInt(int64(degree))
	for bit := n.BitLen() / degree; bit >= 0; bit-- {
		if power.Exp(root.SetBit(root, bit, 1), exponent, nil).Cmp(n) > 0 {
			root.SetBit(root, bit, 0)
		}
	}
	return root
}

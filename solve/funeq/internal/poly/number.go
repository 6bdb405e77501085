package poly

import (
	"encoding/binary"
	"math/big"
)

// Number is an exact rational. Nearly all are small, and those need no allocation.
type Number struct {
	num, den int32 // in lowest terms, den > 0; unused if large is set
	large    *big.Rat
}

// Ratio returns num/den. The denominator must not be zero.
func Ratio(num, den int64) Number {
	if den != 1 {
		a, b := max(num, -num), max(den, -den)
		for b != 0 {
			a, b = b, a%b
		}
		if den < 0 {
			a = -a
		}
		num, den = num/a, den/a
	}
	if max(num, -num, den) >= 1<<31 {
		return Number{large: big.NewRat(num, den)}
	}
	return Number{num: int32(num), den: int32(den)}
}

// FromRat returns r, which must not change afterwards.
func FromRat(r *big.Rat) Number {
	switch bits := max(r.Num().BitLen(), r.Denom().BitLen()); {
	case bits < 32:
		return Number{num: int32(r.Num().Int64()), den: int32(r.Denom().Int64())}
	case bits > maxBits:
		panic(tooLarge{})
	}
	return Number{large: r}
}

// Rat returns n. The caller must not change it.
func (n Number) Rat() *big.Rat {
	if n.large != nil {
		return n.large
	}
	return big.NewRat(int64(n.num), int64(n.den))
}

// Sign returns -1, 0 or 1.
func (n Number) Sign() int {
	if n.large != nil {
		return n.large.Sign()
	}
	return int(min(max(n.num, -1), 1))
}

func (n Number) add(m Number) Number {
	if n.large != nil || m.large != nil {
		return FromRat(new(big.Rat).Add(n.Rat(), m.Rat()))
	}
	return Ratio(int64(n.num)*int64(m.den)+int64(m.num)*int64(n.den), int64(n.den)*int64(m.den))
}

func (n Number) mul(m Number) Number {
	if n.large != nil || m.large != nil {
		return FromRat(new(big.Rat).Mul(n.Rat(), m.Rat()))
	}
	return Ratio(int64(n.num)*int64(m.num), int64(n.den)*int64(m.den))
}

// IsInt reports whether n is whole.
func (n Number) IsInt() bool { return n.den == 1 || n.large != nil && n.large.IsInt() }

// Compare returns the sign of n - m.
func (n Number) Compare(m Number) int { return n.add(m.Neg()).Sign() }

// Neg returns -n.
func (n Number) Neg() Number { return n.mul(minusOne) }

// Inverse returns 1/n, for n other than zero.
func (n Number) Inverse() Number {
	if n.large != nil {
		return Number{large: new(big.Rat).Inv(n.large)}
	}
	return Ratio(int64(n.den), int64(n.num))
}

func (n Number) sqrt() (Number, bool) {
	if n.Sign() < 0 {
		return n, false
	}
	r := n.Rat()
	root := new(big.Rat).SetFrac(new(big.Int).Sqrt(r.Num()), new(big.Int).Sqrt(r.Denom()))
	return FromRat(root), new(big.Rat).Mul(root, root).Cmp(r) == 0
}

// Size is 0 for 1, and grows slowly with the digits.
func (n Number) Size() int {
	if n.large != nil {
		return 40
	}
	size := 0
	if n.num < 0 {
		size++
	}
	for height := int64(max(n.num, -n.num)) * int64(n.den) * int64(min(n.den, 2)); height > 1; height /= 3 {
		size++
	}
	return size
}

func (n Number) appendTo(key []byte) []byte {
	if n.large != nil {
		return append(key, n.large.String()...)
	}
	return binary.AppendVarint(binary.AppendVarint(append(key, 0), int64(n.num)), int64(n.den))
}

var one, minusOne = Ratio(1, 1), Ratio(-1, 1)

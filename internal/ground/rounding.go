package ground

import (
	"fmt"
	"math/big"
)

// mode is a rounding mode, by its short name.
type mode string

func (mode) sort() string  { return "RoundingMode" }
func (m mode) key() string { return string(m) }

var modes = map[string]mode{
	"RNE": "RNE", "roundNearestTiesToEven": "RNE", "RNA": "RNA", "roundNearestTiesToAway": "RNA",
	"RTP": "RTP", "roundTowardPositive": "RTP", "RTN": "RTN", "roundTowardNegative": "RTN", "RTZ": "RTZ", "roundTowardZero": "RTZ",
}

// growsFrom reports whether the mode takes every inexact number of this sign away from zero.
func (m mode) growsFrom(negative bool) bool { return m == "RTP" && !negative || m == "RTN" && negative }

// toWhole rounds the magnitude of a number of the given sign.
func (m mode) toWhole(magnitude *big.Rat, negative bool) *big.Int {
	whole, rest := new(big.Int).QuoRem(magnitude.Num(), magnitude.Denom(), new(big.Int))
	half := rest.Lsh(rest, 1).Cmp(magnitude.Denom())
	if rest.Sign() != 0 && m.growsFrom(negative) || m == "RNA" && half >= 0 || m == "RNE" && (half > 0 || half == 0 && whole.Bit(0) == 1) {
		whole.Add(whole, big.NewInt(1))
	}
	return whole
}

// format is the sort of a float. The precision counts the hidden bit.
type format struct{ exponentBits, precision int }

func (f format) sort() string {
	return fmt.Sprintf("(_ FloatingPoint %d %d)", f.exponentBits, f.precision)
}

// isUsual reports whether the format is at most a double, whose exact values are quick to compute with.
func (f format) isUsual() bool {
	return 2 <= f.exponentBits && f.exponentBits <= 11 && 2 <= f.precision && f.precision <= 53
}

func (f format) bias() int { return 1<<(f.exponentBits-1) - 1 }

// scaled returns x times 2 to the exponent.
func scaled(x *big.Rat, exponent int) *big.Rat {
	if exponent < 0 {
		return new(big.Rat).Quo(x, new(big.Rat).SetInt(power(-exponent)))
	}
	return new(big.Rat).Mul(x, new(big.Rat).SetInt(power(exponent)))
}

// round returns the float for an exact number. negativeZero gives the sign if that is 0.
func (f format) round(m mode, exact *big.Rat, negativeZero bool) float {
	negative, magnitude := exact.Sign() < 0 || exact.Sign() == 0 && negativeZero, new(big.Rat).Abs(exact)
	exponent := magnitude.Num().BitLen() - magnitude.Denom().BitLen()
	if scaled(magnitude, -exponent).Cmp(big.NewRat(1, 1)) < 0 {
		exponent--
	}
	lastBit := max(exponent, 1-f.bias()) - (f.precision - 1)
	rounded := scaled(new(big.Rat).SetInt(m.toWhole(scaled(magnitude, -lastBit), negative)), lastBit)
	largest := scaled(big.NewRat(1<<f.precision-1, 1), f.bias()-(f.precision-1))
	switch {
	case rounded.Cmp(largest) <= 0:
		return float{format: f, negative: negative, magnitude: rounded}
	case m == "RNE", m == "RNA", m.growsFrom(negative):
		return float{format: f, negative: negative}
	default:
		return float{format: f, negative: negative, magnitude: largest}
	}
}

// decode returns the float with these bits, laid out as in IEEE 754.
func (f format) decode(b bits) value {
	if !f.isUsual() || b.width != f.exponentBits+f.precision {
		return nil
	}
	hidden, top := uint64(1)<<(f.precision-1), 1<<f.exponentBits-1
	fraction, exponent := b.Uint64()%hidden, int(b.Uint64()/hidden)&top
	x := float{format: f, negative: b.Bit(b.width-1) == 1}
	switch {
	case exponent == top && fraction != 0:
		return f.nan()
	case exponent == top:
		return x
	case exponent > 0:
		fraction += hidden
	}
	x.magnitude = scaled(new(big.Rat).SetUint64(fraction), max(exponent, 1)-f.bias()-(f.precision-1))
	return x
}

// root returns a number that rounds as the square root of x does, in any usual format.
func root(x *big.Rat) *big.Rat {
	const finest = 1200 // bits after the point; a double has at most 1,074
	square := scaled(x, 2*finest).Num()
	floor := new(big.Int).Sqrt(square)
	if new(big.Int).Mul(floor, floor).Cmp(square) != 0 {
		floor.SetBit(floor, 0, 1)
	}
	return scaled(new(big.Rat).SetInt(floor), -finest)
}

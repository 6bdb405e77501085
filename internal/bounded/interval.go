package bounded

import "math/bits"

const (
	// infinity stands for the lack of a bound. It can be negated and compared like a number.
	infinity = 1 << 62
	// largest is the greatest magnitude that a derived bound or a searched value has.
	largest = 1 << 60
)

// interval is the integers from low to high.
type interval struct{ low, high int64 }

var (
	everything = interval{-infinity, infinity}
	boolean    = interval{0, 1}
)

func (i interval) meet(j interval) interval { return interval{max(i.low, j.low), min(i.high, j.high)} }
func (i interval) empty() bool              { return i.low > i.high }
func (i interval) has(value int64) bool     { return i.low <= value && value <= i.high }
func (i interval) clamp(value int64) int64  { return min(max(value, i.low), i.high) }

// around returns the part of i within radius of its value nearest to zero.
func (i interval) around(radius int64) interval {
	center := i.clamp(0)
	return i.meet(interval{center - radius, center + radius})
}

func abs(a int64) int64 { return max(a, -a) }

// floorDiv and ceilDiv take a positive divisor.
func floorDiv(a, b int64) int64 {
	if a%b < 0 {
		return a/b - 1
	}
	return a / b
}

func ceilDiv(a, b int64) int64 { return -floorDiv(-a, b) }

// multiply returns a*b, and whether it fits.
func multiply(a, b int64) (int64, bool) {
	high, low := bits.Mul64(uint64(a), uint64(b))
	signedHigh := int64(high) - (a>>63)&b - (b>>63)&a
	return int64(low), signedHigh == int64(low)>>63
}

// add returns a+b, and whether it fits.
func add(a, b int64) (int64, bool) {
	sum := a + b
	return sum, (a^sum)&(b^sum) >= 0
}

// saturatedProduct returns a*b, or the infinity of its sign if it is larger than largest.
func saturatedProduct(a, b int64) int64 {
	if product, fits := multiply(a, b); fits && -largest <= product && product <= largest {
		return product
	}
	if (a < 0) != (b < 0) {
		return -infinity
	}
	return infinity
}

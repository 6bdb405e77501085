package ground

import (
	"fmt"
	"math/big"
	"slices"
)

// float is a floating-point number, held exactly.
type float struct {
	format
	isNaN, negative bool
	magnitude       *big.Rat // nil for an infinity and for NaN
}

func (x float) key() string { return fmt.Sprint(x.isNaN, x.negative, x.magnitude) }

func (f format) nan() float      { return float{format: f, isNaN: true} }
func (x float) isFinite() bool   { return x.magnitude != nil }
func (x float) isInfinite() bool { return !x.isFinite() && !x.isNaN }
func (x float) isZero() bool     { return x.isFinite() && x.magnitude.Sign() == 0 }

func (x float) isNormal() bool {
	return x.isFinite() && x.magnitude.Cmp(scaled(big.NewRat(1, 1), 1-x.bias())) >= 0
}

func (x float) withSign(negative bool) float {
	x.negative = negative && !x.isNaN
	return x
}

// exact returns x as a number. An infinity becomes one that is beyond every float.
func (x float) exact() *big.Rat {
	magnitude := x.magnitude
	if !x.isFinite() {
		magnitude = scaled(big.NewRat(1, 1), x.bias()+1)
	}
	if x.negative {
		return new(big.Rat).Neg(magnitude)
	}
	return magnitude
}

func floats(c call) value {
	if len(c.args) == 0 {
		return floatConstant(c)
	}
	m, rounds := c.args[0].(mode)
	operands := c.args
	if rounds {
		operands = operands[1:]
	}
	args := all[float](operands)
	switch parts := all[bits](c.args); {
	case c.name == "fp" && len(parts) == 3 && parts[0].width == 1 && c.indices == nil:
		if whole, ok := bitVectors(call{name: "concat", args: c.args}).(bits); ok {
			return format{parts[1].width, parts[2].width + 1}.decode(whole)
		}
		return nil
	case c.name == "to_fp" && len(parts) == 1 && len(c.indices) == 2:
		return format{c.indices[0], c.indices[1]}.decode(parts[0])
	case rounds && len(operands) == 1 && len(c.indices) == 2:
		return toFloat(c.name, format{c.indices[0], c.indices[1]}, m, operands[0])
	case rounds && len(args) == 1 && len(c.indices) == 1:
		return toBits(c.name, c.indices[0], m, args[0])
	case args == nil, c.indices != nil, len(args) > 2, args[0].format != args[len(args)-1].format:
		return nil
	case rounds && len(args) == 2:
		return floatArithmetic(c.name, m, args[0], args[1])
	case rounds && c.name == "fp.sqrt":
		return squareRoot(m, args[0])
	case rounds:
		return nil
	case len(args) == 1:
		return unaryOnFloat(c.name, args[0])
	default:
		return compareFloats(c.name, args[0], args[1])
	}
}

func floatConstant(c call) value {
	if m, ok := modes[c.name]; ok && c.indices == nil {
		return m
	}
	if len(c.indices) != 2 {
		return nil
	}
	switch f := (format{c.indices[0], c.indices[1]}); {
	case !f.isUsual():
		return nil
	case c.name == "NaN":
		return f.nan()
	case c.name == "+oo", c.name == "-oo":
		return float{format: f, negative: c.name[0] == '-'}
	case c.name == "+zero", c.name == "-zero":
		return float{format: f, negative: c.name[0] == '-', magnitude: new(big.Rat)}
	default:
		return nil
	}
}

func unaryOnFloat(name string, x float) value {
	switch name {
	case "fp.abs":
		return x.withSign(false)
	case "fp.neg":
		return x.withSign(!x.negative)
	case "fp.isNaN":
		return truth(x.isNaN)
	case "fp.isInfinite":
		return truth(x.isInfinite())
	case "fp.isZero":
		return truth(x.isZero())
	case "fp.isNormal":
		return truth(x.isNormal())
	case "fp.isSubnormal":
		return truth(x.isFinite() && !x.isZero() && !x.isNormal())
	case "fp.isNegative":
		return truth(x.negative)
	case "fp.isPositive":
		return truth(!x.negative && !x.isNaN)
	default:
		return nil
	}
}

func compareFloats(name string, x, y float) value {
	switch {
	case !slices.Contains([]string{"fp.eq", "fp.lt", "fp.leq", "fp.gt", "fp.geq"}, name):
		return nil
	case x.isNaN, y.isNaN:
		return truth(false)
	case name == "fp.eq":
		return truth(x.exact().Cmp(y.exact()) == 0)
	default:
		return ordered(name[3:5], x.exact().Cmp(y.exact()))
	}
}

func floatArithmetic(name string, m mode, x, y float) value {
	switch name {
	case "fp.add":
		return sum(m, x, y)
	case "fp.sub":
		return sum(m, x, y.withSign(!y.negative))
	case "fp.mul":
		return product(m, x, y)
	case "fp.div":
		return product(m, x, y.inverse())
	default:
		return nil
	}
}

func sum(m mode, x, y float) float {
	switch {
	case x.isNaN, y.isNaN, x.isInfinite() && y.isInfinite() && x.negative != y.negative:
		return x.nan()
	case x.isInfinite():
		return x
	case y.isInfinite():
		return y
	default:
		return x.round(m, new(big.Rat).Add(x.exact(), y.exact()), x.negative && y.negative || x.negative != y.negative && m == "RTN")
	}
}

// inverse returns 1/x without rounding, so it is only fit to multiply by.
func (x float) inverse() float {
	switch {
	case x.isZero():
		x.magnitude = nil
	case x.isInfinite():
		x.magnitude = new(big.Rat)
	case x.isFinite():
		x.magnitude = new(big.Rat).Inv(x.magnitude)
	}
	return x
}

func product(m mode, x, y float) float {
	switch negative := x.negative != y.negative; {
	case x.isNaN, y.isNaN, x.isInfinite() && y.isZero(), x.isZero() && y.isInfinite():
		return x.nan()
	case x.isInfinite(), y.isInfinite():
		return float{format: x.format, negative: negative}
	default:
		return x.round(m, new(big.Rat).Mul(x.exact(), y.exact()), negative)
	}
}

func squareRoot(m mode, x float) float {
	switch {
	case x.negative && !x.isZero():
		return x.nan()
	case x.isZero(), !x.isFinite():
		return x
	default:
		return x.round(m, root(x.magnitude), false)
	}
}

func toFloat(name string, f format, m mode, from value) value {
	x, isFloat := from.(float)
	b, isBits := from.(bits)
	switch n, isNumber := from.(number); {
	case !f.isUsual():
		return nil
	case name == "to_fp_unsigned" && isBits:
		return f.round(m, new(big.Rat).SetInt(b.Int), false)
	case name != "to_fp":
		return nil
	case isBits:
		return f.round(m, new(big.Rat).SetInt(b.signed()), false)
	case isNumber:
		return f.round(m, n.Rat, false)
	case isFloat && x.isFinite():
		return f.round(m, x.exact(), x.negative)
	case isFloat:
		x.format = f
		return x
	default:
		return nil
	}
}

// toBits has no value for a float that does not fit, since SMT-LIB gives it none.
func toBits(name string, width int, m mode, x float) value {
	if !x.isFinite() {
		return nil
	}
	n := m.toWhole(x.magnitude, x.negative)
	if x.negative {
		n.Neg(n)
	}
	if b, ok := wrap(n, width).(bits); ok && (name == "fp.to_ubv" && b.Cmp(n) == 0 || name == "fp.to_sbv" && b.signed().Cmp(n) == 0) {
		return b
	}
	return nil
}

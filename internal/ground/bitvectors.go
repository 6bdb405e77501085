package ground

import (
	"math/big"
	"slices"
	"strconv"
	"strings"
)

// maxWidth keeps each step quick.
const maxWidth = 1 << 12

// bits is a bit-vector, with its value as an unsigned number.
type bits struct {
	*big.Int
	width int
}

func (b bits) sort() string { return "(_ BitVec " + strconv.Itoa(b.width) + ")" }
func (b bits) key() string  { return b.Text(16) }

func power(exponent int) *big.Int { return new(big.Int).Lsh(big.NewInt(1), uint(exponent)) }

// wrap returns n modulo 2 to the width.
func wrap(n *big.Int, width int) value {
	switch {
	case width < 1 || width > maxWidth:
		return nil
	case n.Sign() < 0 || n.BitLen() > width:
		return bits{new(big.Int).Mod(n, power(width)), width}
	default:
		return bits{n, width}
	}
}

func (b bits) signed() *big.Int {
	if b.Bit(b.width-1) == 0 {
		return b.Int
	}
	return new(big.Int).Sub(b.Int, power(b.width))
}

// bitLiteral reads #b101 or #xff.
func bitLiteral(text string) value {
	base, width := 2, len(text)-2
	if text[1] == 'x' {
		base, width = 16, 4*width
	}
	n, ok := new(big.Int).SetString(text[2:], base)
	if !ok {
		return nil
	}
	return wrap(n, width)
}

func bitVectors(c call) value {
	args := all[bits](c.args)
	switch digits, isNamed := strings.CutPrefix(c.name, "bv"); {
	case len(c.args) == 0 && len(c.indices) == 1 && isNamed && digits != "" && strings.Trim(digits, "0123456789") == "":
		n, _ := new(big.Int).SetString(digits, 10)
		return wrap(n, c.indices[0])
	case len(args) == 1:
		return unaryOnBits(c.name, c.indices, args[0])
	case args == nil, c.indices != nil, len(args) > 2 && !slices.Contains([]string{"concat", "bvand", "bvor", "bvxor", "bvadd", "bvmul"}, c.name):
		return nil
	}
	result := c.args[0]
	for _, next := range args[1:] {
		left, ok := result.(bits)
		if !ok {
			return nil
		}
		result = binaryOnBits(c.name, left, next)
	}
	return result
}

func unaryOnBits(name string, indices []int, a bits) value {
	n := new(big.Int)
	switch count := len(indices); {
	case count == 0 && name == "bvnot":
		return wrap(n.Not(a.Int), a.width)
	case count == 0 && name == "bvneg":
		return wrap(n.Neg(a.Int), a.width)
	case count == 1 && name == "zero_extend":
		return wrap(a.Int, a.width+indices[0])
	case count == 1 && name == "sign_extend":
		return wrap(a.signed(), a.width+indices[0])
	case count == 2 && name == "extract" && indices[0] < a.width:
		return wrap(n.Rsh(a.Int, uint(indices[1])), indices[0]-indices[1]+1)
	default:
		return nil
	}
}

func binaryOnBits(name string, a, b bits) value {
	n := new(big.Int)
	switch {
	case name == "concat":
		return wrap(n.Or(n.Lsh(a.Int, uint(b.width)), b.Int), a.width+b.width)
	case a.width != b.width:
		return nil
	}
	shift := uint(a.width)
	if b.IsUint64() {
		shift = uint(min(b.Uint64(), uint64(shift)))
	}
	switch name {
	case "bvand":
		n.And(a.Int, b.Int)
	case "bvor":
		n.Or(a.Int, b.Int)
	case "bvxor":
		n.Xor(a.Int, b.Int)
	case "bvadd":
		n.Add(a.Int, b.Int)
	case "bvsub":
		n.Sub(a.Int, b.Int)
	case "bvmul":
		n.Mul(a.Int, b.Int)
	case "bvshl":
		n.Lsh(a.Int, shift)
	case "bvlshr":
		n.Rsh(a.Int, shift)
	case "bvashr":
		n.Rsh(a.signed(), shift)
	case "bvudiv":
		n = quotient(a.Int, b.Int)
	case "bvsdiv":
		n = quotient(a.signed(), b.signed())
	case "bvurem":
		n = remainder(a.Int, b.Int)
	case "bvsrem":
		n = remainder(a.signed(), b.signed())
	case "bvcomp":
		if a.Cmp(b.Int) == 0 {
			n.SetInt64(1)
		}
		return wrap(n, 1)
	case "bvult", "bvule", "bvugt", "bvuge":
		return ordered(name[3:], a.Cmp(b.Int))
	case "bvslt", "bvsle", "bvsgt", "bvsge":
		return ordered(name[3:], a.signed().Cmp(b.signed()))
	default:
		return nil
	}
	return wrap(n, a.width)
}

// quotient rounds towards zero. By zero it gives all ones, negated for a negative dividend, as SMT-LIB says.
func quotient(a, b *big.Int) *big.Int {
	switch {
	case b.Sign() != 0:
		return new(big.Int).Quo(a, b)
	case a.Sign() < 0:
		return big.NewInt(1)
	default:
		return big.NewInt(-1)
	}
}

func remainder(a, b *big.Int) *big.Int {
	if b.Sign() == 0 {
		return a
	}
	return new(big.Int).Rem(a, b)
}

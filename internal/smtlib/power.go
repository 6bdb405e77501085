package smtlib

import (
	"math/big"

	"github.com/fastsmt/fastsmt/internal/term"
)

const (
	maxExponent   = 1 << 16
	maxFlatPower  = 8       // a higher one is built by squaring, to keep its graph small
	maxFoldedBits = 1 << 16 // of a power of a number that is worked out
)

// power reads Z3's (^ base exponent) as a product, where the exponent is a constant whole number.
func (s *Scope) power(c call) (*term.Term, error) {
	if err := c.checkCount(2, 2); err != nil {
		return nil, err
	}
	base, err := s.convert(c.args[0], widen(term.Int, c.args), c.exprs[0])
	if err != nil {
		return nil, err
	}
	exponent := smallWhole(c.args[1])
	if exponent < 0 {
		return nil, c.exprs[1].Pos.Unsupported("an exponent that is not a whole constant from 0 to 65536")
	}
	isNumber := base.Op() == term.Number
	switch {
	case exponent == 0 && isNumber && base.Value().Sign() != 0:
		return s.Pool.Int64(1, base.Sort()), nil
	case exponent == 0: // Z3 leaves the value of 0^0 open
		return nil, c.exprs[1].Pos.Unsupported("the exponent 0 on a base that may be 0")
	case isNumber && s.Verbatim == nil && base.Value().IsInt() && base.Value().Num().BitLen() <= maxFoldedBits/exponent:
		return s.Pool.Number(new(big.Rat).SetInt(new(big.Int).Exp(base.Value().Num(), big.NewInt(int64(exponent)), nil)), base.Sort()), nil
	default:
		return s.product(base, exponent), nil
	}
}

// smallWhole returns the value of a short constant term if it is from 0 to maxExponent, and otherwise -1.
func smallWhole(t *term.Term) int {
	const deepest = 3 // a deeper term may be too large to work out
	if !t.Sort().IsNumeric() || t.Depth() > deepest {
		return -1
	}
	value, err := term.NewEvaluator(nil).Eval(t)
	if err != nil || !value.Number.IsInt() || value.Number.Sign() < 0 || value.Number.Cmp(big.NewRat(maxExponent, 1)) > 0 {
		return -1
	}
	return int(value.Number.Num().Int64())
}

func (s *Scope) product(base *term.Term, count int) *term.Term {
	var factors []*term.Term
	if count > maxFlatPower {
		half := s.product(base, count/2)
		factors, count = []*term.Term{half, half}, count%2
	}
	for range count {
		factors = append(factors, base)
	}
	if len(factors) == 1 {
		return base
	}
	return s.Pool.Make(term.Mul, factors...)
}

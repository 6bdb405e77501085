package smtlib

import (
	"errors"
	"fmt"
	"math/big"
	"testing"

	"github.com/fastsmt/fastsmt/internal/term"
)

func TestPowersAreProducts(t *testing.T) {
	for exponent := int64(1); exponent < 70; exponent++ {
		want := new(big.Int).Exp(big.NewInt(-3), big.NewInt(exponent), nil)
		formula := read(t, fmt.Sprintf("(assert (= (^ (- 1 4) %d) (^ (- 3) (+ 0 %[1]d)) %s))", exponent, PrintNumber(new(big.Rat).SetInt(want), term.Int)))
		if value, err := term.NewEvaluator(nil).Eval(formula); err != nil || !value.Truth {
			t.Errorf("%s is not true: %v", Print(formula), err)
		}
	}
}

func TestOtherPowersAreLeftToZ3(t *testing.T) {
	for _, power := range []string{"(^ 2 x)", "(^ x 0)", "(^ 0 0)", "(^ x (- 1))", "(^ x 0.5)", "(^ x 100000)", "(^ x (div 1 0))"} {
		if _, err := follow(NewFollower(term.NewPool()), "(declare-const x Int)(assert (= 1 "+power+"))"); !errors.Is(err, ErrUnsupported) {
			t.Errorf("%s: got %v", power, err)
		}
	}
}

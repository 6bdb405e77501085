package smtlib

import (
	"math/big"
	"strings"

	"github.com/fastsmt/fastsmt/internal/term"
)

// ParseValue reads a value as Z3 prints it in a model: a truth value, a rational,
// or an element S!val!n of an uninterpreted sort, which becomes the number n.
func ParseValue(e *Expr) (term.Value, error) {
	if _, index, isElement := strings.Cut(e.Name(), "!val!"); isElement {
		if number, ok := new(big.Rat).SetString(index); ok {
			return term.Value{Number: number}, nil
		}
	}
	t, err := NewScope(term.NewPool()).Term(e)
	if err != nil {
		return term.Value{}, e.Pos.Unsupported("the value " + e.Brief())
	}
	return term.NewEvaluator(nil).Eval(t)
}

package term

import (
	"errors"
	"fmt"
	"math/big"
)

// Value is a truth value or an exact number. Elements of an uninterpreted sort are numbers too.
type Value struct {
	Truth  bool
	Number *big.Rat // nil for a truth value
}

// Equal reports whether v and w are the same value.
func (v Value) Equal(w Value) bool {
	if v.Number == nil || w.Number == nil {
		return v == w
	}
	return v.Number.Cmp(w.Number) == 0
}

// Model gives the values that the theories leave open: of a Symbol or Var, of an
// Apply at the values of its arguments, and of Div, IntDiv and Mod at a zero divisor.
type Model func(t *Term, args []Value) (Value, bool)

// ErrNoValue marks a term that has no value in the model, or that has a binder or array in it.
var ErrNoValue = errors.New("no value")

// Evaluator computes exact values in one model, and remembers them.
type Evaluator struct {
	model Model
	known map[*Term]Value
}

// NewEvaluator returns an evaluator for model. A nil model evaluates ground terms.
func NewEvaluator(model Model) *Evaluator {
	if model == nil {
		model = func(*Term, []Value) (Value, bool) { return Value{}, false }
	}
	return &Evaluator{model: model, known: map[*Term]Value{}}
}

// Eval returns the value of t. Only the branch that an Ite takes is evaluated.
func (e *Evaluator) Eval(t *Term) (Value, error) {
	if value, ok := e.known[t]; ok {
		return value, nil
	}
	value, err := e.compute(t)
	if err == nil {
		e.known[t] = value
	}
	return value, err
}

func (e *Evaluator) compute(t *Term) (Value, error) {
	operands := t.args
	switch {
	case t.op == Number:
		return Value{Number: t.value}, nil
	case t.op == Ite:
		condition, err := e.Eval(t.args[0])
		if err != nil {
			return Value{}, err
		}
		if condition.Truth {
			return e.Eval(t.args[1])
		}
		return e.Eval(t.args[2])
	case t.op == Apply && len(t.args[0].args) == 0:
		operands = operands[1:]
	case t.op.IsBinder(), t.op == Apply, t.op == Theory, t.op == Select, t.op == Store:
		return Value{}, fmt.Errorf("%w for %s", ErrNoValue, t.op)
	}
	args := make([]Value, len(operands))
	for i, operand := range operands {
		var err error
		if args[i], err = e.Eval(operand); err != nil {
			return Value{}, err
		}
	}
	divides := t.op == Div || t.op == IntDiv || t.op == Mod
	switch {
	case t.op == Symbol, t.op == Var, t.op == Apply, divides && args[1].Number.Sign() == 0:
		if value, ok := e.model(t, args); ok {
			return value, nil
		}
		return Value{}, fmt.Errorf("%w for %s %s", ErrNoValue, t.op, t.name)
	case t.sort == Bool:
		return Value{Truth: truthOf(t.op, args)}, nil
	default:
		return Value{Number: numberOf(t.op, args)}, nil
	}
}

func truthOf(op Op, args []Value) bool {
	switch op {
	case Not:
		return !args[0].Truth
	case And, Or:
		for _, arg := range args {
			if arg.Truth == (op == Or) {
				return arg.Truth
			}
		}
		return op == And
	case Xor:
		return args[0].Truth != args[1].Truth
	case Implies:
		return !args[0].Truth || args[1].Truth
	case Eq:
		return args[0].Equal(args[1])
	case Distinct:
		for i, a := range args {
			for _, b := range args[:i] {
				if a.Equal(b) {
					return false
				}
			}
		}
		return true
	case Le, Lt, Ge, Gt:
		order := args[0].Number.Cmp(args[1].Number)
		return order < 0 && (op == Le || op == Lt) || order > 0 && (op == Ge || op == Gt) ||
			order == 0 && (op == Le || op == Ge)
	case IsInt:
		return args[0].Number.IsInt()
	default:
		return op == True
	}
}

func numberOf(op Op, args []Value) *big.Rat {
	result := new(big.Rat).Set(args[0].Number)
	switch op {
	case Add:
		for _, arg := range args[1:] {
			result.Add(result, arg.Number)
		}
	case Mul:
		for _, arg := range args[1:] {
			result.Mul(result, arg.Number)
		}
	case Sub:
		result.Sub(result, args[1].Number)
	case Neg:
		result.Neg(result)
	case Abs:
		result.Abs(result)
	case Div:
		result.Quo(result, args[1].Number)
	case IntDiv: // big.Int's Div and Mod are Euclidean, as SMT-LIB's are.
		result.SetInt(new(big.Int).Div(result.Num(), args[1].Number.Num()))
	case Mod:
		result.SetInt(new(big.Int).Mod(result.Num(), args[1].Number.Num()))
	case ToInt:
		result.SetInt(new(big.Int).Div(result.Num(), result.Denom()))
	}
	return result
}

// Package builtin has the mathematics that SMT-LIB's reals lack: roots, exponentials,
// the rationals and continuity. To Z3 these are uninterpreted symbols; whoever asks
// a question about them supplies the laws.
package builtin

import (
	"slices"
	"strings"

	"github.com/fastsmt/fastsmt/internal/term"
)

// Function is a known function of one real.
type Function string

// The functions.
const (
	Sqrt  Function = "sqrt"
	Cbrt  Function = "cbrt"
	Exp   Function = "exp"
	Ln    Function = "ln"
	Floor Function = "floor"
	Step  Function = "step" // 1 for a positive argument, else 0
	// Irrational is zero exactly at the rationals.
	Irrational Function = "irrational"
)

// Prefix starts the name of each symbol of this package, and of no other.
const Prefix = "real."

var unary = term.FunctionSort([]*term.Sort{term.Real}, term.Real)

// Symbol returns f as a function symbol.
func (f Function) Symbol(pool *term.Pool) *term.Term { return pool.Symbol(Prefix+string(f), unary) }

// At returns f applied to t.
func (f Function) At(pool *term.Pool, t *term.Term) *term.Term { return pool.Apply(f.Symbol(pool), t) }

// Of returns the function that symbol is, or "" if it is nil or none of this package's.
func Of(symbol *term.Term) Function {
	if symbol == nil || symbol.Op() != term.Symbol || !strings.HasPrefix(symbol.Name(), Prefix) {
		return ""
	}
	return Function(symbol.Name()[len(Prefix):])
}

// Jump returns a function that is zero where function is continuous.
func Jump(function *term.Term) Function { return Function("jump." + function.Name()) }

// Remainder returns a function that is zero everywhere if function is a polynomial, and nowhere if not.
func Remainder(function *term.Term) Function { return Function("remainder." + function.Name()) }

// Native returns t with SMT-LIB's own operators for the functions that it can express.
func Native(pool *term.Pool, t *term.Term) *term.Term {
	zero, one := pool.Int64(0, term.Real), pool.Int64(1, term.Real)
	return pool.Rewrite(t, func(t *term.Term) *term.Term {
		if t.Op() != term.Apply {
			return t
		}
		switch arg := t.Arg(1); Of(t.Arg(0)) {
		case Floor:
			return pool.Make(term.ToReal, pool.Make(term.ToInt, arg))
		case Step:
			return pool.Make(term.Ite, pool.Make(term.Gt, arg, zero), one, zero)
		}
		return t
	})
}

// Kind is a set of numbers that is closed under sums and products. A greater kind is a smaller set.
type Kind uint8

// The kinds.
const (
	Real Kind = iota
	Rational
	Integer
)

func (k Kind) String() string { return "RQZ"[k : k+1] }

// Has returns the formula that the real term t is of kind k.
func (k Kind) Has(pool *term.Pool, t *term.Term) *term.Term {
	switch k {
	case Integer:
		return pool.Make(term.IsInt, t)
	case Rational:
		above, below := pool.Var("numerator!", term.Int), pool.Var("denominator!", term.Int)
		quotient := pool.Make(term.Div, pool.Make(term.ToReal, above), pool.Make(term.ToReal, below))
		return pool.Bind(term.Exists, []*term.Term{above, below},
			pool.And(pool.Make(term.Distinct, below, pool.Int64(0, term.Int)), pool.Make(term.Eq, quotient, t)))
	}
	return pool.Bool(true)
}

// Membership undoes Kind.Has, whatever the names and order in formula. The term is nil if formula says something else.
func Membership(formula *term.Term) (Kind, *term.Term) {
	if formula.Op() == term.IsInt {
		return Integer, formula.Arg(0)
	}
	if formula.Op() != term.Exists || len(formula.Bound()) != 2 {
		return Real, nil
	}
	bound, parts := formula.Bound(), term.Conjuncts(formula.Body())
	isBound := func(t *term.Term) bool { return slices.Contains(bound, t) }
	lifts := func(t *term.Term) bool { return t.Op() == term.ToReal && isBound(t.Arg(0)) }
	for i, part := range parts {
		if len(parts) != 2 || part.Op() != term.Eq {
			continue
		}
		for side, quotient := range part.Args() {
			value := part.Arg(1 - side)
			if quotient.Op() == term.Div && lifts(quotient.Arg(0)) && lifts(quotient.Arg(1)) && quotient.Arg(0) != quotient.Arg(1) &&
				saysNonZero(parts[1-i], quotient.Arg(1).Arg(0)) && !slices.ContainsFunc(term.Subterms(value), isBound) {
				return Rational, value
			}
		}
	}
	return Real, nil
}

func saysNonZero(formula, t *term.Term) bool {
	if formula.Op() == term.Not && formula.Arg(0).Op() == term.Eq {
		formula = formula.Arg(0)
	} else if formula.Op() != term.Distinct || len(formula.Args()) != 2 {
		return false
	}
	return formula.Arg(0) == t && formula.Arg(1).Op() == term.Number && formula.Arg(1).Value().Sign() == 0
}

// KindOf returns the kind that root has by its form where it is defined, given guards
// that may state kinds, and the kind of the values of each unknown symbol.
func KindOf(root *term.Term, guards []*term.Term, ofSymbol func(*term.Term) Kind) Kind {
	kinds := map[*term.Term]Kind{}
	for _, guard := range guards {
		if kind, t := Membership(guard); t != nil {
			kinds[t] = max(kinds[t], kind)
		}
	}
	for _, t := range term.Subterms(root) {
		kind := Integer
		switch op := t.Op(); {
		case op == term.Number && t.Value().IsInt(), op == term.ToReal:
		case op == term.Number:
			kind = Rational
		case op == term.Symbol && Of(t) == "":
			kind = ofSymbol(t)
		case op == term.Apply:
			kind = kinds[t.Arg(0)]
		case op == term.Add, op == term.Sub, op == term.Mul, op == term.Neg, op == term.Abs:
			for _, arg := range t.Args() {
				kind = min(kind, kinds[arg])
			}
		case op == term.Div:
			kind = min(Rational, kinds[t.Arg(0)], kinds[t.Arg(1)])
		default:
			kind = Real
		}
		kinds[t] = max(kinds[t], kind)
	}
	return kinds[root]
}

package funeq

// Floating point tells in a microsecond that a candidate is no solution. It proves nothing:
// what passes here is still verified by Z3.

import (
	"math"
	"slices"

	"github.com/fastsmt/fastsmt/internal/term"
	"github.com/fastsmt/fastsmt/solve/funeq/internal/builtin"
)

var numericFunctions = map[builtin.Function]func(float64) float64{
	builtin.Sqrt: math.Sqrt, builtin.Cbrt: math.Cbrt, builtin.Exp: math.Exp, builtin.Ln: math.Log,
	builtin.Floor: func(x float64) float64 { return math.Floor(x + tolerance) },
	builtin.Step:  func(x float64) float64 { return truth(x > tolerance) },
}

const tolerance = 1e-9

func truth(holds bool) float64 {
	if holds {
		return 1
	}
	return 0
}

// sampler evaluates terms at sample points. A formula's value is 1 or 0.
type sampler struct {
	cells map[*term.Term]*float64 // of constants and variables
	skip  bool                    // some term cannot be evaluated
	bound int                     // variables around the term that is being compiled
	rough bool                    // a value was undefined or huge, or a witness was taken for granted
}

// failsAtSamples reports whether some member of m plainly breaks an assertion.
func (f *finder) failsAtSamples(m family) bool {
	parameters := f.parametersOf(m)
	return len(parameters) <= 3 && slices.ContainsFunc(f.assertions, func(assertion *term.Term) bool {
		var vars []*term.Term
		for _, parameter := range parameters {
			vars = append(vars, f.ring.Meaning(parameter).Symbol)
		}
		formula := f.ring.Pool.Make(term.Implies, f.condition(m), f.interpret(assertion, m))
		if sizeAsTree(formula) > maxSubterms/10 {
			return false
		}
		s := sampler{cells: map[*term.Term]*float64{}}
		holds := s.forall(vars, s.compile(formula))
		return !s.skip && holds() == 0 && !s.rough
	})
}

// samplePoints has integers, points on each side of 0 and 1, and pairs that add up or multiply to those.
var samplePoints = []float64{2, 0.5, -1, 0, 1, -2, 3, -0.5, 0.3, -1.7}

func (s *sampler) cell(t *term.Term) *float64 {
	if s.cells[t] == nil {
		s.cells[t] = new(float64)
	}
	return s.cells[t]
}

// compile returns t as a function of the cells.
func (s *sampler) compile(t *term.Term) func() float64 {
	if kind, member := builtin.Membership(t); member != nil {
		value := s.compile(member)
		return func() float64 {
			x := value()
			return truth(kind != builtin.Integer || math.Abs(x-math.Round(x)) < tolerance)
		}
	}
	if t.Op().IsBinder() {
		s.bound += len(t.Bound())
		s.skip = s.skip || s.bound > 4
		defer func() { s.bound -= len(t.Bound()) }()
	}
	var args []func() float64
	for _, arg := range t.Args() {
		if !isFunction(arg) {
			args = append(args, s.compile(arg))
		}
	}
	switch op := t.Op(); op {
	case term.True, term.False:
		return func() float64 { return truth(op == term.True) }
	case term.Number:
		value, _ := t.Value().Float64()
		return func() float64 { return value }
	case term.Symbol, term.Var:
		s.skip = s.skip || t.Sort() != term.Real
		cell := s.cell(t)
		return func() float64 { return *cell }
	case term.Forall:
		return s.forall(t.Bound(), args[len(args)-1])
	case term.Exists: // the witness may lie between the samples
		s.rough = true
		return func() float64 { return 1 }
	case term.Ite:
		return func() float64 { return args[2-int(args[0]())]() }
	case term.Implies:
		return func() float64 { return truth(args[0]() == 0 || args[1]() == 1) }
	case term.And, term.Or:
		decisive := truth(op == term.Or)
		return func() float64 {
			return truth(slices.ContainsFunc(args, func(arg func() float64) bool { return arg() == decisive }) == (op == term.Or))
		}
	case term.Apply:
		if f := numericFunctions[builtin.Of(t.Arg(0))]; f != nil {
			return func() float64 {
				value := f(args[0]())
				s.rough = s.rough || !(math.Abs(value) < 1e6)
				return value
			}
		}
	}
	if f := unaryOperators[t.Op()]; f != nil {
		return func() float64 { return f(args[0]()) }
	} else if f := binaryOperators[t.Op()]; f != nil {
		return func() float64 {
			value := args[0]()
			for _, arg := range args[1:] {
				value = f(value, arg())
			}
			s.rough = s.rough || !(math.Abs(value) < 1e6)
			return value
		}
	}
	s.skip = true
	return func() float64 { return 0 }
}

func (s *sampler) forall(vars []*term.Term, body func() float64) func() float64 {
	for _, v := range vars {
		cell, inner, points := s.cell(v), body, samplePoints[:max(len(samplePoints)-2*max(len(vars)-2, 0), 2)]
		body = func() float64 {
			for _, *cell = range points {
				if inner() == 0 {
					return 0
				}
			}
			return 1
		}
	}
	return body
}

func near(x, y float64) bool { return math.Abs(x-y) <= tolerance*max(1, min(math.Abs(x), math.Abs(y))) }

var unaryOperators = map[term.Op]func(float64) float64{
	term.Neg: func(x float64) float64 { return -x }, term.Not: func(x float64) float64 { return 1 - x }, term.Abs: math.Abs,
	term.ToReal: func(x float64) float64 { return x }, term.ToInt: numericFunctions[builtin.Floor],
}

var binaryOperators = map[term.Op]func(x, y float64) float64{
	term.Add:      func(x, y float64) float64 { return x + y },
	term.Sub:      func(x, y float64) float64 { return x - y },
	term.Mul:      func(x, y float64) float64 { return x * y },
	term.Div:      func(x, y float64) float64 { return x / y },
	term.Eq:       func(x, y float64) float64 { return truth(near(x, y)) },
	term.Distinct: func(x, y float64) float64 { return truth(!near(x, y)) },
	term.Le:       func(x, y float64) float64 { return truth(x < y || near(x, y)) },
	term.Ge:       func(x, y float64) float64 { return truth(x > y || near(x, y)) },
	term.Lt:       func(x, y float64) float64 { return truth(x < y && !near(x, y)) },
	term.Gt:       func(x, y float64) float64 { return truth(x > y && !near(x, y)) },
}

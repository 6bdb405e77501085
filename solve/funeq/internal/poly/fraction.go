package poly

import (
	"slices"

	"github.com/fastsmt/fastsmt/internal/term"
	"github.com/fastsmt/fastsmt/solve/funeq/internal/builtin"
)

// Fraction is a quotient of polynomials.
type Fraction struct{ Num, Den Poly }

// Whole returns p/1.
func Whole(p Poly) Fraction { return Fraction{p, Int(1)} }

func (f Fraction) add(g Fraction) Fraction {
	if q, ok := f.Den.Divide(g.Den); ok {
		return Fraction{f.Num.Add(g.Num.Mul(q)), f.Den}
	}
	if q, ok := g.Den.Divide(f.Den); ok {
		return Fraction{g.Num.Add(f.Num.Mul(q)), g.Den}
	}
	return Fraction{f.Num.Mul(g.Den).Add(g.Num.Mul(f.Den)), f.Den.Mul(g.Den)}
}

// Reduced returns f with a monic denominator, and without the common factors that Factors finds.
func (f Fraction) Reduced() Fraction {
	for _, factor := range f.Den.Factors() {
		if num, ok := f.Num.Divide(factor); ok {
			f.Num = num
			f.Den, _ = f.Den.Divide(factor)
		}
	}
	return Fraction{f.Num.Scale(f.Den[0].Coefficient.Inverse()), f.Den.Monic()}
}

// Definitions gives some symbols a body, in which argument i is the ring's variable i.
type Definitions map[*term.Term]Fraction

// Expand returns p over a common denominator, with the defined symbols replaced
// by their bodies. It reports false if that divides by zero.
func (r *Ring) Expand(p Poly, definitions Definitions) (Fraction, bool) {
	e := expansion{ring: r, definitions: definitions, values: map[Atom]Fraction{}}
	return e.poly(p), !e.undefined
}

type expansion struct {
	ring        *Ring
	definitions Definitions
	values      map[Atom]Fraction
	undefined   bool
}

func (e *expansion) poly(p Poly) Fraction {
	sum := Whole(nil)
	for _, t := range p {
		product := Whole(Constant(t.Coefficient))
		for atom, power := range t.Monomial.Powers() {
			if _, known := e.values[atom]; !known {
				e.values[atom] = e.atom(atom)
			}
			value := e.values[atom]
			product = Fraction{product.Num.Mul(value.Num.Pow(power)), product.Den.Mul(value.Den.Pow(power))}
		}
		sum = sum.add(product)
	}
	return sum
}

func (e *expansion) atom(atom Atom) Fraction {
	meaning := e.ring.Meaning(atom)
	if meaning.Symbol == nil {
		return e.quotient(Whole(Int(1)), e.poly(meaning.Args[0]))
	}
	body, defined := e.definitions[meaning.Symbol]
	if !defined {
		return e.application(atom)
	}
	call := expansion{ring: e.ring, values: map[Atom]Fraction{}}
	for i, arg := range meaning.Args {
		call.values[e.ring.Variable(i)] = e.poly(arg)
	}
	return e.quotient(call.poly(body.Num), call.poly(body.Den))
}

// application returns an atom without a definition at its expanded arguments, evaluated if that is plain.
func (e *expansion) application(atom Atom) Fraction {
	r, meaning := e.ring, e.ring.Meaning(atom)
	if len(meaning.Args) == 0 {
		return Whole(atom.Poly())
	}
	var args []Poly
	for _, arg := range meaning.Args {
		value := e.poly(arg)
		args = append(args, value.Num.Mul(r.Reciprocal(value.Den)))
	}
	arg := args[0]
	var inner Meaning
	if len(arg) == 1 && arg[0].Monomial.Degree() == 1 {
		inner = r.Meaning(arg[0].Monomial.At(0))
	}
	switch f := builtin.Of(meaning.Symbol); {
	case f == builtin.Step && arg.IsConstant():
		return Whole(Int(int64(max(arg.ConstantTerm().Sign(), 0))))
	case f == builtin.Exp && len(arg) == 0:
		return Whole(Int(1))
	case f == builtin.Ln && arg.Equal(Int(1)), f == builtin.Floor && len(arg) == 0:
		return Whole(nil)
	case f == builtin.Sqrt && arg.IsConstant():
		if root, ok := arg.Sqrt(); ok {
			return Whole(root)
		}
	case f == builtin.Cbrt && arg.IsConstant() && arg.Pow(3).Equal(arg), f == builtin.Floor && arg.IsConstant() && arg.ConstantTerm().IsInt():
		return Whole(arg)
	case f == builtin.Ln && builtin.Of(inner.Symbol) == builtin.Exp && arg[0].Coefficient == one:
		return Whole(inner.Args[0])
	case f == builtin.Exp && builtin.Of(inner.Symbol) == builtin.Ln && arg[0].Coefficient.den == 1 && arg[0].Coefficient.Size() < 5:
		if n := int(arg[0].Coefficient.num); n < 0 {
			return Fraction{Int(1), inner.Args[0].Pow(-n)}
		}
		return Whole(inner.Args[0].Pow(int(arg[0].Coefficient.num)))
	}
	return Whole(r.Call(meaning.Symbol, args...))
}

func (e *expansion) quotient(f, g Fraction) Fraction {
	if len(g.Num) == 0 {
		e.undefined = true
		return Whole(nil)
	}
	if q, ok := g.Den.Divide(f.Den); ok {
		return Fraction{f.Num.Mul(q), g.Num}
	}
	if q, ok := f.Den.Divide(g.Den); ok {
		return Fraction{f.Num, g.Num.Mul(q)}
	}
	return Fraction{f.Num.Mul(g.Den), f.Den.Mul(g.Num)}
}

// Solve returns the value of atom that makes p zero, if p's numerator is linear
// in atom and no function is applied to it. The value may have a reciprocal in it.
func (r *Ring) Solve(p Poly, atom Atom) (Poly, bool) {
	whole, ok := r.Expand(p, nil)
	in := whole.Num.In(atom)
	if !ok || len(in) != 2 || slices.Contains(r.AllAtoms(in...), atom) {
		return nil, false
	}
	value := Fraction{in[0].Neg(), in[1]}.Reduced()
	return value.Num.Mul(r.Reciprocal(value.Den)), true
}

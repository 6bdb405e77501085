package proof

// What is taken for granted of division, roots, exponentials, floors and the kinds of numbers.

import (
	"math/big"
	"slices"

	"github.com/fastsmt/fastsmt/internal/term"
	"github.com/fastsmt/fastsmt/solve/funeq/internal/builtin"
	"github.com/fastsmt/fastsmt/solve/funeq/internal/poly"
)

func (s *Search) call(f builtin.Function, p poly.Poly) poly.Poly {
	return s.ring.Call(f.Symbol(s.ring.Pool), p)
}

func equal(p, q poly.Poly) Literal { return NewLiteral(p.Sub(q), Zero) }

// laws returns the axioms, that of 1/x first. Those of the rarer functions come only if symbols has them.
func (s *Search) laws(symbols []*term.Term) []*fact {
	x, y, one := s.ring.Variable(0).Poly(), s.ring.Variable(1).Poly(), poly.Int(1)
	over := s.ring.Reciprocal
	root, cubeRoot := s.call(builtin.Sqrt, x), s.call(builtin.Cbrt, x)
	notPositive := Literal{x, Negative | Zero}
	clauses := []Clause{
		{equal(over(x).Mul(x), one), {x, Zero}},
		{{over(x), Positive}, notPositive},
		{{over(x), NonZero}, {x, Zero}},
		{equal(over(over(x)), x), {x, Zero}},
		{equal(over(x.Mul(y)), over(x).Mul(over(y))), {x, Zero}, {y, Zero}},
		{equal(root.Pow(2), x), {x, Negative}},
		{{root, Positive}, notPositive},
		{equal(s.call(builtin.Sqrt, x.Pow(2)), x), {x, Negative}},
		{equal(cubeRoot.Pow(3), x)},
		{equal(s.call(builtin.Cbrt, x.Pow(3)), x)},
		{equal(s.call(builtin.Cbrt, x.Neg()), cubeRoot.Neg())},
	}
	has := func(f builtin.Function) bool { return slices.Contains(symbols, f.Symbol(s.ring.Pool)) }
	if exp, ln := s.call(builtin.Exp, x), s.call(builtin.Ln, x); has(builtin.Exp) || has(builtin.Ln) {
		clauses = append(clauses,
			Clause{{exp, Positive}},
			Clause{equal(s.call(builtin.Exp, x.Add(y)), exp.Mul(s.call(builtin.Exp, y)))},
			Clause{equal(s.call(builtin.Exp, x.Neg()).Mul(exp), one)},
			Clause{equal(s.call(builtin.Exp, ln), x), notPositive},
			Clause{equal(s.call(builtin.Ln, exp), x)},
			Clause{equal(s.call(builtin.Ln, x.Mul(y)), ln.Add(s.call(builtin.Ln, y))), notPositive, {y, Negative | Zero}},
			Clause{equal(s.call(builtin.Ln, over(x)), ln.Neg()), notPositive},
			Clause{{ln, NonZero}, notPositive, equal(x, one)})
	}
	if floor := s.call(builtin.Floor, x); s.hasFloors {
		clauses = append(clauses, Clause{NewLiteral(floor.Sub(x), Negative|Zero)}, Clause{NewLiteral(floor.Sub(x).Add(one), Positive)})
	}
	var axioms []*fact
	for _, clause := range clauses {
		axioms = append(axioms, &fact{clause: clause, origin: defined})
	}
	return axioms
}

// evaluation returns the equation that gives a reciprocal or a known function's application a simpler form, or nil.
func (s *Search) evaluation(atom poly.Atom) *fact {
	m := s.ring.Meaning(atom)
	if len(m.Args) != 1 {
		return nil
	}
	if arg := m.Args[0]; m.Symbol == nil && !arg.IsConstant() && !arg.Equal(arg.Monic()) {
		scaled := s.ring.Reciprocal(arg.Monic()).Scale(arg[0].Coefficient.Inverse())
		return &fact{origin: defined, clause: Clause{equal(atom.Poly(), scaled), NewLiteral(arg, Zero)}}
	}
	var value poly.Poly
	arg, known := m.Args[0], false
	switch builtin.Of(m.Symbol) {
	case builtin.Floor:
		var rest poly.Poly
		for i, t := range arg {
			if t.Monomial == "" {
				value = value.Add(floorOf(t.Coefficient))
			} else if s.ring.Kind(arg[i:i+1]) == builtin.Integer {
				value = value.Add(arg[i : i+1])
			}
		}
		if rest = arg.Sub(value); !rest.IsConstant() {
			value = value.Add(s.ring.Call(m.Symbol, rest))
		}
		known = !value.Equal(atom.Poly())
	case builtin.Irrational:
		known = s.ring.Kind(arg) >= builtin.Rational
	case builtin.Sqrt:
		if arg.IsConstant() {
			value, known = arg.Sqrt()
		}
	case builtin.Cbrt:
		value, known = arg, arg.IsConstant() && arg.Pow(3).Equal(arg)
	case builtin.Exp:
		value, known = poly.Int(1), len(arg) == 0
		if len(arg) == 1 && arg[0].Coefficient == poly.Ratio(2, 1) {
			value, known = s.ring.Call(m.Symbol, arg.Monic()).Pow(2), true
		}
	case builtin.Ln:
		known = arg.Equal(poly.Int(1))
	}
	if !known {
		return nil
	}
	return &fact{origin: defined, clause: Clause{equal(atom.Poly(), value)}}
}

// undefined returns the literals that a reciprocal or square root in values has no value.
func (s *Search) undefined(values poly.Substitution) (guards Clause) {
	for v := range 2 * maxVariables {
		for _, atom := range s.applications(values[s.ring.Variable(v)]) {
			if m := s.ring.Meaning(atom); m.Symbol == nil {
				guards = append(guards, NewLiteral(m.Args[0], Zero))
			} else if builtin.Of(m.Symbol) == builtin.Sqrt {
				guards = append(guards, NewLiteral(m.Args[0], Negative))
			}
		}
	}
	return guards
}

// rounding returns that l, which bounds an integer, holds with the nearest whole bound. It is nil if that is no news.
func (s *Search) rounding(l Literal) *fact {
	constant := poly.Constant(l.P.ConstantTerm())
	whole := l.P.Sub(constant)
	if l.Signs&NonZero == NonZero || s.ring.Kind(whole) != builtin.Integer || l.Signs&Zero != 0 && l.P.ConstantTerm().IsInt() {
		return nil
	}
	if l.Signs == Zero {
		return &fact{origin: defined, clause: Clause{{poly.Int(1), Zero}, l.Not()}}
	}
	if l.Signs&Negative != 0 {
		whole, constant = whole.Neg(), constant.Neg()
	}
	// From whole > -constant it follows that whole >= floor(-constant) + 1.
	least := floorOf(constant.Neg().ConstantTerm()).Add(poly.Int(1))
	return &fact{origin: defined, clause: Clause{NewLiteral(whole.Sub(least), Positive|Zero), l.Not()}}
}

func floorOf(n poly.Number) poly.Poly {
	return poly.Constant(poly.FromRat(new(big.Rat).SetInt(new(big.Int).Div(n.Rat().Num(), n.Rat().Denom()))))
}

// Membership returns the polynomial that l says is, or is not, of a kind. It is nil if l says something else.
func Membership(ring *poly.Ring, l Literal) (builtin.Kind, poly.Poly) {
	if len(l.P) > 0 && (l.Signs == Zero || l.Signs == NonZero) && l.P[0].Monomial.Degree() == 1 {
		switch m := ring.Meaning(l.P[0].Monomial.At(0)); {
		case builtin.Of(m.Symbol) == builtin.Floor && l.P[1:].Neg().Equal(m.Args[0]):
			return builtin.Integer, m.Args[0]
		case builtin.Of(m.Symbol) == builtin.Irrational && len(l.P) == 1:
			return builtin.Rational, m.Args[0]
		}
	}
	return builtin.Real, nil
}

// settleKinds lets the variables range over the kind that those of the main clause are confined to,
// and records the kind of each symbol that a clause gives for all arguments of that kind.
func (s *Search) settleKinds(clauses []Clause) {
	confined := func(c Clause, v poly.Atom) (kind builtin.Kind) {
		for _, l := range c {
			if own, p := Membership(s.ring, l); l.Signs == NonZero && p.Equal(v.Poly()) {
				kind = max(kind, own)
			}
		}
		return kind
	}
	universe := builtin.Real
	if main := mainClause(s.ring, clauses); main != nil {
		universe = builtin.Integer
		for _, v := range s.ring.Vars(main.polys()...) {
			universe = min(universe, confined(main, v))
		}
	}
	s.ring.SetUniverse(universe)
	for _, c := range clauses {
		for i, l := range c {
			kind, p := Membership(s.ring, l)
			atom, single := p.AsAtom()
			if !single || l.Signs != Zero {
				s.hasFloors = s.hasFloors || p == nil && slices.ContainsFunc(s.applications(l.P), func(a poly.Atom) bool { return builtin.Of(s.ring.Meaning(a).Symbol) == builtin.Floor })
				continue
			}
			m := s.ring.Meaning(atom)
			isCall := m.Symbol != nil && len(m.Vars) == len(m.Args) && !slices.ContainsFunc(m.Vars, func(v poly.Atom) bool { return !slices.ContainsFunc(m.Args, v.Poly().Equal) })
			if isCall && !slices.ContainsFunc(slices.Concat(c[:i], c[i+1:]), func(guard Literal) bool {
				own, v := Membership(s.ring, guard)
				return guard.Signs != NonZero || own > universe || !slices.ContainsFunc(m.Args, v.Equal)
			}) {
				s.ring.SetKind(m.Symbol, kind)
			}
		}
	}
}

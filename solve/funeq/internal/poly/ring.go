package poly

import (
	"slices"
	"strconv"
	"strings"

	"github.com/fastsmt/fastsmt/internal/term"
	"github.com/fastsmt/fastsmt/solve/funeq/internal/builtin"
)

// Atom is an indeterminate. Its high bits are its weight, and the rest its index in the Ring.
type Atom uint32

const (
	indexBits  = 22
	maxWeight  = 1<<(32-indexBits) - 1
	leafWeight = 3
)

// weight grows with the size of the atom's arguments.
func (a Atom) weight() int { return int(a >> indexBits) }

// Monomial returns a as a monomial.
func (a Atom) Monomial() Monomial {
	return Monomial([]byte{byte(a >> 24), byte(a >> 16), byte(a >> 8), byte(a)})
}

// Poly returns a as a polynomial.
func (a Atom) Poly() Poly { return a.Monomial().Poly() }

// Meaning is what an atom stands for: a symbol applied to arguments, if it takes any.
type Meaning struct {
	Symbol *term.Term // nil for the reciprocal of the one argument
	Args   []Poly
	Vars   []Atom // the variables in it, sorted
}

// Ring owns the atoms, and translates between polynomials and terms.
type Ring struct {
	Pool      *term.Pool
	meanings  []Meaning
	atoms     map[atomKey]Atom
	names     map[string]bool
	variables []Atom
	universe  builtin.Kind // of the variables
	kinds     map[*term.Term]builtin.Kind
}

type atomKey struct {
	symbol *term.Term
	args   string
}

// NewRing returns a ring whose own symbols are named unlike those given.
func NewRing(pool *term.Pool, symbols []*term.Term) *Ring {
	r := &Ring{Pool: pool, atoms: map[atomKey]Atom{}, names: map[string]bool{}, kinds: map[*term.Term]builtin.Kind{}}
	for _, symbol := range symbols {
		r.names[symbol.Name()] = true
	}
	return r
}

// Fresh returns a new symbol with the first free one of names, numbered if need be.
func (r *Ring) Fresh(sort *term.Sort, names ...string) *term.Term {
	for suffix, n := "", 1; ; suffix, n = strconv.Itoa(n), n+1 {
		for _, name := range names {
			if name += suffix; !r.names[name] {
				r.names[name] = true
				return r.Pool.Symbol(name, sort)
			}
		}
	}
}

// Variable returns the i-th variable. As a term it is a constant, so that what is said of it is ground.
func (r *Ring) Variable(i int) Atom {
	for len(r.variables) <= i {
		atom := r.Apply(r.Fresh(term.Real, "x", "y", "z", "w"))
		r.meanings[len(r.meanings)-1].Vars = []Atom{atom}
		r.variables = append(r.variables, atom)
	}
	return r.variables[i]
}

// Meaning returns what atom stands for.
func (r *Ring) Meaning(atom Atom) Meaning { return r.meanings[atom&(1<<indexBits-1)] }

// Apply returns the atom for symbol at args. A nil symbol is the reciprocal.
func (r *Ring) Apply(symbol *term.Term, args ...Poly) Atom {
	key, weight := atomKey{symbol: symbol}, leafWeight
	for _, arg := range args {
		if len(args) > 1 {
			key.args += "\xff"
		}
		key.args += arg.Key()
		weight += arg.Size()
	}
	atom, known := r.atoms[key]
	if !known {
		if len(r.meanings) == 1<<indexBits || weight > maxWeight {
			panic(tooLarge{})
		}
		if symbol == nil {
			weight -= leafWeight
		}
		atom = Atom(weight<<indexBits | len(r.meanings))
		r.atoms[key] = atom
		r.meanings = append(r.meanings, Meaning{symbol, args, r.Vars(args...)})
	}
	return atom
}

// Reciprocal returns 1/p. As in SMT-LIB, 1/0 is some number of which nothing is known.
func (r *Ring) Reciprocal(p Poly) Poly {
	if len(p) == 1 && p.IsConstant() {
		return Constant(p[0].Coefficient.Inverse())
	}
	return r.Apply(nil, p).Poly()
}

// Vars returns the variables in ps, at any depth, sorted.
func (r *Ring) Vars(ps ...Poly) []Atom {
	var vars []Atom
	for _, p := range ps {
		for _, t := range p {
			for atom := range t.Monomial.Powers() {
				for _, v := range r.Meaning(atom).Vars {
					if !slices.Contains(vars, v) {
						vars = append(vars, v)
					}
				}
			}
		}
	}
	slices.Sort(vars)
	return vars
}

// AllAtoms returns the atoms in ps, at any depth, heaviest first.
func (r *Ring) AllAtoms(ps ...Poly) []Atom {
	var all []Atom
	for work := slices.Clone(ps); len(work) > 0; work = work[1:] {
		for _, atom := range work[0].Atoms() {
			if !slices.Contains(all, atom) {
				all, work = append(all, atom), append(work, r.Meaning(atom).Args...)
			}
		}
	}
	slices.Sort(all)
	slices.Reverse(all)
	return all
}

// Substitution gives the values of some atoms.
type Substitution map[Atom]Poly

// Substitute replaces atoms in p all at once, at any depth.
func (r *Ring) Substitute(p Poly, with Substitution) Poly {
	substituted, _ := r.substitute(p, with)
	return substituted
}

func (r *Ring) substitute(p Poly, with Substitution) (sum Poly, changed bool) {
	for i, t := range p {
		var product Poly
		kept, touched := t.Monomial, false
		for atom, power := range t.Monomial.Powers() {
			value, replaced := r.substituteAtom(atom, with)
			if !replaced {
				continue
			}
			if value = value.Pow(power); touched {
				value = value.Mul(product)
			}
			if product, touched = value, true; power == kept.Degree() {
				kept = ""
			} else {
				kept = kept.Without(Monomial(strings.Repeat(string(atom.Monomial()), power)))
			}
		}
		switch {
		case touched && !changed:
			sum, changed = p[:i].AddMultiple(t.Coefficient, kept, product), true
		case touched:
			sum = sum.AddMultiple(t.Coefficient, kept, product)
		case changed:
			sum = sum.Add(p[i : i+1])
		}
	}
	if !changed {
		return p, false
	}
	return sum, true
}

func (r *Ring) substituteAtom(atom Atom, with Substitution) (Poly, bool) {
	if value, ok := with[atom]; ok {
		return value, true
	}
	meaning := r.Meaning(atom)
	var args []Poly
	for i, arg := range meaning.Args {
		if arg, changed := r.substitute(arg, with); changed {
			if args == nil {
				args = slices.Clone(meaning.Args)
			}
			args[i] = arg
		}
	}
	if args == nil {
		return nil, false
	}
	return r.Call(meaning.Symbol, args...), true
}

// Call is Apply as a polynomial. The reciprocal of a number is a number.
func (r *Ring) Call(symbol *term.Term, args ...Poly) Poly {
	if symbol == nil {
		return r.Reciprocal(args[0])
	}
	return r.Apply(symbol, args...).Poly()
}

// SetKind records that symbol has values of kind wherever its arguments are of the kind of the variables.
func (r *Ring) SetKind(symbol *term.Term, kind builtin.Kind) {
	r.kinds[symbol] = max(r.kinds[symbol], kind)
}

// SetUniverse records the kind of the variables.
func (r *Ring) SetUniverse(kind builtin.Kind) { r.universe = kind }

// Universe returns the kind of the variables.
func (r *Ring) Universe() builtin.Kind { return r.universe }

// Kind returns the kind that p has by its form.
func (r *Ring) Kind(p Poly) builtin.Kind { return r.kind(p, builtin.Real) }

// KindWhereDefined is Kind for where p does not divide by zero.
func (r *Ring) KindWhereDefined(p Poly) builtin.Kind { return r.kind(p, builtin.Rational) }

func (r *Ring) kind(p Poly, ofQuotients builtin.Kind) builtin.Kind {
	kind := builtin.Integer
	for _, t := range p {
		if !t.Coefficient.IsInt() {
			kind = min(kind, builtin.Rational)
		}
		for atom := range t.Monomial.Powers() {
			if kind = min(kind, r.kindOf(atom, ofQuotients)); kind == builtin.Real {
				return kind
			}
		}
	}
	return kind
}

func (r *Ring) kindOf(atom Atom, ofQuotients builtin.Kind) builtin.Kind {
	switch m := r.Meaning(atom); {
	case len(m.Args) == 0 && len(m.Vars) > 0:
		return r.universe
	case m.Symbol == nil:
		return min(ofQuotients, r.kind(m.Args[0], ofQuotients))
	case builtin.Of(m.Symbol) == builtin.Floor:
		return builtin.Integer
	case r.kinds[m.Symbol] == builtin.Real, slices.ContainsFunc(m.Args, func(arg Poly) bool { return r.kind(arg, ofQuotients) < r.universe }):
		return builtin.Real
	default:
		return r.kinds[m.Symbol]
	}
}

// FromTerm returns a real term as a polynomial, if it is one. It reads a/b as a·(1/b).
func (r *Ring) FromTerm(root *term.Term) (Poly, bool) {
	done := map[*term.Term]Poly{}
	for _, t := range term.Subterms(root) {
		var args []Poly
		for _, arg := range t.Args() {
			args = append(args, done[arg])
		}
		switch op := t.Op(); {
		case op == term.Number:
			done[t] = Constant(FromRat(t.Value()))
		case t.Sort().Range() != term.Real && (op == term.Symbol || t.Sort() != term.Int):
			return nil, false
		case op == term.Symbol && t.Sort().IsFunction():
		case op == term.Symbol:
			done[t] = r.Apply(t).Poly()
		case op == term.Apply && t.Sort() == term.Real && IsReal(t.Arg(0)):
			done[t] = r.Apply(t.Arg(0), args[1:]...).Poly()
		case op == term.Add, op == term.ToReal:
			done[t] = fold(args, Poly.Add)
		case op == term.Mul:
			done[t] = fold(args, Poly.Mul)
		case op == term.Sub:
			done[t] = fold(args, Poly.Sub)
		case op == term.Neg:
			done[t] = args[0].Neg()
		case op == term.Div:
			done[t] = args[0].Mul(r.Reciprocal(args[1]))
		default:
			return nil, false
		}
	}
	return done[root], true
}

func fold(args []Poly, combine func(Poly, Poly) Poly) Poly {
	result := args[0]
	for _, arg := range args[1:] {
		result = combine(result, arg)
	}
	return result
}

// IsReal reports whether symbol is a real constant, or a function from reals to reals.
func IsReal(symbol *term.Term) bool {
	return symbol.Op() == term.Symbol && symbol.Sort().Range() == term.Real &&
		!slices.ContainsFunc(symbol.Sort().Domain(), func(s *term.Sort) bool { return s != term.Real })
}

// Term returns p as a real term.
func (r *Ring) Term(p Poly) *term.Term {
	join := func(op term.Op, args []*term.Term) *term.Term {
		if len(args) == 1 {
			return args[0]
		}
		return r.Pool.Make(op, args...)
	}
	if len(p) == 0 {
		return r.Pool.Int64(0, term.Real)
	}
	var sum []*term.Term
	for _, t := range p {
		var product []*term.Term
		if t.Coefficient != one || t.Monomial == "" {
			product = append(product, r.Pool.Number(t.Coefficient.Rat(), term.Real))
		}
		for i := range t.Monomial.Degree() {
			product = append(product, r.atomTerm(t.Monomial.At(i)))
		}
		sum = append(sum, join(term.Mul, product))
	}
	return join(term.Add, sum)
}

func (r *Ring) atomTerm(atom Atom) *term.Term {
	meaning := r.Meaning(atom)
	var args []*term.Term
	for _, arg := range meaning.Args {
		args = append(args, r.Term(arg))
	}
	if meaning.Symbol == nil {
		return r.Pool.Make(term.Div, r.Pool.Int64(1, term.Real), args[0])
	}
	return r.Pool.Apply(meaning.Symbol, args...)
}

// Package poly is exact polynomial arithmetic over atoms: variables, constants,
// and functions applied to polynomials.
//
// Monomials are ordered lexicographically, heavy atoms first. So reducing by a
// polynomial's leading monomial eliminates f(x + f(y)) in favour of f(x), and f(x) in favour of x.
package poly

import (
	"iter"
	"slices"
	"strings"
)

// The limits past which an operation gives up; see Try.
const (
	maxProducts = 40_000
	maxDegree   = 200
	maxBits     = 4096
)

type tooLarge struct{}

// Try runs work, and reports false if it stopped at a polynomial too large to be of use.
// All arithmetic must run under Try.
func Try(work func()) (finished bool) {
	defer func() {
		if cause := recover(); cause != nil && cause != (tooLarge{}) {
			panic(cause)
		}
	}()
	work()
	return true
}

// Monomial is a product of atoms: four bytes each, heaviest first, so that string order is monomial order.
type Monomial string

const atomBytes = 4

// Degree returns the number of atoms, with repeats.
func (m Monomial) Degree() int { return len(m) / atomBytes }

// Poly returns m as a polynomial.
func (m Monomial) Poly() Poly { return Poly{{m, one}} }

// At returns the i-th heaviest atom.
func (m Monomial) At(i int) Atom {
	m = m[i*atomBytes:]
	return Atom(m[0])<<24 | Atom(m[1])<<16 | Atom(m[2])<<8 | Atom(m[3])
}

// Powers yields each atom with its exponent.
func (m Monomial) Powers() iter.Seq2[Atom, int] {
	return func(yield func(Atom, int) bool) {
		for i, n := 0, m.Degree(); i < n; {
			atom, start := m.At(i), i
			for i++; i < n && m.At(i) == atom; {
				i++
			}
			if !yield(atom, i-start) {
				return
			}
		}
	}
}

func (m Monomial) mul(n Monomial) Monomial {
	if m == "" || n == "" {
		return m + n
	}
	if m.Degree()+n.Degree() > maxDegree {
		panic(tooLarge{})
	}
	product := make([]byte, 0, 64)
	for m != "" && n != "" {
		if m.At(0) < n.At(0) {
			m, n = n, m
		}
		product, m = append(product, m[:atomBytes]...), m[atomBytes:]
	}
	return Monomial(append(append(product, m...), n...))
}

// Divides reports whether n is a multiple of m.
func (m Monomial) Divides(n Monomial) bool {
	for ; m != "" && len(m) <= len(n) && m.At(0) <= n.At(0); n = n[atomBytes:] {
		if m.At(0) == n.At(0) {
			m = m[atomBytes:]
		}
	}
	return m == ""
}

// Without returns m divided by what it has in common with n.
func (m Monomial) Without(n Monomial) Monomial {
	rest := make([]byte, 0, 64)
	for m != "" && n != "" {
		switch a, b := m.At(0), n.At(0); {
		case a == b:
			m, n = m[atomBytes:], n[atomBytes:]
		case a > b:
			rest, m = append(rest, m[:atomBytes]...), m[atomBytes:]
		default:
			n = n[atomBytes:]
		}
	}
	return Monomial(append(rest, m...))
}

// Term is a monomial with its coefficient.
type Term struct {
	Monomial    Monomial
	Coefficient Number
}

// Poly is a sum of nonzero terms, greatest monomial first. It is immutable; nil is zero.
type Poly []Term

// Constant returns n as a polynomial.
func Constant(n Number) Poly {
	if n.Sign() == 0 {
		return nil
	}
	return Poly{{"", n}}
}

// Int returns n as a polynomial.
func Int(n int64) Poly { return Constant(Ratio(n, 1)) }

// IsConstant reports whether p has no atoms.
func (p Poly) IsConstant() bool { return len(p) == 0 || p[0].Monomial == "" }

// ConstantTerm returns the term of p that has no atoms.
func (p Poly) ConstantTerm() Number {
	if len(p) == 0 || p[len(p)-1].Monomial != "" {
		return Ratio(0, 1)
	}
	return p[len(p)-1].Coefficient
}

// AsAtom reports whether p is just an atom, and which.
func (p Poly) AsAtom() (Atom, bool) {
	if len(p) != 1 || p[0].Monomial.Degree() != 1 || p[0].Coefficient != one {
		return 0, false
	}
	return p[0].Monomial.At(0), true
}

// AddMultiple returns p + c·m·q.
func (p Poly) AddMultiple(c Number, m Monomial, q Poly) Poly {
	sum := make(Poly, 0, len(p)+len(q))
	for _, t := range q {
		t = Term{t.Monomial.mul(m), t.Coefficient.mul(c)}
		for len(p) > 0 && p[0].Monomial > t.Monomial {
			sum, p = append(sum, p[0]), p[1:]
		}
		if len(p) > 0 && p[0].Monomial == t.Monomial {
			t.Coefficient, p = t.Coefficient.add(p[0].Coefficient), p[1:]
		}
		if t.Coefficient.Sign() != 0 {
			sum = append(sum, t)
		}
	}
	return append(sum, p...)
}

// Add returns p + q.
func (p Poly) Add(q Poly) Poly {
	if len(p) == 0 {
		return q
	}
	return p.AddMultiple(one, "", q)
}

// Sub returns p - q.
func (p Poly) Sub(q Poly) Poly { return p.AddMultiple(minusOne, "", q) }

// Scale returns c·p.
func (p Poly) Scale(c Number) Poly { return Poly(nil).AddMultiple(c, "", p) }

// Neg returns -p.
func (p Poly) Neg() Poly { return p.Scale(minusOne) }

// Mul returns p·q.
func (p Poly) Mul(q Poly) Poly {
	switch {
	case len(p) > len(q):
		return q.Mul(p)
	case len(p) == 0:
		return nil
	case len(p)*len(q) > maxProducts:
		panic(tooLarge{})
	case len(p) == 1 && p[0] == Term{"", one}:
		return q
	case len(p) == 1:
		return Poly(nil).AddMultiple(p[0].Coefficient, p[0].Monomial, q)
	}
	return p[:len(p)/2].Mul(q).Add(p[len(p)/2:].Mul(q))
}

// Pow returns p to the power n.
func (p Poly) Pow(n int) Poly {
	if n == 0 {
		return Int(1)
	}
	power := p
	for range n - 1 {
		power = power.Mul(p)
	}
	return power
}

// Monic returns p divided by its leading coefficient.
func (p Poly) Monic() Poly {
	if len(p) == 0 || p[0].Coefficient == one {
		return p
	}
	return p.Scale(p[0].Coefficient.Inverse())
}

// Cancel returns the combination of monic p and q in which their leading terms cancel.
func (p Poly) Cancel(q Poly) Poly {
	m, n := p[0].Monomial, q[0].Monomial
	return Poly(nil).AddMultiple(one, n.Without(m), p).AddMultiple(minusOne, m.Without(n), q)
}

// Equal reports whether p and q are the same polynomial.
func (p Poly) Equal(q Poly) bool {
	return slices.EqualFunc(p, q, func(s, t Term) bool {
		a, b := s.Coefficient, t.Coefficient
		return s.Monomial == t.Monomial && (a == b || a.large != nil && a.large.Cmp(b.Rat()) == 0)
	})
}

// Key returns a string that is equal for equal polynomials only.
func (p Poly) Key() string {
	key := make([]byte, 0, 128)
	for _, t := range p {
		key = append(append(key, byte(t.Monomial.Degree())), t.Monomial...)
		key = append(t.Coefficient.appendTo(key), ';')
	}
	return string(key)
}

// Size measures how complicated p is.
func (p Poly) Size() int {
	size := 0
	for _, t := range p {
		size += 1 + t.Coefficient.Size()
		for i := range t.Monomial.Degree() {
			size += t.Monomial.At(i).weight()
		}
	}
	return size
}

// Atoms returns the atoms of p, heaviest first, without those inside arguments.
func (p Poly) Atoms() []Atom {
	var atoms []Atom
	for _, t := range p {
		for atom := range t.Monomial.Powers() {
			atoms = append(atoms, atom)
		}
	}
	slices.Sort(atoms)
	slices.Reverse(atoms)
	return slices.Compact(atoms)
}

// In returns the coefficients of p as a polynomial in atom, constant first.
func (p Poly) In(atom Atom) []Poly {
	coefficients := make([]Poly, 1)
	for _, t := range p {
		degree := 0
		for a, power := range t.Monomial.Powers() {
			if a == atom {
				degree = power
				t.Monomial = t.Monomial.Without(Monomial(strings.Repeat(string(atom.Monomial()), power)))
			}
		}
		for len(coefficients) <= degree {
			coefficients = append(coefficients, nil)
		}
		coefficients[degree] = append(coefficients[degree], t)
	}
	return coefficients
}

// Coefficients returns the nonzero coefficients of p as a polynomial in atoms.
func (p Poly) Coefficients(atoms []Atom) []Poly {
	if len(p) == 0 {
		return nil
	} else if len(atoms) == 0 {
		return []Poly{p}
	}
	var all []Poly
	for _, coefficient := range p.In(atoms[0]) {
		all = append(all, coefficient.Coefficients(atoms[1:])...)
	}
	return all
}

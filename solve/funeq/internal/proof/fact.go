// Package proof refutes quantified formulas over real functions.
//
// The search is algebra in Go: it instantiates the clauses, and eliminates
// applications between the instances. None of that is trusted. It leaves a graph
// of facts, each a clause that holds for all values of its variables, and Z3
// confirms that each follows from its parents. What remains to be trusted is the
// conversion to clauses, and substitution for variables.
package proof

import (
	"slices"
	"strings"

	"github.com/fastsmt/fastsmt/internal/term"
	"github.com/fastsmt/fastsmt/solve/funeq/internal/builtin"
	"github.com/fastsmt/fastsmt/solve/funeq/internal/poly"
)

// Signs is a set of signs.
type Signs uint8

// The signs, and some sets of them.
const (
	Negative Signs = 1 << iota
	Zero
	Positive

	NonZero = Negative | Positive
	anySign = NonZero | Zero
)

func signOf(n poly.Number) Signs { return 1 << (n.Sign() + 1) }

// Literal says that P, which is monic or zero, has one of the Signs.
type Literal struct {
	P     poly.Poly
	Signs Signs
}

// NewLiteral returns the literal that p has one of signs.
func NewLiteral(p poly.Poly, signs Signs) Literal {
	if len(p) > 0 {
		signs = signs.times(signOf(p[0].Coefficient))
	}
	return Literal{p.Monic(), signs}
}

// Not returns the opposite of l.
func (l Literal) Not() Literal { return Literal{l.P, anySign &^ l.Signs} }

// Equal reports whether l and m are the same literal.
func (l Literal) Equal(m Literal) bool { return l.Signs == m.Signs && l.P.Equal(m.P) }

// Holds reports whether l, which has no atoms, is true.
func (l Literal) Holds() bool { return l.Signs&constantSign(l.P) != 0 }

func (l Literal) key() string { return l.P.Key() + string(rune('0'+l.Signs)) }

// Term returns l as a formula.
func (l Literal) Term(ring *poly.Ring) *term.Term {
	p, zero := ring.Term(l.P), ring.Term(nil)
	if l.Signs == NonZero {
		return ring.Pool.Not(ring.Pool.Make(term.Eq, p, zero))
	}
	return ring.Pool.Make(relations[l.Signs].op, p, zero)
}

// Format returns l as people write it, with the leading term on the left.
func (l Literal) Format(ring *poly.Ring) string {
	split := min(len(l.P), 1)
	return ring.Format(l.P[:split]) + " " + relations[l.Signs].text + " " + ring.Format(l.P[split:].Neg())
}

var relations = [anySign]struct {
	op   term.Op
	text string
}{
	Negative: {term.Lt, "<"}, Negative | Zero: {term.Le, "<="}, Zero: {term.Eq, "="},
	Positive: {term.Gt, ">"}, Positive | Zero: {term.Ge, ">="}, NonZero: {term.Distinct, "!="},
}

// Clause is a disjunction.
type Clause []Literal

func (c Clause) polys() []poly.Poly {
	ps := make([]poly.Poly, len(c))
	for i, l := range c {
		ps[i] = l.P
	}
	return ps
}

func (c Clause) size() int {
	size := 0
	for _, l := range c {
		size += l.P.Size()
	}
	return size
}

func (c Clause) key() string {
	var key strings.Builder
	for _, l := range c {
		key.WriteString(l.key())
	}
	return key.String()
}

// with returns c or l, and false if that is plainly true.
func (c Clause) with(l Literal) (Clause, bool) {
	if l.P.IsConstant() {
		return c, !l.Holds()
	}
	for i, other := range c {
		if other.P.Equal(l.P) {
			c = slices.Clone(c)
			c[i].Signs |= l.Signs
			return c, c[i].Signs != anySign
		}
	}
	return append(slices.Clip(c), l), true
}

type origin uint8

const (
	derived    origin = iota // follows from its parents
	given                    // a clause of the problem
	defined                  // introduces a new function, or is a law that holds for all reals
	hypothesis               // assumes itself
	instance                 // its one parent, with values for the variables
	cited                    // follows from its parents by a theorem
	identity                 // not a step, but a product that one relies on
)

// fact says that its clause holds wherever its hypotheses do.
type fact struct {
	clause   Clause
	assumed  []*fact // the hypotheses
	origin   origin
	parents  []*fact
	values   poly.Substitution // of an instance
	source   *term.Term        // of a given clause: as it was written
	products [][]poly.Poly     // the factors of each product that the step multiplied out
	details  func() []*fact    // further parents, which make the step easy to confirm
	theorem  string            // that is cited
	lemma    bool              // worth showing to a person
}

// poly returns the polynomial of the first literal, which for an equation is the one that matters.
func (f *fact) poly() poly.Poly { return f.clause[0].P }

func assume(l Literal) *fact {
	f := &fact{clause: Clause{l}, origin: hypothesis}
	f.assumed = []*fact{f}
	return f
}

func derive(clause Clause, parents ...*fact) *fact {
	f := &fact{clause: clause}
	for _, parent := range parents {
		if parent.origin == identity {
			f.products = append(f.products, parent.products...)
			continue
		}
		if slices.Contains(f.parents, parent) {
			continue
		}
		f.parents = append(f.parents, parent)
		for _, h := range parent.assumed {
			if !slices.Contains(f.assumed, h) {
				f.assumed = append(f.assumed, h)
			}
		}
	}
	return f
}

// elaborate adds the details to each step behind f.
func elaborate(f *fact) {
	visited := map[*fact]bool{}
	for work := []*fact{f}; len(work) > 0; work = work[1:] {
		if f := work[0]; !visited[f] {
			visited[f] = true
			if f.details != nil {
				full := derive(nil, append(f.details(), f.parents...)...)
				f.parents, f.products, f.details = full.parents, append(f.products, full.products...), nil
			}
			work = append(work, f.parents...)
		}
	}
}

// product goes among the parents of a step that multiplies factors out, or finds them.
func product(factors ...poly.Poly) *fact {
	return &fact{origin: identity, products: [][]poly.Poly{factors}}
}

func equation(p poly.Poly, parents ...*fact) *fact {
	return derive(Clause{NewLiteral(p, Zero)}, parents...)
}

// discharge moves the chosen hypotheses of f into its clause.
func discharge(f *fact, chosen func(*fact) bool) *fact {
	result := &fact{clause: slices.Clone(f.clause), parents: []*fact{f}, lemma: true}
	for _, h := range f.assumed {
		if chosen(h) {
			result.clause = append(result.clause, h.clause[0].Not())
		} else {
			result.assumed = append(result.assumed, h)
		}
	}
	return result
}

// generalize returns f with no hypothesis on its variables, so that it can be instantiated.
func (s *Search) generalize(f *fact) *fact {
	return discharge(f, func(h *fact) bool { return len(s.ring.Vars(h.poly())) > 0 })
}

// instantiate returns an instance of f, or nil if it is plainly true or too large.
func (s *Search) instantiate(f *fact, values poly.Substitution) (result *fact) {
	poly.Try(func() {
		for v, value := range values {
			if f.origin != defined && s.ring.KindWhereDefined(value) < s.ring.Kind(v.Poly()) {
				return
			}
		}
		var clause Clause
		for _, l := range f.clause {
			p := s.ring.Substitute(l.P, values)
			s.ticks += 10 * (len(p) + len(l.P))
			var open bool
			if clause, open = clause.with(NewLiteral(p, l.Signs)); !open {
				return
			}
		}
		if f.origin != defined && s.ring.Universe() != builtin.Real { // 1/0 may be of any kind
			var open bool
			if clause, open = clause.union(s.undefined(values)); !open {
				return
			}
		}
		result = &fact{clause: clause, assumed: f.assumed, origin: instance, parents: []*fact{f}, values: values}
	})
	return result
}

func (s *Search) vars(f *fact) []poly.Atom { return s.ring.Vars(f.clause.polys()...) }

// applications returns the applications of functions in ps, reciprocals included, heaviest first.
func (s *Search) applications(ps ...poly.Poly) []poly.Atom {
	return slices.DeleteFunc(s.ring.AllAtoms(ps...), func(a poly.Atom) bool { return len(s.ring.Meaning(a).Args) == 0 })
}

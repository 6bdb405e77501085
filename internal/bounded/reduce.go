package bounded

// A branch is simplified until its equations are solved, its clauses are down to
// the atoms that are still open, and its variables count up from zero. The last
// step is what makes products and orderings give bounds. With 1 ≤ x ≤ y written as
// x = 1 + a and y = 1 + a + b, the equation xy = x + y + 3 is a² + ab = 4, in which no term is negative.

import (
	"math/big"
	"slices"
)

// Bounds and changes of variables can go on for ever, so each call has only so many.
const (
	maxNarrowings = 6
	maxReorders   = 24
	maxBoundBits  = 512
)

func (b *branch) reduce() {
	narrowings, reorders := 0, 0
	for b.isOpen() {
		switch {
		case b.fixVariables(), b.pruneChoices(), b.solveEquation(), b.moveOrigins():
		case reorders < maxReorders && b.reorder():
			reorders++
		case narrowings < maxNarrowings && b.narrow():
			narrowings++
		default:
			return
		}
	}
}

func (b *branch) fixVariables() (changed bool) {
	for v := range b.spans {
		if s := b.spans[v]; s.isPoint() {
			b.substitute(int32(v), constant(s.low.value), s.needs())
			changed = true
		}
	}
	return changed
}

// moveOrigins makes each variable with a bound count from that bound.
func (b *branch) moveOrigins() (changed bool) {
	for v := range int32(len(b.spans)) {
		switch s := b.spans[v]; {
		case s.low.value != nil && s.low.value.Sign() != 0:
			b.substitute(v, variable(v).plus(s.low.value), levels{})
		case s.low.value == nil && s.high.value != nil:
			b.substitute(v, variable(v).negated().plus(s.high.value), levels{})
		default:
			continue
		}
		changed = true
	}
	return changed
}

// reorder makes the slack of a linear inequality a variable, in place of one whose own lower bound is then no loss.
func (b *branch) reorder() bool {
	for _, f := range b.forms {
		if f.terms.degree() > 1 {
			continue
		}
		for _, side := range f.sides() {
			b.effort.spend(40 * len(f.terms))
			for _, m := range side.polynomial {
				if len(m.variables) == 0 || m.coefficient.CmpAbs(one) != 0 {
					continue
				}
				v, rest := m.variables[0], side.polynomial.minus(polynomial{m})
				most := b.spans.of(rest).high.value
				if b.spans[v].isFree() || m.coefficient.Sign() > 0 && most != nil && most.Sign() <= 0 {
					b.substitute(v, variable(v).minus(rest).times(constant(m.coefficient)), levels{})
					return true
				}
			}
		}
	}
	return false
}

// pruneChoices drops the atoms that are false and the clauses that are true, and reports whether that gave a new fact.
func (b *branch) pruneChoices() (changed bool) {
	kept := b.choices[:0]
	for _, c := range b.choices {
		open, holds := choice{needs: c.needs}, false
		for i := 0; i < len(c.atoms) && !holds; i++ {
			var fails *levels
			if holds, fails = b.judge(c.atoms[i]); fails != nil {
				open.needs = open.needs.with(*fails)
			} else {
				open.atoms = append(open.atoms, c.atoms[i])
			}
		}
		switch {
		case holds:
		case len(open.atoms) == 0:
			b.refute(open.needs)
		case len(open.atoms) == 1:
			changed = b.add(fact{open.atoms[0], open.needs}) || changed
		default:
			kept = append(kept, open)
		}
	}
	b.choices = kept
	return changed
}

// judge reports whether a is sure to hold, or else what it takes to show that it fails, if that is sure.
func (b *branch) judge(a atom) (holds bool, fails *levels) {
	b.effort.spend(60 + 50*len(a.polynomial))
	if offset, terms := a.polynomial.split(); len(terms) == 0 {
		if a.relation.holds(int64(offset.Sign())) {
			return true, nil
		}
		return false, &levels{}
	}
	wanted := fact{atom: a}.asForm()
	actual := b.spans.of(wanted.terms)
	if known := b.known(wanted); known != nil {
		actual = actual.meet(*known)
	}
	both := actual.meet(wanted.span)
	if both.isEmpty() {
		needs := both.needs()
		return false, &needs
	}
	return both == actual, nil
}

// narrow bounds each variable by what the other terms of a form leave to it, and drops the forms that bounds imply.
func (b *branch) narrow() (changed bool) {
	b.forms = slices.DeleteFunc(b.forms, func(f form) bool {
		implied := b.spans.of(f.terms)
		return implied.meet(f.span) == implied
	})
	for _, f := range b.forms {
		b.effort.spend(200 * len(f.terms))
		after := make([]span, len(f.terms)+1) // the sums of the negated terms from each on
		after[len(f.terms)] = exactly(zero)
		for i, m := range slices.Backward(f.terms) {
			after[i] = after[i+1].plus(b.spans.ofProduct(m.variables).scaled(new(big.Int).Neg(m.coefficient)))
		}
		if both := f.meet(after[0].scaled(minusOne)); both.isEmpty() {
			b.refute(both.needs())
		}
		left := f.span
		for i := 0; i < len(f.terms) && !left.isFree(); i++ {
			m := f.terms[i]
			changed = b.confine(m, left.plus(after[i+1])) || changed
			left = left.plus(b.spans.ofProduct(m.variables).scaled(new(big.Int).Neg(m.coefficient)))
		}
	}
	return changed
}

// confine bounds the variable of a power that lies in s.
func (b *branch) confine(m monomial, s span) (changed bool) {
	v, degree := m.variables[0], len(m.variables)
	if v != m.variables[degree-1] {
		return false
	}
	for _, side := range (form{span: s, terms: polynomial{m}}).sides() {
		side.atom = side.normalized()
		offset, terms := side.polynomial.split()
		isUpper, own := terms[0].coefficient.Sign() < 0, b.spans[v]
		var bounds []polynomial
		switch {
		case offset.BitLen() > maxBoundBits:
		case degree == 1:
			bounds = []polynomial{side.polynomial}
		case isUpper && offset.Sign() >= 0:
			root := floorRoot(offset, degree)
			if bounds = []polynomial{variable(v).negated().plus(root)}; degree%2 == 0 {
				bounds = append(bounds, variable(v).plus(root))
			}
		case !isUpper && offset.Sign() < 0 && own.isNatural():
			root := floorRoot(new(big.Int).Not(offset), degree) // of the greatest value that is too small
			bounds, side.needs = []polynomial{variable(v).plus(root.Not(root))}, side.needs.with(own.low.needs)
		}
		for _, bound := range bounds {
			changed = b.add(fact{atom{bound, atLeastZero}, side.needs}) || changed
		}
	}
	return changed
}

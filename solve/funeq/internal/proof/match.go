package proof

// Matching and unification are modulo arithmetic, and so can only be partial. A variable that
// stands alone in a sum takes whatever is left; any other part has to find its like in the target.

import (
	"maps"
	"slices"

	"github.com/fastsmt/fastsmt/solve/funeq/internal/poly"
)

// matcher finds values for the variables of a pattern. Those of the target are constants to it.
type matcher struct {
	ring   *poly.Ring
	values poly.Substitution
	fuel   int
}

// matches yields values that turn pattern into target, until yield returns true. They are only lent.
func (s *Search) matches(pattern, target poly.Poly, yield func(poly.Substitution) bool) {
	const fuel = 24
	m := matcher{s.ring, poly.Substitution{}, fuel}
	m.sum(pattern, target, func() bool { return yield(m.values) })
	s.ticks += 1 + 3*(fuel-m.fuel)
}

// mayMatch is a quick test: an application or a square with a variable in it needs its like in target.
func (s *Search) mayMatch(pattern, target poly.Poly) bool {
	has := func(p poly.Poly, inPattern bool) (calls, powers int) {
		for _, t := range p {
			for atom, power := range t.Monomial.Powers() {
				if m := s.ring.Meaning(atom); len(m.Vars) > 0 || !inPattern {
					calls, powers = max(calls, min(len(m.Args), 1)), max(powers, power)
				}
			}
		}
		return calls, powers
	}
	calls, powers := has(pattern, true)
	ownCalls, ownPowers := has(target, false)
	return calls <= ownCalls && (powers <= 1 || powers <= ownPowers || target.IsConstant())
}

func (m *matcher) isOpen(atom poly.Atom) bool {
	for _, v := range m.ring.Meaning(atom).Vars {
		if _, bound := m.values[v]; !bound {
			return true
		}
	}
	return false
}

// openPart returns the atoms of a monomial that have variables still to be matched.
func (m *matcher) openPart(monomial poly.Monomial) (open poly.Monomial) {
	for i := range monomial.Degree() {
		if atom := monomial.At(i); m.isOpen(atom) {
			open += atom.Monomial()
		}
	}
	return open
}

func (m *matcher) sum(pattern, target poly.Poly, then func() bool) bool {
	if m.fuel--; m.fuel < 0 {
		return false
	}
	for _, t := range pattern {
		for i := range t.Monomial.Degree() {
			if atom := t.Monomial.At(i); len(m.ring.Meaning(atom).Args) > 0 && m.isOpen(atom) {
				return m.call(m.ring.Meaning(atom), target, func() bool { return m.sum(pattern, target, then) })
			}
		}
	}
	var rest, closed poly.Poly
	var chosen poly.Term
	var open poly.Monomial
	for _, t := range pattern {
		part := m.openPart(t.Monomial)
		if part == "" {
			closed = append(closed, t)
			continue
		}
		if rest = append(rest, t); open == "" || t.Monomial.Degree() > chosen.Monomial.Degree() {
			chosen, open = t, part
		}
	}
	if closed != nil {
		target = target.Sub(m.ring.Substitute(closed, m.values))
	}
	if rest == nil {
		return len(target) == 0 && then()
	}
	factor := m.ring.Substitute(poly.Poly{{Monomial: chosen.Monomial.Without(open), Coefficient: chosen.Coefficient}}, m.values)
	if len(factor) == 0 {
		return false
	}
	v := open.At(0)
	defer delete(m.values, v)
	for _, value := range candidates(open, factor, target, len(rest) == 1) {
		if m.values[v] = value; m.sum(rest, target, then) {
			return true
		}
	}
	return false
}

// call matches an application with each of its like in target.
func (m *matcher) call(pattern poly.Meaning, target poly.Poly, then func() bool) bool {
	var last poly.Atom
	for _, t := range target {
		for atom := range t.Monomial.Powers() {
			if other := m.ring.Meaning(atom); atom != last && len(other.Args) > 0 && other.Symbol == pattern.Symbol {
				if last = atom; m.arguments(pattern.Args, other.Args, then) {
					return true
				}
			}
		}
	}
	return false
}

func (m *matcher) arguments(patterns, targets []poly.Poly, then func() bool) bool {
	if len(patterns) == 1 {
		return m.sum(patterns[0], targets[0], then)
	}
	return m.sum(patterns[0], targets[0], func() bool { return m.arguments(patterns[1:], targets[1:], then) })
}

// candidates returns values for the first variable of open, by which factor·open may be a part of target, or all of it.
func candidates(open poly.Monomial, factor, target poly.Poly, whole bool) (values []poly.Poly) {
	quotient, exact := target.Divide(factor)
	if !exact && (whole || len(factor) > 1) {
		return nil
	} else if !exact {
		quotient, _ = slices.DeleteFunc(slices.Clone(target), func(t poly.Term) bool { return !factor[0].Monomial.Divides(t.Monomial) }).Divide(factor)
	}
	switch {
	case open.Degree() == 1 && (whole || !factor.IsConstant()):
		return []poly.Poly{quotient}
	case open.Degree() == 1:
		for i := range quotient[:min(len(quotient), 2)] {
			values = append(values, quotient[i:i+1])
		}
		return values
	case whole && open.Degree() == 2 && open.At(0) == open.At(1):
		if root, ok := quotient.Sqrt(); ok {
			return []poly.Poly{root}
		}
		return nil
	}
	for _, t := range quotient {
		for atom, power := range t.Monomial.Powers() {
			if (power > 1 || open.At(0) != open.At(1)) && !slices.ContainsFunc(values, atom.Poly().Equal) {
				values = append(values, atom.Poly())
			}
		}
	}
	return values
}

// unifiers returns some substitutions that make p and q equal. They have no variable in common.
func (s *Search) unifiers(p, q poly.Poly) (all []poly.Substitution) {
	difference := p.Sub(q)
	vars := s.ring.Vars(difference)
	if len(vars) == 0 {
		if len(difference) == 0 {
			return []poly.Substitution{{}}
		}
		return nil
	}
	var best poly.Substitution
	least := maxMoveSize
	for _, v := range vars {
		s.ticks += 10
		in := difference.In(v)
		if len(in) != 2 || slices.Contains(s.ring.Vars(in...), v) {
			continue
		}
		value, exact := in[0].Neg().Divide(in[1])
		size := value.Size()
		if !exact && len(in[1]) <= 2 {
			value = in[0].Neg().Scale(in[1][0].Coefficient.Inverse()).Mul(s.ring.Reciprocal(in[1].Monic()))
			size = value.Size() + 10
		} else if !exact {
			continue
		}
		if len(s.guards) > 0 && slices.ContainsFunc(value, func(t poly.Term) bool { return t.Coefficient.Sign() < 0 }) {
			size += 10 // it may leave the domain
		}
		if size < least {
			best, least = poly.Substitution{v: value}, size
		}
	}
	if best != nil {
		all = append(all, best)
	}
	for _, pair := range [][2]poly.Poly{{p, q}, {q, p}} {
		if len(s.ring.Vars(pair[0])) == 0 {
			continue
		}
		found := 0
		s.matches(pair[0], pair[1], func(values poly.Substitution) bool {
			if !slices.ContainsFunc(all, func(old poly.Substitution) bool { return maps.EqualFunc(old, values, poly.Poly.Equal) }) {
				all = append(all, maps.Clone(values))
			}
			found++
			return found == 2
		})
	}
	return all
}

package bounded

import (
	"math"
	"slices"
)

// landscape is a system laid out for local search. Each variable's range is cut
// so that no atom can overflow, which leaves no checks for the inner loop.
type landscape struct {
	limits          []interval
	clauses         [][]int32
	atoms           []flatAtom
	terms           []flatTerm
	occurrences     []occurrence // by variable, then by atom
	firstOccurrence []int32      // by variable, and one more
}

type flatAtom struct {
	offset      int64
	relation    relation
	clauses     []int32
	occurrences []int32
}

type flatTerm struct {
	coefficient int64
	atom        int32
	factors     []factor
}

type factor struct{ variable, exponent, occurrence int32 }

// occurrence is a variable in an atom.
type occurrence struct {
	variable, atom int32
	linear         bool
	uses           []use
}

type use struct{ term, exponent int32 }

// newLandscape returns nil if the numbers are too large.
func newLandscape(p *problem) *landscape {
	l := &landscape{limits: slices.Clone(p.space), atoms: make([]flatAtom, len(p.atoms))}
	for _, atoms := range p.clauses {
		if slices.ContainsFunc(atoms, func(a int32) bool { return p.guarantees(p.atoms[a]) }) {
			continue
		}
		for _, a := range atoms {
			l.atoms[a].clauses = append(l.atoms[a].clauses, int32(len(l.clauses)))
		}
		l.clauses = append(l.clauses, atoms)
	}
	byVariable := make([][]occurrence, len(l.limits))
	for a, atom := range p.atoms {
		if len(l.atoms[a].clauses) > 0 && !l.addAtom(int32(a), atom, byVariable) {
			return nil
		}
	}
	for v, occurrences := range byVariable {
		l.firstOccurrence = append(l.firstOccurrence, int32(len(l.occurrences)))
		for _, o := range occurrences {
			id := int32(len(l.occurrences))
			l.occurrences = append(l.occurrences, o)
			l.atoms[o.atom].occurrences = append(l.atoms[o.atom].occurrences, id)
			for _, use := range o.uses {
				factors := l.terms[use.term].factors
				factors[slices.IndexFunc(factors, func(f factor) bool { return int(f.variable) == v })].occurrence = id
			}
		}
	}
	l.firstOccurrence = append(l.firstOccurrence, int32(len(l.occurrences)))
	if slices.ContainsFunc(l.limits, interval.empty) {
		return nil
	}
	return l
}

// guarantees reports whether a is a bound that all of the space satisfies.
func (p *problem) guarantees(a atom) bool {
	offset, terms := a.polynomial.split()
	if !a.isBound() || a.relation != atLeastZero || offset.BitLen() > 60 {
		return false
	}
	domain := p.space[terms[0].variables[0]]
	if terms[0].coefficient.Sign() < 0 {
		return offset.Int64() >= domain.high
	}
	return offset.Int64() >= -domain.low
}

func (l *landscape) addAtom(id int32, a atom, byVariable [][]occurrence) bool {
	if a.polynomial.weight() == infinity {
		return false
	}
	offset, terms := a.polynomial.split()
	l.atoms[id].offset, l.atoms[id].relation = offset.Int64(), a.relation
	safe := int64(math.Pow(float64(largest/terms.weight()), 1/float64(terms.degree())))
	for _, m := range terms {
		t := flatTerm{coefficient: m.coefficient.Int64(), atom: id}
		for i, v := range m.variables {
			if i > 0 && v == m.variables[i-1] {
				t.factors[len(t.factors)-1].exponent++
			} else {
				t.factors = append(t.factors, factor{variable: v, exponent: 1})
			}
		}
		for _, f := range t.factors {
			v := f.variable
			l.limits[v] = l.limits[v].meet(interval{-safe, safe})
			if known := byVariable[v]; len(known) == 0 || known[len(known)-1].atom != id {
				byVariable[v] = append(known, occurrence{variable: v, atom: id, linear: true})
			}
			o := &byVariable[v][len(byVariable[v])-1]
			o.uses, o.linear = append(o.uses, use{int32(len(l.terms)), f.exponent}), o.linear && f.exponent == 1
		}
		l.terms = append(l.terms, t)
	}
	return true
}

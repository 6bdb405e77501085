package bounded

import (
	"slices"

	"github.com/fastsmt/fastsmt/internal/term"
)

// system is a conjunction of clauses, each a disjunction of atoms.
type system struct {
	domains []interval
	atoms   []atom
	clauses [][]int32

	index     map[string]int32     // of each atom, by its key
	selectors map[*node]int32      // the atom that stands for a node
	byZero    map[*term.Term]int32 // the variable of each div and mod that may divide by zero
}

func (s *system) newVariable(domain interval) int32 {
	s.domains = append(s.domains, domain)
	return int32(len(s.domains) - 1)
}

func (s *system) intern(a atom) int32 {
	key := a.key()
	id, known := s.index[key]
	if !known {
		id = int32(len(s.atoms))
		s.index[key], s.atoms = id, append(s.atoms, a)
	}
	return id
}

// require adds the clauses for: one of the atoms in unless holds, or n does.
func (s *system) require(unless []int32, n *node) {
	if len(unless) == 0 {
		if n.required {
			return
		}
		n.required = true
	}
	switch {
	case n.atom != noAtom || n.parents > 1 && len(unless) > 0:
		s.addClause(append(slices.Clip(unless), s.selector(n)))
	case n.all:
		for _, child := range n.children {
			s.require(unless, child)
		}
	default:
		s.requireAny(unless, n)
	}
}

// maxCopied is how many atoms may be copied into each clause of a conjunction, to save it a selector.
const maxCopied = 3

func (s *system) requireAny(unless []int32, n *node) {
	clause := slices.Clone(unless)
	var conjunctions []*node
	for open := slices.Clone(n.children); len(open) > 0; {
		child := open[len(open)-1]
		open = open[:len(open)-1]
		switch {
		case child.atom != noAtom || child.parents > 1:
			clause = append(clause, s.selector(child))
		case child.all:
			conjunctions = append(conjunctions, child)
		default:
			open = append(open, child.children...)
		}
	}
	if len(conjunctions) == 1 && len(clause) <= maxCopied {
		s.require(clause, conjunctions[0])
		return
	}
	for _, child := range conjunctions {
		clause = append(clause, s.selector(child))
	}
	s.addClause(clause)
}

// selector returns an atom that implies n.
func (s *system) selector(n *node) int32 {
	if n.atom != noAtom {
		return n.atom
	}
	if id, known := s.selectors[n]; known {
		return id
	}
	flag := variable(s.newVariable(boolean))
	on, off := s.intern(atom{flag.decremented(), atLeastZero}), s.intern(atom{flag.negated(), atLeastZero})
	s.selectors[n] = on
	s.require([]int32{off}, &node{atom: noAtom, all: n.all, children: n.children})
	return on
}

func (s *system) addClause(clause []int32) {
	slices.Sort(clause)
	s.clauses = append(s.clauses, slices.Compact(clause))
}

// facts returns the atoms that make up a clause by themselves.
func (s *system) facts() []atom {
	var facts []atom
	for _, clause := range s.clauses {
		if len(clause) == 1 {
			facts = append(facts, s.atoms[clause[0]])
		}
	}
	return facts
}

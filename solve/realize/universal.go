package realize

// Universal projection (the paper's Algorithm 3), on demand. Each way in which the
// uncomputable symbols can break the specification is a conjunction of literals about them.
// Where its projection holds, they can take such values, so the rest of the specification must
// save it: that is a clause that every solution meets. Clauses keep the outputs as symbols,
// so what one realizer teaches serves all the later ones.

import (
	"context"
	"slices"

	"github.com/fastsmt/fastsmt/internal/term"
)

// withoutUncomputables returns what a normal formula implies once facts hold: each literal
// with an uncomputable symbol becomes false if it is the negation of a fact, and otherwise true.
func (s *search) withoutUncomputables(formula *term.Term, facts []*term.Term, done assignment) *term.Term {
	switch {
	case !s.hidden.in(formula):
		return formula
	case !isConnective(formula):
		return s.Bool(!slices.Contains(facts, s.negated(formula)))
	case done[formula] == nil:
		parts := make([]*term.Term, len(formula.Args()))
		for i, arg := range formula.Args() {
			parts[i] = s.withoutUncomputables(arg, facts, done)
		}
		done[formula] = s.join(formula.Op(), parts...)
	}
	return done[formula]
}

// conditionFor returns a computable condition under which values meet the goal.
func (s *search) conditionFor(ctx context.Context, values assignment) (*term.Term, error) {
	if s.refuter == nil {
		return s.instance(s.formula, values), nil
	}
	s.refuter.Push()
	defer s.refuter.Pop()
	s.refuter.Assert(s.extremeLemmas(s.known...)...)
	for _, output := range s.wanted {
		s.refuter.Assert(s.Make(term.Eq, output, values[output]))
		s.refuter.Assert(s.extremeLemmas(values[output])...)
	}
	if ever, err := satisfiable(ctx, s.refuter); err != nil || !ever {
		return s.Bool(true), err
	}
	for {
		broken, err := satisfiable(ctx, s.refuter, s.known...)
		if err != nil {
			return nil, err
		}
		if !broken {
			break
		}
		if err := s.learn(); err != nil {
			return nil, err
		}
	}
	core, err := s.refuter.Core()
	slices.SortFunc(core, term.ByID)
	return s.instance(s.And(core...), values), err
}

// learn adds a clause that the refuter's model breaks.
func (s *search) learn() error {
	failure := s.negated(s.formula)
	m, err := readModel(s.refuter, failure)
	if err != nil {
		return err
	}
	facts := slices.DeleteFunc(m.implicant(failure), func(t *term.Term) bool { return !s.hidden.in(t) })
	p, err := s.eliminate(facts, s.uncomputable, m)
	if err != nil {
		return err
	}
	clause := s.join(term.Or, s.negated(s.And(p.kept...)), s.withoutUncomputables(s.formula, facts, assignment{}))
	if slices.Contains(s.known, clause) {
		return errStalled
	}
	s.known, s.guessed[clause] = append(s.known, clause), p.lossy
	s.chooser.Assert(s.lemmas(clause)...)
	s.refuter.Assert(s.extremeLemmas(clause)...)
	s.blocked = nil // the clause may bring the term that was missing
	return nil
}

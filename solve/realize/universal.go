package realize

// Universal projection (the paper's Algorithm 3), on demand. Each way in which the
// uncomputable symbols can break the specification is a conjunction of literals. With those
// symbols projected away, its negation is a clause that every solution must meet. Clauses
// keep the outputs as symbols, so what one realizer teaches serves all the later ones.

import (
	"context"
	"slices"

	"github.com/fastsmt/fastsmt/internal/term"
)

// withoutUncomputables weakens a normal formula: each literal with such a symbol becomes true.
func (s *search) withoutUncomputables(formula *term.Term, done assignment) *term.Term {
	switch {
	case !s.hidden.in(formula):
		return formula
	case !isConnective(formula):
		return s.Bool(true)
	case done[formula] == nil:
		parts := make([]*term.Term, len(formula.Args()))
		for i, arg := range formula.Args() {
			parts[i] = s.withoutUncomputables(arg, done)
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
	for _, output := range s.goal.outputs {
		s.refuter.Assert(s.Make(term.Eq, output, values[output]))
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
	slices.SortFunc(core, func(a, b *term.Term) int { return a.ID() - b.ID() })
	return s.instance(s.And(core...), values), err
}

// learn adds a clause that the refuter's model breaks.
func (s *search) learn() error {
	failure := s.negated(s.formula)
	m, err := readModel(s.refuter, failure)
	if err != nil {
		return err
	}
	p, err := s.eliminate(m.implicant(failure), s.uncomputable, m)
	if err != nil {
		return err
	}
	clause := s.negated(s.And(p.kept...))
	if slices.Contains(s.known, clause) {
		return errStalled
	}
	s.known, s.guessed[clause] = append(s.known, clause), p.lossy
	return nil
}

package realize

// The search adds cases until they cover every input that has a solution (the paper's
// Algorithm 1). It knows only some conditions that a solution must meet, none with an
// uncomputable symbol. It picks an uncovered input and outputs that meet them, turns those
// outputs into terms, and learns further conditions until they imply the specification.
// The conditions, with the terms put in, say where the new case applies.

import (
	"context"
	"errors"
	"slices"

	"github.com/fastsmt/fastsmt/internal/term"
	"github.com/fastsmt/fastsmt/internal/z3"
)

const (
	errNoWeakest inconclusive = "no weakest precondition was found; there may be none without quantifiers"
	errStalled   inconclusive = "a projection made no progress"
)

const (
	maxPins          = 48      // projections that may name a number under a function
	quantifiedEffort = 300_000 // rlimit of the one quantified query
)

// branch is a case of a program.
type branch struct {
	condition *term.Term
	values    assignment
}

type search struct {
	*synthesis
	goal
	chooser *z3.Solver // holds the premise and that no branch applies
	refuter *z3.Solver // holds the premise and that the goal fails

	branches []branch
	known    []*term.Term        // conditions on the inputs and outputs
	guessed  map[*term.Term]bool // the known conditions that a solution need not meet
	blocked  []*term.Term        // excludes outputs that no computable term was found for
	pins     int                 // how many are left; zero in the first round
}

// cover finds branches for g. Without an error, they apply wherever
// g has a solution, and total tells whether that is everywhere.
func (y *synthesis) cover(ctx context.Context, g goal) (branches []branch, total bool, err error) {
	s := &search{synthesis: y, goal: g, chooser: y.newSolver(), guessed: map[*term.Term]bool{}}
	defer s.chooser.Close()
	if y.hidden.in(g.formula) {
		s.refuter = y.newSolver()
		defer s.refuter.Close()
		s.refuter.Assert(y.negated(g.formula))
	}
	s.known = term.Conjuncts(s.withoutUncomputables(g.formula, nil, assignment{}))
	s.chooser.Assert(s.roundingLemmas(s.known...)...)

	total, err = s.round(ctx)
	if !errors.Is(err, errNoWeakest) {
		return s.branches, total, err
	}
	// The first round always ends, but it assumes too much of computable functions.
	// The second looks at their values point by point, which ends only for finitely many.
	first := slices.Clone(s.branches)
	s.known, s.blocked, s.pins = s.necessary(), nil, maxPins
	if total, err = s.round(ctx); err != nil {
		return first, false, err
	}
	return s.branches, total, nil
}

func (s *search) round(ctx context.Context) (total bool, err error) {
	for {
		if uncovered, err := satisfiable(ctx, s.chooser); err != nil || !uncovered {
			return err == nil, err
		}
		if found, err := satisfiable(ctx, s.chooser, slices.Concat(s.known, s.blocked)...); err != nil {
			return false, err
		} else if !found {
			return false, s.proveMaximal(ctx)
		}
		if err := s.extend(ctx); err != nil {
			return false, err
		}
	}
}

// extend rules out the chooser's model: by a branch, by a new condition, or else by blocking it.
func (s *search) extend(ctx context.Context) error {
	m, err := readModel(s.chooser, s.known...)
	if err != nil {
		return err
	}
	literals, count := m.implicant(s.known...), len(s.known)
	values, err := s.witness(ctx, literals, s.wanted, m)
	if err == nil && values == nil && s.pins > 0 {
		values, err = s.pinnedWitness(literals, m)
	}
	if err != nil {
		return err
	}
	if values != nil {
		condition, err := s.conditionFor(ctx, values)
		if err != nil {
			return err
		}
		if len(s.known) > count && !m.holds(condition) {
			return nil // chosen on too little knowledge; the next values will be better
		}
		if useful, err := satisfiable(ctx, s.chooser, condition); err != nil {
			return err
		} else if useful {
			s.branches = append(s.branches, branch{condition, values})
			s.chooser.Assert(append(s.lemmas(condition), s.Not(condition))...)
			return nil
		}
	}
	if len(s.known) == count {
		block := s.Not(s.And(literals...))
		if slices.Contains(s.blocked, block) {
			return errStalled
		}
		s.blocked = append(s.blocked, block)
	}
	return nil
}

// eliminate projects symbols from literals, and charges for any pin.
func (s *search) eliminate(literals, symbols []*term.Term, m *model) (*projection, error) {
	p := s.project(literals, symbols, m, s.pins > 0)
	if p.pinned {
		if s.pins--; s.pins == 0 {
			return nil, errNoWeakest
		}
	}
	return p, nil
}

func (s *search) necessary() []*term.Term {
	return slices.DeleteFunc(slices.Clone(s.known), func(t *term.Term) bool { return s.guessed[t] })
}

// proveMaximal shows that no uncovered input has a solution, once none meets the known conditions.
func (s *search) proveMaximal(ctx context.Context) error {
	if open, err := satisfiable(ctx, s.chooser, s.necessary()...); err != nil || !open {
		return err
	}
	// Z3 may find the instances that projection cannot. An uncomputable function
	// stays free, which only makes the formula easier to satisfy.
	var variables []*term.Term
	renaming := assignment{}
	for _, u := range s.uncomputable {
		if !u.Sort().IsFunction() {
			renaming[u] = s.Var(s.FreshName("u"), u.Sort())
			variables = append(variables, renaming[u])
		}
	}
	solver := s.newSolver()
	defer solver.Close()
	solver.Limit(quantifiedEffort)
	solver.Assert(s.Not(s.anyOf(s.branches)), s.Bind(term.Forall, variables, s.Substitute(s.formula, renaming)))
	solver.Assert(s.necessary()...)
	if answer, _ := solver.Check(ctx); answer == z3.Unsat { // any failure leaves the question open
		return nil
	}
	return errNoWeakest
}

func (a *algebra) anyOf(branches []branch) *term.Term {
	conditions := make([]*term.Term, len(branches))
	for i, b := range branches {
		conditions[i] = b.condition
	}
	return a.join(term.Or, conditions...)
}

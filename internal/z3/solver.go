package z3

import (
	"context"
	"errors"
	"fmt"
	"strings"

	"github.com/fastsmt/fastsmt/internal/smtlib"
	"github.com/fastsmt/fastsmt/internal/term"
)

// Answer is the result of a satisfiability check.
type Answer string

// The answers.
const (
	Sat     Answer = "sat"
	Unsat   Answer = "unsat"
	Unknown Answer = "unknown"
)

// Solver is an incremental solver of first-order terms, in a context of its own.
// It declares symbols as they appear. After an error, every check fails with it.
type Solver struct {
	z3       *Context
	pool     *term.Pool
	declarer smtlib.Declarer
	pending  strings.Builder
	err      error

	depth   int
	proxies map[*term.Term]proxy // the Boolean constants that stand for assumptions
	assumed map[string]*term.Term
}

type proxy struct {
	name  string
	depth int
}

// NewSolver returns a solver for terms of pool. Close it when done.
func (l *Library) NewSolver(pool *term.Pool) *Solver {
	s := &Solver{z3: l.NewContext(), pool: pool, proxies: map[*term.Term]proxy{}}
	s.pending.WriteString("(set-option :global-declarations true)(set-option :produce-unsat-cores true)")
	return s
}

// Close frees the solver.
func (s *Solver) Close() { s.z3.Close() }

// Assert adds formulas.
func (s *Solver) Assert(formulas ...*term.Term) {
	s.pending.WriteString(s.declarer.Declare(formulas...))
	for _, formula := range formulas {
		s.pending.WriteString("(assert " + smtlib.Print(formula) + ")\n")
	}
}

// Push starts a level of assertions.
func (s *Solver) Push() {
	s.depth++
	s.pending.WriteString("(push 1)")
}

// Pop drops the assertions since the matching Push.
func (s *Solver) Pop() {
	s.depth--
	s.pending.WriteString("(pop 1)")
	for formula, p := range s.proxies {
		if p.depth > s.depth {
			delete(s.proxies, formula)
		}
	}
}

// Check decides the assertions together with any formulas as assumptions. It answers Unknown when ctx ends.
func (s *Solver) Check(ctx context.Context, assumptions ...*term.Term) (Answer, error) {
	if ctx.Err() != nil {
		return Unknown, s.err
	}
	s.assumed = make(map[string]*term.Term, len(assumptions))
	command := "(check-sat)"
	if len(assumptions) > 0 {
		names := make([]string, len(assumptions))
		for i, formula := range assumptions {
			names[i] = s.proxyFor(formula)
			s.assumed[names[i]] = formula
		}
		command = "(check-sat-assuming (" + strings.Join(names, " ") + "))"
	}
	if err := s.flush(); err != nil {
		return Unknown, err
	}
	output := s.z3.Eval(ctx, command)
	if answer := Answer(strings.TrimSpace(output)); answer == Sat || answer == Unsat {
		return answer, nil
	}
	if ctx.Err() != nil {
		return Unknown, nil
	}
	return Unknown, FirstError(output)
}

func (s *Solver) proxyFor(formula *term.Term) string {
	if _, ok := s.proxies[formula]; !ok {
		constant := s.pool.Symbol(s.pool.FreshName("assume"), term.Bool)
		s.Assert(s.pool.Make(term.Implies, constant, formula))
		s.proxies[formula] = proxy{constant.Name(), s.depth}
	}
	return s.proxies[formula].name
}

// flush sends the waiting commands. It is never interrupted, so no assertion is lost.
func (s *Solver) flush() error {
	if s.err == nil && s.pending.Len() > 0 {
		s.err = FirstError(s.z3.Eval(context.Background(), s.pending.String()))
	}
	s.pending.Reset()
	return s.err
}

// query returns the items of the list that Z3 prints for command.
func (s *Solver) query(command string) ([]*smtlib.Expr, error) {
	if err := s.flush(); err != nil {
		return nil, err
	}
	output := s.z3.Eval(context.Background(), command)
	if err := FirstError(output); err != nil {
		return nil, err
	}
	replies, err := smtlib.Parse(output)
	if err != nil || len(replies) != 1 {
		return nil, errors.Join(fmt.Errorf("unexpected reply from Z3: %.80q", output), err)
	}
	return replies[0].List, nil
}

// Core returns, after Unsat, the assumptions that the refutation used.
func (s *Solver) Core() ([]*term.Term, error) {
	names, err := s.query("(get-unsat-core)")
	core := make([]*term.Term, len(names))
	for i, name := range names {
		core[i] = s.assumed[name.Name()]
	}
	return core, err
}

// Values returns, after Sat, the model's values of terms whose symbols have all been asserted.
// An element of an uninterpreted sort is its number within that sort. An irrational value is an error.
func (s *Solver) Values(terms ...*term.Term) ([]term.Value, error) {
	if len(terms) == 0 {
		return nil, nil
	}
	texts := make([]string, len(terms))
	for i, t := range terms {
		texts[i] = smtlib.Print(t)
	}
	pairs, err := s.query("(get-value (" + strings.Join(texts, " ") + "))")
	values := make([]term.Value, len(pairs))
	for i := 0; err == nil && i < len(pairs); i++ {
		values[i], err = smtlib.ParseValue(pairs[i].List[1])
	}
	return values, err
}

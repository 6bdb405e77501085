package realize

import (
	"context"
	"errors"
	"maps"
	"slices"
	"time"

	"github.com/fastsmt/fastsmt/internal/term"
	"github.com/fastsmt/fastsmt/internal/z3"
)

type verdict string

const (
	total        verdict = "total"
	partial      verdict = "partial"
	unrealizable verdict = "unrealizable"
	unknown      verdict = "unknown"
)

// The shares of the time limit after which searching and tidying stop, so that what was found can still be confirmed.
const (
	searchShare = 0.8
	tidyShare   = 0.87
)

// result is a verdict, with a program unless values is nil.
type result struct {
	verdict      verdict
	reason       string // for unknown
	values       assignment
	precondition *term.Term
	smaller      []result // ever larger parts of an unfinished program, in case there is no time to confirm it all
}

// synthesis is the work on one problem.
type synthesis struct {
	*problem
	*algebra
	lib       *z3.Library
	hidden    occurrence // of the uncomputable symbols
	forbidden occurrence // of those and the outputs
	premise   *term.Term
}

func newSynthesis(p *problem, lib *z3.Library) *synthesis {
	return &synthesis{
		problem: p, algebra: newAlgebra(p.scope.Pool), lib: lib,
		hidden: occurrenceOf(p.uncomputable...), forbidden: occurrenceOf(slices.Concat(p.uncomputable, p.outputs)...),
	}
}

// newSolver returns a solver that holds the premise.
func (y *synthesis) newSolver() *z3.Solver {
	solver := y.lib.NewSolver(y.Pool)
	solver.Assert(y.premise)
	return solver
}

// share returns a context that ends after a part of the time that ctx has left.
func share(ctx context.Context, part float64) (context.Context, context.CancelFunc) {
	deadline, ok := ctx.Deadline()
	if !ok {
		return context.WithCancel(ctx)
	}
	return context.WithTimeout(ctx, time.Duration(part*float64(time.Until(deadline))))
}

func (y *synthesis) solve(ctx context.Context) (result, error) {
	searching, stopSearching := share(ctx, searchShare)
	defer stopSearching()
	tidying, stopTidying := share(ctx, tidyShare)
	defer stopTidying()

	var goals []goal
	y.premise, goals = y.split()
	r, err := y.solveGoals(searching, tidying, goals)
	if err == nil && r.reason == string(errNoWeakest) && len(goals) > 1 {
		// One goal may rule out just the inputs on which another is open.
		r, err = y.solveGoals(searching, tidying, []goal{y.merge(goals)})
	}
	if err != nil {
		return result{}, err
	}
	if r.verdict == partial {
		solver := y.lib.NewSolver(y.Pool)
		defer solver.Close()
		if somewhere, err := satisfiable(ctx, solver, r.precondition); err != nil {
			r.verdict, r.reason = unknown, err.Error()
		} else if !somewhere {
			return result{verdict: unrealizable}, nil
		}
	}
	return y.complete(r), nil
}

// solveGoals joins the programs of goals. Its partial may have a precondition that never holds.
func (y *synthesis) solveGoals(searching, tidying context.Context, goals []goal) (result, error) {
	r := result{verdict: total, values: assignment{}}
	var domains []*term.Term
	for i, g := range goals {
		branches, isTotal, err := y.cover(searching, g)
		if reason := inconclusive(""); errors.As(err, &reason) {
			r.verdict, r.reason = unknown, string(reason)
		} else if err != nil {
			return result{}, err
		} else if !isTotal && r.verdict == total {
			r.verdict = partial
		}
		for n := 1; errors.Is(err, errTimeLimit) && i == len(goals)-1 && n < len(branches); n *= 3 {
			part := result{verdict: unknown, values: maps.Clone(r.values)}
			part.precondition = y.precondition(append(slices.Clone(domains), y.anyOf(branches[:n])))
			for _, output := range g.wanted {
				part.values[output] = y.chain(branches[:n], output)
			}
			r.smaller = append(r.smaller, y.complete(part))
		}
		values, domain := y.program(tidying, g, branches, isTotal)
		maps.Copy(r.values, values)
		domains = append(domains, domain)
		if r.verdict == unknown && domain.Op() == term.False {
			break
		}
	}
	r.precondition = y.precondition(domains)
	return r, nil
}

func (y *synthesis) precondition(domains []*term.Term) *term.Term {
	return y.join(term.Or, y.negated(y.premise), y.join(term.And, domains...))
}

// program returns a term for each output of g, and the condition under which they meet it.
func (y *synthesis) program(ctx context.Context, g goal, branches []branch, isTotal bool) (assignment, *term.Term) {
	values := assignment{}
	if len(branches) == 0 {
		return values, y.Bool(isTotal)
	}
	t := y.newTidier()
	defer t.solver.Close()
	branches, domain := t.tidy(ctx, branches, isTotal)
	for _, output := range g.wanted {
		values[output] = y.chain(branches, output)
	}
	return values, domain
}

// complete gives any value to the outputs that have none.
func (y *synthesis) complete(r result) result {
	for _, output := range y.outputs {
		if r.values[output] != nil {
			continue
		}
		terms := y.vocabulary(output.Sort())
		if len(terms) == 0 {
			return result{verdict: unknown, reason: "no computable term has the sort " + output.Sort().String()}
		}
		r.values[output] = terms[0]
	}
	return r
}

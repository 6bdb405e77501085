package realize

// A case's condition has slack. It must hold where no later case applies, it may hold wherever
// its values are right, and behind an earlier case it does not matter. Within that slack we drop
// cases, conjuncts and disjuncts, each on a proof by Z3. Effort is counted, not timed, so the
// same input gives the same program.

import (
	"context"
	"slices"

	"github.com/fastsmt/fastsmt/internal/term"
	"github.com/fastsmt/fastsmt/internal/z3"
)

const (
	tidyQueryEffort = 30_000  // rlimit of one query
	tidyBudget      = 150_000 // subterms in all queries
	queryCost       = 30      // what a query costs besides its subterms
	undecidedCost   = 2000
)

type tidier struct {
	*algebra
	solver *z3.Solver
	budget int
}

func (y *synthesis) newTidier() *tidier {
	t := &tidier{y.algebra, y.newSolver(), tidyBudget}
	t.solver.Limit(tidyQueryEffort)
	return t
}

// refutes reports whether formula is proved to contradict the solver's assertions.
func (t *tidier) refutes(ctx context.Context, formula *term.Term) bool {
	if t.budget <= 0 || ctx.Err() != nil {
		t.budget = 0
		return false
	}
	t.solver.Push()
	defer t.solver.Pop()
	t.solver.Assert(formula)
	answer, _ := t.solver.Check(ctx) // a failure only leaves the program longer
	t.budget -= queryCost + size(formula)
	if answer == z3.Unknown {
		t.budget -= undecidedCost
	}
	return answer == z3.Unsat
}

// tidy returns a shorter list of branches, and a formula that says where they apply.
// The last branch's condition is then implied.
func (t *tidier) tidy(ctx context.Context, branches []branch, total bool) ([]branch, *term.Term) {
	t.solver.Assert(t.extremeLemmas(t.anyOf(branches))...)
	branches = t.prune(ctx, branches)
	domain := t.Bool(true)
	if !total {
		domain = t.anyOf(branches)
		domain = t.shrink(ctx, domain, domain)
	}
	t.solver.Assert(domain)
	slices.SortStableFunc(branches, func(a, b branch) int { return size(a.condition) - size(b.condition) })
	for i := 0; i < len(branches)-1 && t.budget > 0; i++ {
		b := &branches[i]
		b.condition = t.shrink(ctx, b.condition, t.And(b.condition, t.Not(t.anyOf(branches[i+1:]))))
		t.solver.Assert(t.Not(b.condition))
	}
	return branches, domain
}

// prune drops the branches that others cover, first the early ones, which were chosen knowing least.
func (t *tidier) prune(ctx context.Context, branches []branch) []branch {
	for i := 0; i < len(branches) && len(branches) > 1 && t.budget > 0; i++ {
		others := slices.Delete(slices.Clone(branches), i, i+1)
		if t.refutes(ctx, t.And(branches[i].condition, t.Not(t.anyOf(others)))) {
			branches, i = others, i-1
		}
	}
	return branches
}

// shrink returns a formula that implies may and that must implies. must implies may.
func (t *tidier) shrink(ctx context.Context, may, must *term.Term) *term.Term {
	if t.budget <= 0 {
		return may
	}
	itself := func(formula *term.Term) *term.Term { return formula }
	t.solver.Push()
	t.solver.Assert(t.Not(may))
	weaker := t.drop(term.And, may, itself, func(formula *term.Term) bool { return t.refutes(ctx, formula) })
	t.solver.Pop()

	t.solver.Push()
	defer t.solver.Pop()
	t.solver.Assert(must)
	return t.drop(term.Or, weaker, itself, func(formula *term.Term) bool { return t.refutes(ctx, t.Not(formula)) })
}

// drop removes operands of each op in part, as long as the whole formula, which around builds, is accepted.
func (t *tidier) drop(op term.Op, part *term.Term, around func(*term.Term) *term.Term, accept func(*term.Term) bool) *term.Term {
	if !isConnective(part) {
		return part
	}
	args := slices.Clone(part.Args())
	for i := len(args) - 1; i >= 0 && part.Op() == op && t.budget > 0; i-- {
		if fewer := slices.Delete(slices.Clone(args), i, i+1); accept(around(t.join(op, fewer...))) {
			args = fewer
		}
	}
	for i := 0; i < len(args) && t.budget > 0; i++ {
		args[i] = t.drop(op, args[i], func(arg *term.Term) *term.Term {
			return around(t.join(part.Op(), slices.Concat(args[:i], []*term.Term{arg}, args[i+1:])...))
		}, accept)
	}
	return t.join(part.Op(), args...)
}

// chain returns the value of output as nested ite, in which neighbours with one value share a test.
func (a *algebra) chain(branches []branch, output *term.Term) *term.Term {
	last := len(branches) - 1
	result := branches[last].values[output]
	for _, b := range slices.Backward(branches[:last]) {
		condition, value := b.condition, b.values[output]
		if result.Op() == term.Ite && result.Arg(1) == value {
			condition, result = a.join(term.Or, condition, result.Arg(0)), result.Arg(2)
		}
		switch {
		case value == result:
		case value.Op() == term.True:
			result = a.join(term.Or, condition, result)
		case value.Op() == term.False:
			result = a.join(term.And, a.negated(condition), result)
		default:
			result = a.Make(term.Ite, condition, value, result)
		}
	}
	return result
}

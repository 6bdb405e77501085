// Package funeq finds all real or integer functions that satisfy a functional equation, and proves that there are no others.
//
// Solutions come from templates with unknown coefficients, and Z3 verifies each
// against the problem. That there are no others is a refutation: of the problem
// together with the denial of each solution.
package funeq

import (
	"context"
	"slices"
	"strings"

	"github.com/fastsmt/fastsmt/internal/term"
	"github.com/fastsmt/fastsmt/internal/worker"
	"github.com/fastsmt/fastsmt/internal/z3"
	"github.com/fastsmt/fastsmt/solve/funeq/internal/ground"
	"github.com/fastsmt/fastsmt/solve/funeq/internal/poly"
	"github.com/fastsmt/fastsmt/solve/funeq/internal/proof"
)

// maxSubterms is the size of the largest problem.
const maxSubterms = 5000

// Status says how much is known of the solutions.
type Status string

// The statuses.
const (
	Complete   Status = "complete"   // these are all the solutions, and there may be none
	Incomplete Status = "incomplete" // these are solutions, and there may be more
	Unknown    Status = "unknown"    // none was found, and none was ruled out
)

// Result is what Solve found.
type Result struct {
	Status    Status     `json:"status"`
	Solutions []Solution `json:"solutions"`
	// Reading is the problem as it was understood, a line at a time.
	Reading []string `json:"reading"`
	// Explanation is the outline of the proof that a Complete result has, a line at a time.
	Explanation []string `json:"explanation,omitempty"`
	// Certificate is an SMT-LIB script that verifies the solutions and the proof: each check-sat in it is unsat.
	Certificate string `json:"-"`
}

// Solve finds the solutions of problem. When ctx ends, it returns what it has.
// An error means that the runner failed.
func Solve(ctx context.Context, runner worker.Runner, problem *Problem) (Result, error) {
	return solve(ctx, runner, problem, proof.Attempts)
}

func solve(ctx context.Context, runner worker.Runner, problem *Problem, attempts int) (Result, error) {
	oracle := &ground.Oracle{Runner: runner, Pool: problem.pool}
	f := newFinder(oracle, problem)
	// Most problems need the first stage only. Each later one waits for some attempts at a proof, if there is a solution so far.
	waits := []int{0, 2, 3}
	stages := []func(){
		func() { f.find(ctx, templates[:quickTemplates], nil) },
		func() { f.findShapes(ctx) },
		func() { f.find(ctx, templates[quickTemplates:], nil) },
	}
	var result Result
	search := &proof.Prover{}
	defer func() { search.Close() }()
	for n, stage := 0, 0; stage == 0 || ctx.Err() == nil && oracle.Err() == nil; n++ {
		for ; stage < len(stages) && (n >= min(waits[stage], attempts) || n > 0 && len(f.families) == 0); stage++ {
			changes := f.changes
			if stages[stage](); stage == 0 || f.changes > changes {
				search.Close()
				n = 0
				result, search = f.report(ctx)
			}
		}
		if n == attempts {
			break
		} else if p := search.Attempt(n); p != nil {
			result.Status, result.Explanation = Complete, p.Explain()
			result.Certificate += "; There are no others.\n" + p.Certificate()
			break
		}
	}
	return result, oracle.Err()
}

// report returns the solutions so far, and the search for a proof that there are no others.
func (f *finder) report(ctx context.Context) (Result, *proof.Prover) {
	problem := f.problem
	result := Result{Status: Unknown, Solutions: []Solution{}, Reading: problem.Reading(), Certificate: certificateHeader}
	claims := problem.formulas()
	whole, decisive := f.domains(ctx)
	for _, family := range f.families {
		poly.Try(func() {
			solution, denial, queries := f.solution(family, whole), problem.pool.Not(f.describes(family, decisive)), f.counterexamples(family)
			if slices.ContainsFunc(result.Solutions, func(old Solution) bool { return old.Text == solution.Text }) {
				return
			}
			result.Status, result.Solutions, claims = Incomplete, append(result.Solutions, solution), append(claims, denial)
			result.Certificate += "; A solution: " + strings.Join(strings.Fields(solution.Text), " ") + "\n"
			for _, query := range queries {
				result.Certificate += query.Script()
			}
		})
	}
	for _, query := range whole.evidence {
		result.Certificate += "; Nothing depends on the values beyond a solution's domain.\n" + query.Script()
	}
	return result, proof.NewProver(ctx, f.oracle, claims)
}

const certificateHeader = `; Every check-sat below must answer unsat.
; In the numbered steps, the variables x, y, z, w stand for all reals, or for all
; integers or rationals if the problem is about those.
`

// Applies reports whether assertions are small, have no bit-vectors, and apply a real function to a quantified variable.
// An integer function counts if there are only numbers, and an equation has a function of a variable in it.
func Applies(assertions []*term.Term) bool {
	subterms := term.Subterms(assertions...)
	if len(subterms) > maxSubterms || slices.ContainsFunc(subterms, func(t *term.Term) bool { return isHigherOrder(t) || isOfOtherTheory(t) || isReserved(t) }) {
		return false
	}
	isGeneral := func(t *term.Term) bool { return t.Op() == term.Apply && t.HasVar() }
	if slices.ContainsFunc(subterms, func(t *term.Term) bool { return isGeneral(t) && poly.IsReal(t.Arg(0)) }) {
		return true
	}
	equations := slices.DeleteFunc(subterms, func(t *term.Term) bool { return t.Op() != term.Eq })
	return slices.ContainsFunc(term.Subterms(equations...), isGeneral) &&
		!slices.ContainsFunc(term.Symbols(assertions...), func(symbol *term.Term) bool { return !isNumeric(symbol) })
}

func isOfOtherTheory(t *term.Term) bool { return t.Op() == term.Theory || hasIndices(t.Sort()) }

func hasIndices(sort *term.Sort) bool {
	return len(sort.Indices) > 0 || slices.ContainsFunc(sort.Args, hasIndices)
}

func isHigherOrder(t *term.Term) bool {
	if t.Op() == term.Apply {
		return t.Sort().IsFunction() || t.Arg(0).Op() != term.Symbol || slices.ContainsFunc(t.Args()[1:], isFunction)
	}
	return t.Op() == term.Lambda || t.Op() == term.Choice || slices.ContainsFunc(t.Args(), isFunction)
}

func isFunction(t *term.Term) bool { return t.Sort().IsFunction() }

// checkAttempts is less than Solve makes, as a caller of Check may have set no deadline.
const checkAttempts = 7

// Check decides assertions: unsat by a refutation, sat by a template that fits.
// The model has a define-fun command for each of symbols. When ctx ends, the answer is unknown.
func Check(ctx context.Context, runner worker.Runner, pool *term.Pool, symbols, assertions []*term.Term) (answer z3.Answer, model string, err error) {
	oracle, problem := &ground.Oracle{Runner: runner, Pool: pool}, overReals(pool, symbols, assertions)
	search := proof.NewProver(ctx, oracle, problem.formulas())
	defer search.Close()
	for n := 0; n < checkAttempts && ctx.Err() == nil && oracle.Err() == nil; n++ {
		if search.Attempt(n) != nil {
			return z3.Unsat, "", nil
		}
		if n == 0 {
			if model, found := newFinder(oracle, problem).model(ctx); found {
				return z3.Sat, model, nil
			}
		}
	}
	return z3.Unknown, "", oracle.Err()
}

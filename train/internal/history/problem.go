package history

import (
	"maps"
	"slices"
	"time"

	"github.com/fastsmt/fastsmt/features"
	"github.com/fastsmt/fastsmt/internal/worker"
	"github.com/fastsmt/fastsmt/strategy"
	"github.com/fastsmt/fastsmt/synth"
	"github.com/fastsmt/fastsmt/train/internal/tuning"
)

// Snapshot returns a copy of the queries' costs that later measurements leave alone.
func Snapshot(queries []*Query) []*synth.Formula {
	formulas := make([]*synth.Formula, len(queries))
	for i, q := range queries {
		formulas[i] = &synth.Formula{Probes: q.Costs.Probes, Runs: maps.Clone(q.Costs.Runs), Others: q.Costs.Others}
	}
	return formulas
}

// PlanProblem returns what a plan for queries is compiled from: all solvers' runs, and our own counts to branch on.
func (h *History) PlanProblem(queries []*Query, timeout time.Duration) synth.Problem {
	return synth.Problem{
		Formulas: Snapshot(queries), Probes: features.CountNames(), FirstProbe: len(worker.Probes), Default: h.Default.Sequence, Timeout: timeout,
		Reseed: h.seeds.reseed, Chancy: h.unlucky > 1 && float64(h.unlucky) > tuning.ChancyShare*float64(h.retried),
	}
}

// Problem is PlanProblem for a strategy, which has only Z3 and its probes.
func (h *History) Problem(queries []*Query, timeout time.Duration) synth.Problem {
	problem := h.PlanProblem(queries, timeout)
	problem.Probes, problem.FirstProbe, problem.DefaultSlice = worker.Probes[:tuning.BranchProbes], 0, tuning.ShieldCost
	for _, formula := range problem.Formulas {
		maps.DeleteFunc(formula.Runs, func(sequence *strategy.Strategy, _ synth.Run) bool { return h.Of(sequence).Solver != "" })
	}
	if !h.AllowsParOr() || slices.ContainsFunc(queries, func(q *Query) bool { return q.isIncremental }) {
		problem.DefaultSlice = timeout // a slice needs a shield, and cannot have Z3's incremental solver
	}
	return problem
}

// ProblemFor is PlanProblem with other solvers, and else Problem.
func (h *History) ProblemFor(otherSolvers bool, queries []*Query, timeout time.Duration) synth.Problem {
	if otherSolvers {
		return h.PlanProblem(queries, timeout)
	}
	return h.Problem(queries, timeout)
}

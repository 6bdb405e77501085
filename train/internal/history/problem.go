package history

import (
	"maps"
	"math"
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

// Problem returns what a strategy for queries is compiled from: Z3's runs, and its probes to branch on.
// With other solvers it is for a plan, which has all runs and our own counts.
func (h *History) Problem(otherSolvers bool, queries []*Query, timeout time.Duration) synth.Problem {
	problem := h.MeasuredProblem(otherSolvers, queries, timeout)
	problem.Claims = map[*strategy.Strategy]float64{h.Default.Sequence: 1}
	fits := h.forStockZ3(queries, timeout)
	// Under the model of strengths, the best split of a time is by their squares.
	for m, strength := range h.Strengths(otherSolvers, queries, timeout) {
		if !otherSolvers && !fits(m) {
			continue
		}
		doubt := 1.0 // it may be the luckiest of hundreds
		if m == h.Default || m.Text == m.Solver {
			doubt = 0.25
		}
		problem.Claims[m.Sequence] = math.Pow(strength.At(-doubt), 2)
	}
	return problem
}

// MeasuredProblem is Problem with no claims on the time that is left over, so each slice of the result rests on runs.
func (h *History) MeasuredProblem(otherSolvers bool, queries []*Query, timeout time.Duration) synth.Problem {
	problem := synth.Problem{
		Z3: h.Z3, Formulas: Snapshot(queries), Default: h.Default.Sequence, Timeout: timeout,
		Reseed: h.seeds.reseed, Instantiates: h.Instantiates(), Chancy: h.unlucky > 1 && float64(h.unlucky) > tuning.ChancyShare*float64(h.retried),
	}
	if otherSolvers {
		problem.Probes, problem.FirstProbe, problem.Resumes, problem.Z3Start = features.CountNames(), len(worker.Probes), true, tuning.StartCost
		for _, q := range queries { // another solver's run includes its parsing too
			problem.Z3Start += q.Parse / time.Duration(len(queries))
		}
		return problem
	}
	problem.Probes = worker.Probes[:tuning.BranchProbes]
	if h.Z3.Has(strategy.ExpiryEscapes) {
		problem.DefaultSlice = tuning.ShieldCost
	}
	fits := h.forStockZ3(queries, timeout)
	for _, formula := range problem.Formulas {
		maps.DeleteFunc(formula.Runs, func(sequence *strategy.Strategy, _ synth.Run) bool { return !fits(h.Of(sequence)) })
	}
	if !h.AllowsParOr() || h.Instantiates() && h.Z3.Has(strategy.MBQIEscapes) || slices.ContainsFunc(queries, func(q *Query) bool { return q.isIncremental }) {
		problem.DefaultSlice = timeout // a slice needs a shield, and cannot have Z3's incremental solver
	}
	return problem
}

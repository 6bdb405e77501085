// Package simulate runs the search against a made-up solver in made-up time, so that minutes of training take seconds.
// Only tests and benchmarks import it.
package simulate

import (
	"cmp"
	"context"
	"hash/fnv"
	"math/rand/v2"
	"time"

	"github.com/fastsmt/fastsmt/eval"
	"github.com/fastsmt/fastsmt/internal/worker"
	"github.com/fastsmt/fastsmt/policy"
	"github.com/fastsmt/fastsmt/synth"
	"github.com/fastsmt/fastsmt/train/internal/budget"
	"github.com/fastsmt/fastsmt/train/internal/checks"
	"github.com/fastsmt/fastsmt/train/internal/choose"
	"github.com/fastsmt/fastsmt/train/internal/history"
	"github.com/fastsmt/fastsmt/train/internal/propose"
	"github.com/fastsmt/fastsmt/train/internal/tuning"
)

// Solver says how long a trial's method needs on its query, under its seed, or false if it never solves it.
type Solver func(history.Trial) (time.Duration, bool)

// Search is one simulated search on one core.
type Search struct {
	History *history.History
	Queries []*history.Query
	Solver  Solver
	Kind    policy.Kind
	Prior   policy.Policy // may be nil
	Budget  time.Duration
	Timeout time.Duration
	Seed    uint64
}

// What a trial takes beside its method, and what a chore takes.
const trialOverhead, choreTime = 5 * time.Millisecond, 50 * time.Millisecond

// Run searches until the budget is spent, and returns the last plan.
func (s Search) Run(ctx context.Context) (*synth.Plan, error) {
	start, err := policy.New(s.Kind, s.History.Catalogue, s.Seed)
	if err != nil {
		return nil, err
	}
	if s.Prior != nil {
		start = s.Prior
	}
	var now time.Duration
	checker, pool := checks.New(s.History, func(string) {}), choose.NewPool(s.Queries, nil)
	pool.Fill(tuning.FirstAdmitted)
	start = policy.Adapt(start, policy.Setting{Catalogue: s.History.Catalogue, Features: worker.Probes, Methods: policy.SettingOf(start).Methods})
	search := choose.NewSearch(choose.Config{
		History: s.History, Checker: checker, Pool: pool, Timeout: s.Timeout, Slots: func() int { return 1 },
		Proposers: propose.New(s.History, s.Kind, start, s.Prior != nil, rand.New(rand.NewPCG(s.Seed, 1))),
		Clock:     budget.Clock{Budget: s.Budget, Elapsed: func() time.Duration { return now }},
		Random:    rand.New(rand.NewPCG(s.Seed, 2)), Planned: func(eval.Point, time.Duration) {},
	})
	for now < s.Budget {
		task, ok := search.Ask()
		if !ok {
			break
		}
		took := choreTime
		if task.Chore == nil {
			result := s.Result(task.Trial)
			checker.Tell(task.Trial, result)
			took = result.Wall + trialOverhead
		} else if finish, err := task.Chore(ctx); err != nil {
			return nil, err
		} else {
			finish()
		}
		now += took
		task.Done(took)
	}
	return synth.Quick(s.History.Problem(false, pool.Active(), s.Timeout)), nil
}

// Result returns what a worker would.
func (s Search) Result(t history.Trial) worker.Result {
	result := worker.Result{Status: worker.Timeout, Wall: t.Limit}
	if needs, solves := s.Solver(t); solves && needs <= t.Limit {
		result.Status, result.Wall = worker.Unsat, needs
	}
	result.Rlimit = 1 + result.Wall.Microseconds()
	return result
}

// PAR2 returns what a plan really costs on the queries, under a seed that the search has not seen, as a mean in seconds.
func (s Search) PAR2(plan *synth.Plan) (mean float64) {
	for _, q := range s.Queries {
		cost, spent := 2*s.Timeout, time.Duration(0)
		for _, slice := range append(plan.Slices(&q.Costs), synth.Slice{Sequence: s.History.Default.Sequence, Limit: s.Timeout}) {
			result := s.Result(history.Trial{Query: q, Method: s.History.Of(slice.Sequence), Seed: tuning.Seeds, Limit: min(slice.Limit, s.Timeout-spent)})
			if spent += result.Wall; result.Status.Decided() {
				cost = spent
				break
			}
		}
		mean += cost.Seconds() / float64(len(s.Queries))
	}
	return mean
}

// Luck returns a number from 0 to 1 that follows from its words.
func Luck(words ...string) float64 {
	hash := fnv.New64a()
	for _, word := range words {
		_, _ = hash.Write([]byte(word + "\x00")) // it cannot fail
	}
	return rand.New(rand.NewPCG(hash.Sum64(), 0)).Float64()
}

// FromMeasurements returns a solver that repeats what a history has measured. For anything
// else it draws from a judge that has been trained on those measurements.
func FromMeasurements(ctx context.Context, measured *history.History, queries []*history.Query) (Solver, error) {
	blank, err := policy.New(policy.Neural, measured.Catalogue, 1)
	if err != nil {
		return nil, err
	}
	runs := measured.Lessons(queries, func(*history.Query) float64 { return 1 })().Runs
	judge := blank.(policy.Judge).Review(ctx, runs, rand.New(rand.NewPCG(1, 1)))
	return func(t history.Trial) (time.Duration, bool) {
		q := measured.Query(t.Query.Hash)
		known := q.Run(measured.Method(t.Method.Sequence, history.Earlier))
		if known.Ending != synth.TimedOut || t.Method.Steps == nil {
			return known.Time, known.Ending == synth.Solved
		}
		chances, luck := judge.Chances(q.ForPolicy()), Luck(q.Hash, t.Method.Text)
		for limit := cmp.Or(known.Time*5/4, 10*time.Millisecond); limit < 10*time.Second; limit += limit / 2 {
			if chances(t.Method.Steps, limit)-chances(t.Method.Steps, known.Time) > luck {
				return limit, true
			}
		}
		return 0, false
	}, nil
}

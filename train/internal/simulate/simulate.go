// Package simulate runs the search against a table or a made-up solver in made-up time, so that minutes of training take seconds.
// Only tests and benchmarks import it.
package simulate

import (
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
	History  *history.History
	Queries  []*history.Query
	Features []string // the names of the queries'
	Solver   Solver
	GivesUp  Solver // if set, says when a method that does not solve a query ends by itself
	Kind     policy.Kind
	Prior    policy.Policy // may be nil
	Budget   time.Duration
	Timeout  time.Duration
	Seed     uint64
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
	start = policy.Adapt(start, policy.Setting{Catalogue: s.History.Catalogue, Features: s.Features, Methods: policy.SettingOf(start).Methods})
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
	} else if s.GivesUp != nil {
		if after, givesUp := s.GivesUp(t); givesUp && after <= t.Limit {
			result.Status, result.Wall = worker.Unknown, after
		}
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

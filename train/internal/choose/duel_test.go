package choose

import (
	"fmt"
	"math/rand/v2"
	"testing"
	"time"

	"github.com/fastsmt/fastsmt/eval"
	"github.com/fastsmt/fastsmt/internal/worker"
	"github.com/fastsmt/fastsmt/policy"
	"github.com/fastsmt/fastsmt/strategy"
	"github.com/fastsmt/fastsmt/train/internal/budget"
	"github.com/fastsmt/fastsmt/train/internal/checks"
	"github.com/fastsmt/fastsmt/train/internal/history"
	"github.com/fastsmt/fastsmt/train/internal/propose"
)

// The default takes a second on each of 20 queries. The method has won on 6 of them, and not met the others.
func TestDuelsGoOnWhileAMethodWins(t *testing.T) {
	for onTheRest, want := range map[time.Duration]int{700 * time.Millisecond: 14, time.Minute: 2} {
		h := history.New(strategy.Z3{}, "QF_LIA", strategy.BuiltinCatalogue("QF_LIA"))
		m := h.Method(strategy.Tactic("smt"), history.Chance)
		var queries []*history.Query
		for i := range 20 {
			q := h.AddQuery(nil, fmt.Sprintf("%016x", i), "q", "")
			if h.Record(h.Trial(q, h.Default, 3*time.Second), worker.Result{Status: worker.Unsat, Wall: time.Second}); i < 6 {
				h.Record(h.Trial(q, m, time.Second), worker.Result{Status: worker.Unsat, Wall: 50 * time.Millisecond})
			}
			queries = append(queries, q)
		}
		blank, err := policy.New(policy.Neural, h.Catalogue, 1)
		if err != nil {
			t.Fatal(err)
		}
		pool, random := NewPool(queries, nil), rand.New(rand.NewPCG(1, 1))
		pool.Fill(len(queries))
		s := NewSearch(Config{
			History: h, Checker: checks.New(h, func(string) {}), Pool: pool, Timeout: 3 * time.Second, Slots: func() int { return 1 },
			Proposers: propose.New(h, policy.Neural, blank, false, random), Random: random, Planned: func(eval.Point, time.Duration) {},
			Clock: budget.Clock{Budget: time.Hour, Elapsed: func() time.Duration { return 0 }},
		})
		held := 0
		for task, ok := s.duel(); ok; task, ok = s.duel() {
			if held++; task.Trial.Method != m || task.Trial.Limit < 2*time.Second {
				t.Fatalf("got %+v", task.Trial)
			}
			result := worker.Result{Status: worker.Unsat, Wall: onTheRest}
			if onTheRest > task.Trial.Limit {
				result = worker.Result{Status: worker.Timeout, Wall: task.Trial.Limit, Rlimit: 1}
			}
			h.Record(task.Trial, result)
			task.Done(result.Wall)
		}
		if held != want {
			t.Errorf("a method that needs %s had %d duels, want %d", onTheRest, held, want)
		}
	}
}

package choose_test

import (
	"testing"
	"time"

	"github.com/fastsmt/fastsmt/internal/worker"
	"github.com/fastsmt/fastsmt/strategy"
	"github.com/fastsmt/fastsmt/synth"
	"github.com/fastsmt/fastsmt/train/internal/choose"
	"github.com/fastsmt/fastsmt/train/internal/history"
	"github.com/fastsmt/fastsmt/train/internal/tuning"
)

func TestTurnsFollowWhatTheEngineWins(t *testing.T) {
	const timeout, ms = 10 * time.Second, time.Millisecond
	for name, c := range map[string]struct {
		count      int
		engine     worker.Result // on the half of the queries that Z3 is slow on
		lead, rest time.Duration
		learned    bool
	}{
		"it wins at once":     {40, worker.Result{Status: worker.Sat, Wall: 45 * ms}, 50 * ms, tuning.IdleRest, true},
		"it wins late":        {40, worker.Result{Status: worker.Sat, Wall: 650 * ms}, 700 * ms, tuning.BusyRest, true},
		"it wins nothing":     {40, worker.Result{Status: worker.Timeout, Wall: time.Second}, 0, tuning.IdleRest, true},
		"too few have met it": {10, worker.Result{Status: worker.Sat, Wall: 45 * ms}, 50 * ms, tuning.IdleRest, false},
	} {
		s := simulated("QF_NIA", c.count, nil)
		engine := s.History.Method(strategy.Tactic(strategy.Bounded), history.Catalogue)
		for i, q := range s.Queries {
			z3, ours := worker.Result{Status: worker.Unsat, Wall: 30 * ms, Rlimit: 1}, worker.Result{Status: worker.Timeout, Wall: time.Second}
			if i%2 == 0 {
				z3, ours = worker.Result{Status: worker.Sat, Wall: 8 * time.Second, Rlimit: 1}, c.engine
			}
			s.History.Record(s.History.Trial(q, s.History.Default, timeout), z3)
			s.History.Record(s.History.Trial(q, engine, time.Second), ours)
		}
		plan := synth.Quick(s.History.Problem(false, s.Queries, timeout))
		if lead, rest, learned := choose.Turns(plan, engine, s.Queries, timeout); lead != c.lead || rest != c.rest || learned != c.learned {
			t.Errorf("%s: got a lead of %v and a rest of %v, learned %v", name, lead, rest, learned)
		}
	}
}

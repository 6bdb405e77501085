package synth

import (
	"testing"
	"time"

	"github.com/fastsmt/fastsmt/strategy"
)

// verifier returns formulas that the default solves at once but for givenUp, of which a slow method solves rescued.
func verifier(givenUp, rescued int) Problem {
	quick, slow := strategy.Tactic("default"), strategy.Tactic("smt")
	problem := Problem{Default: quick, Timeout: 3 * time.Second}
	for i := range 200 {
		runs := map[*strategy.Strategy]Run{quick: {Ending: Solved, Time: time.Millisecond}, slow: {Ending: Solved, Time: time.Millisecond}}
		if i < givenUp {
			runs[quick], runs[slow] = Run{Ending: GaveUp, Time: time.Millisecond}, Run{Time: 3 * time.Second}
		}
		if i < rescued {
			runs[slow] = Run{Ending: Solved, Time: 700 * time.Millisecond}
		}
		problem.Formulas = append(problem.Formulas, &Formula{Runs: runs})
	}
	return problem
}

func TestGoingOnAfterAQuickUnknownMustPay(t *testing.T) {
	for rescued, want := range map[int]time.Duration{2: 0, 30: time.Second} {
		problem := verifier(60, rescued)
		plan := Propose(t.Context(), problem)[0]
		if after, learned := plan.AfterUnknown(problem.Formulas); !learned || after != want || totalLimit(plan.tail) > want+100*time.Millisecond {
			t.Errorf("%d rescued: goes on for %s with %s", rescued, after, plan.text())
		}
	}
	problem := verifier(0, 0)
	if _, learned := Quick(problem).AfterUnknown(problem.Formulas); learned {
		t.Error("learned from no unknown")
	}
}

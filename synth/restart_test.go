package synth

import (
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/fastsmt/fastsmt/strategy"
)

func TestAChancySetGetsRestartsUnderNewSeeds(t *testing.T) {
	for _, chancy := range []bool{false, true} {
		problem := verifier(30, 30)
		problem.Timeout, problem.Chancy = 10*time.Second, chancy
		problem.Reseed = func(_ *strategy.Strategy, seed int) *strategy.Strategy {
			return strategy.Tactic("smt", strategy.Param{Name: "random_seed", Value: strconv.Itoa(seed)})
		}
		text := Propose(t.Context(), problem)[0].Strategy(problem.Default, 1).String()
		if chancy != strings.Contains(text, ":random_seed 1) fail-if-undecided) 1000)") {
			t.Errorf("chancy %v: %s", chancy, text)
		}
	}
}

func TestRestartsSolveTheHardFormulasAgainByOtherSequences(t *testing.T) {
	ending, first, second, idle := strategy.Tactic("default"), strategy.Tactic("first"), strategy.Tactic("second"), strategy.Tactic("idle")
	problem := Problem{Default: ending, Timeout: 3 * time.Second}
	for i := range 100 {
		easy, lost := Run{Ending: Solved, Time: time.Millisecond}, Run{Time: problem.Timeout}
		runs := map[*strategy.Strategy]Run{ending: easy, first: easy, second: easy, idle: easy}
		if i < 10 {
			runs[ending], runs[idle], runs[first], runs[second] = lost, lost, Run{Ending: Solved, Time: 30 * time.Millisecond}, Run{Ending: Solved, Time: 60 * time.Millisecond}
		}
		problem.Formulas = append(problem.Formulas, &Formula{Runs: runs})
	}
	for _, chancy := range []bool{false, true} {
		problem.Chancy = chancy
		plan := Propose(t.Context(), problem)[0]
		if plan.tail[0].Sequence != first || slices.Contains(plan.tail, Slice{second, 100 * time.Millisecond}) != chancy || slices.Contains(plan.Sequences(), idle) {
			t.Errorf("chancy %v: %s", chancy, plan.text())
		}
	}
}

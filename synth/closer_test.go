package synth

import (
	"testing"
	"time"

	"github.com/fastsmt/fastsmt/strategy"
)

func TestTheCloserHasTheTimeThatIsLeftByItsClaim(t *testing.T) {
	cvc5, bounded := strategy.Tactic("cvc5-1.0.3"), strategy.Tactic(strategy.Bounded)
	for _, c := range []struct {
		sequence *strategy.Strategy
		claim    float64
		want     time.Duration // for its last slice
	}{
		{small, 1.2, 500 * ms}, // only a backup
		{small, 9, 500 * ms},
		{bounded, 9, 500 * ms},
		{cvc5, 2, 6000 * ms},
		{cvc5, 9, 10 * time.Second},
	} {
		problem := problemOf(nil)
		problem.Claims = map[*strategy.Strategy]float64{standard: 1, c.sequence: c.claim}
		for range 20 {
			problem.Formulas = append(problem.Formulas, &Formula{Probes: []float64{1, 1}, Runs: map[*strategy.Strategy]Run{c.sequence: {Ending: Solved, Time: 70 * ms}}})
		}
		all := Propose(t.Context(), problem)[0].Slices(problem.Formulas[0])
		if last := all[len(all)-1]; last != (Slice{c.sequence, c.want}) {
			t.Errorf("%s with a claim of %v: got %v", c.sequence, c.claim, all)
		}
	}
}

func TestASliceThatIsResumedKeepsItsSeed(t *testing.T) {
	tail := []Slice{{small, 100 * ms}, {large, 100 * ms}, {small, 500 * ms}, {large, 100 * ms}}
	reseed := func(*strategy.Strategy, int) *strategy.Strategy { return spare }
	for resumes, third := range map[bool]*strategy.Strategy{true: small, false: spare} {
		if got := (&Plan{tail: tail, reseed: reseed, resumes: resumes}).reseeded(); got[2].Sequence != third || got[3].Sequence != spare {
			t.Errorf("resumes %v: got %v", resumes, got)
		}
	}
}

func TestAPlanGoesByTimeAndNotByRlimit(t *testing.T) {
	cvc5, problem := strategy.Tactic("cvc5-1.0.3"), problemOf(nil)
	problem.Resumes, problem.Z3Start = true, 20*ms
	for i := range 40 {
		runs := map[*strategy.Strategy]Run{cvc5: {Ending: Solved, Time: 15 * ms, Rlimit: 45_000}, small: {Ending: Solved, Time: ms, Rlimit: 100}}
		if i%10 == 0 {
			runs = nil
		}
		problem.Formulas = append(problem.Formulas, &Formula{Probes: []float64{1, 1}, Runs: runs})
	}
	if all := Quick(problem).Slices(problem.Formulas[0]); all[0].Sequence != cvc5 {
		t.Errorf("got %v", all)
	}
}

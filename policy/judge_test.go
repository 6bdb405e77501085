package policy

import (
	"math/rand/v2"
	"os"
	"testing"
	"time"

	"github.com/fastsmt/fastsmt/strategy"
)

func TestTheJudgeLearnsFromFailuresAndTimeoutsByName(t *testing.T) {
	small, large := Formula{Features: []float64{0.3}}, Formula{Features: []float64{1.5}}
	const quick, slow, hopeless = "(then solve-eqs smt)", "(then simplify (using-params smt :relevancy 0))", "(then ctx-simplify qffd)"
	var runs []Run
	for range 60 {
		runs = append(runs,
			Run{small, steps(t, quick), 10 * time.Millisecond, true, false}, Run{large, steps(t, quick), 2 * time.Second, false, false},
			Run{small, steps(t, slow), 600 * time.Millisecond, true, false}, Run{large, steps(t, slow), 600 * time.Millisecond, true, false},
			Run{large, steps(t, slow), 100 * time.Millisecond, false, false}, Run{small, steps(t, hopeless), time.Millisecond, false, true})
	}
	blank, _ := New(Neural, catalogue, 1)
	taught := Adapt(blank, Setting{Catalogue: catalogue, Features: []string{"size"}}).(Judge).Review(t.Context(), runs, rand.New(rand.NewPCG(1, 2)))

	// There, the tactics and the feature have other places.
	linear := strategy.BuiltinCatalogue("QF_LIA")
	moved := Adapt(taught, Setting{Catalogue: linear, Features: []string{"depth", "size"}}).(Judge)
	for _, c := range []struct {
		size     float64
		sequence string
		limit    time.Duration
		solves   bool
	}{
		{0.3, quick, 50 * time.Millisecond, true}, {1.5, quick, time.Second, false}, {1.5, slow, 100 * time.Millisecond, false},
		{1.5, slow, time.Second, true}, {0.3, hopeless, time.Second, false},
	} {
		parsed, _ := strategy.Parse(c.sequence)
		chance := moved.Chances(Formula{Features: []float64{1, c.size}})(linear.Steps(parsed), c.limit)
		if c.solves && chance < 0.7 || !c.solves && chance > 0.3 {
			t.Errorf("%+v has a chance of %.2f", c, chance)
		}
	}
}

func TestAPolicyOfFormatVersion1StillChoosesAndLearns(t *testing.T) {
	file, err := os.Open("testdata/version1.json")
	if err != nil {
		t.Fatal(err)
	}
	defer file.Close()
	p, own, err := Load(file)
	if err != nil {
		t.Fatal(err)
	}
	if first := own.Sequence([]strategy.Step{likeliest(p, State{Features: []float64{0}})}); first.String() != "(using-params simplify :som true)" {
		t.Errorf("it starts with %s", first)
	}
	smt := own.UsualStep(1)
	if p, err = p.Learn(t.Context(), lessons([]strategy.Step{smt}), rand.New(rand.NewPCG(1, 2))); err != nil || !likeliest(p, State{}).Equal(smt) {
		t.Errorf("it did not learn: %v", err)
	}
}

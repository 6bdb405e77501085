package synth

import (
	"context"
	"fmt"
	"math"
	"strings"
	"testing"
	"time"

	"pgregory.net/rapid"

	"github.com/fastsmt/fastsmt/internal/seeded"
	"github.com/fastsmt/fastsmt/strategy"
)

const ms = time.Millisecond

var small, large, spare, standard = strategy.Tactic("small"), strategy.Tactic("large"), strategy.Tactic("spare"), strategy.Tactic("default")

// formula is solved by each sequence in the given time, and by no other within 10 s.
func formula(size float64, times map[*strategy.Strategy]time.Duration) *Formula {
	f := &Formula{Probes: []float64{7, size}, Runs: map[*strategy.Strategy]Run{}}
	for _, s := range []*strategy.Strategy{small, large, spare, standard} {
		f.Runs[s] = Run{Time: 10 * time.Second, Rlimit: 1e7}
		if spent, ok := times[s]; ok {
			f.Runs[s] = Run{Ending: Solved, Time: spent, Rlimit: spent.Microseconds()}
		}
	}
	return f
}

func problemOf(formulas []*Formula) Problem {
	return Problem{Formulas: formulas, Probes: []string{"depth", "size"}, Default: standard, Timeout: 10 * time.Second}
}

// bySize has formulas that small solves up to size 30, and large above that.
func bySize(flipped bool) (formulas []*Formula) {
	for size := 1; size <= 60; size++ {
		solver := small
		if size > 30 != flipped {
			solver = large
		}
		formulas = append(formulas, formula(float64(size), map[*strategy.Strategy]time.Duration{solver: 700 * ms}))
	}
	return formulas
}

func TestEachTreeLearnerFindsTheSplit(t *testing.T) {
	table := prepare(problemOf(bySize(false)))
	for _, s := range splitters {
		first, by, ok := s.split(table, table.allRows(), table.columns)
		if !ok || by != (test{1, "size", 30}) {
			t.Errorf("%s: got %v, %v, %v", s.name, first, by, ok)
		}
	}
}

func TestABranchStaysOnlyIfItPaysOnValidation(t *testing.T) {
	plans := Propose(t.Context(), problemOf(bySize(false)))
	for flipped, branches := range map[bool]bool{false: true, true: false} {
		plan, beats := Choose(plans, bySize(flipped), 10*time.Second)
		if text := plan.Strategy(standard, 1).String(); !beats || strings.Contains(text, "(if (> size 30)") != branches {
			t.Errorf("flipped %v: got %s", flipped, text)
		}
	}
}

func TestOneFormulaCannotEarnABranch(t *testing.T) {
	plans, all := Propose(t.Context(), problemOf(bySize(false))), bySize(false)
	if plan, _ := Choose(plans, []*Formula{all[0], all[59]}, 10*time.Second); plan.tree.branchCount() > 0 {
		t.Errorf("got %s", plan.text())
	}
}

func TestTheDefaultIsExportedIfNothingBeatsIt(t *testing.T) {
	validation := []*Formula{formula(1, map[*strategy.Strategy]time.Duration{standard: 5 * ms})}
	plan, beats := Choose(Propose(t.Context(), problemOf(bySize(false))), validation, 10*time.Second)
	if text := plan.Strategy(standard, 4).String(); beats || text != "default" {
		t.Errorf("got %s", text)
	}
}

func TestLambdaTradesCoverageForStrength(t *testing.T) {
	var formulas []*Formula
	for i := range 10 {
		times := map[*strategy.Strategy]time.Duration{small: ms, spare: ms}
		if i == 0 {
			delete(times, spare)
		} else if i >= 8 {
			times = map[*strategy.Strategy]time.Duration{large: ms}
		}
		formulas = append(formulas, formula(1, times))
	}
	for lambda, want := range map[float64]*strategy.Strategy{1: large, 0.5: spare} {
		if picked := newTable(problemOf(formulas)).selectColumns(lambda, 2); picked[0].sequence != small || picked[1].sequence != want {
			t.Errorf("λ = %v picks %s, %s", lambda, picked[0].text, picked[1].text)
		}
	}
}

func TestSpareCoresRunLanes(t *testing.T) {
	text := Quick(problemOf(bySize(false))).Strategy(standard, 3).String()
	if !strings.Contains(text, "(par-or (then large fail-if-undecided) (then small fail-if-undecided) (then default fail-if-undecided))") {
		t.Errorf("got %s", text)
	}
}

func TestASliceThatZ3WillNotStopIsAvoided(t *testing.T) {
	formulas := bySize(false)
	for _, f := range formulas[30:] {
		f.Runs[small] = Run{Time: time.Second, Overrun: time.Minute}
	}
	if first := Quick(problemOf(formulas)).Slices(formulas[0])[0]; first.Sequence != large {
		t.Errorf("the plan starts with %s", first.Sequence)
	}
}

// The oracle tries every schedule of up to two slices, and replays it through Forecast, which the optimizer does not use.
func TestSchedulesAreNearTheBestShortOne(t *testing.T) {
	sequences, lengths := []*strategy.Strategy{small, large, spare, standard}, []time.Duration{20 * ms, 200 * ms, 2000 * ms}
	seeded.Check(t, 200, func(r *rapid.T) {
		formulas := make([]*Formula, rapid.IntRange(1, 12).Draw(r, "count"))
		for i := range formulas {
			times := map[*strategy.Strategy]time.Duration{}
			for _, s := range sequences {
				if level := rapid.IntRange(0, 5).Draw(r, "level"); level < len(lengths) {
					times[s] = lengths[level] / 2
				}
			}
			formulas[i] = formula(1, times)
		}
		plan, best := Propose(t.Context(), problemOf(formulas))[0], math.Inf(1)
		for i := range 12 * 12 {
			short := Plan{tail: []Slice{{sequences[i%4], lengths[i/4%3]}, {sequences[i/12%4], lengths[i/48]}}, ending: standard, timeout: plan.timeout}
			best = min(best, short.cost(formulas, 0))
		}
		text := plan.Strategy(standard, 1).String()
		if cost := plan.cost(formulas, 0); cost > 1.5*best+0.1 || !strings.HasSuffix(strings.TrimSuffix(text, ")"), "default") || totalLimit(plan.tail) > 8*time.Second {
			r.Fatalf("%s costs %v, and the best short schedule %v", text, cost, best)
		}
	})
}

func ExamplePropose() {
	quick, standard := strategy.Tactic("qfnra-nlsat"), strategy.Tactic("default")
	easy := &Formula{Runs: map[*strategy.Strategy]Run{
		quick:    {Ending: Solved, Time: 5 * time.Millisecond},
		standard: {Ending: Solved, Time: 2 * time.Second},
	}}
	plans := Propose(context.Background(), Problem{Formulas: []*Formula{easy}, Default: standard, Timeout: 10 * time.Second})
	fmt.Println(plans[0].Strategy(standard, 1).Parts()[0])
	// Output: (try-for (then qfnra-nlsat fail-if-undecided) 20)
}

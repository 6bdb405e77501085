package choose_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/fastsmt/fastsmt/eval"
	"github.com/fastsmt/fastsmt/internal/worker"
	"github.com/fastsmt/fastsmt/policy"
	"github.com/fastsmt/fastsmt/strategy"
	"github.com/fastsmt/fastsmt/synth"
	"github.com/fastsmt/fastsmt/train/internal/choose"
	"github.com/fastsmt/fastsmt/train/internal/history"
	"github.com/fastsmt/fastsmt/train/internal/simulate"
)

func simulated(logic string, count int, solver simulate.Solver) simulate.Search {
	s := simulate.Search{
		History: history.New(strategy.Z3{}, logic, strategy.BuiltinCatalogue(logic).On(strategy.Z3{})), Solver: solver,
		Kind: policy.Neural, Budget: 2 * time.Minute, Timeout: 10 * time.Second, Seed: 1,
	}
	for i := range count {
		name := fmt.Sprint(i)
		s.Queries = append(s.Queries, s.History.AddQuery(nil, worker.Text(name).Hash(), name, ""))
	}
	return s
}

func run(t *testing.T, s simulate.Search) *synth.Plan {
	t.Helper()
	plan, err := s.Run(t.Context())
	if err != nil {
		t.Fatal(err)
	}
	return plan
}

// planted has one best method. Each of its parts solves some more queries.
func planted(t history.Trial) (time.Duration, bool) {
	strength := 0.0
	for part, worth := range map[string]float64{"blast-term-ite": 0.25, "smt": 0.25, ":relevancy 0": 0.25, ":arith.solver 2": 0.25} {
		if strings.Contains(t.Method.Text, part) {
			strength += worth
		}
	}
	return time.Duration(20+2*len(t.Method.Steps)) * time.Millisecond, simulate.Luck(t.Query.Name) < strength*strength
}

func TestTheSearchFindsAPlantedMethodMostlyByThePolicy(t *testing.T) {
	s := simulated("QF_LIA", 80, planted)
	if cost := s.PAR2(run(t, s)); cost > 0.2 {
		t.Errorf("a query costs %.2f s", cost)
	}
	others := slices.DeleteFunc(slices.Clone(s.History.Methods()), func(m *history.Method) bool { return m.Proposer == history.Policy })
	if all := len(s.History.Methods()); 2*len(others) > all {
		t.Errorf("%d of %d methods are not the policy's", len(others), all)
	}
}

func TestLimitsGrowWhereNothingIsQuick(t *testing.T) {
	s := simulated("QF_LIA", 30, func(t history.Trial) (time.Duration, bool) {
		return 1500 * time.Millisecond, t.Method.Text == "smt"
	})
	s.Budget = 4 * time.Minute
	if cost := s.PAR2(run(t, s)); cost > 4 {
		t.Errorf("a query costs %.2f s", cost)
	}
}

func TestNoSeedIsLearned(t *testing.T) {
	s := simulated("QF_LIA", 60, func(t history.Trial) (time.Duration, bool) {
		if strings.Contains(t.Job().Strategy, ":random_seed 3") { // it would look best, if seeds could be chosen
			return time.Millisecond, true
		}
		return 60 * time.Millisecond, strings.HasSuffix(t.Method.Text, "qsat")
	})
	s.Budget = time.Minute
	plan := run(t, s)
	if text := plan.Strategy(strategy.Tactic("smt"), 1).String(); strings.Contains(text, "seed") || s.PAR2(plan) > 0.5 {
		t.Errorf("%s costs %.2f s", text, s.PAR2(plan))
	}
}

func TestTheSearchEndsEarlyOnlyWithNothingLeftToGain(t *testing.T) {
	point := func(seconds float64, solved int, par2 float64) eval.Point {
		return eval.Point{Seconds: seconds, Formulas: 100, Solved: solved, PAR2: par2}
	}
	for name, test := range map[string]struct {
		curve []eval.Point
		level bool
	}{
		"level":             {[]eval.Point{point(10, 90, 300), point(40, 100, 1.1), point(100, 100, 1)}, true},
		"still gaining":     {[]eval.Point{point(40, 100, 9), point(100, 100, 7)}, false},
		"one is unsolved":   {[]eval.Point{point(40, 99, 21), point(100, 99, 21)}, false},
		"all solved lately": {[]eval.Point{point(40, 99, 21), point(100, 100, 21)}, false},
		"no history":        {[]eval.Point{point(100, 100, 1)}, false},
	} {
		if got := choose.IsLevel(test.curve, 50, 100); got != test.level {
			t.Errorf("%s: got %t", name, got)
		}
	}
}

func TestAnAppealRunsOnlyWhatOneSideSolvedAndUpToTheTimeout(t *testing.T) {
	s := simulated("QF_LIA", 6, nil)
	h, quick := s.History, s.History.Method(strategy.Tactic("smt"), history.Catalogue)
	solved, open := worker.Result{Status: worker.Unsat, Wall: 10 * time.Millisecond, Rlimit: 1}, worker.Result{Status: worker.Timeout, Wall: time.Second, Rlimit: 1}
	for i, q := range s.Queries {
		h.Record(h.Trial(q, quick, time.Second), []worker.Result{solved, solved, open}[i%3])
		h.Record(h.Trial(q, h.Default, time.Second), []worker.Result{open, solved, open}[i%3])
	}
	plans := []*synth.Plan{synth.Quick(h.Problem(false, s.Queries, s.Timeout))}
	var exams []choose.Exam
	for _, q := range s.Queries {
		exams = append(exams, choose.Exam{Query: q, Plans: plans})
	}
	var asked []string
	appeal := choose.NewAppeal(h, exams, time.Second, s.Timeout)
	for task, ok := appeal.Ask(); ok; task, ok = appeal.Ask() {
		asked = append(asked, fmt.Sprint(task.Trial.Query.Name, " ", task.Trial.Method.Text, " ", task.Trial.Limit))
		task.Done(0)
	}
	if want := []string{"0 qflia 10s", "3 qflia 10s"}; !slices.Equal(asked, want) || len(appeal.Done) != 2 {
		t.Errorf("got %q, and %d exams done", asked, len(appeal.Done))
	}
}

package train

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/fastsmt/fastsmt/datasets"
	"github.com/fastsmt/fastsmt/features"
	"github.com/fastsmt/fastsmt/internal/store"
	"github.com/fastsmt/fastsmt/internal/worker"
	"github.com/fastsmt/fastsmt/internal/worker/workertest"
	"github.com/fastsmt/fastsmt/policy"
	"github.com/fastsmt/fastsmt/strategy"
	"github.com/fastsmt/fastsmt/synth"
)

// testLedger has the real Z3 behind it, and one subject.
func testLedger(t *testing.T, script string) (*ledger, *subject) {
	t.Helper()
	pool, version := workertest.Pool(t, 1)
	memory, _ := store.Open("")
	t.Cleanup(func() { memory.Close() })
	formulas, err := datasets.Read("f", strings.NewReader(script))
	if err != nil {
		t.Fatal(err)
	}
	l := newLedger(memory.Cache(pool, version), version, func(message string) { t.Log(message) })
	l.setLogic(formulas[0].Logic, strategy.BuiltinCatalogue(formulas[0].Logic))
	return l, l.addFormulas(formulas)[0]
}

func (l *ledger) named(text string) *candidate {
	sequence, _ := strategy.Parse(text)
	return l.candidate(sequence)
}

// This is the paper's Table 4.
func TestLabels(t *testing.T) {
	const simplify, bitBlast, solveEqs, sat = 0, 1, 2, 3
	flat, notFlat := strategy.Step{Tactic: simplify, Values: []int{1}}, strategy.Step{Tactic: simplify, Values: []int{0}}
	noSCC := strategy.Step{Tactic: sat, Values: []int{0}}
	successes := []success{{[]strategy.Step{{Tactic: bitBlast}, noSCC}, 40}, {[]strategy.Step{flat, {Tactic: solveEqs}}, 10}}
	want := []policy.Sample{
		{Targets: []policy.Choice{{Step: flat, Probability: 0.8}, {Step: strategy.Step{Tactic: bitBlast}, Probability: 0.2}}},
		{State: policy.State{Steps: []strategy.Step{flat}}, Targets: []policy.Choice{{Step: strategy.Step{Tactic: solveEqs}, Probability: 1}}},
		{State: policy.State{Steps: []strategy.Step{{Tactic: bitBlast}}}, Targets: []policy.Choice{{Step: noSCC, Probability: 1}}},
	}
	same := func(a, b policy.Sample) bool {
		return slices.EqualFunc(a.Steps, b.Steps, strategy.Step.Equal) && slices.EqualFunc(a.Targets, b.Targets, func(x, y policy.Choice) bool {
			return x.Step.Equal(y.Step) && math.Abs(x.Probability-y.Probability) < 1e-9
		})
	}
	if got := label(successes, 0); !slices.EqualFunc(got, want, same) {
		t.Errorf("got %+v", got)
	}
	if got := label(append(successes, success{[]strategy.Step{notFlat, noSCC}, 20}), 0); !same(got[0], want[0]) || len(got) != 4 {
		t.Errorf("slower parameters changed the label: %+v", got)
	}
}

func TestSearchPrunesEqualGoals(t *testing.T) {
	l, s := testLedger(t, "(declare-const x Int)(assert (> (+ x 0) (* x x (- 1))))")
	l.catalogue, _ = strategy.ParseCatalogue(`{"tactics": [{"name": "skip"}, {"name": "simplify"}, {"name": "smt", "solver": true}]}`, "")
	encoder, _ := embed(features.None, 1, []*subject{s})
	breadthFirst, _ := policy.New(policy.BreadthFirst, l.catalogue, 1)
	one := search{ledger: l, subject: s, policy: breadthFirst, encoder: encoder, limit: time.Minute, random: rand.New(rand.NewPCG(1, 1))}
	var tried []string
	err := one.run(t.Context(), func(a attempt) bool {
		if a.run.Ending == synth.Solved {
			tried = append(tried, a.candidate.text)
		}
		return true
	})
	if err != nil || !slices.Equal(tried, []string{"smt", "(then simplify smt)"}) {
		t.Errorf("tried %v: %v", tried, err)
	}
}

func TestASequenceWithAnInvalidModelIsBanned(t *testing.T) {
	l, s := testLedger(t, "(declare-const x (_ BitVec 8))(declare-const y (_ BitVec 8))(assert (= y #x00))(assert (= (bvudiv x y) #x01))")
	c := l.named("(then (using-params simplify :hi_div0 false) smt)")
	if run, _, err := l.solve(t.Context(), s, c, time.Minute); err != nil || run.Ending == synth.Solved || !c.banned {
		t.Errorf("got %+v, %v", run, err)
	}
}

func TestALaterModelBansAnEarlierRefutation(t *testing.T) {
	l, s := testLedger(t, "(declare-const x Int)(assert (> x 1))")
	liar, honest := l.named("qflia"), l.named("smt")
	l.fallback = l.named("default")
	l.record(s, liar, store.Measurement{Result: worker.Result{Status: worker.Unsat, Wall: time.Microsecond}})
	if _, _, err := l.solve(t.Context(), s, honest, time.Minute); err != nil || !liar.banned || honest.banned || len(s.costs.Runs) != 1 || len(l.banned) != 1 {
		t.Errorf("runs %v, banned %v: %v", s.costs.Runs, l.banned, err)
	}
}

func TestStatusIsCheckedButABadOneBansNothing(t *testing.T) {
	l, s := testLedger(t, "(set-info :status unsat)(declare-const x Int)(assert (> x 1))")
	if run, _, err := l.solve(t.Context(), s, l.named("smt"), time.Minute); err != nil || run.Ending != synth.Solved {
		t.Errorf("got %+v, %v", run, err)
	}
	l, s = testLedger(t, "(set-info :status sat)(declare-const x Int)(assert (> x 1))")
	if l.record(s, l.named("smt"), store.Measurement{Result: worker.Result{Status: worker.Unsat}}); len(l.banned) != 1 {
		t.Error("an answer against the status was believed")
	}
}

func TestAFormulaThatCrashesEverythingBansLittle(t *testing.T) {
	l, s := testLedger(t, "(assert true)")
	for _, text := range []string{"smt", "sat", "qfbv", "qflia", "qfnia"} {
		l.record(s, l.named(text), store.Measurement{Result: worker.Result{Status: worker.Crashed}})
	}
	if len(l.banned) != maxCrashBans {
		t.Errorf("banned %v", l.banned)
	}
}

func TestASatWithoutAProofLosesToTheDefault(t *testing.T) {
	l, s := testLedger(t, "(declare-const x Int)(assert (forall ((y Int)) (> y x)))")
	guess := l.named("qflia")
	s.answers = append(s.answers, verdict{guess, worker.Sat})
	if run, _, err := l.solve(t.Context(), s, l.named("qsat"), time.Minute); err != nil || run.Ending != synth.Solved || !guess.banned {
		t.Errorf("got %+v, %v", run, err)
	}
}

type hungry struct{ worker.Runner }

func (hungry) Run(context.Context, worker.Job) (worker.Result, error) {
	return worker.Result{Status: worker.OutOfMemory}, nil
}

func TestRunningOutOfMemorySettlesLongerLimits(t *testing.T) {
	l, s := testLedger(t, "(assert true)")
	l.cache.Runner = hungry{}
	for _, limit := range []time.Duration{time.Second, time.Minute} {
		if run, _, err := l.solve(t.Context(), s, l.named("smt"), limit); err != nil || !run.Settles(limit) {
			t.Errorf("got %+v, %v", run, err)
		}
	}
}

func TestTrapsCatchBitVectorsUnderALinearLogic(t *testing.T) {
	l, _ := testLedger(t, "(declare-const x Int)(assert (> x 1))")
	c := l.named("(then nla2bv smt)")
	if l.catalogue.Allows(c.steps) {
		t.Error("the catalogue allows smt after nla2bv")
	}
	if err := l.springTraps(t.Context(), c); err != nil || l.z3Version == "4.8.12" && !c.banned {
		t.Errorf("not banned: %v", err)
	}
}

func TestTrapsAreSatisfiableButNotWithinBounds(t *testing.T) {
	l, _ := testLedger(t, "(assert true)")
	for _, trap := range trapsFor("UFNIA") {
		whole, _ := l.cache.Run(t.Context(), worker.Job{Formula: trap, Limit: time.Minute})
		bounded, _ := l.cache.Run(t.Context(), worker.Job{Formula: trap, Limit: time.Minute,
			Strategy: "(then (using-params add-bounds :add_bound_lower -256 :add_bound_upper 255) smt)"})
		if whole.Status != worker.Sat || bounded.Status != worker.Unknown {
			t.Errorf("%s: %s, and bounded %s", trap, whole.Status, bounded.Status)
		}
	}
}

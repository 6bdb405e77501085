package history

import (
	"math"
	"slices"
	"testing"
	"time"

	"github.com/fastsmt/fastsmt/internal/store"
	"github.com/fastsmt/fastsmt/internal/worker"
	"github.com/fastsmt/fastsmt/policy"
	"github.com/fastsmt/fastsmt/strategy"
	"github.com/fastsmt/fastsmt/synth"
)

func TestAWinIsKeptOnlyIfItComesAgainUnderAnotherSeed(t *testing.T) {
	h := New(strategy.Z3{}, "QF_LIA", strategy.BuiltinCatalogue("QF_LIA"))
	q := h.AddQuery(nil, "0000000000000001", "q", "")
	first, _ := h.TrialOf(q, store.Measurement{Key: store.Key{Strategy: "(using-params smt :random_seed 1 :relevancy 0)"}, Limit: time.Second})
	if first.Method.Text != "(using-params smt :relevancy 0)" || first != h.Trial(q, first.Method, time.Second) {
		t.Fatalf("got %+v", first)
	}
	h.Record(first, worker.Result{Status: worker.Sat, Wall: 100 * time.Millisecond})
	second, ok := h.Retrial(q, first.Method, time.Second)
	if !ok || second.Job().Strategy != "(using-params smt :random_seed 2 :relevancy 0)" {
		t.Fatalf("got %+v", second)
	}
	h.Record(second, worker.Result{Status: worker.Timeout, Wall: time.Second, Rlimit: 9})
	if _, again := h.Retrial(q, first.Method, time.Second); again || q.Run(first.Method).Ending != synth.TimedOut {
		t.Errorf("got %+v", q.Run(first.Method))
	}
}

func TestAShieldCostsTimeAndAMemoutSettlesItsLimit(t *testing.T) {
	h := New(strategy.Z3{}, "QF_LIA", strategy.BuiltinCatalogue("QF_LIA"))
	q, shielded, plain := h.AddQuery(nil, "0000000000000000", "q", ""), h.Method(strategy.Tactic("qsat"), Chance), h.Method(strategy.Tactic("smt"), Chance)
	h.Record(h.Trial(q, shielded, time.Second), worker.Result{Status: worker.Sat, Wall: time.Millisecond})
	h.Record(h.Trial(q, plain, time.Minute), worker.Result{Status: worker.OutOfMemory})
	if q.Run(shielded).Time < 10*time.Millisecond || !q.Run(plain).Settles(time.Minute) {
		t.Errorf("got %+v", q.Costs.Runs)
	}
}

func TestAnotherSolversTimeoutIsNoHang(t *testing.T) {
	h := New(strategy.Z3{}, "QF_LIA", strategy.BuiltinCatalogue("QF_LIA"))
	q := h.AddQuery(nil, "0000000000000000", "q", "")
	for name, hangs := range map[string]bool{"smt": true, "cvc5-1.0.3": false, strategy.Bounded: false} {
		m := h.Method(strategy.Tactic(name), Chance)
		h.Record(h.Trial(q, m, time.Second), worker.Result{Status: worker.Timeout, Wall: time.Second})
		if run := q.Run(m); (run.Overrun > 0) != hangs {
			t.Errorf("%s: got %+v", name, run)
		}
	}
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

func TestNoSliceNeedsParOrWhereFunctionsMayBeRecursive(t *testing.T) {
	h := New(strategy.Z3{}, "ALL", strategy.BuiltinCatalogue("ALL"), "arithmetic", "functions")
	shielded := strategy.Then(strategy.Tactic("ctx-simplify"), strategy.Tactic("smt"))
	if m := h.Method(shielded, Earlier); !m.Banned || m.Steps != nil || h.Default.Banned || h.Problem(false, nil, time.Second).DefaultSlice < time.Second {
		t.Errorf("got %+v", m)
	}
	if New(strategy.Z3{}, "QF_LIA", strategy.BuiltinCatalogue("QF_LIA"), "arithmetic").Method(shielded, Earlier).Banned {
		t.Error("banned under a logic without functions")
	}
}

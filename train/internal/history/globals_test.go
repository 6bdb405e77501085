package history

import (
	"fmt"
	"slices"
	"testing"
	"time"

	"github.com/fastsmt/fastsmt/internal/worker"
	"github.com/fastsmt/fastsmt/strategy"
	"github.com/fastsmt/fastsmt/synth"
)

func TestAStrategyHasOneSetOfGlobalOptionsAndAPlanHasAny(t *testing.T) {
	h := New(strategy.Z3Version("5.1.0"), "ALL", strategy.BuiltinCatalogue("ALL"))
	var methods []*strategy.Strategy
	var queries []*Query
	for i, param := range []strategy.Param{{Name: "relevancy", Value: "0"}, {Name: "global.lp.dio", Value: "false"}, {Name: "global.sat.smt", Value: "true"}} {
		m := h.Method(strategy.Tactic("smt", param), Chance)
		methods = append(methods, m.Sequence)
		for range 10 * (i + 1) { // each solves more than the one before
			q := h.AddQuery(nil, fmt.Sprintf("%016x", len(queries)), "q", "")
			h.Record(h.Trial(q, m, time.Second), worker.Result{Status: worker.Unsat, Wall: time.Millisecond, Rlimit: 100})
			queries = append(queries, q)
		}
	}
	if got := synth.Quick(h.Problem(false, queries, time.Second)).Sequences(); !slices.Equal(slices.Compact(got), methods[1:2]) {
		t.Errorf("the strategy has %v", got)
	}
	if got := synth.Quick(h.Problem(false, queries[:15], time.Second)).Sequences(); !slices.Equal(slices.Compact(got), methods[:1]) {
		t.Errorf("on the first queries, the strategy has %v", got)
	}
	if got := synth.Quick(h.Problem(true, queries, time.Second)).Sequences(); slices.ContainsFunc(methods, func(m *strategy.Strategy) bool { return !slices.Contains(got, m) }) {
		t.Errorf("the plan has %v", got)
	}
}

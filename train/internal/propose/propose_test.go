package propose

import (
	"math/rand/v2"
	"slices"
	"testing"
	"time"

	"github.com/fastsmt/fastsmt/internal/worker"
	"github.com/fastsmt/fastsmt/policy"
	"github.com/fastsmt/fastsmt/strategy"
	"github.com/fastsmt/fastsmt/train/internal/history"
)

func TestEveryProposalIsWellFormedAndNew(t *testing.T) {
	for _, kind := range policy.Kinds() {
		h := history.New(strategy.Z3{}, "QF_NIA", strategy.BuiltinCatalogue("QF_NIA"))
		q := h.AddQuery(nil, worker.Text("q").Hash(), "q", "")
		start, _ := policy.New(kind, h.Catalogue, 1)
		p := New(h, kind, start, false, rand.New(rand.NewPCG(1, 1)))
		var tried []*history.Method
		for i := range 150 {
			m := p.For(q, time.Second, tried)
			if len(tried) > 0 && i%3 == 0 {
				m = p.Near(tried[len(tried)-1], tried[0], []*history.Query{q}, time.Second)
			}
			if m == nil {
				continue
			}
			solver := slices.IndexFunc(m.Steps, p.isSolver)
			if slices.Contains(tried, m) || solver != len(m.Steps)-1 || len(m.Steps) > strategy.MaxSteps || !h.Catalogue.Allows(m.Steps) || !m.Sequence.CanBeSliced() {
				t.Fatalf("%s proposes %s", kind, m.Text)
			}
			h.Record(h.Trial(q, m, time.Second), worker.Result{Status: []worker.Status{worker.Sat, worker.Unknown}[i%2], Wall: time.Millisecond})
			if tried = append(tried, m); len(tried) == 40 {
				finish, err := p.Retraining([]*history.Query{q}, func(*history.Query) float64 { return 1 })(t.Context())
				if finish(); err != nil {
					t.Fatal(err)
				}
			}
		}
		if len(tried) < 75 {
			t.Errorf("%s proposes only %d methods", kind, len(tried))
		}
	}
}

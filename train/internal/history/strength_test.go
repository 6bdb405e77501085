package history

import (
	"fmt"
	"math"
	"math/rand/v2"
	"testing"
	"time"

	"github.com/fastsmt/fastsmt/internal/worker"
	"github.com/fastsmt/fastsmt/strategy"
)

// The strong method meets mostly the hardest queries and has the shortest limit, so it solves the smallest share.
func TestStrengthsSeeThroughUnevenTrials(t *testing.T) {
	h, random := New(strategy.Z3{}, "QF_LIA", strategy.BuiltinCatalogue("QF_LIA")), rand.New(rand.NewPCG(1, 1))
	strong, weak := h.Method(strategy.Tactic("smt"), Chance), h.Method(strategy.Tactic("sat"), Chance)
	var queries []*Query
	for i := range 900 {
		q, ease := h.AddQuery(nil, fmt.Sprintf("%016x", i), "q", ""), []float64{0.1, 0.1, 0.8}[i%3]
		try := func(m *Method, strength float64, limit time.Duration) {
			needs := time.Duration(math.Pow(random.ExpFloat64()/(strength*ease), 2) * float64(time.Second))
			result := worker.Result{Status: worker.Sat, Wall: needs}
			if needs > limit {
				result = worker.Result{Status: worker.Timeout, Wall: limit, Rlimit: 1}
			}
			h.Record(h.Trial(q, m, limit), result)
		}
		try(h.Default, 1, 3*time.Second)
		try(weak, 0.5, 3*time.Second)
		if queries = append(queries, q); ease < 0.5 {
			try(strong, 2, 200*time.Millisecond)
		}
	}
	got := h.Strengths(false, queries, 3*time.Second)
	if base := got[h.Default].At(0); got[strong].At(0) < 1.2*base || got[weak].At(0) > 0.7*base {
		t.Errorf("strong %v, default %v, weak %v", got[strong].At(0), base, got[weak].At(0))
	}
}

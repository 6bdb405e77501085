package history

import (
	"maps"
	"slices"
	"time"

	"github.com/fastsmt/fastsmt/synth"
	"github.com/fastsmt/fastsmt/train/internal/tuning"
)

// forStockZ3 returns the test of whether a method may be in the strategy for queries. A global option holds for
// a whole strategy, so its methods must all have the same: those under which the best runs save most, or none.
func (h *History) forStockZ3(queries []*Query, timeout time.Duration) func(*Method) bool {
	savings, saved := map[string]float64{}, map[string]time.Duration{}
	for _, q := range queries {
		clear(saved)
		baseline := 2 * timeout
		if run := q.Run(h.Default); run.Ending == synth.Solved {
			baseline = run.Time
		}
		for sequence, run := range q.Costs.Runs {
			if m := h.Of(sequence); run.Ending == synth.Solved && !m.OnlyForPlans {
				saved[m.globals] = max(saved[m.globals], baseline-run.Time)
			}
		}
		for globals, saving := range saved {
			savings[globals] += (1 + q.Costs.Others) * saving.Seconds()
		}
	}
	best, most := "", (1+tuning.LeastGain)*savings[""]
	for _, globals := range slices.Sorted(maps.Keys(savings)) {
		if savings[globals] > most {
			best, most = globals, savings[globals]
		}
	}
	return func(m *Method) bool { return m == h.Default || !m.OnlyForPlans && m.globals == best }
}

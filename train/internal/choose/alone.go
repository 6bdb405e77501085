package choose

import (
	"time"

	"github.com/fastsmt/fastsmt/strategy"
	"github.com/fastsmt/fastsmt/synth"
	"github.com/fastsmt/fastsmt/train/internal/history"
	"github.com/fastsmt/fastsmt/train/internal/tuning"
)

// BestOptions returns the method that global options can stand for and that promises most in
// place of the baseline, with those options. It returns nil if none promises a gain.
func BestOptions(h *history.History, queries []*history.Query, timeout time.Duration) (best *history.Method, options []strategy.Param) {
	price := func(run synth.Run) float64 {
		if run.Ending == synth.Solved {
			return run.Time.Seconds()
		}
		return 2 * timeout.Seconds()
	}
	gains, total := map[*history.Method]float64{}, 0.0
	for _, q := range queries {
		weight, baseline := 1+q.Costs.Others, q.Run(h.Default)
		if fastest, solved := q.Fastest(); solved && baseline == (synth.Run{}) { // an easy query, which it has not met
			baseline = synth.Run{Ending: synth.Solved, Time: fastest}
		}
		total += weight * price(baseline)
		for sequence, run := range q.Costs.Runs {
			gain := price(baseline) - price(run)
			if run.Ending == synth.TimedOut {
				gain /= 2 // with the whole timeout it might still succeed
			}
			gains[h.Of(sequence)] += weight * gain
		}
	}
	most := tuning.LeastGain * total
	for _, m := range h.Methods() {
		if gains[m] > most {
			if global := h.Catalogue.GlobalOptions(m.Steps); global != nil {
				best, options, most = m, global, gains[m]
			}
		}
	}
	return best, options
}

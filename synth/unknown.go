package synth

import "time"

// AfterUnknown returns how long it pays to go on with the plan's slices once Z3's default has said unknown: each
// formula that they solve is worth its PAR-2, and all their time counts. It returns false if the default never gave up.
func (p *Plan) AfterUnknown(formulas []*Formula) (longest time.Duration, learned bool) {
	var forecasts []Forecast
	var weights []float64
	for _, f := range formulas {
		if f.Runs[p.ending].Ending == GaveUp {
			forecasts, weights = append(forecasts, p.Forecast(f)), append(weights, 1+f.Others)
		}
	}
	best := 0.0
	for _, candidate := range forecasts {
		limit, gain := SliceLimit(needed(candidate.Time)), -luck*2*p.timeout.Seconds()
		for i, forecast := range forecasts {
			if gain -= weights[i] * min(forecast.Time, limit).Seconds(); forecast.Solved && forecast.Time <= limit {
				gain += weights[i] * 2 * p.timeout.Seconds()
			}
		}
		if candidate.Solved && gain > best {
			longest, best = limit, gain
		}
	}
	return longest, len(forecasts) > 0
}

// Below one in this many unsolved formulas, the wait for restarts and backups is some 5% of PAR-2.
const rareUnknown = 6

// guessesCostWaits reports whether slices that no run supports would turn many quick unknowns into long waits.
func (t *table) guessesCostWaits(plan *Plan) bool {
	var unsolved, givenUp int
	for i, f := range t.Formulas {
		if !plan.Forecast(f).Solved {
			if unsolved++; t.endings[i].Ending == GaveUp {
				givenUp++
			}
		}
	}
	return givenUp*rareUnknown > unsolved
}

package choose

// Beside a strategy, the bounded engine first has the core alone, for its lead, and then takes short turns with rests between.

import (
	"math"
	"time"

	"github.com/fastsmt/fastsmt/synth"
	"github.com/fastsmt/fastsmt/train/internal/history"
	"github.com/fastsmt/fastsmt/train/internal/tuning"
)

// Turns returns the lead and the rest with which the engine does best beside a plan. It returns false if too few queries tell.
func Turns(plan *synth.Plan, engine *history.Method, queries []*history.Query, timeout time.Duration) (lead, rest time.Duration, learned bool) {
	type rivals struct {
		engine synth.Run
		plan   synth.Forecast
		weight float64
	}
	var met []rivals
	rest = tuning.IdleRest
	for _, q := range queries {
		if run := q.Run(engine); run.Time > 0 && run.Ending != synth.GaveUp {
			f := plan.Forecast(&q.Costs)
			met = append(met, rivals{run, f, 1 + q.Costs.Others})
			// Few runs are long enough to show what late turns bring, so one clear win in such a run earns them.
			if run.Ending == synth.Solved && run.Time > timeout/tuning.ShortEngineRuns && (!f.Solved || f.Time > 2*run.Time) {
				rest = tuning.BusyRest
			}
		}
	}
	share, least := tuning.EngineTurn.Seconds()/(tuning.EngineTurn+rest).Seconds(), math.Inf(1)
	for tried := time.Duration(0); tried <= timeout/3; tried = synth.SliceLimit(tried + 1) {
		cost := 0.0
		for _, r := range met {
			end := math.Inf(1)
			if r.plan.Solved {
				end = tried.Seconds() + r.plan.Time.Seconds()/(1-share)
			}
			if r.engine.Ending == synth.Solved {
				end = min(end, min(r.engine.Time, tried).Seconds()+max(0, r.engine.Time-tried).Seconds()/share)
			}
			if end > timeout.Seconds() {
				end = 2 * timeout.Seconds()
			}
			cost += r.weight * end
		}
		if cost < least {
			lead, least = tried, cost
		}
	}
	return lead, rest, len(met) >= tuning.FewestForTurns
}

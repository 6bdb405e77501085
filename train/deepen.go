package train

import (
	"math"
	"time"

	"github.com/fastsmt/fastsmt/synth"
)

// offerDeepening gives a sequence that has done well on hard formulas twice the time that it has had on one that is still unsolved.
func (l *learner) offerDeepening() task {
	if l.maturity() < 0.3 {
		return nil // short limits have more to give yet
	}
	s := l.pick(l.random, func(s *subject) float64 {
		if s.busy || s.forecast.Solved || l.difficulty(s) < l.Timeout {
			return 0
		}
		return 1
	})
	if s == nil {
		return l.offerCover() // the plan's own long slices come first
	}
	horizon := l.horizon()
	contenders := map[*candidate]bool{l.fallback: true}
	for _, sequence := range l.plan.Sequences() {
		contenders[l.bySequence[sequence]] = true
	}
	var chosen *candidate
	var chosenLimit time.Duration
	best := 0.0
	for _, c := range l.candidates {
		run := s.costs.Runs[c.sequence]
		if c.banned || run.Ending != synth.TimedOut || c.hardWins < 2 && !contenders[c] {
			continue
		}
		limit := synth.SliceLimit(max(horizon, 2*run.Time))
		if limit > min(5*horizon, l.Timeout*3/5) {
			continue
		}
		// Wins for each second, with a prior, and noise so that all get a turn.
		rate := (float64(c.hardWins) + 1) / (c.hardTime + 10*horizon).Seconds()
		if score := rate * l.random.ExpFloat64() / math.Sqrt(limit.Seconds()); score > best {
			chosen, chosenLimit, best = c, limit, score
		}
	}
	if chosen == nil {
		return nil
	}
	return l.alone(s, chosen, chosenLimit, true)
}

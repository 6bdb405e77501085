package choose

// Short trials find what is quick. Which method should have the long run at the end of a
// plan shows only in long trials, so the strongest few get those, on queries that are hard for most.

import (
	"cmp"
	"maps"
	"slices"
	"time"

	"github.com/fastsmt/fastsmt/synth"
	"github.com/fastsmt/fastsmt/train/internal/history"
	"github.com/fastsmt/fastsmt/train/internal/tuning"
)

// contend draws a strength for each contender, and gives the highest a long trial.
func (s *Search) contend() (Task, bool) {
	contenders := s.contenders()
	drawn := map[*history.Method]float64{}
	for _, m := range contenders {
		drawn[m] = s.strengths[m].At(tuning.ContenderNoise * s.random.NormFloat64())
	}
	slices.SortStableFunc(contenders, func(a, b *history.Method) int { return cmp.Compare(drawn[b], drawn[a]) })
	for _, m := range contenders {
		limit := func(q *history.Query) time.Duration {
			return min(synth.SliceLimit(max(3*s.horizon(), s.long, 2*q.Run(m).Time)), s.config.Timeout, s.affordable(tuning.LongTrials))
		}
		if q := s.pick(func(q *history.Query) float64 {
			if s.busy[q] > 0 || !s.hard[q] || !s.isOpen(q, m, limit(q)) {
				return 0
			}
			return 1 / limit(q).Seconds()
		}); q != nil {
			return s.run(s.history.Trial(q, m, limit(q)), nil)
		}
	}
	return Task{}, false
}

// contendSolvers is more time for contend, since whole solvers differ far more than the methods of one.
func (s *Search) contendSolvers() (Task, bool) {
	if !s.config.Proposers.OtherSolvers {
		return Task{}, false
	}
	return s.contend()
}

// contenders returns the strongest methods, the default, and each other solver as it comes.
func (s *Search) contenders() []*history.Method {
	all := slices.SortedFunc(maps.Keys(s.strengths), func(a, b *history.Method) int {
		return cmp.Or(cmp.Compare(float32(s.strengths[b].At(-1)), float32(s.strengths[a].At(-1))), cmp.Compare(a.Text, b.Text))
	})
	all = all[:min(len(all), tuning.Contenders)]
	for _, m := range append(s.solvers(), s.history.Default) {
		if (m.Solver != "" || m == s.history.Default) && !slices.Contains(all, m) {
			all = append(all, m)
		}
	}
	return all
}

// weighMethods brings the strengths up to date, and which queries are hard.
func (s *Search) weighMethods() {
	s.strengths = s.history.Strengths(s.config.Proposers.OtherSolvers, s.pool.Active(), s.config.Timeout)
	for _, q := range s.pool.Active() {
		s.hard[q] = q.IsHard()
	}
}

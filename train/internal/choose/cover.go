package choose

// Compiling takes a run that was never measured to time out, and one that was measured once
// to repeat. Covering, confirming and overtaking make the plan earn its forecast.

import (
	"math"
	"time"

	"github.com/fastsmt/fastsmt/synth"
	"github.com/fastsmt/fastsmt/train/internal/history"
	"github.com/fastsmt/fastsmt/train/internal/tuning"
)

// cover fills the cheapest gap in the plan's forecast.
func (s *Search) cover() (Task, bool) {
	var chosen history.Trial
	var least time.Duration
	horizon := s.horizon()
	for _, q := range s.pool.Active() {
		missing := s.forecasts[q].Missing
		if missing.Sequence == nil || s.busy[q] > 0 {
			continue
		}
		// Queries that resist everything wait, and so does Z3's default, which is dear and seldom news.
		m, price := s.history.Of(missing.Sequence), missing.Limit
		if longest := max(horizon, s.long); m == s.history.Default && missing.Limit > longest {
			missing.Limit, price = longest, 4*longest
		}
		if !q.Solvable {
			price += q.Wasted / 10
		}
		if (chosen.Query == nil || price < least) && s.isOpen(q, m, missing.Limit) {
			chosen, least = s.history.Trial(q, m, missing.Limit), price
		}
	}
	if chosen.Query == nil {
		return Task{}, false
	}
	return s.run(chosen, nil)
}

// confirm tries a win again under another seed, starting with the slices that rest on the fewest.
// Until it is known how much the seed matters, any win on a hard query will do.
func (s *Search) confirm() (Task, bool) {
	const enough = 4 // wins of one slice; these have had several seeds between them
	support := map[synth.Slice]int{}
	for _, q := range s.pool.Active() {
		support[s.forecasts[q].By]++
	}
	var chosen history.Trial
	fewest := enough
	if s.history.Retried() < tuning.SeedSample {
		fewest = math.MaxInt
	}
	for _, q := range s.pool.Active() {
		f := s.forecasts[q]
		if !f.Solved || support[f.By] >= fewest || support[f.By] >= enough && !s.hard[q] || s.busy[q] > 0 || s.config.Checker.IsHeld(q) || s.history.Of(f.By.Sequence).Banned {
			continue
		}
		if t, ok := s.history.Retrial(q, s.history.Of(f.By.Sequence), f.By.Limit); ok {
			chosen, fewest = t, support[f.By]
		}
	}
	if chosen.Query == nil {
		return Task{}, false
	}
	return s.run(chosen, nil)
}

// overtake runs Z3's default, or a later slice, on a query that the plan solves slowly. Without
// that, a slice would keep its place only because the others have never met its queries.
func (s *Search) overtake() (Task, bool) {
	rivals := append(s.planned(), s.history.Default)
	open := func(q *history.Query) (m *history.Method, limit time.Duration) {
		limit = synth.SliceLimit(s.forecasts[q].Time * 2 / 3)
		if s.isOpen(q, s.history.Default, limit) {
			return s.history.Default, limit
		}
		for _, m := range rivals {
			if limit = synth.SliceLimit(s.forecasts[q].Time / 3); s.isOpen(q, m, limit) {
				return m, limit
			}
		}
		return nil, 0
	}
	q := s.pick(func(q *history.Query) float64 {
		if f := s.forecasts[q]; !f.Solved || f.Time < 2*tuning.StartCost || s.busy[q] > 0 {
			return 0
		}
		switch m, limit := open(q); m {
		case nil:
			return 0
		case s.history.Default:
			return 10 / limit.Seconds()
		default:
			return 1 / limit.Seconds()
		}
	})
	if q == nil {
		return Task{}, false
	}
	m, limit := open(q)
	return s.run(s.history.Trial(q, m, limit), nil)
}

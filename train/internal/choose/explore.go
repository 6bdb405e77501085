package choose

import (
	"math"
	"slices"
	"time"

	"github.com/fastsmt/fastsmt/strategy"
	"github.com/fastsmt/fastsmt/synth"
	"github.com/fastsmt/fastsmt/train/internal/history"
	"github.com/fastsmt/fastsmt/train/internal/tuning"
)

// explore runs a new method on a query that the plan leaves unsolved or slow.
func (s *Search) explore() (Task, bool) {
	return s.propose(synth.SliceLimit(max(s.horizon()*2/3, tuning.ShortestLimit)))
}

func (s *Search) propose(limit time.Duration) (Task, bool) {
	var good []*history.Method
	if s.random.Float64() < 0.2+0.5*s.maturity() { // early on, variants are left to tuning
		good = slices.DeleteFunc(s.planned(), func(m *history.Method) bool { return m.Steps == nil })
	}
	for range tuning.FirstTries {
		q := s.pick(anyQuery)
		if m := s.config.Proposers.For(q, s.limitFor(q, limit), good); m != nil && s.isOpen(q, m, s.limitFor(q, limit)) {
			return s.try(q, m, s.limitFor(q, limit), nil)
		}
	}
	return Task{}, false
}

func (s *Search) planned() (methods []*history.Method) {
	for _, sequence := range s.plan.Sequences() {
		methods = append(methods, s.history.Of(sequence))
	}
	return methods
}

// exploreAtLength is explore for a set on which short trials show nothing. Few of these fit in a budget, so the plainest methods go first.
func (s *Search) exploreAtLength() (Task, bool) {
	if s.long == 0 {
		return Task{}, false
	}
	for _, m := range s.solvers() {
		if record := s.recordOf(m); !record.metLong {
			record.metLong = true
			s.enter(&race{method: m, limit: s.long, promise: 1, tries: tuning.FirstTries})
		}
	}
	return s.propose(s.long)
}

// solvers returns each solver of the catalogue with Z3's defaults, but for Z3's default itself.
func (s *Search) solvers() (methods []*history.Method) {
	catalogue := s.history.Catalogue
	for i, entry := range catalogue.Tactics {
		if entry.Solver && len(entry.Needs) == 0 {
			if m := s.history.Method(catalogue.Sequence([]strategy.Step{catalogue.UsualStep(i)}), history.Catalogue); m != s.history.Default && (m.Solver == "" || s.config.Proposers.OtherSolvers) {
				methods = append(methods, m)
			}
		}
	}
	return methods
}

// deepen gives a method that has done well on hard queries twice the time that it has had on one that is still unsolved.
func (s *Search) deepen() (Task, bool) {
	if s.maturity() < tuning.DeepeningFrom {
		return Task{}, false
	}
	q := s.pick(func(q *history.Query) float64 {
		if s.busy[q] > 0 || s.forecasts[q].Solved || s.difficulty(q) < s.config.Timeout {
			return 0
		}
		return 1
	})
	if q == nil {
		return s.cover() // the plan's own long slices come first
	}
	contenders := map[*history.Method]bool{s.history.Default: true}
	for _, m := range s.planned() {
		contenders[m] = true
	}
	var chosen history.Trial
	horizon, chances, best := s.horizon(), s.config.Proposers.Chances(q), 0.0
	for _, m := range s.history.Methods() {
		record := s.records[m]
		if !contenders[m] && (record == nil || record.hardWins < 2) {
			continue
		}
		limit := synth.SliceLimit(max(horizon, 2*q.Run(m).Time))
		if !s.isOpen(q, m, limit) || limit > min(max(5*horizon, s.long), s.config.Timeout*3/5) {
			continue
		}
		// Wins for each second, with a prior, and noise so that all get a turn.
		record = s.recordOf(m)
		score := (float64(record.hardWins) + 1) / (record.hardTime + 10*horizon).Seconds() * s.random.ExpFloat64() / math.Sqrt(limit.Seconds())
		if chance := 0.1; chances != nil {
			if m.Steps != nil {
				chance = max(1e-3, chances(m.Steps, limit)-chances(m.Steps, q.Run(m).Time))
			}
			score *= math.Sqrt(chance)
		}
		if score > best {
			chosen, best = history.Trial{Method: m, Limit: limit}, score
		}
	}
	if chosen.Method == nil {
		return Task{}, false
	}
	return s.try(q, chosen.Method, chosen.Limit, nil)
}

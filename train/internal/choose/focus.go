package choose

import (
	"math"
	"time"

	"github.com/fastsmt/fastsmt/internal/lottery"
	"github.com/fastsmt/fastsmt/synth"
	"github.com/fastsmt/fastsmt/train/internal/history"
	"github.com/fastsmt/fastsmt/train/internal/tuning"
)

// difficulty is about how long the plan takes on q. It is the timeout if the plan fails.
func (s *Search) difficulty(q *history.Query) time.Duration {
	switch f := s.forecasts[q]; {
	case f.Solved:
		return f.Time + time.Millisecond
	case f.Missing.Sequence != nil && f.Missing.Sequence != s.history.Default.Sequence:
		return min(3*f.MissingAfter+f.Missing.Limit, s.config.Timeout/2)
	default:
		return s.config.Timeout
	}
}

// weights returns each active query's chance to be drawn. Hard ones come most, but less
// so the more time they have swallowed unsolved. bias scales a query's chance.
func (s *Search) weights(bias func(*history.Query) float64) []float64 {
	weights, patience := make([]float64, len(s.pool.Active())), 5*max(s.horizon(), s.long/2).Seconds()
	for i, q := range s.pool.Active() {
		if weights[i] = bias(q); weights[i] <= 0 {
			continue
		}
		weights[i] /= 1 + 5*q.Parse.Seconds()/patience // each try on a huge file is dear
		if weights[i] *= math.Sqrt(min(s.difficulty(q), s.config.Timeout/2).Seconds()); !q.Solvable {
			weights[i] /= 1 + q.Wasted.Seconds()/patience
		}
		if s.busy[q] > 0 {
			weights[i] /= 100
		}
	}
	return weights
}

// draw returns nil if all weights are 0.
func (s *Search) draw(weights []float64) *history.Query {
	draw := lottery.New[*history.Query](s.random)
	for i, weight := range weights {
		if weight > 0 {
			draw.Enter(s.pool.Active()[i], weight)
		}
	}
	return draw.Winner
}

func (s *Search) pick(bias func(*history.Query) float64) *history.Query {
	return s.draw(s.weights(bias))
}

func anyQuery(*history.Query) float64 { return 1 }

// pickFor draws a few queries, and lets the judge choose the one that m is likeliest to solve.
func (s *Search) pickFor(m *history.Method, limit time.Duration, bias func(*history.Query) float64) *history.Query {
	weights := s.weights(bias)
	chosen := lottery.New[*history.Query](s.random)
	for range tuning.JudgedQueries {
		q := s.draw(weights)
		if q == nil || m.Steps == nil {
			return q
		}
		chances := s.config.Proposers.Chances(q)
		if chances == nil {
			return q
		}
		chosen.Enter(q, 1e-3+chances(m.Steps, s.limitFor(q, limit)))
	}
	return chosen.Winner
}

// limitFor caps a trial on q at a small multiple of what the plan needs, since a slower one is of no use.
func (s *Search) limitFor(q *history.Query, limit time.Duration) time.Duration {
	if f := s.forecasts[q]; f.Solved {
		return min(limit, synth.SliceLimit(2*f.Time))
	}
	return limit
}

func (s *Search) recordOf(m *history.Method) *record {
	if s.records[m] == nil {
		s.records[m] = &record{}
	}
	return s.records[m]
}

// run returns the task of a trial. then, unless nil, hears whether it beat the plan clearly.
func (s *Search) run(t history.Trial, then func(run synth.Run, wins bool, difficulty time.Duration)) (Task, bool) {
	q := t.Query
	s.busy[q]++
	return Task{Trial: t, Done: func(time.Duration) {
		s.busy[q]--
		before, difficulty, run, record := s.forecasts[q], s.difficulty(q), q.Run(t.Method), s.recordOf(t.Method)
		s.forecast(q)
		wins := run.Ending == synth.Solved && (!before.Solved && 2*run.Time < difficulty ||
			before.Solved && history.Cost(run) < tuning.WinningCost*history.Cost(synth.Run{Time: before.Time, Rlimit: int64(before.Rlimit)}))
		if difficulty > s.horizon() {
			if !before.Solved && before.Missing.Sequence != t.Method.Sequence {
				s.config.Proposers.Tell(t.Method, wins)
			}
			if record.hardTime += run.Time; wins {
				record.hardWins++
			}
		}
		if wins {
			record.wins++
		}
		if then != nil {
			then(run, wins, difficulty)
		}
	}}, true
}

// try is run for a method that gets a race if it wins.
func (s *Search) try(q *history.Query, m *history.Method, limit time.Duration, then func(synth.Run)) (Task, bool) {
	return s.run(s.history.Trial(q, m, limit), func(run synth.Run, wins bool, difficulty time.Duration) {
		// Many methods beat the plan narrowly on some easy query, and racing them all would crowd out the rest.
		if wins && (difficulty > tuning.ShortestLimit || 4*run.Time < difficulty) {
			s.enter(&race{
				method: m, origin: q, limit: synth.SliceLimit(min(max(3*run.Time, min(difficulty, s.horizon())/2), max(limit, 5*s.horizon()))),
				promise: math.Sqrt(difficulty.Seconds()) / math.Sqrt((run.Time + tuning.StartCost).Seconds()),
			})
		}
		if then != nil {
			then(run)
		}
	})
}

// isOpen reports whether a trial could tell something new.
func (s *Search) isOpen(q *history.Query, m *history.Method, limit time.Duration) bool {
	return !m.Banned && !q.Run(m).Settles(limit) && !s.config.Checker.IsHeld(q)
}

package choose

// A long slice must rest on long runs, and short trials cannot show that a method is simply a faster default.
// Duels do: the method's run against the default's, on each query that the default is slow on.

import (
	"math"
	"slices"
	"time"

	"github.com/fastsmt/fastsmt/synth"
	"github.com/fastsmt/fastsmt/train/internal/history"
	"github.com/fastsmt/fastsmt/train/internal/tuning"
)

// duels are a method's results against the default.
type duels struct {
	won, lost float64
	saved     time.Duration    // of the default's PAR-2
	open      []*history.Query // that the default solves in more time than the method has had
}

// duel settles an open duel of the method that has saved most, among those that win most of theirs.
func (s *Search) duel() (Task, bool) {
	var chosen history.Trial
	var most time.Duration
	for _, m := range s.challengers {
		d := s.duelsOf(m)
		open := slices.DeleteFunc(d.open, func(q *history.Query) bool { return s.busy[q] > 0 || !s.isOpen(q, m, s.duelLimit(q)) })
		if len(open) > 0 && d.arePromising() && d.saved > most {
			q := open[s.random.IntN(len(open))]
			chosen, most = s.history.Trial(q, m, s.duelLimit(q)), d.saved
		}
	}
	if chosen.Query == nil {
		return Task{}, false
	}
	return s.run(chosen, nil)
}

func (s *Search) duelLimit(q *history.Query) time.Duration {
	return min(synth.SliceLimit(2*q.Run(s.history.Default).Time), s.config.Timeout, s.affordable(tuning.LongTrials))
}

func (s *Search) duelsOf(m *history.Method) (d duels) {
	for _, q := range s.pool.Active() {
		run, standard := q.Run(m), q.Run(s.history.Default)
		switch {
		case standard.Time < tuning.SlowDefault:
		case run.Ending == synth.Solved && run.Time <= standard.Time:
			if d.won++; standard.Ending != synth.Solved {
				standard.Time *= 2
			}
			d.saved += standard.Time - run.Time
		case standard.Ending != synth.Solved:
		case run.Settles(standard.Time):
			if d.lost++; run.Ending != synth.Solved {
				run.Time = 2 * max(run.Time, standard.Time)
			}
			d.saved -= run.Time - standard.Time
		default:
			d.open = append(d.open, q)
		}
	}
	return d
}

// arePromising reports whether the share of wins is enough, less a standard error.
func (d duels) arePromising() bool {
	count := d.won + d.lost + 2
	share := (d.won + 1) / count
	return share-math.Sqrt(share*(1-share)/count) >= tuning.DuelsToWin
}

// findChallengers keeps the few methods that duel looks at.
func (s *Search) findChallengers() {
	// Other solvers have sweeps. With quantifiers, restarts have the time that a long slice would.
	if s.config.Proposers.OtherSolvers || s.history.Instantiates() {
		return
	}
	s.challengers = slices.DeleteFunc(slices.Clone(s.history.Methods()), func(m *history.Method) bool {
		return m == s.history.Default || m.Solver != "" || !s.history.Z3.CanBeSliced(m.Sequence) || !s.duelsOf(m).arePromising()
	})
}

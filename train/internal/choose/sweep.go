package choose

// Another solver joins when Z3's methods have met nearly every query, and a run that was never measured counts as a timeout.
// To have a fair chance at the first slice it must meet them all too, the easy ones included, for as long as it often beats the plan.

import (
	"slices"
	"time"

	"github.com/fastsmt/fastsmt/synth"
	"github.com/fastsmt/fastsmt/train/internal/history"
	"github.com/fastsmt/fastsmt/train/internal/tuning"
)

// sweep is another solver on its way through the active queries.
type sweep struct {
	method      *history.Method
	next        int // of the active queries, which only ever grow
	tries, wins int
}

// sweep runs the solver that is least far, of those that are still worth it, on its next query.
func (s *Search) sweep() (Task, bool) {
	slices.SortStableFunc(s.sweeps, func(a, b *sweep) int { return a.next - b.next })
	for _, w := range s.sweeps {
		for w.next < len(s.pool.Active()) && w.tries < tuning.SweepTries+tuning.SweepTriesPerWin*w.wins {
			q, before := s.pool.Active()[w.next], s.forecasts[s.pool.Active()[w.next]]
			limit := s.horizon()
			if before.Solved {
				limit = min(limit, synth.SliceLimit(2*(before.Time+tuning.StartCost)))
			}
			if w.next++; !s.isOpen(q, w.method, limit) {
				continue
			}
			w.tries++
			return s.run(s.history.Trial(q, w.method, limit), func(run synth.Run, _ bool, _ time.Duration) {
				// The plan's time leaves out the start of Z3, and this one has its own.
				if run.Ending == synth.Solved && (!before.Solved || run.Time < before.Time+tuning.StartCost || before.By.Sequence == w.method.Sequence) {
					w.wins++
				}
			})
		}
	}
	return Task{}, false
}

package choose

// A method that has beaten the plan on one query gets a few tries on others,
// and more for each further win. Most drop out cheaply; a good one goes through them all.

import (
	"cmp"
	"math"
	"slices"
	"time"

	"github.com/fastsmt/fastsmt/synth"
	"github.com/fastsmt/fastsmt/train/internal/history"
	"github.com/fastsmt/fastsmt/train/internal/tuning"
)

type race struct {
	method  *history.Method
	origin  *history.Query // where it last won, if it has
	limit   time.Duration
	promise float64
	tries   int // left
	stretch int // tries since it last gave way
}

func (s *Search) enter(entry *race) {
	if i := slices.IndexFunc(s.races, func(r *race) bool { return r.method == entry.method }); i >= 0 {
		r := s.races[i]
		r.promise, r.limit, r.tries = r.promise+entry.promise, max(r.limit, entry.limit), max(r.tries, entry.tries)
	} else {
		entry.tries = cmp.Or(entry.tries, tuning.FirstTries)
		s.races = append(s.races, entry)
	}
	slices.SortStableFunc(s.races, func(a, b *race) int { return cmp.Compare(b.promise, a.promise) })
	s.races = s.races[:min(len(s.races), tuning.MostRaces)]
}

func (s *Search) enterFirstRaces() {
	for _, m := range s.solvers() {
		if m.Solver == "" {
			s.enter(&race{method: m, limit: s.horizon(), promise: 10})
		} else { // a whole solver deserves a better look than a tactic
			s.enter(&race{method: m, limit: synth.SliceLimit(max(s.long, 3*s.horizon())), promise: 100, tries: 3 * tuning.FirstTries})
			s.sweeps = append(s.sweeps, &sweep{method: m})
		}
	}
	for i, m := range s.config.Proposers.Opening(s.pool.Active()[:min(len(s.pool.Active()), tuning.FirstAdmitted)], 2*s.horizon()) {
		s.enter(&race{method: m, limit: 2 * s.horizon(), promise: float64(20 + tuning.Opening - i)})
	}
	for _, m := range s.config.From {
		s.enter(&race{method: m, limit: 4 * s.horizon(), promise: math.MaxFloat32, tries: 3 * tuning.FirstTries})
	}
}

// race runs the next try of the most promising race that has one to make.
func (s *Search) race() (Task, bool) {
	for len(s.races) > 0 {
		r := s.races[0]
		q := s.pickFor(r.method, r.limit, func(q *history.Query) float64 {
			if s.busy[q] > 0 || s.difficulty(q) < r.limit/8 || !s.isOpen(q, r.method, s.limitFor(q, r.limit)) {
				return 0
			}
			return likeness(q, r.origin)
		})
		if r.tries, r.stretch = r.tries-1, r.stretch+1; q == nil || r.tries == 0 || r.stretch == tuning.RaceStretch {
			s.giveWay(q != nil && r.tries > 0)
		}
		if q == nil {
			continue
		}
		return s.run(s.history.Trial(q, r.method, s.limitFor(q, r.limit)), func(_ synth.Run, wins bool, _ time.Duration) {
			if !wins {
				return
			}
			if r.tries, r.origin = min(r.tries+tuning.TriesPerWin, 4*tuning.FirstTries), q; !slices.Contains(s.races, r) {
				s.enter(r)
			}
		})
	}
	return Task{}, false
}

// giveWay takes the first race off the list, and if it goes on, enters it anew.
func (s *Search) giveWay(goesOn bool) {
	r := s.races[0]
	s.races, r.stretch = s.races[1:], 0
	for _, other := range s.races {
		other.promise *= 0.9 // the plan moves on
	}
	if goesOn {
		r.promise *= 0.8
		s.enter(r)
	}
}

// likeness is 1 for queries with equal probes, and falls towards 0.1 as their sizes part.
func likeness(a, b *history.Query) float64 {
	if b == nil {
		return 1
	}
	distance := 0.0
	for i, probe := range a.Costs.Probes[:tuning.BranchProbes] {
		distance += math.Abs(probe-b.Costs.Probes[i]) / (probe + b.Costs.Probes[i] + 1)
	}
	return 0.1 + 0.9/(1+distance*distance*4)
}

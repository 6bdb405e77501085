package choose

// Tuning changes one thing in a slice of the plan, and runs that challenger against
// the slice's method on the queries that reach it, for as long as it stays ahead.

import (
	"math"
	"slices"
	"time"

	"github.com/fastsmt/fastsmt/internal/lottery"
	"github.com/fastsmt/fastsmt/synth"
	"github.com/fastsmt/fastsmt/train/internal/history"
	"github.com/fastsmt/fastsmt/train/internal/tuning"
)

// contest is a challenger against its parent.
type contest struct {
	parent, challenger *history.Method
	limit              time.Duration
	held, missed       []*history.Query // those that reach the parent's slice, by whether it solves them
	trials             int
	lead               float64
}

func (s *Search) tune() (Task, bool) {
	for started := 0; started < 3; {
		if len(s.contests) == 0 {
			started++
			s.startContest()
			continue
		}
		c := s.contests[0]
		s.contests = s.contests[1:]
		if task, ok := s.nextIn(c); ok {
			return task, true
		}
	}
	return Task{}, false
}

func (s *Search) startContest() {
	schedule := s.plan.Slices(&s.pool.Active()[0].Costs)
	if len(schedule) == 0 {
		return
	}
	c := s.sliceContest(schedule)
	if s.random.IntN(4) == 0 {
		if unlike := s.unlikeWinner(); unlike != nil {
			c = s.contestOf(unlike)
		}
	}
	s.random.Shuffle(len(c.held), func(i, j int) { c.held[i], c.held[j] = c.held[j], c.held[i] })
	judged := slices.Clone(c.held[:min(len(c.held), 2)])
	for i := 0; i < 2 && len(c.missed) > 0; i++ {
		judged = append(judged, c.missed[s.random.IntN(len(c.missed))])
	}
	if c.parent.Steps == nil || len(judged) == 0 {
		return
	}
	mate := s.history.Of(schedule[s.random.IntN(len(schedule))].Sequence)
	if c.challenger = s.config.Proposers.Near(c.parent, mate, judged, c.limit); c.challenger != nil && c.challenger != c.parent {
		s.contests = append(s.contests, c)
	}
}

// sliceContest picks a slice of the plan, by how many queries it solves and how cheap it is to run.
func (s *Search) sliceContest(schedule []synth.Slice) *contest {
	reaching := make([][]*history.Query, len(schedule)+1) // by the slice that solves them
	for _, q := range s.pool.Active() {
		by := slices.Index(schedule, s.forecasts[q].By)
		if by < 0 {
			by = len(schedule)
		}
		reaching[by] = append(reaching[by], q)
	}
	draw := lottery.New[int](s.random)
	for i, slice := range schedule {
		draw.Enter(i, math.Sqrt(float64(len(reaching[i]))/(slice.Limit.Seconds()+0.05)))
	}
	slice := schedule[draw.Winner]
	return &contest{parent: s.history.Of(slice.Sequence), limit: slice.Limit, held: reaching[draw.Winner], missed: slices.Concat(reaching[draw.Winner+1:]...)}
}

// unlikeWinner picks a past winner with a tactic that the plan lacks. A new kind of
// method seldom beats tuned ones at once, and would never be tuned itself.
func (s *Search) unlikeWinner() *history.Method {
	used := map[int]bool{}
	for _, m := range s.planned() {
		for _, step := range m.Steps {
			used[step.Tactic] = true
		}
	}
	draw := lottery.New[*history.Method](s.random)
	for _, m := range s.history.Methods() {
		for _, step := range m.Steps {
			if record := s.records[m]; record != nil && !used[step.Tactic] && !m.Banned {
				draw.Enter(m, float64(min(record.wins, 3)*max(1, s.history.Catalogue.Tactics[step.Tactic].Weight)))
			}
		}
	}
	return draw.Winner
}

func (s *Search) contestOf(parent *history.Method) *contest {
	c := &contest{parent: parent, limit: s.horizon()}
	for _, q := range s.pool.Active() {
		if run := q.Run(parent); run.Ending == synth.Solved && run.Time < s.difficulty(q) {
			c.held = append(c.held, q)
		} else if s.difficulty(q) > c.limit {
			c.missed = append(c.missed, q)
		}
	}
	return c
}

// nextIn returns a contest's next trial, after which it is waiting again.
func (s *Search) nextIn(c *contest) (Task, bool) {
	// The challenger must not fall behind at first, and must be ahead by more and more later.
	for c.lead >= -1.2 && (c.trials < 6 || c.lead >= 0.03*float64(min(c.trials, 60))) && !c.challenger.Banned {
		q := s.nextQueryIn(c)
		if q == nil {
			break
		}
		c.trials++
		old, limit := q.Run(c.parent), c.limit
		if old.Ending == synth.Solved {
			limit = min(limit, synth.SliceLimit(4*old.Time))
		}
		if !s.isOpen(q, c.challenger, limit) {
			c.lead += c.score(old, q.Run(c.challenger))
			continue
		}
		return s.try(q, c.challenger, limit, func(run synth.Run) {
			c.lead += c.score(old, run)
			s.contests = append(s.contests, c)
		})
	}
	return Task{}, false
}

// nextQueryIn takes turns between the queries that the parent holds and those that it misses, until the former run out.
func (s *Search) nextQueryIn(c *contest) (q *history.Query) {
	if len(c.held) == 0 && c.trials < 6 || len(c.held) > 0 && c.trials%2 == 1 && (c.trials <= 40 || c.trials%8 == 1) {
		open := make(map[*history.Query]bool, len(c.missed))
		for _, q := range c.missed {
			open[q] = s.isOpen(q, c.challenger, c.limit)
		}
		q = s.pickFor(c.challenger, c.limit, func(q *history.Query) float64 {
			if !open[q] {
				return 0
			}
			return 1 / math.Sqrt(s.difficulty(q).Seconds()) // those that a later slice solves are the likeliest to be won
		})
	}
	if q == nil && len(c.held) > 0 {
		q, c.held = c.held[0], c.held[1:]
	}
	return q
}

// score is positive if the challenger's run is the better one.
func (c *contest) score(parent, challenger synth.Run) float64 {
	solves := func(run synth.Run) bool { return run.Ending == synth.Solved && run.Time <= c.limit }
	switch {
	case solves(parent) && solves(challenger):
		brevity := 0.05 * math.Copysign(1, float64(len(c.parent.Text)-len(c.challenger.Text)))
		return min(max(math.Log2(history.Cost(parent)/history.Cost(challenger))/2, -0.7), 0.7) + brevity
	case solves(challenger):
		return 1
	case solves(parent):
		return -0.7
	case (parent.Overrun >= tuning.HangCost) != (challenger.Overrun >= tuning.HangCost): // one leaves the later slices no chance
		return math.Copysign(0.4, float64(parent.Overrun-challenger.Overrun))
	case challenger.Ending == synth.GaveUp && parent.Ending != synth.GaveUp:
		return -0.1
	default:
		return 0
	}
}

package train

// Tuning changes one thing in a slice of the plan, and runs the mutant against its
// parent on the formulas that reach that slice, for as long as it stays ahead.

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"
	"time"

	"github.com/fastsmt/fastsmt/internal/lottery"
	"github.com/fastsmt/fastsmt/policy"
	"github.com/fastsmt/fastsmt/strategy"
	"github.com/fastsmt/fastsmt/synth"
)

// duel is a mutant against its parent.
type duel struct {
	parent, mutant *candidate
	limit          time.Duration
	held, missed   []*subject // those that reach the parent's slice, by whether it solves them
}

func (l *learner) offerTuning() task {
	schedule := l.plan.Slices(&l.active[0].costs)
	if len(schedule) == 0 {
		return nil
	}
	d := l.sliceDuel(schedule)
	if l.random.IntN(4) == 0 {
		if outsider := l.outsider(schedule); outsider != nil {
			d = l.outsiderDuel(outsider)
		}
	}
	mate := l.bySequence[schedule[l.random.IntN(len(schedule))].Sequence]
	if d.parent.steps == nil {
		return nil
	}
	return func(ctx context.Context, random *rand.Rand) error {
		witnesses := slices.Concat(d.held[:min(len(d.held), 2)], d.missed[:min(len(d.missed), 1)])
		steps, err := l.withoutIdle(ctx, policy.Mutate(l.catalogue, d.parent.steps, mate.steps, random), d.limit, witnesses...)
		if err != nil || slices.EqualFunc(steps, d.parent.steps, strategy.Step.Equal) {
			return err
		}
		d.mutant = l.candidate(l.catalogue.Sequence(steps))
		return l.fight(ctx, d, random)
	}
}

// sliceDuel picks a slice of the plan, by how many formulas it solves and how cheap it is to run.
func (l *learner) sliceDuel(schedule []synth.Slice) duel {
	reaching := make([][]*subject, len(schedule)+1) // by the slice that solves them
	for _, s := range l.active {
		by := slices.Index(schedule, s.forecast.By)
		if by < 0 {
			by = len(schedule)
		}
		reaching[by] = append(reaching[by], s)
	}
	draw := lottery.New[int](l.random)
	for i, slice := range schedule {
		draw.Enter(i, math.Sqrt(float64(len(reaching[i]))/(slice.Limit.Seconds()+0.05)))
	}
	position := draw.Winner
	slice := schedule[position]
	return duel{parent: l.bySequence[slice.Sequence], limit: slice.Limit, held: reaching[position], missed: slices.Concat(reaching[position+1:]...)}
}

// outsider picks a past winner with a tactic that the plan lacks. A new kind of
// sequence seldom beats tuned ones at once, and would never be tuned itself.
func (l *learner) outsider(schedule []synth.Slice) *candidate {
	used := map[int]bool{}
	for _, slice := range schedule {
		for _, step := range l.bySequence[slice.Sequence].steps {
			used[step.Tactic] = true
		}
	}
	draw := lottery.New[*candidate](l.random)
	for _, c := range l.candidates {
		weight := 0.0
		for _, step := range c.steps {
			if !used[step.Tactic] && !c.banned {
				weight += float64(min(c.wins, 3) * max(1, l.catalogue.Tactics[step.Tactic].Weight))
			}
		}
		draw.Enter(c, weight)
	}
	return draw.Winner
}

func (l *learner) outsiderDuel(parent *candidate) duel {
	d := duel{parent: parent, limit: l.horizon()}
	for _, s := range l.active {
		if run := s.costs.Runs[parent.sequence]; run.Ending == synth.Solved && run.Time < l.difficulty(s) {
			d.held = append(d.held, s)
		} else if l.difficulty(s) > d.limit {
			d.missed = append(d.missed, s)
		}
	}
	return d
}

// withoutIdle returns steps less the tactics that do nothing to any of the witnesses.
func (l *learner) withoutIdle(ctx context.Context, steps []strategy.Step, limit time.Duration, witnesses ...*subject) ([]strategy.Step, error) {
	for i := 0; i < len(steps)-1 && len(witnesses) > 0; {
		idle := true
		for _, s := range witnesses {
			var goals [2]string
			for k := range goals {
				prefix := ""
				if i+k > 0 {
					prefix = l.catalogue.Sequence(steps[:i+k]).String()
				}
				m, _, err := l.inspect(ctx, s, prefix, limit)
				if err != nil {
					return nil, err
				}
				goals[k] = m.Goal
			}
			if idle = goals[0] == goals[1] && goals[0] != ""; !idle {
				break
			}
		}
		if idle {
			steps = slices.Delete(slices.Clone(steps), i, i+1)
		} else {
			i++
		}
	}
	return steps, nil
}

func (l *learner) fight(ctx context.Context, d duel, random *rand.Rand) error {
	random.Shuffle(len(d.held), func(i, j int) { d.held[i], d.held[j] = d.held[j], d.held[i] })
	lead := 0.0
	for bouts := 0; ; bouts++ {
		// It must not fall behind at first, and must be ahead by more and more later.
		if lead < -1.2 || bouts >= 6 && lead < 0.03*float64(min(bouts, 60)) {
			return nil
		}
		s := l.nextOpponent(&d, bouts, random)
		if s == nil {
			return nil
		}
		l.mu.Lock()
		old := s.costs.Runs[d.parent.sequence]
		l.mu.Unlock()
		limit := d.limit
		if old.Ending == synth.Solved {
			limit = min(limit, synth.SliceLimit(4*old.Time))
		}
		run, _, err := l.try(ctx, s, d.mutant, limit, true)
		if err != nil {
			return err
		}
		lead += d.score(old, run)
	}
}

// nextOpponent takes turns between the formulas that the parent holds and those that it misses, until the former run out.
func (l *learner) nextOpponent(d *duel, bouts int, random *rand.Rand) *subject {
	var s *subject
	if len(d.held) == 0 && bouts < 6 || len(d.held) > 0 && bouts%2 == 1 && (bouts <= 40 || bouts%8 == 1) {
		s = l.pickMissed(d, random)
	}
	if s == nil && len(d.held) > 0 {
		s, d.held = d.held[0], d.held[1:]
	}
	return s
}

func (l *learner) pickMissed(d *duel, random *rand.Rand) *subject {
	l.mu.Lock()
	defer l.mu.Unlock()
	missed := make(map[*subject]bool, len(d.missed))
	for _, s := range d.missed {
		missed[s] = !s.costs.Runs[d.mutant.sequence].Settles(d.limit)
	}
	return l.pick(random, func(s *subject) float64 {
		if !missed[s] {
			return 0
		}
		// Formulas that a later slice solves are the likeliest to be won.
		return 1 / math.Sqrt(l.difficulty(s).Seconds())
	})
}

// score is positive if the mutant's run is the better one.
func (d duel) score(parent, mutant synth.Run) float64 {
	solves := func(run synth.Run) bool { return run.Ending == synth.Solved && run.Time <= d.limit }
	switch {
	case solves(parent) && solves(mutant):
		brevity := 0.1 * math.Copysign(1, float64(len(d.parent.text)-len(d.mutant.text)))
		return min(max(math.Log2(cost(parent)/cost(mutant))/2, -0.7), 0.7) + brevity/2
	case solves(mutant):
		return 1
	case solves(parent):
		return -0.7
	case mutant.Ending == synth.GaveUp && parent.Ending != synth.GaveUp:
		return -0.1
	default:
		return 0
	}
}

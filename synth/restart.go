package synth

import (
	"cmp"
	"math"
	"slices"
	"time"

	"github.com/fastsmt/fastsmt/strategy"
)

// On a chancy set, a slice that has solved a formula may miss it once its assertions are in another order. So time that is
// left over goes to restarts: short slices that solve the hard formulas a second and a third time, best by another sequence.

const (
	maxRestarts   = 12
	missChance    = 0.35 // that a success does not come again
	reseedWorth   = 0.4  // against another sequence: a new seed often changes nothing
	leastRestart  = 0.1  // formulas that a restart should save
	restartsUntil = 0.7  // of the timeout
)

// restarts returns the slices that, for their time, best guard against the misses of those in plan.
func (t *table) restarts(plan *Plan) (extra []Slice) {
	if !t.Chancy && !t.Instantiates {
		return nil
	}
	risks := make([]float64, len(t.Formulas))
	for i, f := range t.Formulas {
		// What a slice solves in a fraction of its time is safe.
		if forecast := plan.Forecast(f); !forecast.Solved || 4*forecast.Time > forecast.By.Limit {
			risks[i] = math.Sqrt(1 + f.Others)
		}
		for _, slice := range plan.Slices(f) {
			risks[i] *= 1 - t.byKey[slice.Sequence].chance(i, slice.Limit)
		}
	}
	room := time.Duration(restartsUntil*float64(t.Timeout)) - t.longestPath(plan)
	for len(extra) < maxRestarts {
		slice, worth := t.bestRestart(risks, slices.Concat(plan.tail, extra), room)
		if worth == 0 {
			break
		}
		for i := range risks {
			risks[i] *= 1 - worth*t.byKey[slice.Sequence].chance(i, slice.Limit)
		}
		room, extra = room-slice.Limit-overhead, append(extra, slice)
	}
	return extra
}

// chance returns how likely the sequence is to solve formula i, in another form, within limit.
func (c *column) chance(i int, limit time.Duration) float64 {
	if solved, _, _ := c.runs[i].under(limit); solved {
		return 1 - missChance
	}
	return 0
}

// bestRestart returns the slice within room that saves most for its time, and what its chances are worth after the earlier slices. That is 0 if there is none.
func (t *table) bestRestart(risks []float64, earlier []Slice, room time.Duration) (best Slice, bestWorth float64) {
	bestRate := 0.0
	for _, c := range t.columns {
		worth, turns := 1.0, 0
		for _, slice := range earlier {
			if slice.Sequence == c.sequence {
				worth, turns = worth*reseedWorth, turns+1
			}
		}
		if c == t.ending || turns > 0 && (t.Reseed == nil || t.Reseed(c.sequence, turns) == nil) {
			continue
		}
		for _, limit := range limits[:limitIndex(room+1)] {
			saved := 0.0
			for i, risk := range risks {
				if risk > 0 {
					saved += worth * risk * c.chance(i, limit)
				}
			}
			if rate := saved / (limit + overhead).Seconds(); saved >= leastRestart && rate > bestRate {
				best, bestWorth, bestRate = Slice{c.sequence, limit}, worth, rate
			}
		}
	}
	return best, bestWorth
}

// reseeded returns the tail with a new seed for each slice whose sequence has had a turn, unless it goes on from there.
func (p *Plan) reseeded() []Slice {
	tail, turns := slices.Clone(p.tail), map[*strategy.Strategy]int{}
	for i, slice := range p.tail {
		if p.resumes && !repeats(slice, p.tail[:i]) {
			turns[slice.Sequence] = max(1, turns[slice.Sequence])
			continue
		}
		if turn := turns[slice.Sequence]; turn > 0 && p.reseed != nil {
			tail[i].Sequence = cmp.Or(p.reseed(slice.Sequence, turn), slice.Sequence)
		}
		turns[slice.Sequence]++
	}
	return tail
}

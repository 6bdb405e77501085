package synth

import (
	"cmp"
	"slices"

	"github.com/fastsmt/fastsmt/strategy"
)

// Where success hangs on the seed, a formula that a slice has missed may well fall to the same slice under
// another. The runs cannot show which, so restarts get a part of the time that is left over, as backups do.

const maxRestarts = 4

// restarts returns repeats of the slices of plan that solve most for their time, but for the easy formulas of the first.
func (t *table) restarts(plan *Plan) (extra []Slice) {
	if !t.Chancy || t.Reseed == nil {
		return nil
	}
	solved := map[Slice]float64{}
	for _, f := range t.Formulas {
		if forecast := plan.Forecast(f); forecast.Solved && 4*forecast.Time > forecast.By.Limit {
			solved[forecast.By] += 1 + f.Others
		}
	}
	candidates := slices.DeleteFunc(slices.Clone(plan.tail), func(s Slice) bool { return solved[s] < 2 || t.Reseed(s.Sequence, 1) == nil })
	slices.SortStableFunc(candidates, func(a, b Slice) int { return cmp.Compare(solved[b]/b.Limit.Seconds(), solved[a]/a.Limit.Seconds()) })
	room := (t.longest - t.longestPath(plan)) / 2
	for _, slice := range candidates {
		if slice.Limit <= room && len(extra) < maxRestarts {
			room, extra = room-slice.Limit, append(extra, slice)
		}
	}
	return extra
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

package synth

import (
	"cmp"
	"slices"
	"time"

	"github.com/fastsmt/fastsmt/strategy"
)

// A schedule stops where its formulas are all solved, or where measuring stopped.
// New formulas will include harder ones, so time that is left over goes to backups:
// the sequences that did best on the hardest formulas, with several times the time that they needed.

const (
	maxBackups  = 4
	backupScale = 5
)

// backups returns slices to follow plan's, within the first 60% of the timeout.
func (t *table) backups(plan *Plan) []Slice {
	type solved struct {
		index int
		time  time.Duration
	}
	var hardest []solved
	var byDefault time.Duration
	given := map[*column]time.Duration{}
	for i, f := range t.Formulas {
		path := plan.Slices(f)
		if forecast := plan.Forecast(f); forecast.Solved {
			hardest = append(hardest, solved{i, forecast.Time})
			if !slices.Contains(path, forecast.By) {
				byDefault = max(byDefault, SliceLimit(needed(f.Runs[t.Default].Time)))
			}
		}
		for _, slice := range path {
			c := t.byKey[slice.Sequence]
			given[c] = max(given[c], slice.Limit)
		}
	}
	slices.SortStableFunc(hardest, func(a, b solved) int { return cmp.Compare(b.time, a.time) })
	hardest = hardest[:min(len(hardest), max(10, len(hardest)/10))]

	var extra []Slice
	room := t.Timeout*3/5 - t.longestPath(plan) - byDefault
	votes := slices.Repeat([]float64{1}, len(hardest))
	passed, solvers := map[*column]bool{}, map[string]int{} // variants of one solver fail on the same formulas
	for len(extra) < maxBackups {
		var best *column
		var longest time.Duration
		most := 0.0
		for _, c := range t.columns {
			total, slowest := 0.0, given[c]
			for i, f := range hardest {
				if run := c.runs[f.index]; run.Ending == Solved {
					total, slowest = total+votes[i], max(slowest, run.Time)
				}
			}
			if total > most && !passed[c] {
				best, longest, most = c, slowest, total
			}
		}
		if best == nil {
			break
		}
		passed[best] = true
		share := room / time.Duration(maxBackups-len(extra))
		limit := limits[max(0, limitIndex(min(share, max(backupScale*longest, min(share/4, time.Second)))+1)-1)]
		if best == t.ending && len(extra) == 0 {
			break // the default is the best backup, and comes anyway
		}
		if best == t.ending || t.yieldsToCloser(best) || solvers[solverOf(best.sequence)] == maxBackups/2 || limit > share || limit < max(2*given[best], longest) {
			continue
		}
		for i, f := range hardest {
			if best.runs[f.index].Ending == Solved {
				votes[i] /= 3 // so that the next backup is unlike this one
			}
		}
		solvers[solverOf(best.sequence)]++
		room, extra = room-limit, append(extra, Slice{best.sequence, limit})
	}
	slices.SortStableFunc(extra, func(a, b Slice) int { return cmp.Compare(a.Limit, b.Limit) })
	// What the default is known to solve must not wait behind a guess.
	if byDefault > 0 && len(extra) > 0 && t.Z3.CanBeSliced(t.Default) && t.DefaultSlice < t.Timeout {
		return append([]Slice{{t.Default, byDefault}}, extra...)
	}
	return extra
}

// solverOf returns the name of the last tactic of a sequence.
func solverOf(sequence *strategy.Strategy) string {
	if parts := sequence.Parts(); len(parts) > 0 {
		return solverOf(parts[len(parts)-1])
	}
	return sequence.String()
}

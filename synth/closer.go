package synth

// Slices follow the runs, and few runs are long. So the time after the last slice is the default's, unless another
// solver is clearly stronger on hard formulas. That one, the closer, then has the first part of it.

import (
	"slices"
	"time"

	"github.com/fastsmt/fastsmt/strategy"
)

const (
	closerLead  = 1.5 // times the default's claim
	soleLead    = 2.5 // and with this it has all the time
	backupClaim = 0.3 // of the claim of a closer that has all the time, for a backup to take some
	closerStep  = 100 * time.Millisecond
)

// findCloser sets the closer, if there is one, and when it gives way to the default.
func (t *table) findCloser() {
	most := closerLead * t.Claims[t.Default]
	for _, c := range t.columns {
		// A tactic or the bounded engine is strong on one kind of formula only, and would take the default's time from the rest.
		if solver := c.sequence.Solver(); t.Claims[c.sequence] > most && solver != "" && solver != strategy.Bounded {
			t.closer, most = c, t.Claims[c.sequence]
		}
	}
	if t.closerEnd = t.Timeout * 3 / 5; most > soleLead*t.Claims[t.Default] {
		t.closerEnd = t.Timeout
	}
}

// close returns what the closer does on a formula that reaches it after elapsed.
func (t *table) close(index int, elapsed time.Duration) (solved bool, spent time.Duration, rlimit float64) {
	if t.closer == nil || elapsed >= t.closerEnd {
		return false, 0, 0
	}
	return t.closer.runs[index].under(t.closerEnd - elapsed)
}

// addCloser ends the plan's slices with the closer's.
func (t *table) addCloser(plan *Plan) {
	if t.closer == nil {
		return
	}
	tail := slices.Clone(plan.tail)
	for len(tail) > 0 && tail[len(tail)-1].Sequence == t.closer.sequence {
		tail = tail[:len(tail)-1]
	}
	var used, given time.Duration
	for _, f := range t.Formulas {
		others := slices.DeleteFunc(append(plan.tree.path(f), tail...), func(s Slice) bool { return t.Resumes && s.Sequence == t.closer.sequence })
		used = max(used, totalLimit(others))
		for _, slice := range plan.Slices(f) {
			if slice.Sequence == t.closer.sequence {
				given = max(given, slice.Limit)
			}
		}
	}
	// With nothing kept for the default, slices that give up early may as well leave their time to the closer.
	if t.closerEnd == t.Timeout {
		used = 0
	}
	if limit := (t.closerEnd - used).Truncate(closerStep); limit > given {
		plan.tail = append(tail, Slice{t.closer.sequence, limit})
	}
}

// yieldsToCloser reports whether a sequence's backup would be time better spent on the closer.
func (t *table) yieldsToCloser(c *column) bool {
	return c == t.closer || t.closerEnd == t.Timeout && t.Claims[c.sequence] < backupClaim*t.Claims[t.closer.sequence]
}

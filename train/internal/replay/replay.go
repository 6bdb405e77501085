// Package replay runs schedules, policies and searches against a table, in seconds and with no solver.
// It can speak only of the table's methods, and only up to the limits that they were measured under.
package replay

import (
	"math"
	"time"

	"github.com/fastsmt/fastsmt/internal/prior"
	"github.com/fastsmt/fastsmt/internal/table"
)

// Run returns when a schedule has answered a query on one core, or false if it has not by the table's BaselineLimit.
func Run(q *table.Query, schedule []prior.Slice) (took time.Duration, answered bool) {
	had, ended := map[string]time.Duration{}, map[string]bool{}
	whole := append(append([]prior.Slice{{Method: table.Baseline, Limit: prior.Lead}}, schedule...), prior.Slice{Method: table.Baseline, Limit: table.BaselineLimit})
	for _, slice := range whole {
		spent, started := had[slice.Method]
		if !started {
			took += prior.StartTime + q.Parse
		}
		if ended[slice.Method] {
			continue
		}
		cell, measured := q.Cells[slice.Method]
		if !measured || cell.Outcome == table.Timeout || cell.CPU > slice.Limit {
			took, had[slice.Method] = took+slice.Limit-spent, slice.Limit
			continue
		}
		if took += cell.CPU - spent; prior.Counts(slice.Method, cell) {
			return took, took <= table.BaselineLimit
		}
		had[slice.Method], ended[slice.Method] = cell.CPU, true
	}
	return took, false
}

// Score is how schedules have done beside the baseline on a family. Its counts are for each 100 of the family's queries.
type Score struct {
	Family     string  `json:"family"`
	Open       float64 `json:"open"` // that the baseline does not answer
	Gained     float64 `json:"gained"`
	Lost       float64 `json:"lost"`
	Ratio      float64 `json:"par2_ratio"`
	FirstThree float64 `json:"first_three"` // open ones that the first three methods answer, each with all the time that was measured
}

// score runs a schedule for each of a family's queries that the table has measured.
func score(t *table.Table, family string, scheduleFor func(*table.Query) []prior.Slice) Score {
	s, ours, theirs, all := Score{Family: family}, 0.0, 0.0, 0.0
	for _, q := range t.Queries {
		if q.Family != family || len(q.Cells) < 2 {
			continue
		}
		schedule := scheduleFor(q)
		_, plain := Run(q, nil)
		took, answered := Run(q, schedule)
		if !answered {
			took = 2 * table.BaselineLimit
		}
		ours, theirs, all = ours+q.Weight*took.Seconds(), theirs+q.Weight*prior.Cost(q).Seconds(), all+q.Weight
		count := func(total *float64, counts bool) {
			if counts {
				*total += 100 * q.Weight
			}
		}
		count(&s.Open, !plain)
		count(&s.Gained, !plain && answered)
		count(&s.Lost, plain && !answered)
		count(&s.FirstThree, !plain && firstThreeAnswer(q, schedule))
	}
	s.Ratio = 1
	if all > 0 {
		s.Open, s.Gained, s.Lost, s.FirstThree, s.Ratio = s.Open/all, s.Gained/all, s.Lost/all, s.FirstThree/all, ours/theirs
	}
	return s
}

func firstThreeAnswer(q *table.Query, schedule []prior.Slice) bool {
	seen := map[string]bool{table.Baseline: true}
	for _, slice := range schedule {
		if seen[slice.Method] || len(seen) > 3 {
			continue
		}
		if seen[slice.Method] = true; q.Cells[slice.Method].Proven() {
			return true
		}
	}
	return false
}

// total returns the mean of the families' counts, and the geometric mean of their ratios.
func total(scores []Score) (sum Score) {
	share := 1 / float64(len(scores))
	for _, s := range scores {
		sum.Open, sum.Gained, sum.Lost = sum.Open+share*s.Open, sum.Gained+share*s.Gained, sum.Lost+share*s.Lost
		sum.FirstThree, sum.Ratio = sum.FirstThree+share*s.FirstThree, sum.Ratio+share*math.Log(s.Ratio)
	}
	sum.Ratio = math.Exp(sum.Ratio)
	return sum
}

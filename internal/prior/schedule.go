package prior

// The next slice is always the one with the best chance for each second that it takes. That is the greedy rule of Streeter
// and Golovin, "An Online Algorithm for Maximizing Submodular Functions" (2008). The baseline is a method like any other,
// but for a floor on its share of the time: what it would have answered is what the user had.

import (
	"slices"
	"time"

	"github.com/fastsmt/fastsmt/internal/table"
)

// Belief predicts what the methods of a portfolio do on one query. A step is an index of Limits.
type Belief interface {
	// Chance returns how likely a method is to answer within a step, given all that has failed.
	Chance(method, step int) float64
	// Failed tells it that a method has no answer within a step.
	Failed(method, step int)
}

// Slice is a method with the time that it has had in all when the slice ends. One that comes again goes on where it was paused.
type Slice struct {
	Method string // table.Baseline for the user's z3
	Limit  time.Duration
}

// Query is what a schedule depends on.
type Query struct {
	Profile []float64     // with the portfolio's Features
	Start   time.Duration // what a method takes before its limit counts: a new process, and reading the query
	Usable  func(method string) bool
}

// Schedule returns the slices for a query that has outlasted the baseline's lead. After them the baseline has all the time.
func (p *Portfolio) Schedule(q Query, belief Belief) (schedule []Slice) {
	var usable []int
	for m, method := range p.Methods {
		if m == 0 || method.Applies.Holds(p.Features, q.Profile) && q.Usable(method.Text) {
			usable = append(usable, m)
		}
	}
	had, others := map[int]time.Duration{0: Lead}, time.Duration(0)
	take := func(method, step int, limit time.Duration) {
		if last := len(schedule) - 1; last >= 0 && schedule[last].Method == p.Methods[method].Text {
			schedule = schedule[:last]
		}
		schedule, had[method] = append(schedule, Slice{p.Methods[method].Text, limit}), limit
		belief.Failed(method, step)
	}
	belief.Failed(0, 0)
	for {
		method, step, cost, rate := q.best(usable, had, belief)
		if cost == 0 {
			break
		}
		if method > 0 {
			others += cost
			owed := Owed(others)
			if rate < urgentRate {
				owed = max(owed, table.BaselineLimit)
			}
			turn, _ := slices.BinarySearch(Limits, owed)
			if turn == len(Limits) {
				break
			}
			if Limits[turn] > had[0] {
				take(0, turn, Limits[turn])
			}
		}
		take(method, step, Limits[step])
	}
	for len(schedule) > 0 && schedule[len(schedule)-1].Method == table.Baseline {
		schedule = schedule[:len(schedule)-1]
	}
	return schedule
}

// Owed returns the time that the baseline must have had before the other methods have had theirs.
func Owed(others time.Duration) time.Duration { return others / 2 }

// Rates of slices, in answers for each second.
const (
	leastRate = 0.01
	// Time that is taken from the baseline loses answers too. So a slice below this waits until
	// the baseline has had all the time that the table speaks of. In replay that loses a ninth as many.
	urgentRate = 0.15
)

// best returns the slice with the best chance for each second, what it costs, and that rate. The cost is 0 if none is worth its time.
func (q Query) best(usable []int, had map[int]time.Duration, belief Belief) (method, step int, cost time.Duration, most float64) {
	most = leastRate
	for _, m := range usable {
		spent, started := had[m]
		for s, limit := range Limits {
			more := limit - spent
			if more <= 0 {
				continue
			}
			if !started {
				more += q.Start
			}
			if rate := belief.Chance(m, s) / more.Seconds(); rate > most {
				method, step, cost, most = m, s, more, rate
			}
		}
	}
	return method, step, cost, most
}

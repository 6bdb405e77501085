// Package prior says what to try on a query of a family that fastsmt has never seen.
//
// A portfolio is methods in the order in which they complement each other, with what each did on the slow queries of a table.
// Those examples vote on a new query's schedule, each by how much it resembles that query.
package prior

import (
	"cmp"
	"fmt"
	"slices"
	"time"

	"github.com/fastsmt/fastsmt/internal/table"
)

// Portfolio is the part of a prior that solve uses.
type Portfolio struct {
	Version  int       `json:"version"`
	Record   string    `json:"record"`   // how it was made, for people
	Features []string  `json:"features"` // the names of each example's
	Methods  []Method  `json:"methods"`  // the baseline first, and then by what each adds to those before it
	Examples []Example `json:"examples"`
}

// Method is a member of a portfolio.
type Method struct {
	Text    string          `json:"method"`
	Applies table.Condition `json:"applies"`
}

// Example is a query of a table. Its numbers are written as one character each, which keeps a prior quick to read.
type Example struct {
	Weight float64 `json:"weight"`
	Levels string  `json:"levels"` // of each feature
	Needs  string  `json:"needs"`  // for each method, the least of Limits that is enough, or never
}

// Limits are the lengths that a slice may have.
var Limits = func() (all []time.Duration) {
	for _, milliseconds := range []time.Duration{20, 35, 60, 100, 160, 250, 400, 650, 1000, 1500, 2200, 3200, 4000} {
		all = append(all, milliseconds*time.Millisecond)
	}
	return all
}()

const (
	firstSymbol = 'A' // stands for 0
	never       = '.'
)

// stepFor returns the index of the shortest limit that a run fits in, with a margin for other machines.
func stepFor(run time.Duration) int {
	step, _ := slices.BinarySearch(Limits, run+run/6+3*time.Millisecond)
	return min(step, len(Limits)-1)
}

// Counts reports whether a cell is an answer that solve would give. Only the baseline is believed without a checked model.
func Counts(method string, cell table.Cell) bool {
	return cell.Proven() || method == table.Baseline && cell.Answered()
}

// Lead is the time that the baseline has alone. A query that it answers by then teaches nothing.
const Lead = 20 * time.Millisecond

// Cost returns the PAR-2 of the baseline on a query of a table.
func Cost(q *table.Query) time.Duration {
	if cell := q.Cells[table.Baseline]; cell.Answered() && q.Parse+cell.CPU <= table.BaselineLimit {
		return StartTime + q.Parse + cell.CPU
	}
	return 2 * table.BaselineLimit
}

// StartTime is what a solver's process takes before it reads anything.
const StartTime = 10 * time.Millisecond

// Learn returns the portfolio for a table.
func Learn(t *table.Table) *Portfolio {
	queries, weights := Slow(t)
	p := &Portfolio{Version: formatVersion, Features: t.Features, Methods: complementary(t, queries, weights)}
	p.Record = fmt.Sprintf("%d methods, chosen on %d slow queries of %d families with Z3 %s", len(p.Methods)-1, len(queries), len(t.Families()), t.Z3)
	for i, q := range queries {
		needs := make([]byte, len(p.Methods))
		for m, method := range p.Methods {
			needs[m] = never
			if cell := q.Cells[method.Text]; Counts(method.Text, cell) {
				needs[m] = firstSymbol + byte(stepFor(cell.CPU))
			}
		}
		p.Examples = append(p.Examples, Example{Weight: weights[i], Levels: string(levelsOf(q.Features)), Needs: string(needs)})
	}
	return p
}

// Slow returns the queries that outlast the baseline's lead or that it gives up on, and how much each matters.
// A gain counts as a share of what its family costs, so that every family has the same say.
func Slow(t *table.Table) (queries []*table.Query, weights []float64) {
	const leastCost = 0.3 // seconds; the gains on a family that costs less are hardly felt
	costs := map[string]float64{}
	for _, q := range t.Queries {
		costs[q.Family] += q.Weight * Cost(q).Seconds()
	}
	for _, q := range t.Queries {
		if cell := q.Cells[table.Baseline]; len(q.Cells) > 1 && (!cell.Answered() || cell.CPU > Lead) {
			weight := q.Weight / max(costs[q.Family], leastCost)
			queries, weights = append(queries, q), append(weights, float64(int(1e4*weight+1))/1e4)
		}
	}
	return queries, weights
}

// complementary takes the method that saves most over those that it has, again and again. One that saves nothing
// stays, at the end: it may be for a theory that the table has few queries of, and replay is 6% better with those.
// Z3's methods are chosen as if there were no other solver, since most users have none.
func complementary(t *table.Table, queries []*table.Query, weights []float64) []Method {
	chosen, doubted := []Method{{table.Baseline, table.Always}}, t.Doubted()
	best := make([]time.Duration, len(queries))
	for i, q := range queries {
		best[i] = Cost(q)
	}
	for _, ofZ3 := range []bool{true, false} {
		candidates := slices.DeleteFunc(slices.Clone(t.Methods), func(m *table.Method) bool {
			return m.Text == table.Baseline || doubted[m.Text] || m.NeedsOtherSolver() == ofZ3
		})
		costs := map[*table.Method][]time.Duration{}
		for _, m := range candidates {
			for _, q := range queries {
				costs[m] = append(costs[m], costOf(m, q))
			}
		}
		for len(candidates) > 0 {
			savings := map[*table.Method]float64{}
			for _, m := range candidates {
				saving := 0.0
				for i, cost := range costs[m] {
					saving += weights[i] * max(0, best[i]-cost).Seconds()
				}
				savings[m] = saving
			}
			next := slices.MaxFunc(candidates, func(a, b *table.Method) int { return cmp.Compare(savings[a], savings[b]) })
			for i := range queries {
				best[i] = min(best[i], costs[next][i])
			}
			chosen = append(chosen, Method{next.Text, next.Applies})
			candidates = slices.DeleteFunc(candidates, func(m *table.Method) bool { return m == next })
		}
	}
	return chosen
}

// costOf returns the PAR-2 of a method that shares the core with the baseline.
func costOf(m *table.Method, q *table.Query) time.Duration {
	if cell := q.Cells[m.Text]; cell.Proven() {
		return 2 * (StartTime + q.Parse + cell.CPU)
	}
	return 2 * table.BaselineLimit
}

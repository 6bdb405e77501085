package synth

import (
	"cmp"
	"slices"
	"time"

	"github.com/fastsmt/fastsmt/strategy"
)

// maxColumns bounds the sequences that compiling looks at.
const maxColumns = 150

// table is a Problem with its runs in columns, for speed.
type table struct {
	Problem
	columns   []*column
	byKey     map[*strategy.Strategy]*column
	ending    *column
	endings   []Run           // of the default at the end of a plan; its column has those of a slice
	closer    *column         // nil if the default has all the time after the slices
	closerEnd time.Duration   // when it gives way to the default
	fastest   []time.Duration // for each formula; negative if nothing solves it
	longest   time.Duration   // the most that slices may take together
	doubling  float64         // what it costs, in seconds, to double one formula's rlimit
}

// column is a sequence's run on each formula.
type column struct {
	sequence *strategy.Strategy
	text     string
	runs     []Run
	merit    float64
}

// row is a formula that is still unsolved at some point of a plan.
type row struct {
	index   int
	weight  float64
	elapsed time.Duration
	rlimit  float64
}

func newTable(problem Problem) *table {
	t := &table{Problem: problem, byKey: map[*strategy.Strategy]*column{}, longest: problem.Timeout * 4 / 5}
	if problem.Instantiates { // the rest is for restarts, which do more for new formulas than a long slice that has had one success
		t.longest = problem.Timeout / 2
	}
	merits := map[*strategy.Strategy]float64{problem.Default: 0}
	for i, f := range problem.Formulas {
		t.fastest = append(t.fastest, -1)
		for _, run := range f.Runs {
			if run.Ending == Solved && (t.fastest[i] < 0 || run.Time < t.fastest[i]) {
				t.fastest[i] = run.Time
			}
		}
		// Each formula has one vote, which the sequences that are good on it share.
		var good []*strategy.Strategy
		for sequence, run := range f.Runs {
			if t.isGood(run, i) {
				good = append(good, sequence)
			}
		}
		for _, sequence := range good {
			merits[sequence] += 1 / float64(len(good))
		}
	}
	for sequence, merit := range merits {
		t.columns = append(t.columns, &column{sequence: sequence, text: sequence.String(), merit: merit})
	}
	slices.SortFunc(t.columns, func(a, b *column) int {
		return cmp.Or(cmp.Compare(float32(b.merit), float32(a.merit)), len(a.text)-len(b.text), cmp.Compare(a.text, b.text))
	})
	t.ending = t.columns[slices.IndexFunc(t.columns, func(c *column) bool { return c.sequence == problem.Default })]
	if t.columns = t.columns[:min(len(t.columns), maxColumns)]; !slices.Contains(t.columns, t.ending) {
		t.columns = append(t.columns, t.ending)
	}
	for _, c := range t.columns {
		start := problem.Z3Start
		if c.sequence.Solver() != "" {
			start = 0
		}
		t.byKey[c.sequence], c.runs = c, make([]Run, len(problem.Formulas))
		for i, f := range problem.Formulas {
			c.runs[i] = f.Runs[c.sequence].later(start)
		}
	}
	t.endings = slices.Clone(t.ending.runs)
	for i, run := range t.endings {
		t.ending.runs[i] = run.later(problem.DefaultSlice)
	}
	t.columns = slices.DeleteFunc(t.columns, func(c *column) bool { return !problem.Z3.CanBeSliced(c.sequence) })
	t.findCloser()
	return t
}

// isGood reports whether a run solves formula i about as fast as any does.
func (t *table) isGood(run Run, i int) bool {
	return run.Ending == Solved && run.Time <= 4*t.fastest[i]+20*time.Millisecond
}

func (t *table) allRows() []row {
	rows := make([]row, len(t.Formulas))
	for i := range rows {
		rows[i].index, rows[i].weight = i, 1+t.Formulas[i].Others
	}
	return rows
}

// after returns the rows that slices leave unsolved, with the time that they have lost.
func (t *table) after(rows []row, slices ...Slice) []row {
	for _, slice := range slices {
		runs, left := t.byKey[slice.Sequence].runs, make([]row, 0, len(rows))
		for _, r := range rows {
			if solved, spent, rlimit := runs[r.index].under(slice.Limit); !solved {
				left = append(left, row{r.index, r.weight, r.elapsed + spent, r.rlimit + rlimit})
			}
		}
		rows = left
	}
	return rows
}

func totalWeight(rows []row) (total float64) {
	for _, r := range rows {
		total += r.weight
	}
	return total
}

func totalLimit(slices []Slice) (total time.Duration) {
	for _, slice := range slices {
		total += slice.Limit
	}
	return total
}

// longestPath returns the most time that the plan's slices give a formula.
func (t *table) longestPath(plan *Plan) (longest time.Duration) {
	for _, f := range t.Formulas {
		longest = max(longest, totalLimit(plan.Slices(f)))
	}
	return longest
}

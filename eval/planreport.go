package eval

import (
	"fmt"
	"slices"
	"strings"

	"github.com/fastsmt/fastsmt/internal/paired"
	"github.com/fastsmt/fastsmt/strategy"
)

// PlanReport compares a plan with the baseline, and with each other solver that was run. Its times include the start of each process.
type PlanReport struct {
	Timeout  float64  `json:"timeout_seconds"`
	Formulas int      `json:"formulas"`
	Notices  []string `json:"notices,omitempty"` // on the plan's solvers that are missing, or of another version

	Verdict  Verdict   `json:"verdict"`  // against the baseline
	Interval *Interval `json:"interval"` // nil if too few formulas were measured

	Solvers []SolverTotals `json:"solvers"` // each alone, with default options; the first is the baseline
	Plan    Totals         `json:"plan"`
	Best    Totals         `json:"best_choice"` // of the quickest of Solvers on each formula
	Rows    []PlanRow      `json:"rows"`

	name, z3Version string
	skipped         int
	outline         *strategy.Outline
}

// SolverTotals sum up one solver alone.
type SolverTotals struct {
	Name string `json:"name"`
	Totals
	Only int `json:"only"` // the formulas that it solves and no other solver does
}

// PlanRow is one formula.
type PlanRow struct {
	Name     string    `json:"name"`
	Expected string    `json:"expected,omitempty"` // the file's :status
	Solvers  []Outcome `json:"solvers"`            // in the order of the report's
	Plan     Outcome   `json:"plan"`
	By       string    `json:"by,omitempty"` // the method that answered for the plan, or "baseline"
}

func (r PlanRow) againstBaseline() Row {
	return Row{Name: r.Name, Expected: r.Expected, Z3: r.Solvers[0], Learned: r.Plan}
}

func (r *PlanRow) judge(hasModel bool) {
	row := r.againstBaseline()
	var others []*Outcome
	for i := range r.Solvers[1:] {
		others = append(others, &r.Solvers[i+1])
	}
	row.judge(hasModel, others...)
	r.Solvers[0], r.Plan = row.Z3, row.Learned
}

func (r *PlanReport) summarize(rows []*PlanRow) {
	var pairs []paired.Pair
	r.Rows = []PlanRow{}
	for _, row := range rows {
		if row == nil {
			continue
		}
		r.Rows, pairs = append(r.Rows, *row), append(pairs, row.againstBaseline().pair(r.Timeout))
		r.Plan.add(row.Plan, r.Timeout)
		best := Outcome{Seconds: row.Solvers[0].Seconds}
		var solvedBy []int
		for i, o := range row.Solvers {
			if r.Solvers[i].add(o, r.Timeout); o.Solved {
				solvedBy = append(solvedBy, i)
			}
			if o.Solved && (!best.Solved || o.Seconds < best.Seconds) {
				best = o
			}
		}
		if r.Best.add(best, r.Timeout); len(solvedBy) == 1 {
			r.Solvers[solvedBy[0]].Only++
		}
	}
	r.Formulas = len(r.Rows)
	r.Verdict, r.Interval = verdictOf(pairs, r.Plan, r.Solvers[0].Totals)
}

// Report returns a report for a plan that has no strategy beside it, in which the plan takes the strategy's place.
func (r *PlanReport) Report() *Report {
	report := &Report{Version: formatVersion, Strategy: r.name, Z3Version: r.z3Version, Timeout: r.Timeout, Skipped: r.skipped, Outline: r.outline, Plan: r}
	var rows []*Row
	for _, row := range r.Rows {
		rows = append(rows, new(row.againstBaseline()))
	}
	report.summarize(rows)
	report.RlimitNote = "There is no rlimit speedup: a plan may use solvers that have no such count."
	return report
}

// Headline returns the result in a sentence.
func (r *PlanReport) Headline() string {
	if r.Formulas == 0 {
		return "The plan was measured on no formula."
	}
	baseline, best := r.Solvers[0], r.Solvers[0]
	for _, s := range r.Solvers {
		if s.PAR2 < best.PAR2 {
			best = s
		}
	}
	text := fmt.Sprintf("The plan solves %d of %d formulas within %.3g s and Z3's default %d; PAR-2 is %.1f s against %.1f s",
		r.Plan.Solved, r.Formulas, r.Timeout, baseline.Solved, r.Plan.PAR2, baseline.PAR2)
	if best != baseline {
		text += fmt.Sprintf(", and the best single solver, %s, solves %d with %.1f s", best.Name, best.Solved, best.PAR2)
	}
	if r.Plan.Wrong > 0 {
		text += fmt.Sprintf("; %d of the plan's answers are WRONG", r.Plan.Wrong)
	}
	return text + "."
}

// Advice returns the verdict in plain words, with its reason.
func (r *PlanReport) Advice() string {
	text := fmt.Sprintf("The plan, for fastsmt solve: %s. ", r.Verdict)
	switch {
	case r.Plan.Wrong > 0:
		return text + "It gave a wrong answer. Do not use it."
	case r.Interval == nil:
		return text + fmt.Sprintf("A verdict needs %d formulas, and %d could be measured.", fewestForVerdict, r.Formulas)
	}
	return text + fmt.Sprintf("On %d formulas at a timeout of %.3g s and on one core, it takes %.2f times the time of Z3's default, with timeouts counted twice (95%% interval: %.2f to %.2f).",
		r.Formulas, r.Timeout, r.Interval.Ratio, r.Interval.Low, r.Interval.High)
}

// planLine is a line of the table, in the text and the page alike.
type planLine struct {
	Name string
	Totals
	Only string
}

func (r *PlanReport) lines() (lines []planLine) {
	if r == nil {
		return nil
	}
	for _, s := range r.Solvers {
		lines = append(lines, planLine{s.Name, s.Totals, fmt.Sprint(s.Only)})
	}
	lines[0].Name += " (baseline)"
	if lines = append(lines, planLine{"the plan", r.Plan, "-"}); len(r.Solvers) == 1 {
		lines[0].Only = "-"
		return lines
	}
	return append(lines, planLine{"best choice for each", r.Best, "-"})
}

// remarks returns the notices, and a line for each wrong answer.
func (r *PlanReport) remarks() []string {
	if r == nil {
		return nil
	}
	remarks := slices.Clone(r.Notices)
	for _, row := range r.Rows {
		note := func(name string, o Outcome) {
			if o.Wrong {
				remarks = append(remarks, fmt.Sprintf("wrong answer of %s (%s): %q", name, o.Answer, row.Name))
			}
		}
		for i, o := range row.Solvers {
			note(r.Solvers[i].Name, o)
		}
		note("the plan", row.Plan)
	}
	return remarks
}

func (r *PlanReport) text() string {
	if r == nil {
		return ""
	}
	var out strings.Builder
	fmt.Fprintf(&out, "\n%s\n\n%-24s%10s%12s%10s%16s\n", r.Advice(), "", "solved", "PAR-2 (s)", "wrong", "only it solves")
	for _, line := range r.lines() {
		fmt.Fprintf(&out, "%-24s%10d%12.1f%10d%16s\n", line.Name, line.Solved, line.PAR2, line.Wrong, line.Only)
	}
	if remarks := r.remarks(); len(remarks) > 0 {
		out.WriteString("\n" + strings.Join(remarks, "\n") + "\n")
	}
	return out.String()
}

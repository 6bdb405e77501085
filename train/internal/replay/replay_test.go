package replay

import (
	"testing"
	"time"

	"pgregory.net/rapid"

	"github.com/fastsmt/fastsmt/internal/prior"
	"github.com/fastsmt/fastsmt/internal/table"
)

// The oracle moves a clock by single milliseconds.
func TestRunAgreesWithAClock(t *testing.T) {
	methods := []string{table.Baseline, "a", "b"}
	rapid.Check(t, func(t *rapid.T) {
		q := &table.Query{Parse: 7 * time.Millisecond, Cells: map[string]table.Cell{}}
		for _, m := range methods {
			outcome := rapid.SampledFrom([]table.Outcome{table.Unsat, table.Unchecked, table.Unknown, table.Timeout}).Draw(t, "outcome")
			q.Cells[m] = table.Cell{Outcome: outcome, CPU: time.Duration(rapid.IntRange(1, 2999).Draw(t, "cpu")) * time.Millisecond}
		}
		var schedule []prior.Slice
		limits := map[string]time.Duration{table.Baseline: prior.Lead}
		for _, m := range rapid.SliceOfN(rapid.SampledFrom(methods), 0, 5).Draw(t, "methods") {
			limits[m] += time.Duration(rapid.IntRange(1, 500).Draw(t, "more")) * time.Millisecond
			schedule = append(schedule, prior.Slice{Method: m, Limit: limits[m]})
		}

		var now, want time.Duration
		had := map[string]time.Duration{}
		for _, slice := range append(append([]prior.Slice{{Method: table.Baseline, Limit: prior.Lead}}, schedule...), prior.Slice{Method: table.Baseline, Limit: time.Hour}) {
			cell := q.Cells[slice.Method]
			if had[slice.Method] == 0 {
				now += prior.StartTime + q.Parse
			}
			isOver := func() bool { return cell.Outcome != table.Timeout && had[slice.Method] == cell.CPU }
			for ; had[slice.Method] < slice.Limit && !isOver() && now < table.BaselineLimit; now += time.Millisecond {
				had[slice.Method] += time.Millisecond
			}
			if want == 0 && isOver() && (cell.Outcome == table.Unsat || cell.Outcome == table.Unchecked && slice.Method == table.Baseline) {
				want = now
			}
		}
		if took, answered := Run(q, schedule); answered != (want > 0) || answered && took != want {
			t.Errorf("got %v and %v, want %v", took, answered, want)
		}
	})
}

func TestNoFamilyLearnsFromItself(t *testing.T) {
	rows := &table.Table{Features: []string{"horn"}}
	for _, text := range []string{table.Baseline, "shared", "private"} {
		rows.Methods = append(rows.Methods, &table.Method{Text: text, Applies: table.Always})
	}
	for family, cure := range map[string]string{"a": "shared", "b": "shared", "lonely": "private"} {
		for range 20 {
			cells := map[string]table.Cell{table.Baseline: {Outcome: table.Timeout, CPU: table.BaselineLimit}, cure: {Outcome: table.Unsat, CPU: time.Millisecond}}
			rows.Queries = append(rows.Queries, &table.Query{Family: family, Weight: 0.05, Features: []float64{1}, Cells: cells})
		}
	}
	findings, err := Study(t.Context(), rows, func(int, int) {})
	if err != nil || len(findings) != 8 {
		t.Fatal(findings, err)
	}
	for _, finding := range findings {
		if a, lonely := finding.Families[0], finding.Families[2]; a.Gained < 99 || lonely.Ratio < 2*a.Ratio || lonely.Open < 99 { // its cure comes only after the others'
			t.Errorf("%s: %+v", finding.Policy, finding.Families)
		}
	}
}

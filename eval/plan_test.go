package eval

import (
	"context"
	"encoding/json"
	"fmt"
	"math"
	"strings"
	"testing"
	"time"

	"github.com/fastsmt/fastsmt/datasets"
	"github.com/fastsmt/fastsmt/internal/solver"
	"github.com/fastsmt/fastsmt/internal/solver/solvertest"
	"github.com/fastsmt/fastsmt/internal/worker"
	"github.com/fastsmt/fastsmt/models"
)

func planAndFormulas(t *testing.T, text string, scripts ...string) (plan models.Model, formulas []*datasets.Formula) {
	t.Helper()
	plan, err := models.ParsePlan("mine", "; fastsmt plan format: 1\n"+text)
	for i := 0; err == nil && i < len(scripts); i++ {
		var read []*datasets.Formula
		read, err = datasets.Read(fmt.Sprint("<script>", i), strings.NewReader(scripts[i]))
		formulas = append(formulas, read...)
	}
	if err != nil {
		t.Fatal(err)
	}
	return plan, formulas
}

func TestPlanBesideRealSolvers(t *testing.T) {
	liars, err := solver.Named([]string{solvertest.Fake(t, "liar", "echo unsat")})
	if err != nil {
		t.Fatal(err)
	}
	choice, err := solver.ForTrials()
	if err != nil {
		t.Fatal(err)
	}
	cvc5 := solvertest.CVC5(t)
	pool := worker.Open(choice, worker.Options{Jobs: 1, Solvers: append(liars, cvc5)})
	defer pool.Close()
	plan, formulas := planAndFormulas(t, "(or-else (try-for absent-1 500) (if (> assertions 1) (try-for cvc5-0.1 20000) fail))",
		"(declare-const x Int)(assert (> x 2))", "(declare-const x Int)(assert (> x 2))(assert (< x 1))", "(assert nonsense)")
	section, err := ComparePlan(t.Context(), plan, formulas, Options{Timeout: time.Minute, Runner: pool})
	if err != nil {
		t.Fatal(err)
	}
	report := section.Report()
	if len(section.Solvers) != 3 || section.Solvers[1].Wrong != 1 || section.Solvers[2].Solved != 2 || section.Plan.Solved != 2 || section.Best.Solved != 2 ||
		section.Rows[0].By != "baseline" || section.Rows[1].By != cvc5.Name || report.Skipped != 1 || len(section.Notices) != 2 {
		t.Errorf("got %+v", section)
	}
	page, err := report.HTML()
	if err != nil || !strings.Contains(page, "wrong answer of liar-0 (unsat): &#34;&lt;script&gt;0") || strings.Contains(page, "<script") {
		t.Errorf("got %v and the page\n%s", err, page)
	}
	if table := report.Table(); !strings.Contains(table, "absent-1 were skipped") || !strings.Contains(table, "best choice") {
		t.Errorf("got\n%s", table)
	}
	if text, err := json.Marshal(report); err != nil || !strings.Contains(string(text), `{"name":"liar-0","solved":1,"wrong":1`) {
		t.Errorf("got %s, %v", text, err)
	}
}

// timetable is a runner whose methods end as it says, so that sums of times are exact.
type timetable struct {
	results map[string]worker.Result
	jobs    int
	onJob   func()
}

func (*timetable) Slots() int        { return 1 }
func (*timetable) Solvers() []string { return []string{"a-1", "b-1"} }

func (r *timetable) Run(ctx context.Context, job worker.Job) (worker.Result, error) {
	if r.jobs++; r.onJob != nil {
		r.onJob()
	}
	if result, ends := r.results[job.Strategy]; ends && result.Wall <= job.Limit {
		return result, ctx.Err()
	}
	return worker.Result{Status: worker.Timeout, Wall: job.Limit}, ctx.Err()
}

func TestPlanIsChargedAsSolveRunsIt(t *testing.T) {
	type results = map[string]worker.Result
	after := func(seconds time.Duration, status worker.Status) worker.Result {
		return worker.Result{Status: status, Wall: seconds * time.Second}
	}
	const turns = "(or-else (try-for a-1 10000) (try-for b-1 10000) (try-for a-1 40000))"
	const baselineFirst = "; logic: QF_LIA\n(or-else (try-for qflia 10000) (try-for a-1 40000))"
	for name, c := range map[string]struct {
		plan    string
		results results
		answer  string
		seconds float64
	}{
		"paused":            {turns, results{"a-1": after(30, worker.Unsat)}, "unsat", 40},
		"baseline last":     {turns, results{"": after(20, worker.Unsat)}, "unsat", 70},
		"no time left":      {turns, results{"": after(60, worker.Unsat)}, "timeout", 100},
		"invalid model":     {turns, results{"a-1": after(2, worker.InvalidModel), "b-1": after(3, worker.Unsat)}, "unsat", 5},
		"baseline paused":   {baselineFirst, results{"": after(30, worker.Unsat)}, "unsat", 70},
		"on after unknown":  {baselineFirst, results{"": after(1, worker.Unknown), "a-1": after(9, worker.Unsat)}, "unsat", 10},
		"cut after unknown": {"; after unknown: 5s\n" + baselineFirst, results{"": after(1, worker.Unknown), "a-1": after(9, worker.Unsat)}, "unknown", 6},
	} {
		plan, formulas := planAndFormulas(t, c.plan, "(assert false)")
		runner := &timetable{results: c.results}
		report, err := ComparePlan(t.Context(), plan, formulas, Options{Timeout: 100 * time.Second, Runner: runner})
		if err != nil {
			t.Fatal(err)
		}
		if got := report.Rows[0].Plan; got.Answer != c.answer || math.Abs(got.Seconds-c.seconds) > 0.9 || runner.jobs != 3 {
			t.Errorf("%s: got %+v from %d jobs, want %s after %v s from 3", name, got, runner.jobs, c.answer, c.seconds)
		}
	}
}

func TestPlanReportCoversWhatWasFinished(t *testing.T) {
	var scripts []string
	for i := range 12 {
		scripts = append(scripts, fmt.Sprintf("(assert (< %d 0))", i))
	}
	plan, formulas := planAndFormulas(t, "(try-for a-1 2000)", scripts...)
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	runner := &timetable{results: map[string]worker.Result{"a-1": {Status: worker.Unsat, Wall: time.Second}}}
	runner.onJob = func() {
		if runner.jobs == 3*9+2 {
			cancel()
		}
	}
	report, err := ComparePlan(ctx, plan, formulas, Options{Runner: runner})
	if err != nil || report.Formulas != 9 || report.Verdict != Better || report.Solvers[1].Only != 9 || !strings.Contains(report.Headline(), "a-1, solves 9") {
		t.Errorf("got %+v, %v", report, err)
	}
}

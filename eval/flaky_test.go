package eval

import (
	"context"
	"fmt"
	"slices"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"pgregory.net/rapid"

	"github.com/fastsmt/fastsmt/datasets"
	"github.com/fastsmt/fastsmt/internal/smtlib"
	"github.com/fastsmt/fastsmt/internal/worker"
	"github.com/fastsmt/fastsmt/internal/worker/workertest"
	"github.com/fastsmt/fastsmt/models"
	"github.com/fastsmt/fastsmt/strategy"
)

func read(t *testing.T, scripts ...string) (formulas []*datasets.Formula) {
	t.Helper()
	for i, script := range scripts {
		some, err := datasets.Read(fmt.Sprintf("<script>%d", i), strings.NewReader(script))
		if err != nil {
			t.Fatal(err)
		}
		formulas = append(formulas, some...)
	}
	return formulas
}

// fickle is Z3, except that it gives the answers that change says.
type fickle struct {
	worker.Runner
	change func(job worker.Job) worker.Status
	runs   atomic.Int32
}

func (f *fickle) Run(ctx context.Context, job worker.Job) (worker.Result, error) {
	f.runs.Add(1)
	if status := f.change(job); status != "" {
		return worker.Result{Status: status}, nil
	}
	return f.Runner.Run(ctx, job)
}

func compareSeeds(t *testing.T, change func(worker.Job) worker.Status, scripts ...string) (report *Report, runs int32) {
	t.Helper()
	pool, _ := workertest.Pool(t, 1)
	runner := &fickle{Runner: pool, change: change}
	report, err := Compare(t.Context(), models.Model{Strategy: strategy.Tactic("smt")}, read(t, scripts...), Options{Seeds: 5, Runner: runner})
	if err != nil {
		t.Fatal(err)
	}
	return report, runner.runs.Load()
}

func TestFlakyFormulasAreNamedAndCostLittle(t *testing.T) {
	report, runs := compareSeeds(t, func(job worker.Job) worker.Status {
		if text := job.Formula.Text(); strings.Contains(text, "hard") || job.Strategy == "" && strings.Contains(text, "moody") && strings.Contains(text, "seed 2)") {
			return worker.Unknown
		}
		return ""
	}, "(declare-const easy Bool)(assert easy)", "(declare-const moody Bool)(assert moody)", "(declare-const hard Bool)(assert hard)")
	if got := fmt.Sprint(*report.Flaky); got != "{5 {1 1 1 [<script>1]} {2 0 1 []}}" || runs != 28 || report.Z3.Solved != 2 {
		t.Errorf("got %s in %d runs", got, runs)
	}
	page, err := report.HTML()
	if err != nil || !strings.Contains(page, "&lt;script&gt;1</td><td><b>flaky</b></td><td>always") || !strings.Contains(report.Table(), `"<script>1"`) {
		t.Errorf("got %v and\n%s", err, report.Table())
	}
}

func TestAWrongAnswerToAVariantIsWorse(t *testing.T) {
	report, _ := compareSeeds(t, func(job worker.Job) worker.Status {
		if job.Strategy != "" && strings.Contains(job.Formula.Text(), "seed 3)") {
			return worker.Unsat
		}
		return ""
	}, "(assert true)")
	if report.Verdict != Worse || report.Learned.Wrong != 1 || report.Z3.Wrong != 0 {
		t.Errorf("got\n%s", report.Table())
	}
}

func TestAnOverloadedNameIsNotFlaky(t *testing.T) {
	report, _ := compareSeeds(t, func(worker.Job) worker.Status { return "" }, "(declare-const x Int)(assert (> x 0))(declare-const x Bool)(assert true)")
	if report.Flaky.Z3.Always != 1 || report.Flaky.Learned.Always != 1 {
		t.Errorf("got\n%s", report.Table())
	}
}

func TestBothSidesGetTheSameVariant(t *testing.T) {
	script := "(set-option :smt.random_seed 42)(set-option :smt.mbqi false)(declare-const x Int)"
	for i := range 9 {
		if script += fmt.Sprintf("(assert (! (> x %d) :named a%d))", i, i); i == 4 {
			script += "(push)"
		}
	}
	f := read(t, script+"(check-sat)")[0]
	assertions := func(text string) []string {
		return slices.DeleteFunc(strings.Split(text, "\n"), func(line string) bool { return !strings.HasPrefix(line, "(assert") })
	}
	content := shuffled(smtlib.StatementsOf(f.AsAsked().Text()), 1)
	asked, plain := variant(smtlib.StatementsOf(f.AsAsked().Text()), content, 1).Text(), variant(smtlib.StatementsOf(f.Text()), content, 1).Text()
	outer, _, _ := strings.Cut(asked, "(push")
	if !slices.Equal(assertions(asked), assertions(plain)) || slices.Equal(assertions(plain), assertions(f.Text())) ||
		len(assertions(outer)) != 5 || strings.Contains(outer, "a5") || !strings.Contains(plain, "mbqi false") || strings.Contains(plain, "seed 42") {
		t.Errorf("got\n%s\nand\n%s", asked, plain)
	}
}

func TestAVariantHasTheSameAnswer(t *testing.T) {
	pool, _ := workertest.Pool(t, 1)
	rapid.Check(t, func(r *rapid.T) {
		script, names := "(declare-const p Bool)(declare-const q Bool)", []string{"p", "q"}
		for i := range rapid.IntRange(1, 8).Draw(r, "commands") {
			formula := fmt.Sprintf("(%s %s %s)", rapid.SampledFrom([]string{"or", "xor", "=>"}).Draw(r, "operator"),
				rapid.SampledFrom(names).Draw(r, "left"), rapid.SampledFrom(names).Draw(r, "right"))
			command := rapid.SampledFrom([]string{
				"(assert F)", "(push)(assert F)", "(assert (! F :named N))", "(assert (not (! F :named |N|)))", "(define-fun N () Bool F)",
			}).Draw(r, "command")
			name := fmt.Sprint("n", i)
			if script += strings.NewReplacer("F", formula, "N", name).Replace(command); strings.Contains(command, "N") {
				names = append(names, name)
			}
		}
		answer := func(query worker.Text) worker.Status {
			result, _ := pool.Run(t.Context(), worker.Job{Formula: query, Strategy: "smt", Limit: time.Minute})
			return result.Status
		}
		query, seed := smtlib.StatementsOf(script), rapid.IntRange(1, 9).Draw(r, "seed")
		varied := variant(query, shuffled(query, seed), seed)
		if want, got := answer(worker.Text(script)), answer(varied); got != want || !want.Decided() {
			r.Fatalf("%s is %s, and\n%sis %s", script, want, varied, got)
		}
	})
}

package eval

import (
	"context"
	"fmt"
	"regexp"
	"strings"
	"testing"
	"time"

	"github.com/fastsmt/fastsmt/datasets"
	"github.com/fastsmt/fastsmt/models"
)

func compare(t *testing.T, text string, scripts ...string) (*Report, models.Model, error) {
	t.Helper()
	var formulas []*datasets.Formula
	for i, script := range scripts {
		read, err := datasets.Read(fmt.Sprintf("<script>%d", i), strings.NewReader(script))
		if err != nil {
			t.Fatal(err)
		}
		formulas = append(formulas, read...)
	}
	model, err := models.Parse("mine", text)
	if err != nil {
		t.Fatal(err)
	}
	report, err := Compare(t.Context(), model, formulas, Options{Timeout: time.Minute})
	return report, model, err
}

func TestReport(t *testing.T) {
	report, model, err := compare(t, "(or-else (then simplify fail-if-undecided) (then add-bounds smt))",
		"(assert (= 1 1))", "(declare-const x Int)(assert (= (* x x) 4))", "(declare-const x Int)(assert (= (* x x) 9))", "(assert nonsense)")
	if err == nil {
		err = report.Trace(t.Context(), model.Strategy, Options{})
	}
	if err != nil {
		t.Fatal(err)
	}
	if report.Both != 2 || report.OnlyZ3 != 1 || report.Skipped != 1 || report.Learned.PAR2 < 120 || report.Z3.PAR2 > 60 || report.BeatsDefault() {
		t.Errorf("got\n%s", report.Table())
	}
	if leaves := []int{report.Rows[0].Leaf, report.Rows[1].Leaf, report.Rows[2].Leaf}; fmt.Sprint(leaves) != "[1 2 0]" {
		t.Errorf("solved by leaves %v", leaves)
	}
	page, err := report.HTML()
	if err != nil || strings.Count(page, "<svg") != 2 || !strings.Contains(page, "&lt;script&gt;2") || strings.Contains(page, "<script") ||
		regexp.MustCompile(`(src|href)="[^d#]|url\(|@import`).MatchString(page) {
		t.Errorf("the page is wrong: %v", err)
	}
}

func TestAnInvalidModelIsWrong(t *testing.T) {
	report, _, err := compare(t, "(then (using-params simplify :hi_div0 false) smt)",
		"(declare-const x (_ BitVec 8))(declare-const y (_ BitVec 8))(assert (= y #x00))(assert (= (bvudiv x y) #x01))")
	if err != nil || report.Learned.Wrong != 1 || report.Learned.Solved != 0 || !strings.Contains(report.Headline(), "WRONG") {
		t.Errorf("got %+v, %v", report, err)
	}
}

func TestAClashGoesToTheCheckedModel(t *testing.T) {
	for _, answers := range [][2]string{{"sat", "unsat"}, {"unsat", "sat"}} {
		row := Row{Z3: Outcome{Answer: answers[0]}, Learned: Outcome{Answer: answers[1]}}
		if row.judge(true); row.Z3.Wrong != (answers[0] == "unsat") || row.Learned.Wrong == row.Z3.Wrong {
			t.Errorf("got %+v", row)
		}
	}
}

func TestAnUnknownTacticIsAnError(t *testing.T) {
	if _, _, err := compare(t, "nonesuch", "(assert true)"); err == nil || !strings.Contains(err.Error(), "nonesuch") {
		t.Errorf("got %v", err)
	}
}

func TestAnEmptyReportHasAPage(t *testing.T) {
	report, _, _ := compare(t, "smt")
	if page, err := report.HTML(); err != nil || !strings.Contains(page, "No formula") {
		t.Error(err)
	}
}

func TestPercentiles(t *testing.T) {
	if got := *PercentilesOf([]float64{10, 0, 30, 20, 50, 40}); got != (Percentiles{5, 25, 45}) {
		t.Errorf("got %v", got)
	}
}

func ExampleCompare() {
	formulas, _ := datasets.Read("square", strings.NewReader("(declare-const x Int) (assert (= (* x x) 49))"))
	model, _ := models.Parse("nlsat", "qfnra-nlsat")
	report, _ := Compare(context.Background(), model, formulas, Options{})
	fmt.Println(report.Both, report.Learned.Wrong)
	// Output: 1 0
}

func TestTheBaselineIsAskedAsTheToolAsked(t *testing.T) {
	// The tool's option makes the incremental solver give up. Without the push, Z3 would use its tactics.
	report, _, err := compare(t, "qfnra-nlsat", "(set-option :smt.arith.solver 2)(set-option :combined_solver.solver2_unknown 0)(declare-const x Real)(push)(assert (= (* x x) 2.0))(check-sat)")
	if err != nil || report.Rows[0].Z3.Answer != "unknown" || report.OnlyLearned != 1 || report.Z3.PAR2 != 120 || report.Z3.Wall != report.Rows[0].Z3.Seconds {
		t.Errorf("got %+v, %v", report, err)
	}
}

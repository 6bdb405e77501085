package eval

import (
	"fmt"
	"os/exec"
	"regexp"
	"strconv"
	"strings"
	"testing"

	"github.com/fastsmt/fastsmt/internal/solver"
	"github.com/fastsmt/fastsmt/strategy"
)

// countOf returns what z3 -st counts for a script.
func countOf(t *testing.T, script string) int64 {
	t.Helper()
	z3, err := solver.Find("")
	if err != nil {
		t.Fatal(err)
	}
	command := exec.Command(z3.Program, "-st", "-in")
	command.Stdin = strings.NewReader(script)
	output, err := command.Output()
	found := regexp.MustCompile(`:rlimit-count +(\d+)`).FindAllStringSubmatch(string(output), -1)
	if err != nil || found == nil {
		t.Fatalf("z3 says %s, %v", output, err)
	}
	count, _ := strconv.ParseInt(found[len(found)-1][1], 10, 64)
	return count
}

func knapsacks() (queries []string) {
	for i := range 5 {
		query, sum := "(set-logic QF_LIA)", ""
		for k := range 6 + i {
			query += fmt.Sprintf("(declare-const x%d Int)(assert (<= 0 x%[1]d 3))", k)
			sum += fmt.Sprintf(" (* %d x%d)", 7+k*k*5%31, k)
		}
		queries = append(queries, query+fmt.Sprintf("(assert (= (+%s) %d))", sum, 61+17*i))
	}
	return queries
}

// No slice expires, so the counts are the same in each run.
func TestTheCountsAreThoseOfStockZ3OnTheExportedStrategy(t *testing.T) {
	const text = "; fastsmt strategy format: 1\n; logic: QF_LIA\n; data: knapsacks\n" +
		"(or-else (try-for (then ctx-simplify fail-if-undecided) 50000) (if (> size 7) (try-for (then normalize-bounds smt fail-if-undecided) 50000) fail) default)"
	queries := knapsacks()
	report, model, err := compare(t, text, queries...)
	if err != nil || report.Both != len(queries) || report.RlimitSpeedup == nil {
		t.Fatalf("got %+v, %v", report, err)
	}
	z3 := strategy.Z3Version(report.Z3Version)
	exported, slack := z3.Command(model.For(z3)), int64(0)
	isRecounted := z3.Has(strategy.ParOrUncounted) && strings.Contains(exported, "par-or")
	if isRecounted { // its parts run in processes of their own, and their searches differ a little
		exported, slack = strings.ReplaceAll(exported, "par-or", "or-else"), 1
	}
	for i, row := range report.Rows {
		plain, ours := countOf(t, queries[i]+"(check-sat)"), countOf(t, queries[i]+exported)
		if row.Z3.Rlimit != plain || max(row.Learned.Rlimit-ours, ours-row.Learned.Rlimit) > slack*ours/5 {
			t.Errorf("query %d: got %d and %d, and z3 counts %d and %d", i, row.Z3.Rlimit, row.Learned.Rlimit, plain, ours)
		}
	}
	if strings.Contains(report.Table(), "second run") != isRecounted {
		t.Errorf("got\n%s", report.Table())
	}
}

func TestAMissingSpeedupHasAReason(t *testing.T) {
	lanes, _, err := compare(t, "(par-or smt (then simplify smt))", knapsacks()[0])
	if err != nil {
		t.Fatal(err)
	}
	isUncounted := strategy.Z3Version(lanes.Z3Version).Has(strategy.ParOrUncounted)
	if (lanes.RlimitSpeedup == nil) != isUncounted || (lanes.Rows[0].Learned.Rlimit == 0) != isUncounted || strings.Contains(lanes.Table(), "parallel lanes") != isUncounted {
		t.Errorf("got\n%s", lanes.Table())
	}
	if idle, _, err := compare(t, "skip", knapsacks()[0]); err != nil || !strings.Contains(idle.Table(), "no formula was solved by both") {
		t.Errorf("got %+v, %v", idle, err)
	}
}

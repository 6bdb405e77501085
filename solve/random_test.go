package solve

import (
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/fastsmt/fastsmt/internal/seeded"
)

// randomScript returns commands, some of them faulty, whose replies are the same for every correct solver.
func randomScript(r *rapid.T) string {
	below := func(n int) int { return rapid.IntRange(0, n-1).Draw(r, "choice") }
	pick := func(choices ...string) string { return choices[below(len(choices))] }
	number := func() string {
		return pick("x", "y", "x", "y", "w", "0", "1", "2", "(- 3)", "(+ x y)", "(* x y)", "(d x)")
	}
	atom := func() string { return "(" + pick("<", "<=", "=", "distinct") + " " + number() + " " + number() + ")" }
	const prelude = "(declare-const x Int)(declare-fun y () Int)(declare-const p Bool)(assert (<= (- 4) x 4))(assert (<= (- 4) y 4))\n"
	script := pick("", "(set-option :print-success true)\n") + pick("", "", "(set-option :global-declarations true)\n") +
		pick("", "(set-logic QF_NIA)\n", "(set-logic ALL)\n") + prelude
	for step := range 60 {
		if step > 10 && step < 50 && below(20) != 10 { // a stretch with few faults, which is batched
			script += "(push)(assert (< x " + pick("y", "0", "x") + "))(check-sat)(pop)\n"
			continue
		}
		switch below(16) {
		case 0, 1, 2:
			script += "(assert (or " + atom() + pick(" ", "\n  ", " ; a comment (\n") + pick(atom(), "p", "(not p)") + "))"
		case 3:
			script += "(assert " + atom() + ")"
		case 4, 5:
			script += pick("(push)", "(push 1)", "(push 2)", "(push 0)")
		case 6, 7:
			script += pick("(pop)", "(pop 1)", "(pop 2)")
		case 8:
			script += pick("(declare-const w Int)(assert (<= 0 w 2))", "(define-fun d ((n Int)) Int (* 2 n))")
		case 9, 10:
			script += "(check-sat)"
		case 11:
			script += "(check-sat-assuming (" + pick("p", "(not p)", "p (not p)", "", "q") + "))"
		case 12:
			formula := "(< " + pick("x", "y") + " " + pick("x", "y", "1", "3") + ")"
			script += "(assert " + formula + ")(check-sat)(get-value (" + formula + "))"
		case 13:
			script += pick(`(echo "a ""b""")`, "(get-info :name)", "(set-info :source |x|)", "(simplify (+ 1 2))", "(get-option :print-success)")
		case 14:
			script += pick("(assert)", "(assert (+ x 1))", "(declare-const x Int)", "(frobnicate)", "(push x)", "(assert (< x nowhere))")
		case 15:
			script += pick("(reset)\n"+prelude, "(reset-assertions)(assert (<= (- 4) x 4))(assert (<= (- 4) y 4))", "(check-sat-using smt)")
		}
		script += pick("\n", "\n", " ", "\n\n  ")
	}
	return script
}

// The words of an error may differ from Z3's, and so may its column where we write it ourselves.
var errorText = regexp.MustCompile(`(?s)\(error "(line \d+).*?"\)\n`)

func TestSessionAgreesWithZ3(t *testing.T) {
	seeded.Check(t, 36, func(r *rapid.T) {
		script := randomScript(r)
		path := filepath.Join(t.TempDir(), "script.smt2")
		if err := os.WriteFile(path, []byte(script), 0o666); err != nil {
			t.Fatal(err)
		}
		want, z3Err := exec.Command("z3", path).Output()

		var got strings.Builder
		var err error
		switch rapid.IntRange(0, 2).Draw(r, "way") {
		case 0:
			err = Run(t.Context(), strings.NewReader(script), &got, Options{})
		case 1:
			err = RunFile(t.Context(), path, &got, Options{Record: t.TempDir()})
		case 2: // every answer then comes from outside Z3
			err = RunFile(t.Context(), path, &got, Options{Engine: Bounded})
		}
		gotLines := strings.Split(errorText.ReplaceAllString(got.String(), "error at $1\n"), "\n")
		wantLines := strings.Split(errorText.ReplaceAllString(string(want), "error at $1\n"), "\n")
		if !slices.Equal(gotLines, wantLines) || errors.Is(err, ErrRejected) != (z3Err != nil) {
			r.Errorf("%v, %s in\n%s", err, firstDifference(gotLines, wantLines), script)
		}
	})
}

func firstDifference(got, want []string) string {
	i := 0
	for i < min(len(got), len(want)) && got[i] == want[i] {
		i++
	}
	return fmt.Sprintf("after %q got %q, want %q", got[max(0, i-3):i], got[i:min(i+3, len(got))], want[i:min(i+3, len(want))])
}

package solve

import (
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/fastsmt/fastsmt/internal/seeded"
	"github.com/fastsmt/fastsmt/internal/solver"
)

// randomScript returns commands, some of them faulty, whose replies are the same whichever engine decides the checks.
// Unless it is tame, it also has limits, and faults after which Z3's state is anyone's guess.
func randomScript(r *rapid.T, tame bool) string {
	below := func(n int) int { return rapid.IntRange(0, n-1).Draw(r, "choice") }
	pick := func(choices ...string) string { return choices[below(len(choices))] }
	number := func() string {
		return pick("x", "y", "x", "y", "w", "0", "1", "2", "(- 3)", "(+ x y)", "(* x y)", "(d x)")
	}
	atom := func() string { return "(" + pick("<", "<=", "=", "distinct") + " " + number() + " " + number() + ")" }
	option := func(settings ...string) string {
		name, value, _ := strings.Cut(pick(settings...), " ")
		return "(set-option :" + pick(name, name, strings.ToUpper(name), strings.ReplaceAll(name, "_", "-")) + " " + value + ")"
	}
	const bounds = "(assert (<= (- 4) x 4))(assert (<= (- 4) y 4))\n"
	const prelude = "(declare-const x Int)(declare-fun y () Int)(declare-const p Bool)" + bounds
	script := ""
	for range below(4) {
		script += option("print-success true", "global-declarations true", "auto_config false", "smtlib2_compliant true", "no_such 1") + pick("\n", "")
	}
	script += pick("", "(set-logic QF_NIA)\n", "(set-logic ALL)\n") + prelude
	kinds := 17
	if !tame {
		kinds = 21
	}
	for range 25 {
		switch below(kinds) {
		case 0, 1, 2:
			script += "(assert (or " + atom() + pick(" ", "\n  ", " ; a comment (\n", " #| ) |# ") + pick(atom(), "p", "(not p)") + "))"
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
			script += pick(`(echo "a ""b"" (")`, `(echo "unknown")`, "(get-info :name)", "(set-info :source |x)|)", "(simplify (+ 1 2))", "(get-option :print-success)", "(get-option :timeout)")
		case 14:
			script += pick("(assert (+ x 1))", "(declare-const x Int)", "(assert (< x nowhere))", "(get-value ())")
		case 15:
			script += pick("(reset)\n"+prelude, "(reset-assertions)"+bounds, "(check-sat-using smt)")
		case 16:
			script += option("smt.random_seed 7", "timeout 600000", "timeout 0", "smt.mbqi false", "smt.arith.solver 2", "timeout soon")
		case 17:
			script += option("rlimit 1", "rlimit 40", "rlimit 3000", "rlimit 0")
		case 18:
			script += pick("(assert)", "(frobnicate)", "(push x)", "(assert false true)", "stray", ")", "(assert {)", "()", "(maximize x)", `(include "nowhere")`)
		case 19:
			script += pick("(set-info :status unsat)", "(assert (forall ((a Int) (b Int)) (! (>= (* a a) (* b 0)) :pattern ((+ a 1)))))", "(get-info :reason-unknown)")
		case 20:
			script += pick("(check-sat)", "(check-sat)", "(exit)", `(set-option :regular-output-channel "stderr")`, "(set-option :error-behavior immediate-exit)", "(assert (")
		}
		script += pick("\n", "\n", " ", "", "\n\n  ", "\r\n", " ; note\n")
	}
	return script
}

// outcome is all that a tool sees of a solver.
type outcome struct {
	output, diagnostics string
	status              int
}

func userZ3(t *testing.T) string {
	z3, err := solver.Find("")
	if err != nil || z3.Program == "" {
		t.Fatal("there is no z3 program: ", err)
	}
	return z3.Program
}

func writeScript(t *testing.T, script string) string {
	path := filepath.Join(t.TempDir(), "script.smt2")
	if err := os.WriteFile(path, []byte(script), 0o666); err != nil {
		t.Fatal(err)
	}
	return path
}

func runZ3(t *testing.T, path string, args ...string) outcome {
	var output, diagnostics strings.Builder
	command := exec.Command(userZ3(t), append(args, path)...)
	command.Stdout, command.Stderr = &output, &diagnostics
	_ = command.Run()
	return outcome{output.String(), diagnostics.String(), command.ProcessState.ExitCode()}
}

// runSolve runs the script as a file, or else as a stream.
func runSolve(t *testing.T, path string, asFile bool, options Options) outcome {
	var output, diagnostics strings.Builder
	options.Warnings = &diagnostics
	var err error
	if asFile {
		err = RunFile(t.Context(), path, &output, options)
	} else {
		script, _ := os.ReadFile(path)
		err = Run(t.Context(), strings.NewReader(string(script)), &output, options)
	}
	result, exit := outcome{output.String(), diagnostics.String(), 0}, (*ExitError)(nil)
	switch {
	case errors.Is(err, ErrRejected):
		result.status = 1
	case errors.As(err, &exit):
		result.status = exit.Status
	case err != nil:
		result.diagnostics += err.Error()
	}
	return result
}

func (o outcome) differenceFrom(want outcome) string {
	lines := func(o outcome) []string {
		return strings.Split(fmt.Sprintf("%s-- standard error\n%s-- status %d", o.output, o.diagnostics, o.status), "\n")
	}
	got, wanted := lines(o), lines(want)
	if slices.Equal(got, wanted) {
		return ""
	}
	i := 0
	for i < min(len(got), len(wanted)) && got[i] == wanted[i] {
		i++
	}
	return fmt.Sprintf("after %q got %q, want %q", got[max(0, i-3):i], got[i:min(i+3, len(got))], wanted[i:min(i+3, len(wanted))])
}

func TestRepliesAreThoseOfZ3(t *testing.T) {
	seeded.Check(t, 40, func(r *rapid.T) {
		script := randomScript(r, false)
		path := writeScript(t, script)
		// A limit on work keeps the engines from changing anything, so it stands where Z3 could give up.
		options := Options{Parameters: []string{"smt.max_conflicts=1000000"}}
		if rapid.Bool().Draw(r, "record") {
			options.Record = t.TempDir()
		}
		got := runSolve(t, path, rapid.Bool().Draw(r, "file"), options)
		if difference := got.differenceFrom(runZ3(t, path, options.Parameters...)); difference != "" {
			r.Errorf("%s in\n%s", difference, script)
		}
	})
}

// Each check is answered from outside Z3, which is then brought back to the same state.
func TestRepliesAreThoseOfZ3WhicheverEngineAnswers(t *testing.T) {
	seeded.Check(t, 14, func(r *rapid.T) {
		script := randomScript(r, true)
		path := writeScript(t, script)
		got := runSolve(t, path, rapid.Bool().Draw(r, "file"), Options{Engine: Bounded})
		if difference := got.differenceFrom(runZ3(t, path)); difference != "" {
			r.Errorf("%s in\n%s", difference, script)
		}
	})
}

package z3

import (
	"os/exec"
	"strings"
	"testing"
)

// Answers and models show which solver was built.
func TestTheInterpreterStartsAsTheProgramDoes(t *testing.T) {
	lib, err := Load("")
	if err != nil {
		t.Fatal(err)
	}
	if version, _ := exec.Command("z3", "-version").Output(); !strings.Contains(string(version), " "+lib.Version+" ") {
		t.Skip("the z3 program is not the library's version")
	}
	const square = "(declare-const x Int)(declare-const y Int)(assert (> (* x x) (+ y 3)))(assert (> y 40))(check-sat)(get-value (x y))"
	for _, calls := range [][]string{
		{"(set-logic QF_NIA)" + square},
		{"", "(echo \"a ) b\")\n(get-info :name)", "(set-logic QF_NIA)", square},
		{square},
		{"(set-logic HORN)(declare-fun p (Int) Bool)(assert (p 0))(assert (forall ((x Int)) (=> (p x) (p (+ x 2)))))" +
			"(assert (forall ((x Int)) (=> (and (p x) (< x 0)) false)))(check-sat)"},
		{"(set-option :tactic.default_tactic skip)(set-logic QF_NIA)(declare-const x Int)(assert (> x 0))(check-sat)"},
		{"(set-option :print-success true)\n(set-logic QF_LIA)\n (echo \"\") (assert nonesuch)"},
		{"(set-logic QF_LIA) (assert nonesuch)"},
	} {
		for _, alone := range []bool{true, false} {
			program := exec.Command("z3", "-in", "-T:5")
			program.Stdin = strings.NewReader(strings.Join(calls, ""))
			want, _ := program.Output() // it exits with 1 after an error
			if got := evalAll(t, lib, calls, alone); got != string(want) {
				t.Errorf("%q, alone %t: got\n%swant\n%s", calls, alone, got, want)
			}
		}
	}
}

func evalAll(t *testing.T, lib *Library, calls []string, alone bool) (output string) {
	defer lib.ResetGlobals()
	if !alone {
		defer lib.NewContext().Close()
	}
	c := lib.NewContext()
	defer c.Close()
	for _, commands := range calls {
		output += c.Eval(t.Context(), commands)
	}
	return output
}

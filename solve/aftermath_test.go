package solve

import (
	"strings"
	"testing"
)

const (
	factors        = integers + "(assert (< 1 x y 30))(assert (= (* x y) 391))"
	causesAWarning = "(declare-fun g (Int) Bool)(assert (forall ((a Int) (b Int)) (! (or (g a) (g b)) :pattern ((g a)))))"
	withCores      = "(set-option :produce-unsat-cores true)(declare-const p Bool)"
)

// In each script, another engine answers the first check and the z3 that had it is killed.
func TestWhatFollowsAnotherEnginesAnswer(t *testing.T) {
	t.Parallel()
	for name, c := range map[string]struct{ script, parameter string }{
		"a rejected assertion keeps the model": {script: factors + "(check-sat)(get-value (y))\n(assert none)\n(get-value (x))(assert true)(get-value (x))"},
		"so do commands that need all of the stack": {script: factors +
			"(push 2)(check-sat)\n(frobnicate)(get-assertions)(apply skip)(get-info :assertion-stack-levels)\n(get-value (x))"},
		"a rejected pop does not":      {script: factors + "(check-sat)(pop)(get-value (x))"},
		"the annotation":               {script: factors + "\n(set-info :status unsat)(check-sat)(get-info :status)(check-sat-using smt)"},
		"it is too late for a logic":   {script: "(check-sat)(set-logic QF_LIA)"},
		"a name inside a let":          {script: withCores + "(assert (let ((q p)) (! (and q (not q)) :named n)))(check-sat)(get-unsat-core)"},
		"the last of several names":    {script: withCores + "(assert (! (! false :named a) :named b :named c))(check-sat)(get-unsat-core)"},
		"names count as assumptions":   {script: withCores + "(set-option :produce-unsat-assumptions true)(assert (! false :named n))(check-sat)(get-unsat-assumptions)"},
		"places after a dumped model":  {"(declare-const x Int)(assert (= x 1))(check-sat)(get-value (none))", "dump_models=true"},
		"no model to dump":             {"(set-option :produce-models false)" + factors + "(check-sat)(get-value (x))", "dump_models=true"},
		"what z3 did ahead comes once": {script: "(check-sat)\n" + causesAWarning + `(set-option :regular-output-channel "stderr")(echo "once")`},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			path, parameters := writeScript(t, c.script), strings.Fields(c.parameter)
			if difference := runSolve(t, path, true, Options{Engine: Bounded, Parameters: parameters}).differenceFrom(runZ3(t, path, parameters...)); difference != "" {
				t.Error(difference)
			}
		})
	}
}

func TestAStrategysModelOutlivesARejectedAssertion(t *testing.T) {
	t.Parallel()
	path := writeScript(t, factors+"(check-sat)(get-value (y))\n(assert none)\n(get-value (x))(assert (> x 17))(check-sat)")
	if difference := runSolve(t, path, false, Options{Engine: Z3, Strategy: writeScript(t, "smt")}).differenceFrom(runZ3(t, path)); difference != "" {
		t.Error(difference)
	}
}

func TestArgumentsThatChangeHowZ3Reports(t *testing.T) {
	const errorThenTimeout = `(error "line 1 column 9: unknown constant none")` + "\ntimeout\n"
	path := writeScript(t, "(assert none)(check-sat)(assert none)(check-sat)")
	options := Options{Parameters: []string{"-T:600"}, Program: fakeZ3(t, "cat >/dev/null; printf '"+errorThenTimeout+"'; exit 0")}
	if difference := runSolve(t, path, true, options).differenceFrom(outcome{output: errorThenTimeout}); difference != "" {
		t.Error(difference)
	}
	options = Options{Parameters: []string{"parser.error_for_visual_studio=true"}}
	if difference := runSolve(t, path, true, options).differenceFrom(runZ3(t, path, options.Parameters...)); difference != "" {
		t.Error(difference)
	}
}

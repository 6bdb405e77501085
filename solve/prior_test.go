package solve

import (
	"fmt"
	"path/filepath"
	"strings"
	"testing"

	"github.com/fastsmt/fastsmt/internal/solver/solvertest"
)

// priorOf returns the file of a prior that tries methods in order, each for 650 ms.
func priorOf(t *testing.T, methods ...string) string {
	members, examples := `{"method":"check-sat","applies":"any"}`, make([]string, len(methods))
	for i, method := range methods {
		members += fmt.Sprintf(`,{"method":%q,"applies":"any"}`, method)
		examples[i] = fmt.Sprintf(`{"weight":%d,"needs":"%sH%s"}`, len(methods)-i, strings.Repeat(".", 1+i), strings.Repeat(".", len(methods)-1-i))
	}
	return writeScript(t, `{"portfolio":{"version":1,"methods":[`+members+`],"examples":[`+strings.Join(examples, ",")+`]}}`)
}

const (
	// With no instances allowed, z3 gives up at once.
	noInstances = "(set-option :auto_config false)(set-option :smt.mbqi false)(set-option :smt.ematching false)" + positive
	positive    = "(declare-sort U 0)(declare-fun f (U) Int)(declare-const u U)(assert (forall ((v U)) (! (> (f v) 0) :pattern ((f v)))))"
	provable    = "(assert (< (f u) 0))"
	instancing  = "(using-params smt :ematching true)"
)

func TestThePriorTakesUpWhatZ3GivesUpOn(t *testing.T) {
	script := noInstances + provable + "(check-sat)"
	for _, cores := range []int{1, 2} {
		useCores(t, cores)
		cure := priorOf(t, "(using-params smt :nonesuch 1)", "skip", instancing)
		expect(t, transcript(t, script, Options{Prior: cure}), `^unsat\n--\n.*ematching true\): unsat`)
		expect(t, transcript(t, "(push)"+script+"(pop)(assert false)", Options{Prior: cure}), `^unsat\n--`)
		expect(t, transcript(t, script, Options{Prior: "none"}), `^unknown\n--`)
		expect(t, transcript(t, script, Options{Prior: cure, Strategy: "skip"}), `^unknown\n--`)
		expect(t, transcript(t, noInstances+"(assert (! (< (f u) 0) :lblneg goal))(check-sat)", Options{Prior: cure}), `^unsat\n--`)
	}
}

func TestTheShippedPriorAnswersWhereZ3IsSlow(t *testing.T) {
	useCores(t, 1)
	got := runSolve(t, writeScript(t, positive+provable+"(check-sat)"), true, Options{Program: mute(t, "sleep 60")})
	if got.output != "unsat\n" || got.diagnostics != "" {
		t.Errorf("got %+v", got)
	}
}

func TestASatOfThePriorNeedsACheckedModel(t *testing.T) {
	// The first method solves a query other than the user's.
	const unsat = `(declare-const s String)(declare-const k Int)(assert (= k (str.len s)))(assert (or (= s "p") (= s "pq")))(assert (> k 2))`
	expect(t, transcript(t, noInstances+unsat+"(check-sat)", Options{Program: mute(t, "echo unknown"), Prior: priorOf(t, "(using-params smt :global.sat.smt true)")}), `^unknown\n`)
	modelling := priorOf(t, "(using-params smt :mbqi true)")
	expect(t, transcript(t, noInstances+"(check-sat)(get-value ((> (f u) 0)))", Options{Prior: modelling}), `^sat\n\(\(\(> \(f u\) 0\) true\)\)`)
	expect(t, transcript(t, noInstances+"(assert (! (> (f u) 1) :lblpos here))(check-sat)", Options{Prior: modelling}), `^unknown\n`)
}

func TestWaitsThatBringNothingShrink(t *testing.T) {
	useCores(t, 1)
	got := transcript(t, noInstances+strings.Repeat("(check-sat)", 30), Options{Prior: priorOf(t, "smt", "(then simplify smt)")})
	if !strings.HasPrefix(got, strings.Repeat("unknown\n", 30)+"--") || strings.Count(got, ": prior: ") > 10 {
		t.Errorf("got %s", got)
	}
}

func TestANamedSolverIsUsedWithoutAPlan(t *testing.T) {
	cvc5 := solvertest.CVC5(t).Command
	script := noInstances + provable + "(check-sat)"
	for _, options := range []Options{{Solvers: cvc5, Prior: "none"}, {Solvers: cvc5, Prior: priorOf(t, "cvc5-9.9")}, {Solvers: cvc5, Strategy: "skip"}} {
		expect(t, transcript(t, script, options), `^unsat\n--\n.*cvc5`)
	}
	expect(t, transcript(t, script, Options{Prior: priorOf(t, "cvc5-9.9")}), `^unknown\n`) // it is on PATH, but not named
}

func TestAMissingSolverOrPriorIsAnError(t *testing.T) {
	missing := filepath.Join(t.TempDir(), "missing")
	for _, options := range []Options{{Solvers: []string{missing}}, {Prior: missing}, {Prior: writeScript(t, "{}")}} {
		var output strings.Builder
		if err := Run(t.Context(), strings.NewReader("(check-sat)"), &output, options); err == nil || !strings.Contains(err.Error(), "/") || output.Len() > 0 {
			t.Errorf("%+v: got %q and %v", options, output.String(), err)
		}
	}
}

func TestThePriorGivesCores(t *testing.T) {
	const named = "(declare-const n Int)(assert (! (> n 0) :named idle))(assert (! (< (f u) 0) :named goal))(check-sat)(get-unsat-core)"
	for method, want := range map[string]string{instancing: `\(goal\)`, "(then simplify " + instancing + ")": `\(idle goal\)`} {
		expect(t, transcript(t, "(set-option :produce-unsat-cores true)"+noInstances+named, Options{Prior: priorOf(t, method)}), "^unsat\n"+want)
	}
}

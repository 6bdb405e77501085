package solve

import (
	"fmt"
	"strings"
	"testing"
	"time"

	"pgregory.net/rapid"

	"github.com/fastsmt/fastsmt/internal/seeded"
	"github.com/fastsmt/fastsmt/internal/solver/solvertest"
)

func planForWhole(method string) string {
	return "; fastsmt plan format: 2\n; conversation: " + method + "\ndefault"
}

func TestRepliesAreThoseOfZ3BesideAKeptSolver(t *testing.T) {
	plan, answered := writeScript(t, planForWhole("(try-for "+solvertest.CVC5(t).Name+" 20000)")), 0
	seeded.Check(t, 20, func(r *rapid.T) {
		script := randomScript(r, true)
		path := writeScript(t, script)
		got := runSolve(t, path, rapid.Bool().Draw(r, "file"), Options{Engine: Z3, Strategy: plan, Checked: func(c Check) {
			if c.Engine == "plan" {
				answered++
			}
		}})
		if difference := got.differenceFrom(runZ3(t, path)); difference != "" {
			r.Errorf("%s in\n%s", difference, script)
		}
	})
	if answered < 10 {
		t.Errorf("cvc5 has answered only %d checks", answered)
	}
}

func TestRepliesAreThoseOfZ3WhileChecksAreHeld(t *testing.T) {
	strategy := writeScript(t, "(try-for fail 10)")
	seeded.Check(t, 15, func(r *rapid.T) {
		script := "(set-option :rlimit 9000000)" + randomScript(r, false)
		path := writeScript(t, script)
		got := runSolve(t, path, rapid.Bool().Draw(r, "file"), Options{Engine: Z3, Strategy: strategy})
		if difference := got.differenceFrom(runZ3(t, path)); difference != "" {
			r.Errorf("%s in\n%s", difference, script)
		}
	})
}

func TestAKeptSolverGetsOnlyWhatIsListed(t *testing.T) {
	t.Parallel()
	const script = "(declare-const x Int)(assert (> x 0))(push)(assert (< x 0))(check-sat)(pop)" +
		"(push)(define-fun-rec g ((n Int)) Int (ite (> n 0) (g (- n 1)) 0))(assert (= (g 1) 1))(check-sat)(pop)" +
		"(check-sat-assuming ((= x 4)))(get-value (x))(assert (< x 1))(check-sat)"
	got := transcript(t, script, Options{Engine: Z3, Strategy: planForWhole(solvertest.CVC5(t).Name)})
	expect(t, got, `^unsat\nunsat\nsat\n\(\(x 4\)\)\nunsat\n--\n[^\n]*cvc5[^\n]*: unsat[^\n]*\n[^\n]*not trusted.*z3: unsat.*cvc5[^\n]*: sat.*cvc5[^\n]*: unsat`)
}

func TestZ3TakesOverFromAKeptSolverThatFails(t *testing.T) {
	t.Parallel()
	script := "(declare-const p Bool)(assert p)" + strings.Repeat("(check-sat)", 6)
	for _, lines := range []string{"sleep 600", "kill -SEGV $$", "echo sat; echo '((define-fun p () Bool false))'; sleep 600"} {
		got := transcript(t, script, Options{Strategy: planForWhole("(try-for cvc5-1.0.3 100)"), Solvers: []string{solvertest.Fake(t, "cvc5-1.0.3", lines)}})
		if !strings.HasPrefix(got, strings.Repeat("sat\n", 6)+"--") || strings.Count(got, "cvc5-1.0.3: ") != 3 {
			t.Errorf("%s: got %s", lines, got)
		}
	}
}

func TestOptionsForTheWholeConversationAreNotTheTools(t *testing.T) {
	t.Parallel()
	folder := t.TempDir()
	got := transcript(t, "(get-option :smt.random_seed)(assert true)(check-sat)", Options{Record: folder, Strategy: planForWhole("(using-params default :global.smt.random_seed 77)")})
	if text := recordedFormulas(t, folder)[0].Text(); !strings.HasPrefix(got, "77\nsat\n") || strings.Contains(text, "77") {
		t.Errorf("got %s and recorded %s", got, text)
	}
}

func TestSlicesUnderRlimit(t *testing.T) {
	const script = "(set-option :produce-unsat-cores true)(set-option :rlimit 600000)" + noInstances +
		"(push)(assert (! (< (f u) 0) :named goal))(check-sat)(get-unsat-core)(pop)(check-sat)(assert false)(check-sat)"
	const strategy = "(or-else (try-for (then smt fail-if-undecided) 1) (try-for " + instancing + " 2) qfnia)"
	for _, cores := range []int{1, 2} {
		useCores(t, cores)
		expect(t, transcript(t, script, Options{Strategy: strategy}), `^unsat\n\(goal\)\nunknown\nunsat\n--\n[^\n]*unknown[^\n]*with rlimit 200000\)\n[^\n]*unsat`)
		expect(t, transcript(t, script, Options{Prior: priorOf(t, instancing)}), `^unsat\n\(goal\)\nunknown\nunsat\n`)
		expect(t, transcript(t, script, Options{}), `^unknown\n.*no other engine runs: :rlimit.*--strategy`)
	}
}

// z3 counts its work from its start, so a new one would have counted less.
func TestUnderRlimitZ3OutlivesASlicesWin(t *testing.T) {
	t.Parallel()
	path := writeScript(t, "(set-option :rlimit 600000)"+noInstances+"(push)"+provable+"(check-sat)(pop)(check-sat)(get-info :rlimit)")
	want := strings.Replace(runZ3(t, path).output, "unknown", "unsat", 1)
	for _, asFile := range []bool{true, false} {
		if got := runSolve(t, path, asFile, Options{Strategy: writeScript(t, instancing)}); got.output != want {
			t.Errorf("got %+v, want %s", got, want)
		}
	}
}

func TestAStrategysEndingRunsAfterAPush(t *testing.T) {
	t.Parallel()
	const strategy = "; fastsmt strategy format: 1\n; logic: ALL\n; after unknown: 0s\n(or-else (try-for fail 10) default)"
	got := transcript(t, "(declare-const x Int)(push)(assert (< x x))(check-sat)", Options{Engine: Z3, Program: mute(t, "echo unknown"), Strategy: strategy})
	expect(t, got, `^unsat\n--\n.*non-incremental tactic`)
}

func TestWhatFollowsAnotherSolversModel(t *testing.T) {
	t.Parallel()
	options := Options{Engine: Z3, Strategy: planOf(solvertest.CVC5(t).Name, "60000")}
	for script, want := range map[string]string{
		"(set-option :produce-assignments true)" + withCores + "(assert (! (or p p) :named a))(check-sat-assuming (p))(get-assignment)(get-model)": `^sat\n\(\(a true\)\)\n`,
		"(declare-sort U 0)(declare-const a U)(declare-const b U)(assert (distinct a b))(check-sat)(get-model)(get-value ((= a b)))":               `define-fun b .*\n\)\n\(\(\(= a b\) false`,
		"(declare-const x Int)(assert (= x 3))(check-sat)(push 0)(get-value (x))(pop 0)(get-value (x))":                                            `^sat\n\(\(x 3\)\)\n\(error`,
	} {
		options.Program = mute(t, "sleep 600")
		got := transcript(t, script, options)
		if expect(t, got, want); strings.Contains(got, "assumption!") || strings.Contains(got, "element!") {
			t.Errorf("a name of ours shows in %s", got)
		}
	}
}

// With the assertions, each of n points of f would expand a definition of n cases.
func TestTheWitnessOfAModelGrowsWithItsSize(t *testing.T) {
	t.Parallel()
	work := func(points int) (rlimit int) {
		script := "(declare-fun f (Int) Int)"
		for i := range points {
			script += fmt.Sprintf("(assert (= (f %d) %d))", i, 7*i)
		}
		options := Options{Engine: Z3, Program: mute(t, "sleep 600"), Strategy: planOf(solvertest.CVC5(t).Name, "60000")}
		got := transcript(t, script+"(check-sat)(get-value ((f 3)))(get-info :rlimit)", options)
		if _, err := fmt.Sscanf(got, "sat\n(((f 3) 21))\n(:rlimit %d)", &rlimit); err != nil {
			t.Fatal(got)
		}
		return rlimit
	}
	if small, large := work(100), work(400); large > 6*small {
		t.Errorf("four times the points take %d in place of %d", large, small)
	}
}

func TestNoZ3IsGivenWhatIsAboutToGo(t *testing.T) {
	t.Parallel()
	const heavy = "(declare-const a (_ BitVec 4096))(declare-const b (_ BitVec 4096))(assert (distinct a (bvudiv b a)))(assert false)(check-sat)"
	plan := planOf(solvertest.CVC5(t).Name, "60000")
	for _, script := range []string{heavy + "(reset)", "(push)" + heavy + "(pop)", heavy} {
		got := transcript(t, script+`(echo "next")`, Options{Engine: Z3, Program: mute(t, "sleep 30"), Timeout: 20 * time.Second, Strategy: plan})
		expect(t, got, `^unsat\nnext\n`)
	}
}

func TestOptionsAreRestoredAfterResetAssertions(t *testing.T) {
	t.Parallel()
	path := writeScript(t, "(declare-const x Int)(assert (! (> x 0) :named n))(reset-assertions)(set-option :produce-unsat-cores true)(assert (= x 2))(check-sat)(assert (not n))(check-sat)")
	if difference := runSolve(t, path, true, Options{Engine: Bounded}).differenceFrom(runZ3(t, path)); difference != "" {
		t.Error(difference)
	}
}

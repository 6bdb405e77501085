package solve

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"runtime"
	"strings"
	"testing"
	"time"

	"github.com/fastsmt/fastsmt/internal/solver/solvertest"
)

// planOf returns a plan with a slice for each pair of a method and its milliseconds.
func planOf(pairs ...string) string {
	text := "; fastsmt plan format: 1\n(or-else"
	for i := 0; i < len(pairs); i += 2 {
		text += fmt.Sprintf(" (try-for (then %s fail-if-undecided) %s)", pairs[i], pairs[i+1])
	}
	return text + " default)"
}

func useCores(t *testing.T, count int) {
	before := runtime.GOMAXPROCS(count)
	t.Cleanup(func() { runtime.GOMAXPROCS(before) })
}

// mute returns a z3 that comes to the first check and then only runs lines, while any later process of it is the real one.
func mute(t *testing.T, lines string) string {
	first := filepath.Join(t.TempDir(), "first")
	return fakeZ3(t, "if mkdir "+first+` 2>/dev/null; then grep -m1 -o 'fastsmt-[A-Z0-9]*'; `+lines+"; exit; fi")
}

func expect(t *testing.T, got, want string) {
	t.Helper()
	if !regexp.MustCompile("(?s)" + want).MatchString(got) {
		t.Errorf("got\n%s\nwant %s", got, want)
	}
}

func TestQuestionsAfterAnotherSolversAnswer(t *testing.T) {
	t.Parallel()
	cvc5 := solvertest.CVC5(t).Name
	for script, want := range map[string]string{
		factors + "(check-sat)(get-value (x (+ y 1)))(declare-const w Int)(assert none)(get-value (w y))":                                             `^sat\n\(\(x 17\)\n \(\(\+ y 1\) 24\)\)\n\(error[^\n]*\n\(\(w 0\)\n \(y 23\)\)`,
		"(set-logic QF_ABV)(declare-const a (Array (_ BitVec 4) (_ BitVec 4)))(assert (= (select a #x1) #xa))(check-sat)(get-value ((select a #x1)))": `^sat\n\(\(\(select a #x1\) #xa\)\)`,
		"(declare-sort U 0)(declare-const a U)(declare-fun f (U) U)(assert (distinct a (f a)))(check-sat)(get-value ((= a (f a))))(get-model)":        `^sat\n\(\(\(= a \(f a\)\) false\)\)\n.*define-fun f \(\(x!0 U\)\) U`,
		withCores + "(declare-const q Bool)(assert (! (not p) :named |n 1|))(assert (! true :named idle))(check-sat-assuming (q p))(get-unsat-core)":  `^unsat\n\(\|n 1\| p\)\n`,
	} {
		expect(t, transcript(t, script, Options{Engine: Z3, Program: mute(t, "sleep 600"), Strategy: planOf(cvc5, "60000")}), want+".*plan: (un)?sat")
	}
}

func TestAPlanOutlivesItsSolvers(t *testing.T) {
	useCores(t, 1)
	options := Options{Engine: Z3, Strategy: planOf("liar-0", "9000", "crasher-0", "9000", "absent-1", "9000", "hanger-1", "20", "fail", "10", "skip", "10"), Solvers: []string{
		solvertest.Fake(t, "liar", "echo sat; echo '((define-fun x () Int 1))'"), solvertest.Fake(t, "crasher", "kill -SEGV $$"), solvertest.Fake(t, "hanger-2", "sleep 600"),
	}}
	got := runSolve(t, writeScript(t, "(declare-const x Int)(assert (< x x))(check-sat)"), true, withFile(t, options))
	expect(t, got.output+got.diagnostics, `^unsat\n.*liar-0 said sat with an invalid model.*absent-1 are skipped.*trained with hanger-1 and this is hanger-2`)
}

func withFile(t *testing.T, options Options) Options {
	options.Strategy = writeScript(t, options.Strategy)
	return options
}

func TestOnOneCoreSlicesArePausedAndZ3StartsOnlyWhenWanted(t *testing.T) {
	useCores(t, 1)
	log := filepath.Join(t.TempDir(), "log")
	options := withFile(t, Options{Engine: Z3, Program: fakeZ3(t, "echo z3 >>"+log), Strategy: planOf("slow-0", "100", "quitter-0", "9000", "slow-0", "60000"), Solvers: []string{
		solvertest.Fake(t, "slow", "echo start >>"+log+"; until grep -q quitter "+log+"; do sleep 0.01; done; echo end >>"+log+"; echo unsat"),
		solvertest.Fake(t, "quitter", "echo quitter >>"+log+"; sleep 0.1; echo quits >>"+log+"; echo unknown"),
	}})
	got := runSolve(t, writeScript(t, "(set-info :status unsat)\n(assert false) ; so\n(check-sat)\n(exit)\n"), true, options)
	if order, _ := os.ReadFile(log); got.output != "unsat\n" || string(order) != "start\nquitter\nquits\nend\n" {
		t.Errorf("got %+v after %q", got, order)
	}

	// The baseline has a slice in between, and the paused solver outlasts z3's start.
	options = withFile(t, Options{Engine: Z3, Strategy: planOf("slow-0", "20", "default", "20", "slow-0", "60000"), Solvers: []string{
		solvertest.Fake(t, "slow", "echo again >>"+log+"; sleep 0.3; echo unsat"),
	}})
	got = runSolve(t, writeScript(t, factoring+"(check-sat)"), true, options)
	if order, _ := os.ReadFile(log); got.output != "unsat\n" || strings.Count(string(order), "again") != 1 {
		t.Errorf("got %+v after %q", got, order)
	}
}

func TestOnSeveralCoresSlicesRunSideBySide(t *testing.T) {
	useCores(t, 3)
	options := Options{Engine: Z3, Strategy: planOf("hanger-0", "600000", "quick-0", "600000"), Timeout: time.Minute, Solvers: []string{
		solvertest.Fake(t, "hanger", "sleep 600"), solvertest.Fake(t, "quick", "echo unsat"),
	}}
	expect(t, transcript(t, factoring+"(check-sat)", options), `^unsat\n.*quick-0: unsat`)
}

func TestBranchesAndBoundedSlices(t *testing.T) {
	useCores(t, 1)
	plan := "; fastsmt plan format: 1\n(if (> multiplications 2) (or-else (try-for bounded 1) (try-for default 10) (try-for bounded 60000)) (try-for smt 60000))"
	expect(t, transcript(t, integers+"(assert "+noCubes+")(check-sat)", Options{Strategy: plan}), `^unsat\n.*bounded: unsat.*plan: unsat`)
	expect(t, transcript(t, factors+"(check-sat)(get-value (x))", Options{Strategy: plan, Program: mute(t, "sleep 600")}), `^sat\n\(\(x 17\)\)\n--\n[^\n]*strategy: sat`)
}

func TestSlicesStopAfterUnknownAsLearned(t *testing.T) {
	useCores(t, 1)
	for after, want := range map[string]string{"0s": "^unknown\n", "20ms": "^unknown\n", "1m": "^unsat\n"} {
		plan := strings.Replace(planOf("default", "60000", "slow-0", "60000"), "\n", "\n; after unknown: "+after+"\n", 1)
		options := Options{Engine: Z3, Strategy: plan, Parameters: []string{"tactic.default_tactic=skip"}, Solvers: []string{solvertest.Fake(t, "slow", "sleep 0.4; echo unsat")}}
		expect(t, transcript(t, factors+"(check-sat)", options), want)
	}
}

func TestASatThatCannotBeEvaluatedIsCheckedAsFarAsItCanBe(t *testing.T) {
	t.Parallel()
	const clauses = `(set-logic HORN)(declare-fun p (Int) Bool)(assert (p 0))(assert (forall ((n Int)) (=> (p n) (p (+ n 2)))))
		(assert (forall ((n Int)) (=> (p n) (>= n 0))))(check-sat)(get-value ((p 4)))`
	expect(t, transcript(t, clauses, Options{Engine: Z3, Strategy: "horn"}), `^sat\n\(\(\(p 4\) true\)\)\n--\n[^\n]*strategy: sat`)
	expect(t, transcript(t, clauses, Options{Engine: Z3, Program: mute(t, "sleep 600"), Strategy: planOf("wrong-0", "60000", "right-0", "60000"), Solvers: []string{
		solvertest.Fake(t, "wrong", "echo sat; echo '((define-fun p ((a Int)) Bool (= a 0)))'"),
		solvertest.Fake(t, "right", "echo sat; echo '((define-fun p ((a Int)) Bool (>= a 0)))'"),
	}}), `^sat\n\(\(\(p 4\) true\)\)\n.*right-0: sat`)
}

func TestLimitsHoldBeforeZ3HasStarted(t *testing.T) {
	useCores(t, 1)
	path, options := writeScript(t, "(assert false)(check-sat)"), withFile(t, Options{Engine: Z3, Strategy: planOf("hanger-0", "600000")})
	options.Solvers, options.Timeout = []string{solvertest.Fake(t, "hanger", "sleep 600")}, 50*time.Millisecond
	expect(t, runSolve(t, path, true, options).output, "^unknown\n$")
	options.Timeout, options.Parameters = 0, []string{"-T:1"}
	expect(t, runSolve(t, path, true, options).output, "^timeout\n$")
}

func TestASatWithoutAModelIsTrustedOnlyWithQuantifiers(t *testing.T) {
	t.Parallel()
	options := Options{Engine: Z3, Strategy: planOf("terse-0", "60000"), Solvers: []string{solvertest.Fake(t, "terse", "echo sat")}}
	options.Program = mute(t, "sleep 600")
	expect(t, transcript(t, "(declare-fun f (Int) Int)(assert (forall ((n Int)) (= (f n) 7)))(check-sat)(get-value ((f 1)))", options), `^sat\n\(\(\(f 1\) 7\)\)\n.*terse-0: sat`)
	options.Program, options.Timeout = "", time.Second
	expect(t, transcript(t, factoring+"(check-sat)", options), `^unknown\n`)
}

func TestAnUnsatOutsideTheTrustTableIsDropped(t *testing.T) {
	useCores(t, 1)
	plan := strings.Replace(planOf("hasty-0", "60000"), "\n", "\n; after unknown: 1m\n", 1)
	for why, c := range map[string]struct{ commands, parameter string }{
		"the command define-fun-rec":             {"(define-fun-rec f ((n Int)) Int (f n))", "smt.random_seed=1"},
		"the option rewriter.hi_div0=false":      {"(set-option :rewriter.HI-DIV0 false)", "smt.random_seed=1"},
		"the option smt.array.extensional=false": {"", "smt.array.extensional=false"},
	} {
		options := Options{Engine: Z3, Strategy: plan, Parameters: []string{"tactic.default_tactic=skip", c.parameter}, Solvers: []string{solvertest.Fake(t, "hasty", "echo unsat")}}
		expect(t, transcript(t, c.commands+factors+"(check-sat)", options), "^unknown\n.*hasty-0: unknown.*its unsat is not trusted: "+why)
	}
}

func TestNoSolverOutlivesAKill(t *testing.T) {
	const variable = "FASTSMT_TEST_PLAN"
	if plan := os.Getenv(variable); plan != "" {
		t.Fatal(Run(t.Context(), strings.NewReader(factoring+"(check-sat)"), os.Stdout, Options{Strategy: plan}))
	} else if runtime.GOOS != "linux" {
		t.Skip("only Linux promises it")
	}
	// The solver is a script around the real one, which holds a pipe open for as long as it lives.
	fifo := filepath.Join(t.TempDir(), "alive")
	if err := exec.Command("mkfifo", fifo).Run(); err != nil {
		t.Fatal(err)
	}
	child := exec.Command(os.Args[0], "-test.run=^"+t.Name()+"$")
	child.Env = append(os.Environ(), variable+"="+writeScript(t, planOf("hanger-0", "600000")), "FASTSMT_SOLVERS="+solvertest.Fake(t, "hanger", "sleep 0.1; sleep 30 >"+fifo+"; true"))
	if err := child.Start(); err != nil {
		t.Fatal(err)
	}
	alive, err := os.Open(fifo)
	if err != nil {
		t.Fatal(err)
	}
	defer alive.Close()
	start := time.Now()
	_, _ = child.Process.Kill(), child.Wait()
	if _, _ = alive.Read(make([]byte, 1)); time.Since(start) > 20*time.Second {
		t.Error("the solver lived on")
	}
}

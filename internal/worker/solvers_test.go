package worker_test

import (
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/fastsmt/fastsmt/internal/solver"
	"github.com/fastsmt/fastsmt/internal/solver/solvertest"
	"github.com/fastsmt/fastsmt/internal/worker"
	"github.com/fastsmt/fastsmt/strategy"
)

const twice = "(declare-const x Int)(assert (= (+ x x) 6))"

func poolWith(t *testing.T, programs ...solver.Program) *worker.Pool {
	choice, err := solver.ForTrials()
	if err != nil {
		t.Fatal(err)
	}
	pool := worker.Open(choice, worker.Options{Jobs: 1, Solvers: programs})
	t.Cleanup(pool.Close)
	return pool
}

func named(t *testing.T, spec string) solver.Program {
	programs, err := solver.Named([]string{spec})
	if err != nil {
		t.Fatal(err)
	}
	return programs[0]
}

func try(t *testing.T, pool *worker.Pool, method, query string, limit time.Duration) worker.Result {
	t.Helper()
	result, err := pool.Run(t.Context(), worker.Job{Formula: worker.Text(query), Strategy: method, Limit: limit})
	if err != nil {
		t.Fatal(err)
	}
	return result
}

func TestOtherSolversModelsAreProven(t *testing.T) {
	t.Parallel()
	for _, program := range []solver.Program{solvertest.CVC5(t), named(t, "z3")} {
		pool := poolWith(t, program)
		for _, query := range []string{
			"(set-option :smt.mbqi false)(set-option :no.such 1)(set-option :print-success true)(push 1)" + twice,
			"(declare-const x Int)(declare-const y Int)(assert (= y 0))(assert (= (div x y) 5))",
			"(set-logic QF_ABV)(declare-const a (Array (_ BitVec 4) (_ BitVec 4)))(assert (distinct (select a #x1) (select a #x2)))",
			"(set-logic QF_UF)(declare-sort U 0)(declare-const |a b| U)(declare-fun f (U) U)(assert (! (distinct |a b| (f |a b|)) :named n))",
			`(set-logic QF_S)(declare-const s String)(assert (str.in_re s (re.+ (str.to_re "\u{5c}"))))(assert (= (str.len s) 2))`,
			"(declare-datatypes () ((T nil (box (bits (_ BitVec 4))))))(declare-const t T)(assert (distinct t nil))(assert (= (bv2int (bits t)) 9))",
			"(set-logic QF_FP)(declare-const f Float32)(assert (fp.isSubnormal f))",
		} {
			if result := try(t, pool, program.Name, query, time.Minute); !result.Proven() || result.Wall <= 0 {
				t.Errorf("%s on %s: %+v", program.Name, query, result)
			}
		}
	}
}

func TestAnotherSolversFaultsCostOneTrial(t *testing.T) {
	t.Parallel()
	for lines, want := range map[string]worker.Status{
		"echo sat; echo '((define-fun x () Int 4))'":    worker.InvalidModel,
		"echo sat; echo '((define-fun x () Real 3.5))'": worker.Sat,
		"echo sat; echo '((define-fun x () Int what))'": worker.Sat,
		`echo '(error "no such sort")'; echo unsat`:     worker.Unknown,
		"kill -SEGV $$": worker.Unknown,
		"sleep 600":     worker.Timeout,
		"yes":           worker.Timeout,
		"printf unsat":  worker.Unsat,
	} {
		limit := time.Minute
		if want == worker.Timeout {
			limit = 50 * time.Millisecond
		}
		result := try(t, poolWith(t, named(t, solvertest.Fake(t, "Fake", lines))), "fake-0", twice, limit)
		if result.Status != want || result.Proven() || result.Aborted() {
			t.Errorf("%s: %+v, want %s", lines, result, want)
		}
	}
}

func TestOptionsComeFromTheCatalogueAndTheProgramHasTheLastWord(t *testing.T) {
	t.Parallel()
	cvc5, old := solvertest.CVC5(t), named(t, solvertest.Fake(t, "cvc5-0.1", "echo unsupported; cat"))
	pool := poolWith(t, cvc5, old)
	if got := worker.SolversOf(pool); !slices.Equal(got, []string{cvc5.Name, old.Name, strategy.Bounded}) {
		t.Errorf("the pool offers %v", got)
	}
	for method, want := range map[string]worker.Status{
		"(using-params " + cvc5.Name + " :enum-inst true :decision internal)": worker.Sat,
		"(using-params " + cvc5.Name + " :regular-output-channel out)":        worker.BadStrategy,
		"(using-params cvc5-0.1 :enum-inst true)":                             worker.BadStrategy,
	} {
		if result := try(t, pool, method, "", time.Minute); result.Status != want {
			t.Errorf("%s: %+v, want %s", method, result, want)
		}
	}
	if result := try(t, pool, cvc5.Name, "(set-option :rewriter.hi_div0 false)(assert false)", time.Minute); result.Status != worker.Unknown {
		t.Errorf("under an option that changes the meaning: %+v", result)
	}
	for exponent, want := range map[string]worker.Status{"0": worker.Unknown, "(- 1 1)": worker.Unknown, "2": worker.Unsat} {
		if result := try(t, pool, cvc5.Name, "(declare-const x Int)(assert (= x 0))(assert (> (^ x "+exponent+") 1))", time.Minute); result.Status != want {
			t.Errorf("zero to the power of %s: %+v, want %s", exponent, result, want)
		}
	}
	if _, err := pool.Run(t.Context(), worker.Job{Formula: worker.Text(""), Strategy: "yices-2"}); err == nil || !strings.Contains(err.Error(), "--solver") {
		t.Errorf("for a solver that the pool lacks: %v", err)
	}
}

func TestTrialsTrustOnlyWhatTheTableLists(t *testing.T) {
	t.Parallel()
	pool := poolWith(t, named(t, solvertest.Fake(t, "hasty", "echo unsat")))
	for query, want := range map[string]worker.Status{twice: worker.Unsat, "(define-fun-rec f ((n Int)) Int (+ 1 (f n)))" + twice: worker.Unknown} {
		if result := try(t, pool, "hasty-0", query, time.Minute); result.Status != want {
			t.Errorf("%s: %+v, want %s", query, result, want)
		}
	}
}

func TestTrialsOfTheBoundedEngine(t *testing.T) {
	t.Parallel()
	pool := poolWith(t)
	const cubes = "(set-logic QF_NIA)(declare-const x Int)(declare-const y Int)(declare-const z Int)(assert (= (+ (* x x x) (* y y y) (* z z z)) "
	for query, want := range map[string]worker.Status{cubes + "29))": worker.Sat, cubes + "13))": worker.Unsat, "(declare-const r Real)(assert (> r r))": worker.Unknown} {
		if result := try(t, pool, strategy.Bounded, query, time.Minute); result.Status != want || result.Proven() != (want == worker.Sat) {
			t.Errorf("%s: %+v, want %s", query, result, want)
		}
	}
	if result := try(t, pool, strategy.Bounded, cubes+"114))", 30*time.Millisecond); result.Status != worker.Timeout {
		t.Errorf("out of time: %+v", result)
	}
}

package solve

import (
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/fastsmt/fastsmt/internal/worker/workertest"
	"github.com/fastsmt/fastsmt/strategy"

	"github.com/fastsmt/fastsmt/internal/z3"
)

// quirks are scripts that libz3 reads differently from the z3 program.
var quirks = map[string]string{
	"Horn clauses after an option": `(set-option :smt.random_seed 1)(get-info :name)(set-logic HORN)(declare-fun reach (Int Int) Bool)
		(assert (reach 0 5))(assert (forall ((a Int) (b Int)) (=> (and (reach a b) (< a 500)) (reach (+ a 1) (+ b 3)))))
		(assert (forall ((a Int) (b Int)) (=> (reach a b) (> b a))))(check-sat)`,
	"an exit at the first error":  "(set-option :error-behavior immediate-exit)\n(assert missing)\n(check-sat)",
	"an included file":            `(declare-const n Int)(include "FACTS")(assert (= n 3))(check-sat)`,
	"labels":                      "(declare-const m Int)(declare-const n Int)(assert (< 1 m n))(assert (! (= (* m n) 77) :lblpos found))(check-sat)(labels)",
	"the built-in lists":          "(declare-const l (List Bool))(assert (head l))(assert (= l (insert false l)))(check-sat)",
	"a function named like sine":  "(set-logic QF_UFLRA)(declare-fun cos (Real) Real)(assert (> (cos 0.0) 7.0))(check-sat)",
	"a term outside the logic":    "(set-logic QF_UF)(declare-const n Int)(assert (< n n))(push)(check-sat)",
	"a push that is cancelled":    "(declare-const n Int)(assert (> n 1))(set-option :rlimit 1)(push)(check-sat)(pop)(echo \"on\")",
	"a warning among the replies": "(set-option :print-success true)(declare-fun g (Int) Bool)(assert (forall ((a Int) (b Int)) (! (or (g a) (g b)) :pattern ((g a)))))",
	"a limit on work": `(set-option :Rlimit 1500)(set-logic QF_NIA)(declare-const m Int)(declare-const n Int)
		(assert (< 1 m n))(assert (= (* m n) 10002200057))(check-sat)(get-info :rlimit)`,
	"the logic's own tactic": `(set-logic QF_ABV)(declare-const a (Array (_ BitVec 8) (_ BitVec 8)))(declare-const i (_ BitVec 8))(set-option :rlimit 900000)
		(assert (= (bvmul (select a i) (select (store a #x00 #x02) i)) #x03))(check-sat)(get-info :rlimit)`,
	"options that the solver reads as it is built": `(set-option :auto_config false)(set-option :SMT.MBQI false)(set-option :smt.QI.EAGER_THRESHOLD 90)
		(declare-fun depth (Int) Int)(assert (forall ((n Int)) (! (= (depth n) (ite (> n 0) (+ 2 (depth (- n 1))) 0)) :pattern ((depth n)))))
		(push)(assert (distinct (depth 35) 70))(check-sat)`,
	"a limit in capitals": "(set-option :TIMEOUT 20)" + factoring + "(check-sat)(get-option :timeout)",
	"an objective":        integers + "(assert (< 2 x 9))(maximize x)(check-sat)(get-value (x))",
	"no final newline":    "(check-sat)(check-",
	"nothing":             "",
}

// With the program they get its very replies. The library may know less, but never contradicts it.
func TestQuirks(t *testing.T) {
	lib, err := z3.Load("")
	if err != nil {
		t.Fatal(err)
	}
	answers := regexp.MustCompile(`(?m)^(sat|unsat|unknown|success)$`)
	mustDecide := []string{"Horn clauses after an option", "options that the solver reads as it is built", "labels"}
	for name, script := range quirks {
		t.Run(name, func(t *testing.T) {
			path := writeScript(t, strings.ReplaceAll(script, "FACTS", writeScript(t, "(assert (< n 0))")))
			want := runZ3(t, path)
			for _, asFile := range []bool{true, false} {
				if difference := runSolve(t, path, asFile, Options{}).differenceFrom(want); difference != "" {
					t.Error(difference)
				}
			}
			t.Setenv(z3.PathVariable, lib.Path)
			t.Setenv("FASTSMT_Z3", "")
			got := runSolve(t, path, true, Options{})
			agree := slices.EqualFunc(answers.FindAllString(got.output, -1), answers.FindAllString(want.output, -1), func(got, want string) bool {
				return got == want || got == "unknown" && !slices.Contains(mustDecide, name)
			})
			if !agree || strings.Contains(got.output, "WARNING") || want.status == 1 && !strings.Contains(got.output, "(error ") {
				t.Errorf("the library gives %+v, and the program gives %+v", got, want)
			}
		})
	}
}

// fakeZ3 returns a program that runs the lines of a shell script, and then the real z3.
func fakeZ3(t *testing.T, lines string) string {
	path := filepath.Join(t.TempDir(), "z3")
	if err := os.WriteFile(path, []byte("#!/bin/sh\n"+lines+"\nexec "+userZ3(t)+` "$@"`), 0o777); err != nil {
		t.Fatal(err)
	}
	return path
}

func TestTheEndOfZ3IsTheUsersToSee(t *testing.T) {
	path := writeScript(t, "(check-sat)")
	for lines, want := range map[string]outcome{
		"echo half; printf 'an answer'; echo assertion violated >&2; kill -SEGV $$": {"half\nan answer", "assertion violated\n", 139},
		"printf 'out of memory' >&2; exit 101":                                      {"", "out of memory", 101},
	} {
		if difference := runSolve(t, path, true, Options{Program: fakeZ3(t, lines)}).differenceFrom(want); difference != "" {
			t.Error(difference)
		}
	}
	bad := []string{"no_such=1"}
	if difference := runSolve(t, path, false, Options{Parameters: bad}).differenceFrom(runZ3(t, path, bad...)); difference != "" {
		t.Error(difference)
	}
}

func TestACrashOfTheStrategyCostsOnlyTheStrategy(t *testing.T) {
	program := fakeZ3(t, `if [ "$1" = -in ]; then kill -SEGV $$; fi`)
	got := runSolve(t, writeScript(t, squares+"(check-sat)"), true, Options{Program: program, Engine: Z3, Strategy: writeScript(t, "smt")})
	if got.output != "sat\n" || !strings.Contains(got.diagnostics, "default takes over: crash") {
		t.Errorf("got %+v", got)
	}
}

// In a par-or, Z3 4.8.12 forgets the definition and says sat.
func TestNoLaneGetsARecursiveFunction(t *testing.T) {
	_, version := workertest.Pool(t, 1)
	forgets := strategy.Z3Version(version).Has(strategy.ParOrForgets)
	script := writeScript(t, "(define-fun-rec sum ((n Int)) Int (ite (<= n 0) 0 (+ n (sum (- n 1)))))(declare-const k Int)(assert (< 2 k 5))(assert (= (sum k) 7))(check-sat)")
	got := runSolve(t, script, true, Options{Engine: Z3, Strategy: writeScript(t, "(par-or smt (then simplify smt))")})
	if got.output != "unsat\n" || strings.Contains(got.diagnostics, "could forget the recursive functions") != forgets {
		t.Errorf("got %+v", got)
	}
}

func TestAShieldThatTestsForRecursionNeedsNoWarning(t *testing.T) {
	const shielded = "(or-else (then (fail-if (> depth 0)) elim-uncnstr (fail-if (= depth 0)) (par-or fail (try-for smt 900))) (then simplify smt))"
	script := writeScript(t, "(define-fun-rec sum ((n Int)) Int (ite (<= n 0) 0 (+ n (sum (- n 1)))))(declare-const k Int)(assert (< 2 k 5))(assert (= (sum k) 7))(check-sat)")
	if got := runSolve(t, script, true, Options{Engine: Z3, Strategy: writeScript(t, shielded)}); got.output != "unsat\n" || strings.Contains(got.diagnostics, "could forget") {
		t.Errorf("got %+v", got)
	}
}

func TestNoProcessIsStartedThatIsNotNeeded(t *testing.T) {
	for script, want := range map[string]int{
		"(declare-sort U)(declare-const a U)(push)(assert (distinct a a))(check-sat)(pop)(check-sat)": 1,
		integers + "(assert " + noCubes + ")(check-sat)\n(exit)\n":                                    1,
		"(set-logic LIA)(assert-synth ((x Int)) ((y Int)) (> y x))":                                   0,
	} {
		log := filepath.Join(t.TempDir(), "starts")
		options := Options{Program: fakeZ3(t, "echo >>"+log), Strategy: writeScript(t, "; fastsmt strategy format: 1\n; logic: ALL\ndefault")}
		got := runSolve(t, writeScript(t, script), true, options)
		if starts, _ := os.ReadFile(log); len(starts) != want || got.status != 0 {
			t.Errorf("%s: %d starts, and %+v", script, len(starts), got)
		}
	}
}

package funeq

import (
	"fmt"
	"math/big"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/fastsmt/fastsmt/internal/seeded"
	"github.com/fastsmt/fastsmt/internal/smtlib"
	"github.com/fastsmt/fastsmt/internal/term"
	"github.com/fastsmt/fastsmt/internal/z3"
)

const integerFunction = "(declare-fun f (Int) Int)"

func readAssertions(t rapid.TB, script string) (*smtlib.Scope, []*term.Term) {
	commands, err := smtlib.Parse(script)
	scope := smtlib.NewScope(term.NewPool())
	var assertions []*term.Term
	for i := 0; err == nil && i < len(commands); i++ {
		var declared bool
		if declared, err = scope.Declare(commands[i]); !declared {
			assertions = append(assertions, nil)
			assertions[len(assertions)-1], err = scope.Formula(commands[i].List[1])
		}
	}
	if err != nil {
		t.Fatal(err)
	}
	return scope, assertions
}

func TestIntegerScripts(t *testing.T) {
	runner := newRunner(t)
	for script, want := range map[string]string{
		"(assert (forall ((a Int) (b Int)) (= (+ (f (* 2 a)) (* 2 (f b))) (f (f (+ a b))))))": "complete | f(x) = 0 for x in Z | f(x) = 2x + c for x in Z, for any c with c in Z",
		"(assert (forall ((n Int)) (=> (> n 0) (= (f n) (* n n)))))":                          "complete | f(x) = x^2 for x in Z and x > 0",
		"(assert (forall ((n Int)) (= (* 2 (f n)) 1)))":                                       "complete",
	} {
		problem, err := ParseScript(integerFunction + script)
		if err != nil || problem.Reading()[0] != "f: Z -> Z" {
			t.Fatalf("%s: got %v, %v", script, problem, err)
		}
		if result, err := solve(t.Context(), runner, problem, 5); err != nil || summary(result) != want {
			t.Errorf("%s: got %q, %v; want %q", script, summary(result), err, want)
		}
	}
}

func TestCheckOverIntegers(t *testing.T) {
	runner := newRunner(t)
	const step = "(assert (forall ((n Int)) (= (f (+ n 1)) (+ (f n) n))))"
	for script, want := range map[string]z3.Answer{
		step + "(assert (= (f 0) k))": z3.Sat,
		step + "(assert (not (forall ((n Int)) (= (* 2 (f n)) (+ (* 2 (f 0)) (* n (- n 1)))))))": z3.Unsat,
		// Each of these has the other answer among the reals.
		"(assert (forall ((n Int)) (= (* 2 (f n)) (+ (* 2 k) 1))))":                            z3.Unsat,
		"(assert (forall ((m Int) (n Int)) (and (= (f n) 0) (distinct (* 2 m) (+ (f n) 1)))))": z3.Sat,
	} {
		scope, assertions := readAssertions(t, integerFunction+"(declare-const k Int)"+script)
		answer, model, err := Check(t.Context(), runner, scope.Pool, scope.Declared(), assertions)
		if !Applies(assertions) || err != nil || answer != want {
			t.Errorf("%s: got %s, %v; want %s", script, answer, err, want)
		}
		instances := strings.NewReplacer("forall ((n Int))", "let ((n 7))", "forall ((m Int) (n Int))", "let ((m 2) (n 3))").Replace(script)
		if answer == z3.Sat && (!strings.Contains(model, "Int)) Int") || stockZ3(model+instances+"(check-sat)") != "sat\n") {
			t.Errorf("%s: got the model %s", script, model)
		}
	}
	if _, horn := readAssertions(t, integerFunction+"(declare-fun p (Int) Bool)(assert (forall ((n Int)) (=> (p n) (= (f n) 0))))"); Applies(horn) {
		t.Error("Applies to a formula with a predicate")
	}
}

func integerTerm(t *rapid.T, depth int) string {
	if depth == 0 {
		return rapid.SampledFrom([]string{"k", "0", "3", "(- 5)"}).Draw(t, "leaf")
	}
	shape := rapid.SampledFrom([]string{"(f A)", "(+ A B)", "(- A B)", "(* A B)", "(abs A)", "(div A 3)", "(mod A 4)", "(div A (- 2))", "(mod A (+ 1 (abs B)))",
		"(ite (< A B) A B)", "(to_int (/ (to_real A) 2.5))"}).Draw(t, "shape")
	return strings.NewReplacer("A", integerTerm(t, depth-1), "B", integerTerm(t, rapid.IntRange(0, depth-1).Draw(t, "depth"))).Replace(shape)
}

func TestTermsKeepTheirValueOverTheReals(t *testing.T) {
	seeded.Check(t, 300, func(t *rapid.T) {
		scope, assertions := readAssertions(t, fmt.Sprintf("%s(declare-const k Int)(assert (= (f 0) %s))", integerFunction, integerTerm(t, 3)))
		k := big.NewRat(rapid.Int64Range(-9, 9).Draw(t, "k"), 1)
		evaluator := term.NewEvaluator(func(_ *term.Term, args []term.Value) (term.Value, bool) {
			if len(args) == 0 {
				return term.Value{Number: k}, true
			}
			return term.Value{Number: new(big.Rat).Sub(k, args[0].Number)}, true
		})
		lifted := overReals(scope.Pool, scope.Declared(), assertions).assertions[0].Arg(1)
		want, _ := evaluator.Eval(assertions[0].Arg(1))
		if got, err := evaluator.Eval(lifted); err != nil || !got.Equal(want) || lifted.Sort() != term.Real {
			t.Fatalf("%s is %v, %v; want %v", smtlib.Print(lifted), got, err, want)
		}
	})
}

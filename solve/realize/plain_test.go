package realize

import (
	"context"
	"fmt"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/fastsmt/fastsmt/internal/seeded"
	"github.com/fastsmt/fastsmt/internal/smtlib"
	"github.com/fastsmt/fastsmt/internal/term"
	"github.com/fastsmt/fastsmt/internal/z3"
)

func readFormula(t failer, declarations, formula string) (*smtlib.Scope, *term.Term) {
	t.Helper()
	commands, err := smtlib.Parse(declarations + formula)
	scope := smtlib.NewScope(term.NewPool())
	for i := 0; err == nil && i < len(commands)-1; i++ {
		_, err = scope.Declare(commands[i])
	}
	var read *term.Term
	if err == nil {
		read, err = scope.Formula(commands[len(commands)-1])
	}
	if err != nil {
		t.Fatalf("%v", err)
	}
	return scope, read
}

const plainSymbols = "(declare-fun f (Int Int) Int)(declare-fun p (Int Int) Bool)(declare-fun g (Real) Real)(declare-const k Int)"

// checkPlain returns the answer to formula, and has Z3 confirm any model.
func checkPlain(t failer, formula string) z3.Answer {
	t.Helper()
	scope, assertion := readFormula(t, plainSymbols, formula)
	answer, model, err := Check(context.Background(), scope.Pool, scope.Declared(), []*term.Term{assertion})
	if err != nil {
		t.Fatalf("%s: %v", formula, err)
	}
	if answer == z3.Sat && (strings.Count(model, "(define-fun ") != len(scope.Declared()) || askZ3(t, model+"(assert (not "+formula+"))(check-sat)") != "unsat") {
		t.Fatalf("%s is not met by\n%s", formula, model)
	}
	return answer
}

func TestPlainSpecifications(t *testing.T) {
	const all = "(forall ((x Int) (y Int)) "
	for formula, want := range map[string]z3.Answer{
		all + "(and (>= (f x y) x) (>= (f x y) y) (or (= (f x y) x) (= (f x y) y))))":            z3.Sat,
		"(and " + all + "(> (f x y) x)) (forall ((a Int) (b Int)) (> (f b a) a)) (= (f 0 0) 7))": z3.Sat,
		"(and (> k 3) " + all + "(and (>= (f x y) (+ x k)) (= (p x y) (< (f x y) y)))))":         z3.Sat,
		"(forall ((x Real) (u Real)) (=> (< u x) (< (+ u 1.0) (g x))))":                          z3.Sat,
		"(and (= (f k 0) 7) " + all + "(= (f x y) (+ x y))) (forall ((r Real)) (> (g r) r)))":    z3.Sat,
		"(forall ((x Int)) (and (> (f x x) 0) (< (g 0.0) (to_real (f x x)) (g 0.0))))":           z3.Unknown,
		all + "(= (* 2 (f x y)) x))":                                z3.Unknown,
		"(forall ((x Real) (u Real)) (< u (g x)))":                  z3.Unknown,
		"(and (> k 3) (< k 4) " + all + "(> (f x y) k)))":           z3.Unknown,
		all + "(> (f x y) (f y x)))":                                z3.Unknown,
		"(exists ((x Int)) (forall ((y Int)) (> (f x y) (f x x))))": z3.Unknown,
	} {
		if got := checkPlain(t, formula); got != want {
			t.Errorf("%s: got %s, want %s", formula, got, want)
		}
	}
}

// Z3 decides the same question with the function's value as a variable.
func TestPlainSpecificationsAgreeWithZ3(t *testing.T) {
	seeded.Check(t, 20, func(t *rapid.T) {
		pick := func(choices ...string) string { return rapid.SampledFrom(choices).Draw(t, "part") }
		atom := func() string {
			return fmt.Sprintf("(%s v %s)", pick("<", "<=", "=", ">", "distinct"), pick("x", "y", "0", "(+ x y)", "(- y 2)"))
		}
		body := fmt.Sprintf("(and %s (%s %s %s))", atom(), pick("and", "or"), atom(), atom())
		exists := askZ3(t, "(assert (forall ((x Int) (y Int)) (exists ((v Int)) "+body+")))(check-sat-using (then qe smt))") == "sat"
		if got := checkPlain(t, "(forall ((x Int) (y Int)) (let ((v (f x y))) "+body+"))"); (got == z3.Sat) != exists {
			t.Fatalf("%s: got %s", body, got)
		}
	})
}

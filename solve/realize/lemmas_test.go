package realize

import (
	"fmt"
	"math/big"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/fastsmt/fastsmt/internal/seeded"
	"github.com/fastsmt/fastsmt/internal/smtlib"
	"github.com/fastsmt/fastsmt/internal/term"
)

func TestIntegersAmongReals(t *testing.T) {
	for _, problem := range []string{
		"((y Int)) (< a (to_real y) b)",
		"((y Int)) (<= a (* 3.0 (to_real y)) b)",
		"((y Int)) (= a (to_real y))",
		"((y Int)) (and (< a (to_real y) b) (= (mod y 2) 0))",
		"((y Int)) (< (abs (- a (to_real y))) 0.25)",
		"((y Int) (r Real)) (< a r (to_real y) b)",
		"((y Real)) (and (< a y b) (is_int y))",
	} {
		if answer := mustRun(t, "(assert-synth ((a Real) (b Real)) "+problem+")"); !strings.HasPrefix(answer, "partial\n") {
			t.Errorf("%s: got %s", problem, answer)
		}
	}
}

func TestRoundingLemmasAlwaysHold(t *testing.T) {
	seeded.Check(t, 500, func(t *rapid.T) {
		pick := func(choices ...string) string { return rapid.SampledFrom(choices).Draw(t, "part") }
		addend := func() string {
			return fmt.Sprintf("(* %s %s)", pick("1.0", "2.0", "0.5", "(- 1.5)"), pick("a", "b", "1.0", "(abs (- a (to_real n)))", "(to_real (to_int a))", "(to_real (to_int (* 0.5 b)))"))
		}
		scope, formula := readFormula(t, "(declare-const a Real)(declare-const b Real)(declare-const n Int)",
			fmt.Sprintf("(%s (+ a %s) (+ (to_real n) %s))", pick("<", "<=", "=", ">", ">="), addend(), addend()))
		values := map[*term.Term]term.Value{}
		for _, symbol := range scope.Declared() {
			values[symbol] = term.Value{Number: big.NewRat(rapid.Int64Range(-8, 8).Draw(t, "value"), map[*term.Sort]int64{term.Int: 1, term.Real: 4}[symbol.Sort()])}
		}
		evaluator := term.NewEvaluator(func(symbol *term.Term, _ []term.Value) (term.Value, bool) { return values[symbol], true })
		for _, lemma := range newAlgebra(scope.Pool).roundingLemmas(formula) {
			if value, err := evaluator.Eval(lemma); err != nil || !value.Truth {
				t.Fatalf("%s fails: %v", smtlib.Print(lemma), err)
			}
		}
	})
}

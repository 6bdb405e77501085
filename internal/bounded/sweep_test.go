package bounded

import (
	"fmt"
	"testing"

	"github.com/fastsmt/fastsmt/internal/z3"
)

func TestSweepSolvesForSeveralVariables(t *testing.T) {
	const brick = "(= (+ (^ a 2) (^ b 2)) (^ d 2)) (= (+ (^ a 2) (^ c 2)) (^ e 2)) (= (+ (^ b 2) (^ c 2)) (^ f 2))"
	for formulas, want := range map[string]z3.Answer{
		brick + "(< 0 a b c)":                         z3.Sat,
		brick + "(< 0 c a b 241)":                     z3.Sat,
		brick + "(< 0 a b c 240)":                     z3.Unsat,
		brick + "(< 0 a 240) (< 0 b 240) (< 0 c 240)": z3.Unsat,
		"(< 0 a b c) (= (+ a b) (^ d 2)) (= (+ a c) (^ e 2)) (= (+ b c) (^ f 2)) (= (+ a b c) (^ g 2))": z3.Sat,
	} {
		if got := decide(t, prepareSweep, formulas, 50_000_000); got.Answer != want {
			t.Errorf("%s: got %s, want %s", formulas, got.Answer, want)
		}
	}
}

func TestSweepExhaustsASmallBoxOfHugeNumbers(t *testing.T) {
	const formulas = "(<= (- (^ 2 63) 2) a (+ (^ 2 63) 2)) (= (div a a) 1) (< (* 3 a) 0)"
	if got := decide(t, prepareSweep, formulas, 1_000_000); got.Answer != z3.Unsat {
		t.Errorf("got %s", got.Answer)
	}
}

// The equations are often symmetric or vanish altogether, which is where solving in turn could skip a point.
func TestSolvingInTurnAgreesWithEnumeration(t *testing.T) {
	answers := map[z3.Answer]int{}
	forAll(t, 300, func(g generator) {
		script := declarations + "(declare-const w Int)"
		name := func() string { return g.pick("x", "y", "z", "w") }
		for _, v := range []string{"x", "y", "z", "w"} {
			script += fmt.Sprintf("(assert (<= %s %s 4))", g.pick("-4", "-4", "0"), v)
		}
		for range 2 + g.IntN(2) {
			script += fmt.Sprintf("(assert (= (+ (* %s %s) (%s %s %s)) %d))", name(), name(), g.pick("*", "+", "-"), name(), name(), g.IntN(12)-3)
		}
		script += fmt.Sprintf("(assert (<= (+ %s %d) %s))", name(), g.IntN(5)-2, name())
		pool, assertions := parse(t, script)
		if p, _ := newProblem(t.Context(), pool, assertions, 0); p != nil {
			want := Enumerate(t.Context(), pool, assertions, 0).Answer
			for _, prepare := range []func(*problem) search{prepareSweep, prepareCases} {
				if got := alone(technique{prepare: prepare}, p, 100_000_000); got.Answer != want {
					g.Errorf("%s says %s, want %s: %s", got.Reason, got.Answer, want, script)
				}
			}
			answers[want]++
		}
	})
	if answers[z3.Sat] < 30 || answers[z3.Unsat] < 30 {
		t.Errorf("both answers should be common: %v", answers)
	}
}

package bounded

import (
	"fmt"
	"math/big"
	"slices"
	"strings"
	"testing"

	"github.com/fastsmt/fastsmt/internal/z3"
)

// decide runs one technique on formulas over the integers a to h.
func decide(t testing.TB, prepare func(*problem) search, formulas string, ticks int) Result {
	t.Helper()
	var script strings.Builder
	for _, name := range "abcdefgh" {
		fmt.Fprintf(&script, "(declare-const %c Int)", name)
	}
	pool, assertions := parse(t, script.String()+"(assert (and "+formulas+"))")
	p, early := newProblem(t.Context(), pool, assertions, 0)
	if p == nil {
		return early
	}
	return alone(technique{prepare: prepare}, p, ticks)
}

// Each question is unsatisfiable with its last formula, and satisfiable with the one beside it.
func TestCaseAnalysisFindsTheLastSolution(t *testing.T) {
	for name, c := range map[string]struct{ formulas, tooFar, justRight string }{
		"a cycle":                   {"(< a b c)", "(< c (+ a 2))", "(<= c (+ a 2))"},
		"a sum that is a product":   {"(<= 1 a b c d) (= (* a b c d) (+ a b c d))", "(> d 4)", "(> d 3)"},
		"the same without an order": {"(> a 0) (> b 0) (> c 0) (= (* a b c) (+ a b c))", "(> b 3)", "(> b 2)"},
		"unit fractions":            {"(<= 1 a b c) (= (* a b c) (* 2 (+ (* a b) (* b c) (* a c))))", "(> c 42)", "(> c 41)"},
		"a difference of squares":   {"(= (- (^ a 2) (^ b 2)) 1001)", "(> a 501)", "(> a 500)"},
		"a hyperbola":               {"(= (* a b) (+ (* 7 a) (* 3 b) 1000))", "(> a 1024)", "(> a 1023)"},
		"a divisor":                 {"(= (mod (+ (^ a 3) 5) (+ a 7)) 0)", "(> a 331)", "(> a 330)"},
		"a large product":           {"(< 1 a b)", "(= (* a b) 999999999989)", "(= (* a b) (* 999983 1000003))"},
		"between two squares":       {"(= (^ b 2) (+ (^ a 2) (* 3 a) 21))", "(> a 17)", "(> a 16)"},
		"a square is not negative":  {"true", "(< (+ (* a a) (* b b)) (* 2 a b))", "(<= (+ (* a a) (* b b)) (* 2 a b))"},
		"coins":                     {"(>= a 0) (>= b 0) (= c (+ (* 1009 a) (* 1013 b)))", "(= c 1020095)", "(= c 1020096)"},
		"Pell's equation":           {"(> b 0) (= (- (^ a 2) (* 109 (^ b 2))) c)", "(= c 0) (< b 1000)", "(= c 1)"},
		"past 64 bits":              {"(<= (^ 2 63) a (+ (^ 2 63) 3)) (= (mod a a) 0)", "(= (* 5 a) 0)", "(= (* a a) (^ (+ (^ 2 63) 2) 2))"},
		"a thin slab":               {"(<= (^ 2 62) a (+ (^ 2 62) 6)) (= b (* (+ (^ 2 63) 5) a))", "(= (mod b (+ (^ 2 64) 1)) (div a (^ 3 41)))", "(distinct (mod b (+ (^ 2 64) 1)) (div a (^ 3 41)))"},
		"abs, div and ite":          {"(= b (ite (< a 0) (- a) (div (+ a a) 2)))", "(distinct b (abs a))", "(distinct b a)"},
	} {
		for last, want := range map[string]z3.Answer{c.tooFar: z3.Unsat, c.justRight: z3.Sat} {
			if got := decide(t, prepareCases, c.formulas+last, 200_000_000); got.Answer != want {
				t.Errorf("%s, with %s: got %s, want %s", name, last, got.Answer, want)
			}
		}
	}
}

// Little but the planted model satisfies these, so a wrong rule soon refutes one.
func TestCaseAnalysisKeepsAPlantedModel(t *testing.T) {
	found := 0
	forAll(t, 400, func(g generator) {
		values := make([]int64, 1+g.IntN(4))
		formulas := "true"
		for v := range values {
			values[v] = g.Int64N(41) - 20
			formulas += fmt.Sprintf(g.pick(" (<= %[1]d %[2]c)", " (<= %[2]c %[3]d)", " (<= %d %c %d)", " (distinct %[2]c %[3]d)"),
				values[v]-g.Int64N(4), 'a'+v, values[v]+1+g.Int64N(4))
		}
		for range 1 + g.IntN(3) {
			text, total := g.polynomial(values)
			formulas += fmt.Sprintf(" (or (%s %s %d) %s)", g.pick("=", "=", "<=", ">="), text, total, g.pick("false", "false", "(< (* 2 a) (* 3 b) (+ a a 1))"))
		}
		got := decide(t, prepareCases, formulas, 2_000_000)
		if found += int(truth(got.Answer == z3.Sat)); got.Answer == z3.Unsat {
			g.Errorf("%s refutes %s, which holds at %v", got.Reason, formulas, values)
		}
	})
	if found < 300 {
		t.Errorf("only %d searches found a model", found)
	}
}

func TestDivisors(t *testing.T) {
	for n := int64(1); n < 400; n++ {
		var want, got []int64
		for d := int64(1); d <= n; d++ {
			if n%d == 0 {
				want = append(want, d)
			}
		}
		for _, d := range divisorsOf(big.NewInt(-n), &effort{left: largest}) {
			got = append(got, d.Int64())
		}
		if slices.Sort(got); !slices.Equal(got, want) {
			t.Errorf("%d: got %v", n, got)
		}
	}
}

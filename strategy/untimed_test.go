package strategy

import (
	"fmt"
	"testing"
)

func TestUntimed(t *testing.T) {
	for text, want := range map[string]string{
		"smt": "[{smt 0s}]",
		"(or-else (try-for sat 5) (par-or fail (try-for smt 7)) (try-for cvc5-1 9) (try-for qfnia 9) default)": "[{sat 5ms} {smt 7ms}]",
		"(then simplify (or-else (try-for sat 5) smt) fail-if-undecided)":                                      "[{(then simplify sat fail-if-undecided) 5ms} {(then simplify smt fail-if-undecided) 0s}]",
		"(try-for (if is-qfbv (try-for sat 50) (try-for smt 5)) 20)":                                           "[{(if is-qfbv sat fail) 20ms} {(if is-qfbv fail smt) 5ms}]",
		"(using-params (then (try-for simplify 3) (try-for smt 4)) :relevancy 0)":                              "[{(using-params (then simplify smt) :relevancy 0) 3ms}]",
	} {
		if got := fmt.Sprint(parsed(t, text).Untimed()); got != want {
			t.Errorf("%s: got %s, want %s", text, got, want)
		}
	}
}

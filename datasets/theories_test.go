package datasets

import (
	"strings"
	"testing"
)

func TestTheories(t *testing.T) {
	for script, want := range map[string]string{
		"(declare-fun p () Bool)(assert p)":                                           "",
		"(declare-fun x () Int)(assert (> (* 2 x) 1))":                                "arithmetic",
		"(declare-fun f (Int) Int)(assert (forall ((x Int)) (> (* x x) (f x))))":      "arithmetic functions nonlinear quantifiers",
		"(declare-const a (Array (_ BitVec 1) Float32))(assert (= a a))":              "arrays bit-vectors floats",
		"(declare-datatype T ((t)))(declare-const s String)(assert (= s \"forall\"))": "datatypes strings",
		"(set-logic HORN)(declare-fun p () Bool)":                                     "horn",
	} {
		if got := strings.Join(Theories(script), " "); got != want {
			t.Errorf("%s: got %q, want %q", script, got, want)
		}
	}
}

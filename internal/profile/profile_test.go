package profile

import (
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/fastsmt/fastsmt/internal/smtlib"
)

func TestAProfileCountsWhatAQueryUses(t *testing.T) {
	const script = `(set-logic HORN)(set-info :source |Int Int forall|)(declare-sort U 0)(declare-fun f (U Int) Bool)(declare-fun n () Int)
(assert (forall ((u U)) (! (exists ((k Int)) (f u (* k n))) :pattern ((f u 0))))) ; (* n n)
(assert (forall ((u U)) (< (* (- 2) n (/ 1 3)) (div n 12345) (mod 2 n))))`
	profile := Of(script, true)
	for name, want := range map[string]float64{
		"horn": 1, "incremental": 1, "sorts": 1, "functions": 1, "integers": 3, "quantifiers": 3, "existentials": 1, "quantifier-depth": 2,
		"patterns": 1, "nonlinear": 2, "inequalities": 1, "numeral-digits": 5, "reals": 0, "assertions": 2,
	} {
		if got := profile[slices.Index(Names(), name)]; got != want {
			t.Errorf("%s: got %v, want %v", name, got, want)
		}
	}
	if counts := Count(script); !slices.Equal(profile[:len(counts)], counts) || slices.Contains(Names(), "") {
		t.Errorf("%v does not start with %v", profile, counts)
	}
}

// The oracle walks the parsed term, where Of sees only tokens.
func TestNonlinearTermsAreThoseOfTheTree(t *testing.T) {
	var term func(t *rapid.T, depth int) string
	term = func(t *rapid.T, depth int) string {
		if depth == 0 || rapid.Bool().Draw(t, "leaf") {
			return rapid.SampledFrom([]string{"x", "2", "1.5"}).Draw(t, "atom")
		}
		return "(" + rapid.SampledFrom([]string{"*", "-", "+", "/", "f"}).Draw(t, "head") + " " + term(t, depth-1) + " " + term(t, depth-1) + ")"
	}
	var walk func(e *smtlib.Expr) (isNumber bool, count float64)
	walk = func(e *smtlib.Expr) (bool, float64) {
		if len(e.List) == 0 {
			return e.Kind != smtlib.Symbol, 0
		}
		left, inLeft := walk(e.List[1])
		right, inRight := walk(e.List[2])
		if e.Head() == "*" && !left && !right || e.Head() == "/" && !right {
			inLeft++
		}
		return left && right && strings.Contains("*-/", e.Head()), inLeft + inRight
	}
	rapid.Check(t, func(t *rapid.T) {
		text := term(t, 5)
		parsed, _ := smtlib.Parse(text)
		if _, want := walk(parsed[0]); Of("(assert (p "+text+"))", false)[nonlinearTerms] != want {
			t.Errorf("%s has %v", text, want)
		}
	})
}

func TestAProfileTakesAnyText(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		words := rapid.SliceOf(rapid.SampledFrom([]string{"(", "(", ")", ")", "assert", "declare-fun", "forall", "*", "1", "|", "\""})).Draw(t, "words")
		if profile := Of(strings.Join(words, " "), false); len(profile) != len(Names()) || slices.Min(profile) < 0 {
			t.Errorf("got %v", profile)
		}
	})
}

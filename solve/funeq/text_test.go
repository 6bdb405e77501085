package funeq

import (
	"strings"
	"testing"

	"github.com/fastsmt/fastsmt/internal/smtlib"
	"github.com/fastsmt/fastsmt/solve/funeq/internal/builtin"
	"github.com/fastsmt/fastsmt/solve/funeq/internal/ground"
)

func TestUnknownFunctionsCannotEscapeAnEquation(t *testing.T) {
	const want = "(forall ((x Real)) (=> (distinct x 0.0) (and (= (/ 1.0 (f x)) (/ 1.0 x)) (distinct (f x) 0.0))))"
	if got := smtlib.Print(parse(t, "1/f(x) = 1/x", Reals).assertions[0]); got != want {
		t.Errorf("got %s, want %s", got, want)
	}
}

func TestAZeroExponentKeepsTheConditionsOfItsBase(t *testing.T) {
	if got := smtlib.Print(parse(t, "f(x) = (1/x)^0", Reals).assertions[0]); !strings.Contains(got, "(=> (distinct x 0.0)") {
		t.Errorf("got %s", got)
	}
}

// What is accepted must be well-sorted SMT-LIB.
func FuzzParseText(f *testing.F) {
	for _, seed := range []string{"f(x+y) = 2xf(y)², x ≠ 0", "for all x, y > 0: |g(x, y)| <= 1/x^-3", "f(((", "F(x) = F", "|g(0)|^0=0",
		`Find all odd $f: \mathbb{Q}^+ \to [0, 1)$ with f(⌊x⌋) = \frac{a}{2} for all x ≠ 0, 1.`, "Let N be the naturals. If f(n) > 2^n then n = 1 or n = 2"} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, text string) {
		if problem, err := ParseText(text, Positive, ""); err == nil {
			if _, err := ParseScript(strings.ReplaceAll(ground.Query(problem.assertions).String(), builtin.Prefix, "own.")); err != nil {
				t.Fatalf("%q: %v", text, err)
			}
		}
	})
}

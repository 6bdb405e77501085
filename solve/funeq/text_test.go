package funeq

import (
	"strings"
	"testing"

	"github.com/fastsmt/fastsmt/internal/smtlib"
	"github.com/fastsmt/fastsmt/solve/funeq/internal/ground"
)

func TestSpellings(t *testing.T) {
	for _, same := range [][]string{
		{"f(x) = 2*x*f(y)", "f(x)=2xf(y)", "for all x, y: f(x) == 2·x × f[y]", "f(x) = 2 x f(y) for all real x and y # remark\r\n"},
		{"f(x) = -(x^2) - 1", "f(x) = −x² – 1", "f(x) = -x**2 - 1"},
		{"f(x) = (1/2)*x*(x+1)", "f(x) = 1/2 x(x+1)"},
		{"f(x) = 1/x^2", "f(x) = x^-2", "f(x) = x^(-2)"},
		{"f(x) = x*abs(x - abs(y))", "f(x) = x|x - |y||", "f(x) = xabs(x - |y|)"},
		{"f(x) = y, y > 0, x > 0", "f(x) = y for x, y > 0", "∀x, y > 0: f(x) = y"},
		{"f(x) = y, y > 0, x > 0", "f(x) = y for all x and y > 0", "f(x) = y if y > 0 and x > 0"},
		{"f(x) = y, x != y", "f(x) = y for all x, y, x != y"},
		{"f(x) = y, y != 0", "f(x) = y for all x, y, y != 0"},
		{"f(x) = x, x > 0; f(y) = 0, y < 0", "f(x) = x; f(y) = 0; x > 0; y < 0"},
		{"f(x) = 2*(x+1)", "f[x] = 2[x+1]", "f(x) = 2{x+1}"},
		{"f(x) = 1; g(x) = 2", "f(x) = 1 and g(x) = 2", "f(x) = 1\n\ng(x) = 2", "f(x) = 1, g(x) = 2"},
	} {
		want := ground.Query(parse(t, same[0], Reals).assertions).String()
		for _, text := range same[1:] {
			if got := ground.Query(parse(t, text, Reals).assertions).String(); got != want {
				t.Errorf("%q is read as\n%s, but %q as\n%s", text, got, same[0], want)
			}
		}
	}
}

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

func TestEachCaseKeepsItsOwnCondition(t *testing.T) {
	const want = "(forall ((x Real)) (=> (> x 0.0) (= (f x) x)))(forall ((x Real)) (=> (< x 0.0) (= (f x) 1.0)))"
	for _, text := range []string{"f(x) = x if x > 0; f(x) = 1 if x < 0", "f(x) = x, x > 0, f(x) = 1, x < 0", "for x > 0: f(x) = x, for x < 0: f(x) = 1"} {
		if cases := parse(t, text, Reals).assertions; smtlib.Print(cases[0])+smtlib.Print(cases[1]) != want {
			t.Errorf("%q is read as %s", text, ground.Query(cases))
		}
	}
}

func TestTextErrors(t *testing.T) {
	for text, want := range map[string]string{
		"f(x = 1":                "line 1 column 5: expected ')'",
		"f(x) = 1\nf(x) + ":      "line 2 column 8: expected a number",
		"f(x)":                   "expected an operator or '='",
		"f(x) = x2":              "column 9: expected an operator or the end",
		"f(x) = xsin(x)":         `"xsin" is not supported`,
		"f(x) = 2^x":             "column 10: an exponent must be",
		"f(x) = x^99":            "an exponent must be",
		"f(x) = 1/2x":            "ambiguous",
		"f^2(x) = x":             "ambiguous",
		"f(x) = 1/0":             "division by zero",
		"f(x) = f(x, y)":         "2 arguments here and 1 before",
		"f(x) = 1.2.3":           "not a number",
		"f(x) = 0 if f(x) != x":  "column 13: a condition cannot have a function",
		"x = y if f(x) = f(y)":   "a condition cannot have a function",
		"f([x]y) = f(x)":         "column 3: floors",
		"f(x) = $":               "unexpected character",
		"f(x) = cx, k > 0":       "column 12: this has no function in it",
		"x = 1":                  "no unknown function",
		"":                       "no unknown function",
		strings.Repeat("(", 500): "nested more than 100 deep",
		strings.Repeat(" ", 1e5): "the limit is 16384",
	} {
		if _, err := ParseText(text, Reals, ""); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%.30q: got %v, want %q", text, err, want)
		}
	}
}

// What is accepted must be well-sorted SMT-LIB.
func FuzzParseText(f *testing.F) {
	for _, seed := range []string{"f(x+y) = 2xf(y)², x ≠ 0", "for all x, y > 0: |g(x, y)| <= 1/x^-3", "f(((", "F(x) = F", "|g(0)|^0=0"} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, text string) {
		if problem, err := ParseText(text, Positive, ""); err == nil {
			if _, err := ParseScript(ground.Query(problem.assertions).String()); err != nil {
				t.Fatalf("%q: %v", text, err)
			}
		}
	})
}

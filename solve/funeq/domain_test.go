package funeq

import (
	"strings"
	"testing"
)

// In each of these, a function that agrees with the solution where the equation speaks may still break the rest.
func TestNoValuesAreLeftFreeThatMatter(t *testing.T) {
	runner := newRunner(t)
	for _, text := range []string{
		"f: R -> R, f(x) = x for all rational x; f is continuous at 0",
		"f(n) = n for all integers n; f is continuous",
		"f(x) = 1 for x >= 0; f is continuous at 0",
		"f(x) = 1 for x >= 0; f is continuous on [0, 1]",
		"f(x) = 1 for x > 0; f(x) is an integer for all real x",
		"f(n) = n for all integers n with 0 <= n <= 1; f is a polynomial",
		"f(x) = x for 1 <= x <= 1; f is a polynomial",
		"f(x) = g(x) for x > 0; g(x) = 1 for x > 0; f is a polynomial",
	} {
		result, err := solve(t.Context(), runner, parse(t, text, Reals), 2)
		if err != nil || result.Status != Incomplete || strings.Contains(summary(result), " for x") {
			t.Errorf("%s: got %q, %v", text, summary(result), err)
		}
	}
}

func TestSolutionsCoverWhatTheProblemDependsOn(t *testing.T) {
	checkComplete(t, [][2]string{
		{"Find all polynomials f with f(x) = x^2 for x > 0", "f(x) = x^2"},
		{"Find all polynomials f with f(x) = 2x for 1 <= x <= 2", "f(x) = 2x"},
		{"Find all polynomials f with f(n) = n^3 for all positive integers n", "f(x) = x^3"},
		{"Find all polynomials f with f(x+y) = f(x) + y for all rational x, y", "f(x) = x + c, for any c"},
		{"Find all polynomials f: R+ -> R with f(x) = x^2", "f(x) = x^2 for x > 0"},
		{"f(x) = x for x > 0; f is continuous at 1", "f(x) = x for x > 0"},
		{"f: [0, 1] -> R is continuous; f(x) = x", "f(x) = x for x >= 0 and x <= 1"},
		{"f: Q -> R is continuous; f(x) = x", "f(x) = x for x in Q"},
		{"f: R -> R, f(m, n) = m - n for all integers m, n", "f(x, y) = x - y for x, y in Z"},
	})
}

package text

import (
	"math/big"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/fastsmt/fastsmt/internal/seeded"
	"github.com/fastsmt/fastsmt/internal/term"
)

func reading(source string) (string, error) {
	problem, err := Read(term.NewPool(), source, "R", "")
	if err != nil {
		return "", err
	}
	return strings.TrimPrefix(strings.Join(problem.Reading, " | "), "f: R -> R | "), nil
}

// Each row is a reading, and then ways to write it.
var readings = [][]string{
	{"for all x, y: f(x) = 2*x*f(y)", "f(x)=2xf(y).", "for all x, y: f(x) == 2·x × f[y]", "f(x) = 2 x f(y) for all real x and y # remark\r\n",
		`$f(x) = 2 \cdot x \, f\left(y\right)$`, "𝑓(𝑥) = 2𝑥𝑓(𝑦), ∀𝑥, 𝑦 ∈ ℝ", "f(x) =\n2xf(y)", "ｆ（ｘ）＝２ｘｆ（ｙ）",
		"Let $\\mathbb R$ denote the set of real numbers. Determine all functions $f\\colon\\mathbb{R}\\to\\mathbb{R}$ such that\n\\[ f(x) = 2xf(y) \\]\nholds for all pairs $(x, y)$ of real numbers.",
		"Problem 3. Find all functions f from the reals to the reals which satisfy f(x) = 2xf(y) for any two reals x, y.",
		`\begin{equation*} f(x) &= 2xf(y) \quad \text{for all } x, y \in \mathbb{R}. \end{equation*}`},
	{"for all x: f(2*x) = x", "Find f(x) if f(2x) = x", "If f(2x) = x for all x, find f(x).", "(Baltic Way 2001) Solve f(2x) = x.",
		"IMO 1990, Problem 4. Prove that there is no function f with f(2x) = x."},
	{"f is a polynomial | f(1) = 1", "Find all f ∈ ℝ[x] with f(1) = 1", "Find all polynomials f(x) with real coefficients such that f(1) = 1"},
	{"for all x: f(x) = -x^2 - 1", "f(x) = −x² – 1", "f(x) = -x**2 - 1", "f(x) = -x^{2} - 1"},
	{"for all x: f(x) = (1/2)*x*(x + 1)", "f(x) = 1/2 x(x+1)", `f(x) = \frac12 x(x+1)`, `f(x) = \dfrac{1}{2}x(x+1)`, "f(x) = ½x(x+1)"},
	{"for all x: f(x) = 1/x^2", "f(x) = x^-2", "f(x) = x^(-2)", "f(x) = x⁻²"},
	{"for all x, y: f(x) = x*abs(x - abs(y))", "f(x) = x|x - |y||", "f(x) = xabs(x - |y|)"},
	{"for all x: f(floor(x)) = x - floor(x)", "f(⌊x⌋) = {x}", `f(\lfloor x \rfloor) = \{x\}`, "f(floor(x)) = frac(x)",
		"f([x]) = x - [x], where [t] denotes the greatest integer not exceeding t."},
	{"for all x: f(sqrt(x)) = exp(x) + cbrt(x)", "f(√x) = e^x + ∛x", `f(x^{1/2}) = \exp(x) + \sqrt[3]{x}`, "f(sqrt(x)) = exp(x) + cbrt(x)"},
	{"for all x: f(x) = x*(f(x) + 1) | [...] is a plain bracket", "f(x) = x[f(x) + 1]"},

	{"for all x, y with y > 0 and x > 0: f(x) = y", "f(x) = y, y > 0, x > 0", "f(x) = y for x, y > 0", "∀x, y > 0: f(x) = y",
		"f(x) = y for all x and y > 0", "f(x) = y if y > 0 and x > 0", "f(x) = y for all positive y, x", "f(x) = y\nfor all x, y > 0"},
	{"for all x, y with x != y: f(x) = y", "f(x) = y, x != y", "f(x) = y for all x, y, x != y", "f(x) = y (x ≠ y)", "f(x) = y for all distinct reals x, y"},
	{"for all x with x != 0 and x != 1: f(x) = 2", "f(x) = 2, x ≠ 0, 1", "f(x) = 2 for all x ∉ {0, 1}", `f(x) = 2 for x \in R \setminus \{0, 1\}`},
	{"for all x with x > 0: f(x) = x | for all x with x < 0: f(x) = 1", "f(x) = x if x > 0; f(x) = 1 if x < 0", "f(x) = x, x > 0, f(x) = 1, x < 0",
		"for x > 0: f(x) = x, for x < 0: f(x) = 1", "for all x: f(x) = x if x > 0, f(x) = 1 if x < 0", "if x > 0 then f(x) = x, if x < 0 then f(x) = 1",
		"for x > 0:\nf(x) = x\nfor x < 0:\nf(x) = 1", "(i) f(x) = x for x > 0,\n(ii) f(x) = 1 for x < 0."},
	{"for all x: f(x) <= 1 | for all x with x > 0: f(2*x) = f(x)", "f(x) <= 1\nf(2x) = f(x) for x > 0", "f(x) <= 1; f(2x) = f(x), x > 0",
		"f(x) <= 1 for all x, and f(2x) = f(x) for x > 0", "f(x) <= 1. For x > 0, f(2x) = f(x)."},
	{"for all x with x > 0: f(2*x) = f(x) | for all x: f(x) <= 1", "f(2x) = f(x) for x > 0\nf(x) <= 1", "for x > 0: f(2x) = f(x); f(x) <= 1"},
	{"for all x, y with f(x) = f(y): x = y", "f(x) = f(y) => x = y", "x = y if f(x) = f(y)", "if f(x) = f(y), then x = y", `f(x) = f(y) \implies x = y`},
	{"for all x with f(x) > 0: f(x) = x", "f(x) = x for all x such that f(x) > 0", "f(x) = x whenever f(x) > 0"},

	{"k: R -> R | for all x, y: f(x + y) = k(y)", "f(x+y) = k(y)"},
	{"φ: R -> R | for all x, y: f(x) = φ(x + y)", "f(x) = φ(x+y)", `f(x) = \varphi(x+y)`, "f(x) = phi(x+y)"},
	{"cost: R -> R | for all x: cost(x + 1) = x", "cost: R -> R, cost(x+1) = x"},
	{"f_1: R -> R | f_2: R -> R | for all x: f_1(x) = f_2(x)", "f₁(x) = f_{2}(x)"},
	{"π is 3.14159... | for all x: f(x) = π*x", "f(x) = πx", `f(x) = \pi x`, "f(x) = pi*x"},
	{"a is a constant | for all x, y: f(x + y) = a*y", "f(x+y) = ay", "Let a be a real number. Find all f with f(x+y) = ay.", "f(x+y) = ay, where a is a constant"},
	{"a is a constant | for all x: f(x + a) = x", "f(x+a) = x for all x", "Given a real a, solve f(x+a) = x"},
	{"for all a, x: f(x + a) = x", "f(x+a) = x for all x and a"},
	{"f: Z -> R | a is a constant | b is a constant | for all n with n in Z: f(n) = a*n + b", "f(n) = an + b for all integers n"},

	{"f: Z -> Z | for all a, b with a in Z and b in Z: f(a) = f(f(b))", "f: Z -> Z, f(a) = f(f(b))", "f(a) = f(f(b)) for all integers a and b"},
	{"f: R+ -> R0+ | for all x with x > 0: f(x) = x", "f: R+ -> R0+, f(x) = x", `f: \mathbb{R}_{>0} \to \mathbb{R}_{\ge 0}, f(x) = x`, "f: (0, +∞) → [0, ∞); f(x) = x",
		"f: ℝ⁺ → ℝ₀⁺\nf(x) = x", "Find all f from the positive reals to the non-negative reals with f(x) = x."},
	{"f: Z0+ -> Q | f(0) = 1", "f: N_0 -> Q, f(0) = 1", "f: N ∪ {0} -> Q, f(0) = 1", "f: N -> Q, f(0) = 1. Here N is the set of nonnegative integers."},
	{"f is strictly increasing | f is odd | f(1) = 1", "Find all strictly increasing odd functions f with f(1) = 1", "f(1) = 1, f is strictly increasing and odd", "f(x) is strictly increasing. f(x) is odd. f(1) = 1"},
	{"g: R -> R | g is injective | f(1) = g(1)", "Find all functions f and injective functions g with f(1) = g(1)", "f(1) = g(1), where g is one-to-one"},
	{"c is a constant | for all x, y: f(x + y) = c*y", "f(x+y) = cy for some real c and all x, y", "f(x+y) = cy for some c, all x, y",
		"For some c and all real x, y we have f(x+y) = cy", "There is c such that f(x+y) = cy for all x, y", "f(x+y) = cy for all x, y and some constant c",
		"Find all c and all f for which all x, y satisfy f(x+y) = cy"},
	{"f: Z -> R | k is a constant | for all m, n with m in Z and n in Z: f(m + n) = k*n | k in Z", "f(m+n) = kn for some integer k and all integers m, n"},
	{"t is a constant | for all x: f(x + t) = f(x) | t > 0", "f(x+t) = f(x) for some t > 0", "f(x+t) = f(x), where t > 0 is a constant"},
	{"t is a constant | for all x: f(t) <= f(x)", "f(t) <= f(x) for some t and all x", "There is t such that f(t) <= f(x) for all x"},
	{"f is odd | for all x with x > 0: f(x) = 1", "f(x) = 1 for x > 0, and f is odd", "f is odd, and for all x > 0, f(x) = 1", "f(x) = 1, x > 0, f is odd",
		"Find all odd f: R -> R such that for x > 0, f(x) = 1", "Find all f that are odd and satisfy f(x) = 1 whenever x > 0"},
	{"f is in R+ on R- | f(1) = 1", "f(1) = 1, f is positive on R-"},
	{"f is continuous | for all x with x in Q: f(x) = x", "Find all continuous f with f(x) = x for all rational x"},
	{"for all x: f(2*x) = f(x) | for all x with x in Z: f(x) = 1", "f(2x) = f(x). f(x) = 1 for all integers x", "f(2x) = f(x) for all real x, and f(x) = 1 for all integers x"},
	{"f: R+ -> R | for all x with x > 0: f(x) = 1", "f is defined for all positive x and satisfies the identity f(x) = 1", "Solve f(x) = 1 on R+"},
	{"f is continuous at 0 | f is bounded above on R+ | f(1) = 1", "f(1) = 1, f is continuous at x = 0 and bounded from above on (0, ∞)"},
}

func TestReadings(t *testing.T) {
	for _, row := range readings {
		for _, source := range row[1:] {
			if got, err := reading(source); got != row[0] {
				t.Errorf("%q\n got %q, %v\nwant %q", source, got, err, row[0])
			}
		}
	}
}

func TestRefusals(t *testing.T) {
	for source, want := range map[string]string{
		"f(x = 1":                               "line 1 column 5: expected ')'",
		"f(x) = 1\nf(x) + ":                     "line 2 column 8: expected a number",
		"if f(x) = x":                           "is this the equation, or a condition",
		"Find all f: R -> R":                    "f occurs in no equation",
		"f(x)":                                  "expected an operator or '='",
		"f(x) = x2":                             "column 9: expected an operator or the end",
		"f(x) = xsin(x)":                        `"sin" is not supported`,
		"f(x) = x^99":                           "an exponent must be",
		"f(x) = x^y":                            "stated to be positive",
		"f(x) = 1/2x":                           "ambiguous",
		"f^2(x) = x":                            "ambiguous",
		"f(x) = 1/0":                            "division by zero",
		"f(x) = f(x, y)":                        "2 arguments here and 1 before",
		"f(x) = 1.2.3":                          "not a number",
		"f(x) = @":                              "unexpected character",
		"f'(x) = x":                             "derivatives",
		"f(x) = log(x)":                         "the base of log",
		"f(x) = √xy":                            "where does the argument of sqrt end",
		"f([x]y) = f(x)":                        "column 3: is [...] a floor or a bracket",
		"f([x+2]) = x":                          "a floor or a bracket",
		"f(x) = 2{x+1}":                         "a fractional part or a bracket",
		"f(x) = k(x+y)":                         "a function or a product",
		"f(x) = k(y) + k":                       "as a number elsewhere",
		"f(x) = erf(x)":                         `declare a function as in "erf: R -> R"`,
		"f(x) = x sometimes":                    `"sometimes" is not a word`,
		"f(x) = x, f is not odd":                `"not" is not a word`,
		"f(x+a) = f(x)":                         "is a a variable or a constant",
		"f(x) = cx, k > 0":                      "column 12: this has no function in it",
		"f(x) > 0\nf(2x) = f(x)\nfor x > 0":     "which equations",
		"f(x) > 0 and f(2x) = f(x) if x > 0":    "which equations",
		"for x > 0 f(x) = 1":                    "Put a comma",
		"f(x) = 0 or f(x) = 1 and f(0) = 0":     "bind tighter",
		"for all x there exists y, f(y) = x":    "depends on a variable",
		"f(x) = x for all x except x = 0":       "'except' cannot be read",
		"f(n) = n for all odd n":                "odd and even numbers",
		"f: N -> N, f(0) = 1":                   "N0",
		"f: R -> R, f: Z -> Z, f(0) = 1":        "another set",
		"f is increasing or decreasing, f(0)=1": "'or' cannot be read",
		strings.Repeat("(", 500):                "nested more than 100 deep",
		strings.Repeat("√", 500):                "nested more than 100 deep",
		strings.Repeat(" ", 1e5):                "the limit is 16384",
	} {
		if got, err := reading(source); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%.40q: got %q, %v; want %q", source, got, err, want)
		}
	}
}

// Each row is a refusal, and then what earns it after the sentence "f(x+y) = f(x) + g(y)".
func TestNoWordIsDropped(t *testing.T) {
	for _, row := range [][]string{
		{"cannot be read here", "f(t) = 0 for one t", "f(x) = 0 for two values of x", "f(x) > 0 only for x > 0", "f(x) = 0 has solutions", "f is the identity",
			"One of f and g is odd", "Is f odd?", "Determine whether f is odd", "f is bounded by a constant"},
		{"expected a letter", "f is a constant", "Find all constant g", "f(t) = 0 for some 0 < t < 1"},
		{"nothing is said of", "f(0) = 1, b"},
		{"occurs in no equation", "For some t, f is continuous"},
		{"which function", "It is odd"},
		{"call it surjective", "f takes all real values"},
		{"only real coefficients", "f is a polynomial over Z"},
		{"always an unknown", "f(g(0)) = 0 for all functions g", "f(g(0)) = 0 for every odd g"},
		{"no equation beside it", "f(x) = 1 for all integers m"},
		{"the same as the other", "f(x) = 0 for some x", "f(t) = 0 for some t. f(t) = 1 for some t"},
		{"depends on a variable", "For each z there is a constant c with f(z) = c", "f(t) = z for some t", "For z > 0 there is t with f(t) = z"},
		{"a variable or a constant", "f(z) = c for some c and z", "Find all z such that f(z) = 0", "Let x be a real with f(x) = 0"},
		{"cannot be part of a condition", "f(x) = 0 if x = 2n for some integer n", "If f(x) > 0 for all x, then f(0) = 1", "f(0) = 1 if f(t) = 0 for some t"},
		{`"for all" or "for some"`, "f(x) = 0 for a real number x"},
		{"of which letters", "f(n) = a for all n, a is a constant", "f(x) = y for all x and y = 1"},
		{"is this the domain", "f takes positive values on (0, 1)", "On Q, f is odd", "f is an increasing function on R+", "g(x) = x on Q"},
		{"for both properties", "f is increasing and bounded on R+"},
		{"a property cannot", "f is odd => f(1) = 1", "f is continuous for some x"},
		{"which equations", "f(x+1) = f(x) and f(x) = x for 0 <= x < 1", "For x > 0, f(x) = 1, and g(x) = 1 for all x"},
		{"on what is said of the function", "f is odd\nfor x > 0", "Find f(x) for x > 0", "f is odd where f(x) > 0", "f is odd if f(1) = 1"},
	} {
		for _, source := range row[1:] {
			if got, err := reading("f(x+y) = f(x) + g(y). " + source); err == nil || !strings.Contains(err.Error(), row[0]) {
				t.Errorf("%q: got %q, %v; want %q", source, got, err, row[0])
			}
		}
	}
}

func TestConditionOfAPropertyNeverPassesToTheEquation(t *testing.T) {
	seeded.Check(t, 500, func(t *rapid.T) {
		pick := func(choices ...string) string { return rapid.SampledFrom(choices).Draw(t, "words") }
		property := pick("f is increasing", "f is continuous", "f(x) is bounded", "f is positive", "f is a polynomial", "f takes positive values", "f is an odd function")
		condition := pick("for x > 0", "for all x > 0", "if x > 0", "whenever x != 1", "for all rational x", "for x in (0, 1)", "for all x such that x < 2", "(x > 0)")
		remark := pick(property+" "+condition, property+", "+condition, condition+", "+property)
		equation, joint := "f(x+y) = f(x) + y"+pick("", " for all real x, y"), pick(", and ", ". ", "; ", "\n", " and ")
		source := pick("", "Find all f: R -> R such that ") + pick(equation+joint+remark, remark+joint+equation)
		if got, err := reading(source); err == nil {
			t.Fatalf("%q is read as %q", source, got)
		}
	})
}

// formula draws a formula, in any mix of notations, with its value at x = 3.
func formula(t *rapid.T, depth int) (string, *big.Rat) {
	if depth == 0 {
		n := rapid.Int64Range(1, 4).Draw(t, "leaf")
		return strings.ReplaceAll(big.NewInt(n).String(), "3", rapid.SampledFrom([]string{"x", "𝑥"}).Draw(t, "x")), big.NewRat(n, 1)
	}
	a, u := formula(t, depth-1)
	b, v := formula(t, rapid.IntRange(0, depth-1).Draw(t, "depth"))
	spell := func(spellings ...string) string {
		return strings.NewReplacer("A", a, "B", b).Replace(rapid.SampledFrom(spellings).Draw(t, "spelling"))
	}
	switch op := rapid.IntRange(0, 4).Draw(t, "op"); {
	case op == 0:
		return spell("A + B", "A+(B)"), new(big.Rat).Add(u, v)
	case op == 1:
		return spell("A - (B)", `A − \left(B\right)`), new(big.Rat).Sub(u, v)
	case op == 2 && v.Sign() != 0:
		return spell(`\frac{A}{B}`, "((A)/(B))", "((A)÷(B))"), new(big.Rat).Quo(u, v)
	case op == 3:
		return spell("(A)²", "(A)^{2}", "|A|**2"), new(big.Rat).Mul(u, u)
	}
	return spell("(A)(B)", `(A) \times (B)`, "(A)·(B)"), new(big.Rat).Mul(u, v)
}

// What is read, and what is shown of it when read again, has the value that was written.
func TestFormulasKeepTheirValue(t *testing.T) {
	seeded.Check(t, 300, func(t *rapid.T) {
		source, want := formula(t, 3)
		for range 2 {
			problem, err := Read(term.NewPool(), "f(x) = "+source, "R", "")
			if err != nil {
				t.Fatalf("%s: %v", source, err)
			}
			parts := term.Subterms(problem.Assertions...)
			var right *term.Term
			for _, part := range parts {
				if part.Op() == term.Eq {
					right = part.Arg(1)
				}
			}
			got, err := term.NewEvaluator(func(*term.Term, []term.Value) (term.Value, bool) { return term.Value{Number: big.NewRat(3, 1)}, true }).Eval(right)
			if err != nil || got.Number.Cmp(want) != 0 {
				t.Fatalf("%s is %v, %v; want %s", source, got.Number, err, want)
			}
			source = Format(right)
		}
	})
}

// No jumble of the pieces of real problems crashes the reader, and each refusal has a place.
func TestJumbles(t *testing.T) {
	var pieces []string
	for _, row := range readings {
		for _, source := range row[1:] {
			pieces = append(pieces, strings.SplitAfter(source, " ")...)
		}
	}
	seeded.Check(t, 3000, func(t *rapid.T) {
		words := strings.SplitAfter(rapid.SampledFrom(rapid.SampledFrom(readings).Draw(t, "row")).Draw(t, "source"), " ")
		for range rapid.IntRange(1, 3).Draw(t, "changes") {
			words[rapid.IntRange(0, len(words)-1).Draw(t, "at")] = rapid.SampledFrom(pieces).Draw(t, "piece")
		}
		if _, err := reading(strings.Join(words, "")); err != nil && !strings.HasPrefix(err.Error(), "line ") {
			t.Fatal(err)
		}
	})
}

package funeq

import (
	"context"
	"errors"
	"fmt"
	"os/exec"
	"runtime"
	"slices"
	"strings"
	"testing"
	"time"

	"pgregory.net/rapid"

	"github.com/fastsmt/fastsmt/internal/seeded"
	"github.com/fastsmt/fastsmt/internal/worker"
	"github.com/fastsmt/fastsmt/internal/worker/workertest"
	"github.com/fastsmt/fastsmt/internal/z3"
	"github.com/fastsmt/fastsmt/solve/funeq/internal/ground"
	"github.com/fastsmt/fastsmt/solve/funeq/internal/proof"
)

func newRunner(t *testing.T) worker.Runner {
	t.Helper()
	pool, _ := workertest.Pool(t, 1)
	return pool
}

func parse(t *testing.T, text string, domain Domain) *Problem {
	t.Helper()
	problem, err := ParseText(text, domain, "")
	if strings.HasPrefix(text, "(assert") || strings.HasPrefix(text, "(declare") {
		problem, err = ParseScript("(declare-fun f (Real) Real)" + text)
	}
	if err != nil {
		t.Fatal(err)
	}
	return problem
}

func summary(result Result) string {
	var texts []string
	for _, solution := range result.Solutions {
		texts = append(texts, solution.Text)
	}
	slices.Sort(texts)
	return strings.Join(append([]string{string(result.Status)}, texts...), " | ")
}

func stockZ3(script string) string {
	command := exec.Command("z3", "-in")
	command.Stdin = strings.NewReader(script)
	output, err := command.CombinedOutput()
	if err != nil {
		return fmt.Sprint(string(output), err)
	}
	return string(output)
}

func TestCompleteWithCertificate(t *testing.T) {
	runner := newRunner(t)
	for _, c := range []struct {
		text   string
		domain Domain
		want   string
	}{
		{"f(x+y) = f(x) + 3y", Reals, "f(x) = 3x + c, for any c"},
		{"f(x) + 2f(1-x) = x^2", Reals, "f(x) = x^2/3 - 4x/3 + 2/3"},
		{"f(x)f(y) = f(x-y)", Reals, "f(x) = 0 | f(x) = 1"},
		{"f(x)f(y) = 2xy", Reals, "f(x) = c*x, for any c with c^2 = 2"},
		{"f(xf(y) + x) = xy + f(x)", Reals, "f(x) = -x | f(x) = x"},
		{"(x-y)f(x+y) - (x+y)f(x-y) = 4xy(x^2-y^2)", Reals, "f(x) = x^3 + c*x, for any c"},
		{"f(x+y) = f(x) + g(y); g(x) = 2x", Reals, "f(x) = 2x + c, g(x) = 2x, for any c"},
		{"f(x,y) + f(y,z) = x - z", Reals, "f(x, y) = x - y"},
		{"f(x+y) <= f(x) + y", Reals, "f(x) = x + c, for any c"},
		{"f(x) + 2f(1/x) = 3x", Reals, "f(x) = (-x^2 + 2)/x for x != 0"},
		{"xf(x) + 2f(-x) = 1", Reals, "f(x) = (x + 2)/(x^2 + 4)"},
		{"f(xf(y)) = f(xy) + x", Positive, "f(x) = x + 1 for x > 0"},
		{"f(x^2) = 3x^2", Positive, "f(x) = 3x for x > 0"},
		{"yf(x) = xf(y); f(x) > x", Positive, "f(x) = c*x for x > 0, for any c with c > 1"},
		{"f(x) = 123456789012345678901x", Reals, "f(x) = 123456789012345678901x"},
		{"f(x) - f(-x) = 1", Reals, ""},
		{"(declare-const x Real)(assert (forall ((c Real)) (= (f c) (+ c x))))", Reals, "f(y) = y + c, x = c, for any c"},
	} {
		result, err := Solve(t.Context(), runner, parse(t, c.text, c.domain))
		if got, want := summary(result), strings.TrimSuffix("complete | "+c.want, " | "); err != nil || got != want {
			t.Errorf("%s: got %q, %v; want %q", c.text, got, err, want)
		}
		if checks := strings.Count(result.Certificate, "(check-sat)"); checks == 0 || checks < 12 && stockZ3(result.Certificate) != strings.Repeat("unsat\n", checks) {
			t.Errorf("%s: Z3 does not confirm\n%s", c.text, result.Certificate)
		}
	}
}

// checkComplete takes rows of a problem and its solutions.
func checkComplete(t *testing.T, rows [][2]string) {
	t.Helper()
	runner := newRunner(t)
	for _, row := range rows {
		result, err := solve(t.Context(), runner, parse(t, row[0], Reals), 5)
		if got := summary(result); err != nil || got != "complete | "+row[1] {
			t.Errorf("%s: got %q, %v; want complete with %q", row[0], got, err, row[1])
		}
	}
}

func TestConditionsConstantsAndProperties(t *testing.T) {
	checkComplete(t, [][2]string{
		{"f(x) <= 0\nyf(x) = xf(y) for y > 0", "f(x) = 0"},
		{"3f(x) + f(-x) = 2πx", "f(x) = π*x"},
		{"f(x+y) = f(y) - kx", "f(x) = -k*x + c, for any c"},
		{"f(x+y) = f(x) + u(y); u(x) = 2x", "f(x) = 2x + c, u(x) = 2x, for any c"},
		{"g(x)h(y) = 0", "g arbitrary, h(x) = 0 | g(x) = 0, h arbitrary"},
		{"f(x) + f(⌊x⌋) = x + ⌊x⌋", "f(x) = x"},
		{"f(f(x)) = x; f(y) >= f(x) if y > x", "f(x) = x"},
		{"Find all surjective f with f(f(x)) = 2f(x).", "f(x) = 2x"},
		{"f(x+y) = f(x) + f(y); f(xy) = f(x)f(y)", "f(x) = 0 | f(x) = x"},
		{"f: N -> N, f(f(n)) + f(n) = 2n + 6", "f(x) = x + 2 for x in Z and x > 0"},
		{"f(xy) + f(xz) - f(x)f(yz) >= 1", "f(x) = 1"},
		{"Find all injective f with f(f(x)) = f(x - 1).", "f(x) = x - 1"},
	})
}

func TestShapes(t *testing.T) {
	checkComplete(t, [][2]string{
		{"f: R+ -> R+, f(x)f(x) = 4x", "f(x) = 2sqrt(x) for x > 0"},
		{"f(x)^2 = x^2, f(x) >= 0", "f(x) = (x if x >= 0; -x if x < 0)"},
		{"f(x) = 2x if x > 0; f(x) = 1 if x <= 0", "f(x) = (2x if x > 0; 1 if x <= 0)"},
		{"xf(x) = x^2", "f(x) = (x if x != 0; c if x = 0), for any c"},
	})
}

func TestOlympiadProblems(t *testing.T) {
	checkComplete(t, [][2]string{
		{"f(x² + f(y)) = y + f(x)²", "f(x) = x"},
		{"f(x - f(y)) = f(f(y)) + xf(y) + f(x) - 1", "f(x) = -x^2/2 + 1"},
		{"f: Z → Z, f(2a) + 2f(b) = f(f(a + b))", "f(x) = 0 for x in Z | f(x) = 2x + c for x in Z, for any c with c in Z"},
	})
}

// A theorem is cited where its condition holds. Without the condition there are other solutions, so no proof may come.
func TestTheoremsNeedTheirConditions(t *testing.T) {
	runner := newRunner(t)
	for _, c := range []struct{ theorem, equation, with, without, want string }{
		{"Cauchy's equation", "f(x+y) = f(x) + f(y)", "f is continuous at 0", "f(1) > 0", "f(x) = c*x, for any c"},
		{"Cauchy's equation", "f(x+y) = f(x) + f(y)", "f is monotone", "f is injective", "f(x) = c*x, for any c"},
		{"Cauchy's equation", "f(x+y) = f(x) + f(y)", "f is bounded above on [0, 1]", "f is bounded above on [1, 1]", "f(x) = c*x, for any c"},
		{"Cauchy's equation", "f(x+y) = f(x) + f(y) + 2xy", "f: Q -> R", "f(n) >= 0 for all integers n", "f(x) = x^2 + c*x for x in Q, for any c"},
		{"Jensen's equation", "f: R+ -> R, 2f((x+y)/2) = f(x) + f(y)", "f is continuous", "f(1) = 1", "f(x) = a*x + b for x > 0, for any a, b"},
		{"Cauchy's exponential equation", "f(x+y) = f(x)f(y), f(1) = 2", "f is increasing", "f(x) > 0", "f(x) = 2^x"},
		{"Cauchy's logarithmic equation", "f: R+ -> R, f(xy) = f(x) + f(y)", "f is continuous", "f(2) > 0", "f(x) = c*ln(x) for x > 0, for any c"},
		{"Cauchy's power equation", "f: R+ -> R+, f(xy) = f(x)f(y)", "f is continuous", "f(x) >= 0", "f(x) = x^c for x > 0, for any c"},
		{"induction", "f(x+1) = f(x) + 3x^2, f(0) = 0", "f: N0 -> R", "f: R0+ -> R", "f(x) = x^3 - 3x^2/2 + x/2 for x in Z and x >= 0"},
		{"induction", "f: Z -> R, f(0) = 1", "f(n+1) = 2f(n)", "f(n+1) = 2f(n) for n != -3", "f(x) = 2^x for x in Z"},
		{"infinitely many roots", "f(x+1) = f(x) + 2x + 1", "f is a polynomial", "f is continuous", "f(x) = x^2 + c, for any c"},
		{"the two parts of a fraction", "f: Q -> Q, f(x+1) = f(x) + 1", "f(xy) = f(x)f(y)", "f(0) = 0", "f(x) = x for x in Q"},
		{"proportional shifts", "f(x + f(y)) = f(x + y) + f(y)", "f: R+ -> R+", "f: R -> R", "f(x) = 2x for x > 0"},
	} {
		result, err := solve(t.Context(), runner, parse(t, c.equation+"; "+c.with, Reals), 5)
		if got := summary(result); err != nil || got != "complete | "+c.want || !strings.Contains(strings.Join(result.Explanation, "\n"), c.theorem) {
			t.Errorf("%s; %s: got %q, %v; want %q by %s\n%s", c.equation, c.with, got, err, c.want, c.theorem, strings.Join(result.Explanation, "\n"))
		}
		if result, err = solve(t.Context(), runner, parse(t, c.equation+"; "+c.without, Reals), 2); err != nil || result.Status == Complete {
			t.Errorf("%s; %s: got %q, %v", c.equation, c.without, summary(result), err)
		}
	}
}

// Each of these has solutions that are not found.
func TestIncomplete(t *testing.T) {
	runner := newRunner(t)
	for text, want := range map[string]string{
		"f(x+y) = f(x) + f(y)":  "f(x) = c*x, for any c",
		"f(x+y) = f(x) + k(y)":  "f(x) = a*x + b, k(x) = a*x, for any a, b",
		"f(x)^2 = x^2":          "f(x) = -x | f(x) = x",
		"f(x^2) = x^2":          "f(x) = (x if x >= 0; c if x < 0), for any c",
		"f: Z -> Z, f(2n) = 2n": "f(x) = (x if x != 1; c + 1 if x = 1) for x in Z",
	} {
		result, err := solve(t.Context(), runner, parse(t, text, Reals), 2)
		if got := summary(result); err != nil || result.Status != Incomplete || !strings.Contains(got, " | "+want) {
			t.Errorf("%s: got %q, %v; want incomplete with %q", text, got, err, want)
		}
	}
}

// The proof depends on the work done, not on how fast or in what order the machine does it.
func TestSameProofOnOneCore(t *testing.T) {
	var proofs []string
	for _, cores := range []int{1, 4} {
		old := runtime.GOMAXPROCS(cores)
		result, err := Solve(t.Context(), newRunner(t), parse(t, "f(f(x)^2 + f(y)) = xf(x) + y", Reals))
		if runtime.GOMAXPROCS(old); err != nil || result.Status != Complete {
			t.Fatalf("got %s, %v", result.Status, err)
		}
		proofs = append(proofs, strings.Join(result.Explanation, "\n"))
	}
	if proofs[0] != proofs[1] {
		t.Errorf("one proof is\n%s\nand the other\n%s", proofs[0], proofs[1])
	}
}

// The left side is random, and the right side is what it comes to for a random polynomial.
func TestFindsPlantedSolution(t *testing.T) {
	runner := newRunner(t)
	arguments := []string{"x", "y", "x+y", "x-y", "2x+1", "xy", "-y", "x^2", "f(y)", "x+f(y)"}
	factors := []string{"1", "-1", "2", "x", "y", "-3", "f(x)"}
	equations := rapid.Custom(func(t *rapid.T) [2]string {
		coefficient := rapid.IntRange(-3, 3)
		planted := fmt.Sprintf("(%d(@)^2 + (%d)(@)/2 + (%d))", coefficient.Draw(t, "a"), coefficient.Draw(t, "b"), coefficient.Draw(t, "c"))
		at := func(arg string) string { return strings.ReplaceAll(planted, "@", arg) }
		expand := strings.NewReplacer("f(x)", at("x"), "f(y)", at("y")).Replace
		left, right := "3f(x+2y)", "3"+at("x+2y")
		for range rapid.IntRange(1, 3).Draw(t, "terms") {
			factor, arg := rapid.SampledFrom(factors).Draw(t, "factor"), rapid.SampledFrom(arguments).Draw(t, "argument")
			left += " + (" + factor + ")f(" + arg + ")"
			right += " + (" + expand(factor) + ")" + at(expand(arg))
		}
		return [2]string{left + " = " + right, "f(x) = " + at("x")}
	})
	for seed := range 16 {
		example := equations.Example(seed)
		result, err := solve(t.Context(), runner, parse(t, example[0], Reals), 0)
		if err != nil {
			t.Fatal(err)
		}
		// Z3, not the finder, says whether a reported family has the planted polynomial in it.
		planted := parse(t, example[1], Reals).assertions
		if !slices.ContainsFunc(result.Solutions, func(s Solution) bool {
			script := ""
			for _, parameter := range s.Parameters {
				script += "(declare-const " + parameter + " Real)"
			}
			claim := strings.Replace(ground.Query(planted).String(), "(declare-fun f (Real) Real)", s.Definitions[0], 1)
			return stockZ3(script+claim+"(assert "+s.Condition+")(check-sat)") == "sat\n"
		}) {
			t.Errorf("seed %d: %s: %q lacks %s", seed, example[0], summary(result), example[1])
		}
	}
}

// Whatever the search proves, it must not rule out a solution. This one is planted, and no template has it.
func TestPlantedSolutionIsNeverRuledOut(t *testing.T) {
	runner := newRunner(t)
	arguments := []string{"x", "y", "x+y", "xy", "x+1", "2x", "x^2", "x+f(y)", "xf(y)"}
	seeded.Check(t, 25, func(rt *rapid.T) {
		planted := rapid.SampledFrom([]string{"((@)^5)", "((@)^6 + 1)", "(|(@) - 3| + 1)", "max(@, 4)"}).Draw(rt, "planted")
		at := func(arg string) string { return strings.ReplaceAll(planted, "@", arg) }
		var left, right []string
		for _, arg := range rapid.SliceOfN(rapid.SampledFrom(arguments), 1, 3).Draw(rt, "arguments") {
			left, right = append(left, "f("+arg+")"), append(right, at(strings.ReplaceAll(arg, "f(y)", at("y"))))
		}
		sign := rapid.SampledFrom([]string{" + ", " - ", " * "}).Draw(rt, "sign")
		text := rapid.SampledFrom([]string{"", "f: R+ -> R+, ", "f: Z -> Z, ", "f: N -> N, ", "f: Q -> Q, "}).Draw(rt, "sets") +
			strings.Join(left, sign) + " = " + strings.Join(right, sign)
		problem := parse(t, text, Reals)
		prover := proof.NewProver(t.Context(), &ground.Oracle{Runner: runner, Pool: problem.pool}, problem.assertions)
		defer prover.Close()
		if p := prover.Attempt(0); p != nil {
			rt.Fatalf("%s is refuted:\n%s", text, strings.Join(p.Explain(), "\n"))
		}
	})
}

func TestCheck(t *testing.T) {
	runner := newRunner(t)
	const shift = "(assert (forall ((x Real) (y Real)) (= (f (+ x y)) (+ (f x) (* 2 y)))))"
	for script, want := range map[string]z3.Answer{
		shift + "(assert (not (exists ((c Real)) (forall ((x Real)) (= (f x) (+ c (* 2 x)))))))": z3.Unsat,
		shift + "(assert (> (f 0) (f 1)))": z3.Unsat,
		shift + "(assert (exists ((x Real)) (= (f (abs x)) (ite (> x 0) (- (f x) 1) (f (- x 1))))))": z3.Unsat,
		shift + "(declare-const n Int)(declare-const k Real)(assert (< 0 (f 0) 1))":                  z3.Sat,
		// The witness depends on x. As a constant it would give a false refutation.
		"(assert (forall ((x Real)) (exists ((y Real)) (= (f y) x))))": z3.Sat,
		// x/0 is not x times 1/0.
		"(assert (forall ((x Real)) (= (f x) x)))(assert (forall ((x Real)) (=> (= x 0) (= (/ x (f x)) 1))))": z3.Unknown,
	} {
		p := parse(t, script, Reals)
		answer, model, err := Check(t.Context(), runner, p.pool, p.symbols, p.assertions)
		if !Applies(p.assertions) || err != nil || answer != want {
			t.Errorf("%s: got %s, %v; want %s", script, answer, err, want)
		}
		if answer == z3.Sat {
			assertions := strings.NewReplacer("(declare-const n Int)", "", "(declare-const k Real)", "").Replace(script)
			if output := stockZ3(model + assertions + "(check-sat)"); output != "sat\n" || strings.Count(model, "define-fun") != len(p.symbols) {
				t.Errorf("%s: Z3 says %s of the model %s", script, output, model)
			}
		}
	}
	if Applies(parse(t, "(assert (= (f 1) 2))", Reals).assertions) {
		t.Error("Applies to a ground formula")
	}
}

// stubborn is a runner on which every job ends in the same way.
type stubborn struct {
	result worker.Result
	err    error
}

func (stubborn) Slots() int { return 1 }

func (s stubborn) Run(context.Context, worker.Job) (worker.Result, error) { return s.result, s.err }

func TestNothingIsClaimedWithoutZ3(t *testing.T) {
	problem := parse(t, "f(x) - f(-x) = 1", Reals)
	if result, err := Solve(t.Context(), stubborn{result: worker.Result{Status: worker.Timeout}}, problem); err != nil || result.Status != Unknown {
		t.Errorf("got %s, %v from a Z3 that times out", result.Status, err)
	}
	broken := errors.New("no workers")
	if _, err := Solve(t.Context(), stubborn{err: broken}, problem); !errors.Is(err, broken) {
		t.Errorf("got %v from a broken runner", err)
	}
	ctx, cancel := context.WithDeadline(t.Context(), time.Now())
	defer cancel()
	if result, err := Solve(ctx, newRunner(t), problem); err != nil || result.Status != Unknown {
		t.Errorf("got %s, %v past the deadline", result.Status, err)
	}
}

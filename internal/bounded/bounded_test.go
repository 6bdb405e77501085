package bounded

import (
	"context"
	"fmt"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/fastsmt/fastsmt/internal/z3"
)

func cubes(n int) string {
	return fmt.Sprintf("%s(assert (= (+ (* x x x) (* y y y) (* z z z)) %d))", declarations, n)
}

func TestAnswers(t *testing.T) {
	for _, c := range []struct {
		name, assertions string
		bound            int64
		want             z3.Answer
		reason           string
	}{
		{"nothing", "", 0, z3.Sat, ""},
		{"beyond the first boxes", "(assert (> z 3))(assert (> y (* z z)))(assert (> x (* y y)))", 0, z3.Sat, ""},
		{"an empty box is no proof", "(assert (> z 3))(assert (> y (* z z)))(assert (> x (* y y)))", 100, z3.Unknown, "no model from -100 to 100"},
		{"a box around implied bounds is", "(assert (= (+ (* x x) (* y y)) 21))", 100, z3.Unsat, ""},
		{"residues", "(assert (= (- (* x x) (* 3 y y)) 2))", 0, z3.Unsat, "modulo 3"},
		{"a quadratic in the last variable", "(assert (> x 900))(assert (= (+ (* y y) (* 3 y) (* 2 x x x x)) (+ (* 3 x x x x) (* 3 x x))))", 0, z3.Sat, ""},
		{"past 64 bits", "(assert (> x 100000000000000000000000))(assert (= (mod x 7) 3))(assert (< y (- 9223372036854775808)))", 0, z3.Sat, ""},
		{"a product that wraps to zero", "(assert (= x y 4294967296))(assert (= (* x y) 0))", 0, z3.Unsat, ""},
		{"negative operands", "(assert (= x (- 7)))(assert (= y (- 2)))(assert (not (and (= (div x y) 4) (= (mod x y) 1))))", 0, z3.Unsat, ""},
		{"division by zero gives anything", "(assert (= y 0))(assert (<= 0 x 1))(assert (= (div x y) 5))(assert (= (mod x y) (- 9)))", 0, z3.Sat, ""},
		{"but always the same", "(assert (<= 0 x 3))(assert (= x y))(assert (<= 0 (div x 0) 3))(assert (< (div x 0) (div y 0) 9))", 0, z3.Unsat, ""},
	} {
		for _, cores := range []int{1, 3} {
			pool, assertions := parse(t, declarations+c.assertions)
			ctx, cancel := context.WithTimeout(t.Context(), time.Minute)
			got := Solve(ctx, pool, assertions, Options{Bound: c.bound, Cores: cores})
			cancel()
			if got.Answer != c.want || cores == 1 && !strings.Contains(got.Reason, c.reason) {
				t.Errorf("%s, on %d cores: got %s (%s), want %s (%s)", c.name, cores, got.Answer, got.Reason, c.want, c.reason)
			}
		}
	}
}

func TestSumsOfThreeCubes(t *testing.T) {
	const bound, count = 40, 200
	var reachable [count + 1]bool
	for x := -bound; x <= bound; x++ {
		for y := x; y <= bound; y++ {
			for z := y; z <= bound; z++ {
				if n := x*x*x + y*y*y + z*z*z; 0 <= n && n <= count {
					reachable[n] = true
				}
			}
		}
	}
	for n, want := range reachable {
		pool, assertions := parse(t, cubes(n))
		got := Solve(t.Context(), pool, assertions, Options{Bound: bound, Cores: 1 + n%3})
		if impossible := n%9 == 4 || n%9 == 5; (got.Answer == z3.Sat) != want || got.Answer == z3.Unsat && !impossible {
			t.Errorf("%d: got %s (%s)", n, got.Answer, got.Reason)
		}
	}
}

func TestEnumerationTriesNoPointTwice(t *testing.T) {
	pool, assertions := parse(t, declarations+"(assert (= (* x x) (+ (* 3 y y) 2)))")
	p, _ := newProblem(t.Context(), pool, assertions, 200)
	e := newEnumeration(t.Context(), p)
	if result := e.run(); result.Answer != z3.Unknown || e.points != 401*401 {
		t.Errorf("got %s after %d points, want unknown after %d", result.Answer, e.points, 401*401)
	}
}

func TestSearchStopsWithItsContext(t *testing.T) {
	pool, assertions := parse(t, cubes(33))
	ctx, cancel := context.WithTimeout(t.Context(), 20*time.Millisecond)
	defer cancel()
	for _, got := range []Result{Solve(ctx, pool, assertions, Options{}), Enumerate(ctx, pool, assertions, 0)} {
		if got.Answer != z3.Unknown {
			t.Errorf("got %s", got.Answer)
		}
	}
}

func TestSweepDoesNotAllocate(t *testing.T) {
	pool, assertions := parse(t, cubes(33))
	p, _ := newProblem(t.Context(), pool, assertions, 0)
	allocations := func(ticks int) float64 {
		return testing.AllocsPerRun(2, func() { alone(technique{prepare: prepareSweep}, p, ticks) })
	}
	if short, long := allocations(1000), allocations(1_000_000); long > short+20 {
		t.Errorf("%v allocations in a short search, %v in a long one", short, long)
	}
}

func TestHugeTermsAreCheap(t *testing.T) {
	for _, base := range []string{"(+ x y z 1)", "3"} {
		script := declarations + "(define-fun t0 () Int " + base + ")"
		for i := range 60 {
			script += fmt.Sprintf("(define-fun t%d () Int (* t%d t%d))", i+1, i, i)
		}
		pool, assertions := parse(t, script+"(assert (> t60 1))")
		ctx, cancel := context.WithTimeout(t.Context(), 200*time.Millisecond)
		results := []Result{Solve(ctx, pool, assertions, Options{}), Enumerate(ctx, pool, assertions, 0)}
		cancel()
		if slices.ContainsFunc(results, func(r Result) bool { return r.Answer == z3.Unsat }) {
			t.Errorf("a power of %s was refuted", base)
		}
	}
}

// BenchmarkLongSearch exhausts a large box. Compare cores with -cpu 1,2.
func BenchmarkLongSearch(b *testing.B) {
	pool, assertions := parse(b, cubes(33))
	for b.Loop() {
		Solve(b.Context(), pool, assertions, Options{Bound: 40_000})
	}
}

package ground

import (
	"fmt"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/fastsmt/fastsmt/internal/seeded"
)

func numeral(n int) string {
	if n < 0 {
		return fmt.Sprintf("(- %d)", -n)
	}
	return fmt.Sprint(n)
}

// functionOf maps each point to the index of its first case, and all else to 9999.
func functionOf(points []int) string {
	var body strings.Builder
	for i, point := range points {
		fmt.Fprintf(&body, "(ite (= x %s) %d ", numeral(point), i)
	}
	return "(define-fun f ((x Int)) Int " + body.String() + "9999" + strings.Repeat(")", len(points)+1)
}

func TestTheFirstCaseOfAChainCounts(t *testing.T) {
	seeded.Check(t, 200, func(r *rapid.T) {
		points, at := rapid.SliceOfN(rapid.IntRange(-9, 9), 0, 30).Draw(r, "points"), rapid.IntRange(-9, 9).Draw(r, "at")
		want := 9999
		for i := len(points) - 1; i >= 0; i-- {
			if points[i] == at {
				want = i
			}
		}
		for _, claimed := range []int{want, want + 1} {
			if script := fmt.Sprintf("%s(assert (= (f %s) %d))", functionOf(points), numeral(at), claimed); Holds(script) != (claimed == want) {
				r.Errorf("it is wrong about %s", script)
			}
		}
	})
}

func TestALongChainTakesFewSteps(t *testing.T) {
	var points []int
	var assertions strings.Builder
	for i := range 3000 {
		points = append(points, i)
		fmt.Fprintf(&assertions, "(assert (= (f %d) %[1]d))", i)
	}
	if !Holds(functionOf(points) + assertions.String()) {
		t.Error("it ran out of steps")
	}
}

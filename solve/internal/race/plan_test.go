package race

import (
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/fastsmt/fastsmt/strategy"
)

func TestNoSliceFollowsMBQIInOneProcess(t *testing.T) {
	var all []strategy.Slice
	for _, text := range []string{"(using-params smt :auto_config false :mbqi false)", "smt", "(then simplify smt)", "(then bit-blast sat)", "sat"} {
		method, err := strategy.Parse(text)
		if err != nil {
			t.Fatal(err)
		}
		all = append(all, strategy.Slice{Method: method, Limit: time.Second})
	}
	for isQuantified, want := range map[bool][]int{false: {5}, true: {2, 1, 2}} {
		var got []int
		for _, joined := range joinTactics(strategy.Z3{}, all, func() bool { return isQuantified }) {
			got = append(got, max(1, strings.Count(joined.Method.String(), "try-for")))
		}
		if !slices.Equal(got, want) {
			t.Errorf("quantified %v: the processes get %v slices, want %v", isQuantified, got, want)
		}
	}
	if joined := joinTactics(strategy.Z3Version("5.1.0"), all, func() bool { return true }); len(joined) != 1 {
		t.Errorf("Z3 5 gets %d processes", len(joined))
	}
}

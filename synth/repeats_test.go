package synth

import (
	"slices"
	"testing"

	"github.com/fastsmt/fastsmt/strategy"
)

func TestASliceThatRepeatsAnEarlierOneWithLessTimeIsDropped(t *testing.T) {
	a, b := strategy.Tactic("smt"), strategy.Tactic("sat")
	tree := &node{above: &node{slices: []Slice{{a, 100}, {b, 50}, {a, 70}}}, below: &node{slices: []Slice{{a, 200}}}}
	plan := &Plan{tree: tree, tail: []Slice{{a, 100}, {b, 50}, {a, 300}, {b, 30}}}
	plan.dropRepeats()
	if got := plan.Slices(&Formula{Probes: []float64{1}}); !slices.Equal(got, []Slice{{a, 100}, {b, 50}, {b, 50}, {a, 300}}) || len(tree.above.slices) != 3 {
		t.Errorf("got %v", got)
	}
}

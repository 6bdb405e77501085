package profile

import (
	"slices"
	"testing"
)

func TestCountsIgnoreLayoutAndOtherCommands(t *testing.T) {
	counts := Count(`(declare-const b (_ BitVec 12))(assert (forall ((s String)) (or (= (bvmul b b) (_ bv5 12)) (str.in_re s ((_ re.loop 1 2) re.all)))))`)
	other := Count(`(set-option :x (not y))(set-logic ALL)(push 1)(declare-const b ( _ BitVec 12 )) ; (assert
		( assert (forall ((s String))
		(or (= (bvmul b b) (_ bv5 12)) (str.in_re s ((_ re.loop 1 2) re.all)))))(check-sat)`)
	if !slices.Equal(counts, other) {
		t.Errorf("%v and %v differ", counts, other)
	}
	for name, want := range map[string]float64{
		"assertions": 1, "declarations": 1, "quantifiers": 1, "multiplications": 1, "bv-operators": 1, "bv-width": 12, "regex-loops": 1, "depth": 6, "negations": 0,
	} {
		if got := counts[slices.Index(CountNames(), name)]; got != want {
			t.Errorf("%s: got %v, want %v", name, got, want)
		}
	}
}

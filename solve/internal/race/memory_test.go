package race

import (
	"strings"
	"testing"

	"github.com/fastsmt/fastsmt/internal/smtlib"
)

func TestAHeapBudgetKeepsOutWhatDoesNotFit(t *testing.T) {
	q := &Query{Stack: &smtlib.Stack{}}
	if err := q.Stack.Apply(smtlib.NewStatement("(assert (and"+strings.Repeat(" true", 1000)+"))", smtlib.Pos{})); err != nil {
		t.Fatal(err)
	}
	for budget, fits := range map[heapBudget]bool{0: false, 1 << 10: false, 1 << 30: true, ampleHeap: true} {
		if admits, spent := budget.admits(q), budget.isSpent(); admits != fits || spent == fits {
			t.Errorf("%d bytes: admits %v, spent %v", budget, admits, spent)
		}
	}
}

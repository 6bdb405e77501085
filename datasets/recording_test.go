package datasets

import (
	"fmt"
	"strings"
	"testing"

	"github.com/fastsmt/fastsmt/internal/smtlib"
)

func TestARecordingThatWasCutShortKeepsItsChecks(t *testing.T) {
	const torn = "(declare-const x Int)(check-sat)(assert (> x 0))(check-sat)(assert (> x"
	if formulas, err := Read("r", strings.NewReader(smtlib.RecordingHeader+torn)); err != nil || len(formulas) != 2 || formulas[0].IsFromAPI() {
		t.Errorf("got %v, %v", formulas, err)
	}
	if formulas, err := Read("r", strings.NewReader(smtlib.RecordingKey+"2 \r\n; client: z3py\r\n"+torn)); err != nil || !formulas[0].IsFromAPI() {
		t.Errorf("with other line ends, got %v, %v", formulas, err)
	}
	if _, err := Read("r", strings.NewReader(torn)); err == nil {
		t.Error("a script that is no recording was taken in part")
	}
	if _, err := Read("r", strings.NewReader(smtlib.RecordingKey+"3\n(check-sat)")); err == nil || !strings.Contains(err.Error(), "upgrade") {
		t.Errorf("a newer format gave %v", err)
	}
}

// The files were written by 4da3b98.
func TestTheFirstFormatOfRecordingsOpens(t *testing.T) {
	set, err := Load(t.Context(), "testdata/4da3b98")
	if err != nil || len(set.Formulas) != 2 || set.Skipped != nil || set.Formulas[0].Source == "" || set.Formulas[0].Source != set.Formulas[1].Source {
		t.Errorf("got %+v, %v", set, err)
	}
}

func TestAFewConversationsStayWhole(t *testing.T) {
	for count := 3; count < 14; count++ {
		var formulas []*Formula
		for i := range count {
			script := "(declare-const x Int)"
			for check := range 6 {
				script += fmt.Sprintf("(assert (> x %d))(check-sat)", 100*i+check)
			}
			read, _ := Read(fmt.Sprint(i), strings.NewReader(script))
			formulas = append(formulas, read...)
		}
		split, err := SplitByContent(formulas, nil)
		sides := map[string]int{}
		for side, part := range [][]*Formula{split.Train, split.Validation, split.Test} {
			for _, f := range part {
				if earlier, seen := sides[f.Source]; seen && earlier != side && split.Notice == "" {
					t.Errorf("one of %d conversations is divided", count)
				}
				sides[f.Source] = side
			}
		}
		if err != nil || count >= 5 && split.Notice != "" {
			t.Errorf("%d conversations: %v, %s", count, err, split.Notice)
		}
	}
}

package datasets_test

import (
	"cmp"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/fastsmt/fastsmt/datasets"
	"github.com/fastsmt/fastsmt/internal/solver"
)

// A table that listed nothing would be safe too. $FASTSMT_FAMILIES names more families to measure.
func TestMostOfTheCorpusCanTakeAnotherSolversUnsat(t *testing.T) {
	t.Parallel()
	const cvc5, newCVC5, bitwuzla, z3 = "cvc5-1.0.3", "cvc5-1.3.2", "bitwuzla-0.8.2", "z3-4.13.3"
	needed := map[string][]string{
		"regex": {cvc5, newCVC5, z3}, "why3": {cvc5, newCVC5, z3}, "float": {cvc5, newCVC5, z3, bitwuzla}, "symex": {cvc5, newCVC5, z3, bitwuzla},
	}
	for _, family := range strings.Fields(cmp.Or(os.Getenv("FASTSMT_FAMILIES"), "regex float symex why3")) {
		folder := filepath.Join(cmp.Or(os.Getenv("FASTSMT_CORPUS"), "../../shared/corpus"), family, "train")
		if _, err := os.Stat(folder); err != nil {
			t.Skip("no corpus")
		}
		set, err := datasets.Load(t.Context(), folder)
		if err != nil {
			t.Fatal(err)
		}
		solvers, least := needed[family], 85
		if solvers == nil {
			solvers, least = []string{newCVC5, bitwuzla}, 0
		}
		for _, name := range solvers {
			trusted, reasons := 0, map[string]int{}
			for _, formula := range set.Formulas {
				if doubt := (solver.Program{Name: name}).Doubt(formula.Text()); doubt != nil {
					reasons[doubt.Error()]++
				} else {
					trusted++
				}
			}
			t.Logf("%s, %s: %d of %d; %v", family, name, trusted, len(set.Formulas), reasons)
			if 100*trusted < least*len(set.Formulas) {
				t.Errorf("%s is trusted with under %d%% of %s", name, least, family)
			}
		}
	}
}

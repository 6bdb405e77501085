package datasets

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/fastsmt/fastsmt/internal/seeded"
	"github.com/fastsmt/fastsmt/internal/worker"
)

// divided reports whether some group is on several sides.
func divided(split Split, groupOf func(*Formula) string) bool {
	sides := map[string]int{}
	for side, formulas := range [][]*Formula{split.Train, split.Validation, split.Test} {
		for _, f := range formulas {
			if earlier, ok := sides[groupOf(f)]; ok && earlier != side {
				return true
			}
			sides[groupOf(f)] = side
		}
	}
	return false
}

func sourceOf(f *Formula) string { return f.Source }

func TestASourceIsOnOneSideOrTheUserIsTold(t *testing.T) {
	seeded.Check(t, 300, func(r *rapid.T) {
		var formulas, test []*Formula
		salt, sizes := rapid.Int().Draw(r, "salt"), rapid.SliceOfN(rapid.SampledFrom([]int{1, 3, 4, 5, 60}), 3, 40).Draw(r, "sizes")
		for source, size := range sizes {
			for i := range size {
				formulas = append(formulas, &Formula{Source: fmt.Sprint(source), hash: worker.Text(fmt.Sprint(salt, source, i)).Hash()})
			}
		}
		if rapid.Bool().Draw(r, "test") {
			test = []*Formula{{Source: "given", hash: "0"}}
		}
		split, err := SplitByContent(formulas, test)
		switch counts := []int{len(split.Train), len(split.Validation), len(split.Test)}; {
		case err != nil, slices.Min(counts) == 0, counts[0]+counts[1]+counts[2] != len(formulas)+len(test):
			r.Fatal(counts, err)
		case split.Notice == "" && divided(split, sourceOf), split.Notice != "" && len(sizes) >= 20 && slices.Max(sizes) < 60:
			r.Fatal(counts, split.Notice)
		}
	})
}

func TestSubfoldersAreSourcesIfThereAreEnough(t *testing.T) {
	for _, folders := range []int{1, 3, 12} {
		files := map[string]string{}
		for i := range 24 {
			files[fmt.Sprintf("in/%d/%d.smt2", i%folders, i)] = fmt.Sprintf("(assert (> %d 0))(check-sat)(assert (> 1 0))(check-sat)", i)
		}
		split, _ := SplitByContent(load(t, files).Formulas, nil)
		if divided(split, sourceOf) || divided(split, func(f *Formula) string { return f.folder }) != (folders < 12) ||
			strings.Contains(split.Notice, "there are 3") != (folders == 3) {
			t.Errorf("%d folders: %+v", folders, split)
		}
	}
}

package datasets

import (
	"fmt"
	"slices"
	"strings"
)

// Split is three disjoint sets of formulas.
type Split struct {
	Train      []*Formula // for the search
	Validation []*Formula // for choosing among finished strategies
	Test       []*Formula // for the report alone
}

// Hashes below these go to the test and validation sets: 15% each.
const (
	testBelow       = "266"
	validationBelow = "4cc"
)

// SplitByContent divides formulas by their hashes, so a formula keeps its side
// when files are renamed or added. If test is not empty it is the test set, and
// its formulas are kept out of the other two.
func SplitByContent(formulas, test []*Formula) (Split, error) {
	held := map[string]bool{}
	for _, f := range test {
		held[f.hash] = true
	}
	rest := slices.DeleteFunc(slices.Clone(formulas), func(f *Formula) bool { return held[f.hash] })
	slices.SortFunc(rest, func(a, b *Formula) int { return strings.Compare(a.hash, b.hash) })

	need := 3
	if len(test) > 0 {
		need = 2
	}
	if len(rest) < need {
		return Split{}, fmt.Errorf("too few formulas to split: %d distinct to train on, and at least %d are needed (100 or more work best); "+
			"add files, or leave out the path and give --logic to train on a built-in set", len(rest), need)
	}
	// In a small set the hashes may fall unevenly, so each side is kept near its share.
	boundary := func(start int, below string) int {
		i, _ := slices.BinarySearchFunc(rest, below, func(f *Formula, hash string) int { return strings.Compare(f.hash, hash) })
		return start + min(max(i-start, 1, len(rest)/10), max(1, len(rest)/4))
	}
	if len(test) > 0 {
		end := boundary(0, testBelow)
		return Split{Test: test, Validation: rest[:end:end], Train: rest[end:]}, nil
	}
	middle := boundary(0, testBelow)
	end := boundary(middle, validationBelow)
	return Split{Test: rest[:middle:middle], Validation: rest[middle:end:end], Train: rest[end:]}, nil
}

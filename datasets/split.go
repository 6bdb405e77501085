package datasets

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/fastsmt/fastsmt/internal/worker"
)

// Split is three disjoint sets of formulas.
type Split struct {
	Train      []*Formula // for the search
	Validation []*Formula // for choosing among finished strategies
	Test       []*Formula // for the report alone

	Notice string // for the user, if some source had to be divided
}

// Hashes below these go to the test and validation sets: 15% each.
const (
	testBelow       = "266"
	validationBelow = "4cc"
)

const (
	enoughSources       = 10 // with these, a held-out side is likely to have more than one
	enoughConversations = 3  // one for each side, since only a whole one can be replayed
)

// SplitByContent divides formulas by their hashes, so a formula keeps its side when files are renamed or added.
// The formulas of one source are alike, so they stay on one side if there are enough sources.
// If test is not empty it is the test set, and its formulas are kept out of the other two.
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
	notice, wider := "", 0
	for _, level := range sourceLevels {
		entries, sources := arrange(rest, level.of)
		if sources == wider { // there were no subfolders
			notice = ""
		}
		split := cut(entries, test)
		if sources == len(rest) || sources >= level.enough && split.isBalanced(len(test) > 0) {
			split.Notice = notice
			return split, nil
		}
		if sources > 1 || level.alone {
			notice = fmt.Sprintf("queries of one %s are on several sides of the split, so the gain on others may be smaller than reported: "+
				"it takes %d sources of like size to keep them apart, and there are %d; add more, or name others with --test", level.name, level.enough, sources)
		}
		wider = sources
	}
	panic("unreachable: at the last level each formula is its own source")
}

// sourceLevels are the ways to group formulas, from the widest.
var sourceLevels = []struct {
	name   string
	enough int
	alone  bool // it matters even if all formulas share one
	of     func(*Formula) string
}{
	{"subfolder or script", enoughSources, false, func(f *Formula) string { return cmp.Or(f.folder, f.Source) }},
	{"script or conversation", enoughConversations, true, func(f *Formula) string {
		if f.Source == f.folder {
			return ""
		}
		return f.Source
	}},
	{"", 0, false, func(*Formula) string { return "" }},
}

// entry is a formula with the hash that decides its side, which is the same for all of a source.
type entry struct {
	key     string
	formula *Formula
}

// arrange takes formulas in the order of their hashes, and returns them in the order of their keys.
func arrange(formulas []*Formula, sourceOf func(*Formula) string) (entries []entry, sources int) {
	first, size := map[string]string{}, map[string]int{}
	for _, f := range formulas {
		source := sourceOf(f)
		if size[source]++; source == "" || size[source] == 1 {
			first[source], sources = f.hash, sources+1
		}
	}
	for _, f := range formulas {
		key := f.hash
		if source := sourceOf(f); source != "" && size[source] > 1 {
			key = worker.Text(first[source]).Hash() // the least of many hashes is not evenly spread
			if size[source] > len(formulas)/4 {
				key = "g" + key // only training has room for it
			}
		}
		entries = append(entries, entry{key, f})
	}
	slices.SortStableFunc(entries, func(a, b entry) int { return strings.Compare(a.key, b.key) })
	return entries, sources
}

func cut(entries []entry, test []*Formula) Split {
	// In a small set the hashes may fall unevenly, so each side is kept near its share.
	boundary := func(start int, below string) int {
		i, _ := slices.BinarySearchFunc(entries, below, func(e entry, key string) int { return strings.Compare(e.key, key) })
		end := min(start+min(max(i-start, 1, len(entries)/10), max(1, len(entries)/4)), len(entries))
		for end < len(entries) && entries[end].key == entries[end-1].key && entries[end].formula.hash != entries[end].key {
			end++
		}
		return end
	}
	all := make([]*Formula, len(entries))
	for i, e := range entries {
		all[i] = e.formula
	}
	middle := boundary(0, testBelow)
	if len(test) > 0 {
		return Split{Test: test, Validation: all[:middle:middle], Train: all[middle:]}
	}
	end := boundary(middle, validationBelow)
	return Split{Test: all[:middle:middle], Validation: all[middle:end:end], Train: all[end:]}
}

// isBalanced reports whether whole sources have left enough to train on.
func (s Split) isBalanced(givenTest bool) bool {
	held := len(s.Validation)
	if !givenTest {
		held += len(s.Test)
	}
	return len(s.Validation) > 0 && 3*len(s.Train) >= 2*held
}

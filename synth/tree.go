package synth

import (
	"math"
	"slices"
)

const (
	maxTreeDepth = 2
	leafSlices   = 3
	thresholds   = 9 // tried for each probe
)

// A splitter proposes how to divide rows: slices to try first, then a test.
type splitter func(t *table, rows []row, columns []*column) (first []Slice, split test, ok bool)

// splitters are the ways to grow a tree.
var splitters = []struct {
	name  string
	split splitter
}{
	{"entropy", splitByEntropy},
	{"PAR-2 gain", splitByGain},
	{"CART", splitByCART},
}

// grow returns a tree and all its prunings, the bare leaf first.
func (t *table) grow(rows []row, columns []*column, split splitter, depth int) []*node {
	trees := []*node{{slices: t.leaf(rows, columns)}}
	if depth == maxTreeDepth || len(rows) < 2*t.smallestLeaf() {
		return trees
	}
	first, by, ok := split(t, rows, columns)
	if !ok {
		return trees
	}
	above, below := t.divide(t.after(rows, first...), by)
	belowTrees := t.grow(below, columns, split, depth+1)
	for _, a := range t.grow(above, columns, split, depth+1) {
		for _, b := range belowTrees {
			if a.above != nil || b.above != nil || !slices.Equal(a.slices, b.slices) {
				trees = append(trees, &node{slices: first, test: by, above: a, below: b})
			}
		}
	}
	return trees
}

// leaf keeps to slices with broad support. Rare cases are left to the shared tail, which has more formulas to learn from.
func (t *table) leaf(rows []row, columns []*column) []Slice {
	return t.greedy(rows, columns, leafSlices, t.Timeout/5, max(3, len(rows)/20))
}

func (t *table) smallestLeaf() int { return max(10, len(t.Formulas)/20) }

func (t *table) divide(rows []row, by test) (above, below []row) {
	for _, r := range rows {
		if by.holds(t.Formulas[r.index]) {
			above = append(above, r)
		} else {
			below = append(below, r)
		}
	}
	return above, below
}

// bestTest returns the test on a probe with the least score, among those that leave enough rows on each side.
func (t *table) bestTest(rows []row, score func(above, below []row) float64) (best test, least float64) {
	least = math.Inf(1)
	for probe, name := range t.Probes {
		probe += t.FirstProbe
		values := make([]float64, len(rows))
		for i, r := range rows {
			values[i] = t.Formulas[r.index].Probes[probe]
		}
		slices.Sort(values)
		for q, previous := 1, -1; q <= thresholds && len(values) > 0; q++ {
			low := values[q*(len(values)-1)/(thresholds+1)]
			next, _ := slices.BinarySearch(values, math.Nextafter(low, math.Inf(1)))
			by := test{probe, name, int(min((low+values[min(next, len(values)-1)])/2, math.MaxInt32))}
			if by.threshold == previous {
				continue
			}
			previous = by.threshold
			if above, below := t.divide(rows, by); min(len(above), len(below)) >= t.smallestLeaf() {
				if s := score(above, below); s < least {
					best, least = by, s
				}
			}
		}
	}
	return best, least
}

// splitByGain takes the test after which the two leaves and a shared tail cost least.
func splitByGain(t *table, rows []row, columns []*column) ([]Slice, test, bool) {
	tail := t.greedy(rows, columns, maxSlices, t.longest*3/4, 1)
	cost := func(part []row) float64 { return t.cost(part, append(t.leaf(part, columns), tail...)) }
	by, least := t.bestTest(rows, func(above, below []row) float64 { return cost(above) + cost(below) })
	return nil, by, least < cost(rows)
}

// splitByEntropy is the paper's rule: take the predicate that leaves the least
// multi-label entropy. A predicate is a test on a probe, or that a slice solves the formula.
func splitByEntropy(t *table, rows []row, columns []*column) (first []Slice, by test, ok bool) {
	for {
		var least float64
		by, least = t.bestTest(rows, func(above, below []row) float64 { return t.entropy(above, columns) + t.entropy(below, columns) })
		slice, found := t.bestSlice(rows, columns, t.Timeout/10, t.smallestLeaf())
		if found && len(first) < leafSlices {
			// What a slice solves needs no further choice, so only the rest has entropy.
			if rest := t.after(rows, slice); t.entropy(rest, columns) < least {
				first, rows = append(first, slice), rest
				continue
			}
		}
		return first, by, least < t.entropy(rows, columns)
	}
}

// entropy returns the multi-label entropy of rows, times their number. A row's labels are the sequences that are good on it.
func (t *table) entropy(rows []row, columns []*column) (total float64) {
	for _, c := range columns {
		good := 0
		for _, r := range rows {
			if t.isGood(c.runs[r.index], r.index) {
				good++
			}
		}
		if p := float64(good) / float64(len(rows)); good > 0 && p < 1 {
			total -= p*math.Log(p) + (1-p)*math.Log(1-p)
		}
	}
	return total * float64(len(rows))
}

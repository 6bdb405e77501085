package synth

import (
	"math"
	"slices"

	"github.com/sjwhitworth/golearn/base"
	"github.com/sjwhitworth/golearn/trees"
)

// maxCARTRows keeps golearn's search, which is quadratic in the rows, short.
const maxCARTRows = 500

// splitByCART labels each formula with the fastest of a few unlike sequences, and takes the root of a CART classifier.
func splitByCART(t *table, rows []row, columns []*column) ([]Slice, test, bool) {
	classes := t.greedy(rows, columns, 2*leafSlices, t.longest, 2)
	var examples [][]float64 // the probes, then the class
	for _, r := range rows[:min(len(rows), maxCARTRows)] {
		class, fastest := -1, t.Timeout
		for i, slice := range classes {
			if run := t.byKey[slice.Sequence].runs[r.index]; run.Ending == Solved && run.Time < fastest {
				class, fastest = i, run.Time
			}
		}
		if class >= 0 {
			examples = append(examples, append(slices.Clone(t.Formulas[r.index].Probes[t.FirstProbe:][:len(t.Probes)]), float64(class)))
		}
	}
	labels := make([]int64, len(classes))
	for i := range labels {
		labels[i] = int64(i)
	}
	classifier := trees.NewDecisionTreeClassifier(trees.GINI, 1, labels)
	if len(examples) == 0 || len(t.Probes) == 0 {
		return nil, test{}, false
	}
	if grid, err := t.instances(examples); err != nil || classifier.Fit(grid) != nil {
		return nil, test{}, false
	}
	root := classifier.RootNode
	by := test{t.FirstProbe + int(root.Feature), t.Probes[root.Feature], int(min(root.Threshold, math.MaxInt32))}
	above, below := t.divide(rows, by)
	return nil, by, min(len(above), len(below)) >= t.smallestLeaf()
}

func (t *table) instances(examples [][]float64) (*base.DenseInstances, error) {
	grid := base.NewDenseInstances()
	var specs []base.AttributeSpec
	for _, name := range t.Probes {
		specs = append(specs, grid.AddAttribute(base.NewFloatAttribute(name)))
	}
	class := base.NewFloatAttribute("class")
	specs = append(specs, grid.AddAttribute(class))
	if err := grid.AddClassAttribute(class); err != nil {
		return nil, err
	}
	if err := grid.Extend(len(examples)); err != nil {
		return nil, err
	}
	for i, example := range examples {
		for k, value := range example {
			grid.Set(specs[k], i, base.PackFloatToBytes(value))
		}
	}
	return grid, nil
}

// Package paired says how sure a comparison of two solvers on the same formulas is.
package paired

import (
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/stat/distuv"
)

const (
	resamples = 2000
	// noise is added to each cost, in seconds. It is less than Z3 takes to start, and keeps microseconds from deciding anything.
	noise = 0.005
)

// Pair is the cost of one formula, in seconds, for each side.
type Pair struct{ Ours, Baseline float64 }

// Ratio returns our total over the baseline's, and an interval that holds the ratio for formulas of that kind with
// some confidence. It is a bootstrap, since a few timeouts make most of a total. It needs two pairs at least.
func Ratio(pairs []Pair, confidence float64) (ratio, low, high float64) {
	total := func(pick func(int) Pair) float64 {
		ours, baseline := 0.0, 0.0
		for i := range pairs {
			pair := pick(i)
			ours, baseline = ours+pair.Ours+noise, baseline+pair.Baseline+noise
		}
		return ours / baseline
	}
	random, ratios := rand.New(rand.NewPCG(1, 1)), make([]float64, resamples)
	for i := range ratios {
		ratios[i] = total(func(int) Pair { return pairs[random.IntN(len(pairs))] })
	}
	slices.Sort(ratios)
	// Plain percentiles are too narrow for few formulas, so they are widened as Student's t is.
	n := float64(len(pairs))
	tail := distuv.UnitNormal.CDF(math.Sqrt(n/(n-1)) * distuv.StudentsT{Sigma: 1, Nu: n - 1}.Quantile((1-confidence)/2))
	at := int(tail * resamples)
	return total(func(i int) Pair { return pairs[i] }), ratios[at], ratios[resamples-1-at]
}

package paired

import (
	"math/rand/v2"
	"testing"
)

// Two equal solvers, each of which times out on a tenth of the formulas, must seldom look different.
func TestTheIntervalCoversTheTruth(t *testing.T) {
	random, missed := rand.New(rand.NewPCG(3, 4)), 0
	cost := func() float64 {
		if random.IntN(10) == 0 {
			return 20
		}
		return random.ExpFloat64()
	}
	const experiments = 200
	for range experiments {
		pairs := make([]Pair, 40)
		for i := range pairs {
			pairs[i] = Pair{cost(), cost()}
		}
		if ratio, low, high := Ratio(pairs, 0.95); low > ratio || high < ratio {
			t.Fatalf("%v is not within %v to %v", ratio, low, high)
		} else if low > 1 || high < 1 {
			missed++
		}
	}
	if missed == 0 || missed > experiments/10 {
		t.Errorf("%d of %d intervals miss", missed, experiments)
	}
}

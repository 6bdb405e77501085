package lottery

import (
	"math"
	"math/rand/v2"
	"testing"
)

func TestChancesFollowTheWeights(t *testing.T) {
	const rounds = 20000
	random, weights, wins := rand.New(rand.NewPCG(1, 1)), []float64{0, 1, 6, 0, 3}, make([]float64, 5)
	for range rounds {
		draw := New[int](random)
		for i, weight := range weights {
			draw.Enter(i, weight)
		}
		wins[draw.Winner]++
	}
	for i, weight := range weights {
		if share := wins[i] / rounds; math.Abs(share-weight/10) > 0.02*math.Min(1, weight) {
			t.Errorf("item %d of weight %v won %v of the draws", i, weight, share)
		}
	}
}

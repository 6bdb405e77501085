package policy

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/fastsmt/fastsmt/strategy"
)

const (
	bilinearHidden = 20
	bilinearEpochs = 5
	bilinearRate   = 0.1
	gramBuckets    = 1024
)

// bilinear is softmax(U V φ) over a fixed set of steps, where φ is the bag of
// n-grams of the sequence so far. N-grams are hashed into buckets, as in fastText.
type bilinear struct {
	saved
	steps []strategy.Step
}

// grams returns the buckets of the sequence's n-grams. Marks for its start and end count as words.
func (p *bilinear) grams(steps []strategy.Step) []int {
	words := []int{-1}
	for _, step := range steps {
		words = append(words, p.nearest(step))
	}
	words = append(words, -2)
	var buckets []int
	for start := range words {
		hash := uint64(0)
		for _, word := range words[start:min(len(words), start+3)] {
			hash = (hash + uint64(word+3)) * 0x9e3779b97f4a7c15
			buckets = append(buckets, int(hash>>32%gramBuckets))
		}
	}
	return buckets
}

// nearest returns the index of the fixed step that is most like step.
func (p *bilinear) nearest(step strategy.Step) int {
	best, least := 0, math.MaxInt
	for i, fixed := range p.steps {
		if fixed.Tactic != step.Tactic {
			continue
		}
		distance := 0
		for k, value := range fixed.Values {
			distance += max(value-step.Values[k], step.Values[k]-value)
		}
		if distance < least {
			best, least = i, distance
		}
	}
	return best
}

func (p *bilinear) forward(grams []int) (hidden, probabilities []float64) {
	hidden = make([]float64, bilinearHidden)
	for _, gram := range grams {
		floats.AddScaled(hidden, 1/math.Sqrt(float64(len(grams))), p.Weights[0].row(gram))
	}
	return hidden, softmax(p.Weights[1].after(hidden))
}

func (p *bilinear) Choices(state State, random *rand.Rand) []Choice {
	if p.Weights == nil {
		return (&randomSearch{p.saved}).Choices(state, random)
	}
	_, probabilities := p.forward(p.grams(state.Steps))
	choices := make([]Choice, len(p.steps))
	for i, step := range p.steps {
		choices[i] = Choice{step, probabilities[i]}
	}
	return choices
}

// Learn runs stochastic gradient descent with the best step of each sample as its one label.
func (p *bilinear) Learn(ctx context.Context, samples []Sample, random *rand.Rand) (Policy, error) {
	if len(samples) == 0 {
		return p, nil
	}
	next := &bilinear{p.saved, p.steps}
	in, out := xavier(gramBuckets, bilinearHidden, random), xavier(bilinearHidden, len(p.steps), random)
	next.Weights = []matrix{in, out}
	draws := resample(samples, max(2000, bilinearEpochs*len(samples)), random)
	for i := 0; i < len(draws) && (i == 0 || ctx.Err() == nil); i++ {
		rate := bilinearRate * (1 - float64(i)/float64(len(draws)))
		grams := p.grams(draws[i].Steps)
		hidden, gradient := next.forward(grams)
		gradient[p.nearest(draws[i].Targets[0].Step)]--
		back := make([]float64, bilinearHidden)
		for h := range back {
			back[h] = floats.Dot(out.row(h), gradient)
			floats.AddScaled(out.row(h), -rate*hidden[h], gradient)
		}
		for _, gram := range grams {
			floats.AddScaled(in.row(gram), -rate/math.Sqrt(float64(len(grams))), back)
		}
	}
	return next, nil
}

// resample draws count samples with replacement, in proportion to their weights.
func resample(samples []Sample, count int, random *rand.Rand) []Sample {
	ends := make([]float64, len(samples))
	for i, sample := range samples {
		ends[i] = max(sample.Weight, 1e-9)
	}
	floats.CumSum(ends, ends)
	draws := make([]Sample, count)
	for i := range draws {
		at, _ := slices.BinarySearch(ends, random.Float64()*ends[len(ends)-1])
		draws[i] = samples[at]
	}
	return draws
}

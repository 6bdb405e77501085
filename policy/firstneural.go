package policy

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/fastsmt/fastsmt/strategy"
)

// This is the neural policy of format version 1, which old run folders hold. Its network embeds each step so far, joins the embeddings with the formula's
// features in one layer, and has one more hidden layer. One head scores the
// tactics; the other regresses every knob's value, scaled to between 0 and 1.

// The matrices in Weights.
const (
	embeddingWeights = iota
	historyWeights
	featureWeights // its last input is a constant 1, the bias
	hiddenWeights
	tacticWeights
	knobWeights
	weightCount
)

type firstNeural struct{ saved }

// Learn starts afresh, since these weights know tactics only by their place in one catalogue.
func (p *firstNeural) Learn(ctx context.Context, samples []Sample, random *rand.Rand) (Policy, error) {
	return newNeural(saved{Version: formatVersion, Kind: Neural, Catalogue: p.Catalogue, Seed: p.Seed}).Learn(ctx, samples, random)
}

// fits reports whether the policy has been trained on features of this length.
func (p *firstNeural) fits(features int) bool {
	return len(p.Weights) == weightCount && p.Weights[featureWeights].Rows == features+1
}

// history returns the tactics so far, newest first, so that the last step always has the same inputs.
func (p *firstNeural) history(steps []strategy.Step) []int {
	tactics := slices.Repeat([]int{len(p.Catalogue.Tactics)}, strategy.MaxSteps)
	for i := range min(len(steps), len(tactics)) {
		tactics[i] = steps[len(steps)-1-i].Tactic
	}
	return tactics
}

func (p *firstNeural) forward(state State) (probabilities, knobs []float64) {
	var embedded []float64
	for _, tactic := range p.history(state.Steps) {
		embedded = append(embedded, p.Weights[embeddingWeights].row(tactic)...)
	}
	hidden := p.Weights[historyWeights].after(embedded)
	floats.Add(hidden, p.Weights[featureWeights].after(append(slices.Clone(state.Features), 1)))
	hidden = apply(math.Tanh, p.Weights[hiddenWeights].after(apply(math.Tanh, hidden)))
	sigmoid := func(x float64) float64 { return 1 / (1 + math.Exp(-x)) }
	return softmax(p.Weights[tacticWeights].after(hidden)), apply(sigmoid, p.Weights[knobWeights].after(hidden))
}

func apply(f func(float64) float64, values []float64) []float64 {
	for i, value := range values {
		values[i] = f(value)
	}
	return values
}

func (p *firstNeural) Choices(state State, random *rand.Rand) []Choice {
	if !p.fits(len(state.Features)) {
		return (&randomSearch{p.saved}).Choices(state, random)
	}
	probabilities, knobs := p.forward(state)
	choices := make([]Choice, len(probabilities))
	for tactic, entry := range p.Catalogue.Tactics {
		step := strategy.Step{Tactic: tactic}
		for _, knob := range entry.Knobs {
			step.Values = append(step.Values, int(math.Round(knobs[0]*float64(len(knob.Values)-1))))
			knobs = knobs[1:]
		}
		choices[tactic] = Choice{step, probabilities[tactic]}
	}
	return choices
}

package policy

import (
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/fastsmt/fastsmt/strategy"
)

// The network embeds each step so far, joins the embeddings with the formula's
// features in one layer, and has one more hidden layer. One head scores the
// tactics; the other regresses every knob's value, scaled to between 0 and 1.
const (
	embeddingSize = 8
	hiddenSize    = 48
)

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

type neural struct{ saved }

// knobOffsets returns where each tactic's knobs start in the regression head, then the head's size.
func knobOffsets(catalogue *strategy.Catalogue) []int {
	offsets := []int{0}
	for i, entry := range catalogue.Tactics {
		offsets = append(offsets, offsets[i]+len(entry.Knobs))
	}
	return offsets
}

func (p *neural) initialWeights(features int, random *rand.Rand) []matrix {
	tactics := len(p.Catalogue.Tactics)
	return []matrix{
		embeddingWeights: xavier(tactics+1, embeddingSize, random), // the last row pads
		historyWeights:   xavier(strategy.MaxSteps*embeddingSize, hiddenSize, random),
		featureWeights:   xavier(features+1, hiddenSize, random),
		hiddenWeights:    xavier(hiddenSize, hiddenSize, random),
		tacticWeights:    xavier(hiddenSize, tactics, random),
		knobWeights:      xavier(hiddenSize, knobOffsets(p.Catalogue)[tactics]+1, random), // never empty
	}
}

// fits reports whether the policy has been trained on features of this length.
func (p *neural) fits(features int) bool {
	return len(p.Weights) == weightCount && p.Weights[featureWeights].Rows == features+1
}

// history returns the tactics so far, newest first, so that the last step always has the same inputs.
func (p *neural) history(steps []strategy.Step) []int {
	tactics := slices.Repeat([]int{len(p.Catalogue.Tactics)}, strategy.MaxSteps)
	for i := range min(len(steps), len(tactics)) {
		tactics[i] = steps[len(steps)-1-i].Tactic
	}
	return tactics
}

// forward is the network of neuralgraph.go for one state, without gorgonia's overhead.
func (p *neural) forward(state State) (probabilities, knobs []float64) {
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

func (p *neural) Choices(state State, random *rand.Rand) []Choice {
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

// label writes a sample's targets: the tactics' probabilities, the knobs' values, and how much each knob counts.
func (p *neural) label(sample Sample, tactics, knobs, counted []float64) {
	offsets := knobOffsets(p.Catalogue)
	for _, target := range sample.Targets {
		tactic := target.Step.Tactic
		tactics[tactic] = target.Probability
		for k, value := range target.Step.Values {
			knobs[offsets[tactic]+k] = float64(value) / float64(max(1, len(p.Catalogue.Tactics[tactic].Knobs[k].Values)-1))
			counted[offsets[tactic]+k] = knobLossWeight * math.Sqrt(target.Probability)
		}
	}
}

// loss is what the graph minimizes: cross-entropy of the tactics plus squared error of the knobs.
func (p *neural) loss(samples []Sample) float64 {
	total := 0.0
	for _, sample := range samples {
		probabilities, predicted := p.forward(sample.State)
		tactics, knobs, counted := make([]float64, len(probabilities)), make([]float64, len(predicted)), make([]float64, len(predicted))
		p.label(sample, tactics, knobs, counted)
		for i, target := range tactics {
			total -= target * math.Log(probabilities[i]+1e-12)
		}
		for i, target := range knobs {
			total += counted[i] * (predicted[i] - target) * (predicted[i] - target)
		}
	}
	return total / float64(len(samples))
}

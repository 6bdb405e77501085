package policy

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/fastsmt/fastsmt/strategy"
)

// randomSearch draws fresh, uneven probabilities each time, so that a best-first search goes deep as well as wide.
type randomSearch struct{ saved }

func (p *randomSearch) Choices(_ State, random *rand.Rand) []Choice {
	choices := make([]Choice, len(p.Catalogue.Tactics))
	for i := range choices {
		choices[i] = Choice{p.Catalogue.RandomStep(i, random), float64(max(1, p.Catalogue.Tactics[i].Weight)) * math.Pow(random.ExpFloat64(), 3)}
	}
	return normalize(choices)
}

func (p *randomSearch) Learn(context.Context, []Sample, *rand.Rand) (Policy, error) { return p, nil }

// breadthFirst gives all steps one probability, so that shorter sequences come first.
type breadthFirst struct {
	saved
	steps []strategy.Step
}

func (p *breadthFirst) Choices(State, *rand.Rand) []Choice {
	choices := make([]Choice, len(p.steps))
	for i, step := range p.steps {
		choices[i] = Choice{step, 1}
	}
	return normalize(choices)
}

func (p *breadthFirst) Learn(context.Context, []Sample, *rand.Rand) (Policy, error) { return p, nil }

// fixedSteps returns up to 20 settings of each tactic, the usual ones first, for policies that do not predict parameters.
func fixedSteps(catalogue *strategy.Catalogue, seed uint64) []strategy.Step {
	const settings = 20
	random := rand.New(rand.NewPCG(seed, 0))
	var steps []strategy.Step
	for round := range settings {
		for tactic := range catalogue.Tactics {
			step := catalogue.UsualStep(tactic)
			if round > 0 {
				step = catalogue.RandomStep(tactic, random)
			}
			if !slices.ContainsFunc(steps, step.Equal) {
				steps = append(steps, step)
			}
		}
	}
	return steps
}

package policy

import (
	"context"
	"math/rand/v2"
	"slices"

	"github.com/fastsmt/fastsmt/strategy"
)

const (
	populationSize = 30
	offspring      = 8
	crossoverRate  = 0.2
	mutationRate   = 0.3
)

// evolution breeds the sequences that were best on some formula. It ignores the formula at hand.
type evolution struct{ saved }

// Choices breeds the next gene of several children, whose parents began as the state did if there are such.
func (p *evolution) Choices(state State, random *rand.Rand) []Choice {
	depth := len(state.Steps)
	related := slices.DeleteFunc(slices.Clone(p.Population), func(parent []strategy.Step) bool {
		return len(parent) <= depth || !slices.EqualFunc(parent[:depth], state.Steps, strategy.Step.Equal)
	})
	var choices []Choice
	for range offspring {
		parents := related
		if len(related) == 0 || random.Float64() < crossoverRate {
			parents = p.Population
		}
		step := p.Catalogue.RandomStep(p.Catalogue.RandomTactic(random), random)
		if len(parents) > 0 && random.Float64() > mutationRate {
			parent := parents[random.IntN(len(parents))]
			step = parent[min(depth, len(parent)-1)]
		}
		if i := slices.IndexFunc(choices, func(c Choice) bool { return c.Step.Equal(step) }); i >= 0 {
			choices[i].Probability++
		} else {
			choices = append(choices, Choice{step, 1})
		}
	}
	return normalize(choices)
}

// Learn selects by tournament, so that sequences that won on weightier formulas survive more often.
func (p *evolution) Learn(_ context.Context, samples []Sample, random *rand.Rand) (Policy, error) {
	finals := slices.DeleteFunc(slices.Clone(samples), func(s Sample) bool {
		return !p.Catalogue.Tactics[s.Targets[0].Step.Tactic].Solver
	})
	next := &evolution{p.saved}
	next.Population = nil
	for len(finals) > 0 && len(next.Population) < populationSize {
		winner := finals[random.IntN(len(finals))]
		if rival := finals[random.IntN(len(finals))]; rival.Weight > winner.Weight {
			winner = rival
		}
		next.Population = append(next.Population, append(slices.Clone(winner.Steps), winner.Targets[0].Step))
	}
	return next, nil
}

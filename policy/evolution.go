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
		step := p.Catalogue.RandomStep(random.IntN(len(p.Catalogue.Tactics)), random)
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

// Mutate returns a neighbour of a sequence that ends in a solver: with a knob
// turned, a step dropped, added or moved, another solver, or steps of mate.
func Mutate(catalogue *strategy.Catalogue, steps, mate []strategy.Step, random *rand.Rand) []strategy.Step {
	for range 100 {
		child, last := slices.Clone(steps), len(steps)-1
		at := random.IntN(len(child))
		fresh := catalogue.UsualStep(random.IntN(len(catalogue.Tactics)))
		if random.IntN(2) == 0 {
			fresh = catalogue.RandomStep(fresh.Tactic, random)
		}
		switch roll, isSolver := random.IntN(20), catalogue.Tactics[fresh.Tactic].Solver; {
		case roll < 8:
			child[at] = turnKnob(catalogue, child[at], random)
		case roll < 10 && at < last:
			child = slices.Delete(child, at, at+1)
		case roll < 16 && !isSolver:
			child = slices.Insert(child, at, fresh)
		case roll < 16:
			child[last] = fresh
		case roll < 17 && at+1 < last:
			child[at], child[at+1] = child[at+1], child[at]
		case len(mate) > 0:
			child = append(child[:at], mate[random.IntN(len(mate)):]...)
		}
		if len(child) <= strategy.MaxSteps && !slices.EqualFunc(child, steps, strategy.Step.Equal) {
			return child
		}
	}
	return steps
}

func turnKnob(catalogue *strategy.Catalogue, step strategy.Step, random *rand.Rand) strategy.Step {
	if len(step.Values) == 0 {
		return step
	}
	k := random.IntN(len(step.Values))
	count := len(catalogue.Tactics[step.Tactic].Knobs[k].Values)
	step.Values = slices.Clone(step.Values)
	if count > 4 && random.IntN(3) > 0 {
		step.Values[k] = min(max(step.Values[k]+2*random.IntN(2)-1, 0), count-1)
	} else {
		step.Values[k] = random.IntN(count)
	}
	return step
}

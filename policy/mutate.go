package policy

import (
	"math/rand/v2"
	"slices"

	"github.com/fastsmt/fastsmt/internal/lottery"
	"github.com/fastsmt/fastsmt/strategy"
)

// Draw returns a random sequence: up to three unlike tactics, mostly in the catalogue's order, and a solver.
func Draw(catalogue *strategy.Catalogue, random *rand.Rand) []strategy.Step {
	var tactics []int
	solver := -1
	for tries, length := 0, []int{0, 1, 1, 1, 2, 2, 2, 3}[random.IntN(8)]; solver < 0 || len(tactics) < length && tries < 100; tries++ {
		switch tactic := catalogue.RandomTactic(random); {
		case catalogue.Tactics[tactic].Solver:
			solver = tactic
		case len(tactics) < length && !slices.Contains(tactics, tactic):
			tactics = append(tactics, tactic)
		}
	}
	if random.IntN(4) > 0 {
		slices.Sort(tactics)
	}
	var steps []strategy.Step
	for _, tactic := range append(tactics, solver) {
		steps = catalogue.Extend(steps, catalogue.RandomStep(tactic, random))
	}
	for len(steps) > strategy.MaxSteps || len(steps) > 1 && !catalogue.Allows(steps) {
		steps = steps[1:]
	}
	return steps
}

// Mutate returns a neighbour of a sequence that ends in a solver: with a knob
// turned, a step dropped, added or moved, another solver, or steps of mate.
func Mutate(catalogue *strategy.Catalogue, steps, mate []strategy.Step, random *rand.Rand) []strategy.Step {
	for range 100 {
		child, last := slices.Clone(steps), len(steps)-1
		at := random.IntN(len(child))
		fresh := catalogue.RandomStep(catalogue.RandomTactic(random), random)
		switch roll, isSolver := random.IntN(20), catalogue.Tactics[fresh.Tactic].Solver; {
		case roll < 7:
			turnKnob(catalogue, child, random)
		case roll < 9 && at < last:
			child = slices.Delete(child, at, at+1)
		case roll < 17 && !isSolver:
			child = append(catalogue.Extend(child[:at], fresh), child[at:]...)
		case roll < 17:
			child = catalogue.Extend(child[:last], fresh)
		case roll < 18 && at+1 < last:
			child[at], child[at+1] = child[at+1], child[at]
		case len(mate) > 0:
			child = append(child[:at], mate[random.IntN(len(mate)):]...)
		}
		if len(child) <= strategy.MaxSteps && catalogue.Allows(child) && !slices.EqualFunc(child, steps, strategy.Step.Equal) {
			return child
		}
	}
	return steps
}

// turnKnob gives another value to one of all the knobs of steps, mostly the next one if it has many.
func turnKnob(catalogue *strategy.Catalogue, steps []strategy.Step, random *rand.Rand) {
	type place struct{ step, knob, count int }
	draw := lottery.New[place](random)
	for i, step := range steps {
		for k, knob := range catalogue.Tactics[step.Tactic].Knobs {
			draw.Enter(place{i, k, len(knob.Values)}, float64(max(1, knob.Weight)))
		}
	}
	at := draw.Winner
	if at.count < 2 {
		return
	}
	values := slices.Clone(steps[at.step].Values)
	if at.count > 4 && random.IntN(3) > 0 {
		values[at.knob] = min(max(values[at.knob]+2*random.IntN(2)-1, 0), at.count-1)
	} else {
		values[at.knob] = (values[at.knob] + 1 + random.IntN(at.count-1)) % at.count
	}
	steps[at.step].Values = values
}

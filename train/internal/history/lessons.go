package history

import (
	"cmp"
	"slices"

	"github.com/fastsmt/fastsmt/policy"
	"github.com/fastsmt/fastsmt/strategy"
	"github.com/fastsmt/fastsmt/synth"
	"github.com/fastsmt/fastsmt/train/internal/tuning"
)

// Lessons are what a policy learns from. They share nothing that the history changes.
type Lessons struct {
	Samples []policy.Sample // from the successes
	Runs    []policy.Run    // all
}

// Lessons returns a function that builds them from what is known of queries now. It may run on
// another goroutine. The samples of a query together weigh what weigh says.
func (h *History) Lessons(queries []*Query, weigh func(*Query) float64) func() Lessons {
	type known struct {
		method *Method
		run    synth.Run
	}
	runs, weights := make([][]known, len(queries)), make([]float64, len(queries))
	for i, q := range queries {
		for sequence, run := range q.Costs.Runs {
			if m := h.Of(sequence); m.Steps != nil {
				runs[i] = append(runs[i], known{m, run})
			}
		}
		weights[i] = weigh(q)
	}
	return func() (all Lessons) {
		for i, q := range queries {
			slices.SortFunc(runs[i], func(a, b known) int {
				return cmp.Or(cmp.Compare(Cost(a.run), Cost(b.run)), cmp.Compare(a.method.Text, b.method.Text))
			})
			var successes []success
			formula := q.ForPolicy()
			for _, k := range runs[i] {
				solved := k.run.Ending == synth.Solved
				all.Runs = append(all.Runs, policy.Run{Formula: formula, Steps: k.method.Steps, Time: k.run.Time, Solved: solved, GaveUp: k.run.Ending == synth.GaveUp})
				if solved && len(successes) < tuning.LearnedFrom {
					successes = append(successes, success{k.method.Steps, Cost(k.run)})
				}
			}
			all.Samples = append(all.Samples, weighed(label(successes, 0), formula.Features, weights[i])...)
		}
		return all
	}
}

func weighed(samples []policy.Sample, features []float64, weight float64) []policy.Sample {
	total := 0.0
	for _, sample := range samples {
		total += sample.Weight
	}
	for i := range samples {
		samples[i].Features, samples[i].Weight = features, samples[i].Weight*weight/total
	}
	return samples
}

// success is a sequence that solved a formula.
type success struct {
	steps []strategy.Step
	cost  float64
}

// label builds the samples of the paper's section 4.1 for one formula: one for
// each state on the way to a success. A tactic's probability there is in
// proportion to 1 over the least cost reached through it, and its parameters are those of that sequence.
func label(successes []success, depth int) []policy.Sample {
	successes = slices.DeleteFunc(slices.Clone(successes), func(s success) bool { return len(s.steps) <= depth })
	if len(successes) == 0 {
		return nil
	}
	slices.SortStableFunc(successes, func(a, b success) int { return cmp.Compare(a.cost, b.cost) })
	samples := []policy.Sample{{State: policy.State{Steps: successes[0].steps[:depth]}, Weight: 1 / successes[0].cost}}
	total := 0.0
	for len(successes) > 0 {
		best := successes[0]
		step := best.steps[depth]
		if !slices.ContainsFunc(samples[0].Targets, func(c policy.Choice) bool { return c.Step.Tactic == step.Tactic }) {
			samples[0].Targets = append(samples[0].Targets, policy.Choice{Step: step, Probability: 1 / best.cost})
			total += 1 / best.cost
		}
		differs := func(s success) bool { return !s.steps[depth].Equal(step) }
		samples = append(samples, label(slices.DeleteFunc(slices.Clone(successes), differs), depth+1)...)
		successes = slices.DeleteFunc(successes, func(s success) bool { return !differs(s) })
	}
	for i := range samples[0].Targets {
		samples[0].Targets[i].Probability /= total
	}
	return samples
}

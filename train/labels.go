package train

import (
	"cmp"
	"maps"
	"slices"
	"sync"

	"github.com/fastsmt/fastsmt/features"
	"github.com/fastsmt/fastsmt/policy"
	"github.com/fastsmt/fastsmt/strategy"
	"github.com/fastsmt/fastsmt/synth"
)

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

// maxSuccesses bounds the sequences of one formula that are learned from. The slower ones teach little.
const maxSuccesses = 12

// samples returns the training data from every success on subjects. A subject's samples together weigh what weigh says.
func (l *ledger) samples(subjects []*subject, encoder *features.Encoder, weigh func(*subject) float64) (all []policy.Sample) {
	for _, s := range subjects {
		embedding := s.embedding()
		l.mu.Lock()
		var successes []success
		for _, sequence := range slices.SortedFunc(maps.Keys(s.costs.Runs), l.byCostOn(s)) {
			if run, steps := s.costs.Runs[sequence], l.bySequence[sequence].steps; run.Ending == synth.Solved && steps != nil && len(successes) < maxSuccesses {
				successes = append(successes, success{steps, cost(run)})
			}
		}
		samples, total := label(successes, 0), 0.0
		for i := range samples {
			total += samples[i].Weight
			samples[i].Features = encoder.Join(l.probesAfter(s, samples[i].Steps), embedding)
		}
		for i := range samples {
			samples[i].Weight *= weigh(s) / total
		}
		l.mu.Unlock()
		all = append(all, samples...)
	}
	return all
}

func (l *ledger) byCostOn(s *subject) func(a, b *strategy.Strategy) int {
	return func(a, b *strategy.Strategy) int { return cmp.Compare(cost(s.costs.Runs[a]), cost(s.costs.Runs[b])) }
}

// probesAfter returns the probes of the last goal on the way of steps that has been inspected.
func (l *ledger) probesAfter(s *subject, steps []strategy.Step) []float64 {
	for ; len(steps) > 0 && len(s.goals) > 1; steps = steps[:len(steps)-1] {
		if probes := s.goals[l.catalogue.Sequence(steps).String()]; probes != nil {
			return probes
		}
	}
	return s.costs.Probes
}

// embed fits a representation to a sample of the training subjects, and gives every subject its vector.
func embed(kind features.Kind, seed uint64, training []*subject, others ...*subject) (*features.Encoder, error) {
	const sampleSize, prefixSize = 40, 4 << 20
	var scripts []string
	for _, s := range training[:min(len(training), sampleSize)] {
		scripts = append(scripts, s.formula.Prefix(prefixSize))
	}
	encoder, err := features.Fit(kind, scripts, seed)
	if err != nil {
		return nil, err
	}
	for _, s := range slices.Concat(training, others) {
		s.embedding = sync.OnceValue(func() []float64 { return encoder.Embed(s.formula.Prefix(prefixSize)) })
	}
	return encoder, nil
}

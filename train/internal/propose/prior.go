package propose

// A prior knows what is likely to work, and also remembers whole methods that did. Those are the quickest way to a first plan.

import (
	"slices"
	"time"

	"github.com/fastsmt/fastsmt/policy"
	"github.com/fastsmt/fastsmt/strategy"
	"github.com/fastsmt/fastsmt/train/internal/history"
	"github.com/fastsmt/fastsmt/train/internal/tuning"
)

// recall returns the prior's methods that the catalogue can build, or nearly.
func (p *Proposers) recall() [][]strategy.Step {
	var sequences []*strategy.Strategy
	for _, text := range policy.SettingOf(p.start).Methods {
		if sequence, err := strategy.Parse(text); err == nil {
			sequences = append(sequences, sequence)
		}
	}
	return p.nearest(sequences)
}

// Borrow returns the methods of a strategy for other queries, as nearly as the catalogue can build them.
func (p *Proposers) Borrow(from *strategy.Strategy) (methods []*history.Method) {
	for _, steps := range p.nearest(from.Sequences()) {
		methods = append(methods, p.history.Method(p.history.Catalogue.Sequence(steps), history.Prior))
	}
	return methods
}

func (p *Proposers) nearest(sequences []*strategy.Strategy) (all [][]strategy.Step) {
	for _, sequence := range sequences {
		steps := p.history.Catalogue.NearSteps(sequence, tuning.ForgottenKnobs)
		if len(steps) == 0 || !p.isSolver(steps[len(steps)-1]) {
			continue
		}
		isSame := func(other []strategy.Step) bool { return slices.EqualFunc(other, steps, strategy.Step.Equal) }
		if steps = p.wellFormed(steps); steps != nil && !slices.ContainsFunc(all, isSame) {
			all = append(all, steps)
		}
	}
	return all
}

// fresh draws a method that owes nothing to this run: a remembered one, or one from the prior or from no knowledge at all.
func (p *Proposers) fresh(q *history.Query) []strategy.Step {
	switch roll := p.random.IntN(3); {
	case roll == 0 && len(p.remembered) > 0:
		return p.remembered[p.random.IntN(len(p.remembered))]
	case roll == 1:
		return p.complete(p.start, q, nil)
	default:
		return p.complete(p.blank, q, nil)
	}
}

// Opening returns the remembered methods that are likeliest to solve queries within limit, best first, and unlike each other.
func (p *Proposers) Opening(queries []*history.Query, limit time.Duration) (methods []*history.Method) {
	if len(p.remembered) == 0 {
		return nil
	}
	scores := make([]float64, len(p.remembered))
	for _, q := range queries {
		chances := p.Chances(q)
		for i, steps := range p.remembered {
			scores[i] += chances(steps, limit)
		}
	}
	for range min(len(scores), tuning.Opening) {
		best := slices.Index(scores, slices.Max(scores))
		chosen := p.remembered[best]
		methods, scores[best] = append(methods, p.history.Method(p.history.Catalogue.Sequence(chosen), history.Prior)), -1
		for i, steps := range p.remembered {
			if scores[i] > 0 && solverOf(steps) == solverOf(chosen) {
				scores[i] *= tuning.KinPenalty
			}
		}
	}
	return methods
}

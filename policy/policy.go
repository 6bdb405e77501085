// Package policy proposes what to try on a formula, a step at a time: a neural model that
// can also judge a whole sequence, a bilinear model, and the random, breadth-first and evolutionary baselines.
package policy

import (
	"context"
	"fmt"
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/floats"

	"github.com/fastsmt/fastsmt/strategy"
)

// Policy is an immutable distribution over next steps, safe for concurrent use.
type Policy interface {
	// Choices returns the steps worth trying in a state. Their probabilities add up to 1.
	Choices(state State, random *rand.Rand) []Choice
	// Learn returns the policy trained on samples. When ctx ends, it returns what it has by then.
	Learn(ctx context.Context, samples []Sample, random *rand.Rand) (Policy, error)
}

// State is a formula after some steps.
type State struct {
	Steps    []strategy.Step
	Features []float64 // of one length for all states
}

// Choice is a next step.
type Choice struct {
	Step        strategy.Step
	Probability float64
}

// Sample is a state from which the formula was solved, with what worked from there.
type Sample struct {
	State
	Targets []Choice // for each tactic that worked, its best step; the best tactic first
	Weight  float64  // how much the formula matters
}

// Kind names a policy.
type Kind string

// The policies.
const (
	Neural       Kind = "neural"
	Bilinear     Kind = "bilinear"
	Random       Kind = "random"
	BreadthFirst Kind = "bfs"
	Evolution    Kind = "evolution"
)

// Kinds lists the policies, the default first.
func Kinds() []Kind { return []Kind{Neural, Bilinear, Random, BreadthFirst, Evolution} }

// New returns an untrained policy over the steps of catalogue.
func New(kind Kind, catalogue *strategy.Catalogue, seed uint64) (Policy, error) {
	return saved{Version: formatVersion, Kind: kind, Catalogue: catalogue, Seed: seed}.policy()
}

func (s saved) policy() (Policy, error) {
	switch s.Kind {
	case Neural:
		if s.Weights != nil {
			return &firstNeural{s}, nil
		}
		return newNeural(s), nil
	case Bilinear:
		return &bilinear{s, fixedSteps(s.Catalogue, s.Seed)}, nil
	case Random:
		return &randomSearch{s}, nil
	case BreadthFirst:
		return &breadthFirst{s, fixedSteps(s.Catalogue, s.Seed)}, nil
	case Evolution:
		return &evolution{s}, nil
	default:
		return nil, fmt.Errorf("unknown policy %q; expected one of %v", s.Kind, Kinds())
	}
}

// normalize scales the probabilities to add up to 1.
func normalize(choices []Choice) []Choice {
	total := 0.0
	for _, choice := range choices {
		total += choice.Probability
	}
	for i := range choices {
		choices[i].Probability /= total
	}
	return choices
}

// softmax turns scores into probabilities, in place.
func softmax(scores []float64) []float64 {
	total := floats.LogSumExp(scores)
	for i, score := range scores {
		scores[i] = math.Exp(score - total)
	}
	return scores
}

package prior

import (
	"math"
	"slices"
)

// theories are the features whose mere presence says most of what a query is.
var theories = []string{
	"quantifiers", "integers", "reals", "nonlinear", "bit-vectors", "arrays", "floats", "strings", "functions", "datatypes", "horn", "incremental",
}

// levelsOf returns a symbol for each feature: its logarithm, with 0 for none.
func levelsOf(values []float64) []byte {
	levels := make([]byte, len(values))
	for i, value := range values {
		levels[i] = firstSymbol + byte(min(math.Round(math.Log2(1+value)), 25))
	}
	return levels
}

// What a difference in one feature adds to a distance. Replay is flat around these values.
const (
	theoryDistance   = 1    // only one query uses a theory
	presenceDistance = 0.3  // the same, for any other feature
	levelDistance    = 0.04 // for each doubling
)

// A method that has not been tried has this chance within blindStep, on top of any votes: the query may be unlike every example.
const (
	blindChance = 0.003
	blindStep   = 3
)

// distance is mostly the number of theories that only one of two queries uses.
func distance(isTheory []bool, a []byte, b string) (sum float64) {
	for i, level := range a {
		switch {
		case (level == firstSymbol) == (b[i] == firstSymbol):
		case isTheory[i]:
			sum += theoryDistance
		default:
			sum += presenceDistance
		}
		sum += levelDistance * math.Abs(float64(level)-float64(b[i]))
	}
	return sum
}

// Neighbours returns the belief that a query is like the examples that resemble it. profile has the portfolio's Features.
func (p *Portfolio) Neighbours(profile []float64) Belief {
	isTheory, levels := make([]bool, len(p.Features)), levelsOf(profile)
	for i, name := range p.Features {
		isTheory[i] = slices.Contains(theories, name)
	}
	return p.votes(func(e Example) float64 { return math.Exp(-distance(isTheory, levels, e.Levels)) })
}

// Fixed returns the belief that a query is like any example. It gives one order of the methods for all queries.
func (p *Portfolio) Fixed([]float64) Belief { return p.votes(func(Example) float64 { return 1 }) }

// votes is a Belief that counts the examples that have not been ruled out.
type votes struct {
	examples []Example
	weights  []float64
	total    float64
	tried    []bool      // by method
	solved   [][]float64 // by method and step: the weight of the examples that need just that
}

func (p *Portfolio) votes(resemblance func(Example) float64) *votes {
	v := &votes{examples: p.Examples, weights: make([]float64, len(p.Examples)), tried: make([]bool, len(p.Methods)), solved: make([][]float64, len(p.Methods))}
	for m := range v.solved {
		v.solved[m] = make([]float64, len(Limits))
	}
	for i, e := range p.Examples {
		v.add(i, e.Weight*resemblance(e))
	}
	return v
}

func (v *votes) add(example int, weight float64) {
	v.weights[example] += weight
	v.total += weight
	for m, need := range []byte(v.examples[example].Needs) {
		if need != never {
			v.solved[m][need-firstSymbol] += weight
		}
	}
}

func (v *votes) Chance(method, step int) (chance float64) {
	for _, weight := range v.solved[method][:step+1] {
		chance += weight
	}
	chance /= max(v.total, math.SmallestNonzeroFloat64)
	if method > 0 && step >= blindStep && !v.tried[method] {
		chance += blindChance
	}
	return chance
}

func (v *votes) Failed(method, step int) {
	for i, e := range v.examples {
		if need := e.Needs[method]; need != never && int(need-firstSymbol) <= step && v.weights[i] > 0 {
			v.add(i, -v.weights[i])
		}
	}
	v.tried[method] = true
	clear(v.solved[method][:step+1])
}

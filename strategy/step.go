package strategy

import (
	"math/rand/v2"
	"slices"

	"github.com/fastsmt/fastsmt/internal/lottery"
)

// MaxSteps is the longest sequence that training builds.
const MaxSteps = 8

// Step is a tactic of a Catalogue with a value for each of its knobs, all as indices.
type Step struct {
	Tactic int   `json:"tactic"`
	Values []int `json:"values,omitempty"`
}

// Equal reports whether s and other are the same step.
func (s Step) Equal(other Step) bool {
	return s.Tactic == other.Tactic && slices.Equal(s.Values, other.Values)
}

func (k Knob) usual() int { return max(0, slices.Index(k.Values, k.Default)) }

// UsualStep returns a tactic with Z3's defaults.
func (c *Catalogue) UsualStep(tactic int) Step {
	step := Step{Tactic: tactic}
	for _, knob := range c.Tactics[tactic].Knobs {
		step.Values = append(step.Values, knob.usual())
	}
	return step
}

// RandomTactic draws a tactic by the weights of the entries.
func (c *Catalogue) RandomTactic(random *rand.Rand) int {
	draw := lottery.New[int](random)
	for i, entry := range c.Tactics {
		draw.Enter(i, float64(max(1, entry.Weight)))
	}
	return draw.Winner
}

// RandomStep returns a tactic with about two knobs set at random. Defaults are mostly good, and short to read.
func (c *Catalogue) RandomStep(tactic int, random *rand.Rand) Step {
	step, knobs := c.UsualStep(tactic), c.Tactics[tactic].Knobs
	for i, knob := range knobs {
		// A knob with no default of Z3's has no value to prefer.
		if knob.Default == "" || random.IntN(len(knobs)+1) < 2*max(1, knob.Weight) {
			step.Values[i] = random.IntN(len(knob.Values))
		}
	}
	return step
}

// Extend returns steps followed by step, and before that by what its tactic needs and steps lack.
func (c *Catalogue) Extend(steps []Step, step Step) []Step {
	steps = slices.Clone(steps)
	rest := steps // what may serve for the next need
	for _, name := range c.Tactics[step.Tactic].Needs {
		tactic := c.index(name)
		if i := slices.IndexFunc(rest, func(s Step) bool { return s.Tactic == tactic }); i >= 0 {
			rest = rest[i+1:]
		} else if tactic >= 0 {
			steps, rest = append(steps, c.UsualStep(tactic)), nil
		}
	}
	return append(steps, step)
}

// Allows reports whether the last of steps may follow the others. For example, smt must
// not follow nla2bv: under a linear logic it has no theory of bit-vectors, and answers sat wrongly.
func (c *Catalogue) Allows(steps []Step) bool {
	last := c.Tactics[steps[len(steps)-1].Tactic]
	return !last.Solver || !slices.ContainsFunc(steps, func(s Step) bool {
		solvers := c.Tactics[s.Tactic].Solvers
		return len(solvers) > 0 && !slices.Contains(solvers, last.Name)
	})
}

func (c *Catalogue) index(name string) int {
	return slices.IndexFunc(c.Tactics, func(e Entry) bool { return e.Name == name })
}

// Sequence returns the strategy that applies steps in order.
func (c *Catalogue) Sequence(steps []Step) *Strategy {
	parts := make([]*Strategy, len(steps))
	for i, step := range steps {
		entry := c.Tactics[step.Tactic]
		var params []Param
		for k, knob := range entry.Knobs {
			if value := knob.Values[step.Values[k]]; value != knob.Default && entry.acts(knob, step) {
				params = append(params, Param{knob.Name, value})
			}
		}
		parts[i] = Tactic(entry.Name, params...)
	}
	return Then(parts...)
}

// acts reports whether step has the value that a knob needs beside it.
func (e Entry) acts(knob Knob, step Step) bool {
	if knob.Beside == nil {
		return true
	}
	other := slices.IndexFunc(e.Knobs, func(k Knob) bool { return k.Name == knob.Beside.Name })
	return other >= 0 && e.Knobs[other].Values[step.Values[other]] == knob.Beside.Value
}

// GlobalOptions returns the options of Z3's that set the parameters of a single solving step, or nil if there are none or cannot be.
func (c *Catalogue) GlobalOptions(steps []Step) (options []Param) {
	if len(steps) != 1 || c.Tactics[steps[0].Tactic].Module == "" || c.Sequence(steps).CheckExport() != nil {
		return nil
	}
	for _, param := range c.Sequence(steps).params {
		options = append(options, Param{c.Tactics[steps[0].Tactic].globalName(param.Name), param.Value})
	}
	return options
}

// Steps undoes Sequence. It returns nil for a strategy that the catalogue cannot build.
func (c *Catalogue) Steps(s *Strategy) []Step { return c.NearSteps(s, 0) }

// NearSteps is Steps, but may leave out this many parameters that the catalogue lacks.
func (c *Catalogue) NearSteps(s *Strategy, spare int) []Step {
	var steps []Step
	for _, part := range s.partsUnder(then) {
		tactic := c.index(part.partsUnder(usingParams)[0].head)
		if tactic < 0 {
			return nil
		}
		step, knobs := c.UsualStep(tactic), c.Tactics[tactic].Knobs
		for _, param := range part.params {
			k := slices.IndexFunc(knobs, func(knob Knob) bool { return knob.Name == param.Name })
			if k >= 0 && slices.Contains(knobs[k].Values, param.Value) {
				step.Values[k] = slices.Index(knobs[k].Values, param.Value)
			} else if spare--; spare < 0 {
				return nil
			}
		}
		steps = append(steps, step)
	}
	return steps
}

package replay

// The policies that the prior's nearest neighbours are compared with. Each learns from the same
// queries, and predicts each method apart from the others, where the neighbours know which fail together.

import (
	"context"
	"math"
	"math/rand/v2"
	"time"

	"gonum.org/v1/gonum/floats"

	"github.com/fastsmt/fastsmt/features"
	"github.com/fastsmt/fastsmt/internal/prior"
	"github.com/fastsmt/fastsmt/internal/table"
	"github.com/fastsmt/fastsmt/policy"
	"github.com/fastsmt/fastsmt/strategy"
)

// independent is a Belief in which one method's failure says nothing of another.
type independent struct {
	chances [][]float64 // by method and step
	failed  []float64   // by method: the chance that has been ruled out
}

func newIndependent(methods int, chance func(method int, limit time.Duration) float64) *independent {
	b := &independent{make([][]float64, methods), make([]float64, methods)}
	for m := range methods {
		for _, limit := range prior.Limits {
			b.chances[m] = append(b.chances[m], chance(m, limit))
		}
	}
	return b
}

func (b *independent) Chance(method, step int) float64 {
	return (b.chances[method][step] - b.failed[method]) / max(1-b.failed[method], 1e-9)
}

func (b *independent) Failed(method, step int) { b.failed[method] = b.chances[method][step] }

// Scaled brings a profile's counts near the range 0 to 2, as policies take them.
func Scaled(profile []float64) []float64 {
	return (&features.Encoder{Kind: features.ProbesOnly}).Join(profile, nil)
}

// runsOf returns the portfolio's cells on the slow queries, with a method as one step.
func runsOf(t *table.Table, p *prior.Portfolio) (runs []policy.Run) {
	queries, _ := prior.Slow(t)
	for _, q := range queries {
		formula := policy.Formula{Features: Scaled(q.Features)}
		for m, method := range p.Methods {
			if cell, measured := q.Cells[method.Text]; measured {
				solved := prior.Counts(method.Text, cell)
				runs = append(runs, policy.Run{Formula: formula, Steps: []strategy.Step{{Tactic: m}}, Time: cell.CPU, Solved: solved, GaveUp: !solved && cell.Outcome != table.Timeout})
			}
		}
	}
	return runs
}

// TacticFor returns the name under which a whole method of a table is one step of a catalogue.
func TacticFor(method string) string {
	if method == table.Baseline {
		return strategy.DefaultTactic("").String()
	}
	return "method_" + table.Key(method)
}

// Judge returns a neural policy that has learned what a portfolio's methods do on a table, and remembers those.
// It knows a method by TacticFor, and a query by Scaled.
func Judge(ctx context.Context, t *table.Table, p *prior.Portfolio) policy.Judge {
	const reviews = 3
	setting := policy.Setting{Catalogue: &strategy.Catalogue{}, Features: t.Features}
	for _, method := range p.Methods {
		setting.Catalogue.Tactics = append(setting.Catalogue.Tactics, strategy.Entry{Name: TacticFor(method.Text), Solver: true})
		setting.Methods = append(setting.Methods, TacticFor(method.Text))
	}
	blank, _ := policy.New(policy.Neural, setting.Catalogue, 1) // the kind exists
	judge, _ := policy.Adapt(blank, setting).(policy.Judge)
	runs, random := runsOf(t, p), rand.New(rand.NewPCG(1, 1))
	for range reviews {
		judge = judge.Review(ctx, runs, random)
	}
	return judge
}

func neural(ctx context.Context, t *table.Table, p *prior.Portfolio) predictor {
	judge := Judge(ctx, t, p)
	return func(profile []float64) prior.Belief {
		chances := judge.Chances(policy.Formula{Features: Scaled(profile)})
		return newIndependent(len(p.Methods), func(m int, limit time.Duration) float64 { return chances([]strategy.Step{{Tactic: m}}, limit) })
	}
}

// bilinearModel gives the log-odds of an answer at each step as method × weights × features, plus a term for the step.
type bilinearModel struct {
	weights [][]float64 // by method and feature, with a constant last
	steps   []float64
}

func (b bilinearModel) hazard(method int, input []float64) func(step int) float64 {
	score := floats.Dot(b.weights[method], input)
	return func(step int) float64 { return 1 / (1 + math.Exp(-score-b.steps[step])) }
}

// bilinear trains that model by stochastic gradient descent.
func bilinear(_ context.Context, t *table.Table, p *prior.Portfolio) predictor {
	const epochs, rate, decay, untrainedOdds = 8, 0.01, 0.02, -4
	b := bilinearModel{make([][]float64, len(p.Methods)), make([]float64, len(prior.Limits))}
	floats.AddConst(untrainedOdds, b.steps)
	for m := range b.weights {
		b.weights[m] = make([]float64, len(t.Features)+1)
	}
	runs, random := runsOf(t, p), rand.New(rand.NewPCG(1, 1))
	var input []float64
	for range epochs * len(runs) {
		run := runs[random.IntN(len(runs))]
		input = append(append(input[:0], run.Formula.Features...), 1)
		method, sum := run.Steps[0].Tactic, 0.0
		hazard := b.hazard(method, input)
		for step, limit := range prior.Limits {
			gradient, ends := hazard(step), limit >= run.Time && !run.GaveUp
			if ends && run.Solved {
				gradient--
			}
			if b.steps[step], sum = b.steps[step]-rate*gradient, sum+gradient; ends {
				break
			}
		}
		floats.Scale(1-rate*decay, b.weights[method])
		floats.AddScaled(b.weights[method], -rate*sum, input)
	}
	return func(profile []float64) prior.Belief {
		input := append(Scaled(profile), 1)
		return newIndependent(len(p.Methods), func(m int, limit time.Duration) float64 {
			unsolved, hazard := 1.0, b.hazard(m, input)
			for step := 0; step < len(prior.Limits) && prior.Limits[step] <= limit; step++ {
				unsolved *= 1 - hazard(step)
			}
			return 1 - unsolved
		})
	}
}

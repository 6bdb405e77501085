package propose

// The judge knows what solves queries, and so favours the kind of method that the plan has already. What the plan
// needs is what solves the rest. So the solver that a new method ends in is chosen by its yield on those, by Thompson sampling.

import (
	"github.com/fastsmt/fastsmt/strategy"
	"github.com/fastsmt/fastsmt/train/internal/history"
	"github.com/fastsmt/fastsmt/train/internal/tuning"
)

// yield counts trials on queries that the plan was slow on. Old ones fade, as the plan moves on.
type yield struct{ tries, wins float64 }

// Tell takes the outcome of a trial on a query that the plan was slow on.
func (p *Proposers) Tell(m *history.Method, won bool) {
	if m.Steps == nil {
		return
	}
	for i := range p.yields {
		p.yields[i] = yield{p.yields[i].tries * tuning.YieldMemory, p.yields[i].wins * tuning.YieldMemory * tuning.YieldMemory}
	}
	y := &p.yields[solverOf(m.Steps)]
	if y.tries++; won {
		y.wins++
	}
}

func solverOf(steps []strategy.Step) int { return steps[len(steps)-1].Tactic }

// hopes returns a draw of each solver's chance to win, the same for all calls with that solver.
func (p *Proposers) hopes() func([]strategy.Step) float64 {
	drawn := map[int]float64{}
	return func(steps []strategy.Step) float64 {
		solver := solverOf(steps)
		if y := p.yields[solver]; drawn[solver] == 0 {
			for left := 1 + y.wins; left > 0; left-- {
				drawn[solver] += min(1, left) * p.random.ExpFloat64() / (y.tries + tuning.UntriedWorth)
			}
		}
		return drawn[solver]
	}
}

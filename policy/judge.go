package policy

// The judge predicts whether a sequence solves a formula within a limit. Time is cut into spans,
// and the network gives the chance of a solution in each span if there was none before it. A run
// that timed out then teaches exactly what it shows: that the spans up to its limit brought nothing.

import (
	"context"
	"fmt"
	"math"
	"math/rand/v2"
	"time"

	"github.com/fastsmt/fastsmt/internal/network"
	"github.com/fastsmt/fastsmt/strategy"
)

// Judge is a policy that also learns from failures, and can say how likely a sequence is to succeed. The neural one is.
type Judge interface {
	Policy
	// Chances returns the probability that a sequence solves a formula within a limit, as a function of those two.
	Chances(formula Formula) func(steps []strategy.Step, limit time.Duration) float64
	// Review returns the judge trained on runs. When ctx ends, it returns what it has by then.
	Review(ctx context.Context, runs []Run, random *rand.Rand) Judge
}

// Formula is what a Judge knows of one.
type Formula struct {
	Features []float64
	ID       string // lets it learn what the features do not show; may be empty
}

// Run is how a sequence did on a formula.
type Run struct {
	Formula Formula
	Steps   []strategy.Step
	Time    time.Duration // until it ended or was stopped
	Solved  bool
	GaveUp  bool // so more time would not have helped
}

// spans are the ends of the spans. The last has no end that matters.
var spans = []time.Duration{25 * time.Millisecond, 80 * time.Millisecond, 250 * time.Millisecond, 800 * time.Millisecond, 2500 * time.Millisecond, 8 * time.Second}

var spanInputs = func() (all []network.Inputs) {
	for _, end := range spans {
		all = append(all, network.Inputs{Names: []string{"always", fmt.Sprint("within ", end)}, Strength: 1})
	}
	return all
}()

const (
	untrainedOdds = -2.5 // in logarithms: most tries fail
	// Review goes through the runs this often, but takes at most so many steps.
	reviewEpochs, mostReviewed = 4, 24_000
)

// covered returns the part of a span that lies before limit, on a logarithmic scale.
func covered(span int, limit time.Duration) float64 {
	start := spans[span] / 3
	if span > 0 {
		start = spans[span-1]
	}
	return min(max(math.Log(float64(limit+1)/float64(start))/math.Log(float64(spans[span])/float64(start)), 0), 1)
}

func (p *neural) sequenceInputs(steps []strategy.Step) network.Inputs {
	names, previous, solver := make([]string, 0, 4*len(steps)), "start", p.tactics[steps[len(steps)-1].Tactic].name
	for _, step := range steps {
		tactic := &p.tactics[step.Tactic]
		names, previous = append(names, tactic.name, previous+" then "+tactic.name, tactic.name+" for "+solver), tactic.name
		for k, knob := range tactic.knobs {
			if step.Values[k] != knob.usual {
				names = append(names, knob.values[step.Values[k]])
			}
		}
	}
	return network.Inputs{Names: names, Strength: 0.5}
}

func (p *neural) judgedInputs(formula Formula) []network.Inputs {
	if formula.ID == "" {
		return []network.Inputs{p.formulaInputs(formula.Features)}
	}
	return []network.Inputs{p.formulaInputs(formula.Features), only("formula " + formula.ID)}
}

func hazard(sequence, formula, span *network.Part) float64 {
	return 1 / (1 + math.Exp(-untrainedOdds-network.Score(sequence, formula, span)))
}

func (p *neural) Chances(formula Formula) func([]strategy.Step, time.Duration) float64 {
	judged := p.Judge.Read(p.judgedInputs(formula)...)
	return func(steps []strategy.Step, limit time.Duration) float64 {
		sequence, unsolved := p.Judge.Read(p.sequenceInputs(steps)), 1.0
		for span := 0; span < len(spans) && covered(span, limit) > 0; span++ {
			unsolved *= 1 - covered(span, limit)*hazard(sequence, judged, p.Judge.Read(spanInputs[span]))
		}
		return 1 - unsolved
	}
}

func (p *neural) Review(ctx context.Context, runs []Run, random *rand.Rand) Judge {
	next := *p
	next.Judge = p.Judge.Clone()
	inputs := map[string][]network.Inputs{} // by formula
	for i := 0; i < min(reviewEpochs*len(runs), mostReviewed) && (i%256 != 255 || ctx.Err() == nil); i++ {
		run := runs[random.IntN(len(runs))]
		if inputs[run.Formula.ID] == nil || run.Formula.ID == "" {
			inputs[run.Formula.ID] = p.judgedInputs(run.Formula)
		}
		next.reviewOne(run, next.Judge.Train(inputs[run.Formula.ID]...))
	}
	next.Judge.Round()
	return &next
}

func (p *neural) reviewOne(run Run, formula *network.Part) {
	sequence := p.Judge.Train(p.sequenceInputs(run.Steps))
	for span, end := range spans {
		weight, target := covered(span, run.Time), 0.0
		ends := run.Time <= end || span == len(spans)-1
		switch {
		case run.Solved && ends:
			weight, target = 1, 1
		case run.GaveUp:
			weight = 1
		}
		if weight > 0 {
			part := p.Judge.Train(spanInputs[span])
			network.Blame(sequence, formula, part, weight*(hazard(sequence, formula, part)-target))
			part.Update()
		}
		if ends && !run.GaveUp {
			break
		}
	}
	sequence.Update()
	formula.Update()
}

package policy

import (
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"slices"
	"strconv"

	"gorgonia.org/gorgonia"
	"gorgonia.org/tensor"

	"github.com/fastsmt/fastsmt/strategy"
)

const (
	batchSize      = 32
	learningRate   = 3e-3
	knobLossWeight = 0.5
	epochBatches   = 40
	maxEpochs      = 25
	patience       = 2 // epochs without a gain on the held-back samples
)

// Learn trains with Adam from the present weights, and keeps those that did best on a tenth of the samples held back.
func (p *neural) Learn(ctx context.Context, samples []Sample, random *rand.Rand) (Policy, error) {
	if len(samples) < 2 {
		return p, nil
	}
	samples = slices.Clone(samples)
	random.Shuffle(len(samples), func(i, j int) { samples[i], samples[j] = samples[j], samples[i] })
	held := 1 + len(samples)/10
	heldBack, samples := resample(samples[:held], 200, random), samples[held:]

	current := p.snapshot()
	if features := len(samples[0].Features); !p.fits(features) {
		current.Weights = p.initialWeights(features, random)
	}
	graph, err := newGraph(current)
	if err != nil {
		return nil, err
	}
	best, least := p, math.Inf(1)
	for epoch, stale := 0, 0; epoch < maxEpochs && stale < patience && (epoch == 0 || ctx.Err() == nil); epoch++ {
		for batch := range slices.Chunk(resample(samples, epochBatches*batchSize, random), batchSize) {
			if err := graph.step(batch); err != nil {
				return nil, errors.Join(err, graph.machine.Close())
			}
		}
		stale++
		if loss := current.loss(heldBack); loss < least {
			best, least, stale = current.snapshot(), loss, 0
		}
	}
	return best, graph.machine.Close()
}

func (p *neural) snapshot() *neural {
	copied := &neural{p.saved}
	copied.Weights = slices.Clone(p.Weights)
	for i := range copied.Weights {
		copied.Weights[i].Data = slices.Clone(p.Weights[i].Data)
	}
	return copied
}

// graph trains a policy's weights in place: its tensors share their memory.
type graph struct {
	policy  *neural
	weights gorgonia.Nodes
	machine gorgonia.VM
	solver  gorgonia.Solver

	history, features, tactics, knobs, counted matrix // the inputs for one batch
}

func newGraph(p *neural) (*graph, error) {
	expression := gorgonia.NewGraph()
	count := 0
	node := func(m matrix) *gorgonia.Node {
		count++
		value := tensor.New(tensor.WithShape(m.Rows, m.Columns), tensor.WithBacking(m.Data))
		return gorgonia.NodeFromAny(expression, value, gorgonia.WithName(strconv.Itoa(count)))
	}
	zeros := func(rows, columns int) matrix { return matrix{rows, columns, make([]float64, rows*columns)} }
	g := &graph{
		policy:   p,
		solver:   gorgonia.NewAdamSolver(gorgonia.WithLearnRate(learningRate), gorgonia.WithBatchSize(batchSize)),
		history:  zeros(batchSize*strategy.MaxSteps, p.Weights[embeddingWeights].Rows),
		features: zeros(batchSize, p.Weights[featureWeights].Rows),
		tactics:  zeros(batchSize, p.Weights[tacticWeights].Columns),
		knobs:    zeros(batchSize, p.Weights[knobWeights].Columns),
		counted:  zeros(batchSize, p.Weights[knobWeights].Columns),
	}
	for _, weights := range p.Weights {
		g.weights = append(g.weights, node(weights))
	}
	// The shapes are fixed above, so a failure of must is a fault in this function.
	must, w := gorgonia.Must, g.weights
	times := func(a, b *gorgonia.Node) *gorgonia.Node { return must(gorgonia.Mul(a, b)) }
	weightedSum := func(a, b *gorgonia.Node) *gorgonia.Node { return must(gorgonia.Sum(must(gorgonia.HadamardProd(a, b)))) }

	embedded := must(gorgonia.Reshape(times(node(g.history), w[embeddingWeights]), tensor.Shape{batchSize, strategy.MaxSteps * embeddingSize}))
	hidden := must(gorgonia.Tanh(must(gorgonia.Add(times(embedded, w[historyWeights]), times(node(g.features), w[featureWeights])))))
	hidden = must(gorgonia.Tanh(times(hidden, w[hiddenWeights])))

	// The targets of a row add up to 1, so its cross-entropy is log Σ exp(score) − Σ target·score.
	scores := times(hidden, w[tacticWeights])
	logTotals := must(gorgonia.Log(must(gorgonia.Sum(must(gorgonia.Exp(scores)), 1))))
	crossEntropy := must(gorgonia.Sub(must(gorgonia.Sum(logTotals)), weightedSum(scores, node(g.tactics))))
	misses := must(gorgonia.Sub(must(gorgonia.Sigmoid(times(hidden, w[knobWeights]))), node(g.knobs)))
	loss := must(gorgonia.Add(crossEntropy, weightedSum(must(gorgonia.Square(misses)), node(g.counted))))

	if _, err := gorgonia.Grad(loss, w...); err != nil {
		return nil, err
	}
	g.machine = gorgonia.NewTapeMachine(expression, gorgonia.BindDualValues(w...))
	return g, nil
}

func (g *graph) step(batch []Sample) error {
	for _, input := range []matrix{g.history, g.tactics, g.knobs, g.counted} {
		clear(input.Data)
	}
	for i, sample := range batch {
		for position, tactic := range g.policy.history(sample.Steps) {
			g.history.row(i*strategy.MaxSteps + position)[tactic] = 1
		}
		g.features.row(i)[copy(g.features.row(i), sample.Features)] = 1
		g.policy.label(sample, g.tactics.row(i), g.knobs.row(i), g.counted.row(i))
	}
	defer g.machine.Reset()
	if err := g.machine.RunAll(); err != nil {
		return err
	}
	return g.solver.Step(gorgonia.NodesToValueGrads(g.weights))
}

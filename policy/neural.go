package policy

// The neural policy is two networks of named inputs. The proposer scores each next tactic, and each
// value of its parameters, given the formula and the steps so far. It learns from what worked.
// The judge, in judge.go, learns from every run.

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"
	"strconv"

	"github.com/fastsmt/fastsmt/internal/lottery"
	"github.com/fastsmt/fastsmt/internal/network"
	"github.com/fastsmt/fastsmt/strategy"
)

const (
	// A feature is between 0 and 2, and each range of it is an input. That makes about two for each power of ten of a count.
	levelsPerUnit = 8
	// Learn draws this many samples for each that it has, within these bounds.
	drawsPerSample, fewestDraws, mostDraws = 3, 100, 6000
	// Defaults are mostly good, and short to read. This is how many of a tactic's knobs start out turned.
	turnedKnobs = 1.5
)

type neural struct {
	saved
	tactics []tacticNames
}

// tacticNames are the inputs that stand for a tactic, and the scores that it has before any learning.
type tacticNames struct {
	name, last, secondLast, earlier string
	score                           float64
	knobs                           []knobNames
}

type knobNames struct {
	values []string
	scores []float64
	usual  int // or -1 if Z3 has no default
}

func newNeural(s saved) *neural {
	p := &neural{saved: s}
	if p.Proposer == nil || p.Judge == nil {
		p.Proposer, p.Judge = &network.Network{}, &network.Network{}
	}
	for _, entry := range s.Catalogue.Tactics {
		names := tacticNames{entry.Name, "after " + entry.Name, "two after " + entry.Name, "with " + entry.Name, math.Log(float64(max(1, entry.Weight))), nil}
		for _, knob := range entry.Knobs {
			k := knobNames{usual: slices.Index(knob.Values, knob.Default), scores: make([]float64, len(knob.Values))}
			turned := min(0.5, turnedKnobs*float64(max(1, knob.Weight))/float64(len(entry.Knobs)+1))
			for v, value := range knob.Values {
				if k.values = append(k.values, entry.Name+" :"+knob.Name+" "+value); k.usual >= 0 && v != k.usual {
					k.scores[v] = math.Log(turned / (1 - turned) / float64(len(knob.Values)-1))
				}
			}
			names.knobs = append(names.knobs, k)
		}
		p.tactics = append(p.tactics, names)
	}
	return p
}

// formulaInputs gives a probe about the same strength with words beside it as without, so that a prior of probes alone fits both.
func (p *neural) formulaInputs(features []float64) network.Inputs {
	names := make([]string, 0, len(features))
	for i, value := range features {
		if value == 0 {
			continue
		}
		level := strconv.Itoa(int(math.Ceil(value * levelsPerUnit)))
		if i < len(p.Features) {
			names = append(names, p.Features[i]+" ~"+level)
		} else {
			names = append(names, strconv.Itoa(i)+" ~"+level)
		}
	}
	return network.Inputs{Names: names, Strength: float32(max(0.25, 1/math.Sqrt(float64(max(1, len(names))))))}
}

func (p *neural) historyInputs(steps []strategy.Step) network.Inputs {
	names := []string{"always", "step " + strconv.Itoa(len(steps))}
	for i, step := range steps {
		switch names = append(names, p.tactics[step.Tactic].earlier); len(steps) - i {
		case 1:
			names = append(names, p.tactics[step.Tactic].last)
		case 2:
			names = append(names, p.tactics[step.Tactic].secondLast)
		}
	}
	return network.Inputs{Names: names, Strength: 0.7}
}

func only(name string) network.Inputs { return network.Inputs{Names: []string{name}, Strength: 1} }

// distribution is a softmax over options, with what it takes to train it.
type distribution struct {
	options       []*network.Part
	probabilities []float64
}

// reader is Network.Read or Network.Train.
type reader func(...network.Inputs) *network.Part

func distribute(read reader, formula, history *network.Part, count int, option func(int) (name string, score float64)) distribution {
	d := distribution{make([]*network.Part, count), make([]float64, count)}
	for i := range count {
		name, score := option(i)
		d.options[i] = read(only(name))
		d.probabilities[i] = score + network.Score(d.options[i], formula, history)
	}
	softmax(d.probabilities)
	return d
}

func (p *neural) tactic(i int) (string, float64)  { return p.tactics[i].name, p.tactics[i].score }
func (k knobNames) value(i int) (string, float64) { return k.values[i], k.scores[i] }

// Choices draws the values of each tactic's parameters.
func (p *neural) Choices(state State, random *rand.Rand) []Choice {
	read := p.Proposer.Read
	formula, history := read(p.formulaInputs(state.Features)), read(p.historyInputs(state.Steps))
	choices := make([]Choice, len(p.tactics))
	for tactic, probability := range distribute(read, formula, history, len(p.tactics), p.tactic).probabilities {
		choices[tactic] = Choice{strategy.Step{Tactic: tactic}, probability}
		for _, knob := range p.tactics[tactic].knobs {
			draw := lottery.New[int](random)
			for value, chance := range distribute(read, formula, history, len(knob.values), knob.value).probabilities {
				draw.Enter(value, chance)
			}
			choices[tactic].Step.Values = append(choices[tactic].Step.Values, draw.Winner)
		}
	}
	return choices
}

// Learn goes on from the present weights, by stochastic gradient descent on the cross-entropy of tactics and values.
func (p *neural) Learn(ctx context.Context, samples []Sample, random *rand.Rand) (Policy, error) {
	if len(samples) == 0 {
		return p, nil
	}
	next := *p
	next.Proposer = p.Proposer.Clone()
	draws := resample(samples, min(max(drawsPerSample*len(samples), fewestDraws), mostDraws), random)
	for i := 0; i < len(draws) && (i < fewestDraws || ctx.Err() == nil); i++ {
		next.learnFrom(draws[i])
	}
	next.Proposer.Round()
	return &next, nil
}

func (p *neural) learnFrom(sample Sample) {
	train := p.Proposer.Train
	formula, history := train(p.formulaInputs(sample.Features)), train(p.historyInputs(sample.Steps))
	teach := func(d distribution, targets []float64, weight float64) {
		for i, option := range d.options {
			network.Blame(option, formula, history, weight*(d.probabilities[i]-targets[i]))
			option.Update()
		}
	}
	targets := make([]float64, len(p.tactics))
	for _, target := range sample.Targets {
		targets[target.Step.Tactic] = target.Probability
		for k, knob := range p.tactics[target.Step.Tactic].knobs {
			values := make([]float64, len(knob.values))
			values[target.Step.Values[k]] = 1
			teach(distribute(train, formula, history, len(values), knob.value), values, target.Probability)
		}
	}
	teach(distribute(train, formula, history, len(targets), p.tactic), targets, 1)
	formula.Update()
	history.Update()
}

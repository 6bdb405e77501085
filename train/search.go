package train

import (
	"container/heap"
	"context"
	"math/rand/v2"
	"slices"
	"time"

	"github.com/fastsmt/fastsmt/features"
	"github.com/fastsmt/fastsmt/internal/worker"
	"github.com/fastsmt/fastsmt/policy"
	"github.com/fastsmt/fastsmt/strategy"
	"github.com/fastsmt/fastsmt/synth"
)

// search is the paper's Algorithm 2 on one formula: it tries sequences in the order of their probability under a policy.
type search struct {
	ledger  *ledger
	subject *subject
	policy  policy.Policy
	encoder *features.Encoder
	explore float64 // the share of the probability that goes to random steps: 1 − β
	limit   time.Duration
	random  *rand.Rand

	queue   frontier
	reached map[string]int64 // the least rlimit at which each goal has been seen
}

// attempt is one step of a search. Its candidate is nil unless the step was a solver.
type attempt struct {
	candidate *candidate
	run       synth.Run
	news      bool
}

// run takes steps until visit returns false or none is left.
func (s *search) run(ctx context.Context, visit func(attempt) bool) error {
	root, _, err := s.ledger.inspect(ctx, s.subject, "", probeLimit)
	if err != nil {
		return err
	}
	s.reached = map[string]int64{root.Goal: 0}
	s.ledger.mu.Lock()
	probes := s.subject.costs.Probes
	s.ledger.mu.Unlock()
	s.expand(nil, probes, 1)
	for more := true; more && len(s.queue) > 0; {
		next := heap.Pop(&s.queue).(edge)
		result, err := s.take(ctx, append(slices.Clone(next.from), next.step), next.probability)
		if err != nil {
			return err
		}
		more = visit(result)
	}
	return nil
}

func (s *search) take(ctx context.Context, steps []strategy.Step, probability float64) (a attempt, err error) {
	sequence := s.ledger.catalogue.Sequence(steps)
	if s.ledger.catalogue.Tactics[steps[len(steps)-1].Tactic].Solver {
		a.candidate = s.ledger.candidate(sequence)
		a.run, a.news, err = s.ledger.solve(ctx, s.subject, a.candidate, s.limit)
		return a, err
	}
	m, fresh, err := s.ledger.inspect(ctx, s.subject, sequence.String(), s.limit)
	if err != nil || m.Status != worker.Done {
		return attempt{news: fresh}, err
	}
	// Of the sequences that reach one goal, only the cheapest goes on. That also drops tactics that do nothing.
	if least, seen := s.reached[m.Goal]; !seen || m.Rlimit < least {
		s.reached[m.Goal] = m.Rlimit
		s.expand(steps, m.Probes, probability)
	}
	return attempt{news: fresh}, nil
}

func (s *search) expand(steps []strategy.Step, probes []float64, probability float64) {
	catalogue := s.ledger.catalogue
	var edges []edge
	add := func(step strategy.Step, share float64) {
		if share <= 0 || !catalogue.Allows(append(slices.Clip(steps), step)) || len(steps) == strategy.MaxSteps-1 && !catalogue.Tactics[step.Tactic].Solver {
			return
		}
		if i := slices.IndexFunc(edges, func(e edge) bool { return e.step.Equal(step) }); i >= 0 {
			edges[i].probability += probability * share
		} else {
			edges = append(edges, edge{from: steps, step: step, probability: probability * share, order: s.queue.Len() + len(edges)})
		}
	}
	state := policy.State{Steps: steps, Features: s.encoder.Join(probes, s.subject.embedding())}
	for _, choice := range s.policy.Choices(state, s.random) {
		add(choice.Step, (1-s.explore)*choice.Probability)
		add(catalogue.RandomStep(choice.Step.Tactic, s.random), s.explore/2*choice.Probability)
	}
	explorer, _ := policy.New(policy.Random, catalogue, 0) // the kind is valid
	for _, choice := range explorer.Choices(state, s.random) {
		add(choice.Step, s.explore/2*choice.Probability)
	}
	for _, e := range edges {
		heap.Push(&s.queue, e)
	}
}

// edge is a step not yet taken.
type edge struct {
	from        []strategy.Step
	step        strategy.Step
	probability float64
	order       int // breaks ties
}

// frontier is a heap with the likeliest edge on top.
type frontier []edge

func (f frontier) Len() int      { return len(f) }
func (f frontier) Swap(i, j int) { f[i], f[j] = f[j], f[i] }
func (f *frontier) Push(e any)   { *f = append(*f, e.(edge)) }

func (f frontier) Less(i, j int) bool {
	return f[i].probability > f[j].probability || f[i].probability == f[j].probability && f[i].order < f[j].order
}

func (f *frontier) Pop() any {
	last := (*f)[len(*f)-1]
	*f = (*f)[:len(*f)-1]
	return last
}

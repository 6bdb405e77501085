// Package propose is the source of new methods: the policy, with mutation and chance as its exploration.
//
// Its loop is DAgger's: propose with the policy, measure, and train the policy on all that has been measured.
package propose

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"
	"time"

	"github.com/fastsmt/fastsmt/internal/lottery"
	"github.com/fastsmt/fastsmt/policy"
	"github.com/fastsmt/fastsmt/strategy"
	"github.com/fastsmt/fastsmt/synth"
	"github.com/fastsmt/fastsmt/train/internal/history"
	"github.com/fastsmt/fastsmt/train/internal/tuning"
)

// Proposers proposes methods for the queries of a history.
type Proposers struct {
	Policy       policy.Policy // as trained so far
	Exploration  float64       // scales the shares of mutation and chance
	OtherSolvers bool          // may be proposed too

	history    *history.History
	start      policy.Policy
	blank      policy.Policy // has learned nothing, not even a prior
	remembered [][]strategy.Step
	yields     []yield // by tactic
	others     []bool  // by tactic: it is another solver
	kind       policy.Kind
	knows      bool // the policy has learned something, here or before
	random     *rand.Rand
}

// New returns proposers whose policy, of a kind, starts from start. If that has a prior, it knows something already.
func New(h *history.History, kind policy.Kind, start policy.Policy, hasPrior bool, random *rand.Rand) *Proposers {
	p := &Proposers{Policy: start, Exploration: 1, history: h, start: start, blank: start, kind: kind, knows: hasPrior, random: random}
	for _, entry := range h.Catalogue.Tactics {
		p.others = append(p.others, strategy.Tactic(entry.Name).Solver() != "")
	}
	if p.yields = make([]yield, len(h.Catalogue.Tactics)); hasPrior {
		blank, _ := policy.New(policy.Neural, h.Catalogue, 0) // the kind exists
		p.blank, p.remembered = blank, p.recall()
	}
	return p
}

// Learns reports whether retraining can change the policy.
func (p *Proposers) Learns() bool { return p.kind != policy.Random && p.kind != policy.BreadthFirst }

// Retraining returns work that may run on another goroutine, and yields the function that ends a round of DAgger.
// It trains from the start each time, so that early measurements count no more than late ones.
func (p *Proposers) Retraining(queries []*history.Query, weigh func(*history.Query) float64) func(context.Context) (finish func(), err error) {
	lessons, random := p.history.Lessons(queries, weigh), rand.New(rand.NewPCG(p.random.Uint64(), 0))
	return func(ctx context.Context) (func(), error) {
		taught := lessons()
		next, err := Teach(ctx, p.start, taught, random)
		return func() { p.Policy, p.knows = next, p.knows || len(taught.Samples) > 0 }, err
	}
}

// Teach trains a policy on successes, and if it is a judge, on all runs.
func Teach(ctx context.Context, p policy.Policy, lessons history.Lessons, random *rand.Rand) (policy.Policy, error) {
	if judge, judges := p.(policy.Judge); judges {
		p = judge.Review(ctx, lessons.Runs, random)
	}
	return p.Learn(ctx, lessons.Samples, random)
}

// Chances returns how likely the policy finds it that steps solve q within a limit. Without a judge it returns nil.
func (p *Proposers) Chances(q *history.Query) func([]strategy.Step, time.Duration) float64 {
	if judge, judges := p.Policy.(policy.Judge); judges && p.knows {
		return judge.Chances(q.ForPolicy())
	}
	return nil
}

// Noise returns a factor on a judged chance.
func (p *Proposers) Noise() float64 { return math.Exp(tuning.JudgeNoise * p.random.NormFloat64()) }

// For returns a method that has yet to show what it does on q within limit, or nil if none comes to mind. It may be a variant of one of good.
func (p *Proposers) For(q *history.Query, limit time.Duration, good []*history.Method) *history.Method {
	catalogue := p.history.Catalogue
	parent := func() []strategy.Step {
		if len(good) == 0 {
			return nil
		}
		return good[p.random.IntN(len(good))].Steps
	}
	switch roll, steps := p.random.Float64(), parent(); {
	case roll < p.Exploration*tuning.ChanceShare:
		return p.untried(policy.Draw(catalogue, p.random), history.Chance, q, limit)
	case roll < p.Exploration*(tuning.ChanceShare+tuning.MutationShare) && steps != nil:
		return p.untried(policy.Mutate(catalogue, steps, parent(), p.random), history.Mutation, q, limit)
	case p.kind == policy.BreadthFirst:
		return p.shortest(q, limit)
	}
	return p.best([]*history.Query{q}, limit, p.hopes(), func() []strategy.Step {
		if steps := parent(); steps != nil && p.random.IntN(2) == 0 {
			return p.vary(q, steps)
		}
		// What has worked so far soon crowds out all else, and a query that is still open may need something unlike it.
		if p.random.Float64() < p.Exploration*tuning.FreshShare {
			return p.fresh(q)
		}
		return p.complete(p.Policy, q, nil)
	})
}

// Near returns a neighbour of parent that may do better on queries, or nil.
func (p *Proposers) Near(parent, mate *history.Method, queries []*history.Query, limit time.Duration) *history.Method {
	if p.random.Float64() < p.Exploration*(tuning.ChanceShare+tuning.MutationShare) {
		return p.untried(policy.Mutate(p.history.Catalogue, parent.Steps, mate.Steps, p.random), history.Mutation, queries[0], limit)
	}
	return p.best(queries, limit, func([]strategy.Step) float64 { return 1 }, func() []strategy.Step { return p.vary(queries[p.random.IntN(len(queries))], parent.Steps) })
}

func (p *Proposers) isTried(steps []strategy.Step, q *history.Query, limit time.Duration) bool {
	m := p.history.Find(steps)
	return m != nil && (m.Banned || q.Run(m).Settles(limit))
}

func (p *Proposers) untried(steps []strategy.Step, by history.Proposer, q *history.Query, limit time.Duration) *history.Method {
	if steps = p.wellFormed(steps); steps == nil || p.isTried(steps, q, limit) {
		return nil
	}
	return p.history.Method(p.history.Catalogue.Sequence(steps), by)
}

// best draws candidates, and of those with the most hope takes the one that the judge likes best on queries. Without a judge, the first will do.
func (p *Proposers) best(queries []*history.Query, limit time.Duration, hope func([]strategy.Step) float64, draw func() []strategy.Step) *history.Method {
	var judges []func([]strategy.Step, time.Duration) float64
	for _, q := range queries {
		if chances := p.Chances(q); chances != nil {
			judges = append(judges, chances)
		}
	}
	var chosen []strategy.Step
	failed, most := p.timeoutsOn(queries[0], limit), 0.0
	for i := 0; i < tuning.Candidates && (chosen == nil || judges != nil); i++ {
		steps := draw()
		if steps == nil || p.isTried(steps, queries[0], limit) {
			continue
		}
		score := math.SmallestNonzeroFloat32
		for _, chances := range judges {
			score += chances(steps, limit) + chances(steps, limit/4)
		}
		score *= p.Noise() * math.Pow(tuning.KinPenalty, float64(failed.byKin[kinOf(steps)]+failed.bySolver[solverOf(steps)])) * math.Pow(tuning.TextPenalty, float64(len(steps)))
		if chosen == nil || hope(steps) > hope(chosen) || hope(steps) == hope(chosen) && score > most {
			chosen, most = steps, score
		}
	}
	if chosen == nil {
		return nil
	}
	return p.history.Method(p.history.Catalogue.Sequence(chosen), history.Policy)
}

// kin is the tactics of a method, whatever their order and parameters.
type kin uint64

func kinOf(steps []strategy.Step) (k kin) {
	for _, step := range steps {
		k |= 1 << (step.Tactic % 64)
	}
	return k
}

// timeouts counts the methods that have timed out on a query.
type timeouts struct {
	byKin    map[kin]int
	bySolver map[int]int
}

func (p *Proposers) timeoutsOn(q *history.Query, limit time.Duration) timeouts {
	failed := timeouts{map[kin]int{}, map[int]int{}}
	for sequence, run := range q.Costs.Runs {
		if steps := p.history.Of(sequence).Steps; steps != nil && run.Ending == synth.TimedOut && run.Settles(limit/2) {
			failed.byKin[kinOf(steps)]++
			failed.bySolver[solverOf(steps)]++
		}
	}
	return failed
}

// next draws a step that may follow steps and that allows accepts, or returns false.
func (p *Proposers) next(by policy.Policy, q *history.Query, steps []strategy.Step, allows func(strategy.Step) bool) (strategy.Step, bool) {
	draw := lottery.New[*strategy.Step](p.random)
	for _, choice := range by.Choices(policy.State{Steps: steps, Features: q.Features()}, p.random) {
		isRepeat := len(steps) > 0 && steps[len(steps)-1].Tactic == choice.Step.Tactic
		if !isRepeat && allows(choice.Step) && (!p.isOther(choice.Step) || p.OtherSolvers && len(steps) == 0) && p.history.Catalogue.Allows(append(slices.Clip(steps), choice.Step)) {
			// A policy that has learned nothing would make methods far longer than those that work.
			if p.isSolver(choice.Step) && !p.isOther(choice.Step) && (by == p.blank || !p.knows) {
				choice.Probability *= 0.5 * math.Pow(2.5, float64(len(steps)))
			}
			draw.Enter(&choice.Step, choice.Probability)
		}
	}
	if draw.Winner == nil {
		return strategy.Step{}, false
	}
	return *draw.Winner, true
}

func (p *Proposers) isSolver(step strategy.Step) bool {
	return p.history.Catalogue.Tactics[step.Tactic].Solver
}

func (p *Proposers) isOther(step strategy.Step) bool { return p.others[step.Tactic] }

// complete has the policy carry steps on to a solver. It returns nil if that comes to nothing.
func (p *Proposers) complete(by policy.Policy, q *history.Query, steps []strategy.Step) []strategy.Step {
	for len(steps) == 0 || !p.isSolver(steps[len(steps)-1]) {
		mustEnd := len(steps) >= strategy.MaxSteps-2
		step, ok := p.next(by, q, steps, func(step strategy.Step) bool { return !mustEnd || p.isSolver(step) })
		if !ok {
			return nil
		}
		steps = p.history.Catalogue.Extend(steps, step)
	}
	return p.wellFormed(steps)
}

// wellFormed returns steps less those that only repeat another, or nil if they make no method. Only simplify is worth running twice.
func (p *Proposers) wellFormed(steps []strategy.Step) []strategy.Step {
	if last := steps[len(steps)-1]; p.isOther(last) { // it takes the query as it is
		if !p.OtherSolvers {
			return nil
		}
		return []strategy.Step{last}
	}
	var kept []strategy.Step
	for i, step := range steps {
		comesAgain := slices.ContainsFunc(steps[i+1:], func(later strategy.Step) bool { return later.Tactic == step.Tactic })
		if !comesAgain || p.history.Catalogue.Tactics[step.Tactic].Name == "simplify" {
			kept = append(kept, step)
		}
	}
	steps = slices.CompactFunc(kept, func(a, b strategy.Step) bool { return a.Tactic == b.Tactic })
	if len(steps) > strategy.MaxSteps || !p.history.Catalogue.Allows(steps) {
		return nil
	}
	return steps
}

// vary has the policy change a single step of parent: one of its parameters, another in its place or before it, or none.
func (p *Proposers) vary(q *history.Query, parent []strategy.Step) []strategy.Step {
	at := p.random.IntN(len(parent))
	before, old, after := parent[:at:at], parent[at], parent[at+1:]
	switch roll := p.random.IntN(8); {
	case p.isOther(old):
	case roll == 0 && len(after) > 0:
		return p.wellFormed(slices.Concat(before, after))
	case roll == 1:
		return p.complete(p.Policy, q, before)
	case roll < 4:
		if roll == 2 {
			after = parent[at:]
		}
		step, ok := p.next(p.Policy, q, before, func(step strategy.Step) bool { return p.isSolver(step) == (len(after) == 0) })
		if !ok || len(after) > 0 && after[0].Tactic == step.Tactic {
			return nil
		}
		return p.wellFormed(append(p.history.Catalogue.Extend(before, step), after...))
	case len(old.Values) == 0:
		return nil
	}
	drawn, ok := p.next(p.Policy, q, before, func(step strategy.Step) bool { return step.Tactic == old.Tactic })
	changed := lottery.New[int](p.random)
	for k := 0; ok && k < len(old.Values); k++ {
		if drawn.Values[k] != old.Values[k] {
			changed.Enter(k+1, 1)
		}
	}
	if changed.Winner == 0 {
		return nil
	}
	old.Values = slices.Clone(old.Values)
	old.Values[changed.Winner-1] = drawn.Values[changed.Winner-1]
	return slices.Concat(before, []strategy.Step{old}, after)
}

// shortest returns the first method that q has not had, breadth first.
func (p *Proposers) shortest(q *history.Query, limit time.Duration) *history.Method {
	const mostPrefixes = 1 << 12
	for prefixes := [][]strategy.Step{nil}; len(prefixes) > 0; prefixes = prefixes[1:] {
		for _, choice := range p.Policy.Choices(policy.State{Steps: prefixes[0]}, p.random) {
			switch steps := p.wellFormed(append(slices.Clip(prefixes[0]), choice.Step)); {
			case steps == nil:
			case p.isSolver(choice.Step):
				if m := p.untried(steps, history.Policy, q, limit); m != nil {
					return m
				}
			case len(prefixes) < mostPrefixes && len(steps) < 3:
				prefixes = append(prefixes, steps)
			}
		}
	}
	return nil
}

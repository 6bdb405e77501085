package synth

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"
	"time"

	"github.com/fastsmt/fastsmt/strategy"
)

const (
	maxSlices   = 12
	selected    = 32   // sequences that Algorithm 3 keeps
	maxTextSize = 3500 // bytes, which leaves room for a header within 4 KB
	// A plan must beat a simpler one by this share of its cost on validation.
	mustGain = 0.02
	// Starting Z3 and parsing take about this long whatever the plan. Gains far below it are noise.
	overhead = 20 * time.Millisecond
)

var lambdas = []float64{0.999, 0.9, 0.5}

// rlimitShareOf is 0 for fastsmt solve: other solvers count no rlimit, and would lose to any Z3 that starts more slowly.
func rlimitShareOf(resumes bool) float64 {
	if resumes {
		return 0
	}
	return rlimitShare
}

func prepare(problem Problem) *table {
	t := newTable(problem)
	rows := t.allRows()
	t.doubling = rlimitShareOf(problem.Resumes) * t.cost(rows, t.greedy(rows, t.columns, 3*maxSlices, t.longest, 1)) / max(1, totalWeight(rows))
	return t
}

// Quick returns a plan without branches or backups. It is fast enough to steer a search.
func Quick(problem Problem) *Plan {
	t := prepare(problem)
	plan := t.plan("schedule", nil, t.schedule(t.allRows(), t.columns, maxSlices, t.longest, 3))
	t.addCloser(plan)
	return plan
}

func (t *table) plan(method string, tree *node, tail []Slice) *Plan {
	return &Plan{Method: method, tree: tree, tail: tail, ending: t.Default, timeout: t.Timeout, endingSlice: t.DefaultSlice, reseed: t.Reseed, resumes: t.Resumes}
}

// Propose returns the plans for Choose, simplest first: a schedule for each λ of
// Algorithm 3, and each tree with its prunings. When ctx ends, it returns those that it has, and at least one.
func Propose(ctx context.Context, problem Problem) []*Plan {
	t := prepare(problem)
	var plans []*Plan
	add := func(method string, tree *node, columns []*column) {
		if len(plans) > 0 && ctx.Err() != nil {
			return
		}
		plan := t.finish(method, tree, columns)
		if text := plan.text(); len(plans) == 0 || len(text) <= t.textLimit() && !slices.ContainsFunc(plans, func(p *Plan) bool { return p.text() == text }) {
			plans = append(plans, plan)
		}
	}
	for _, lambda := range lambdas {
		add(fmt.Sprintf("schedule, λ = %v", lambda), nil, t.selectColumns(lambda, selected))
	}
	columns := t.selectColumns(lambdas[0], selected)
	for _, s := range splitters {
		if ctx.Err() == nil {
			for _, tree := range t.grow(t.allRows(), columns, s.split, 0)[1:] {
				add("tree by "+s.name, tree, columns)
			}
		}
	}
	// Validation is small and dear, so it is spent on plans that are near the best in training.
	costs := map[*Plan]float64{}
	for _, plan := range plans {
		costs[plan] = plan.cost(problem.Formulas, t.doubling)
	}
	slices.SortStableFunc(plans, func(a, b *Plan) int {
		return cmp.Or(a.tree.branchCount()-b.tree.branchCount(), cmp.Compare(costs[a], costs[b]))
	})
	bar := costs[plans[0]]
	return slices.DeleteFunc(plans, func(p *Plan) bool { return costs[p] > bar*1.05 || p.tree != nil && costs[p] > bar })
}

// textLimit makes room for restarts.
func (t *table) textLimit() int {
	if t.Instantiates {
		return 2 * maxTextSize
	}
	return maxTextSize
}

func (p *Plan) text() string { return p.Strategy(p.ending, 1).Indented() }

// finish gives tree a tail, backups and the closer, as long as fits the limit on size.
func (t *table) finish(method string, tree *node, columns []*column) *Plan {
	var rows []row
	var used time.Duration
	for _, r := range t.allRows() {
		path := tree.path(t.Formulas[r.index])
		rows, used = append(rows, t.after([]row{r}, path...)...), max(used, totalLimit(path))
	}
	for count := maxSlices; ; count -= 2 {
		plan := t.plan(method, tree, t.schedule(rows, columns, count, t.longest-used, 2*maxSlices))
		plan.dropRepeats()
		if !t.guessesCostWaits(plan) {
			plan.tail = append(plan.tail, t.restarts(plan)...)
			plan.tail = append(plan.tail, slices.DeleteFunc(t.backups(plan), func(s Slice) bool { return repeats(s, plan.tail) || plan.tree.alwaysRuns(s) })...)
		}
		if t.addCloser(plan); count <= 2 || len(plan.text()) <= t.textLimit() {
			return plan
		}
	}
}

func (p *Plan) cost(formulas []*Formula, doubling float64) (total float64) {
	for _, f := range formulas {
		forecast := p.Forecast(f)
		if !forecast.Solved {
			forecast.Rlimit = p.timeout.Seconds() * typicalRate
			if f.Runs[p.ending].Ending == GaveUp {
				total += (1 + f.Others) * forecast.Time.Seconds()
			}
		}
		total += (1 + f.Others) * (forecast.PAR2(p.timeout) + doubling*math.Log2(1+forecast.Rlimit/100))
	}
	return total
}

// Choose returns the best of plans on validation formulas that were measured up
// to horizon, where a later plan must gain clearly over an earlier one. If that
// plan does not beat Z3's default, it returns one with no slices, and false.
func Choose(plans []*Plan, validation []*Formula, horizon time.Duration) (best *Plan, beatsDefault bool) {
	best = plans[0]
	par2 := best.Within(horizon).cost(validation, 0)
	doubling := rlimitShareOf(best.resumes) * par2 / float64(max(1, len(validation)))
	cost := func(p *Plan) float64 { return p.Within(horizon).cost(validation, doubling) }
	margin := mustGain * (par2 + overhead.Seconds()*float64(len(validation)))
	for _, plan := range plans[1:] {
		// A few formulas can make any tree look good, so more branches must also gain a standard error.
		squares := 0.0
		if plan.tree.branchCount() > best.tree.branchCount() {
			old, rival := best.Within(horizon), plan.Within(horizon)
			for one := range slices.Chunk(validation, 1) {
				squares += math.Pow(old.cost(one, doubling)-rival.cost(one, doubling), 2)
			}
		}
		if cost(best)-cost(plan) > margin+math.Sqrt(squares) {
			best = plan
		}
	}
	bare := &Plan{Method: "Z3's default", ending: best.ending, timeout: best.timeout}
	defaultCost := 0.0
	for _, f := range validation {
		// A run that was cut short, being far behind already, counts as PAR-2 at its own limit.
		limit := horizon
		if run := f.Runs[bare.ending]; !run.Settles(horizon) && run.Time > 0 {
			limit = run.Time
		}
		defaultCost += bare.Within(limit).cost([]*Formula{f}, doubling)
	}
	onlyDefault := !slices.ContainsFunc(best.Sequences(), func(s *strategy.Strategy) bool { return s != best.ending })
	if onlyDefault || defaultCost-cost(best) <= margin {
		return bare, false
	}
	return best, true
}

package synth

import (
	"slices"
	"time"

	"github.com/fastsmt/fastsmt/strategy"
)

// Plan is a strategy in a form whose cost can be predicted: a tree of tests with
// a few slices at its nodes, then slices that all formulas share, then Z3's default.
type Plan struct {
	Method string // how it was made

	tree    *node
	tail    []Slice
	ending  *strategy.Strategy
	timeout time.Duration

	endingSlice time.Duration // Problem.DefaultSlice
	reseed      func(*strategy.Strategy, int) *strategy.Strategy
	resumes     bool
}

// node tries its slices, and then goes on by its test if it has one.
type node struct {
	slices       []Slice
	test         test
	above, below *node
}

// test asks whether a probe exceeds a threshold.
type test struct {
	probe     int
	name      string
	threshold int
}

func (t test) holds(f *Formula) bool { return f.Probes[t.probe] > float64(t.threshold) }

func (n *node) branchCount() int {
	if n == nil || n.above == nil {
		return 0
	}
	return 1 + n.above.branchCount() + n.below.branchCount()
}

func (n *node) path(f *Formula) (path []Slice) {
	for n != nil {
		path = append(path, n.slices...)
		if n.above != nil && n.test.holds(f) {
			n = n.above
		} else {
			n = n.below
		}
	}
	return path
}

// Slices returns the slices that the plan tries on f, in order, before Z3's default.
func (p *Plan) Slices(f *Formula) []Slice { return append(p.tree.path(f), p.tail...) }

// Within returns the plan as it is when cut off after timeout.
func (p *Plan) Within(timeout time.Duration) *Plan {
	short := *p
	short.timeout = min(timeout, p.timeout)
	return &short
}

// Sequences returns the sequence of every slice, without repeats.
func (p *Plan) Sequences() []*strategy.Strategy {
	var all []*strategy.Strategy
	var visit func(n *node)
	visit = func(n *node) {
		if n == nil {
			return
		}
		for _, slice := range n.slices {
			if !slices.Contains(all, slice.Sequence) {
				all = append(all, slice.Sequence)
			}
		}
		visit(n.above)
		visit(n.below)
	}
	visit(&node{slices: p.tail, above: p.tree})
	return all
}

// Forecast is what a plan does on a formula, as far as its runs tell.
type Forecast struct {
	Solved bool
	By     Slice // the slice that solves it
	Time   time.Duration
	Rlimit float64
	// Missing is the first run that was never measured, and so was taken to time out. Its Sequence is nil if there is none.
	Missing      Slice
	MissingAfter time.Duration // when Missing starts
}

// PAR2 returns the time in seconds, or twice the timeout if the formula is not solved.
func (f Forecast) PAR2(timeout time.Duration) float64 {
	if f.Solved {
		return f.Time.Seconds()
	}
	return 2 * timeout.Seconds()
}

// Forecast replays the plan on the runs of f.
func (p *Plan) Forecast(f *Formula) Forecast {
	var result Forecast
	path := p.Slices(f)
	for i, slice := range append(path, Slice{p.ending, p.timeout}) {
		slice.Limit = min(slice.Limit, p.timeout-result.Time)
		if slice.Limit <= 0 {
			break
		}
		run := f.Runs[slice.Sequence]
		if result.Missing.Sequence == nil && !run.Settles(slice.Limit) {
			result.Missing, result.MissingAfter = slice, result.Time
		}
		if slice.Sequence == p.ending && i < len(path) {
			run = run.later(p.endingSlice)
		}
		solved, spent, rlimit := run.under(slice.Limit)
		// The margin is for slices. The last run has until the timeout, as plain check-sat has.
		if slice.Sequence == p.ending && result.Time+slice.Limit == p.timeout && run.Ending == Solved && run.Time <= slice.Limit {
			solved, spent, rlimit = true, run.Time, float64(run.Rlimit)
		}
		result.Time, result.Rlimit = result.Time+spent, result.Rlimit+rlimit
		if solved {
			result.Solved, result.By = true, slice
			break
		}
	}
	return result
}

// Strategy returns the plan for Z3, with fallback as its last alternative. With
// more than one core, all that follows the first slices runs in parallel lanes.
func (p *Plan) Strategy(fallback *strategy.Strategy, cores int) *strategy.Strategy {
	parts, tail := p.tree.alternatives(), p.reseeded()
	if cores <= 1 || len(tail) == 0 {
		return strategy.OrElse(slices.Concat(parts, alternatives(tail), []*strategy.Strategy{fallback})...).Simplify()
	}
	// Starting threads costs more than most formulas need, so a short first slice runs alone.
	if len(parts) == 0 && tail[0].Limit <= 100*time.Millisecond {
		parts, tail = alternatives(tail[:1]), tail[1:]
	}
	return strategy.OrElse(append(parts, inLanes(tail, cores-1, fallback))...).Simplify()
}

// inLanes deals each slice to the lane that is free first. The fallback has a lane of its own.
func inLanes(all []Slice, count int, fallback *strategy.Strategy) *strategy.Strategy {
	lanes, ends := make([][]Slice, min(count, len(all))), make([]time.Duration, min(count, len(all)))
	for _, slice := range all {
		i := slices.Index(ends, slices.Min(ends))
		lanes[i], ends[i] = append(lanes[i], slice), ends[i]+slice.Limit
	}
	var parts []*strategy.Strategy
	for _, lane := range lanes {
		// The lane has nothing else to do, so its last sequence may run on.
		last := len(lane) - 1
		parts = append(parts, strategy.OrElse(append(alternatives(lane[:last]), strategy.Deciding(lane[last].Sequence))...))
	}
	return strategy.OrElse(strategy.ParOr(append(parts, strategy.Deciding(fallback))...), strategy.Tactic("default"))
}

func alternatives(all []Slice) []*strategy.Strategy {
	parts := make([]*strategy.Strategy, len(all))
	for i, slice := range all {
		parts[i] = strategy.TryFor(strategy.Deciding(slice.Sequence), slice.Limit)
	}
	return parts
}

func (n *node) alternatives() []*strategy.Strategy {
	if n == nil {
		return nil
	}
	parts := alternatives(n.slices)
	if n.above != nil {
		above, below := strategy.OrElse(n.above.alternatives()...), strategy.OrElse(n.below.alternatives()...)
		parts = append(parts, strategy.IfAbove(n.test.name, n.test.threshold, above, below))
	}
	return parts
}

// dropRepeats drops each slice whose sequence has had at least as much time on every path to it.
func (p *Plan) dropRepeats() {
	p.tree = p.tree.withoutRepeats(nil)
	var tail []Slice
	for _, slice := range p.tail {
		if !repeats(slice, tail) && !p.tree.alwaysRuns(slice) {
			tail = append(tail, slice)
		}
	}
	p.tail = tail
}

func repeats(slice Slice, earlier []Slice) bool {
	return slices.ContainsFunc(earlier, func(e Slice) bool { return e.Sequence == slice.Sequence && e.Limit >= slice.Limit })
}

func (n *node) alwaysRuns(slice Slice) bool {
	return n != nil && (repeats(slice, n.slices) || n.above.alwaysRuns(slice) && n.below.alwaysRuns(slice))
}

// withoutRepeats returns a copy, since plans share their nodes.
func (n *node) withoutRepeats(earlier []Slice) *node {
	if n == nil {
		return nil
	}
	kept := &node{test: n.test}
	for _, slice := range n.slices {
		if !repeats(slice, earlier) {
			kept.slices, earlier = append(kept.slices, slice), append(slices.Clip(earlier), slice)
		}
	}
	kept.above, kept.below = n.above.withoutRepeats(earlier), n.below.withoutRepeats(earlier)
	return kept
}

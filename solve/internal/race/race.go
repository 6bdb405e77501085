package race

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"
	"sync/atomic"
	"time"

	"github.com/fastsmt/fastsmt/internal/solver"
)

// Baseline is the user's z3 at work on a query.
type Baseline interface {
	// Await returns how far it is, as soon as it is not Working or after limit.
	Await(limit time.Duration) State
	Pause()
	Resume()
}

// State is how far a Baseline is.
type State uint8

// The states.
const (
	Working State = iota
	GaveUp        // its reply is unknown
	Replied       // with anything else, which stands
)

// Absent is the baseline of a query that Z3 cannot read.
type Absent struct{}

// Await says that there is nothing to wait for.
func (Absent) Await(time.Duration) State { return GaveUp }

// Pause does nothing.
func (Absent) Pause() {}

// Resume does nothing.
func (Absent) Resume() {}

// Decide returns the first answer of an engine, unless the baseline's comes before it. Then,
// or when the engines have no more to try, it returns the zero Verdict. If the baseline
// is not to be heard, it returns their unknown instead.
func (r *Racer) Decide(ctx context.Context, q *Query, baseline Baseline) Verdict {
	// This path is taken for every check, so it looks at nothing.
	alone := q.HigherOrder || r.config.Choice.Alone()
	first := alone || r.config.Choice == Z3 && r.strategies.chosen != nil && !r.strategies.isPlan && !q.Incremental
	reached := time.Now()
	defer r.endPlan()
	defer r.thrift.endCheck(reached)
	if !first && baseline.Await(r.lead(q)) == Replied {
		return Verdict{}
	}
	assumptions, err := q.Check.Assumptions()
	switch obstacle, limiter := r.obstacle(q), q.workLimiter(); {
	case err != nil:
		return Verdict{}
	case alone:
	case obstacle != "":
		return r.explain(q, obstacle)
	case q.rlimit() > 0 && r.CountsSlices():
		return r.decideCounted(ctx, q, assumptions, baseline)
	case q.rlimit() > 0:
		return r.explain(q, limiter+"; with --strategy or --prior shipped, slices that are counted in rlimit follow z3")
	case limiter != "":
		return r.explain(q, limiter)
	}
	contest := race{racer: r, query: q, baseline: baseline, deaf: first, alone: alone, silence: make(chan struct{})}
	end, worthIt := contest.schedule()
	switch {
	case worthIt:
	case contest.state == Replied:
		return Verdict{}
	case contest.state == GaveUp && time.Until(end) >= leastTurn:
		return r.explain(q, "earlier waits after an unknown have brought nothing")
	default:
		return r.explain(q, "the time limit leaves no room")
	}
	ctx, cancel := context.WithDeadline(ctx, end)
	defer cancel()
	v := contest.run(ctx, &problem{query: q, assumptions: assumptions, terms: &r.Terms, baseline: baseline, reached: reached, gaveUp: contest.silence})
	switch {
	case v.Answer == solver.Sat && !alone && q.hasLabels():
		v.Close()
		if contest.paused {
			baseline.Resume()
		}
	case v.Answer.Decided():
		r.patience, r.overtime, v.Assumptions = leastPatience, overtime, assumptions
		return v
	case alone && ctx.Err() != nil:
		return unknown("timeout")
	case alone:
		return v
	case contest.started > 0 && contest.state == GaveUp:
		r.overtime /= 4
	case contest.started > 0:
		r.patience = min(2*r.patience, mostPatience)
	case contest.state != Replied && r.usesPrior(q):
		r.explain(q, "no method of the prior's is worth the wait")
	case contest.state != Replied:
		r.explain(q, "none applies to this query")
	}
	return Verdict{}
}

// explain says why z3 has a check to itself, and returns the zero Verdict.
func (r *Racer) explain(q *Query, reason string) Verdict {
	r.config.Notes.Log(fmt.Sprintf("line %d: no other engine runs: %s", q.Check.Pos.Line, reason))
	return Verdict{}
}

// hasLabels reports whether the tool may ask which labels hold in a model. Only the user's z3 can tell.
func (q *Query) hasLabels() bool { return q.mentions(":lblpos", ":lblneg") }

func (r *Racer) lead(q *Query) time.Duration {
	lead := firstLead
	if q.Incremental {
		lead = r.patience
	} else if q.size(tinyQuery) < tinyQuery {
		lead = tinyLead
	}
	if r.strategies.isPlan && !q.Incremental {
		lead = min(lead, r.planFor(q).lead)
	}
	if r.config.Timeout > 0 {
		return min(lead, r.config.Timeout/4)
	}
	return lead
}

// Deadline returns when the time for a query runs out, by Z3's limits and ours.
func (r *Racer) Deadline(q *Query) time.Time {
	return q.Started.Add(min(cmp.Or(q.z3Limit(), forever), cmp.Or(r.config.Timeout, forever)))
}

// race is the engines at work on one query.
type race struct {
	racer    *Racer
	query    *Query
	baseline Baseline
	alone    bool // the baseline has no say
	deaf     bool // it has none until the engines have ended

	state     State
	gaveUp    time.Time
	silence   chan struct{}      // closed then
	endSlices context.CancelFunc // of the learned engine, once it has started
	paused    bool
	finishes  chan Verdict
	running   []*engine
	started   int
	crowded   atomic.Bool // something else needs the bounded engine's first core
	best      Verdict
}

// schedule waits until the engines may start, and returns when they must stop.
func (c *race) schedule() (end time.Time, worthIt bool) {
	r, q := c.racer, c.query
	limit, end := q.z3Limit(), r.Deadline(q)
	if c.deaf {
		return end, true
	}
	reading := time.Duration(max(0, q.size(math.MaxInt)-smallQuery)) * leadPerByte
	if r.strategies.isPlan && !q.Incremental || r.usesPrior(q) { // their slices allow for the reading
		reading = 0
	}
	wait, share := min(reading, time.Until(end)), forever
	// A strategy that the user names has been measured within such a limit.
	if r.cores == 1 && limit > 0 && r.strategies.chosen == nil {
		if share = limit / crowdedShare; r.usesPrior(q) {
			share = limit / priorShare
		}
		if share < max(leastTurn, reading) {
			wait = time.Until(end)
		}
	}
	switch c.listen(wait); {
	case c.state == Working && share < time.Until(end):
		end = time.Now().Add(share)
	case c.state == GaveUp && c.overtime() < max(leastTurn, reading):
		return end, false
	}
	return end, c.state != Replied && time.Until(end) >= leastTurn
}

func (c *race) overtime() time.Duration {
	switch {
	case c.query.Incremental && !c.alone:
		after, _ := c.racer.strategies.afterUnknown()
		return max(c.racer.overtime, after)
	case c.alone, c.racer.config.Timeout > 0, slices.ContainsFunc(c.running, func(e *engine) bool { return e.ends }):
		return forever
	default:
		return overtime
	}
}

// slicesAreOver reports whether the baseline gave up longer ago than training found slices to be worth.
func (c *race) slicesAreOver() bool {
	after, learned := c.racer.strategies.afterUnknown()
	return learned && c.state == GaveUp && time.Since(c.gaveUp) >= after
}

func (c *race) listen(limit time.Duration) {
	if c.deaf || c.state != Working {
		return
	}
	if c.state = c.baseline.Await(limit); c.state == GaveUp {
		c.gaveUp = time.Now()
		close(c.silence)
	}
}

// run starts the engines that apply, in the order of their table, until something has an answer.
func (c *race) run(ctx context.Context, p *problem) Verdict {
	ctx, cancel := context.WithCancel(ctx)
	r := c.racer
	c.finishes, p.crowded = make(chan Verdict, len(engines)), &c.crowded
	c.best = unknown(fmt.Sprintf("the %s engine takes only quantifier-free formulas over integers and Booleans", r.config.Choice))
	if c.query.Doubtful {
		c.best = unknown("after the errors above, it is not certain what is asserted")
	}
	if p.cores = r.cores; !c.alone {
		p.cores = max(1, r.cores-1)
	}
	for i := range engines {
		if e := &engines[i]; !c.over(ctx) && slices.Contains(e.choices, r.config.Choice) && (!e.learned || !c.slicesAreOver()) && e.applies(r, p) {
			// On one core, slices of wall time mean nothing unless they have it.
			c.pause(c.deaf || r.cores == 1 && e.displaces && !c.query.Incremental)
			c.start(ctx, e, p)
			c.await(ctx, e, e.lead(r, p))
		}
	}
	c.pause(c.deaf)
	c.await(ctx, nil, forever)
	cancel()
	for range c.running {
		late := <-c.finishes
		r.config.Notes.Outcome(c.query.Check.Pos.Line, late.Engine, "stopped", late.cost, "")
		late.Close()
	}
	if !c.best.Answer.Decided() {
		c.pause(false)
	}
	return c.best
}

func (c *race) pause(on bool) {
	if on && !c.paused {
		c.baseline.Pause()
	} else if !on && c.paused {
		c.baseline.Resume()
	}
	c.paused = on
}

func (c *race) over(ctx context.Context) bool {
	c.listen(0)
	return c.best.Answer.Decided() || ctx.Err() != nil || c.state == Replied ||
		c.state == GaveUp && time.Since(c.gaveUp) > c.overtime() || !c.alone && c.racer.heap.isSpent()
}

func (c *race) start(ctx context.Context, e *engine, p *problem) {
	c.running, c.started = append(c.running, e), c.started+1
	if e.learned {
		ctx, c.endSlices = context.WithCancel(ctx)
	}
	go func() {
		start := time.Now()
		v := e.check(ctx, c.racer, p)
		v.Engine, v.cost = e.name, time.Since(start)
		c.finishes <- v
	}()
}

// await takes verdicts until the race is over, limit has passed, or e has ended. For nil it waits for all engines.
func (c *race) await(ctx context.Context, e *engine, limit time.Duration) {
	for start := time.Now(); len(c.running) > 0 && (e == nil || slices.Contains(c.running, e)) && !c.over(ctx); {
		left := limit - time.Since(start)
		if left <= 0 {
			return
		}
		if c.endSlices != nil && c.slicesAreOver() {
			c.endSlices()
		}
		c.crowded.Store(len(c.running) > 1 || c.racer.cores == 1 && c.state == Working && !c.paused)
		// The baseline is asked in turns, rarely enough to cost nothing and often enough to delay nothing.
		select {
		case <-time.After(min(left, time.Millisecond+time.Since(c.query.Started)/64, 20*time.Millisecond)):
		case v := <-c.finishes:
			c.running = slices.DeleteFunc(c.running, func(e *engine) bool { return e.name == v.Engine })
			c.racer.config.Notes.Outcome(c.query.Check.Pos.Line, v.Engine, string(v.Answer), v.cost, v.Reason)
			c.best = v
		}
	}
}

package race

// A plan's slices take the cores in their order. A slice's limit is the time that its method has had
// in all, so a method that comes again is paused and goes on, and the user's z3 is one of those.

import (
	"context"
	"slices"
	"sync"
	"time"

	"github.com/fastsmt/fastsmt/features"
	"github.com/fastsmt/fastsmt/internal/smtlib"
	"github.com/fastsmt/fastsmt/internal/solver"
	"github.com/fastsmt/fastsmt/internal/table"
	"github.com/fastsmt/fastsmt/strategy"
)

// planRun is a plan at work on one query. One goroutine at a time may use it.
type planRun struct {
	racer       *Racer
	query       *Query
	assumptions []*smtlib.Expr
	statements  int           // that the stack had
	lead        time.Duration // that the plan gives the baseline before anything else starts

	source  string // what to call it
	isPrior bool   // the user has named none of its methods

	delay, balance time.Duration // that it has caused, and that the prior's account allows

	scheduled []strategy.Slice // by the plan or the prior, whatever the cores
	waiting   []strategy.Slice
	attempts  map[string]*attempt // by method
	running   []*attempt
	news      chan news

	life    context.Context
	end     context.CancelFunc
	engines sync.WaitGroup // the attempts that read the stack
}

// pauser can be kept from using a core.
type pauser interface {
	Pause()
	Resume()
}

// attempt is a method at work.
type attempt struct {
	method *strategy.Strategy // nil for the baseline
	stop   context.CancelFunc
	ended  bool

	clock        pauser // nil while its time does not count, as when Z3 reads the query or checks a model
	limit, spent time.Duration
	since        time.Time // when spent was right
	readBy       time.Time // when it is ended if its time does not count yet; zero for never
}

func (a *attempt) left() time.Duration {
	if !a.readBy.IsZero() {
		return time.Until(a.readBy)
	}
	if a.clock == nil || a.limit == 0 {
		return forever
	}
	return a.limit - a.spent - time.Since(a.since)
}

// news is what an attempt says of itself: its verdict, or else its new clock.
type news struct {
	attempt *attempt
	clock   pauser
	verdict *Verdict
}

// planFor returns the run of the plan on q, which may have been begun Ahead.
func (r *Racer) planFor(q *Query) *planRun {
	if run := r.run; run != nil && run.query.Check == q.Check && run.statements == len(q.Stack.Statements()) {
		return run
	}
	r.endPlan()
	run := &planRun{racer: r, query: q, statements: len(q.Stack.Statements()), attempts: map[string]*attempt{}, news: make(chan news)}
	run.assumptions, _ = q.Check.Assumptions() // a check with faulty ones is not raced
	run.life, run.end = context.WithCancel(context.Background())
	if r.run = run; r.strategies.isPlan {
		run.source, run.scheduled = r.strategies.chosen.Name, run.plannedSlices()
		run.waiting = slices.Clone(run.scheduled)
	} else {
		run.source, run.isPrior, run.balance = "the prior", true, r.thrift.balance(q)
		run.scheduled = run.priorSlices()
		run.waiting = slices.Concat(run.scheduled, run.laterRounds(run.scheduled))
	}
	if len(run.waiting) == 0 {
		run.lead = forever
	} else if run.waiting[0].Method == nil {
		run.lead = run.waiting[0].Limit
	}
	if r.cores > 1 { // the baseline has a core of its own
		run.waiting = slices.DeleteFunc(run.waiting, func(s strategy.Slice) bool { return s.Method == nil })
	} else if !run.isPrior { // a method of the prior's that this Z3 refuses must not take others with it
		run.waiting = joinTactics(strategy.Z3Version(r.strategies.chosen.Z3Version), run.waiting, sync.OnceValue(func() bool { return q.mentions("(forall ", "(exists ") }))
	}
	return run
}

// plannedSlices returns those of the user's plan that the query takes.
func (run *planRun) plannedSlices() []strategy.Slice {
	counts := sync.OnceValue(func() []float64 { return features.Count(run.query.script(run.assumptions)) })
	plan := run.racer.strategies.chosen
	return slices.DeleteFunc(plan.Strategy.Slices(plan.Logic, func(feature string, threshold int) bool {
		return counts()[slices.Index(features.CountNames(), feature)] > float64(threshold)
	}), run.isUnfit)
}

func (r *Racer) endPlan() {
	if r.run != nil {
		r.run.end()
		r.run.engines.Wait()
		r.run = nil
	}
}

func (run *planRun) isUnfit(slice strategy.Slice) bool {
	switch {
	case slice.Method == nil:
		return false
	case slice.Method.Solver() == "" && !run.isPrior: // many tactics fail on those, and only the table has measured which
		return run.query.wantsCores()
	case slice.Method.Solver() == strategy.Bounded:
		return run.racer.config.Choice != Auto
	default:
		return run.query.wantsMinimalCores()
	}
}

func keyOf(method *strategy.Strategy) string {
	if method == nil {
		return ""
	}
	return method.String()
}

// joinTactics makes one strategy of neighbouring slices of Z3's tactics that do not come again, so that one z3 reads the query for all.
// Where MBQIEscapes, a slice that may expire in MBQI is the last of its strategy, since it could take the others with it.
func joinTactics(z3 strategy.Z3, all []strategy.Slice, isQuantified func() bool) (joined []strategy.Slice) {
	uses := map[string]int{}
	for _, slice := range all {
		uses[keyOf(slice.Method)]++
	}
	standsAlone := func(s strategy.Slice) bool {
		return s.Method == nil || s.Method.Solver() != "" || hasGlobals(s.Method) || s.Limit == 0 || uses[keyOf(s.Method)] > 1 || !z3.CanBeSliced(s.Method)
	}
	for len(all) > 0 {
		count := slices.IndexFunc(all, standsAlone)
		if count < 0 {
			count = len(all)
		}
		if risky := slices.IndexFunc(all[:count], func(s strategy.Slice) bool { return s.Method.UsesMBQI(nil) }); risky >= 0 && z3.Has(strategy.MBQIEscapes) && isQuantified() {
			count = risky + 1
		}
		next := all[0]
		if count > 1 {
			parts, limit := make([]*strategy.Strategy, count), time.Duration(0)
			for i, slice := range all[:count] {
				parts[i], limit = strategy.TryFor(strategy.Deciding(slice.Method), slice.Limit), limit+slice.Limit+guardTime
			}
			next = strategy.Slice{Method: strategy.OrElse(parts...), Limit: limit}
		}
		joined, all = append(joined, next), all[max(1, count):]
	}
	return joined
}

func hasGlobals(method *strategy.Strategy) bool {
	_, options := method.Globals()
	return len(options) > 0
}

func hasPlan(r *Racer, p *problem) bool {
	if !r.strategies.isPlan || p.query.HigherOrder {
		return false
	}
	run := r.planFor(p.query)
	return len(run.waiting)+len(run.running) > 0
}

func checkPlan(ctx context.Context, r *Racer, p *problem) Verdict {
	run := r.run
	defer r.endPlan()
	baseline := &attempt{clock: p.baseline, spent: time.Since(p.reached), since: time.Now()}
	if run.attempts[""] = baseline; r.cores == 1 {
		p.baseline.Pause()
		defer p.baseline.Resume()
	}
	if !run.isPrior {
		return run.advance(ctx, p.gaveUp)
	}
	baseline.ended = p.hasGivenUp() // before the first slice is priced
	v := run.advance(ctx, p.gaveUp)
	r.thrift.pay(run.delay, v.Answer.Decided())
	return v
}

// Ahead runs the first slices of a plan, if there is one, on a query that the user's z3 has not seen. That z3 then need
// not be started at all. It returns the zero Verdict when the baseline is wanted, and Decide takes up what it has begun.
func (r *Racer) Ahead(ctx context.Context, q *Query) Verdict {
	assumptions, err := q.Check.Assumptions()
	if err != nil || r.obstacle(q) != "" || q.workLimiter() != "" || q.hasLabels() || q.hasCheckLimit() || r.strategies.plansBounded && r.heap < ampleHeap || r.planFor(q).lead > 0 ||
		r.config.Choice == Auto && takesTurns(r, &problem{query: q, assumptions: assumptions, terms: &r.Terms}) {
		return Verdict{}
	}
	end := r.Deadline(q)
	if r.cores > 1 && time.Until(end) > firstLead { // a core is idle
		end = time.Now().Add(firstLead)
	}
	ctx, cancel := context.WithDeadline(ctx, end)
	defer cancel()
	if v := r.planFor(q).advance(ctx, nil); v.Answer.Decided() {
		v.Assumptions = assumptions
		return v
	}
	return Verdict{}
}

// HasPlan reports whether Ahead has anything to run.
func (r *Racer) HasPlan() bool { return r.strategies.isPlan && !r.config.Choice.Alone() }

// advance runs slices until one has an answer, ctx ends, or none is left. Before the baseline has an attempt, it stops at its first slice.
func (run *planRun) advance(ctx context.Context, gaveUp <-chan struct{}) Verdict {
	cores := max(1, run.racer.cores-1)
	// While the baseline works and nothing waits, a slice with a core to itself may as well go on.
	mayOverrun := run.racer.cores > 1 && !run.isPrior
	for {
		for _, a := range slices.Clone(run.running) {
			if a.left() <= 0 && (!mayOverrun || len(run.waiting) > 0 && len(run.running) >= cores) {
				run.setAside(a)
			}
		}
		for len(run.waiting) > 0 && len(run.running) < cores && (run.waiting[0].Method != nil || run.attempts[""] != nil) {
			if slice, found := run.next(); found {
				run.take(slice)
			}
		}
		if len(run.running) == 0 {
			return unknown("no slice had an answer")
		}
		wait := forever
		for _, a := range run.running {
			if !mayOverrun || len(run.waiting) > 0 {
				wait = min(wait, a.left())
			}
		}
		since, isDelaying := time.Now(), run.isDelaying()
		var v *Verdict
		select {
		case <-ctx.Done():
			v = &Verdict{Answer: solver.Unknown, Reason: "timeout"}
		case <-time.After(wait):
		case <-gaveUp:
			run.retireBaseline()
			gaveUp, cores, mayOverrun = nil, run.racer.cores, false
		case n := <-run.news:
			if run.hear(n); n.verdict != nil && n.verdict.Answer.Decided() {
				v = n.verdict
			}
		}
		if isDelaying {
			run.delay += time.Since(since)
		}
		if v != nil {
			return *v
		}
	}
}

// retireBaseline is for when it has given up. The prior's later rounds go with it, since nothing else would end them.
func (run *planRun) retireBaseline() {
	baseline := run.attempts[""]
	if slices.Contains(run.running, baseline) || run.racer.cores > 1 {
		baseline.spent += time.Since(baseline.since)
	}
	run.retire(baseline)
	if run.isPrior {
		run.waiting = slices.DeleteFunc(run.waiting, isLater)
		for _, a := range run.running {
			a.limit = min(a.limit, table.LongestTrial)
		}
	}
}

// take gives a slice a core, unless its method has ended or has had that much time.
func (run *planRun) take(slice strategy.Slice) {
	a := run.attempts[keyOf(slice.Method)]
	switch {
	case a == nil:
		a = &attempt{method: slice.Method}
		run.attempts[keyOf(slice.Method)] = a
		run.begin(a)
		if run.isPrior {
			a.readBy = time.Now().Add(slowReading * run.query.startTime())
		}
	case a.ended, slice.Limit > 0 && slice.Limit <= a.spent:
		return
	}
	a.limit = slice.Limit
	run.wake(a)
}

func (run *planRun) wake(a *attempt) {
	if !slices.Contains(run.running, a) {
		if a.since, run.running = time.Now(), append(run.running, a); a.clock != nil {
			a.clock.Resume()
		}
	}
}

// setAside pauses an attempt whose time is up, or ends it if it gets no more.
func (run *planRun) setAside(a *attempt) {
	a.spent += time.Since(a.since)
	if !a.readBy.IsZero() { // the next would take as long to read the query
		run.waiting = nil
	}
	if a.method == nil || slices.ContainsFunc(run.waiting, func(s strategy.Slice) bool { return keyOf(s.Method) == keyOf(a.method) }) {
		a.clock.Pause()
		run.running = slices.DeleteFunc(run.running, func(other *attempt) bool { return other == a })
		return
	}
	a.stop()
	run.retire(a)
	run.log(a, "stopped", a.spent, "")
}

func (run *planRun) retire(a *attempt) {
	a.ended, run.running = true, slices.DeleteFunc(run.running, func(other *attempt) bool { return other == a })
}

func (run *planRun) hear(n news) {
	switch a := n.attempt; {
	case n.verdict != nil:
		if !a.ended || n.verdict.Answer.Decided() {
			run.log(a, string(n.verdict.Answer), n.verdict.cost, n.verdict.Reason)
		}
		run.retire(a)
		n.verdict.Engine, n.verdict.Reason = "plan", run.nameOf(a.method)
	case !a.ended:
		run.wake(a) // it may have answered just as it was paused
		a.clock, a.since, a.readBy = n.clock, time.Now(), time.Time{}
	}
}

func (run *planRun) log(a *attempt, outcome string, cost time.Duration, detail string) {
	run.racer.config.Notes.Outcome(run.query.Check.Pos.Line, run.nameOf(a.method), outcome, cost, detail)
}

func (run *planRun) nameOf(method *strategy.Strategy) string {
	if method.Solver() == "" && !run.isPrior {
		return "strategy"
	}
	return method.String()
}

package solve

import (
	"context"
	"fmt"
	"slices"
	"time"

	"github.com/fastsmt/fastsmt/internal/z3"
)

// overtime is how long other engines may go on after Z3 has given up, when the check has no limit.
const overtime = 2 * time.Second

const traceResolution = 10 * time.Microsecond

// race is the engines at work on one query.
type race struct {
	*query
	ctx      context.Context
	finishes chan finish
	running  []string // the engines' names
	best     verdict
	err      error
}

type finish struct {
	verdict verdict
	err     error
}

// decide starts the engines that apply, in the order of their table, until one has an answer.
func (q *query) decide(parent context.Context) (verdict, error) {
	ctx, cancel := context.WithCancel(parent)
	r := race{query: q, ctx: ctx, finishes: make(chan finish, len(engines))}
	r.best = unknown(fmt.Sprintf("the %s engine takes only quantifier-free formulas over integers and Booleans", q.options.Engine))
	started := 0
	for i := range engines {
		e := &engines[i]
		if r.over() {
			break
		}
		if slices.Contains(e.choices, q.options.Engine) && e.applies(q) {
			started++
			r.start(e)
			r.await(e.name, e.lead(q))
		}
	}
	if q.limit() > 0 || q.options.Engine != Auto || q.higherOrder {
		r.await("", forever)
	} else {
		r.await(incrementalZ3, forever)
		r.await(defaultZ3, forever)
		r.await("", r.overtime())
	}
	cancel()
	for range r.running {
		r.trace((<-r.finishes).verdict, "stopped")
	}

	if q.incremental && started > 1 {
		q.patience = min(2*q.patience, mostPatience)
		if r.best.decided() && r.best.reply == "" {
			q.patience = leastPatience
		}
	}
	if !r.best.decided() && parent.Err() != nil {
		r.best, r.err = unknown("timeout"), q.ctx.Err()
	}
	return r.best, r.err
}

func (r *race) overtime() time.Duration {
	switch {
	case r.stack.settings[":rlimit"] != "" && r.stack.settings[":rlimit"] != "0":
		return 0 // the user has limited the effort
	case slices.Contains(r.running, equations):
		return forever // that engine ends by itself
	default:
		return overtime
	}
}

func (r *race) over() bool {
	return r.best.decided() || r.err != nil || r.ctx.Err() != nil || r.best.reply != "" && r.best.answer == ""
}

func (r *race) start(e *engine) {
	r.running = append(r.running, e.name)
	r.contenders.Add(1)
	go func() {
		start := time.Now()
		v, err := e.check(r.ctx, r.query)
		v.engine, v.cost = e.name, time.Since(start)
		r.finishes <- finish{v, err}
	}()
}

// await takes verdicts until the race is over, limit has passed, or the named
// engine has ended. With no name it waits for all of them.
func (r *race) await(name string, limit time.Duration) {
	timer := time.NewTimer(limit)
	defer timer.Stop()
	for len(r.running) > 0 && !r.over() && (name == "" || slices.Contains(r.running, name)) {
		select {
		case <-timer.C:
			return
		case f := <-r.finishes:
			r.take(f)
		}
	}
}

func (r *race) take(f finish) {
	r.running = slices.DeleteFunc(r.running, func(name string) bool { return name == f.verdict.engine })
	r.contenders.Add(-1)
	switch {
	case f.err != nil && r.ctx.Err() != nil:
		r.trace(f.verdict, "stopped")
	case f.err != nil:
		r.err = f.err
	default:
		r.trace(f.verdict, string(f.verdict.answer))
		// Z3's unknown stands, since its context can say why and may hold a candidate model.
		if f.verdict.decided() || r.best.reply == "" {
			r.best = f.verdict
		}
	}
}

func (r *race) trace(v verdict, outcome string) {
	if r.options.Trace == nil {
		return
	}
	if outcome == "" {
		outcome = "error"
	}
	detail := v.how
	if outcome == string(z3.Unknown) && v.reason != "" {
		detail = v.reason
	}
	if detail != "" && outcome != "stopped" {
		detail = " (" + detail + ")"
	} else {
		detail = ""
	}
	r.note(r.options.Trace, "line %d: %s: %s after %v%s", r.command.Pos.Line, v.engine, outcome, v.cost.Round(traceResolution), detail)
}

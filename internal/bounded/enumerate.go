package bounded

// Plain enumeration, the baseline: try every point with coordinates 0 and 1,
// then every new point from -64 to 64, and go on doubling.

import (
	"context"
	"slices"

	"github.com/fastsmt/fastsmt/internal/term"
)

// Enumerate decides assertions, which must satisfy Applies, by trying one point after
// another on one core. If bound is positive, it stays from -bound to bound.
func Enumerate(ctx context.Context, pool *term.Pool, assertions []*term.Term, bound int64) Result {
	p, early := newProblem(ctx, pool, assertions, bound)
	if p == nil {
		return early
	}
	return newEnumeration(ctx, p).run()
}

func newEnumeration(ctx context.Context, p *problem) *enumeration {
	program, count := compile(p.symbols, p.assertions), len(p.symbols)
	return &enumeration{
		problem: p, program: program, machine: machine{registers: slices.Clone(program.initial)}, ctx: ctx,
		box: make([]interval, count), tried: slices.Repeat([]interval{{1, 0}}, count),
	}
}

func (e *enumeration) run() Result {
	p, count := e.problem, len(e.box)
	for reach := boolean; reach.high <= largest; reach = (interval{-max(64, 2*reach.high), max(64, 2*reach.high)}) {
		for v := range e.box {
			e.box[v] = p.space[v].meet(reach)
		}
		if !slices.ContainsFunc(e.box, interval.empty) {
			if e.visit(0, count > 0); e.done {
				return e.result
			}
			copy(e.tried, e.box)
		}
		if slices.Equal(e.box, p.space[:count]) {
			if e.machine.byZero && !p.cut {
				return unknown("no model in which division by zero gives 0, but it may give anything")
			}
			return p.exhausted("enumeration")
		}
	}
	return unknown("no model within 64-bit integers")
}

type enumeration struct {
	problem    *problem
	program    *program
	machine    machine
	ctx        context.Context
	box, tried []interval
	points     uint64
	result     Result
	done       bool
}

// visit tries the points that share the coordinates before v. Those are inside the tried box if old is set.
func (e *enumeration) visit(v int, old bool) {
	if v == len(e.box) {
		e.try()
		return
	}
	for value := e.box[v].low; value <= e.box[v].high && !e.done; value++ {
		stillOld := old && e.tried[v].has(value)
		if stillOld && v == len(e.box)-1 {
			value = e.tried[v].high
			continue
		}
		e.machine.registers[v] = value
		e.visit(v+1, stillOld)
	}
}

func (e *enumeration) try() {
	if e.points++; e.points%256 == 0 && e.ctx.Err() != nil {
		e.result, e.done = stopped(e.ctx), true
		return
	}
	for i := range e.program.stages {
		if s := &e.program.stages[i]; !e.machine.run(s) {
			break
		} else if !e.machine.passes(s) {
			return
		}
	}
	check := e.problem.check(e.machine.registers[:len(e.box)])
	e.result, e.done, e.machine.byZero = check.result("enumeration"), check.holds, e.machine.byZero || check.byZero
}

package solve

import (
	"context"
	"time"

	"github.com/fastsmt/fastsmt/internal/smtlib"
	"github.com/fastsmt/fastsmt/internal/term"
	"github.com/fastsmt/fastsmt/internal/worker"
	"github.com/fastsmt/fastsmt/internal/z3"
	"github.com/fastsmt/fastsmt/solve/funeq"
	"github.com/fastsmt/fastsmt/solve/higherorder"
)

// engine is one way to decide a query.
type engine struct {
	name    string
	choices []Engine // the values of Options.Engine that use it
	applies func(*query) bool
	check   func(context.Context, *query) (verdict, error)
	// lead is how long it runs before the next engine starts beside it. The next
	// starts at once if this one gives up.
	lead func(*query) time.Duration
}

const forever = 10 * 365 * 24 * time.Hour

// The engines that a race treats specially.
const (
	incrementalZ3 = "incremental z3"
	defaultZ3     = "z3"
	equations     = "funeq"
)

// engines lists the engines in the order in which they start. The first answer wins.
var engines = []engine{
	{"enumerate", []Engine{Enumerate}, isIntegral, checkEnumerate, after(forever)},
	{incrementalZ3, []Engine{Auto, Z3}, (*query).z3First, checkDefault, func(q *query) time.Duration { return q.patience }},
	{"bounded", []Engine{Auto, Bounded}, isIntegral, checkBounded, boundedLead},
	{"higherorder", []Engine{Auto, Z3}, isHigherOrder, checkWith(higherorder.Check), after(forever)},
	{"z3 at a glance", []Engine{Auto}, worthGlance, checkAtGlance, after(forever)},
	{"strategy", []Engine{Auto, Z3}, hasStrategy, checkStrategy, after(forever)},
	{defaultZ3, []Engine{Auto, Z3}, (*query).z3Last, checkDefault, after(50 * time.Millisecond)},
	{equations, []Engine{Auto}, isFunctionalEquation, checkWith(funeq.Check), after(forever)},
}

func after(lead time.Duration) func(*query) time.Duration {
	return func(*query) time.Duration { return lead }
}

func isHigherOrder(q *query) bool { return q.higherOrder }

func isFunctionalEquation(q *query) bool { return q.ordinary() && q.satisfies(funeq.Applies) }

// termEngine is an engine that works on terms, and gives its model as text.
type termEngine func(ctx context.Context, runner worker.Runner, pool *term.Pool, symbols, assertions []*term.Term) (z3.Answer, string, error)

func checkWith(check termEngine) func(context.Context, *query) (verdict, error) {
	return func(ctx context.Context, q *query) (verdict, error) {
		formulas, err := q.formulas()
		var v verdict
		var model string
		if err == nil {
			v.answer, model, err = check(ctx, q.runner(), q.stack.scope.Pool, q.stack.scope.Declared(), formulas)
		}
		if err == nil {
			v.model, err = smtlib.Parse(model)
		}
		switch {
		case ctx.Err() != nil && !v.decided():
			return v, ctx.Err()
		case err != nil && q.higherOrder:
			q.note(q.options.Warnings, "unknown: %v", err)
			fallthrough
		case err != nil:
			return unknown(err.Error()), nil
		case !v.decided():
			return unknown("incomplete"), nil
		}
		v.whole = true
		return v, nil
	}
}

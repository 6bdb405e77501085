package solve

import (
	"context"
	"time"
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

const incrementalZ3 = "incremental z3"

// engines lists the engines in the order in which they start. The first answer wins.
var engines = []engine{
	{incrementalZ3, []Engine{Auto, Z3}, (*query).z3First, checkDefault, func(q *query) time.Duration { return q.patience }},
	{"z3 at a glance", []Engine{Auto}, worthGlance, checkAtGlance, after(forever)},
	{"strategy", []Engine{Auto, Z3}, hasStrategy, checkStrategy, after(forever)},
	{"z3", []Engine{Auto, Z3}, func(q *query) bool { return !q.higherOrder && !q.incremental }, checkDefault, after(forever)},
}

func after(lead time.Duration) func(*query) time.Duration {
	return func(*query) time.Duration { return lead }
}

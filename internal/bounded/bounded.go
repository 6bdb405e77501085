// Package bounded decides quantifier-free formulas over integers and Booleans
// by searching among small values first.
//
// Sat is always backed by a model that was checked with exact integers on the
// original assertions. Unsat is always backed by an argument that uses no
// artificial bound. Anything else is Unknown, with the reason.
package bounded

import (
	"context"
	"fmt"
	"math/big"
	"runtime"

	"github.com/fastsmt/fastsmt/internal/term"
	"github.com/fastsmt/fastsmt/internal/z3"
)

// Options configure a search. The zero value searches without a bound on all cores.
type Options struct {
	Bound int64 // if positive, integers range only from -Bound to Bound
	Cores int
	// Pause, if set, is called on the first core between slices of a millisecond
	// or so. By sleeping, it can lend that core to something else.
	Pause func()
}

// Result is the outcome of a search.
type Result struct {
	Answer z3.Answer
	Reason string                  // the technique that answered, or why none did
	Model  map[*term.Term]*big.Int // after Sat, for each symbol of the assertions; true is 1
}

// Applies reports whether assertions have only integers and Booleans, and no functions or binders.
func Applies(assertions []*term.Term) bool {
	applies := true
	term.Walk(func(t *term.Term) bool {
		op := t.Op()
		applies = applies && (t.Sort() == term.Int || t.Sort() == term.Bool) && !op.IsBinder() && op != term.Theory && op != term.Var
		return applies
	}, assertions...)
	return applies
}

// Solve decides assertions, which must satisfy Applies. It answers Unknown when ctx ends.
func Solve(ctx context.Context, pool *term.Pool, assertions []*term.Term, options Options) Result {
	p, early := newProblem(ctx, pool, assertions, options.Bound)
	if p == nil {
		return early
	}
	if options.Cores <= 0 {
		options.Cores = runtime.GOMAXPROCS(0)
	}
	return p.runPortfolio(ctx, options)
}

func unknown(reason string) Result { return Result{Answer: z3.Unknown, Reason: reason} }

func stopped(ctx context.Context) Result { return unknown(context.Cause(ctx).Error()) }

// exhausted is the result when the whole space has been searched, by technique, and holds no model.
func (p *problem) exhausted(technique string) Result {
	if p.cut {
		return unknown(fmt.Sprintf("no model from %d to %d, but there may be one outside", -p.bound, p.bound))
	}
	return Result{Answer: z3.Unsat, Reason: technique}
}

// Package bounded decides quantifier-free formulas over integers and Booleans
// by searching among small values first.
//
// The engine is in internal/bounded, where the workers of a training run reach it too.
package bounded

import (
	"context"

	"github.com/fastsmt/fastsmt/internal/bounded"
	"github.com/fastsmt/fastsmt/internal/term"
)

// Options configure a search. The zero value searches without a bound on all cores.
type Options bounded.Options

// Result is the outcome of a search.
type Result bounded.Result

// Applies reports whether assertions have only integers and Booleans, and no functions or binders.
func Applies(assertions []*term.Term) bool { return bounded.Applies(assertions) }

// Solve decides assertions, which must satisfy Applies. It answers Unknown when ctx ends.
func Solve(ctx context.Context, pool *term.Pool, assertions []*term.Term, options Options) Result {
	return Result(bounded.Solve(ctx, pool, assertions, bounded.Options(options)))
}

// Enumerate decides assertions, which must satisfy Applies, by trying one point after
// another on one core. If bound is positive, it stays from -bound to bound.
func Enumerate(ctx context.Context, pool *term.Pool, assertions []*term.Term, bound int64) Result {
	return Result(bounded.Enumerate(ctx, pool, assertions, bound))
}

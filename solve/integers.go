package solve

import (
	"cmp"
	"context"
	"math/big"
	"slices"
	"strings"
	"time"

	"github.com/fastsmt/fastsmt/internal/smtlib"
	"github.com/fastsmt/fastsmt/internal/term"
	"github.com/fastsmt/fastsmt/solve/bounded"
)

func isIntegral(q *query) bool {
	return (q.options.Engine != Auto || !q.stack.enabled(":produce-proofs")) && q.satisfies(bounded.Applies)
}

// boundedLead is the time that the bounded engine has alone. Nine in ten of the
// formulas that it solves in a second, it solves by then.
func boundedLead(q *query) time.Duration {
	size := time.Duration(len(term.Subterms(q.assertions...)))
	return min(15*time.Millisecond+size*50*time.Microsecond, 300*time.Millisecond)
}

// After its lead, the bounded engine keeps all cores but one, where it takes turns
// with Z3. Its chances fall with time, so its rests grow.
const (
	boundedTurn = 10 * time.Millisecond
	longestRest = 60 * time.Millisecond
)

func checkBounded(ctx context.Context, q *query) (verdict, error) {
	start := time.Now()
	awake := start
	pause := func() {
		if q.contenders.Load() == 1 || time.Since(awake) < boundedTurn {
			return
		}
		select {
		case <-ctx.Done():
		case <-time.After(min(boundedTurn+time.Since(start)/32, longestRest)):
		}
		awake = time.Now()
	}
	options := bounded.Options{Bound: int64(q.options.Bound), Pause: pause}
	return q.verdictOf(ctx, bounded.Solve(ctx, q.stack.scope.Pool, q.assertions, options))
}

func checkEnumerate(ctx context.Context, q *query) (verdict, error) {
	return q.verdictOf(ctx, bounded.Enumerate(ctx, q.stack.scope.Pool, q.assertions, int64(q.options.Bound)))
}

func (q *query) verdictOf(ctx context.Context, result bounded.Result) (verdict, error) {
	v := verdict{answer: result.Answer, how: result.Reason, statistics: "()"}
	if !v.decided() {
		return unknown(result.Reason), ctx.Err()
	}
	if result.Model == nil {
		return v, nil
	}
	v.plain = !slices.ContainsFunc(term.Subterms(q.assertions...), func(t *term.Term) bool { return t.Op() == term.IntDiv || t.Op() == term.Mod })
	var model strings.Builder
	pool := q.stack.scope.Pool
	for _, symbol := range q.stack.scope.Declared() {
		switch value := cmp.Or(result.Model[symbol], new(big.Int)); symbol.Sort() {
		case term.Bool:
			model.WriteString(smtlib.Definition(symbol.Name(), nil, pool.Bool(value.Sign() != 0)))
		case term.Int:
			model.WriteString(smtlib.Definition(symbol.Name(), nil, pool.Number(new(big.Rat).SetInt(value), term.Int)))
		default:
			v.plain = false
		}
	}
	var err error
	v.model, err = smtlib.Parse(model.String())
	return v, err
}

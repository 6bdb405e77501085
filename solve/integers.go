package solve

import (
	"cmp"
	"context"
	"math/big"
	"runtime"
	"slices"
	"strings"
	"time"

	"github.com/fastsmt/fastsmt/internal/smtlib"
	"github.com/fastsmt/fastsmt/internal/term"
	"github.com/fastsmt/fastsmt/solve/bounded"
)

func isIntegral(q *query) bool {
	return (q.options.Engine != Auto || !q.higherOrder && !q.stack.enabled(":produce-proofs")) && q.satisfies(bounded.Applies)
}

// boundedLead is the time that the bounded engine has alone. Nine in ten of the
// formulas that it solves in a second, it solves by then.
func boundedLead(q *query) time.Duration {
	if q.easyForZ3() {
		return briefLead
	}
	size := time.Duration(len(term.Subterms(q.assertions...)))
	return min(15*time.Millisecond+size*50*time.Microsecond, 300*time.Millisecond)
}

// briefLead is enough to find a small model of a tiny formula, and so to save loading Z3.
const briefLead = 2 * time.Millisecond

// After its lead, the bounded engine keeps all cores but one, where it takes turns
// with Z3. Its chances fall with time, so its rests grow.
const (
	boundedTurn = 10 * time.Millisecond
	longestRest = 60 * time.Millisecond
)

func checkBounded(ctx context.Context, q *query) (verdict, error) {
	start := time.Now()
	awake, givesWay := start, q.easyForZ3()
	pause := func() {
		if givesWay {
			runtime.Gosched() // on one core, the end of so short a lead would go unnoticed
		}
		if q.contenders.Load() == 1 || !givesWay && time.Since(awake) < boundedTurn {
			return
		}
		rest := min(boundedTurn+time.Since(start)/32, longestRest)
		if givesWay {
			rest, givesWay = longestRest, false
		}
		select {
		case <-ctx.Done():
		case <-time.After(rest):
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
	v := verdict{answer: result.Answer, how: result.Reason, statistics: "()", whole: q.higherOrder}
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

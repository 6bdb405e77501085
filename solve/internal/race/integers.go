package race

import (
	"cmp"
	"context"
	"math/big"
	"strings"
	"time"

	"github.com/fastsmt/fastsmt/internal/smtlib"
	"github.com/fastsmt/fastsmt/internal/solver"
	"github.com/fastsmt/fastsmt/internal/term"
	"github.com/fastsmt/fastsmt/solve/bounded"
)

func isIntegral(r *Racer, p *problem) bool {
	if q := p.query; r.config.Choice == Auto && (q.HigherOrder || q.mentions("(forall ", "(exists ", "(_ BitVec ", "(select ", " Real)")) {
		return false
	}
	return !p.query.Doubtful && p.read() && bounded.Applies(p.formulas)
}

// takesTurns reports whether the bounded engine runs, and not as the slices of a plan.
func takesTurns(r *Racer, p *problem) bool {
	return (r.config.Choice != Auto || !r.strategies.plansBounded) && !r.usesPrior(p.query) && isIntegral(r, p)
}

// followsPrior reports whether it takes turns once the prior's schedule, in which it is a method, has ended.
func followsPrior(r *Racer, p *problem) bool { return r.usesPrior(p.query) && isIntegral(r, p) }

// boundedLead is the time that the bounded engine has alone. Unless that was learned with
// the strategy, it is the time in which it solves nine in ten of the formulas that it solves in a second.
func boundedLead(r *Racer, p *problem) time.Duration {
	if learned := r.strategies.named.BoundedLead; learned != nil {
		return *learned
	}
	size := time.Duration(len(term.Subterms(p.formulas...)))
	return min(15*time.Millisecond+size*50*time.Microsecond, 300*time.Millisecond)
}

// Where it shares a core, the bounded engine takes turns. Its chances fall with time, so its rests grow.
const (
	boundedTurn = 10 * time.Millisecond
	usualRest   = 60 * time.Millisecond
)

func checkBounded(ctx context.Context, r *Racer, p *problem) Verdict {
	start := time.Now()
	awake, longestRest := start, usualRest
	if learned := r.strategies.named.BoundedRest; learned != nil {
		longestRest = *learned
	}
	pause := func() {
		if !p.crowded.Load() || time.Since(awake) < boundedTurn {
			return
		}
		select {
		case <-ctx.Done():
		case <-time.After(min(longestRest/6+time.Since(start)/32, longestRest)):
		}
		awake = time.Now()
	}
	options := bounded.Options{Bound: int64(r.config.Bound), Cores: p.cores, Pause: pause}
	return p.searchIntegers(ctx, func(ctx context.Context, formulas []*term.Term) bounded.Result {
		return bounded.Solve(ctx, p.terms.Scope().Pool, formulas, options)
	})
}

func checkEnumerate(ctx context.Context, r *Racer, p *problem) Verdict {
	return p.searchIntegers(ctx, func(ctx context.Context, formulas []*term.Term) bounded.Result {
		return bounded.Enumerate(ctx, p.terms.Scope().Pool, formulas, int64(r.config.Bound))
	})
}

func (p *problem) searchIntegers(ctx context.Context, search func(context.Context, []*term.Term) bounded.Result) Verdict {
	result := search(ctx, p.formulas)
	v := Verdict{Answer: solver.Status(result.Answer), Reason: result.Reason, Whole: p.query.HigherOrder}
	switch v.Answer {
	case solver.Unsat:
		core, minimal := p.shrink(ctx, func(ctx context.Context, formulas []*term.Term) solver.Status {
			return solver.Status(search(ctx, formulas).Answer)
		})
		if v.setCore(core); p.query.wantsMinimalCores() && !minimal {
			return unknown("it could not make its core minimal")
		}
	case solver.Sat:
		var err error
		if v.Model, err = definitions(p.terms.Scope(), result.Model); err != nil {
			return unknown(err.Error())
		}
	}
	return v
}

func definitions(scope *smtlib.Scope, values map[*term.Term]*big.Int) ([]*smtlib.Expr, error) {
	var model strings.Builder
	for _, symbol := range scope.Declared() {
		switch value := cmp.Or(values[symbol], new(big.Int)); symbol.Sort() {
		case term.Bool:
			model.WriteString(smtlib.Definition(symbol.Name(), nil, scope.Pool.Bool(value.Sign() != 0)))
		case term.Int:
			model.WriteString(smtlib.Definition(symbol.Name(), nil, scope.Pool.Number(new(big.Rat).SetInt(value), term.Int)))
		}
	}
	return smtlib.Parse(model.String())
}

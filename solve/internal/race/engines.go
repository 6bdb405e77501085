package race

import (
	"context"
	"sync/atomic"
	"time"

	"github.com/fastsmt/fastsmt/internal/smtlib"
	"github.com/fastsmt/fastsmt/internal/solver"
	"github.com/fastsmt/fastsmt/internal/term"
	"github.com/fastsmt/fastsmt/internal/worker"
	"github.com/fastsmt/fastsmt/internal/z3"
	"github.com/fastsmt/fastsmt/solve/funeq"
	"github.com/fastsmt/fastsmt/solve/higherorder"
	"github.com/fastsmt/fastsmt/solve/realize"
)

// engine is one way to decide a query.
type engine struct {
	name    string
	choices []Choice // that use it
	applies func(*Racer, *problem) bool
	check   func(context.Context, *Racer, *problem) Verdict
	// lead is how long it runs before the next engine starts beside it. The next starts at once if this one gives up.
	lead      func(*Racer, *problem) time.Duration
	displaces bool // on one core, Z3 is paused for its lead
	ends      bool // it gives up by itself
	learned   bool // it is the slices of a strategy or plan
}

// engines lists the engines in the order in which they start. The first answer wins.
var engines = []engine{
	{name: "enumerate", choices: []Choice{Enumerate}, applies: isIntegral, check: checkEnumerate, lead: untilDone},
	{name: "bounded", choices: []Choice{Auto, Bounded}, applies: takesTurns, check: checkBounded, lead: boundedLead, displaces: true},
	{name: "higherorder", choices: []Choice{Auto, Z3}, applies: isHigherOrder, check: checkWith(higherorder.Check), lead: untilDone, ends: true},
	{name: "strategy", choices: []Choice{Auto, Z3}, applies: hasStrategy, check: checkStrategy, lead: untilDone, displaces: true, ends: true, learned: true},
	{name: "ending", choices: []Choice{Auto, Z3}, applies: needsEnding, check: checkEnding, lead: untilDone, ends: true},
	{name: "plan", choices: []Choice{Auto, Z3}, applies: hasPlan, check: checkPlan, lead: untilDone, ends: true, learned: true},
	{name: "realize", choices: []Choice{Auto}, applies: isSpecification, check: checkWith(synthesize), lead: synthesisLead},
	{name: "funeq", choices: []Choice{Auto}, applies: isFunctionalEquation, check: checkWith(funeq.Check), lead: untilDone, ends: true},
	{name: "prior", choices: []Choice{Auto, Z3}, applies: hasPrior, check: checkPlan, lead: untilDone, ends: true, learned: true},
	{name: "bounded", choices: []Choice{Auto}, applies: followsPrior, check: checkBounded, lead: untilDone},
}

func untilDone(*Racer, *problem) time.Duration { return forever }

// problem is a query in the forms that engines take. An engine's applies fills in
// what its check needs, and checks only read it.
type problem struct {
	query       *Query
	assumptions []*smtlib.Expr
	cores       int
	crowded     *atomic.Bool

	baseline pauser
	reached  time.Time       // when the baseline came to the check
	gaveUp   <-chan struct{} // closed when it has

	terms    *Terms
	formulas []*term.Term // the assertions, and then the assumptions
	fault    error        // why there are none
}

func (p *problem) hasGivenUp() bool {
	select {
	case <-p.gaveUp:
		return true
	default:
		return false
	}
}

// read reports whether the query has terms.
func (p *problem) read() bool {
	if p.formulas == nil && p.fault == nil {
		p.formulas, p.fault = p.terms.Formulas(p.query.Stack, p.assumptions)
	}
	return p.fault == nil
}

// isHigherOrder also holds where Z3 reads function sorts itself, as Z3 5 does. It takes them for arrays, and often gives up.
func isHigherOrder(_ *Racer, p *problem) bool {
	q := p.query
	if q.HigherOrder {
		p.read() // its check reports a fault
		return true
	}
	return q.mentions("(-> ") && !q.wantsCores() && p.read() && higherorder.Applies(p.formulas)
}

// largestEquation is more bytes than funeq's limit on subterms can fill.
const largestEquation = 256 << 10

// isQuantifiedArithmetic reports whether the query is small, and may be about functions of numbers.
func (p *problem) isQuantifiedArithmetic() bool {
	q := p.query
	return !q.HigherOrder && !q.wantsMinimalCores() && q.size(largestEquation) < largestEquation && !q.mentions("declare-sort", ":pattern") &&
		q.mentions("forall", "exists") && q.mentions("Real", "Int") && p.read()
}

func isFunctionalEquation(_ *Racer, p *problem) bool {
	return p.isQuantifiedArithmetic() && funeq.Applies(p.formulas)
}

func isSpecification(_ *Racer, p *problem) bool {
	return p.isQuantifiedArithmetic() && realize.IsSpecification(p.terms.Scope().Pool, p.formulas)
}

// synthesisLead is more than most specifications take.
func synthesisLead(*Racer, *problem) time.Duration { return 250 * time.Millisecond }

func synthesize(ctx context.Context, _ worker.Runner, pool *term.Pool, symbols, assertions []*term.Term) (z3.Answer, string, error) {
	return realize.Check(ctx, pool, symbols, assertions)
}

// termEngine is an engine that works on terms, and gives its model as text.
type termEngine func(ctx context.Context, runner worker.Runner, pool *term.Pool, symbols, assertions []*term.Term) (z3.Answer, string, error)

func checkWith(check termEngine) func(context.Context, *Racer, *problem) Verdict {
	return func(ctx context.Context, r *Racer, p *problem) Verdict {
		v, err := Verdict{Whole: true}, p.fault
		if err == nil {
			scope := p.terms.Scope()
			answer, model, checkErr := check(ctx, r.Workers(), scope.Pool, scope.Declared(), p.formulas)
			v.Answer = solver.Status(answer)
			if err = checkErr; err == nil {
				v.Model, err = smtlib.Parse(model)
			}
		}
		switch {
		case err != nil && p.query.HigherOrder && ctx.Err() == nil:
			r.config.Notes.Warn("unknown: " + err.Error())
			fallthrough
		case err != nil:
			return unknown(err.Error())
		case !v.Answer.Decided():
			return unknown("incomplete")
		}
		v.setCore(p.suspects())
		return v
	}
}

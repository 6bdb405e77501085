// Package ground asks Z3, on the workers, whether small formulas are unsatisfiable.
//
// No one strategy suits them all. The SMT core knows functions but is erratic on
// products; nlsat is complete for products but knows no functions, so it gets
// the formula with a constant for each application.
package ground

import (
	"context"
	"fmt"
	"slices"
	"strings"
	"sync"
	"time"

	"github.com/fastsmt/fastsmt/internal/term"
	"github.com/fastsmt/fastsmt/internal/worker"
	"github.com/fastsmt/fastsmt/internal/z3"
)

// Oracle answers queries. After the runner fails, every answer is unknown.
type Oracle struct {
	Runner worker.Runner
	Pool   *term.Pool

	mu  sync.Mutex
	err error
}

// Err returns the runner's failure, if any. The end of a context is none.
func (o *Oracle) Err() error {
	o.mu.Lock()
	defer o.mu.Unlock()
	return o.err
}

// Work is a limit on Z3's own count of its work, which is the same on a busy machine.
type Work int

// Quick is enough for nearly every query.
const Quick Work = 1_000_000

// backstop is far longer than w takes. It is for the parts of Z3 that do not count their work.
func (w Work) backstop() time.Duration { return time.Second + time.Duration(w)*3*time.Microsecond }

// normalize makes arguments that are equal as polynomials the same term.
const normalize = "(repeat (using-params simplify :som true :sort_sums true :som_blowup 100000) 4)"

// nlsat gives each quotient a constant, of which nothing is known when the divisor is zero.
const nlsat = "(using-params purify-arith :complete false) qfnra-nlsat"

// batchSize does not depend on the number of workers, since what Z3 did before affects its count.
const batchSize = 128

type strategy struct {
	tactic string
	opaque func(*term.Term) bool // the terms to put constants for; nil if the tactic takes any formula
	share  Work                  // it gets the limit divided by this
}

var (
	forSteps = []strategy{
		{"(then " + normalize + " smt)", nil, 8},
		{"(then " + normalize + " propagate-values solve-eqs " + normalize + " qfnra-nlsat)", isApplicationOrQuotient, 4},
		{"(then simplify (using-params qfnra-nlsat :shuffle_vars true :seed 1))", isApplicationOrQuotient, 2},
		{"(then " + normalize + " (using-params smt :arith.solver 2))", nil, 2},
		{"default", nil, 1},
	}
	forArithmetic = []strategy{
		{"(then " + normalize + " " + nlsat + ")", isApplication, 1},
		{"(then " + normalize + " qe-light (or-else (then (fail-if (not is-nra)) nra fail-if-undecided) smt))", nil, 20},
		{"(then simplify qe2 smt)", nil, 20}, // Z3 5's nra does not end on some quantifiers that this decides at once
	}
)

// Confirm reports whether all queries are unsatisfiable. No strategy gets more than limit for one.
func (o *Oracle) Confirm(ctx context.Context, limit Work, queries ...Query) bool {
	answers := o.portfolio(ctx, forSteps, limit, queries)
	return !slices.ContainsFunc(answers, func(a z3.Answer) bool { return a != z3.Unsat })
}

// Decide answers queries of arithmetic. A sat may rest on two values for the same x/0.
func (o *Oracle) Decide(ctx context.Context, limit Work, queries ...Query) []z3.Answer {
	return o.portfolio(ctx, forArithmetic, limit, queries)
}

// portfolio gives each strategy in turn the queries that are still open, spread over the workers.
func (o *Oracle) portfolio(ctx context.Context, strategies []strategy, limit Work, queries []Query) []z3.Answer {
	answers := slices.Repeat([]z3.Answer{z3.Unknown}, len(queries))
	for _, s := range strategies {
		var open []int
		for i, answer := range answers {
			if answer == z3.Unknown {
				open = append(open, i)
			}
		}
		var jobs sync.WaitGroup
		for batch := range slices.Chunk(open, batchSize) {
			jobs.Go(func() { o.decideBatch(ctx, s, limit/s.share, queries, batch, answers) })
		}
		jobs.Wait()
	}
	return answers
}

func (o *Oracle) decideBatch(ctx context.Context, s strategy, limit Work, queries []Query, batch []int, answers []z3.Answer) {
	var script strings.Builder
	var asked []int
	exact := map[int]bool{}
	for _, i := range batch {
		query := queries[i]
		exact[i] = true
		if s.opaque != nil {
			if query, exact[i] = abstract(o.Pool, query, s.opaque); query == nil {
				continue
			}
		}
		asked = append(asked, i)
		fmt.Fprintf(&script, "(push)%s(set-option :rlimit %d)(check-sat-using (try-for %s %d))(set-option :rlimit 0)(pop)(echo \"next\")\n",
			query, limit, s.tactic, limit.backstop().Milliseconds())
	}
	if len(asked) == 0 {
		return
	}
	outputs := strings.Split(o.run(ctx, script.String(), limit.backstop()*time.Duration(1+len(asked))), "next\n")
	for n, output := range outputs[:min(len(outputs)-1, len(asked))] {
		// Anything beside the answer is an error, after which the answer is to another question.
		if i, answer := asked[n], z3.Answer(strings.TrimSpace(output)); answer == z3.Unsat || answer == z3.Sat && exact[i] {
			answers[i] = answer
		}
	}
}

func (o *Oracle) run(ctx context.Context, script string, limit time.Duration) string {
	if o.Err() != nil {
		return ""
	}
	result, err := o.Runner.Run(ctx, worker.Job{Kind: worker.Script, Formula: worker.Text(script), Limit: limit})
	if err != nil && ctx.Err() == nil {
		o.mu.Lock()
		defer o.mu.Unlock()
		o.err = err
	}
	return result.Output
}

package higherorder

import (
	"context"
	"errors"
	"strings"
	"sync"
	"time"

	"github.com/fastsmt/fastsmt/internal/lower"
	"github.com/fastsmt/fastsmt/internal/smtlib"
	"github.com/fastsmt/fastsmt/internal/term"
	"github.com/fastsmt/fastsmt/internal/worker"
	"github.com/fastsmt/fastsmt/internal/z3"
)

const firstSlice = 150 * time.Millisecond

// attempt is one way to put a problem to Z3.
type attempt struct {
	encoding lower.Encoding
	options  string
	byCases  bool // symbols that may equal a function are defined by cases
}

const matchingOnly = "(set-option :smt.mbqi false)(set-option :smt.array.extensional false)"

var attempts = []attempt{
	{encoding: lower.Encoding{Pointwise: true}, byCases: true},
	{},
	{encoding: lower.Encoding{Pointwise: true, Opaque: true}},
	{encoding: lower.Encoding{Pointwise: true, Opaque: true, Instances: 100}},
	{encoding: lower.Encoding{Pointwise: true}},
	{encoding: lower.Encoding{Pointwise: true, Elements: 1}},
	{encoding: lower.Encoding{Pointwise: true, Elements: 2}},
	{encoding: lower.Encoding{Pointwise: true, Opaque: true}, options: matchingOnly},
	{encoding: lower.Encoding{Pointwise: true, Lambdas: true}},
	{encoding: lower.Encoding{Pointwise: true, Opaque: true, Instances: 1000, Weakens: true}},
	{encoding: lower.Encoding{Pointwise: true, Elements: 2}, byCases: true},
	{encoding: lower.Encoding{Pointwise: true, Elements: 3}},
	{encoding: lower.Encoding{Pointwise: true, Elements: 4}},
}

type search struct {
	problem *lower.Problem
	byCases func() *lower.Problem
	runner  worker.Runner
	symbols []*term.Term
	built   map[string]bool // scripts
}

func newSearch(runner worker.Runner, pool *term.Pool, symbols []*term.Term, formula *term.Term) (search, error) {
	problem, err := lower.NewProblem(pool, formula)
	return search{problem, sync.OnceValue(problem.ByCases), runner, symbols, map[string]bool{}}, err
}

// query is an attempt, and its lowering once that is built.
type query struct {
	attempt
	lowered *lower.Query
}

func (q *query) script() string { return q.options + q.lowered.Script }

var errTimeout = errors.New("the time slice ran out")

func (s search) run(ctx context.Context) (z3.Answer, string, error) {
	var queue []*query
	for _, a := range attempts {
		queue = append(queue, &query{attempt: a})
	}
	for slice := firstSlice; len(queue) > 0; slice *= 3 {
		var unfinished []*query
		for _, q := range queue {
			if err := ctx.Err(); err != nil {
				return z3.Unknown, "", err
			}
			if q.lowered == nil && !s.build(q) {
				continue
			}
			answer, model, err := s.try(ctx, q, slice)
			if errors.Is(err, errTimeout) {
				unfinished = append(unfinished, q)
			} else if err != nil || answer != z3.Unknown {
				return answer, model, err
			}
		}
		queue = unfinished
	}
	return z3.Unknown, "", nil
}

// build lowers q, and reports whether it is worth a try: not too large, and not a repeat.
func (s search) build(q *query) bool {
	problem := s.problem
	if q.byCases {
		if problem = s.byCases(); problem == nil {
			return false
		}
	}
	var err error
	if q.lowered, err = problem.Lower(q.encoding); err != nil || s.built[q.script()] {
		return false
	}
	s.built[q.script()] = true
	return true
}

func (s search) try(ctx context.Context, q *query, slice time.Duration) (z3.Answer, string, error) {
	answer, values, err := s.ask(ctx, q.script()+"(check-sat)(get-model)", slice)
	switch {
	case answer == z3.Unsat && q.lowered.CanRefute():
		return z3.Unsat, "", nil
	case values == nil:
		return z3.Unknown, "", err
	}
	m, ok := q.lowered.ReadModel(values)
	if !ok {
		return z3.Unknown, "", nil
	}
	// Z3 alone is believed only where it saw the problem itself, and that was first-order.
	if holds := answer == z3.Sat && q.lowered.IsFirstOrder(); !holds {
		if holds, err = s.holds(ctx, m, 2*slice); !holds {
			return z3.Unknown, "", err
		}
	}
	model, err := m.Print(s.symbols)
	if err != nil {
		return z3.Unknown, "", err
	}
	return z3.Sat, model, nil
}

// holds reports whether Z3 can refute that m falsifies the problem.
func (s search) holds(ctx context.Context, m *lower.Model, slice time.Duration) (bool, error) {
	script, ok := m.Falsification()
	if !ok {
		return false, nil
	}
	answer, _, err := s.ask(ctx, script+"(check-sat)", slice)
	return answer == z3.Unsat, err
}

// ask returns Z3's answer to script, and the model if it printed one.
// An error of Z3's comes before the answer, and so makes it unknown.
func (s search) ask(ctx context.Context, script string, limit time.Duration) (z3.Answer, *smtlib.Expr, error) {
	result, err := s.runner.Run(ctx, worker.Job{Kind: worker.Script, Formula: worker.Text(script), Limit: limit})
	if err == nil && result.Status == worker.Timeout {
		err = errTimeout
	}
	first, rest, _ := strings.Cut(result.Output, "\n")
	answer := z3.Answer(first)
	if err != nil || result.Status != worker.Done || answer != z3.Sat && answer != z3.Unsat && answer != z3.Unknown {
		return z3.Unknown, nil, err
	}
	if replies, _ := smtlib.Parse(rest); len(replies) == 1 && replies[0].Head() != "error" {
		return answer, replies[0], nil
	}
	return answer, nil, nil
}

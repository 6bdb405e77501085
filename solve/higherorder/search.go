package higherorder

import (
	"context"
	"errors"
	"strings"
	"time"

	"github.com/fastsmt/fastsmt/internal/smtlib"
	"github.com/fastsmt/fastsmt/internal/term"
	"github.com/fastsmt/fastsmt/internal/worker"
	"github.com/fastsmt/fastsmt/internal/z3"
)

const firstSlice = 150 * time.Millisecond

// attempt is one way to put a problem to Z3.
type attempt struct {
	encoding
	options   string
	instances int  // about how many to make of the quantifiers over functions
	weakens   bool // the instances replace their quantifiers
	elements  int  // if not 0, the size of every uninterpreted sort
}

const matchingOnly = "(set-option :smt.mbqi false)(set-option :smt.array.extensional false)"

var (
	pointwise = encoding{pointwise: true}
	opaque    = encoding{pointwise: true, opaque: true}
)

var attempts = []attempt{
	{},
	{encoding: opaque},
	{encoding: opaque, instances: 100},
	{encoding: pointwise},
	{encoding: pointwise, elements: 1},
	{encoding: pointwise, elements: 2},
	{encoding: opaque, options: matchingOnly},
	{encoding: encoding{pointwise: true, lambdas: true}},
	{encoding: opaque, instances: 1000, weakens: true},
	{encoding: pointwise, elements: 3},
	{encoding: pointwise, elements: 4},
}

type search struct {
	*problem
	runner  worker.Runner
	symbols []*term.Term
	built   map[string]bool // scripts
}

// query is an attempt, lowered.
type query struct {
	attempt
	*lowering
	goal   *term.Term // what a model must satisfy
	script string
}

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
			if q.lowering == nil && !s.build(q) {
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
	var elements universe
	if q.elements > 0 {
		elements = newUniverse(s.pool, s.formula, q.elements)
	}
	formula, err := s.goal(q.attempt.encoding, elements)
	if q.goal = formula; err == nil && q.instances > 0 {
		formula, err = instantiate(s.pool, formula, q.instances, q.weakens)
	}
	if err == nil {
		q.lowering, q.script, err = lower(s.pool, formula, q.attempt.encoding, elements)
	}
	if q.script = q.options + q.script; err != nil || s.built[q.script] {
		return false
	}
	s.built[q.script] = true
	return true
}

func (s search) try(ctx context.Context, q *query, slice time.Duration) (z3.Answer, string, error) {
	answer, values, err := s.ask(ctx, q.script+"(check-sat)(get-model)", slice)
	switch {
	case answer == z3.Unsat && q.canRefute():
		return z3.Unsat, "", nil
	case values == nil || !q.canSatisfy():
		return z3.Unknown, "", err
	}
	m, ok := q.readModel(values)
	if !ok {
		return z3.Unknown, "", nil
	}
	// Z3 alone is believed only where it saw the problem itself, and that was first-order.
	if holds := answer == z3.Sat && !q.hasFunctions && !q.weakens; !holds {
		if holds, err = s.holds(ctx, m, q.goal, 2*slice); !holds {
			return z3.Unknown, "", err
		}
	}
	model, err := m.print(s.symbols, s.definitions)
	if err != nil {
		return z3.Unknown, "", err
	}
	return z3.Sat, model, nil
}

// holds reports whether Z3 can refute that m falsifies formula.
func (s search) holds(ctx context.Context, m *model, formula *term.Term, slice time.Duration) (bool, error) {
	script, ok := m.falsification(formula)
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

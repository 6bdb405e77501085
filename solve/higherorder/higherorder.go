// Package higherorder decides formulas with function sorts, lambdas and partial application.
//
// No one encoding suits Z3 on all of them, so Check tries several in turn, with
// growing time slices. An attempt may refute only if its formulas follow from the
// assertions. None is trusted to satisfy them: its model is read back as lambdas,
// and the answer is sat only if the assertions then hold.
package higherorder

import (
	"context"
	"errors"
	"slices"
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

var attempts = []attempt{
	{},
	{encoding: encoding{pointwise: true}},
	{encoding: encoding{pointwise: true}, elements: 1},
	{encoding: encoding{pointwise: true}, elements: 2},
	{encoding: encoding{pointwise: true}, instances: 100},
	{encoding: encoding{pointwise: true}, options: matchingOnly},
	{encoding: encoding{pointwise: true, lambdas: true}},
	{encoding: encoding{pointwise: true}, instances: 1000, weakens: true},
	{encoding: encoding{pointwise: true}, elements: 3},
	{encoding: encoding{pointwise: true}, elements: 4},
}

// Applies reports whether assertions use a function other than by giving a symbol all its arguments.
func Applies(assertions []*term.Term) bool {
	found := false
	term.Walk(func(t *term.Term) bool {
		isLeaf := t.Op() == term.Symbol || t.Op() == term.Theory
		found = found || isLeaf && slices.ContainsFunc(t.Sort().Args, hasFunction)
		for i, arg := range t.Args() {
			isHead := i == 0 && t.Op() == term.Apply && arg.Op() == term.Symbol
			found = found || !isHead && hasFunction(arg.Sort())
		}
		return !found
	}, assertions...)
	return found
}

func hasFunction(sort *term.Sort) bool {
	return sort.IsFunction() || slices.ContainsFunc(sort.Args, hasFunction)
}

// Check decides assertions. After sat, model declares the elements of the uninterpreted
// sorts and defines each of symbols. The answer is unknown when ctx ends or no attempt is left.
func Check(ctx context.Context, runner worker.Runner, pool *term.Pool, symbols, assertions []*term.Term) (answer z3.Answer, model string, err error) {
	p, err := newProblem(pool, assertions)
	if err != nil {
		return z3.Unknown, "", err
	}
	s := search{problem: p, runner: runner, symbols: symbols}
	answer, model, err = s.run(ctx)
	if ctx.Err() != nil && answer == z3.Unknown {
		err = nil
	}
	return answer, model, err
}

type search struct {
	*problem
	runner  worker.Runner
	symbols []*term.Term
}

// query is an attempt, lowered.
type query struct {
	attempt
	*lowering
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
			if ctx.Err() != nil {
				return z3.Unknown, "", nil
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

// build lowers q, and reports whether it is worth a try. One that is too large is not.
func (s search) build(q *query) bool {
	formulas, elements, err := s.skolemized, universe(nil), error(nil)
	switch {
	case q.elements > 0:
		elements = newUniverse(s.pool, s.plain, q.elements)
		if len(elements) == 0 && q.elements > 1 {
			return false
		}
		formulas, err = elements.tabulate(s.pool, s.plain)
	case q.instances > 0:
		if formulas, err = instantiate(s.pool, formulas, q.instances, q.weakens); slices.Equal(formulas, s.skolemized) {
			return false
		}
	}
	if err == nil {
		q.lowering, q.script, err = lower(s.pool, formulas, q.attempt.encoding, elements)
	}
	return err == nil
}

func (s search) try(ctx context.Context, q *query, slice time.Duration) (z3.Answer, string, error) {
	answer, values, err := s.ask(ctx, q.options+q.script+"(check-sat)(get-model)", slice)
	switch {
	case answer == z3.Unsat && len(q.universe) == 0:
		return z3.Unsat, "", nil
	case values == nil:
		return z3.Unknown, "", err
	}
	m, ok := q.readModel(values)
	if !ok {
		return z3.Unknown, "", nil
	}
	// Z3 alone is believed only where it saw the problem itself, and that was first-order.
	if holds := answer == z3.Sat && !q.usesArrays && !q.weakens; !holds {
		formulas := s.skolemized
		if q.elements > 0 {
			formulas = s.plain
		}
		if holds, err = s.holds(ctx, m, formulas, 2*slice); !holds {
			return z3.Unknown, "", err
		}
	}
	model, err := m.print(s.symbols, s.definitions)
	if err != nil {
		return z3.Unknown, "", err
	}
	return z3.Sat, model, nil
}

// holds reports whether Z3 can refute that m falsifies formulas.
func (s search) holds(ctx context.Context, m *model, formulas []*term.Term, slice time.Duration) (bool, error) {
	script, ok := m.falsification(formulas)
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

// Lower takes a script of declarations and assertions, and returns one that stock Z3
// reads and that is satisfiable exactly when the first is. It has no check-sat.
func Lower(script string) (lowered string, err error) {
	exprs, err := smtlib.Parse(script)
	if err != nil {
		return "", err
	}
	pool := term.NewPool()
	commands, err := smtlib.ReadVerbatim(pool, exprs)
	if err != nil {
		return "", err
	}
	var assertions []*term.Term
	for _, command := range commands {
		if head := command.Head(); head == "pop" || strings.HasPrefix(head, "reset") {
			return "", command.Pos.Unsupported(head + " in a script to lower")
		}
		if command.Asserts() {
			assertions = append(assertions, command.Terms...)
		}
	}
	p, err := newProblem(pool, assertions)
	if err != nil {
		return "", err
	}
	_, lowered, err = lower(pool, p.skolemized, encoding{}, nil)
	return lowered, err
}

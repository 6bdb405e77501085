package solve

import (
	"strings"
	"sync"
	"sync/atomic"
	"time"

	"github.com/fastsmt/fastsmt/internal/smtlib"
	"github.com/fastsmt/fastsmt/internal/term"
	"github.com/fastsmt/fastsmt/internal/z3"
)

// query is one check, in the forms that engines take. The session's stack stays as it is while a query lives.
type query struct {
	*session
	command     command
	assumptions []*smtlib.Expr
	logic       string       // once a strategy has been looked for
	contenders  atomic.Int32 // the engines now at work on it

	once       sync.Once
	assertions []*term.Term // with the assumptions
	fault      error
}

// formulas returns the assertions and assumptions, or why they have no terms.
func (q *query) formulas() ([]*term.Term, error) {
	q.once.Do(func() {
		if q.fault = q.stack.read(); q.fault != nil {
			return
		}
		for _, formula := range q.stack.terms {
			if formula != nil {
				q.assertions = append(q.assertions, formula)
			}
		}
		q.stack.scope.Push()
		defer q.stack.scope.Pop()
		for _, assumption := range q.assumptions {
			var formula *term.Term
			if formula, q.fault = q.stack.scope.Formula(assumption); q.fault != nil {
				return
			}
			q.assertions = append(q.assertions, formula)
		}
	})
	return q.assertions, q.fault
}

// satisfies reports whether the query has terms, and test accepts them.
func (q *query) satisfies(test func([]*term.Term) bool) bool {
	formulas, err := q.formulas()
	return err == nil && test(formulas)
}

// text returns the query as declarations and assertions, with no options or levels.
func (q *query) text() string {
	return q.stack.script(logicChoice, declaration, assertion) + assertAll(q.assumptions)
}

func assertAll(formulas []*smtlib.Expr) string {
	var text strings.Builder
	for _, formula := range formulas {
		text.WriteString("(assert " + formula.String() + ")\n")
	}
	return text.String()
}

// verdict is what an engine says about a query.
type verdict struct {
	answer     z3.Answer
	reason     string // why the answer is unknown
	how        string // for the trace
	statistics string // as get-info prints them

	reply string         // Z3's own, whose context then answers the questions that follow
	model []*smtlib.Expr // definitions, after sat from any other engine
	whole bool           // the model is all there is: Z3 could not complete or confirm it
	plain bool           // the model is a value for each symbol, and needs no result for a division by zero

	engine      string
	cost        time.Duration
	assumptions []*smtlib.Expr
}

func unknown(reason string) verdict { return verdict{answer: z3.Unknown, reason: reason} }

func (v verdict) decided() bool { return v.answer == z3.Sat || v.answer == z3.Unsat }

// Package lower writes higher-order formulas in Z3's language, and reads Z3's models back. It runs no solver.
package lower

import (
	"strings"

	"github.com/fastsmt/fastsmt/internal/smtlib"
	"github.com/fastsmt/fastsmt/internal/term"
)

// Encoding chooses among the ways to lower a problem. Its zero value is satisfiable exactly when the problem is.
type Encoding struct {
	Pointwise bool // every equation of functions becomes a forall, and not only one with a lambda
	Lambdas   bool // use Z3's lambdas
	Opaque    bool // no array has an uninterpreted index; see opaque.go
	Instances int  // about how many to make of the quantifiers over functions
	Weakens   bool // the instances replace their quantifiers
	Elements  int  // if not 0, the size of every uninterpreted sort
}

// Query is a problem in one encoding.
type Query struct {
	Script string // declarations and assertions

	lowering *lowering
	problem  *Problem
	goal     *term.Term // what a model must satisfy
}

// Lower returns p in encoding e. It fails if that is too large.
func (p *Problem) Lower(e Encoding) (*Query, error) {
	var elements universe
	if e.Elements > 0 {
		elements = newUniverse(p.pool, p.formula, e.Elements)
	}
	goal, err := p.goal(e, elements)
	formula := goal
	if err == nil && e.Instances > 0 {
		formula, err = instantiate(p.pool, goal, e.Instances, e.Weakens)
	}
	if err != nil {
		return nil, err
	}
	l, script, err := encode(p.pool, formula, e, elements)
	if err != nil {
		return nil, err
	}
	return &Query{Script: script, lowering: l, problem: p, goal: goal}, nil
}

// CanRefute reports whether Z3's unsat would hold for the problem.
func (q *Query) CanRefute() bool { return q.lowering.canRefute() }

// IsFirstOrder reports whether Z3 sees the problem itself, with no function as a value, so that its sat needs no check.
func (q *Query) IsFirstOrder() bool { return !q.lowering.hasFunctions && !q.lowering.encoding.Weakens }

// ReadModel undoes the lowering on a model that Z3 printed. It fails on a value that no term expresses.
func (q *Query) ReadModel(printed *smtlib.Expr) (*Model, bool) {
	if !q.lowering.canSatisfy() {
		return nil, false
	}
	m, ok := q.lowering.readModel(printed)
	if ok {
		m.goal, m.unfolded = q.goal, q.problem.definitions
	}
	return m, ok
}

// Script takes a script of declarations and assertions, and returns one that stock Z3
// reads and that is satisfiable exactly when the first is. It has no check-sat.
func Script(script string) (lowered string, err error) {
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
	p, err := NewProblem(pool, pool.And(assertions...))
	if err != nil {
		return "", err
	}
	_, lowered, err = encode(pool, p.formula, Encoding{}, nil)
	return lowered, err
}

package realize

import (
	"context"
	"errors"
	"fmt"
	"math/big"
	"slices"

	"github.com/fastsmt/fastsmt/internal/term"
	"github.com/fastsmt/fastsmt/internal/z3"
)

// inconclusive says why a search stopped without a verdict.
type inconclusive string

func (reason inconclusive) Error() string { return string(reason) }

const (
	errTimeLimit inconclusive = "the time limit ran out"
	errUndecided inconclusive = "Z3 could not decide a query"
)

// satisfiable turns Z3's unknown into an error.
func satisfiable(ctx context.Context, solver *z3.Solver, assumptions ...*term.Term) (bool, error) {
	answer, err := solver.Check(ctx, assumptions...)
	switch {
	case answer != z3.Unknown:
		return answer == z3.Sat, nil
	case ctx.Err() != nil:
		return false, errTimeLimit
	case err != nil:
		return false, err
	default:
		return false, errUndecided
	}
}

// model gives every term a value. It agrees with Z3's model on the formulas that it
// was read for, and takes zero or false where they leave a choice.
type model struct {
	points    map[point]term.Value
	evaluator *term.Evaluator
}

// point is a constant, or a function at some values.
type point struct {
	symbol *term.Term
	args   string
}

func pointOf(t *term.Term, args []term.Value) point {
	if t.Op() != term.Apply {
		return point{symbol: t}
	}
	return point{t.Arg(0), fmt.Sprint(args)}
}

// readModel fetches the model of asserted formulas, after a satisfiable check.
func readModel(solver *z3.Solver, formulas ...*term.Term) (*model, error) {
	open := slices.DeleteFunc(term.Subterms(formulas...), func(t *term.Term) bool {
		return t.Op() != term.Apply && t.Op() != term.Symbol || t.Sort().IsFunction()
	})
	values, err := solver.Values(open...)
	if err != nil {
		return nil, errors.Join(inconclusive("Z3 gave no rational model"), err)
	}
	m := &model{points: map[point]term.Value{}}
	m.evaluator = term.NewEvaluator(func(t *term.Term, args []term.Value) (term.Value, bool) {
		value, known := m.points[pointOf(t, args)]
		if !known && t.Sort() != term.Bool {
			value.Number = zero
		}
		return value, true
	})
	for i, t := range open { // arguments come before their applications
		var args []term.Value
		for _, arg := range t.Args()[min(1, len(t.Args())):] {
			args = append(args, m.value(arg))
		}
		m.points[pointOf(t, args)] = values[i]
	}
	return m, nil
}

func (m *model) value(t *term.Term) term.Value {
	value, _ := m.evaluator.Eval(t) // every term of the fragment has a value
	return value
}

func (m *model) holds(formula *term.Term) bool { return m.value(formula).Truth }

// number returns the value of l, in which true counts as 1.
func (m *model) number(l linear) *big.Rat {
	total := l.constant
	for _, part := range l.parts {
		if value := m.value(part.leaf); value.Number != nil {
			total = add(total, mul(part.factor, value.Number))
		} else if value.Truth {
			total = add(total, part.factor)
		}
	}
	return total
}

func (m *model) agree(a, b linear) bool { return m.number(a.minus(b)).Sign() == 0 }

// implicant returns literals that hold in m and imply the normal formulas, which hold in m.
func (m *model) implicant(formulas ...*term.Term) []*term.Term {
	var literals []*term.Term
	seen := map[*term.Term]bool{}
	var visit func(*term.Term)
	visit = func(t *term.Term) {
		if seen[t] || t.Op() == term.True {
			return
		}
		seen[t] = true
		switch args := t.Args(); t.Op() {
		case term.And:
			for _, arg := range args {
				visit(arg)
			}
		case term.Or:
			if !slices.ContainsFunc(args, func(arg *term.Term) bool { return seen[arg] }) {
				visit(args[max(0, slices.IndexFunc(args, m.holds))])
			}
		default:
			literals = append(literals, t)
		}
	}
	for _, formula := range formulas {
		visit(formula)
	}
	return literals
}

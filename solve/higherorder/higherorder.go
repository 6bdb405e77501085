// Package higherorder decides formulas with function sorts, lambdas and partial application.
//
// No one encoding suits Z3 on all of them, so Check tries several in turn, with
// growing time slices. An attempt may refute only if its formulas follow from the
// assertions. None is trusted to satisfy them: its model is read back as lambdas,
// and the answer is sat only if the assertions then hold.
package higherorder

import (
	"context"
	"slices"

	"github.com/fastsmt/fastsmt/internal/lower"
	"github.com/fastsmt/fastsmt/internal/term"
	"github.com/fastsmt/fastsmt/internal/worker"
	"github.com/fastsmt/fastsmt/internal/z3"
)

// Applies reports whether assertions use a function other than by giving a symbol all its arguments.
func Applies(assertions []*term.Term) bool {
	found := false
	term.Walk(func(t *term.Term) bool {
		isLeaf := t.Op() == term.Symbol || t.Op() == term.Theory
		found = found || isLeaf && slices.ContainsFunc(t.Sort().Parts(), hasFunction)
		for i, arg := range t.Args() {
			isHead := i == 0 && t.Op() == term.Apply && arg.Op() == term.Symbol
			found = found || !isHead && hasFunction(arg.Sort())
		}
		return !found
	}, assertions...)
	return found
}

func hasFunction(sort *term.Sort) bool { return sort.Reaches((*term.Sort).IsFunction) }

// Check decides assertions. After sat, model declares the elements of the uninterpreted
// sorts and defines each of symbols. The answer is unknown when ctx ends or no attempt is left.
func Check(ctx context.Context, runner worker.Runner, pool *term.Pool, symbols, assertions []*term.Term) (answer z3.Answer, model string, err error) {
	symbols, formula := slices.Clone(symbols), pool.And(assertions...)
	type outcome struct {
		answer z3.Answer
		model  string
		err    error
	}
	// Rewriting a large problem cannot be interrupted, though it has a limit, so the caller need not wait for it.
	done := make(chan outcome, 1)
	go func() {
		result := outcome{answer: z3.Unknown}
		var s search
		if s, result.err = newSearch(runner, pool, symbols, formula); result.err == nil {
			result.answer, result.model, result.err = s.run(ctx)
		}
		done <- result
	}()
	select {
	case result := <-done:
		if result.err == nil || ctx.Err() == nil {
			return result.answer, result.model, result.err
		}
	case <-ctx.Done():
	}
	return z3.Unknown, "", nil
}

// Lower takes a script of declarations and assertions, and returns one that stock Z3
// reads and that is satisfiable exactly when the first is. It has no check-sat.
func Lower(script string) (lowered string, err error) { return lower.Script(script) }

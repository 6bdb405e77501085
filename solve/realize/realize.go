// Package realize synthesizes total and partial functions from specifications
// that may mention uncomputable symbols, which the functions must do without.
//
// It follows Hozzová and Bjørner, "Synthesiz3 This: an SMT-Based Approach for Synthesis with
// Uncomputable Symbols", over linear arithmetic and uninterpreted functions.
package realize

import (
	"context"
	"errors"
	"io"

	"github.com/fastsmt/fastsmt/internal/smtlib"
	"github.com/fastsmt/fastsmt/internal/z3"
)

// Applies reports whether command marks a synthesis script.
func Applies(command *smtlib.Expr) bool {
	return command.Head() == "assert-synth" || isUncomputableOption(command) || isSyGuS(command)
}

// Run solves the synthesis problems in commands, which are SMT-LIB with assert-synth or SyGuS,
// and writes to out an answer for each check, or one if there is no check. The checks share the time
// until the deadline of ctx; shortly before its share ends, each answers with the cases found so far.
// Faulty or unsupported input is an error, as is cancelling ctx.
func Run(ctx context.Context, commands []*smtlib.Expr, out io.Writer) error {
	problems, err := readProblems(commands)
	if err != nil {
		return err
	}
	lib, err := z3.Load("")
	for i := 0; err == nil && i < len(problems); i++ {
		share, cancel := shareOf(ctx, len(problems)-i)
		err = newSynthesis(problems[i], lib).run(share, out)
		cancel()
	}
	return err
}

func (y *synthesis) run(ctx context.Context, out io.Writer) error {
	r, err := y.solve(ctx)
	if err != nil {
		return err
	}
	text := y.answer(ctx, r)
	if errors.Is(ctx.Err(), context.Canceled) {
		return ctx.Err()
	}
	_, err = io.WriteString(out, text)
	return err
}

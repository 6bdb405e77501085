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
		var text string
		text, err = answerOf(share, problems[i], lib)
		if cancel(); errors.Is(ctx.Err(), context.Canceled) {
			return ctx.Err()
		} else if err == nil {
			_, err = io.WriteString(out, text)
		}
	}
	return err
}

// answerOf returns the answer for the first variant of p that has a total program, or else for p.
func answerOf(ctx context.Context, p *problem, lib *z3.Library) (first string, err error) {
	if p.grammar != nil {
		return newSynthesis(p, lib).answerInGrammar(ctx)
	}
	variants := append([]*problem{p}, p.alternatives...)
	for i, variant := range variants {
		share, cancel := shareOf(ctx, len(variants)-i)
		defer cancel()
		y := newSynthesis(variant, lib)
		r, err := y.solve(share)
		if err != nil {
			return "", err
		}
		if y.isStricter && (r.verdict == partial || r.verdict == unrealizable) {
			r.verdict, r.reason = unknown, string(errInstances)
		}
		if r.verdict == total {
			return y.answer(share, r), nil
		} else if i == 0 {
			first = y.answer(share, r)
		}
	}
	return first, nil
}

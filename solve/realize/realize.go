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
	"slices"

	"github.com/fastsmt/fastsmt/internal/smtlib"
	"github.com/fastsmt/fastsmt/internal/z3"
)

// Applies reports whether command marks a synthesis script.
func Applies(command *smtlib.Expr) bool {
	return command.Head() == "assert-synth" || isUncomputableOption(command) || isSyGuS(command)
}

// Run solves the synthesis problem in commands, which are SMT-LIB with assert-synth or SyGuS,
// and writes the answer to out. Shortly before the deadline of ctx it answers with the cases
// found so far. Faulty or unsupported input is an error, as is cancelling ctx.
func Run(ctx context.Context, commands []*smtlib.Expr, out io.Writer) error {
	if end := slices.IndexFunc(commands, func(command *smtlib.Expr) bool { return command.Head() == "exit" }); end >= 0 {
		commands = commands[:end]
	}
	read := readSMTLIB
	if slices.ContainsFunc(commands, isSyGuS) {
		read = readSyGuS
	}
	p, err := read(commands)
	if err != nil {
		return err
	}
	lib, err := z3.Load("")
	if err != nil {
		return err
	}
	y := newSynthesis(p, lib)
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

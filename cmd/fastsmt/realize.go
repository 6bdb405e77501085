package main

import (
	"context"
	"os"
	"time"

	"github.com/spf13/cobra"

	"github.com/fastsmt/fastsmt/internal/smtlib"
	"github.com/fastsmt/fastsmt/solve/realize"
)

func init() { commands = append(commands, newRealizeCommand) }

func newRealizeCommand() *cobra.Command {
	timeout := time.Minute
	command := &cobra.Command{
		Use:   "realize FILE",
		Short: "Synthesize a function from a specification",
		Long: `Synthesize a function from a specification.

FILE, or - for standard input, is SMT-LIB with
  (assert-synth ((input sort) ...) ((output sort) ...) formula)
  (set-option :uncomputable (symbol ...))     symbols that the function must not use
or a single-invocation SyGuS problem, which is answered in SyGuS's syntax.

The first line of the answer is one of
  total          a define-fun for each output follows
  partial        so does the weakest precondition
  unrealizable   no input has a solution
  unknown        the reason follows, then the cases found so far`,
		Example: `  fastsmt realize knapsack.smt2
  fastsmt realize max.sl --timeout 10s
  echo '(assert-synth ((x Int)) ((y Int)) (= (* 2 y) x))' | fastsmt realize -`,
		Args: cobra.ExactArgs(1),
		RunE: func(command *cobra.Command, args []string) error {
			script, err := smtlib.ParseFile(args[0])
			if err != nil {
				return err
			}
			ctx, cancel := context.WithTimeout(command.Context(), timeout)
			defer cancel()
			return smtlib.InFile(args[0], realize.Run(ctx, script, os.Stdout))
		},
	}
	durationFlag(command, &timeout, "timeout", "answer with the cases found so far within this time")
	return command
}

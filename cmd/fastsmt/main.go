// Command fastsmt learns Z3 strategies from formulas, and solves with them.
package main

import (
	"context"
	"errors"
	"fmt"
	"os"
	"os/signal"
	"syscall"

	"github.com/spf13/cobra"

	_ "github.com/fastsmt/fastsmt/internal/addressspace" // for its init
	"github.com/fastsmt/fastsmt/internal/solver"
	"github.com/fastsmt/fastsmt/internal/z3"
)

// The exit statuses.
const (
	exitDone        = 0
	exitFailure     = 1
	exitUsage       = 2
	exitInterrupted = 130
)

// commands holds the constructor of each command; its file adds it.
var commands []func() *cobra.Command

// usageError is a fault in the command line.
type usageError struct{ error }

func usagef(format string, args ...any) error { return usageError{fmt.Errorf(format, args...)} }

// exitStatus ends the program with a status and no further message.
type exitStatus int

func (s exitStatus) Error() string { return fmt.Sprintf("exit status %d", int(s)) }

func main() { os.Exit(run(translateZ3(os.Args[0], os.Args[1:]))) }

func run(args []string) int {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	defer stop()
	context.AfterFunc(ctx, stop) // a second Ctrl-C ends the program at once

	started := false
	root := newRoot(&started)
	root.SetArgs(args)
	command, err := root.ExecuteContextC(ctx)

	var status exitStatus
	switch {
	case errors.As(err, &status) && (ctx.Err() == nil || command.Name() == "run"): // the user's command has dealt with any signal
		return int(status)
	case ctx.Err() != nil:
		return exitInterrupted
	case err == nil:
		return exitDone
	case !started || errors.As(err, new(usageError)):
		fmt.Fprintf(os.Stderr, "fastsmt: %v\nRun '%s --help' for usage.\n", err, command.CommandPath())
		return exitUsage
	default:
		fmt.Fprintf(os.Stderr, "fastsmt: %v\n", err)
		return exitFailure
	}
}

// untilInterrupted runs work that takes no context, and abandons it when ctx ends.
func untilInterrupted(ctx context.Context, work func() error) error {
	done := make(chan error, 1)
	go func() { done <- work() }()
	select {
	case err := <-done:
		return err
	case <-ctx.Done():
		return ctx.Err()
	}
}

// newRoot sets *started once the command line has been accepted.
func newRoot(started *bool) *cobra.Command {
	var library, program string
	root := &cobra.Command{
		Use:   "fastsmt",
		Short: "Learn a Z3 strategy that solves more of your formulas, faster",
		Example: `  fastsmt run -- make verify
  fastsmt train
  fastsmt train queries/ --budget 10m --out run
  fastsmt eval --strategy run more-queries/
  fastsmt solve query.smt2 --strategy run`,
		Version:       programVersion(),
		SilenceUsage:  true,
		SilenceErrors: true,
		PersistentPreRunE: func(command *cobra.Command, _ []string) error {
			if err := command.ValidateFlagGroups(); err != nil {
				return err
			}
			*started = true
			return chooseZ3(program, library)
		},
	}
	root.PersistentFlags().StringVar(&program, "z3", "", "use the z3 program at this `path` (default $"+solver.ProgramVariable+", else the first on PATH)")
	root.PersistentFlags().StringVar(&library, "libz3", "", "use the Z3 library at this `path` in place of a program (default $"+z3.PathVariable+")")
	for _, newCommand := range commands {
		root.AddCommand(explainArguments(newCommand()))
	}
	root.SetVersionTemplate("fastsmt {{.Version}}\n")
	root.SetFlagErrorFunc(suggestFlag)
	return root
}

// chooseZ3 passes the flags on in the environment, where every package and child looks. A flag beats either variable.
func chooseZ3(program, library string) error {
	if program == "" && library == "" {
		return nil
	}
	return errors.Join(os.Setenv(solver.ProgramVariable, program), os.Setenv(z3.PathVariable, library))
}

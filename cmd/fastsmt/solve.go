package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"runtime/debug"
	"strconv"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/fastsmt/fastsmt/internal/z3"
	"github.com/fastsmt/fastsmt/solve"
)

// A tool that runs us as z3 has no way to pass our flags, so these stand in.
const (
	recordVariable   = "FASTSMT_RECORD"
	strategyVariable = "FASTSMT_STRATEGY"
)

func init() { commands = append(commands, newSolveCommand) }

// solveFlags are the flags of solve that solve.Options does not hold.
type solveFlags struct {
	engine           string
	total            time.Duration
	verbose, version bool
}

func newSolveCommand() *cobra.Command {
	var options solve.Options
	var flags solveFlags
	command := &cobra.Command{
		Use:   "solve [FILE|-] [NAME=VALUE...]",
		Short: "Answer an SMT-LIB script as Z3 would, with a learned strategy and more engines",
		Long: `Answer an SMT-LIB script as Z3 would, with a learned strategy and more engines.

Without a file, commands are read from standard input and answered as they arrive.
Z3's own arguments work too: -in, -smt2, -T:SECONDS, -t:MILLISECONDS, -memory:MB,
-st, -model, -version and NAME=VALUE. So a link named z3 can stand in for Z3.`,
		Example: `  fastsmt solve query.smt2
  fastsmt solve query.smt2 --strategy run --timeout 10s --verbose
  fastsmt solve cubes.smt2 --engine bounded --bound 300 --model
  my-tool | fastsmt solve --record queries/`,
		RunE: func(command *cobra.Command, args []string) error {
			return runSolve(command.Context(), args, options, flags)
		},
	}
	set := command.Flags()
	set.StringVar(&options.Strategy, "strategy", "", "a strategy file, run folder or shipped model's `name` (default $"+strategyVariable+", else the model for the logic)")
	choiceFlag(command, &flags.engine, "engine", "what decides check-sat",
		string(solve.Auto), string(solve.Z3), string(solve.Bounded), string(solve.Enumerate))
	countFlag(command, &options.Bound, "bound", "let the bounded engines search only from -N to N")
	durationFlag(command, &options.Timeout, "timeout", "answer unknown when a check-sat has taken this long")
	durationFlag(command, &flags.total, "total-timeout", "print timeout and stop when the script has taken this long")
	countFlag(command, &options.MemoryMiB, "memory", "limit Z3's memory to N MiB")
	set.StringVar(&options.Record, "record", "", "save each query in this `folder` (default $"+recordVariable+")")
	set.BoolVar(&options.Models, "model", false, "print the model after each sat")
	set.BoolVar(&options.Statistics, "statistics", false, "print statistics at the end")
	set.BoolVarP(&flags.verbose, "verbose", "v", false, "say on standard error which engine answered and what it cost")
	set.BoolVar(&flags.version, "version", false, "print Z3's version as z3 does")
	return command
}

func runSolve(ctx context.Context, args []string, options solve.Options, flags solveFlags) error {
	if flags.version {
		lib, err := z3.Load("")
		if err == nil {
			fmt.Printf("Z3 version %s - %d bit\n", lib.Version, strconv.IntSize)
		}
		return err
	}
	path := ""
	for _, arg := range args {
		switch {
		case isParameter(arg):
			options.Parameters = append(options.Parameters, arg)
		case path != "":
			return usagef("expected one file, found %s and %s", path, arg)
		default:
			path = arg
		}
	}
	options.Engine, options.Warnings = solve.Engine(flags.engine), os.Stderr
	if options.Bound > 0 && options.Engine == solve.Z3 {
		return usagef("--bound has no meaning for --engine z3")
	}
	options.Record = cmp.Or(options.Record, os.Getenv(recordVariable))
	options.Strategy = cmp.Or(options.Strategy, os.Getenv(strategyVariable))
	if flags.verbose {
		options.Trace = os.Stderr
	}
	if flags.total > 0 {
		var cancel context.CancelFunc
		ctx, cancel = context.WithTimeout(ctx, flags.total)
		defer cancel()
	}

	// Most runs are short. These spare them garbage collections, and their workers page faults.
	if os.Getenv("GOGC") == "" {
		debug.SetGCPercent(400)
	}
	if os.Getenv("GLIBC_TUNABLES") == "" {
		_ = os.Setenv("GLIBC_TUNABLES", "glibc.malloc.hugetlb=1") // the name is valid
	}

	// A read of standard input cannot be cancelled, so the session gets only a moment to stop its children.
	done := make(chan error, 1)
	go func() {
		if path == "" || path == "-" {
			done <- solve.Run(ctx, os.Stdin, os.Stdout, options)
		} else {
			done <- solve.RunFile(ctx, path, os.Stdout, options)
		}
	}()
	var err error
	select {
	case err = <-done:
	case <-ctx.Done():
		select {
		case err = <-done:
		case <-time.After(100 * time.Millisecond):
			err = ctx.Err()
		}
	}
	switch {
	case errors.Is(err, context.DeadlineExceeded):
		fmt.Println("timeout")
		return nil
	case errors.Is(err, solve.ErrRejected):
		return exitStatus(exitFailure)
	default:
		return err
	}
}

// isParameter tells name=value from a file whose name holds an equals sign.
func isParameter(arg string) bool {
	name, _, found := strings.Cut(arg, "=")
	if !found || strings.ContainsRune(name, os.PathSeparator) {
		return false
	}
	_, err := os.Stat(arg)
	return err != nil
}

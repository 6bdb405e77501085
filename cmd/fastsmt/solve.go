package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"os"
	"slices"
	"strconv"
	"strings"
	"syscall"
	"time"

	"github.com/spf13/cobra"

	"github.com/fastsmt/fastsmt/internal/solver"
	"github.com/fastsmt/fastsmt/solve"
)

// A tool that runs us as z3 has no way to pass our flags, so these stand in.
const (
	recordVariable   = "FASTSMT_RECORD"
	strategyVariable = "FASTSMT_STRATEGY"
	priorVariable    = "FASTSMT_PRIOR"
	logVariable      = "FASTSMT_LOG"
)

func init() { commands = append(commands, newSolveCommand) }

// solveFlags are the flags of solve that solve.Options does not hold.
type solveFlags struct {
	engine, log      string
	total            time.Duration
	verbose, version bool
	asZ3             bool // the program runs under z3's name
}

func newSolveCommand() *cobra.Command {
	var options solve.Options
	var flags solveFlags
	command := &cobra.Command{
		Use:   "solve [FILE|-] [NAME=VALUE...]",
		Short: "Answer an SMT-LIB script as Z3 would, with a learned strategy and more engines",
		Long: `Answer an SMT-LIB script through your z3, with a learned strategy and more engines beside it.

Without a file, commands are read from standard input and answered as they arrive.
z3's own arguments, such as -in, -T:10, -st and NAME=VALUE, go to z3 unchanged.
So a link named z3 can stand in for it.`,
		Example: `  fastsmt solve query.smt2
  fastsmt solve query.smt2 --strategy run --timeout 10s --verbose
  fastsmt solve cubes.smt2 --engine bounded --bound 300 --model
  my-tool | fastsmt solve --record queries/`,
		RunE: func(command *cobra.Command, args []string) error {
			return runSolve(command.Context(), args, options, flags)
		},
	}
	set := command.Flags()
	set.StringVar(&options.Strategy, "strategy", "", "a strategy or plan file, run folder or shipped model's `name` (default $"+strategyVariable+")")
	set.StringVar(&options.Prior, "prior", "", "without a strategy, take the methods to try from this `file`, or none (default $"+priorVariable+", else the shipped prior)")
	solverFlag(command, &options.Solvers)
	choiceFlag(command, &flags.engine, "engine", "what decides check-sat",
		string(solve.Auto), string(solve.Z3), string(solve.Bounded), string(solve.Enumerate))
	countFlag(command, &options.Bound, "bound", "let the bounded engines search only from -N to N")
	durationFlag(command, &options.Timeout, "timeout", "answer unknown when a check-sat has taken this long")
	durationFlag(command, &flags.total, "total-timeout", "print timeout and stop when the script has taken this long")
	countFlag(command, &options.MemoryMiB, "memory", "limit Z3's memory to N MiB")
	set.StringVar(&options.Record, "record", "", "save each query in this `folder` (default $"+recordVariable+")")
	set.StringVar(&flags.log, "log", "", "append notices, and the lines of --verbose, to this `file` (default $"+logVariable+")")
	set.BoolVar(&options.Models, "model", false, "print the model after each sat")
	set.BoolVar(&options.Statistics, "statistics", false, "print statistics at the end")
	set.BoolVarP(&flags.verbose, "verbose", "v", false, "say on standard error which engine answered and what it cost")
	set.BoolVar(&flags.version, "version", false, "print Z3's version as z3 does")
	set.StringArrayVar(&options.Parameters, z3Flag, nil, "")
	set.BoolVar(&flags.asZ3, asZ3Flag, false, "")
	set.Lookup(z3Flag).Hidden, set.Lookup(asZ3Flag).Hidden = true, true
	return command
}

func runSolve(ctx context.Context, files []string, options solve.Options, flags solveFlags) error {
	if flags.version {
		options.Parameters = append(options.Parameters, "-version")
	}
	readsInput := slices.Contains(options.Parameters, "-in")
	if solver.IsNested() || needsOnlyZ3(options.Parameters, files) || flags.asZ3 && isFaultyForZ3(files, readsInput) {
		return becomeZ3(commandLineForZ3(files, options, flags.total))
	}
	if len(files) > 1 {
		return usagef("expected one file, found %s and %s", files[0], files[1])
	}
	notices, err := openNotices(flags, flags.asZ3 || readsInput || slices.Contains(options.Parameters, "-smt2"))
	if err != nil {
		return err
	}
	path := append(files, "-")[0]
	options.Parameters = slices.DeleteFunc(options.Parameters, func(arg string) bool {
		flag, _ := solver.SplitFlag(arg)
		return flag == "in" || flag == "smt2"
	})
	options.Engine, options.Warnings, options.Notices = solve.Engine(flags.engine), os.Stderr, notices
	joinRun(&options)
	if options.Bound > 0 && options.Engine == solve.Z3 {
		return usagef("--bound has no meaning for --engine z3")
	}
	options.Record = cmp.Or(options.Record, os.Getenv(recordVariable))
	options.Strategy = cmp.Or(options.Strategy, os.Getenv(strategyVariable))
	options.Prior = cmp.Or(options.Prior, os.Getenv(priorVariable))
	if flags.verbose {
		options.Trace = notices
	}
	if flags.total > 0 {
		var cancel context.CancelFunc
		ctx, cancel = context.WithTimeout(ctx, flags.total)
		defer cancel()
	}

	// A read of standard input cannot be cancelled, so the session gets only a moment to stop its children.
	done := make(chan error, 1)
	go func() { done <- solve.RunFile(ctx, path, os.Stdout, options) }()
	select {
	case err = <-done:
	case <-ctx.Done():
		select {
		case err = <-done:
		case <-time.After(100 * time.Millisecond):
			err = ctx.Err()
		}
	}
	var exit *solve.ExitError
	switch {
	case errors.As(err, &exit):
		if exit.Signal != "" {
			fmt.Fprintln(notices, "fastsmt:", exit)
		}
		return exitStatus(exit.Status)
	case errors.Is(err, context.DeadlineExceeded):
		fmt.Println("timeout")
		return nil
	case errors.Is(err, solve.ErrRejected):
		return exitStatus(exitFailure)
	default:
		return err
	}
}

// isFaultyForZ3 reports whether z3 has something of its own to say about the files that it is given.
func isFaultyForZ3(files []string, readsInput bool) bool {
	if len(files) == 0 || files[0] == "-" {
		return false
	}
	info, err := os.Stat(files[0])
	return len(files) > 1 || readsInput || err != nil || info.IsDir()
}

// commandLineForZ3 is the command line of solve as z3 takes it, without what z3 has no flag for.
func commandLineForZ3(files []string, options solve.Options, total time.Duration) (args []string) {
	for flag, limit := range map[string]float64{"-T:": total.Seconds(), "-t:": 1000 * options.Timeout.Seconds(), "-memory:": float64(options.MemoryMiB)} {
		if limit > 0 {
			args = append(args, flag+strconv.Itoa(int(min(math.Ceil(limit), math.MaxInt32))))
		}
	}
	slices.Sort(args)
	if options.Models {
		args = append(args, "-model")
	}
	if options.Statistics {
		args = append(args, "-st")
	}
	args = append(args, options.Parameters...)
	if len(files) == 1 && files[0] != "-" && strings.HasPrefix(files[0], "-") {
		args = append(args, "--")
	}
	return append(args, files...)
}

// becomeZ3 replaces this process with the user's z3.
func becomeZ3(args []string) error {
	z3, err := solver.Find("")
	if err != nil {
		return err
	}
	path, argv, environment := z3.Command(args)
	return fmt.Errorf("cannot start %s: %w", path, syscall.Exec(path, argv, environment))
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

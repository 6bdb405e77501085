// Package solve answers SMT-LIB scripts exactly as the user's z3 does, because that
// z3 answers them. Beside it run a learned strategy or plan, and engines for integers and
// functional equations, which change only how soon a check is answered, or an unknown
// into an answer. Higher-order scripts and synthesis problems go to engines of their own.
package solve

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"slices"
	"strconv"
	"time"

	"github.com/fastsmt/fastsmt/internal/smtlib"
	"github.com/fastsmt/fastsmt/internal/solver"
	"github.com/fastsmt/fastsmt/solve/internal/conversation"
	"github.com/fastsmt/fastsmt/solve/internal/race"
)

// Engine selects what decides a check-sat.
type Engine string

// The choices of engine.
const (
	Auto      Engine = "auto"      // every engine that applies
	Z3        Engine = "z3"        // the strategy, then Z3's default
	Bounded   Engine = "bounded"   // the bounded search alone
	Enumerate Engine = "enumerate" // plain enumeration alone, as a baseline
)

// Options configure a session. The zero value is Auto with the shipped prior and no limits.
type Options struct {
	Engine      Engine
	Strategy    string        // a strategy or plan file, a run folder or the name of a shipped model
	Prior       string        // what to try without a Strategy: a prior's file, "none", or the shipped one if empty
	Bound       int           // if positive, the bounded engines search only from -Bound to Bound
	Timeout     time.Duration // for each check-sat, which then answers unknown
	MemoryMiB   int           // for Z3
	Parameters  []string      // for z3's command line: name=value, or a flag such as -T:10
	Record      string        // a folder that gets each query as a file, and the whole conversation if it has several
	RecordWhole bool          // it gets only the whole conversation, which is smaller and quicker to write
	Models      bool          // print the model after each sat
	Statistics  bool          // print the last check's statistics at the end

	// Program is the z3 to talk to. If it is empty, that is $FASTSMT_Z3, else the
	// library $FASTSMT_LIBZ3, else the first z3 on PATH, else any libz3.
	Program string

	// Solvers are other solvers to use too, or where those of a plan are: each is a path, or NAME=COMMAND.
	// If it is empty, that is $FASTSMT_SOLVERS. For a plan, PATH is searched after either.
	Solvers []string

	Warnings io.Writer // gets z3's standard error
	Notices  io.Writer // gets a line when a strategy fails or an answer is unknown by choice of engine; Warnings if nil
	Trace    io.Writer // gets a line for each engine that ran, with its answer and cost

	Checked func(Check) // is told of each check of a script that z3 can read, when that has ended
}

// Check is how a check has ended: its answer, the engine that gave it, whether z3 had said unknown, and its time.
type Check = conversation.Check

// ErrRejected says that the script ran to its end, but that some command got an (error "…") reply.
var ErrRejected = errors.New("a command was rejected")

// ExitError says that z3 has ended the script: for a bad argument, for lack of memory, or by a crash.
// What it had to say has gone to the output or to Options.Warnings.
type ExitError struct {
	Status int    // its exit status, or 128 plus the number of a signal
	Signal string // such as "segmentation fault", if one has ended it
}

func (e *ExitError) Error() string {
	return "z3 ended with " + cmp.Or(e.Signal, "exit status "+strconv.Itoa(e.Status))
}

// Run answers each command of input as it arrives, until (exit) or the end of
// input. When ctx ends it returns ctx's error, though not always during a Read of input.
func Run(ctx context.Context, input io.Reader, output io.Writer, options Options) error {
	config, err := options.config()
	if err != nil {
		return err
	}
	return converse(ctx, input, output, config)
}

// RunFile is Run on the file at path, which may be compressed.
func RunFile(ctx context.Context, path string, output io.Writer, options Options) error {
	if path == "-" {
		return Run(ctx, os.Stdin, output, options)
	}
	config, err := options.config()
	if err != nil {
		return err
	}
	file, err := smtlib.OpenRaw(path)
	if err != nil {
		return smtlib.InFile(path, err)
	}
	defer file.Close()
	err = converse(ctx, file, output, config)
	if errors.Is(err, ErrRejected) || errors.As(err, new(*ExitError)) || errors.As(err, new(race.StrategyError)) || ctx.Err() != nil {
		return err
	}
	return smtlib.InFile(path, err)
}

func converse(ctx context.Context, input io.Reader, output io.Writer, config conversation.Config) error {
	switch ending, err := conversation.Run(ctx, input, output, config); {
	case err != nil || ending.Status == 0:
		return err
	case ending.Status == 1:
		return ErrRejected
	default:
		return &ExitError{ending.Status, ending.Signal}
	}
}

func (o Options) config() (conversation.Config, error) {
	if !slices.Contains([]Engine{"", Auto, Z3, Bounded, Enumerate}, o.Engine) {
		return conversation.Config{}, fmt.Errorf("there is no engine %q", o.Engine)
	}
	var arguments []string
	if o.MemoryMiB > 0 {
		arguments = append(arguments, "-memory:"+strconv.Itoa(o.MemoryMiB))
	}
	if o.Statistics {
		arguments = append(arguments, "-st")
	}
	if o.Models {
		arguments = append(arguments, "dump_models=true")
	}
	z3, err := solver.Find(o.Program)
	return conversation.Config{
		Arguments: append(arguments, o.Parameters...), Record: o.Record, OnlyWhole: o.RecordWhole, Checked: o.Checked,
		Race: race.Config{
			Choice: race.Choice(cmp.Or(o.Engine, Auto)), Strategy: o.Strategy, Prior: o.Prior, Bound: o.Bound, Timeout: o.Timeout, MemoryMiB: o.MemoryMiB,
			Solvers: o.Solvers, Z3: z3, Notes: &race.Notes{Warnings: o.Warnings, Notices: cmp.Or(o.Notices, o.Warnings), Trace: o.Trace},
		},
	}, err
}

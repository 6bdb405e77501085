package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/fastsmt/fastsmt/eval"
	"github.com/fastsmt/fastsmt/features"
	"github.com/fastsmt/fastsmt/internal/project"
	"github.com/fastsmt/fastsmt/internal/solver"
	"github.com/fastsmt/fastsmt/internal/worker"
	"github.com/fastsmt/fastsmt/policy"
	"github.com/fastsmt/fastsmt/strategy"
	"github.com/fastsmt/fastsmt/train"
)

func init() { commands = append(commands, newTrainCommand) }

type trainFlags struct {
	train.Options
	machine   machineFlags
	from, dir string
	inProject bool // run will find the result
}

func newTrainCommand() *cobra.Command {
	flags := trainFlags{Options: train.Options{Budget: 10 * time.Minute, Timeout: 10 * time.Second}}
	command := &cobra.Command{
		Use:   "train [PATH...]",
		Short: "Learn a strategy from formulas, and show its gain on held-out ones",
		Long: `Learn a strategy from the SMT-LIB files under each PATH, or from a built-in set if there is only --logic.
With neither, it learns from what fastsmt run has recorded in the project's folder, and writes there.

The run folder gets strategy.smt2, report.html, report.json and every measurement.
Ctrl-C writes the best strategy so far, and the same command then resumes.`,
		Example: `  fastsmt train
  fastsmt train queries/
  fastsmt train queries/ --test held-out/ --budget 20m --timeout 60s --out run
  fastsmt train queries/ --solver cvc5 --solver bitwuzla
  fastsmt train --logic QF_NIA --budget 2m`,
		RunE: func(command *cobra.Command, paths []string) error {
			if flags.Paths = paths; len(paths) == 0 && flags.Logic == "" {
				if err := flags.useProject(command.Flags().Changed); err != nil {
					return err
				}
			}
			return flags.run(command.Context())
		},
	}
	set := command.Flags()
	set.StringVar(&flags.Logic, "logic", "", "use only the formulas of this `logic`; ALL takes them all")
	set.StringArrayVar(&flags.TestPaths, "test", nil, "hold out the formulas at this `path` (default 15% of the others)")
	set.StringVar(&flags.Out, "out", "fastsmt-run", "the run `folder`")
	set.Uint64Var(&flags.Seed, "seed", 1, "the `seed` of the search and of a built-in set")
	set.StringVar(&flags.Catalogue, "catalogue", "", "take the tactics from this JSON `file`")
	set.BoolVar(&flags.Portable, "portable", false, "use only tactics that every supported Z3 version has")
	set.StringVar(&flags.from, "from", "", "start from the sequences of this `strategy`")
	set.StringVar(&flags.Prior, "prior", "", "what the neural policy starts from: a `file`, "+train.NoPrior+", or "+train.ShippedPrior+" (the default)")
	durationFlag(command, &flags.Budget, "budget", "wall time for the whole command")
	durationFlag(command, &flags.Timeout, "timeout", "the time limit for one formula under which the strategy will be used")
	choiceFlag(command, (*string)(&flags.Policy), "policy", "what guides the search", names(policy.Kinds())...)
	choiceFlag(command, (*string)(&flags.Features), "features", "how the neural policy sees a formula", names(features.Kinds())...)
	dirFlag(command, &flags.dir)
	flags.machine.register(command)
	return command
}

// useProject takes the recording, the solvers and the run folder from the project, unless a flag is given for them.
func (f *trainFlags) useProject(given func(flag string) bool) error {
	folder, settings, err := project.Open(f.dir)
	switch {
	case errors.Is(err, fs.ErrNotExist):
		return usagef("name a folder of formulas, or give --logic to train on a built-in set, or first record your tool with fastsmt run -- COMMAND")
	case err != nil:
		return err
	case folder.Trim(project.MostRecorded) == 0:
		return fmt.Errorf("%s has no conversation yet; record some with fastsmt run -- COMMAND", folder.Recording())
	}
	if f.Paths = []string{folder.Recording()}; !given("out") {
		f.Out, f.inProject = folder.Learned(), true
	}
	if !given("solver") && !given("nats") && os.Getenv(solver.SolversVariable) == "" {
		f.machine.solvers = settings.Solvers
	}
	if given("z3") || given("libz3") {
		return nil
	}
	return chooseZ3(settings.Z3, "")
}

func names[Name ~string](values []Name) []string {
	texts := make([]string, len(values))
	for i, value := range values {
		texts[i] = string(value)
	}
	return texts
}

func (f *trainFlags) run(ctx context.Context) error {
	status := newStatusLine()
	if f.from != "" {
		model, _, err := loadModel(f.from, status)
		if err != nil {
			return err
		}
		f.From = model.Strategy
	}
	runner, release, err := f.machine.open(ctx)
	if err != nil {
		return err
	}
	defer release()
	f.mentionSolvers(runner, status)
	f.Runner, f.Notify, f.Solvers = runner, status.notify, f.machine.solvers
	f.Progress = func(p train.Progress) {
		detail := p.Left.Round(time.Second).String() + " left"
		if p.Best.Formulas > 0 {
			detail += fmt.Sprintf(", best solves %d/%d, PAR-2 %.1f s", p.Best.Solved, p.Best.Formulas, p.Best.PAR2)
		}
		status.show(p.Phase, p.Spent.Seconds()/(p.Spent+p.Left).Seconds(), detail)
	}
	result, err := train.Run(ctx, f.Options)
	status.clear()
	switch {
	case ctx.Err() != nil && result != nil && result.Model.Strategy != nil:
		status.notify("interrupted; the best strategy so far is in " + result.Model.Name + ", and the same command resumes")
	case ctx.Err() != nil && !errors.Is(err, context.Canceled) && err != nil:
		status.notify(err.Error())
	case err == nil:
		f.printResult(result)
	}
	return err
}

func (f *trainFlags) printResult(result *train.Result) {
	report := result.Report
	fmt.Print(report.Advice(), "\n\nHeld out: ", report.Table(), "\n", report.Headline(), "\n")
	if report.Formulas+report.Skipped < report.Training.Test {
		fmt.Printf("The budget had room for %d of the %d held-out formulas.\n", report.Formulas, report.Training.Test)
	}
	if result.Earlier != "" {
		fmt.Printf("The earlier strategy and its reports are in %s.\n", result.Earlier)
	}
	if result.Challenger != "" {
		fmt.Printf("\nKept %s: the new strategy, in %s, was not shown to be better.\n", result.Model.Name, result.Challenger)
	} else {
		fmt.Printf("\nWrote %s and %s.\n", result.Model.Name, filepath.Join(f.Out, "report.html"))
	}
	if result.Plan != nil {
		solvers := strings.Replace(strings.Join(result.Plan.Solvers(), ", "), strategy.Bounded, "fastsmt's own "+strategy.Bounded+" engine", 1)
		fmt.Printf("Wrote %s, which `fastsmt solve --strategy` runs with %s.\n", result.Plan.Name, cmp.Or(solvers, "your z3 alone"))
	}
	if f.inProject && (result.Model.BeatsDefault || result.Plan != nil && result.Plan.BeatsDefault) {
		fmt.Println("From now on, `fastsmt run` uses what was learned.")
	}
	printCommand(report)
}

// mentionSolvers points to the solvers on PATH, if the user has named none.
func (f *trainFlags) mentionSolvers(runner worker.Runner, status *statusLine) {
	choice, err := solver.ForTrials()
	if err != nil || f.machine.given("nats") || slices.ContainsFunc(worker.SolversOf(runner), func(name string) bool { return name != strategy.Bounded }) {
		return
	}
	for _, program := range solver.OnPath(choice.Version) {
		status.notify(fmt.Sprintf("%s is on PATH; with --solver %s, train also learns a plan that uses it", program.Name, filepath.Base(program.Command[0])))
	}
}

// printCommand prints the line to paste, which only a strategy that is better has.
func printCommand(report *eval.Report) {
	if report.Command != "" {
		fmt.Print("In Z3, put this line in place of (check-sat). It ignores minimize and maximize, so keep check-sat where there are objectives.\n\n", report.Command, "\n")
	}
}

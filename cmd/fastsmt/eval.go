package main

import (
	"context"
	"errors"
	"fmt"
	"os"
	"slices"
	"time"

	"github.com/spf13/cobra"

	"github.com/fastsmt/fastsmt/datasets"
	"github.com/fastsmt/fastsmt/eval"
	"github.com/fastsmt/fastsmt/internal/atomicfile"
	"github.com/fastsmt/fastsmt/models"
	"github.com/fastsmt/fastsmt/strategy"
)

func init() { commands = append(commands, newEvalCommand) }

type evalFlags struct {
	eval.Options
	machine             machineFlags
	strategy, htmlFile  string
	asJSON, wholeRunner bool
}

func newEvalCommand() *cobra.Command {
	flags := evalFlags{Options: eval.Options{Timeout: 10 * time.Second}}
	command := &cobra.Command{
		Use:   "eval --strategy STRATEGY PATH...",
		Short: "Measure a strategy against Z3's default",
		Long: "Measure a strategy against Z3's default on the SMT-LIB files under each PATH.\n" +
			"STRATEGY is a strategy file, a run folder, or the name of a shipped model.",
		Example: `  fastsmt eval --strategy run held-out/
  fastsmt eval --strategy QF_NIA held-out/ --timeout 60s --html report.html
  fastsmt eval --strategy run held-out/ --seeds 5
  fastsmt eval --runner held-out/ --json`,
		Args: cobra.MinimumNArgs(1),
		RunE: func(command *cobra.Command, paths []string) error { return flags.run(command.Context(), paths) },
	}
	set := command.Flags()
	set.StringVar(&flags.strategy, "strategy", "", "the `strategy` to measure")
	set.BoolVar(&flags.wholeRunner, "runner", false, "measure fastsmt solve with all its engines, as a process on this machine")
	set.BoolVar(&flags.asJSON, "json", false, "print JSON, with every run")
	set.StringVar(&flags.htmlFile, "html", "", "also write the report as a page to this `file`")
	durationFlag(command, &flags.Timeout, "timeout", "the time limit for one run")
	countFlag(command, &flags.Seeds, "seeds", "find the flaky formulas: try each under N seeds and orders of its assertions")
	flags.machine.register(command)
	command.MarkFlagsOneRequired("strategy", "runner")
	return command
}

// contestant returns what is measured.
func (f *evalFlags) contestant(status *statusLine) (model models.Model, err error) {
	model.Strategy = strategy.Tactic("default")
	if f.strategy != "" || !f.wholeRunner {
		model, err = loadModel(f.strategy, status)
	}
	if err != nil || !f.wholeRunner {
		return model, err
	}
	self, err := os.Executable()
	if f.Command = []string{self, "solve"}; f.strategy != "" {
		f.Command = append(f.Command, "--strategy", f.strategy)
	}
	return models.Model{Name: "fastsmt solve " + model.Name, Strategy: model.Strategy, Logic: model.Logic}, err
}

func (f *evalFlags) run(ctx context.Context, paths []string) error {
	status := newStatusLine()
	defer status.clear()
	model, err := f.contestant(status)
	if err != nil {
		return err
	}
	set, err := datasets.Load(ctx, paths...)
	if err != nil {
		return err
	}
	f.Warn = func(fault error) { status.notify("skipped " + fault.Error()) }
	for _, fault := range set.Skipped {
		f.Warn(fault)
	}
	if set.Duplicates > 0 {
		status.notify(fmt.Sprintf("dropped %d duplicates", set.Duplicates))
	}
	if notice := logicNotice(model, set.Formulas); notice != "" {
		status.notify(notice)
	}
	f.Progress = func(done, total int) {
		status.show("measuring", float64(done)/float64(total), fmt.Sprintf("%d of %d formulas", done, total))
	}
	runner, release, err := f.machine.open(ctx)
	if err != nil {
		return err
	}
	defer release()
	f.Runner = runner
	report, err := eval.Compare(ctx, model, set.Formulas, f.Options)
	if err != nil {
		return err
	}
	if report.Skipped += len(set.Skipped); report.Formulas == 0 {
		return errors.New("there is no usable formula to measure; mend the files above")
	}
	if f.htmlFile != "" && !f.wholeRunner {
		err = report.Trace(ctx, model.Strategy, f.Options)
	}
	status.clear()
	return errors.Join(err, f.print(report))
}

// logicNotice returns a warning if some formulas are not of the logic that the strategy was trained for.
func logicNotice(model models.Model, formulas []*datasets.Formula) string {
	own := datasets.Set{Formulas: slices.Clone(formulas)}
	if _, err := own.Select(model.Logic); model.Logic == "" || err == nil && len(own.Formulas) == len(formulas) || len(formulas) == 0 {
		return ""
	}
	return fmt.Sprintf("%s was trained for %s, but %d of the %d formulas are of another logic", model.Name, model.Logic, len(formulas)-len(own.Formulas), len(formulas))
}

// print shows the table before it writes the page, so that a bad --html loses nothing.
func (f *evalFlags) print(report *eval.Report) (err error) {
	if f.asJSON {
		err = printJSON(report)
	} else {
		_, err = fmt.Print(report.Advice(), "\n\n", report.Table(), "\n", report.Headline(), "\n")
		printCommand(report)
	}
	if err != nil || f.htmlFile == "" {
		return err
	}
	page, err := report.HTML()
	if err != nil {
		return err
	}
	return atomicfile.Write(f.htmlFile, []byte(page))
}

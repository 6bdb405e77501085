package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/fastsmt/fastsmt/datasets"
	"github.com/fastsmt/fastsmt/eval"
	"github.com/fastsmt/fastsmt/internal/atomicfile"
	"github.com/fastsmt/fastsmt/internal/smtlib"
	"github.com/fastsmt/fastsmt/internal/solver"
	"github.com/fastsmt/fastsmt/internal/store"
	"github.com/fastsmt/fastsmt/models"
	"github.com/fastsmt/fastsmt/strategy"
)

func init() { commands = append(commands, newEvalCommand) }

const (
	requireBetter   = "better"
	requireNotWorse = "not-worse"
)

type evalFlags struct {
	eval.Options
	machine                     machineFlags
	strategy, htmlFile, require string
	asJSON, wholeRunner         bool
}

func newEvalCommand() *cobra.Command {
	flags := evalFlags{Options: eval.Options{Timeout: 10 * time.Second}}
	command := &cobra.Command{
		Use:   "eval --strategy STRATEGY PATH...",
		Short: "Measure a strategy against Z3's default",
		Long: "Measure a strategy against Z3's default on the SMT-LIB files under each PATH.\n" +
			"STRATEGY is a strategy file, a plan file, a run folder, or the name of a shipped model.\n" +
			"A plan is also compared with each solver alone.",
		Example: `  fastsmt eval --strategy run held-out/
  fastsmt eval --strategy QF_NIA held-out/ --timeout 60s --html report.html
  fastsmt eval --strategy run held-out/ --seeds 5
  fastsmt eval --strategy run held-out/ --solver cvc5
  fastsmt eval --strategy run held-out/ --require not-worse
  fastsmt eval --strategy run held-out/ --baseline /usr/bin/z3
  fastsmt eval --runner held-out/ --json`,
		Args: cobra.MinimumNArgs(1),
		RunE: func(command *cobra.Command, paths []string) error {
			if !command.Flags().Changed("strategy") && !command.Flags().Changed("runner") && flags.Baseline == "" {
				return usagef("eval needs --strategy or --runner, or a --baseline to compare with; write fastsmt %s", command.Use)
			}
			return flags.run(command.Context(), paths)
		},
	}
	set := command.Flags()
	set.StringVar(&flags.strategy, "strategy", "", "the `strategy` to measure")
	set.BoolVar(&flags.wholeRunner, "runner", false, "measure fastsmt solve with all its engines, as a process on this machine")
	set.BoolVar(&flags.asJSON, "json", false, "print JSON, with every run")
	set.StringVar(&flags.htmlFile, "html", "", "also write the report as a page to this `file`")
	set.StringVar(&flags.Baseline, "baseline", "", "compare with the z3 program at this `path`, and list what the upgrade from it loses or slows")
	choiceFlag(command, &flags.require, "require", "exit with status 1 unless the verdict is at least this", "any", requireNotWorse, requireBetter)
	durationFlag(command, &flags.Timeout, "timeout", "the time limit for one run")
	countFlag(command, &flags.Seeds, "seeds", "find the flaky formulas: try each under N seeds and orders of its assertions")
	flags.machine.register(command)
	return command
}

// contestants returns what is measured. A plan file has no strategy, and with --runner the plan is left to solve.
func (f *evalFlags) contestants(status *statusLine) (model, plan models.Model, err error) {
	if f.wholeRunner && smtlib.IsPipe(f.strategy) {
		return model, plan, usagef("with --runner each solve reads the strategy again, so %s cannot be a pipe; save it as a file", f.strategy)
	}
	if f.strategy == "" && !f.wholeRunner && f.Baseline != "" {
		return models.Model{Name: "plain check-sat"}, plan, nil
	}
	if f.strategy != "" || !f.wholeRunner {
		if model, plan, err = loadModels(f.strategy, status); err != nil {
			return model, plan, err
		}
	}
	if !f.wholeRunner {
		if model.Strategy == nil && f.Seeds > 1 {
			err = usagef("--seeds measures a plan only with --runner")
		} else if model.Strategy == nil && f.Baseline != "" {
			err = usagef("--baseline measures a plan only with --runner")
		}
		return model, plan, err
	}
	self, err := os.Executable()
	if f.Command = []string{self, "solve"}; f.strategy != "" {
		f.Command = append(f.Command, "--strategy", f.strategy)
	}
	for _, spec := range f.machine.solvers {
		f.Command = append(f.Command, "--solver", spec)
	}
	shown := cmp.Or(plan.Strategy, model.Strategy, strategy.Tactic("default"))
	return models.Model{Name: "fastsmt solve " + model.Name, Strategy: shown, Logic: model.Logic}, models.Model{}, err
}

// withSolversOf adds to specs the plan's solvers that solve would find on PATH.
func withSolversOf(plan models.Model, specs []string) []string {
	if len(specs) == 0 {
		specs = slices.DeleteFunc(filepath.SplitList(os.Getenv(solver.SolversVariable)), func(spec string) bool { return strings.TrimSpace(spec) == "" })
	}
	named, _ := solver.Named(specs) // a fault is reported when the pool is opened
	for _, name := range plan.Solvers() {
		found, err := solver.Locate(name, specs)
		if err == nil && !slices.ContainsFunc(named, func(p solver.Program) bool { return p.Name == found.Name }) {
			named, specs = append(named, found), append(specs, found.Command[0])
		}
	}
	return specs
}

// compare measures the strategy, the plan, or both.
func (f *evalFlags) compare(ctx context.Context, model, plan models.Model, formulas []*datasets.Formula) (*eval.Report, error) {
	options := f.Options
	switch {
	case plan.Strategy == nil, f.Baseline != "":
		return eval.Compare(ctx, model, formulas, options)
	case model.Strategy == nil:
		section, err := eval.ComparePlan(ctx, plan, formulas, options)
		if err != nil {
			return nil, err
		}
		return section.Report(), nil
	}
	results, err := store.Open("") // so that the baseline runs once for both
	if err != nil {
		return nil, err
	}
	defer results.Close()
	options.Runner = results.Cache(options.Runner, "")
	report, err := eval.Compare(ctx, model, formulas, options)
	if err == nil {
		options.Warn = nil // it would name the same formulas again
		report.Plan, err = eval.ComparePlan(ctx, plan, formulas, options)
	}
	return report, err
}

func (f *evalFlags) run(ctx context.Context, paths []string) error {
	status := newStatusLine()
	defer status.clear()
	model, plan, err := f.contestants(status)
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
	if set.Omitted > 0 {
		status.notify(fmt.Sprintf("%d checks of very long scripts were left out; the rest are a fair sample", set.Omitted))
	}
	if notice := logicNotice(model, set.Formulas); notice != "" {
		status.notify(notice)
	}
	f.Progress = func(done, total int) {
		status.show("measuring", float64(done)/float64(total), fmt.Sprintf("%d of %d formulas", done, total))
	}
	if plan.Strategy != nil {
		f.machine.solvers = withSolversOf(plan, f.machine.solvers)
	}
	runner, release, err := f.machine.open(ctx)
	if err != nil {
		return err
	}
	defer release()
	f.Runner = runner
	report, err := f.compare(ctx, model, plan, set.Formulas)
	if err != nil {
		return err
	}
	if report.Skipped += len(set.Skipped); report.Formulas == 0 {
		return errors.New("there is no usable formula to measure; mend the files above")
	}
	if f.htmlFile != "" && !f.wholeRunner && model.Strategy != nil {
		err = report.Trace(ctx, model.Strategy, f.Options)
	}
	if err == nil && eval.IsConversational(set.Formulas) {
		err = f.replayConversations(ctx, report, set.Formulas, model, plan)
	}
	status.clear()
	return errors.Join(err, f.print(report, model.Strategy == nil && plan.Strategy != nil), f.enforce(report.Verdict))
}

// replayConversations gives the report the verdict of what solve would run, or of the pasted strategy where solve cannot stand in.
func (f *evalFlags) replayConversations(ctx context.Context, report *eval.Report, formulas []*datasets.Formula, model, plan models.Model) (err error) {
	setup := eval.Setup{Name: "the strategy", Model: model, Pasted: model.Strategy == nil || slices.ContainsFunc(formulas, (*datasets.Formula).IsFromAPI)}
	switch {
	case f.wholeRunner && f.strategy == "":
		setup = eval.Setup{Name: "the prior"}
	case f.wholeRunner:
		setup = eval.Setup{Name: "fastsmt solve"}
		if setup.Model, setup.IsPlan, err = models.LoadAny(f.strategy); err != nil {
			return err
		}
	case plan.Strategy != nil && (model.Strategy == nil || !setup.Pasted):
		setup = eval.Setup{Name: "the plan", Model: plan, IsPlan: true}
	case model.Strategy == nil:
		setup.Name = "Z3 " + report.Z3Version
	}
	options := f.Options
	options.Solvers = f.machine.solvers
	conversations, err := eval.CompareConversations(ctx, setup, formulas, options)
	if err == nil {
		report.JudgeBy(conversations)
	}
	return err
}

// enforce returns an error if the verdict falls short of --require.
func (f *evalFlags) enforce(verdict eval.Verdict) error {
	if f.require == requireBetter && verdict != eval.Better || f.require == requireNotWorse && verdict == eval.Worse {
		return fmt.Errorf("the verdict is %q, and --require asks for %s", verdict, f.require)
	}
	return nil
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
func (f *evalFlags) print(report *eval.Report, planOnly bool) (err error) {
	switch {
	case f.asJSON:
		err = printJSON(report)
	case planOnly:
		_, err = fmt.Print(report.Table(), "\n", report.Plan.Headline(), "\n")
		if report.Conversations != nil {
			fmt.Println(report.Conversations.Advice())
		}
	default:
		_, err = fmt.Print(report.Advice(), "\n\n", report.Table(), "\n", report.Headline(), "\n")
		if report.Plan != nil {
			fmt.Println(report.Plan.Headline())
		}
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

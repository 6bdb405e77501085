package main

import (
	"context"
	"fmt"
	"slices"
	"time"

	"github.com/spf13/cobra"

	"github.com/fastsmt/fastsmt/internal/atomicfile"
	"github.com/fastsmt/fastsmt/internal/chart"
	"github.com/fastsmt/fastsmt/internal/table"
	"github.com/fastsmt/fastsmt/policy"
	"github.com/fastsmt/fastsmt/train"
)

func init() { commands = append(commands, newStudyCommand) }

type studyFlags struct {
	train.StudyOptions
	machine machineFlags
	svgFile string
	asJSON  bool
}

func newStudyCommand() *cobra.Command {
	flags := studyFlags{StudyOptions: train.StudyOptions{
		Seeds: 3, Rounds: 4, Formulas: 20, Top: 40, Limit: 100 * time.Millisecond, Timeout: 10 * time.Second,
	}}
	command := &cobra.Command{
		Use:   "study PATH...|TABLE",
		Short: "Compare the policies and formula representations on a dataset or a table",
		Long: `Train each policy, and report the quality of the best sequence among the first k that it tries on
unseen formulas: 1 for the least rlimit that any policy found, and 0 if the formula stays unsolved.

Given a table's folder, it runs no solver. It replays each family under a prior that has not seen it, for each policy.`,
		Example: "  fastsmt study queries/\n  fastsmt study queries/ --seeds 5 --top 100 --svg study.svg\n  fastsmt study our-table",
		Args:    cobra.MinimumNArgs(1),
		RunE: func(command *cobra.Command, paths []string) error {
			if len(paths) == 1 && table.IsIn(paths[0]) {
				return studyTable(command.Context(), paths[0], flags.asJSON)
			}
			flags.Paths = paths
			return flags.run(command.Context())
		},
	}
	command.Flags().StringVar(&flags.Logic, "logic", "", "use only the formulas of this `logic`")
	command.Flags().StringVar(&flags.svgFile, "svg", "", "also draw the curves to this `file`")
	command.Flags().BoolVar(&flags.asJSON, "json", false, "print JSON, with every k")
	countFlag(command, &flags.Seeds, "seeds", "runs of each policy")
	countFlag(command, &flags.Rounds, "rounds", "rounds of training")
	countFlag(command, &flags.Formulas, "formulas", "formulas in each round, and unseen ones")
	countFlag(command, &flags.Top, "top", "sequences tried on each formula")
	durationFlag(command, &flags.Limit, "limit", "the time limit for one sequence")
	durationFlag(command, &flags.Timeout, "timeout", "the time limit for Z3's default")
	flags.machine.register(command)
	return command
}

func (f *studyFlags) run(ctx context.Context) error {
	runner, release, err := f.machine.open(ctx)
	if err != nil {
		return err
	}
	defer release()
	status := newStatusLine()
	f.Runner, f.Notify = runner, status.notify
	f.Progress = func(done, total int) {
		status.show("studying", float64(done)/float64(total), fmt.Sprintf("%d of %d trials", done, total))
	}
	findings, err := train.Study(ctx, f.StudyOptions)
	if status.clear(); err != nil {
		return err
	}
	if f.asJSON {
		err = printJSON(findings)
	} else {
		f.printTables(findings)
	}
	if err != nil || f.svgFile == "" {
		return err
	}
	return f.draw(findings)
}

func curveName(curve train.Curve) string {
	if curve.Policy == policy.Neural {
		return fmt.Sprintf("%s, %s", curve.Policy, curve.Features)
	}
	return string(curve.Policy)
}

func (f *studyFlags) printTables(findings *train.Findings) {
	columns := slices.Compact([]int{max(1, f.Top/8), max(1, f.Top/4), max(1, f.Top/2), f.Top})
	fmt.Printf("%-18s", "quality at k =")
	for _, k := range columns {
		fmt.Printf("%7d", k)
	}
	fmt.Println("   range over seeds")
	for _, curve := range findings.Curves {
		fmt.Printf("%-18s", curveName(curve))
		for _, k := range columns {
			fmt.Printf("%7.2f", curve.Quality[k-1])
		}
		fmt.Printf("   %.2f to %.2f\n", slices.Min(curve.BySeed), slices.Max(curve.BySeed))
	}
	speedup := findings.RlimitSpeedup.Cells()
	fmt.Printf("\nThe best sequence for each formula against Z3's default: both %d, only Z3 %d, only learned %d, neither %d.\n",
		findings.Both, findings.OnlyZ3, findings.OnlyLearned, findings.Neither)
	fmt.Printf("Its rlimit speedup at the 10th, 50th and 90th percentile: %s, %s, %s.\n", speedup[0], speedup[1], speedup[2])
}

func (f *studyFlags) draw(findings *train.Findings) error {
	figure := chart.Chart{Title: "The best of the first k sequences, on unseen formulas", X: chart.Axis{Label: "k"}, Y: chart.Axis{Label: "quality"}}
	for _, curve := range findings.Curves {
		series := chart.Series{Name: curveName(curve)}
		for k, quality := range curve.Quality {
			series.Add(float64(k+1), quality)
		}
		figure.Series = append(figure.Series, series)
	}
	svg, err := figure.SVG()
	if err != nil {
		return err
	}
	return atomicfile.Write(f.svgFile, []byte(svg))
}

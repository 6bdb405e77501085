package main

import (
	"fmt"

	"github.com/spf13/cobra"

	"github.com/fastsmt/fastsmt/train"
)

func init() { commands = append(commands, newSynthCommand) }

func newSynthCommand() *cobra.Command {
	target := train.Target{Cores: 1}
	command := &cobra.Command{
		Use:   "synth DIR",
		Short: "Compile a strategy again from the measurements in a run folder",
		Long:  "Compile a strategy again from the measurements in a run folder, print it, and write it to DIR/strategy.smt2.\nA plan in DIR is compiled again too. Z3 is not run.",
		Example: `  fastsmt synth run --timeout 60s
  fastsmt synth run --cores 4 --out parallel.smt2`,
		Args: cobra.ExactArgs(1),
		RunE: func(command *cobra.Command, args []string) error {
			result, err := train.Recompile(command.Context(), args[0], target)
			if err != nil {
				return err
			}
			status := newStatusLine()
			if result.IsDefault {
				status.notify("nothing beat Z3's default on validation, so the strategy is the default")
			}
			if result.Earlier != "" {
				status.notify("the earlier strategy and its reports are now in " + result.Earlier)
			}
			if status.notify("wrote " + result.Model.Name); result.Plan != nil {
				status.notify("wrote " + result.Plan.Name)
			}
			_, err = fmt.Print(result.Model.Text())
			return err
		},
	}
	durationFlag(command, &target.Timeout, "timeout", "the time limit for one formula under which the strategy will be used (default the run's)")
	countFlag(command, &target.Cores, "cores", "cores that one formula may use; more than 1 gives par-or")
	command.Flags().StringVar(&target.File, "out", "", "write this `file`, and leave the folder's strategy alone")
	return command
}

package main

import (
	"github.com/spf13/cobra"

	"github.com/fastsmt/fastsmt/train"
)

func init() { commands = append(commands, newPriorCommand) }

func newPriorCommand() *cobra.Command {
	var out string
	command := &cobra.Command{
		Use:   "prior RUN... --out FILE",
		Short: "Learn from finished runs what the policy should start from",
		Long:  "Learn from the measurements in run folders what the policy of a new run should start from.\nThe runs may be of any logics and Z3 versions. Z3 is not run.",
		Example: `  fastsmt prior run-2025 run-2026 --out ours.json
  fastsmt train queries/ --prior ours.json`,
		Args: cobra.MinimumNArgs(1),
		RunE: func(command *cobra.Command, runs []string) error {
			if out == "" {
				return usagef("prior needs --out; write fastsmt %s", command.Use)
			}
			record, err := train.LearnPrior(command.Context(), runs, out)
			if err == nil {
				newStatusLine().notify("wrote " + out + ", " + record)
			}
			return err
		},
	}
	command.Flags().StringVar(&out, "out", "", "write the prior to this `file`")
	return command
}

package main

import (
	"github.com/spf13/cobra"

	"github.com/fastsmt/fastsmt/train"
)

func init() { commands = append(commands, newPriorCommand) }

func newPriorCommand() *cobra.Command {
	var out string
	command := &cobra.Command{
		Use:   "prior RUN|TABLE|PRIOR... --out FILE",
		Short: "Learn from runs or a table what to try first",
		Long: `Learn what solve tries without a strategy, and what the policy of a new run starts from. Z3 is not run.
A table gives the first, and run folders of any logics and Z3 versions give the second.
An earlier prior's file gives whatever the others do not.`,
		Example: `  fastsmt prior run-2025 run-2026 --out ours.json
  fastsmt train queries/ --prior ours.json
  fastsmt prior our-table --out ours.json
  fastsmt solve query.smt2 --prior ours.json`,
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

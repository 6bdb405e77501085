package main

import (
	"fmt"
	"strings"

	"github.com/spf13/cobra"

	"github.com/fastsmt/fastsmt/strategy"
)

func init() { commands = append(commands, newExportCommand) }

var exporters = map[string]func(*strategy.Strategy) string{
	"smt2":    (*strategy.Strategy).Command,
	"z3-flag": (*strategy.Strategy).Flag,
	"python":  (*strategy.Strategy).Python,
	"dot":     (*strategy.Strategy).Dot,
}

func newExportCommand() *cobra.Command {
	var format string
	command := &cobra.Command{
		Use:   "export STRATEGY",
		Short: "Print a strategy for stock Z3, z3py or Graphviz",
		Long:  "Print a strategy for stock Z3, z3py or Graphviz.\nSTRATEGY is a strategy file, a run folder, or the name of a shipped model.",
		Example: `  fastsmt export run                         # to stand in place of (check-sat)
  fastsmt export run --format z3-flag        # one quoted argument for the z3 command
  fastsmt export QF_NIA --format python > strategy.py
  fastsmt export run --format dot | dot -Tsvg > strategy.svg`,
		Args: cobra.ExactArgs(1),
		RunE: func(_ *cobra.Command, args []string) error {
			model, err := loadModel(args[0], newStatusLine())
			if err != nil {
				return err
			}
			_, err = fmt.Println(strings.TrimSuffix(exporters[format](model.Strategy), "\n"))
			return err
		},
	}
	choiceFlag(command, &format, "format", "the form to print", "smt2", "z3-flag", "python", "dot")
	return command
}

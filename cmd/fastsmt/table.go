package main

import (
	"context"
	"errors"
	"fmt"
	"path/filepath"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/fastsmt/fastsmt/datasets"
	"github.com/fastsmt/fastsmt/internal/solver"
	"github.com/fastsmt/fastsmt/internal/table"
)

func init() { commands = append(commands, newTableCommand) }

type tableFlags struct {
	machine machineFlags
	budget  time.Duration
}

func newTableCommand() *cobra.Command {
	var flags tableFlags
	command := &cobra.Command{
		Use:   "table TABLE FAMILY...",
		Short: "Measure the same methods on queries of many families",
		Long: `Add each FAMILY, a folder of queries, to the table in the folder TABLE, and measure the methods of
TABLE/methods.tsv on it. Nothing is measured twice, so stop it at any time and run it again.`,
		Example: "  fastsmt table our-table queries/*/ --budget 1h\n  fastsmt prior our-table --out ours.json",
		Args:    cobra.MinimumNArgs(2),
		RunE: func(command *cobra.Command, args []string) error {
			return flags.run(command.Context(), args[0], args[1:])
		},
	}
	durationFlag(command, &flags.budget, "budget", "stop after this long (default when the table is full)")
	flags.machine.register(command)
	return command
}

func (f *tableFlags) run(ctx context.Context, folder string, paths []string) error {
	if _, err := table.Read(folder); err != nil { // before the long wait for the queries
		return err
	}
	runner, release, err := f.machine.open(ctx)
	if err != nil {
		return err
	}
	defer release()
	status := newStatusLine()
	options := table.Options{Runner: runner, Z3: f.machine.z3.Version, Judge: solver.Z3{Program: f.machine.z3.Program}, Progress: status.count}
	for i, path := range paths {
		options.Progress("reading", i, len(paths))
		family, err := loadFamily(ctx, path)
		if err != nil {
			return err
		}
		options.Families = append(options.Families, family)
	}
	if f.budget > 0 {
		var cancel context.CancelFunc
		ctx, cancel = context.WithTimeout(ctx, f.budget)
		defer cancel()
	}
	built, err := table.Build(ctx, folder, options)
	if status.clear(); err != nil && !errors.Is(err, context.DeadlineExceeded) {
		return err
	}
	cells := 0
	for _, q := range built.Queries {
		cells += len(q.Cells)
	}
	fmt.Printf("%s has %d cells: %d methods on %d queries of %d families.\n", folder, cells, len(built.Methods), len(built.Queries), len(built.Families()))
	if err != nil {
		fmt.Println("The budget has run out; the same command goes on from here.")
	}
	return nil
}

// loadFamily names a family after its folder, or after the one above if that is a split.
func loadFamily(ctx context.Context, path string) (table.Family, error) {
	path, err := filepath.Abs(path)
	if err != nil {
		return table.Family{}, err
	}
	family := table.Family{Name: filepath.Base(strings.TrimSuffix(path, string(filepath.Separator)+"train"))}
	set, err := datasets.Load(ctx, path)
	if err != nil {
		return family, err
	}
	for _, formula := range set.Formulas {
		name := strings.TrimPrefix(formula.Name, path+string(filepath.Separator))
		family.Sources = append(family.Sources, table.Source{Formula: formula.AsAsked(), Name: name, Status: formula.Status, Incremental: formula.Incremental})
	}
	return family, nil
}

package main

import (
	"fmt"
	"runtime/debug"

	"github.com/spf13/cobra"
)

// version is set by the linker in a release build.
var version string

func init() { commands = append(commands, newVersionCommand) }

func newVersionCommand() *cobra.Command {
	return &cobra.Command{
		Use:     "version",
		Short:   "Show the version of fastsmt, and the path and version of the Z3 it uses",
		Example: "  fastsmt version\n  fastsmt version --libz3 /opt/z3/lib/libz3.so",
		Args:    cobra.NoArgs,
		RunE: func(*cobra.Command, []string) error {
			fmt.Println("fastsmt", programVersion())
			choice, err := chooseForTrials()
			if err != nil {
				return err
			}
			fmt.Println("Z3", choice.Version, "at", choice.Path())
			if choice.Library != nil && choice.Program != "" {
				fmt.Println("z3 program", choice.Version, "at", choice.Program)
			}
			return nil
		},
	}
}

func programVersion() string {
	if info, ok := debug.ReadBuildInfo(); version == "" && ok && info.Main.Version != "" {
		return info.Main.Version
	}
	if version == "" {
		return "(devel)"
	}
	return version
}

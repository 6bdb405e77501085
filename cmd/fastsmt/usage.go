package main

import (
	"errors"
	"fmt"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"
)

// explainArguments has a command say what it takes when it gets too few arguments or too many.
func explainArguments(command *cobra.Command) *cobra.Command {
	check := command.Args
	if check == nil || len(command.ValidArgs) > 0 {
		return command
	}
	command.Args = func(command *cobra.Command, args []string) error {
		if check(command, args) == nil {
			return nil
		}
		problem := "needs more arguments"
		if len(args) == 0 {
			problem = "needs an argument"
		}
		for count := len(args) - 1; count >= 0; count-- {
			if check(command, args[:count]) == nil {
				problem = fmt.Sprintf("has no use for the argument %q", args[count])
				break
			}
		}
		return fmt.Errorf("%s %s; write fastsmt %s", command.Name(), problem, command.Use)
	}
	return command
}

// suggestFlag adds the nearest flag to the error for an unknown one.
func suggestFlag(command *cobra.Command, err error) error {
	var unknown *pflag.NotExistError
	if !errors.As(err, &unknown) {
		return err
	}
	// With one dash, the name comes as a run of short flags.
	typed, _, _ := strings.Cut(unknown.GetSpecifiedShortnames(), "=")
	if typed == "" {
		typed = unknown.GetSpecifiedName()
	}
	// Cobra knows how to suggest a command, so each flag poses as one.
	flags := &cobra.Command{SuggestionsMinimumDistance: 2}
	command.Flags().VisitAll(func(flag *pflag.Flag) {
		if !flag.Hidden {
			flags.AddCommand(&cobra.Command{Use: flag.Name, Run: func(*cobra.Command, []string) {}})
		}
	})
	if near := flags.SuggestionsFor(typed); len(near) > 0 && len(typed) > 1 {
		return fmt.Errorf("%w; did you mean --%s?", err, strings.Join(near, " or --"))
	}
	return err
}

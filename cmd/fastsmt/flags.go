package main

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/spf13/cobra"
)

// durationValue is a positive duration: 90s, 10m or a bare number of seconds.
type durationValue time.Duration

func (d *durationValue) Set(text string) error {
	if _, err := strconv.ParseFloat(text, 64); err == nil {
		text += "s"
	}
	value, err := time.ParseDuration(strings.ToLower(text))
	if err != nil || value <= 0 {
		return errors.New("expected a positive duration such as 90s, 10m or a number of seconds")
	}
	*d = durationValue(value)
	return nil
}

func (d *durationValue) String() string {
	if *d == 0 {
		return "0" // so that the help shows no default
	}
	return time.Duration(*d).String()
}

func (*durationValue) Type() string { return "duration" }

// durationFlag adds a flag whose default is the present value of target.
func durationFlag(command *cobra.Command, target *time.Duration, name, usage string) {
	command.Flags().Var((*durationValue)(target), name, usage)
}

type choiceValue struct {
	target  *string
	choices []string
}

func (c choiceValue) Set(text string) error {
	i := slices.IndexFunc(c.choices, func(choice string) bool { return strings.EqualFold(choice, text) })
	if i < 0 {
		return fmt.Errorf("expected one of %s", strings.Join(c.choices, ", "))
	}
	*c.target = c.choices[i]
	return nil
}

func (c choiceValue) String() string { return *c.target }
func (choiceValue) Type() string     { return "name" }

// choiceFlag adds a flag that takes one of choices, in any letter case. The first is the default.
func choiceFlag(command *cobra.Command, target *string, name, usage string, choices ...string) {
	*target = choices[0]
	command.Flags().Var(choiceValue{target, choices}, name, usage+": "+strings.Join(choices, ", "))
	// This fails only for a flag that does not exist.
	_ = command.RegisterFlagCompletionFunc(name, cobra.FixedCompletions(choices, cobra.ShellCompDirectiveNoFileComp))
}

type countValue int

func (c *countValue) Set(text string) error {
	value, err := strconv.Atoi(text)
	if err != nil || value < 1 {
		return errors.New("expected a whole number of at least 1")
	}
	*c = countValue(value)
	return nil
}

func (c *countValue) String() string { return strconv.Itoa(int(*c)) }
func (*countValue) Type() string     { return "N" }

// countFlag adds a flag for a positive number, whose default is the present value of target.
func countFlag(command *cobra.Command, target *int, name, usage string) {
	command.Flags().Var((*countValue)(target), name, usage)
}

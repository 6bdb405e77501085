package main

import (
	"encoding/json"
	"os"

	"github.com/spf13/cobra"
)

func printJSON[T any](value T) error {
	encoder := json.NewEncoder(os.Stdout)
	encoder.SetIndent("", "  ")
	encoder.SetEscapeHTML(false)
	return encoder.Encode(value)
}

// checkOutput refuses a flag's file if it is standard output or one of the inputs.
func checkOutput(command *cobra.Command, flag string, inputs ...string) error {
	path := command.Flag(flag).Value.String()
	if command.Flag(flag).Changed && (path == "" || path == "-") {
		return usagef("--%s needs the name of a file; standard output carries the result", flag)
	}
	output, err := os.Stat(path)
	for _, name := range inputs {
		if input, inputErr := os.Stat(name); err == nil && inputErr == nil && os.SameFile(input, output) {
			return usagef("--%s would overwrite %s; name another file", flag, name)
		}
	}
	return nil
}

package main

import (
	"os"

	"github.com/spf13/cobra"
)

func init() { commands = append(commands, newCompletionCommand) }

// newCompletionCommand replaces cobra's own, whose help has no examples and which takes any word for a shell.
func newCompletionCommand() *cobra.Command {
	return &cobra.Command{
		Use:   "completion bash|zsh|fish",
		Short: "Print the script by which a shell completes commands and flags",
		Example: `  source <(fastsmt completion bash)
  source <(fastsmt completion zsh)
  fastsmt completion fish | source`,
		ValidArgs: []string{"bash", "zsh", "fish"},
		Args:      cobra.MatchAll(cobra.ExactArgs(1), cobra.OnlyValidArgs),
		RunE: func(command *cobra.Command, args []string) error {
			switch root := command.Root(); args[0] {
			case "bash":
				return root.GenBashCompletionV2(os.Stdout, true)
			case "zsh":
				return root.GenZshCompletion(os.Stdout)
			default:
				return root.GenFishCompletion(os.Stdout, true)
			}
		},
	}
}

package main

import (
	"fmt"
	"strings"

	"github.com/spf13/cobra"
)

func init() { commands = append(commands, newManualCommand) }

// newManualCommand is for packagers. The page is made from the help, so the two cannot differ.
func newManualCommand() *cobra.Command {
	return &cobra.Command{
		Use:     "manual",
		Short:   "Print the man page",
		Example: "  fastsmt manual | man -l -",
		Hidden:  true,
		Args:    cobra.NoArgs,
		RunE: func(command *cobra.Command, _ []string) error {
			_, err := fmt.Print(manual(command.Root()))
			return err
		},
	}
}

const manualEnding = `.SH EXIT STATUS
0 when done, even if the answer is unknown; 1 for bad input or a failure; 2 for wrong usage; 130 if interrupted.
.SH SEE ALSO
.BR z3 (1),
and the pages under
.IR /usr/share/doc/fastsmt .
`

func manual(root *cobra.Command) string {
	var page strings.Builder
	fmt.Fprintf(&page, ".TH FASTSMT 1 \"\" \"fastsmt %s\"\n.nr HY 0\n.nh\n.ad l\n.SH NAME\nfastsmt \\- %s\n", root.Version, roff(root.Short))
	page.WriteString(".SH SYNOPSIS\n.B fastsmt\n.I COMMAND\n[flags]\n.SH EXAMPLES\n" + roffExample(root.Example))
	page.WriteString(".SH OPTIONS\nEvery command takes these.\n" + roffFlags(root.PersistentFlags().FlagUsages()) + ".SH COMMANDS\n")
	for _, command := range root.Commands() {
		if !command.IsAvailableCommand() {
			continue
		}
		description := command.Long
		if description == "" {
			description = command.Short + "."
		}
		fmt.Fprintf(&page, ".SS fastsmt %s\n%s\n", roff(command.Use), strings.ReplaceAll(roff(description), "\n\\&\n", "\n.PP\n"))
		page.WriteString(roffExample(command.Example) + roffFlags(command.LocalFlags().FlagUsages()))
	}
	return page.String() + manualEnding
}

// roff escapes text, so that no line is a request and what is pasted into a shell is ASCII.
func roff(text string) string {
	var out strings.Builder
	for _, r := range `\&` + strings.NewReplacer(`\`, `\e`, "-", `\-`, "'", `\(aq`, "`", `\(ga`, "^", `\(ha`, "~", `\(ti`, "\n", "\n\\&").Replace(text) {
		if r > 127 {
			fmt.Fprintf(&out, `\[u%04X]`, r)
		} else {
			out.WriteRune(r)
		}
	}
	return out.String()
}

func roffExample(text string) string { return ".PP\n.EX\n" + roff(text) + "\n.EE\n" }

// roffFlags reads the help's lines, in which two spaces or more part a flag from its meaning.
func roffFlags(usages string) string {
	var out strings.Builder
	for line := range strings.Lines(usages) {
		flag, meaning, _ := strings.Cut(strings.TrimSpace(line), "  ")
		fmt.Fprintf(&out, ".TP\n\\fB%s\\fR\n%s\n", roff(flag), roff(strings.TrimSpace(meaning)))
	}
	return out.String()
}

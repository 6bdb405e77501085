package main

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strings"

	"github.com/spf13/cobra"

	"github.com/fastsmt/fastsmt/internal/smtlib"
	"github.com/fastsmt/fastsmt/strategy"
)

func init() { commands = append(commands, newExportCommand) }

var exporters = map[string]func(strategy.Z3, *strategy.Strategy) string{
	"smt2":    strategy.Z3.Command,
	"tactic":  bareTactic,
	"z3-flag": strategy.Z3.Flag,
	"python":  strategy.Z3.Python,
	"dot":     func(_ strategy.Z3, s *strategy.Strategy) string { return s.Dot() },
}

// bareTactic names the global options in a comment, since an expression cannot set them.
func bareTactic(_ strategy.Z3, s *strategy.Strategy) string {
	options, tactic := strategy.SplitGlobals(s.String())
	if options == "" {
		return tactic
	}
	needs := strings.Join(strings.Fields(options), " ")
	newStatusLine().notify("the strategy needs " + needs + " before its check; the other formats set that")
	return "; first " + needs + "\n" + tactic
}

func newExportCommand() *cobra.Command {
	var format string
	command := &cobra.Command{
		Use:   "export STRATEGY",
		Short: "Print a strategy for stock Z3, z3py or Graphviz",
		Long: "Print a strategy for stock Z3, z3py or Graphviz.\nSTRATEGY is a strategy file, a run folder, or the name of a shipped model.\n" +
			"It is written for the Z3 that fastsmt finds, or that --z3 names.\n" +
			"The formats options and arguments print a run folder's best set of options, for a tool that can pass no tactic.",
		Example: `  fastsmt export run                         # to stand in place of (check-sat)
  fastsmt export run --format z3-flag        # one quoted argument for the z3 command
  fastsmt export run --format tactic         # the bare expression
  fastsmt export run --format arguments      # options alone, as name=value
  fastsmt export QF_NIA --format python > strategy.py
  fastsmt export run --format dot | dot -Tsvg > strategy.svg`,
		Args: cobra.ExactArgs(1),
		RunE: func(_ *cobra.Command, args []string) error {
			text, err := export(args[0], format)
			if err == nil {
				_, err = fmt.Println(strings.TrimSuffix(text, "\n"))
			}
			return err
		},
	}
	choiceFlag(command, &format, "format", "the form to print", "smt2", "tactic", "z3-flag", "python", "dot", "options", "arguments")
	return command
}

func export(name, format string) (string, error) {
	exporter, ofStrategy := exporters[format]
	if !ofStrategy {
		return exportOptions(name, format == "arguments")
	}
	status := newStatusLine()
	model, z3, err := loadModel(name, status)
	if err != nil {
		return "", err
	}
	fitted := model.For(z3)
	if err := fitted.CheckExport(); err != nil && format != "dot" {
		return "", fmt.Errorf("%s: %w", model.Name, err)
	}
	if fitted.MaySatWrongly() && format != "dot" {
		status.notify(model.Name + " has euf-completion or elim-predicates, with which Z3 can answer sat wrongly; train again, or run z3 with model_validate=true")
	}
	if !z3.SafeBesideRecursion(fitted) && format != "dot" {
		status.notify(model.Name + " has tactics that may answer sat wrongly beside recursive functions; do not use it on a query with define-fun-rec")
	}
	if format == "tactic" && strings.Contains(fitted.String(), "(echo ") {
		status.notify(model.Name + " has an echo, on which Z3 crashes in tactic.default_tactic; use it only in check-sat-using")
	}
	return exporter(z3, fitted), nil
}

func exportOptions(run string, asArguments bool) (string, error) {
	if info, err := os.Stat(run); err != nil || !info.IsDir() {
		return "", fmt.Errorf("%s is not a folder, and only a run folder has options; name the --out of fastsmt train", run)
	}
	path := filepath.Join(run, "options.smt2")
	if _, err := os.Stat(path); errors.Is(err, fs.ErrNotExist) {
		return "", fmt.Errorf("%s has no options.smt2: train writes one only if a set of options alone is better on the held-out scripts; "+
			"export the strategy in another format, or use fastsmt solve --strategy", run)
	}
	commands, err := smtlib.ParseFile(path)
	if err != nil {
		return "", err
	}
	var lines, arguments []string
	for _, command := range commands {
		name, value, isOption := smtlib.NewStatement(command.String(), command.Pos).Option()
		if !isOption || command.Head() != "set-option" {
			return "", smtlib.InFile(path, command.Pos.Errorf("expected (set-option :NAME VALUE)"))
		}
		lines, arguments = append(lines, command.String()), append(arguments, shellWord(name+"="+value))
	}
	switch {
	case len(commands) == 0:
		return "", fmt.Errorf("%s sets no option; train again", path)
	case asArguments:
		return strings.Join(arguments, " "), nil
	default:
		return strings.Join(lines, "\n"), nil
	}
}

// shellWord quotes text for a POSIX shell, if it needs that.
func shellWord(text string) string {
	if strings.Trim(strings.ToLower(text), "abcdefghijklmnopqrstuvwxyz0123456789_.=+-") == "" {
		return text
	}
	return "'" + strings.ReplaceAll(text, "'", `'\''`) + "'"
}

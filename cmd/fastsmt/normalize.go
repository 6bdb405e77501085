package main

import (
	"bytes"
	"os"
	"strings"

	"github.com/spf13/cobra"

	"github.com/fastsmt/fastsmt/internal/atomicfile"
	"github.com/fastsmt/fastsmt/internal/normalize"
	"github.com/fastsmt/fastsmt/internal/smtlib"
)

func init() { commands = append(commands, newNormalizeCommand) }

func newNormalizeCommand() *cobra.Command {
	var options normalize.Options
	var proofPath string
	var instances []string
	command := &cobra.Command{
		Use:   "normalize FILE",
		Short: "Expand let and reduce β-redexes in a script, with a proof if you ask",
		Long: `Print the script FILE (- for standard input) with define-fun and let expanded and β-redexes reduced.
The proof covers this processing. It says nothing about whether the script is satisfiable.`,
		Example: `  fastsmt normalize goal.smt2
  fastsmt normalize goal.smt2 --skolemize --proof goal.alethe
  fastsmt normalize goal.smt2 --instantiate 'P=(lambda ((n Int)) (> n 0))'`,
		Args: cobra.ExactArgs(1),
		RunE: func(command *cobra.Command, args []string) (err error) {
			if options.Instances, err = parseInstances(instances); err != nil {
				return err
			}
			if err := checkOutput(command, "proof", args[0]); err != nil {
				return err
			}
			return untilInterrupted(command.Context(), func() error { return normalizeFile(args[0], proofPath, options) })
		},
	}
	command.Flags().BoolVar(&options.Skolemize, "skolemize", false, "also replace existential quantifiers by new symbols")
	command.Flags().StringVar(&proofPath, "proof", "", "write a proof in Alethe's syntax to this `file`")
	command.Flags().StringArrayVar(&instances, "instantiate", nil, "also assert the instance of a forall at `VAR=TERM`; repeat for each of its variables")
	return command
}

func parseInstances(pairs []string) (map[string]*smtlib.Expr, error) {
	instances := map[string]*smtlib.Expr{}
	for _, pair := range pairs {
		name, text, _ := strings.Cut(pair, "=")
		exprs, err := smtlib.Parse(name + " " + text)
		if err != nil || len(exprs) != 2 || exprs[0].Name() == "" || instances[exprs[0].Name()] != nil {
			return nil, usagef("--instantiate %q: expected VAR=TERM, once for each variable", pair)
		}
		instances[exprs[0].Name()] = exprs[1]
	}
	return instances, nil
}

// normalizeFile writes nothing unless the whole script can be normalized.
func normalizeFile(path, proofPath string, options normalize.Options) error {
	exprs, err := smtlib.ParseFile(path)
	if err != nil {
		return err
	}
	var script, proof bytes.Buffer
	if proofPath != "" {
		options.Proof = &proof
	}
	if err := normalize.Script(&script, exprs, options); err != nil {
		return smtlib.InFile(path, err)
	}
	if proofPath != "" {
		if err := atomicfile.Write(proofPath, proof.Bytes()); err != nil {
			return err
		}
	}
	_, err = script.WriteTo(os.Stdout)
	return err
}

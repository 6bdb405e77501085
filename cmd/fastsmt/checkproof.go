package main

import (
	"errors"
	"fmt"

	"github.com/spf13/cobra"

	"github.com/fastsmt/fastsmt/internal/proofcheck"
	"github.com/fastsmt/fastsmt/internal/smtlib"
)

func init() { commands = append(commands, newCheckProofCommand) }

func newCheckProofCommand() *cobra.Command {
	return &cobra.Command{
		Use:   "check-proof FILE PROOF",
		Short: "Check a proof that normalize wrote",
		Long: `Check that PROOF derives a normal form from each assertion of FILE.
Print "valid", or name the first bad step and exit with status 1.
The proof covers that processing, not Z3's search.`,
		Example: `  fastsmt normalize goal.smt2 --proof goal.alethe
  fastsmt check-proof goal.smt2 goal.alethe`,
		Args: cobra.ExactArgs(2),
		RunE: func(command *cobra.Command, args []string) error {
			if args[0] == "-" && args[1] == "-" {
				return usagef("only one of FILE and PROOF can be standard input")
			}
			return untilInterrupted(command.Context(), func() error { return checkProof(args[0], args[1]) })
		},
	}
}

func checkProof(path, proofPath string) error {
	exprs, err := smtlib.ParseFile(path)
	if err != nil {
		return err
	}
	script, err := proofcheck.ReadScript(exprs)
	if err != nil {
		return smtlib.InFile(path, err)
	}
	proof, err := smtlib.Open(proofPath)
	if err == nil {
		err = errors.Join(script.Check(proof), proof.Close())
	}
	if err != nil {
		return smtlib.InFile(proofPath, err)
	}
	_, err = fmt.Println("valid")
	return err
}

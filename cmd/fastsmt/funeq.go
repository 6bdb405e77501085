package main

import (
	"context"
	"fmt"
	"os"
	"regexp"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/fastsmt/fastsmt/internal/atomicfile"
	"github.com/fastsmt/fastsmt/internal/smtlib"
	"github.com/fastsmt/fastsmt/internal/worker"
	"github.com/fastsmt/fastsmt/internal/z3"
	"github.com/fastsmt/fastsmt/solve/funeq"
)

func init() { commands = append(commands, newFuneqCommand) }

type funeqOptions struct {
	domain, codomain, certificate string
	timeout                       time.Duration
	json, explain                 bool
}

func newFuneqCommand() *cobra.Command {
	o := funeqOptions{timeout: time.Minute}
	command := &cobra.Command{
		Use:   "funeq FILE|EQUATION...",
		Short: "Find all functions that satisfy a functional equation, and prove that there are no others",
		Long: `Find all real or integer functions that satisfy a functional equation, and prove that there are no others.

FILE holds SMT-LIB or text; - is standard input. Text is an equation, or a whole problem
in English, with plain, Unicode or LaTeX formulas. Standard error shows how it was read.

The first line of the output is one of these, and the solutions follow:
  complete     these are all the solutions, proved; there may be none
  incomplete   these are solutions, and there may be more
  unknown      no solution was found, and none was ruled out`,
		Example: `  fastsmt funeq 'f(x+y) = f(x) + y'
  fastsmt funeq 'f((x-y)^2) = f(x)^2 - 2xf(y) + y^2' --explain
  fastsmt funeq 'f(x) + 2f(1/x) = 3x' --domain R+
  fastsmt funeq 'f(x+y) = f(x) + g(y)' 'g(x) = 2x'
  fastsmt funeq 'Find all f: Z → Z such that f(f(n)) = n + 2 and f(0) = 1.'
  fastsmt funeq problem.smt2 --json --certificate proof.smt2`,
		Args: cobra.MinimumNArgs(1),
		RunE: func(command *cobra.Command, args []string) error {
			if err := checkOutput(command, "certificate", args...); err != nil {
				return err
			}
			return o.run(command.Context(), args)
		},
	}
	domains := []string{string(funeq.Reals), string(funeq.Positive), string(funeq.NonNegative), string(funeq.Negative), string(funeq.NonZero),
		string(funeq.Rationals), string(funeq.Integers), string(funeq.Naturals)}
	choiceFlag(command, &o.domain, "domain", "where functions are defined, unless the text declares them", domains...)
	choiceFlag(command, &o.codomain, "codomain", "where the functions' values lie (auto: the domain if f is nested, else R)", append([]string{"auto"}, domains...)...)
	durationFlag(command, &o.timeout, "timeout", "stop after this long, with the solutions found so far")
	command.Flags().BoolVar(&o.json, "json", false, "print the result as JSON, with the solutions in SMT-LIB")
	command.Flags().BoolVar(&o.explain, "explain", false, "print the instances and lemmas that the proof used")
	command.Flags().StringVar(&o.certificate, "certificate", "", "write to this `file` the queries with which any SMT solver can confirm the result")
	return command
}

func (o funeqOptions) run(ctx context.Context, args []string) error {
	ctx, cancel := context.WithTimeout(ctx, o.timeout)
	defer cancel()
	problem, err := o.read(args)
	if err != nil {
		return err
	}
	fmt.Fprintln(os.Stderr, "read as:\n  "+strings.Join(problem.Reading(), "\n  "))
	lib, err := z3.Load("")
	if err != nil {
		return err
	}
	runner := worker.NewPool(lib, worker.Options{})
	defer runner.Close()
	result, err := funeq.Solve(ctx, runner, problem)
	if err != nil {
		return err
	}
	if err := o.print(result); err != nil || o.certificate == "" {
		return err
	}
	return atomicfile.Write(o.certificate, []byte(result.Certificate))
}

// smtlibStart matches a comment or a command, with which no equation starts.
var smtlibStart = regexp.MustCompile(`^\s*(;|\(\s*(set-|declare-|define-|assert|check-sat|push|echo|get-))`)

// read takes a lone argument for a file, unless it has a relation in it and no such file exists.
func (o funeqOptions) read(args []string) (*funeq.Problem, error) {
	name, text := "equation", strings.Join(args, "\n")
	if _, err := os.Stat(text); len(args) == 1 && (err == nil || !strings.ContainsAny(text, "(=<>≠≤≥")) {
		name = text
		if text, err = smtlib.ReadFile(name); err != nil {
			return nil, err
		}
	}
	if smtlibStart.MatchString(text) {
		if o.domain != string(funeq.Reals) || o.codomain != "auto" {
			return nil, usagef("--domain and --codomain are for plain text; in SMT-LIB, guard the assertions")
		}
		problem, err := funeq.ParseScript(text)
		return problem, smtlib.InFile(name, err)
	}
	problem, err := funeq.ParseText(text, funeq.Domain(o.domain), funeq.Domain(strings.TrimPrefix(o.codomain, "auto")))
	return problem, smtlib.InFile(name, err)
}

func (o funeqOptions) print(result funeq.Result) error {
	if !o.explain {
		result.Explanation = nil
	}
	if o.json {
		return printJSON(result)
	}
	lines := []string{string(result.Status)}
	for _, solution := range result.Solutions {
		lines = append(lines, solution.Text)
	}
	if result.Status == funeq.Complete && len(result.Solutions) == 0 {
		lines = append(lines, "no solutions")
	}
	if result.Explanation != nil {
		lines = append(append(lines, "", "Suppose that there is another solution."), result.Explanation...)
	}
	_, err := fmt.Println(strings.Join(lines, "\n"))
	return err
}

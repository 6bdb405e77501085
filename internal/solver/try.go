package solver

import (
	"context"
	"strconv"
	"strings"
	"time"
	"unicode"

	"github.com/fastsmt/fastsmt/internal/z3"
)

// Trial is one method on one query.
type Trial struct {
	Query  string        // options, declarations and assertions
	Tactic string        // the method; plain check-sat if empty
	Limit  time.Duration // for the method, after parsing
}

// Stage is how far a trial has come.
type Stage uint8

// The stages, in order.
const (
	Parsing Stage = iota
	Solving
	Checking
	Finished
)

// Progress is told when a stage begins, and what is known by then.
type Progress func(Stage, Result)

// passedOn is echoed when a method has failed in the way that lets an or-else go on.
const passedOn = "passed on"

// Try runs a trial in an interpreter that has had no commands yet, and checks any model against the assertions.
func Try(in Interpreter, trial Trial, progress Progress) Result {
	command := "(check-sat)"
	if trial.Tactic != "" {
		command = "(check-sat-using (or-else (then " + trial.Tactic + "\n fail-if-undecided) (then (echo \"" + passedOn + "\") fail)))"
	}
	result := Run(in, trial.Query, command, trial.Limit, progress)
	if result.Status != Done {
		return result
	}
	output := result.Output
	switch result.Status, result.Output = AnswerIn(output); {
	case result.Status == "":
		result.Status, result.Output = FailureIn(output)
	case result.Status == Sat:
		checkModel(in, trial.Query, &result)
	case result.Status == Unknown && trial.Tactic != "" && !strings.Contains(result.Output, passedOn):
		result.Output = abortedMark + strings.TrimSpace(in.Eval(context.Background(), "(get-info :reason-unknown)"))
	}
	return result
}

// Run gives an interpreter a query, and then commands under a limit.
// The result is BadFormula, Timeout, or Done with what the commands print.
func Run(in Interpreter, query, commands string, limit time.Duration, progress Progress) Result {
	var result Result
	start := time.Now()
	err := z3.FirstError(in.Eval(context.Background(), query))
	if result.Parse = time.Since(start); err != nil {
		result.Status, result.Output = BadFormula, err.Error()
		return result
	}

	progress(Solving, result)
	ctx, cancel := context.WithTimeout(context.Background(), limit)
	defer cancel()
	start = time.Now()
	output := in.Eval(ctx, commands)
	if result.Status, result.Wall = Done, time.Since(start); ctx.Err() != nil {
		result.Status = Timeout
	}
	cancel()
	progress(Checking, result)
	if result.Output = output; query != "" {
		reply := in.Eval(context.Background(), "(get-info :rlimit)")
		result.Rlimit, _ = strconv.ParseInt(strings.TrimFunc(reply, func(r rune) bool { return !unicode.IsDigit(r) }), 10, 64) // zero if Z3 will not say
	}
	return result
}

// FailureIn tells a method that Z3 cannot read, which it reports with a place, from one that failed.
func FailureIn(output string) (Status, string) {
	message := errorText(z3.FirstError(output))
	switch {
	case strings.Contains(message, "out of memory"):
		return OutOfMemory, message
	case strings.HasPrefix(message, "line "):
		return BadStrategy, message
	default:
		return Unknown, message
	}
}

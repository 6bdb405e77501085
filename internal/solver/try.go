package solver

import (
	"context"
	"slices"
	"strconv"
	"strings"
	"time"
	"unicode"

	"github.com/fastsmt/fastsmt/internal/smtlib"
	"github.com/fastsmt/fastsmt/internal/z3"
)

// Trial is one method on one query.
type Trial struct {
	Query   string        // options, declarations and assertions
	Options string        // the method's own set-option commands
	Tactic  string        // the method; plain check-sat if empty
	Limit   time.Duration // for the method, after parsing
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
	if trial.Options != "" { // they come again after the query's own, but a check must not follow their refusal
		if err := z3.FirstError(in.Eval(context.Background(), trial.Options)); err != nil {
			return Result{Status: BadStrategy, Output: err.Error()}
		}
	}
	result := Run(in, trial.Query, trial.Options+command, trial.Limit, progress)
	if result.Status != Done {
		return result
	}
	output := result.Output
	switch result.Status, result.Output = AnswerIn(output); {
	case result.Status == "":
		result.Status, result.Output = FailureIn(output)
	case result.Status == Sat:
		checkModel(in, trial.Query, &result)
	case result.Status == Unknown && trial.Tactic != "" && !strings.Contains(result.Output, passedOn) && !ranOut(trial.Query, result):
		result.Output = abortedMark + strings.TrimSpace(in.Eval(context.Background(), "(get-info :reason-unknown)"))
	}
	return result
}

// ranOut reports whether a trial has used up the time or the work that its query's own options allow.
func ranOut(query string, result Result) bool {
	options := smtlib.HeaderOf(query).Options
	timeout, rlimit := options.Timeout(), options.Limit("rlimit")
	return timeout > 0 && result.Wall >= timeout || rlimit > 0 && result.Rlimit >= rlimit
}

// Run gives an interpreter a query, and then commands under a limit.
// The result is BadFormula, Timeout, or Done with what the commands print.
func Run(in Interpreter, query, commands string, limit time.Duration, progress Progress) Result {
	var result Result
	start := time.Now()
	err := load(in, query)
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

// load gives an interpreter a query, and returns its first complaint, with the line counted in the query.
// As in the tool's own run, an option that this Z3 refuses is passed over.
func load(in Interpreter, query string) error {
	if header := smtlib.HeaderOf(query); len(header.Options) > 0 {
		head := query[:header.Length]
		// It goes as one line, because only newer libraries go on counting lines from one call to the next.
		in.Eval(context.Background(), strings.ReplaceAll(head, ")\n", ")")+memoryCap(in, header.Options))
		query = strings.Repeat("\n", strings.Count(head, "\n")) + query[header.Length:]
	}
	var earlier int32
	if process, ok := in.(*Process); ok {
		earlier = process.Place().Line - 1
	}
	output := in.Eval(context.Background(), query)
	if at := strings.Index(output, `(error "`); at >= 0 && earlier > 0 {
		output = output[:at] + Relocate(output[at:], func(p smtlib.Pos) smtlib.Pos { return smtlib.Pos{Line: p.Line - earlier, Column: p.Column} })
	}
	return z3.FirstError(output)
}

// memoryCap returns the command that puts back a program's limit on memory, if options would raise it.
func memoryCap(in Interpreter, options smtlib.Options) string {
	const name = "memory_max_size"
	if _, ok := in.(*Process); !ok || !slices.ContainsFunc(options, func(o smtlib.Option) bool { return smtlib.OptionName(o.Name) == name }) {
		return ""
	}
	ours := smtlib.Options{{Name: name, Value: strings.TrimSpace(in.Eval(context.Background(), "(get-option :"+name+")"))}}
	if theirs := options.Limit(name); ours.Limit(name) == 0 || theirs > 0 && theirs <= ours.Limit(name) {
		return ""
	}
	return ours[0].String()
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

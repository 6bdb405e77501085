package worker

import (
	"context"
	"strings"
	"time"

	"github.com/fastsmt/fastsmt/internal/z3"
)

// execute carries out a request in the child, and tells progress when a stage begins.
func execute(c *z3.Context, r request, progress func(stage, Result)) Result {
	var result Result
	commands := r.Text
	if r.Kind != Script {
		start := time.Now()
		err := z3.FirstError(c.Eval(context.Background(), declarationsFor(r)))
		if result.Parse = time.Since(start); err != nil {
			result.Status, result.Output = BadFormula, err.Error()
			return result
		}
		commands = commandFor(r)
	}

	progress(solving, result)
	ctx, cancel := context.WithTimeout(context.Background(), r.Limit)
	defer cancel()
	start := time.Now()
	output := c.Eval(ctx, commands)
	result.Wall = time.Since(start)
	timedOut := ctx.Err() != nil
	progress(checking, result)

	switch r.Kind {
	case Script:
		result.Status, result.Output = Done, output
	case Inspect:
		result.Rlimit = c.Rlimit()
		readGoal(output, &result)
	default:
		result.Rlimit = c.Rlimit()
		readAnswer(output, &result)
		if result.Status == Sat && !timedOut {
			checkModel(c, r.Text, &result)
		}
	}
	if timedOut {
		result.Status = Timeout
	}
	return result
}

// declarationsFor returns the formula. For plain check-sat, it has Z3 build its solver again
// once the logic is set, since the z3 program builds one for the logic and the library does not.
func declarationsFor(r request) string {
	logic, rest, found := strings.Cut(r.Text, ")")
	if r.Kind != Solve || r.Strategy != "" || !found || !strings.HasPrefix(logic, "(set-logic ") {
		return r.Text
	}
	return logic + ")(reset-assertions)" + rest
}

func commandFor(r request) string {
	switch {
	case r.Kind == Inspect:
		return inspectCommand(r.Strategy)
	case r.Strategy == "":
		return "(check-sat)"
	default:
		return "(check-sat-using " + r.Strategy + "\n)"
	}
}

func readAnswer(output string, result *Result) {
	var echoed string
	for line := range strings.Lines(output) {
		if status := Status(strings.TrimSpace(line)); status.Decided() || status == Unknown {
			result.Status, result.Output = status, echoed
			return
		}
		echoed = line
	}
	readFailure(output, result)
}

// readFailure tells a strategy that Z3 cannot read, which it reports with a place, from one that failed.
func readFailure(output string, result *Result) {
	result.Status = Unknown
	if err := z3.FirstError(output); err != nil {
		result.Output = err.Error()
	}
	switch {
	case strings.Contains(result.Output, "out of memory"):
		result.Status = OutOfMemory
	case strings.HasPrefix(result.Output, "line "):
		result.Status = BadStrategy
	}
}

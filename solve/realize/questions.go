package realize

import (
	"context"
	"slices"
	"time"

	"github.com/fastsmt/fastsmt/internal/smtlib"
)

// readProblems returns a problem for each check, made of the commands before it.
// A script with no check is one problem.
func readProblems(commands []*smtlib.Expr) ([]*problem, error) {
	if end := slices.IndexFunc(commands, func(command *smtlib.Expr) bool { return command.Head() == "exit" }); end >= 0 {
		commands = commands[:end]
	}
	sygus, read := slices.ContainsFunc(commands, isSyGuS), readSMTLIB
	if sygus {
		read = readSyGuS
	}
	whole, err := read(commands) // so that a fault after the last check is reported too
	if err != nil {
		return nil, err
	}
	var problems []*problem
	asked := false
	for i, command := range commands {
		switch head := command.Head(); {
		case head == "assert-synth", isSyGuS(command):
			asked = true
		case head == "check-synth" && !asked:
			return nil, command.Pos.Errorf("nothing to synthesize yet; move this check-synth after the synth-fun or assert-synth")
		case head == "check-synth", head == "check-sat" && asked && !sygus:
			p := whole
			if later := commands[i+1:]; len(later) > 0 {
				// A symbol is uncomputable throughout, wherever the option stands.
				options := slices.DeleteFunc(slices.Clone(later), func(c *smtlib.Expr) bool { return !isUncomputableOption(c) })
				if p, err = read(slices.Concat(commands[:i], options)); err != nil {
					return nil, err
				}
			}
			problems = append(problems, p)
		}
	}
	if problems == nil {
		return []*problem{whole}, nil
	}
	return problems, nil
}

// shareOf returns a context with one of count equal parts of the time that ctx has left.
func shareOf(ctx context.Context, count int) (context.Context, context.CancelFunc) {
	if deadline, limited := ctx.Deadline(); limited && count > 1 {
		return context.WithTimeout(ctx, time.Until(deadline)/time.Duration(count))
	}
	return context.WithCancel(ctx)
}

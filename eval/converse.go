package eval

// A conversation is replayed as its tool held it: one process gets the commands up to a check, and the next only after its reply.

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"os"
	"runtime"
	"strings"
	"time"

	"github.com/fastsmt/fastsmt/internal/smtlib"
	"github.com/fastsmt/fastsmt/internal/solver"
	"github.com/fastsmt/fastsmt/internal/worker"
	"github.com/fastsmt/fastsmt/solve"
)

// solveVariable makes the running program, started again, be `fastsmt solve`. Its arguments are a strategy and the other solvers.
const solveVariable = "FASTSMT_REPLAY_AS_SOLVE"

func init() {
	if os.Getenv(solveVariable) == "" {
		return
	}
	runtime.GOMAXPROCS(1) // as z3 has one core
	err := errors.Join(os.Unsetenv(solveVariable), solve.Run(context.Background(), os.Stdin, os.Stdout, solve.Options{Strategy: os.Args[1], Solvers: os.Args[2:]}))
	if err != nil {
		fmt.Fprintln(os.Stderr, err)
		os.Exit(1)
	}
	os.Exit(0)
}

// speaker is what a conversation is replayed through.
type speaker struct {
	start func() (*solver.Process, error)
	check string // takes the place of each plain check, if set
	first string // commands to go before all others
}

// turns cuts a script after each check. No check gets more than timeout.
func (s speaker) turns(script string, timeout time.Duration) (turns []string) {
	var turn strings.Builder
	turn.WriteString(s.first + limitedTo(timeout, ""))
	for _, c := range smtlib.StatementsOf(script) {
		switch name, value := optionOf(c); {
		case name == "timeout":
			turn.WriteString(limitedTo(timeout, value))
		case c.Text == "(check-sat)" && s.check != "":
			turn.WriteString(s.check + "\n")
		default:
			turn.WriteString(c.Text + "\n")
		}
		if c.Role == smtlib.Check {
			turns = append(turns, turn.String())
			turn.Reset()
		}
	}
	return turns
}

// converse returns how each check ends. Its time includes that of the commands before it.
// It stops at patience, unless that is 0, and the checks that are left then time out at once.
func (s speaker) converse(ctx context.Context, script string, timeout, patience time.Duration) ([]Outcome, error) {
	turns, begun := s.turns(script, timeout), time.Now()
	process, err := s.start()
	if err != nil {
		return nil, err
	}
	defer process.Close()
	defer context.AfterFunc(ctx, process.Kill)()
	outcomes, last, failure := make([]Outcome, len(turns)), begun, worker.Status("")
	for i, turn := range turns {
		if outcomes[i].Answer = string(failure); failure != "" {
			continue
		}
		deadline := last.Add(2*timeout + scriptSlack + time.Duration(len(turn))*slackPerByte)
		if patience > 0 && deadline.Sub(begun) > patience {
			deadline = begun.Add(patience)
		}
		process.Send(turn)
		answer := awaitAnswer(process, deadline)
		outcomes[i] = Outcome{Answer: string(answer), Seconds: time.Since(last).Seconds()}
		if last = time.Now(); answer == worker.Timeout || answer == worker.Crashed {
			failure = answer
		}
	}
	return outcomes, ctx.Err()
}

func awaitAnswer(process *solver.Process, deadline time.Time) worker.Status {
	for process.Flush(); ; {
		end := bytes.IndexByte(process.Output.Bytes(), '\n')
		switch {
		case end >= 0:
			if line := worker.Status(bytes.TrimSpace(process.Output.Next(end + 1))); line.Decided() || line == worker.Unknown {
				return line
			}
		case process.Ended():
			return worker.Crashed
		case time.Until(deadline) <= 0:
			return worker.Timeout
		default:
			process.Exchange(max(0, time.Until(deadline)), -1)
			process.Diagnostics.Reset()
		}
	}
}

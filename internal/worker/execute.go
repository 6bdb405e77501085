package worker

import (
	"context"
	"math"
	"time"

	"github.com/fastsmt/fastsmt/internal/solver"
	"github.com/fastsmt/fastsmt/strategy"
)

// request is a Job as it travels to a child.
type request struct {
	Kind     Kind
	Text     string
	Strategy string
	Limit    time.Duration
}

// reply says that a request has reached a stage.
type reply struct {
	Stage     solver.Stage
	Result    Result
	CPU, Wall time.Duration // of the whole request, once it is finished
}

// timed is execute, with the CPU time after parsing as clock tells it.
func timed(in solver.Interpreter, r request, clock func() time.Duration, progress solver.Progress) Result {
	parsed := time.Duration(math.MaxInt64)
	result := execute(in, r, func(stage solver.Stage, sofar Result) {
		if stage == solver.Solving {
			parsed = clock()
		}
		progress(stage, sofar)
	})
	result.CPU = max(0, clock()-parsed)
	return result
}

// execute carries out a request in a fresh interpreter.
func execute(in solver.Interpreter, r request, progress solver.Progress) Result {
	options, tactic := strategy.SplitGlobals(r.Strategy)
	switch r.Kind {
	case Script:
		return solver.Run(in, "", r.Text, r.Limit, progress)
	case Inspect:
		result := solver.Run(in, r.Text, options+inspectCommand(tactic), r.Limit, progress)
		if result.Status == Done {
			readGoal(&result)
		}
		return result
	default:
		result := solver.Try(in, solver.Trial{Query: r.Text, Options: options, Tactic: tactic, Limit: r.Limit}, progress)
		if result.Status == Sat && !result.Proven() && tactic != "" && maySatWrongly(r.Strategy) {
			result.Status = Unknown
		}
		return result
	}
}

func maySatWrongly(method string) bool {
	parsed, err := strategy.Parse(method)
	return err == nil && parsed.MaySatWrongly()
}

// child is a process at work on a request.
type child interface {
	kill()
	// death describes its end, once it has closed its replies.
	death() (code int, words string)
}

// grace is how long Z3 may take to notice an interrupt before it is killed.
func grace(limit time.Duration) time.Duration { return 200*time.Millisecond + limit/10 }

// supervise follows the replies to r, and kills a child that overruns a stage.
func supervise(ctx context.Context, c child, r request, replies <-chan reply) (Result, error) {
	// Parsing and checking a model have no limit of their own, but must not hang.
	patience := 10*time.Second + r.Limit + time.Duration(len(r.Text))*2*time.Microsecond
	watchdog := time.NewTimer(patience)
	defer watchdog.Stop()
	var last reply
	for since := time.Now(); ; {
		select {
		case <-ctx.Done():
			c.kill()
			return Result{}, ctx.Err()
		case <-watchdog.C:
			c.kill()
			return Result{Status: Timeout, Parse: last.Result.Parse, Wall: max(r.Limit, time.Since(since))}, nil
		case next, alive := <-replies:
			if !alive {
				code, words := c.death()
				last.Result.Wall = time.Since(since)
				return solver.Death(last.Stage, code, words, last.Result), nil
			}
			switch last = next; next.Stage {
			case solver.Solving:
				since = time.Now()
				watchdog.Reset(r.Limit + grace(r.Limit))
			case solver.Checking:
				watchdog.Reset(patience)
			default:
				return next.Result, nil
			}
		}
	}
}

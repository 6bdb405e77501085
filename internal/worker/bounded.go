package worker

// A trial of the bounded engine has a child to itself, so that it has a core and a limit on memory as any other.

import (
	"context"
	"encoding/json"
	"fmt"
	"os"
	"runtime"
	"strings"
	"time"

	"github.com/fastsmt/fastsmt/internal/bounded"
	"github.com/fastsmt/fastsmt/internal/smtlib"
	"github.com/fastsmt/fastsmt/internal/solver"
	"github.com/fastsmt/fastsmt/internal/term"
)

const boundedVariable = "FASTSMT_BOUNDED_WORKER"

type boundedRequest struct {
	Text      string
	Limit     time.Duration
	MemoryMiB int
}

func init() {
	if os.Getenv(boundedVariable) == "" {
		return
	}
	runtime.GOMAXPROCS(1)
	var r boundedRequest
	if json.NewDecoder(os.Stdin).Decode(&r) == nil {
		go watchMemory(int64(r.MemoryMiB) << 20)
		_ = json.NewEncoder(os.Stdout).Encode(tryBounded(r)) // the parent may have gone
	}
	os.Exit(0)
}

// tryBounded counts parsing in Wall but not the start of the process, since solve pays only the former.
func tryBounded(r boundedRequest) (result Result) {
	start := time.Now()
	defer func() { result.Wall = time.Since(start) }()
	ctx, cancel := context.WithTimeout(context.Background(), r.Limit)
	defer cancel()
	pool := term.NewPool()
	formulas, err := formulasOf(pool, r.Text)
	switch {
	case err != nil:
		return Result{Status: Unknown, Output: err.Error()}
	case !bounded.Applies(formulas):
		return Result{Status: Unknown, Output: "it takes only integers and Booleans"}
	}
	// The engine checks its own models, with exact integers.
	found := bounded.Solve(ctx, pool, formulas, bounded.Options{Cores: 1})
	if status := Status(found.Answer); status.Decided() || ctx.Err() == nil {
		return Result{Status: status, Output: found.Reason}
	}
	return Result{Status: Timeout}
}

func formulasOf(pool *term.Pool, query string) (formulas []*term.Term, err error) {
	commands, err := smtlib.Parse(query)
	scope := smtlib.NewScope(pool)
	for i := 0; err == nil && i < len(commands); i++ {
		switch c, declares := commands[i], false; {
		case c.Head() == "assert" && len(c.List) == 2:
			var formula *term.Term
			formula, err = scope.Formula(c.List[1])
			formulas = append(formulas, formula)
		case strings.HasPrefix(c.Head(), "set-"), c.Head() == "push":
		default:
			if declares, err = scope.Declare(c); !declares {
				err = c.Pos.Unsupported(c.Brief())
			}
		}
	}
	return formulas, err
}

func runBounded(ctx context.Context, job Job, memoryMiB int) (Result, error) {
	request, err := json.Marshal(boundedRequest{job.Formula.Text(), job.Limit, memoryMiB})
	if err != nil {
		return Result{}, err
	}
	child, err := solver.Start(solver.Self(), []string{"fastsmt-bounded-worker"}, append(os.Environ(), boundedVariable+"=1"), false)
	if err != nil {
		return Result{}, fmt.Errorf("cannot start a worker: %w", err)
	}
	defer child.Close()
	start := time.Now()
	limited, cancel := context.WithTimeout(ctx, job.Limit+grace(job.Limit))
	defer cancel()
	defer context.AfterFunc(limited, child.Kill)()
	child.Send(string(request))
	for child.Finish(); !child.Ended(); {
		child.Exchange(solver.Forever, -1)
	}
	result := Result{Status: Unknown, Wall: time.Since(start), Output: "it ended without an answer: " + lastWords(child.Diagnostics.String())}
	if json.Unmarshal(child.Output.Bytes(), &result) != nil && limited.Err() != nil {
		result.Status, result.Output = Timeout, ""
	}
	return result, ctx.Err()
}

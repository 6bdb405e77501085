package higherorder

import (
	"context"
	"testing"
	"time"

	"github.com/fastsmt/fastsmt/internal/smtlib"
	"github.com/fastsmt/fastsmt/internal/term"
	"github.com/fastsmt/fastsmt/internal/worker"
	"github.com/fastsmt/fastsmt/internal/z3"
)

type fataler interface{ Fatal(...any) }

func newRunner(t *testing.T) worker.Runner {
	t.Helper()
	lib, err := z3.Load("")
	if err != nil {
		t.Fatal(err)
	}
	runner := worker.NewPool(lib, worker.Options{Jobs: 1})
	t.Cleanup(runner.Close)
	return runner
}

func read(t fataler, script string) (scope *smtlib.Follower, assertions []*term.Term) {
	exprs, err := smtlib.Parse(script)
	if err != nil {
		t.Fatal(err)
	}
	scope = smtlib.NewFollower(term.NewPool())
	for _, e := range exprs {
		command, err := scope.Read(e)
		if err != nil {
			t.Fatal(err, script)
		}
		if command.Asserts() {
			assertions = append(assertions, command.Terms...)
		}
	}
	return scope, assertions
}

func check(t fataler, runner worker.Runner, script string, limit time.Duration) (z3.Answer, string) {
	scope, assertions := read(t, script)
	ctx, cancel := context.WithTimeout(context.Background(), limit)
	defer cancel()
	answer, model, err := Check(ctx, runner, scope.Pool, scope.Declared(), assertions)
	if err != nil {
		t.Fatal(err)
	}
	return answer, model
}

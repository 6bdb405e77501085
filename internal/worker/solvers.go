package worker

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/fastsmt/fastsmt/internal/solver"
	"github.com/fastsmt/fastsmt/strategy"
)

// SolversOf returns the names of the other solvers and engines whose methods runner can try.
func SolversOf(runner Runner) []string {
	if offering, tells := runner.(interface{ Solvers() []string }); tells {
		return offering.Solvers()
	}
	return nil
}

// Solvers returns the names of the pool's other solvers, and then of the bounded engine.
func (p *Pool) Solvers() (names []string) {
	for _, program := range p.solvers {
		names = append(names, program.Name)
	}
	return append(names, strategy.Bounded)
}

// OtherMethod returns the job's method if that is on another solver or engine, and nil if the job is for Z3.
func (j Job) OtherMethod() *strategy.Strategy {
	if j.Kind != Solve || strings.Count(j.Strategy, "(") > 1 { // which spares parsing most
		return nil
	}
	if method, err := strategy.Parse(j.Strategy); err == nil && method.Solver() != "" {
		return method
	}
	return nil
}

func (p *Pool) runOther(ctx context.Context, job Job, method *strategy.Strategy) (Result, error) {
	options, err := method.SolverOptions()
	if err != nil {
		return Result{Status: BadStrategy, Output: err.Error()}, nil //nolint:nilerr // the fault is the job's
	}
	if method.Solver() == strategy.Bounded {
		return runBounded(ctx, job, p.settings.MemoryMiB)
	}
	i := slices.IndexFunc(p.solvers, func(program solver.Program) bool { return program.Name == method.Solver() })
	if i < 0 { // as a result, it would be stored and outlast its cause
		return Result{}, fmt.Errorf("there is no solver %s; name it with --solver", method.Solver())
	}
	trial := solver.OtherTrial{Query: job.Formula.Text(), Options: options, Limit: job.Limit, MemoryMiB: p.settings.MemoryMiB, Judge: p.judge}
	return p.solvers[i].Try(ctx, trial).Result, ctx.Err()
}

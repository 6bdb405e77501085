package main

import (
	"context"
	"fmt"
	"time"

	"github.com/spf13/cobra"

	"github.com/fastsmt/fastsmt/internal/solver"
	"github.com/fastsmt/fastsmt/internal/worker"
	"github.com/fastsmt/fastsmt/internal/worker/remote"
)

var defaultMemory = fmt.Sprintf("(default %d, or its share of a container's memory)", worker.DefaultMemory)

// machineFlags say where the measurements of a command run.
type machineFlags struct {
	pool    worker.Options
	cluster clusterFlags
	solvers []string // as --solver gives them
	given   func(flag string) bool

	z3 solver.Choice // once the runner is open
}

func (m *machineFlags) register(command *cobra.Command) {
	m.cluster.options.Patience, m.given = 5*time.Minute, command.Flags().Changed
	countFlag(command, &m.pool.Jobs, "jobs",
		"Z3 processes to run at once (default one for each core, since more would falsify the times; with --nats, all that the workers have)")
	countFlag(command, &m.pool.MemoryMiB, "memory", "memory limit of each Z3 process, in MiB "+defaultMemory)
	solverFlag(command, &m.solvers)
	m.cluster.register(command, "measure on the workers of the NATS server at this `URL`; see fastsmt worker")
	durationFlag(command, &m.cluster.options.Patience, "nats-wait", "give up after this long without any worker")
}

// solverFlag adds the flag that names other solvers.
func solverFlag(command *cobra.Command, target *[]string) {
	command.Flags().StringArrayVar(target, "solver", nil,
		"also use the z3, cvc5 or Bitwuzla at this `path`, or any SMT-LIB solver as NAME=COMMAND; may be repeated (default $"+solver.SolversVariable+")")
}

// open returns the runner, and the function that releases it.
func (m *machineFlags) open(ctx context.Context) (worker.Runner, func(), error) {
	choice, err := chooseForTrials()
	m.z3 = choice
	switch {
	case err != nil:
		return nil, nil, err
	case m.given("nats"):
		return m.openCluster(ctx, choice.Version)
	}
	if m.pool.Solvers, err = solver.Named(m.solvers); err != nil {
		return nil, nil, err
	}
	m.pool.Warn = newStatusLine().notify
	pool := worker.Open(choice, m.pool)
	return pool, pool.Close, nil
}

// chooseForTrials returns the Z3 to measure with, and says so if there was a choice.
func chooseForTrials() (solver.Choice, error) {
	choice, err := solver.ForTrials()
	if choice.Notice != "" {
		newStatusLine().notify(choice.Notice)
	}
	return choice, err
}

// openCluster waits for a worker, so that no budget is spent while a scheduler finds machines.
func (m *machineFlags) openCluster(ctx context.Context, z3Version string) (worker.Runner, func(), error) {
	switch {
	case m.given("memory"):
		return nil, nil, usagef("with --nats, give --memory to each fastsmt worker")
	case m.given("solver"):
		return nil, nil, usagef("with --nats, give --solver to each fastsmt worker")
	case m.given("runner"):
		return nil, nil, usagef("--runner measures on this machine only; leave out --nats")
	}
	status := newStatusLine()
	options := m.cluster.resolve(z3Version, func(format string, args ...any) { status.notify(fmt.Sprintf(format, args...)) })
	options.MaxSlots = m.pool.Jobs
	runner, err := remote.Dial(ctx, options)
	if err != nil {
		return nil, nil, err
	}
	if err := runner.AwaitWorkers(ctx); err != nil {
		runner.Close()
		return nil, nil, err
	}
	return runner, runner.Close, nil
}

package main

import (
	"context"

	"github.com/spf13/cobra"

	"github.com/fastsmt/fastsmt/internal/worker"
	"github.com/fastsmt/fastsmt/internal/z3"
)

// machineFlags say where the measurements of train, eval and study run.
type machineFlags struct{ pool worker.Options }

func (m *machineFlags) register(command *cobra.Command) {
	m.pool.MemoryMiB = worker.DefaultMemory
	countFlag(command, &m.pool.Jobs, "jobs", "Z3 processes to run at once (default one for each core; more would falsify the times)")
	countFlag(command, &m.pool.MemoryMiB, "memory", "memory limit of each Z3 process, in MiB")
}

// open returns the runner, and the function that releases it.
func (m *machineFlags) open(context.Context) (worker.Runner, func(), error) {
	lib, err := z3.Load("")
	if err != nil {
		return nil, nil, err
	}
	pool := worker.NewPool(lib, m.pool)
	return pool, pool.Close, nil
}

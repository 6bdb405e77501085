package main

import (
	"log"

	"github.com/spf13/cobra"

	"github.com/fastsmt/fastsmt/internal/solver"
	"github.com/fastsmt/fastsmt/internal/worker"
	"github.com/fastsmt/fastsmt/internal/worker/remote"
)

func init() { commands = append(commands, newWorkerCommand) }

func newWorkerCommand() *cobra.Command {
	var cluster clusterFlags
	var solvers []string
	local := worker.Options{Warn: func(message string) { log.Print(message) }}
	command := &cobra.Command{
		Use:   "worker --nats URL",
		Short: "Lend this machine to train and eval runs on others",
		Long: `Take jobs from every "train --nats" and "eval --nats" on a NATS server, until interrupted.
A worker may join or leave at any time. It needs the same Z3 version as the run, and none of its files.`,
		Example: `  fastsmt worker --nats nats://head:4222
  fastsmt worker --nats nats://head:4222 --jobs 16 --memory 2048 --solver cvc5
  fastsmt worker --nats tls://head:4222 --nats-ca ca.pem --nats-creds worker.creds`,
		Args: cobra.NoArgs,
		RunE: func(command *cobra.Command, _ []string) error {
			if cluster.options.URL == "" {
				return usagef("name the NATS server with --nats URL")
			}
			choice, err := chooseForTrials()
			if err != nil {
				return err
			}
			if local.Solvers, err = solver.Named(solvers); err != nil {
				return err
			}
			pool := worker.Open(choice, local)
			defer pool.Close()
			return remote.Serve(command.Context(), cluster.resolve(choice.Version, log.Printf), pool)
		},
	}
	cluster.register(command, "take jobs from the NATS server at this `URL`")
	countFlag(command, &local.Jobs, "jobs", "how many jobs run at once; more than there are cores makes their times too long (default one for each core)")
	countFlag(command, &local.MemoryMiB, "memory", "the memory limit of each job, in MiB "+defaultMemory)
	solverFlag(command, &solvers)
	return command
}

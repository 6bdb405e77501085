package remote

import (
	"context"
	"errors"
	"strings"
	"sync/atomic"
	"testing"

	"github.com/nats-io/nats-server/v2/server"

	"github.com/fastsmt/fastsmt/internal/worker"
	"github.com/fastsmt/fastsmt/internal/worker/remote/natstest"
)

func TestAKilledWorkersJobsGoToAnother(t *testing.T) {
	c := start(t)
	solver, taken := stuck(2)
	_, kill := c.serve(solver)
	wait := c.submit(c.dial(), 0, 6, 0)
	<-taken
	<-taken
	kill()
	c.serve(sleeper(1))
	wait()
}

func TestALongJobIsRunOnce(t *testing.T) {
	c := start(t)
	var runs atomic.Int32
	c.serve(simulated{2, func(ctx context.Context, job worker.Job) (worker.Result, error) {
		runs.Add(1)
		return sleeper(1).Run(ctx, job)
	}})
	c.submit(c.dial(), 0, 1, 2*silenceBeats*c.options.beat)()
	if runs.Load() != 1 {
		t.Errorf("the job ran %d times", runs.Load())
	}
}

func TestAJobThatKillsItsWorkersIsACrash(t *testing.T) {
	c := start(t)
	runner := c.dial()
	ended := make(chan worker.Result, 1)
	go func() {
		result, _ := runner.Run(t.Context(), numbered(1, 0))
		ended <- result
	}()
	for deaths := 0; deaths <= maxDeliveries; deaths++ {
		solver, taken := stuck(1)
		_, kill := c.serve(solver)
		select {
		case <-taken:
			kill()
		case result := <-ended:
			if result.Status != worker.Crashed {
				t.Errorf("after %d deaths: got %+v", deaths, result)
			}
			c.awaitStored(runner, jobStream, 0)
			return
		}
	}
	t.Error("the job is still being delivered")
}

func TestWorkersThatLeaveDoNotCountAgainstAJob(t *testing.T) {
	c := start(t)
	wait := c.submit(c.dial(), 0, 1, 0)
	for range maxDeliveries + 1 {
		solver, taken := stuck(1)
		leave, _ := c.serve(solver)
		<-taken
		leave()
	}
	c.serve(sleeper(1))
	wait()
}

func TestZ3DyingWithItsWorkerIsNoCrash(t *testing.T) {
	c := start(t)
	wait := c.submit(c.dial(), 0, 1, 0)
	ctx, signal := context.WithCancel(t.Context())
	defer signal()
	err := Serve(ctx, c.options, simulated{1, func(context.Context, worker.Job) (worker.Result, error) {
		signal()
		return worker.Result{Status: worker.Crashed, Output: "signal: terminated"}, nil
	}})
	if err != nil {
		t.Error(err)
	}
	c.serve(sleeper(1))
	wait()
}

func TestABrokenWorkerHandsBackItsJobAndEnds(t *testing.T) {
	c := start(t)
	wait := c.submit(c.dial(), 0, 1, 0)
	broken := errors.New("cannot start Z3")
	err := Serve(t.Context(), c.options, simulated{2, func(context.Context, worker.Job) (worker.Result, error) {
		return worker.Result{}, broken
	}})
	if !errors.Is(err, broken) {
		t.Errorf("got %v", err)
	}
	c.serve(sleeper(1))
	wait()
}

func TestTheServerRestarts(t *testing.T) {
	for name, loseStore := range map[string]bool{"with its store": false, "empty": true} {
		t.Run(name, func(t *testing.T) {
			c := start(t)
			taken, down := make(chan bool, 100), make(chan bool)
			c.serve(simulated{2, func(ctx context.Context, job worker.Job) (worker.Result, error) {
				taken <- true
				<-down
				return sleeper(1).Run(ctx, job)
			}})
			runner := c.dial()
			before := c.submit(runner, 0, 10, 0)
			<-taken
			c.awaitStored(runner, jobStream, 10)
			c.Stop()
			close(down)
			c.awaitLog("lost the NATS server")
			during := c.submit(runner, 5, 15, 0)
			if loseStore {
				c.Options.StoreDir = t.TempDir()
				t.Cleanup(c.Stop) // before the folder is removed
			}
			c.Resume()
			before()
			during()
			c.awaitStored(runner, jobStream, 0)
		})
	}
}

func TestAKilledRunLeavesNothingInTheWay(t *testing.T) {
	c := start(t)
	killed := c.dial()
	go func() { _, _ = killed.Run(t.Context(), numbered(99, 0)) }()
	c.awaitStored(killed, jobStream, 1)
	killed.link.conn.Close()
	runner := c.dial()
	c.serve(sleeper(1))
	c.submit(runner, 0, 3, 0)() // its first job has the number of the orphan
	c.awaitStored(runner, jobStream, 0)
}

func TestAFullServerIsAnError(t *testing.T) {
	t.Parallel()
	c := newCluster(t, natstest.Start(t))
	c.options.beat /= 2
	runner := c.dial()
	config := runner.jobs.CachedInfo().Config
	config.MaxBytes = 1
	if _, err := runner.link.js.UpdateStream(t.Context(), config); err != nil {
		t.Fatal(err)
	}
	if _, err := runner.Run(t.Context(), numbered(1, 0)); err == nil || !strings.Contains(err.Error(), "maximum bytes") {
		t.Errorf("got %v", err)
	}
}

func TestAServerWithoutJetStream(t *testing.T) {
	c := newCluster(t, natstest.Start(t, func(o *server.Options) { o.JetStream = false }))
	if _, err := Dial(t.Context(), c.options); err == nil || !strings.Contains(err.Error(), "start it with --jetstream") {
		t.Errorf("got %v", err)
	}
}

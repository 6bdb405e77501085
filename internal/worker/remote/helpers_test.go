package remote

import (
	"context"
	"fmt"
	"io"
	"net"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/fastsmt/fastsmt/internal/worker"
	"github.com/fastsmt/fastsmt/internal/worker/remote/natstest"
	"github.com/fastsmt/fastsmt/internal/worker/workertest"
)

const patience = 2 * time.Minute

// cluster is a server, with the log of all that talk to it.
type cluster struct {
	*natstest.Server
	t       testing.TB
	options Options

	mutex sync.Mutex
	log   strings.Builder
}

func newCluster(t testing.TB, server *natstest.Server) *cluster {
	c := &cluster{Server: server, t: t}
	c.options = Options{URL: server.Address(), Z3: "4.8.12", Logf: c.logf, beat: 250 * time.Millisecond}
	return c
}

func start(t *testing.T) *cluster {
	t.Parallel()
	return newCluster(t, natstest.Start(t))
}

func (c *cluster) logf(format string, args ...any) {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	fmt.Fprintf(&c.log, format+"\n", args...)
}

func (c *cluster) logged() string {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	return c.log.String()
}

func (c *cluster) await(what string, holds func() bool) {
	c.t.Helper()
	for deadline := time.Now().Add(patience); !holds(); time.Sleep(10 * time.Millisecond) {
		if time.Now().After(deadline) {
			c.t.Fatalf("waited in vain for %s; the log:\n%s", what, c.logged())
		}
	}
}

func (c *cluster) awaitLog(text string) {
	c.t.Helper()
	c.await(text, func() bool { return strings.Contains(c.logged(), text) })
}

func (c *cluster) dial() *Runner {
	c.t.Helper()
	runner, err := Dial(c.t.Context(), c.options)
	if err != nil {
		c.t.Fatal(err)
	}
	c.t.Cleanup(runner.Close)
	return runner
}

// serve starts a worker. leave ends it as Ctrl-C would, and kill as a power cut would.
func (c *cluster) serve(local worker.Runner) (leave, kill func()) {
	options := c.options
	address, cut := c.cable()
	options.URL = strings.Replace(options.URL, c.Address(), address, 1)
	leave, signal := c.serveAt(options, local)
	return leave, func() { cut(); signal() }
}

// serveAt starts a worker. leave is signal, and a wait for its end.
func (c *cluster) serveAt(options Options, local worker.Runner) (leave, signal func()) {
	ctx, signal := context.WithCancel(context.Background())
	var served sync.WaitGroup
	served.Go(func() {
		if err := Serve(ctx, options, local); err != nil {
			c.t.Errorf("Serve: %v", err)
		}
	})
	leave = func() { signal(); served.Wait() }
	c.t.Cleanup(leave)
	return leave, signal
}

// cable forwards to the server until it is cut. It keeps its port, so that no other test's server can take it.
func (c *cluster) cable() (address string, cut func()) {
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		c.t.Fatal(err)
	}
	c.t.Cleanup(func() { listener.Close() })
	intact, cut := context.WithCancel(context.Background())
	server := c.Address()
	forward := func(to, from net.Conn) {
		defer to.Close()
		defer context.AfterFunc(intact, func() { to.Close() })()
		_, _ = io.Copy(to, readerUntil{intact, from})
	}
	go func() {
		for {
			near, err := listener.Accept()
			if err != nil {
				return
			}
			if far, err := net.Dial("tcp", server); err != nil {
				near.Close()
			} else {
				go forward(near, far)
				go forward(far, near)
			}
		}
	}()
	return listener.Addr().String(), cut
}

type readerUntil struct {
	ctx context.Context
	io.Reader
}

func (r readerUntil) Read(buffer []byte) (int, error) {
	n, err := r.Reader.Read(buffer)
	if r.ctx.Err() != nil {
		return 0, io.EOF
	}
	return n, err
}

// simulated is a solver that does as a test says.
type simulated struct {
	slots int
	run   func(context.Context, worker.Job) (worker.Result, error)
}

func (s simulated) Slots() int { return s.slots }

func (s simulated) Run(ctx context.Context, job worker.Job) (worker.Result, error) {
	return s.run(ctx, job)
}

// sleeper sleeps for a job's limit, then tells which job it had.
func sleeper(slots int) simulated {
	return simulated{slots, func(ctx context.Context, job worker.Job) (worker.Result, error) {
		select {
		case <-ctx.Done():
			return worker.Result{}, ctx.Err()
		case <-time.After(job.Limit):
			return worker.Result{Status: worker.Sat, Output: job.Formula.Text() + job.Strategy}, nil
		}
	}}
}

// stuck takes jobs and never ends one. It sends each job's context to taken.
func stuck(slots int) (solver simulated, taken chan context.Context) {
	taken = make(chan context.Context, 100)
	return simulated{slots, func(ctx context.Context, _ worker.Job) (worker.Result, error) {
		taken <- ctx
		<-ctx.Done()
		return worker.Result{}, ctx.Err()
	}}, taken
}

func numbered(n int, limit time.Duration) worker.Job {
	return worker.Job{Formula: worker.Text(fmt.Sprintf("(assert (> %d 0))\n", n)), Strategy: fmt.Sprintf("(try-for smt %d)", n), Limit: limit}
}

// submit starts jobs from..to-1. wait checks that each got its own result from a sleeper.
func (c *cluster) submit(runner *Runner, from, to int, limit time.Duration) (wait func()) {
	ctx, cancel := context.WithTimeout(c.t.Context(), patience)
	var jobs sync.WaitGroup
	for n := from; n < to; n++ {
		jobs.Go(func() {
			job := numbered(n, limit)
			if result, err := runner.Run(ctx, job); err != nil || result.Output != job.Formula.Text()+job.Strategy {
				c.t.Errorf("job %d: got %+v, %v; the log:\n%s", n, result, err, c.logged())
			}
		})
	}
	return func() { jobs.Wait(); cancel() }
}

func (c *cluster) awaitStored(runner *Runner, stream string, messages uint64) {
	c.t.Helper()
	c.await(fmt.Sprint(messages, " messages in ", stream), func() bool {
		found, err := runner.link.js.Stream(c.t.Context(), stream)
		return err == nil && found.CachedInfo().State.Msgs == messages
	})
}

func newPool(t testing.TB) *worker.Pool {
	t.Helper()
	pool, _ := workertest.Pool(t, 1)
	return pool
}

package store

import (
	"context"
	"fmt"
	"sync"
	"sync/atomic"
	"time"

	"github.com/fastsmt/fastsmt/internal/worker"
)

// Cache is a worker.Runner that answers from a store where it can, and stores what it has to run.
type Cache struct {
	worker.Runner
	store     *Store
	z3        string
	memoryMiB int

	busy    atomic.Int64
	mu      sync.Mutex
	running map[Key]chan struct{}
}

// Cache puts the store in front of runner, which has the given Z3 version.
func (s *Store) Cache(runner worker.Runner, z3Version string) *Cache {
	c := &Cache{Runner: runner, store: s, z3: z3Version, memoryMiB: worker.DefaultMemory, running: map[Key]chan struct{}{}}
	if limited, tells := runner.(interface{ MemoryMiB() int }); tells {
		c.memoryMiB = limited.MemoryMiB()
	}
	return c
}

// Solvers returns the other solvers that the runner offers.
func (c *Cache) Solvers() []string { return worker.SolversOf(c.Runner) }

// Busy returns the time that the runner has spent on jobs.
func (c *Cache) Busy() time.Duration { return time.Duration(c.busy.Load()) }

// memoryNote starts the output of a run that was out of memory. Without it the limit is taken to have been the default.
const memoryNote = "under %d MiB\n"

// isOutdated reports whether m ran out of less memory than the runner has.
func (c *Cache) isOutdated(m Measurement) bool {
	had := worker.DefaultMemory
	if m.Status == worker.OutOfMemory {
		_, _ = fmt.Sscanf(m.Output, memoryNote, &had) // else it stays
	}
	return m.Status == worker.OutOfMemory && had < c.memoryMiB
}

// Each is Store.Each for the measurements that still hold.
func (c *Cache) Each(visit func(Measurement)) error {
	return c.store.Each(c.z3, func(m Measurement) {
		if !c.isOutdated(m) {
			visit(m)
		}
	})
}

// Run is Measure, seen from the job's own limit.
func (c *Cache) Run(ctx context.Context, job worker.Job) (worker.Result, error) {
	m, _, err := c.Measure(ctx, job)
	if m.Limit > job.Limit && m.Wall > job.Limit {
		return worker.Result{Status: worker.Timeout, Parse: m.Parse, Wall: job.Limit}, err
	}
	return m.Result, err
}

// Measure returns a measurement that settles a Solve or Inspect job, possibly
// one taken under a longer limit, and whether Z3 had to run for it.
func (c *Cache) Measure(ctx context.Context, job worker.Job) (m Measurement, fresh bool, err error) {
	key := Key{job.Formula.Hash(), job.Kind, job.Strategy, c.z3}
	release, err := c.claim(ctx, key)
	if err != nil {
		return m, false, err
	}
	defer release()
	if m, ok, err := c.store.find(key, job.Limit, c.isOutdated); ok || err != nil {
		return m, false, err
	}
	start := time.Now()
	defer func() { c.busy.Add(int64(time.Since(start))) }()
	result, err := c.Runner.Run(ctx, job)
	if err == nil && result.Status == worker.Crashed {
		// Something else may have killed the child; a crash that Z3 is to blame for repeats.
		result, err = c.Runner.Run(ctx, job)
	}
	if err != nil {
		return m, false, err
	}
	if result.Status == worker.OutOfMemory {
		result.Output = fmt.Sprintf(memoryNote, c.memoryMiB) + result.Output
	}
	m = Measurement{key, job.Limit, result}
	return m, true, c.store.put(m)
}

// claim waits until nobody else is measuring key.
func (c *Cache) claim(ctx context.Context, key Key) (release func(), err error) {
	for ctx.Err() == nil {
		c.mu.Lock()
		done, busy := c.running[key]
		if !busy {
			done = make(chan struct{})
			c.running[key] = done
		}
		c.mu.Unlock()
		if !busy {
			return func() {
				c.mu.Lock()
				delete(c.running, key)
				c.mu.Unlock()
				close(done)
			}, nil
		}
		select {
		case <-done:
		case <-ctx.Done():
		}
	}
	return nil, ctx.Err()
}

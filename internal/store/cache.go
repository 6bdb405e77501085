package store

import (
	"context"
	"sync"

	"github.com/fastsmt/fastsmt/internal/worker"
)

// Cache is a worker.Runner that answers from a store where it can, and stores what it has to run.
type Cache struct {
	worker.Runner
	store *Store
	z3    string

	mu      sync.Mutex
	running map[Key]chan struct{}
}

// Cache puts the store in front of runner, which has the given Z3 version.
func (s *Store) Cache(runner worker.Runner, z3Version string) *Cache {
	return &Cache{Runner: runner, store: s, z3: z3Version, running: map[Key]chan struct{}{}}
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
	if m, ok, err := c.store.find(key, job.Limit); ok || err != nil {
		return m, false, err
	}
	result, err := c.Runner.Run(ctx, job)
	if err == nil && result.Status == worker.Crashed {
		// Something else may have killed the child; a crash that Z3 is to blame for repeats.
		result, err = c.Runner.Run(ctx, job)
	}
	if err != nil {
		return m, false, err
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

package remote

import (
	"math"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/fastsmt/fastsmt/internal/worker/remote/natstest"
)

// BenchmarkQueue shows what the queue can carry: 64 workers, each with its own connection, get jobs that take no time.
func BenchmarkQueue(b *testing.B) {
	for _, test := range []struct {
		name     string
		formulas int
	}{
		{"new-formulas", math.MaxInt},
		{"cached-formulas", 10},
	} {
		b.Run(test.name, func(b *testing.B) {
			const workers = 64
			c := newCluster(b, natstest.Start(b))
			c.options.beat = 0
			for range workers {
				c.serveAt(c.options, sleeper(1))
			}
			runner := c.dial()
			c.await("the workers", func() bool { return runner.roster.slots() == workers })
			var jobs atomic.Int64
			for b.Loop() {
				var feeders sync.WaitGroup
				for end, i := time.Now().Add(5*time.Second), 0; i < runner.Slots(); i++ {
					feeders.Go(func() {
						for time.Now().Before(end) {
							n := int(jobs.Add(1)) % test.formulas
							c.submit(runner, n, n+1, 0)()
						}
					})
				}
				feeders.Wait()
			}
			b.ReportMetric(float64(jobs.Load())/b.Elapsed().Seconds(), "jobs/s")
		})
	}
}

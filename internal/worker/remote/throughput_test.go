package remote

import (
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/fastsmt/fastsmt/internal/worker/remote/natstest"
)

// BenchmarkQueue keeps 64 sleeping workers, each with its own connection, fed for five seconds.
// Jobs that take no time show what the queue can carry.
func BenchmarkQueue(b *testing.B) {
	for _, test := range []struct {
		name     string
		length   time.Duration
		formulas int
	}{
		{"1s", time.Second, 1 << 30},
		{"100ms", 100 * time.Millisecond, 1 << 30},
		{"instant/new-formulas", 0, 1 << 30},
		{"instant/cached-formulas", 0, 10},
	} {
		b.Run(test.name, func(b *testing.B) {
			const workers = 64
			c := newCluster(b, natstest.Start(b))
			c.options.beat = 0
			for range workers {
				c.serveAt(c.options, sleeper(1))
			}
			runner := c.dial()
			c.await("the workers", func() bool { return runner.Slots() == workers })
			var jobs atomic.Int64
			for b.Loop() {
				var feeders sync.WaitGroup
				for end, i := time.Now().Add(5*time.Second), 0; i < workers; i++ {
					feeders.Go(func() {
						for time.Now().Before(end) {
							n := int(jobs.Add(1)) % test.formulas
							c.submit(runner, n, n+1, test.length)()
						}
					})
				}
				feeders.Wait()
			}
			rate := float64(jobs.Load()) / b.Elapsed().Seconds()
			b.ReportMetric(rate, "jobs/s")
			if test.length > 0 {
				b.ReportMetric(100*rate*test.length.Seconds()/workers, "%-of-ideal")
			}
		})
	}
}

// Package parallel keeps a changing number of tasks running.
package parallel

import (
	"context"
	"time"
)

// Each calls task for 0 to count-1 in order of start, with width() calls running
// at once. It stops at the first error or when ctx ends, and returns that cause
// once the running tasks have returned. Their context ends too.
func Each(ctx context.Context, count int, width func() int, task func(ctx context.Context, i int) error) error {
	ctx, stop := context.WithCancelCause(ctx)
	defer stop(nil)
	recheck := time.NewTicker(time.Second) // remote workers come and go
	defer recheck.Stop()
	done := make(chan error)
	next, running := 0, 0
	for running > 0 || next < count && ctx.Err() == nil {
		for limit := max(1, width()); running < limit && next < count && ctx.Err() == nil; next++ {
			running++
			go func(i int) { done <- task(ctx, i) }(next)
		}
		select {
		case err := <-done:
			if running--; err != nil {
				stop(err)
			}
		case <-recheck.C:
		}
	}
	return context.Cause(ctx)
}

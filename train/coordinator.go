package train

import (
	"cmp"
	"context"
	"time"

	"github.com/fastsmt/fastsmt/internal/store"
	"github.com/fastsmt/fastsmt/internal/worker"
	"github.com/fastsmt/fastsmt/train/internal/checks"
	"github.com/fastsmt/fastsmt/train/internal/choose"
)

// coordinator keeps the workers busy with a source's tasks. The source, the checks and
// the history are touched only by the goroutine that calls drive, so none of them needs a lock.
type coordinator struct {
	cache   *store.Cache
	checker *checks.Checker
}

// ended is a task that has come back.
type ended struct {
	task    choose.Task
	isCheck bool
	result  worker.Result
	finish  func()
	took    time.Duration
	err     error
}

// drive runs tasks until neither the source nor the checks have any, or one fails, or ctx ends.
func (c coordinator) drive(ctx context.Context, source choose.Source) error {
	ctx, stop := context.WithCancelCause(ctx)
	defer stop(nil)
	recheck := time.NewTicker(time.Second) // remote workers come and go
	defer recheck.Stop()
	ends := make(chan ended)
	for running := 0; ; {
		for ctx.Err() == nil && running < max(1, c.cache.Slots()) {
			next, ok := c.ask(source)
			if !ok {
				break
			}
			running++
			go func() { ends <- c.run(ctx, next) }()
		}
		if running == 0 {
			return context.Cause(ctx)
		}
		select {
		case end := <-ends:
			running--
			if err := c.tell(end); err != nil {
				stop(cmp.Or(ctx.Err(), err))
			}
		case <-recheck.C:
		}
	}
}

func (c coordinator) ask(source choose.Source) (ended, bool) {
	if trial, ok := c.checker.Ask(); ok {
		return ended{task: choose.Task{Trial: trial}, isCheck: true}, true
	}
	task, ok := source.Ask()
	return ended{task: task}, ok
}

func (c coordinator) run(ctx context.Context, end ended) ended {
	start := time.Now()
	if end.task.Chore != nil {
		end.finish, end.err = end.task.Chore(ctx)
	} else {
		var m store.Measurement
		m, _, end.err = c.cache.Measure(ctx, end.task.Trial.Job())
		end.result, end.task.Trial.Limit = m.Result, max(end.task.Trial.Limit, m.Limit)
	}
	end.took = time.Since(start)
	return end
}

func (c coordinator) tell(end ended) error {
	switch {
	case end.err != nil:
		if end.isCheck {
			c.checker.Drop(end.task.Trial)
		}
		return end.err
	case end.task.Chore != nil:
		end.finish()
	default:
		c.checker.Tell(end.task.Trial, end.result)
	}
	if end.task.Done != nil {
		end.task.Done(end.took)
	}
	return nil
}

func (r *run) drive(ctx context.Context, source choose.Source) error {
	return coordinator{r.cache, r.checker}.drive(ctx, source)
}

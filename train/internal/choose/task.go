// Package choose decides what the search does next. It is asked for tasks and told of their ends, and
// runs nothing itself, so it can be tried against a simulated solver in simulated time.
package choose

import (
	"context"
	"time"

	"github.com/fastsmt/fastsmt/train/internal/history"
)

// Task is work for one core: a trial, or else a chore.
type Task struct {
	Trial history.Trial
	// Chore may run on another goroutine. The function that it returns must run on the one that asked.
	Chore func(context.Context) (finish func(), err error)
	// Done, if set, is called once the history has the trial's result, or the chore is finished.
	Done func(took time.Duration)
}

// Source is anything that has tasks. Ask returns false if there is none until one that is under way has ended.
type Source interface{ Ask() (Task, bool) }

// Trials is a Source of the trials in a list.
type Trials []history.Trial

// Ask takes the first trial whose outcome is not known.
func (t *Trials) Ask() (Task, bool) {
	for len(*t) > 0 {
		next := (*t)[0]
		if *t = (*t)[1:]; !next.Query.Run(next.Method).Settles(next.Limit) {
			return Task{Trial: next}, true
		}
	}
	return Task{}, false
}

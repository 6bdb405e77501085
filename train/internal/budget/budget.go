// Package budget shares out a run's time: among its phases, and within the search among activities.
package budget

import (
	"context"
	"math"
	"time"

	"github.com/fastsmt/fastsmt/train/internal/tuning"
)

// Clock is the time of one call of train.
type Clock struct {
	Budget  time.Duration // of this call: less than the user's after a resume
	Earlier time.Duration // spent on the run before this call
	Elapsed func() time.Duration
}

// Start returns a clock that goes by the wall from now on.
func Start(budget time.Duration) Clock {
	start := time.Now()
	return Clock{Budget: budget, Elapsed: func() time.Duration { return time.Since(start) }}
}

// Share returns a part of the budget.
func (c Clock) Share(fraction float64) time.Duration {
	return time.Duration(fraction * float64(c.Budget))
}

// Left returns what remains of the budget.
func (c Clock) Left() time.Duration { return max(0, c.Budget-c.Elapsed()) }

// Spent returns the time of the whole run so far.
func (c Clock) Spent() time.Duration { return c.Earlier + c.Elapsed() }

// Within runs work for at most limit. Running out of that time is no error.
func Within(ctx context.Context, limit time.Duration, work func(context.Context) error) error {
	limited, cancel := context.WithTimeout(ctx, limit)
	defer cancel()
	if err := work(limited); limited.Err() == nil {
		return err
	}
	return ctx.Err()
}

// Account is the time that an activity has had.
type Account struct {
	Share tuning.Share
	Spent time.Duration

	used           float64 // seconds, each divided by the share that it came from
	tasks, running int
}

func (a *Account) share(maturity float64) float64 {
	return a.Share.Early + (a.Share.Late-a.Share.Early)*maturity
}

// Offer calls take for each account, the one furthest behind its share first, until it
// returns true. That activity then has a task under way. It returns its index, or -1.
func Offer(accounts []Account, maturity float64, take func(int) bool) int {
	idle := make([]bool, len(accounts))
	for range accounts {
		chosen, least := 0, math.Inf(1)
		for i := range accounts {
			// Tasks under way count with the mean length, or all workers would pick one activity.
			a := &accounts[i]
			mean := (a.Spent.Seconds() + 0.05) / float64(a.tasks+1)
			if used := a.used + float64(a.running)*mean/a.share(maturity); used < least && !idle[i] {
				chosen, least = i, used
			}
		}
		if idle[chosen] = !take(chosen); idle[chosen] {
			continue
		}
		// An idle activity may save up only a little, or it would crowd out the others later.
		for i := range accounts {
			if idle[i] {
				accounts[i].used = max(accounts[i].used, 0.9*accounts[chosen].used)
			}
		}
		accounts[chosen].running++
		return chosen
	}
	return -1
}

// Settle ends a task that took this long.
func (a *Account) Settle(took time.Duration, maturity float64) {
	a.used += max(took, time.Millisecond).Seconds() / a.share(maturity)
	a.Spent, a.tasks, a.running = a.Spent+took, a.tasks+1, a.running-1
}

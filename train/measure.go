package train

import (
	"context"
	"time"

	"github.com/fastsmt/fastsmt/internal/store"
	"github.com/fastsmt/fastsmt/internal/worker"
	"github.com/fastsmt/fastsmt/synth"
)

// measure returns a job's result, from the store if it is there.
func (l *ledger) measure(ctx context.Context, job worker.Job) (m store.Measurement, fresh bool, err error) {
	start := time.Now()
	if m, fresh, err = l.cache.Measure(ctx, job); fresh {
		l.mu.Lock()
		l.z3Time += time.Since(start)
		l.mu.Unlock()
	}
	return m, fresh, err
}

// solve returns what c does on s within limit, and whether that is news.
func (l *ledger) solve(ctx context.Context, s *subject, c *candidate, limit time.Duration) (run synth.Run, news bool, err error) {
	l.mu.Lock()
	run, banned := s.costs.Runs[c.sequence], c.banned
	l.mu.Unlock()
	if banned || run.Settles(limit) {
		return run, false, ctx.Err()
	}
	// Whole milliseconds survive the store exactly.
	limit = (limit + time.Millisecond - 1).Truncate(time.Millisecond)
	m, _, err := l.measure(ctx, worker.Job{Formula: s.formula, Strategy: c.text, Limit: limit})
	if err == nil {
		err = l.questionLabel(ctx, s, m.Result)
	}
	if err != nil {
		return run, false, err
	}
	l.mu.Lock()
	defer l.mu.Unlock()
	if m.Status == worker.OutOfMemory {
		m.Limit = max(m.Limit, limit) // more time would not help
	}
	l.record(s, c, m)
	return s.costs.Runs[c.sequence], true, nil
}

// inspect describes the goal that a sequence of tactics, which may be empty, leaves of s.
func (l *ledger) inspect(ctx context.Context, s *subject, sequence string, limit time.Duration) (store.Measurement, bool, error) {
	m, fresh, err := l.measure(ctx, worker.Job{Kind: worker.Inspect, Formula: s.formula, Strategy: sequence, Limit: limit})
	if err == nil {
		l.mu.Lock()
		defer l.mu.Unlock()
		if s.recordGoal(m); fresh {
			l.count++
		}
	}
	return m, fresh, err
}

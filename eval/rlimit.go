package eval

// Some versions of Z3 leave the work inside par-or out of their rlimit. A strategy with shields is then run once more, without them, for its count.

import (
	"context"
	"fmt"
	"slices"

	"github.com/fastsmt/fastsmt/internal/worker"
)

// countsAllWork reports whether the strategy's own run has its whole rlimit.
func (c comparison) countsAllWork() bool {
	return c.strategy == "" || len(c.counted) == 1 && c.counted[0].String() == c.strategy
}

// recount returns the strategy's whole rlimit on a formula that both sides solve, or else 0.
func (c comparison) recount(ctx context.Context, row *Row) (int64, error) {
	if !row.Z3.Solved || !row.Learned.Solved {
		return 0, nil
	}
	run := func(tactic string) (worker.Result, error) {
		return c.Runner.Run(ctx, worker.Job{Formula: row.formula, Strategy: tactic, Limit: c.Timeout, InProgram: true})
	}
	var total, reading int64
	for i, part := range c.counted {
		if i == 1 { // each run counts reading the formula, which the strategy does once
			idle, err := run("fail")
			if reading = idle.Rlimit; err != nil {
				return 0, err
			}
		}
		result, err := run(part.String())
		switch total += result.Rlimit - reading; {
		case err == nil && result.Status.Decided():
			return total, nil
		case err != nil || result.Status != worker.Unknown:
			return 0, err
		}
	}
	return 0, nil
}

// rlimitNote says why a report has no rlimit speedup, or how it came by one.
func (c comparison) rlimitNote(r *Report) string {
	const none = "There is no rlimit speedup: "
	switch {
	case r.Both == 0:
		return none + "no formula was solved by both."
	case c.Command != nil:
		return none + "a command does not report its count."
	case c.older != nil:
		return none + "two versions of Z3 count differently."
	case c.counted == nil && c.strategy != "":
		return none + "Z3 " + r.Z3Version + " does not count the work in parallel lanes."
	case c.countsAllWork() && r.RlimitSpeedup == nil:
		return none + "Z3 counted no work."
	case c.countsAllWork():
		return ""
	}
	note := "Z3 " + r.Z3Version + " does not count the work inside par-or, so the rlimit is from a second run, without the shields."
	recounted := slices.DeleteFunc(slices.Clone(r.Rows), func(row Row) bool { return row.Learned.Rlimit == 0 })
	if missing := r.Both - len(recounted); missing > 0 {
		note += fmt.Sprintf(" That run did not solve %d of the %d formulas.", missing, r.Both)
	}
	return note
}

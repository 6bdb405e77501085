package eval

import (
	"cmp"
	"context"
	"strconv"
	"strings"

	"github.com/fastsmt/fastsmt/internal/parallel"
	"github.com/fastsmt/fastsmt/internal/worker"
	"github.com/fastsmt/fastsmt/strategy"
)

// Trace finds which leaf of s solves each solved formula, by running a copy of s that prints its progress.
// A report from Compare runs the form of s that it has measured.
// No other figure of the report changes. If ctx ends first, some rows stay without a leaf.
func (r *Report) Trace(ctx context.Context, s *strategy.Strategy, options Options) error {
	c, z3Version, release, err := newComparison(options)
	if err != nil {
		return err
	}
	defer release()
	traced := cmp.Or(r.measured, strategy.Z3Version(z3Version).Guarded(s)).Traced().String()
	err = parallel.Each(ctx, len(r.Rows), c.Runner.Slots, func(ctx context.Context, i int) error {
		row := &r.Rows[i]
		if !row.Learned.Solved || row.formula == nil {
			return nil
		}
		result, err := c.Runner.Run(ctx, worker.Job{Formula: row.formula, Strategy: traced, Limit: c.Timeout})
		if at := strings.LastIndex(result.Output, "leaf "); at >= 0 && result.Status.Decided() {
			number, _, _ := strings.Cut(result.Output[at+len("leaf "):], "\n")
			row.Leaf, _ = strconv.Atoi(number) // else it stays unknown
		}
		return err
	})
	if ctx.Err() != nil {
		return nil //nolint:nilerr // running out of time is no fault
	}
	return err
}

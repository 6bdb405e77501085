package train

import (
	"context"
	"strings"
	"sync/atomic"

	"github.com/fastsmt/fastsmt/datasets"
	"github.com/fastsmt/fastsmt/internal/parallel"
	"github.com/fastsmt/fastsmt/internal/worker"
	"github.com/fastsmt/fastsmt/strategy"
	"github.com/fastsmt/fastsmt/train/internal/tuning"
)

// shieldsPay reports whether slices with MBQI should be shielded: this Z3 needs it, and few of the formulas would skip them.
func (r *run) shieldsPay(ctx context.Context, formulas []*datasets.Formula) (bool, error) {
	if !r.history.Instantiates() || !strings.HasPrefix(r.z3Version, "4.8.") {
		return false, nil
	}
	sample, reached := formulas[:min(len(formulas), tuning.ShieldSample)], atomic.Int64{}
	err := parallel.Each(ctx, len(sample), r.cache.Slots, func(ctx context.Context, i int) error {
		// It is no method, so it stays out of the store.
		result, err := r.cache.Runner.Run(ctx, worker.Job{Kind: worker.Inspect, Formula: sample[i], Strategy: strategy.RecursionTest().String(), Limit: tuning.ProbeLimit})
		if result.Status == worker.Done {
			reached.Add(1)
		}
		return err
	})
	return float64(reached.Load()) >= tuning.ShieldedShare*float64(len(sample)), err
}

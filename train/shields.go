package train

import (
	"context"
	"sync/atomic"

	"github.com/fastsmt/fastsmt/datasets"
	"github.com/fastsmt/fastsmt/internal/parallel"
	"github.com/fastsmt/fastsmt/internal/worker"
	"github.com/fastsmt/fastsmt/strategy"
	"github.com/fastsmt/fastsmt/train/internal/history"
	"github.com/fastsmt/fastsmt/train/internal/tuning"
)

// shieldsPay reports whether slices with MBQI should be shielded: this Z3 needs it, and few of the formulas would skip them.
func (r *run) shieldsPay(ctx context.Context, formulas []*datasets.Formula) (bool, error) {
	switch z3 := r.history.Z3; {
	case !r.history.Instantiates() || !z3.Has(strategy.MBQIEscapes):
		return false, nil
	case z3.Has(strategy.ParOrForgets):
		return r.mostPass(ctx, strategy.RecursionTest(), formulas)
	default:
		return true, nil
	}
}

// reachable returns the catalogue, less all that would stand behind the gate for recursive functions if many of the formulas stop there.
func (r *run) reachable(ctx context.Context, catalogue *strategy.Catalogue, logic string, formulas []*datasets.Formula) (*strategy.Catalogue, error) {
	z3 := strategy.Z3Version(r.z3Version)
	if passes, err := r.mostPass(ctx, z3.Gate(logic), formulas); passes || err != nil {
		return catalogue, err
	}
	return history.Keeping(catalogue, func(s *strategy.Strategy) bool { return s.Solver() != "" || z3.SafeBesideRecursion(s) }), nil
}

// mostPass tries a test on a sample of the formulas. One on which it runs out of time has not failed it.
func (r *run) mostPass(ctx context.Context, test *strategy.Strategy, formulas []*datasets.Formula) (bool, error) {
	sample, passed := formulas[:min(len(formulas), tuning.TestSample)], atomic.Int64{}
	err := parallel.Each(ctx, len(sample), r.cache.Slots, func(ctx context.Context, i int) error {
		// It is no method, so it stays out of the store.
		result, err := r.cache.Runner.Run(ctx, worker.Job{Kind: worker.Inspect, Formula: sample[i], Strategy: test.String(), Limit: tuning.ProbeLimit})
		if result.Status == worker.Done || result.Status == worker.Timeout {
			passed.Add(1)
		}
		return err
	})
	return float64(passed.Load()) >= tuning.PassingShare*float64(len(sample)), err
}

package train

import (
	"context"
	"slices"
	"time"

	"github.com/fastsmt/fastsmt/datasets"
	"github.com/fastsmt/fastsmt/eval"
	"github.com/fastsmt/fastsmt/internal/parallel"
	"github.com/fastsmt/fastsmt/internal/worker"
	"github.com/fastsmt/fastsmt/models"
	"github.com/fastsmt/fastsmt/train/internal/budget"
	"github.com/fastsmt/fastsmt/train/internal/tuning"
)

// measureBaseline runs plain check-sat, under the user's own timeout, on as many held-out formulas as fit. It
// comes first so that the run knows how much time to keep for the end. Nothing else sees its results.
func (r *run) measureBaseline(ctx context.Context) error {
	test := fairOrder(r.split.Test)
	finished, start := make([]bool, len(test)), time.Now()
	err := budget.Within(ctx, r.clock.Share(tuning.BaselineShare), func(ctx context.Context) error {
		return parallel.Each(ctx, len(test), r.cache.Slots, func(ctx context.Context, i int) error {
			if i >= tuning.FirmVerdict && time.Since(start) > r.clock.Share(tuning.BaselineShare/2) {
				return nil
			}
			_, _, err := r.cache.Measure(ctx, worker.Job{Formula: test[i].AsAsked(), Limit: r.options.Timeout, InProgram: true})
			finished[i] = err == nil
			return err
		})
	})
	for i, f := range test {
		if finished[i] {
			r.baselined = append(r.baselined, f)
		}
	}
	if enough := min(len(test), tuning.FirmVerdict); len(r.baselined) < enough {
		each := time.Since(start) / time.Duration(len(r.baselined)+r.cache.Slots()) // those that were cut short count too
		r.summary.EnoughBudget = max(each.Seconds()*float64(enough)/tuning.BaselineShare, 2*r.options.Budget.Seconds())
	}
	return err
}

// test runs the exported text on the held-out formulas: those with a baseline, then others while time is left.
func (r *run) test(ctx context.Context) error {
	model, err := models.Parse(r.result.Model.Name, r.result.Model.Text())
	if err != nil {
		return err
	}
	formulas := r.heldOut()
	limit := max(r.clock.Left()-r.clock.Share(tuning.WritingShare+r.lastShare()), r.clock.Share(tuning.TestShare/3))
	if r.incumbent != nil {
		limit = limit * 2 / 3
	}
	if r.result.Report, err = r.compare(ctx, model, formulas, limit); err != nil {
		return err
	}
	if r.incumbent != nil {
		// An earlier run has left most of its measurements in the store.
		earlier, err := r.compare(ctx, *r.incumbent, formulas, max(r.clock.Left(), r.clock.Share(tuning.TestShare/3)))
		if err != nil {
			return err
		}
		if !beats(r.result.Report, earlier) {
			r.challenger, r.result.Model, r.result.Report, model = &model, *r.incumbent, earlier, *r.incumbent
		}
	}
	return budget.Within(ctx, r.clock.Left()+r.clock.Share(2*tuning.WritingShare-r.lastShare()), func(ctx context.Context) error {
		return r.result.Report.Trace(ctx, model.Strategy, r.evalOptions())
	})
}

func (r *run) heldOut() []*datasets.Formula {
	return slices.Concat(r.baselined, slices.DeleteFunc(fairOrder(r.split.Test), func(f *datasets.Formula) bool { return slices.Contains(r.baselined, f) }))
}

func (r *run) evalOptions() eval.Options {
	return eval.Options{Timeout: r.options.Timeout, Runner: r.cache, Solvers: r.options.Solvers, Warn: func(fault error) { r.options.Notify("skipped " + fault.Error()) }}
}

func (r *run) compare(ctx context.Context, model models.Model, formulas []*datasets.Formula, limit time.Duration) (report *eval.Report, err error) {
	err = budget.Within(ctx, limit, func(ctx context.Context) (err error) {
		report, err = eval.Compare(ctx, model, formulas, r.evalOptions())
		return err
	})
	return report, err
}

// beats reports whether a challenger has been measured on most of the formulas that the incumbent has, and is better on those.
func beats(challenger, incumbent *eval.Report) bool {
	theirs := map[string]eval.Outcome{}
	for _, row := range incumbent.Rows {
		theirs[row.Name] = row.Learned
	}
	shared, ours, old := 0, 0.0, 0.0
	for _, row := range challenger.Rows {
		if outcome, measured := theirs[row.Name]; measured {
			shared++
			ours += tuning.StartCost.Seconds() + row.Price(row.Learned, outcome, incumbent.Timeout)
			old += tuning.StartCost.Seconds() + row.Price(outcome, row.Learned, incumbent.Timeout)
		}
	}
	if incumbent.Learned.Wrong > 0 || challenger.Learned.Wrong > 0 {
		return challenger.Learned.Wrong == 0
	}
	return shared >= tuning.FewestToReplace && 2*shared >= len(theirs) && ours < (1-tuning.GainToReplace)*old
}

package train

import (
	"context"
	"slices"
	"strings"
	"time"

	"github.com/fastsmt/fastsmt/eval"
	"github.com/fastsmt/fastsmt/train/internal/budget"
	"github.com/fastsmt/fastsmt/train/internal/choose"
	"github.com/fastsmt/fastsmt/train/internal/folder"
	"github.com/fastsmt/fastsmt/train/internal/tuning"
)

// testOptions measures the best single set of options on whole held-out scripts, for a tool that can pass options but no tactic.
func (r *run) testOptions(ctx context.Context) error {
	method, options := choose.BestOptions(r.history, r.pool.Active(), r.options.Timeout)
	if method == nil || r.challenger != nil {
		return nil
	}
	r.checker.VetMethod(method)
	if err := r.drive(ctx, &choose.Trials{}); err != nil || method.Banned {
		return err
	}
	defer func(start time.Time) { r.uncounted += time.Since(start) }(time.Now())
	// Validation had no part in the choice, so its queries are unseen too.
	formulas := fairOrder(slices.Concat(r.split.Test, r.split.Validation))
	return budget.Within(ctx, max(r.clock.Left()-r.clock.Share(tuning.WritingShare), r.clock.Share(tuning.OptionsShare/4)), func(ctx context.Context) (err error) {
		r.result.Report.Options, err = eval.CompareOptions(ctx, options, formulas, r.evalOptions())
		return err
	})
}

// keepTimeForOptions sets aside the share of the budget that testOptions will need.
func (r *run) keepTimeForOptions() {
	r.optionsShare = 0
	if method, _ := choose.BestOptions(r.history, r.pool.Active(), r.options.Timeout); method != nil {
		r.optionsShare = tuning.OptionsShare
	}
}

// deliverOptions writes the set of options, if that alone is better.
func (r *run) deliverOptions() error {
	report := r.result.Report.Options
	if report == nil || report.Verdict != eval.Better {
		return nil
	}
	return r.folder.Write(folder.OptionsFile, "; fastsmt options format: 1\n; z3: "+r.z3Version+"\n"+strings.Join(report.Lines, "\n")+"\n")
}

package eval

// A plan is measured as a series of trials, whose times are added up as solve would spend them on one core.

import (
	"cmp"
	"context"
	"slices"
	"strings"
	"sync"
	"time"

	"github.com/fastsmt/fastsmt/datasets"
	"github.com/fastsmt/fastsmt/features"
	"github.com/fastsmt/fastsmt/internal/worker"
	"github.com/fastsmt/fastsmt/strategy"
)

// trials runs methods on one formula, and none again if its last trial tells what would happen.
type trials struct {
	runner   worker.Runner
	formula  *datasets.Formula
	latest   map[string]trial // by method; the baseline is ""
	hasModel bool
}

type trial struct {
	worker.Result
	limit time.Duration
}

func (t *trials) run(ctx context.Context, method string, limit time.Duration) (worker.Result, error) {
	limit = (limit + time.Millisecond - 1).Truncate(time.Millisecond)
	known, tried := t.latest[method]
	if !tried || known.Status == worker.Timeout && known.limit < limit {
		job := worker.Job{Formula: t.formula, Strategy: method, Limit: limit}
		if method == "" {
			job.Formula = t.formula.AsAsked()
		}
		result, err := t.runner.Run(ctx, job)
		if err != nil {
			return result, err
		}
		known = trial{result, limit}
		t.latest[method], t.hasModel = known, t.hasModel || result.Proven()
	}
	// solve kills a method at its limit, however slow that is to stop by itself.
	if known.Status == worker.Timeout || known.limit > limit && known.Wall > limit {
		return worker.Result{Status: worker.Timeout, Parse: known.Parse, Wall: limit}, nil
	}
	return known.Result, nil
}

// step is a slice as the runner takes it.
type step struct {
	method string
	limit  time.Duration // zero for none
	inZ3   bool
	joined bool // it runs in the z3 of the step before it, which has read the formula
}

// stepsFor returns the slices that the plan has for f, and last the baseline's.
func (c planComparison) stepsFor(f *datasets.Formula) (steps []step) {
	counts := sync.OnceValue(func() []float64 { return features.Count(f.Text()) })
	all := c.plan.Strategy.Slices(c.plan.Logic, func(feature string, threshold int) bool {
		i := slices.Index(features.CountNames(), feature)
		return i >= 0 && counts()[i] > float64(threshold)
	})
	uses := map[string]int{}
	for _, slice := range all {
		if slice.Method != nil {
			uses[slice.Method.String()]++
		}
	}
	open := false
	for _, slice := range append(all, strategy.Slice{}) {
		s, joins := step{limit: slice.Limit, inZ3: true}, false
		switch method := slice.Method; {
		case method == nil:
		case method.Solver() == "":
			s.method = method.String()
			joins = s.limit > 0 && uses[s.method] == 1 && strategy.Z3Version(c.plan.Z3Version).CanBeSliced(method)
		case c.located[method.Solver()] == "":
			continue
		default:
			s.method, s.inZ3 = strings.Replace(method.String(), method.Solver(), c.located[method.Solver()], 1), false
		}
		s.joined, open = open && joins, joins
		steps = append(steps, s)
	}
	return steps
}

// follow returns the plan's answer with all the time that it took, and the method that gave it.
// As in solve, a slice that fails or has an invalid model is passed over.
func (c planComparison) follow(ctx context.Context, t *trials) (total worker.Result, by string, err error) {
	spent, ended := map[string]time.Duration{}, map[string]bool{}
	end := c.Timeout
	total.Status = worker.Timeout
	for _, s := range c.stepsFor(t.formula) {
		had, resumed := spent[s.method]
		if ended[s.method] || s.limit > 0 && s.limit <= had {
			continue
		}
		if total.Wall >= end {
			break
		}
		most := had + end - total.Wall
		result, err := t.run(ctx, s.method, min(cmp.Or(s.limit, most), most))
		if err != nil {
			return total, "", err
		}
		if !resumed && !s.joined {
			if total.Wall += result.Parse; s.inZ3 {
				total.Wall += c.z3Start
			}
		}
		total.Wall += max(0, result.Wall-had)
		spent[s.method], ended[s.method] = max(had, result.Wall), result.Status != worker.Timeout
		switch {
		case total.Wall > end:
		case result.Status.Decided():
			return worker.Result{Status: result.Status, Wall: total.Wall}, cmp.Or(s.method, "baseline"), nil
		case s.method == "" && ended[""]:
			if total.Status = result.Status; result.Status == worker.Unknown && c.plan.AfterUnknown != nil {
				end = min(end, total.Wall+*c.plan.AfterUnknown)
			}
		}
	}
	if total.Wall = min(total.Wall, end); total.Wall >= c.Timeout {
		total.Status = worker.Timeout
	}
	return total, "", nil
}

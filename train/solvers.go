package train

import (
	"context"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"github.com/fastsmt/fastsmt/datasets"
	"github.com/fastsmt/fastsmt/features"
	"github.com/fastsmt/fastsmt/internal/machine"
	"github.com/fastsmt/fastsmt/internal/parallel"
	"github.com/fastsmt/fastsmt/internal/worker"
	"github.com/fastsmt/fastsmt/strategy"
	"github.com/fastsmt/fastsmt/train/internal/folder"
	"github.com/fastsmt/fastsmt/train/internal/history"
	"github.com/fastsmt/fastsmt/train/internal/tuning"
)

// otherSolvers returns a catalogue's entry for each solver that the runner offers beside Z3, if it can read the theories.
func (r *run) otherSolvers(ctx context.Context, theories []string) (entries []strategy.Entry, err error) {
	offered := worker.SolversOf(r.cache)
	if slices.Equal(offered, []string{strategy.Bounded}) { // the engine alone does better in turns beside the strategy than in a plan
		return nil, nil
	}
	for _, name := range offered {
		entry, reads := strategy.SolverEntry(name, theories)
		switch {
		case name == strategy.Bounded && (!reads || !slices.Contains(theories, "nonlinear") || r.options.Catalogue != ""):
		case !reads:
			lacking := slices.DeleteFunc(slices.Clone(theories), func(theory string) bool {
				_, reads := strategy.SolverEntry(name, []string{theory})
				return reads
			})
			r.options.Notify(fmt.Sprintf("%s is left out, since it cannot read formulas with %s", name, strings.Join(lacking, ", ")))
		default:
			if entry.Knobs, err = r.acceptedKnobs(ctx, entry); err != nil {
				return nil, err
			}
			entry.Weight = tuning.SolverWeight
			entries, r.solvers = append(entries, entry), append(r.solvers, name)
		}
	}
	return entries, nil
}

// acceptedKnobs returns a solver's options, less the values that this version of it rejects.
func (r *run) acceptedKnobs(ctx context.Context, entry strategy.Entry) ([]strategy.Knob, error) {
	knobs := slices.Clone(entry.Knobs)
	err := parallel.Each(ctx, len(knobs), r.cache.Slots, func(ctx context.Context, i int) (err error) {
		knobs[i].Values = slices.DeleteFunc(slices.Clone(knobs[i].Values), func(value string) bool {
			if value == knobs[i].Default || err != nil {
				return false
			}
			method := strategy.Tactic(entry.Name, strategy.Param{Name: knobs[i].Name, Value: value})
			var result worker.Result
			result, err = r.cache.Run(ctx, worker.Job{Formula: worker.Text(""), Strategy: method.String(), Limit: time.Second})
			return result.Status == worker.BadStrategy
		})
		return err
	})
	return slices.DeleteFunc(knobs, func(k strategy.Knob) bool { return len(k.Values) < 2 }), err
}

// planShare returns the part of the search that goes to the plan.
func (r *run) planShare() float64 {
	if r.forSolve == nil {
		return 0
	}
	return tuning.PlanShare
}

// count gives each query the counts that a plan may branch on.
func (r *run) count(ctx context.Context) {
	queries := slices.Concat(r.training, r.validation)
	_ = parallel.Each(ctx, len(queries), machine.Cores, func(_ context.Context, i int) error { // only ctx can fail it, and that ends the run
		copy(queries[i].Counts(), features.Count(queries[i].Formula.Text()))
		return nil
	})
}

// saveDisputed keeps a query on which two answers differ, for a report to the solver that is wrong.
func (r *run) saveDisputed(q *history.Query) {
	name := filepath.Join(folder.DisputedFolder, q.Hash+".smt2")
	err := os.MkdirAll(filepath.Join(r.options.Out, folder.DisputedFolder), 0o755)
	if err == nil {
		err = r.folder.Write(name, q.Formula.(*datasets.Formula).Text()+"(check-sat)\n")
	}
	if err != nil {
		r.options.Notify(fmt.Sprintf("two methods disagree on %s, which could not be saved: %v", q.Name, err))
		return
	}
	r.options.Notify(fmt.Sprintf("two methods disagree on %s; the query is in %s", q.Name, filepath.Join(r.options.Out, name)))
}

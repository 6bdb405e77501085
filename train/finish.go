package train

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"time"

	"github.com/fastsmt/fastsmt/eval"
	"github.com/fastsmt/fastsmt/internal/parallel"
	"github.com/fastsmt/fastsmt/internal/worker"
	"github.com/fastsmt/fastsmt/models"
	"github.com/fastsmt/fastsmt/strategy"
	"github.com/fastsmt/fastsmt/synth"
)

// testLimit is the timeout, or less if a few timeouts would use up the baseline's share.
func (r *run) testLimit() time.Duration {
	affordable := time.Duration(baselineShare*float64(r.Budget)) * time.Duration(r.cache.Slots()) / 6
	return min(r.Timeout, synth.SliceLimit(affordable))
}

// measureBaseline runs plain check-sat on as many held-out formulas as fit. It comes
// first so that the run knows how much time to keep for the end. Nothing else sees its results.
func (r *run) measureBaseline(ctx context.Context) error {
	test := fairOrder(r.split.Test)
	finished := make([]bool, len(test))
	err := within(ctx, r.clock.share(baselineShare), func(ctx context.Context) error {
		return parallel.Each(ctx, len(test), r.cache.Slots, func(ctx context.Context, i int) error {
			_, _, err := r.measure(ctx, worker.Job{Formula: test[i], Limit: r.testLimit()})
			finished[i] = err == nil
			return err
		})
	})
	for i, f := range test {
		if finished[i] {
			r.baselined = append(r.baselined, f)
		}
	}
	return err
}

// metered is the ledger as a worker.Runner.
type metered struct{ *ledger }

func (m metered) Slots() int { return m.cache.Slots() }

func (m metered) Run(ctx context.Context, job worker.Job) (worker.Result, error) {
	if _, _, err := m.measure(ctx, job); err != nil {
		return worker.Result{}, err
	}
	return m.cache.Run(ctx, job)
}

// test runs the exported text on the held-out formulas: those with a baseline, then others while time is left.
func (r *run) test(ctx context.Context) error {
	model, err := models.Parse(r.result.Model.Name, r.result.Model.Text())
	if err != nil {
		return err
	}
	formulas, first := r.baselined, map[string]bool{}
	for _, f := range formulas {
		first[f.Hash()] = true
	}
	for _, f := range fairOrder(r.split.Test) {
		if !first[f.Hash()] {
			formulas = append(formulas, f)
		}
	}
	options := eval.Options{Timeout: r.testLimit(), Runner: metered{r.ledger}, Warn: func(fault error) { r.Notify("skipped " + fault.Error()) }}
	err = within(ctx, max(r.clock.left()-r.clock.share(0.005), r.clock.share(testShare/3)), func(ctx context.Context) (err error) {
		r.result.Report, err = eval.Compare(ctx, model, formulas, options)
		return err
	})
	if err != nil {
		return err
	}
	return within(ctx, r.clock.left()+r.clock.share(0.01), func(ctx context.Context) error {
		return r.result.Report.Trace(ctx, model.Strategy, options)
	})
}

// finish writes the strategy with its held-out result, and the report.
func (r *run) finish() error {
	report := r.result.Report
	r.summary.Measurements, r.summary.Sequences, r.summary.Banned = r.count, len(r.candidates), r.banned
	r.summary.Seconds, r.summary.Curve = r.clock.spent().Seconds(), r.folder.state.Curve
	r.summary.Z3Share = r.z3Time.Seconds() / time.Since(r.clock.start).Seconds() / float64(r.cache.Slots())
	report.Training, report.Skipped = &r.summary, report.Skipped+r.skipped

	model := &r.result.Model
	model.HeldOut, model.BeatsDefault = report.Headline(), report.BeatsDefault() && !r.result.IsDefault
	if report.Learned.Wrong > 0 {
		r.Notify("the strategy gave a wrong answer on a held-out formula; do not use it before you have trained again with that formula")
	}
	page, pageErr := report.HTML()
	data, dataErr := json.MarshalIndent(report, "", "  ")
	if err := errors.Join(pageErr, dataErr, r.folder.writeModel(*model), r.folder.write("report.html", page), r.folder.write("report.json", string(data)+"\n")); err != nil {
		return err
	}
	r.folder.state.Finished = true
	return r.saveState()
}

// deliver writes a strategy, and only then makes it the result.
func (r *run) deliver(model models.Model) error {
	err := r.folder.writeModel(model)
	if err == nil {
		r.result.Model = model
	}
	return err
}

const interruptedNote = "not measured: the run was interrupted"

// writeUnfinished writes the best strategy so far after an interrupt. One that has been validated, now or before, stays.
func (r *run) writeUnfinished(ctx context.Context) error {
	r.result.Report = nil
	if old, err := models.Load(r.Out); r.result.Model.Strategy == nil && r.clock.earlier > 0 && err == nil && old.HeldOut != interruptedNote && r.folder.state.Horizon > 0 {
		r.result.Model = old
	}
	if r.result.Model.Strategy != nil {
		return r.saveState()
	}
	// The traps take a moment. If the workers are gone, Z3's default is the safe thing to write.
	ctx, cancel := context.WithTimeout(context.WithoutCancel(ctx), 3*time.Second)
	defer cancel()
	plan, err := r.quickPlan(ctx)
	if err != nil {
		plan = synth.Quick(r.problem(nil, r.Timeout))
	}
	return errors.Join(r.deliver(r.model(plan, interruptedNote)), r.saveState())
}

func (r *run) model(plan *synth.Plan, heldOut string) models.Model {
	r.mu.Lock()
	defer r.mu.Unlock()
	return r.folder.state.model(r.Out, plan, 1, heldOut)
}

func (s state) model(folder string, plan *synth.Plan, cores int, heldOut string) models.Model {
	// On formulas this quick, the time to build the strategy counts.
	const quickSeconds = 0.03
	ending, curve := strategy.Default(s.Logic), s.Curve
	if n := len(curve); n > 0 && curve[n-1].Formulas > firstAdmitted && curve[n-1].PAR2 < quickSeconds*float64(curve[n-1].Formulas) {
		ending = strategy.LeanDefault(s.Logic)
	}
	return models.Model{
		Name: filepath.Join(folder, models.FileName), Strategy: plan.Strategy(ending, cores).Guarded(),
		Logic: s.Logic, Z3Version: s.Z3Version, Data: s.Data, Budget: s.Budget, HeldOut: heldOut,
	}
}

// writeModel replaces the folder's strategy, and removes the reports, which describe the old one.
func (f *folder) writeModel(model models.Model) error {
	if err := f.write(models.FileName, model.Text()); err != nil {
		return err
	}
	for _, name := range []string{"report.html", "report.json"} {
		if err := os.Remove(filepath.Join(f.path, name)); err != nil && !errors.Is(err, os.ErrNotExist) {
			return fmt.Errorf("cannot remove the old report: %w", err)
		}
	}
	return nil
}

package train

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"path/filepath"
	"slices"
	"time"

	"github.com/fastsmt/fastsmt/datasets"
	"github.com/fastsmt/fastsmt/eval"
	"github.com/fastsmt/fastsmt/models"
	"github.com/fastsmt/fastsmt/strategy"
	"github.com/fastsmt/fastsmt/synth"
	"github.com/fastsmt/fastsmt/train/internal/folder"
	"github.com/fastsmt/fastsmt/train/internal/history"
	"github.com/fastsmt/fastsmt/train/internal/tuning"
)

// What a strategy's header says in place of a held-out result.
const (
	interruptedNote = "not measured: the run was interrupted"
	unmeasuredNote  = "not measured yet"
)

// finish writes the strategy with its held-out result, and the report.
func (r *run) finish() error {
	report, summary := r.result.Report, &r.summary
	summary.Measurements, summary.Sequences, summary.Banned = r.history.Count, len(r.history.Methods()), r.checker.Banned
	summary.Seconds, summary.Curve = r.clock.Spent().Seconds(), r.folder.State().Curve
	summary.Z3Share = r.cache.Busy().Seconds() / (r.clock.Elapsed() - r.uncounted).Seconds() / float64(r.cache.Slots())
	report.Training, report.Skipped = summary, report.Skipped+r.skipped
	r.folder.Update(func(s *folder.State) { s.Finished, s.Spent = true, r.clock.Spent() })
	if r.challenger != nil {
		r.result.Challenger, r.result.IsDefault = filepath.Join(r.options.Out, folder.ChallengerFile), false
		summary.KeptBaseline, summary.Origins = false, nil
		r.folder.Update(func(s *folder.State) { s.KeptDefault = false })
		r.options.Notify(fmt.Sprintf("the new strategy was not shown to beat %s, which stays; the new one is in %s", r.result.Model.Name, r.result.Challenger))
		return errors.Join(r.folder.Write(folder.ChallengerFile, r.challenger.Text()), r.deliverPlan(), r.folder.Save())
	}
	// Any difference is noise, unless the baseline is Z3's incremental solver.
	if r.result.IsDefault && report.Learned.Wrong == 0 && report.Conversations == nil && !slices.ContainsFunc(r.split.Test, isIncremental) {
		report.Verdict, report.Command = eval.NoGainShown, ""
	}
	model := r.result.Model
	model.HeldOut, model.BeatsDefault = report.Headline(), report.Verdict == eval.Better
	if report.Conversations != nil && !r.recommendsStrategy {
		model.BeatsDefault = false
	}
	if report.Learned.Wrong > 0 {
		r.options.Notify("the strategy gave a wrong answer on a held-out formula; do not use it before you have trained again with that formula")
	}
	page, pageErr := report.HTML()
	data, dataErr := json.MarshalIndent(report, "", "  ")
	if err := errors.Join(pageErr, dataErr, r.deliver(model), r.deliverPlan()); err != nil {
		return err
	}
	if err := errors.Join(r.folder.Write(folder.PageFile, page), r.folder.Write(folder.ReportFile, string(data)+"\n"), r.deliverOptions()); err != nil {
		return err
	}
	return r.folder.Save()
}

func isIncremental(f *datasets.Formula) bool { return f.Incremental }

// deliver writes a strategy, and only then makes it the result. It keeps any that an earlier call has finished.
func (r *run) deliver(model models.Model) error {
	old, unreadable := models.Load(filepath.Join(r.options.Out, models.FileName))
	keptIn, err := r.folder.WriteStrategy(model, !r.written && (unreadable != nil || old.HeldOut != interruptedNote || r.folder.State().Foreign))
	if err != nil {
		return err
	}
	if r.result.Model, r.written = model, true; keptIn != "" {
		r.result.Earlier = keptIn
		r.options.Notify("the earlier strategy and its reports are now in " + keptIn)
	}
	r.folder.Update(func(s *folder.State) { s.Foreign = false })
	return r.folder.Save()
}

// writeUnfinished writes the best strategy so far after an interrupt. One that has been validated, now or before, stays.
func (r *run) writeUnfinished(ctx context.Context) error {
	r.folder.Update(func(s *folder.State) { s.Spent = r.clock.Spent() })
	if r.result.Report = nil; r.incumbent != nil {
		r.result.Model = *r.incumbent
	} else if old, err := models.Load(r.options.Out); !r.written && err == nil && old.HeldOut != interruptedNote && !r.folder.State().Foreign {
		r.result.Model = old
	}
	if r.result.Model.Strategy != nil {
		return r.folder.Save()
	}
	// The traps take a moment. If the workers are gone, Z3's default is the safe thing to write.
	ctx, cancel := context.WithTimeout(context.WithoutCancel(ctx), 3*time.Second)
	defer cancel()
	for {
		plan := synth.Quick(r.history.Problem(false, r.pool.Active(), r.options.Timeout))
		sound, err := r.vet(ctx, plan)
		if err != nil {
			plan = synth.Quick(r.history.Problem(false, nil, r.options.Timeout))
		}
		if sound || err != nil {
			return r.deliver(modelOf(r.folder, plan, 1, interruptedNote))
		}
	}
}

func modelOf(f *folder.Folder, plan *synth.Plan, cores int, heldOut string) models.Model {
	s := f.State()
	ending := strategy.Default(s.Logic)
	if n := len(s.Curve); n > 0 && s.Curve[n-1].Formulas > tuning.FirstAdmitted && s.Curve[n-1].PAR2 < tuning.QuickSet.Seconds()*float64(s.Curve[n-1].Formulas) {
		ending = strategy.LeanDefault(s.Logic)
	}
	z3, whole := strategy.Z3Version(s.Z3Version), plan.Strategy(ending, cores)
	if s.ShieldsMBQI {
		whole = z3.ShieldingMBQI(whole, s.Options)
	}
	model := models.Model{
		Name: filepath.Join(f.Path, models.FileName), Strategy: whole,
		Logic: s.Logic, Z3Version: s.Z3Version, Data: s.Data, Budget: s.Budget, HeldOut: heldOut,
	}
	model.Strategy = model.For(z3)
	return model
}

// learnAfterUnknown tells solve how long the model's slices may go on after a quick unknown, if the baseline has said any.
func (r *run) learnAfterUnknown(model *models.Model, plan *synth.Plan) {
	if longest, learned := plan.AfterUnknown(history.Snapshot(slices.Concat(r.pool.Active(), r.validation))); learned {
		model.AfterUnknown = &longest
	}
}

package train

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/fastsmt/fastsmt/internal/atomicfile"
	"github.com/fastsmt/fastsmt/models"
	"github.com/fastsmt/fastsmt/synth"
	"github.com/fastsmt/fastsmt/train/internal/folder"
	"github.com/fastsmt/fastsmt/train/internal/history"
)

// Target is how a strategy will be used. The zero value is one core and the run's own timeout.
type Target struct {
	Timeout time.Duration
	Cores   int
	File    string // to write; the folder's own strategy if empty
}

// Recompile makes a strategy for target from the measurements in a run folder, and writes it. It does not run Z3.
func Recompile(ctx context.Context, path string, target Target) (result *Result, err error) {
	f, err := folder.Open(path, false)
	if err != nil {
		return nil, err
	}
	defer func() { err = errors.Join(err, f.Close()) }()
	state := f.State()
	run, err := loadRun(f)
	if err != nil {
		return nil, err
	}
	if target.Cores > 1 && !run.history.AllowsParOr() {
		return nil, errors.New("lanes need par-or, with which Z3 can answer wrongly on formulas that have functions; leave out --cores")
	}
	timeout := cmp.Or(target.Timeout, state.Timeout)
	problem := run.vetted(run.history.Problem(false, run.pool.Active(), timeout))
	plans := synth.Propose(ctx, problem)
	if ctx.Err() != nil {
		return nil, ctx.Err()
	}
	plan, beatsDefault := plans[0], !state.KeptDefault
	// New slices were never run in validation, so only the formulas that no plan has a gap on can choose.
	known := slices.DeleteFunc(history.Snapshot(run.validation), func(formula *synth.Formula) bool {
		return slices.ContainsFunc(plans, func(p *synth.Plan) bool { return p.Within(state.Horizon).Forecast(formula).Missing.Sequence != nil })
	})
	if chosen, beats := synth.Choose(plans, known, min(state.Horizon, timeout)); beats {
		plan = chosen
	}
	if !beatsDefault {
		problem.Formulas = nil
		plan = synth.Quick(problem)
	}

	model := modelOf(f, plan, target.Cores, "not measured since compiling; run fastsmt eval")
	model.Budget += fmt.Sprintf("; compiled again for a timeout of %s and %d core(s)", timeout, max(1, target.Cores))
	learnTurns(&model, plan, run.history, run.pool.Active(), timeout)
	if old, err := models.Load(path); err == nil {
		model.AfterUnknown = old.AfterUnknown
	}
	if target.File == "" {
		result = &Result{Model: model, IsDefault: !beatsDefault}
		old, hasPlan, _ := models.LoadPlan(path) // one that cannot be read is only moved
		if result.Earlier, err = f.WriteStrategy(model, true); err != nil || !hasPlan {
			return result, err
		}
		plan := planModelOf(f, synth.Propose(ctx, run.vetted(run.history.Problem(true, run.pool.Active(), timeout)))[0], model.HeldOut)
		plan.Budget, plan.AfterUnknown, result.Plan = model.Budget, old.AfterUnknown, &plan
		_, err = f.WritePlan(plan)
		return result, err
	}
	model.Name = target.File
	return &Result{Model: model, IsDefault: !beatsDefault}, atomicfile.Write(target.File, []byte(model.Text()))
}

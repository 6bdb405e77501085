package train

import (
	"context"
	"path/filepath"
	"slices"

	"github.com/fastsmt/fastsmt/eval"
	"github.com/fastsmt/fastsmt/models"
	"github.com/fastsmt/fastsmt/strategy"
	"github.com/fastsmt/fastsmt/synth"
	"github.com/fastsmt/fastsmt/train/internal/budget"
	"github.com/fastsmt/fastsmt/train/internal/folder"
	"github.com/fastsmt/fastsmt/train/internal/tuning"
)

// validatePlan is validate for the plan. There is none unless it beats the baseline, and adds something to the strategy.
func (r *run) validatePlan(ctx context.Context) error {
	if r.forSolve == nil {
		return nil
	}
	done, horizon, err := r.examineAll(ctx, r.forSolve, tuning.TestShare/2+r.lastShare())
	if err != nil {
		return err
	}
	plan, gains, err := r.choosePlan(ctx, r.forSolve, done, horizon)
	if err != nil {
		return err
	}
	if gains && (needsOtherSolvers(plan) || r.result.IsDefault) {
		model := planModelOf(r.folder, plan, unmeasuredNote)
		r.learnAfterUnknown(&model, plan)
		r.result.Plan = &model
	} else if r.forConversations == 0 { // else a solver may yet get all of a conversation
		r.options.Notify("the other solvers were not shown to add anything, so there is no plan")
	}
	return nil
}

func needsOtherSolvers(plan *synth.Plan) bool {
	return slices.ContainsFunc(plan.Sequences(), func(s *strategy.Strategy) bool { return s.Solver() != "" })
}

func planModelOf(f *folder.Folder, plan *synth.Plan, heldOut string) models.Model {
	model := modelOf(f, plan, 1, heldOut)
	model.Name, model.Strategy = filepath.Join(f.Path, models.PlanFileName), plan.Strategy(strategy.DefaultTactic(model.Logic), 1)
	return model
}

// testPlan runs the plan and each solver alone on the held-out queries, and writes the plan.
func (r *run) testPlan(ctx context.Context) error {
	plan := r.result.Plan
	if plan == nil {
		return nil
	}
	limit := max(r.clock.Left()-r.clock.Share(tuning.WritingShare+r.optionsShare), r.clock.Share(tuning.TestShare/3))
	return budget.Within(ctx, limit, func(ctx context.Context) (err error) {
		r.result.Report.Plan, err = eval.ComparePlan(ctx, *plan, r.heldOut(), r.evalOptions())
		return err
	})
}

// deliverPlan writes the plan, if there is one that has given no wrong answer.
func (r *run) deliverPlan() error {
	plan, report := r.result.Plan, r.result.Report.Plan
	if plan == nil && r.recommendsStrategy {
		return r.folder.RetirePlan()
	} else if plan == nil {
		return nil
	}
	if conversations := r.result.Report.Conversations; conversations != nil {
		plan.HeldOut, plan.BeatsDefault = conversations.Advice(), conversations.Verdict == eval.Better
	} else if report != nil {
		plan.HeldOut, plan.BeatsDefault = report.Headline(), report.Verdict == eval.Better
		if report.Verdict == eval.Worse {
			r.result.Plan = nil
			r.options.Notify("the plan was worse than the baseline on held-out formulas, so it is not written")
			return nil
		}
	}
	keptIn, err := r.folder.WritePlan(*plan)
	if keptIn != "" {
		r.options.Notify("the earlier plan is now in " + keptIn)
	}
	return err
}

// lastShare returns the share of the budget for what follows the strategy's own test.
func (r *run) lastShare() float64 {
	return r.optionsShare + tuning.PlanTestShare*r.planShare()
}

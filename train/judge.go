package train

import (
	"context"
	"slices"
	"time"

	"github.com/fastsmt/fastsmt/internal/paired"
	"github.com/fastsmt/fastsmt/synth"
	"github.com/fastsmt/fastsmt/train/internal/budget"
	"github.com/fastsmt/fastsmt/train/internal/choose"
	"github.com/fastsmt/fastsmt/train/internal/history"
	"github.com/fastsmt/fastsmt/train/internal/tuning"
)

// choosePlan returns the best plan on the validation queries, or one with no slices if the exams do not show that it gains.
func (r *run) choosePlan(ctx context.Context, g *goal, done []choose.Exam, horizon time.Duration) (plan *synth.Plan, gains bool, err error) {
	var validated []*history.Query
	for _, exam := range done {
		if r.isUnseen(exam) {
			validated = append(validated, exam.Query)
		}
	}
	if plan, gains = synth.Choose(g.plans, history.Snapshot(validated), horizon); !gains {
		plan = g.plans[0]
	}
	done = r.withPlan(done, plan)
	if len(validated) > 1 && len(plan.Sequences()) > 0 {
		if gains = r.showsGain(done, nil, horizon); !gains {
			gains, err = r.appeal(ctx, g, plan, done, horizon)
		}
		if gains {
			return plan, true, err
		}
	}
	bare := synth.Quick(r.history.Problem(false, nil, r.options.Timeout))
	bare.Method = "Z3's default"
	return bare, false, err
}

// appeal measures more before a plan is rejected: further exams if there were few, and else longer runs.
func (r *run) appeal(ctx context.Context, g *goal, plan *synth.Plan, done []choose.Exam, horizon time.Duration) (gains bool, err error) {
	var further []choose.Exam
	if len(done) < tuning.FewestToReject {
		further = slices.DeleteFunc(r.exams(g), func(exam choose.Exam) bool { return hasQuery(done, exam.Query) })
	}
	drive := func(v *choose.Validation, limit time.Duration) error {
		return budget.Within(ctx, limit, func(ctx context.Context) error { return r.drive(ctx, v) })
	}
	if len(further) > 0 {
		// A test of Z3's default against itself would tell nothing, so this may have half of the test's time too.
		more := choose.NewValidation(r.history, r.withPlan(further, plan), horizon)
		err = drive(more, min(r.clock.Share(tuning.AppealShare+tuning.TestShare/2), r.clock.Left()-r.clock.Share(tuning.TestShare/4)))
		gains = r.showsGain(slices.Concat(done, more.Done), nil, horizon)
	} else if horizon < r.options.Timeout {
		longer := choose.NewAppeal(r.history, done, horizon, r.options.Timeout)
		err = drive(longer, r.clock.Share(tuning.AppealShare))
		gains = r.showsGain(done, longer.Done, horizon)
	}
	return gains && !r.checker.HasBanned(plan), err
}

// withPlan returns exams in which the unseen queries have only the chosen plan.
func (r *run) withPlan(exams []choose.Exam, plan *synth.Plan) []choose.Exam {
	exams = slices.Clone(exams)
	for i, exam := range exams {
		if r.isUnseen(exam) {
			exams[i].Plans = []*synth.Plan{plan}
		}
	}
	return exams
}

func hasQuery(exams []choose.Exam, q *history.Query) bool {
	return slices.ContainsFunc(exams, func(exam choose.Exam) bool { return exam.Query == q })
}

func (r *run) isUnseen(exam choose.Exam) bool { return slices.Contains(r.validation, exam.Query) }

// showsGain judges each exam's first plan against Z3's default: at the timeout if it is among whole, and else at horizon.
func (r *run) showsGain(exams, whole []choose.Exam, horizon time.Duration) bool {
	var pairs, unseen []paired.Pair
	for _, exam := range exams {
		limit := horizon
		if hasQuery(whole, exam.Query) {
			limit = r.options.Timeout
		}
		if pairs = append(pairs, choose.Pair(r.history, exam.Query, exam.Plans[0], limit)); r.isUnseen(exam) {
			unseen = append(unseen, pairs[len(pairs)-1])
		}
	}
	_, _, high := paired.Ratio(pairs, 2*tuning.Confidence-1)
	return high < 1 && !showsLoss(unseen, pairs)
}

// showsLoss reports whether the plan loses on the unseen queries, which the folds cannot outvote. The
// loss is held against the mean cost of all, since a few easy queries can show only the price of a first slice.
func showsLoss(unseen, all []paired.Pair) bool {
	var loss, cost float64
	for _, pair := range unseen {
		loss += (pair.Ours - pair.Baseline) / float64(len(unseen))
	}
	for _, pair := range all {
		cost += pair.Baseline / float64(len(all))
	}
	return loss > tuning.UnseenTolerance*cost
}

package train

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"time"

	"github.com/fastsmt/fastsmt/eval"
	"github.com/fastsmt/fastsmt/synth"
	"github.com/fastsmt/fastsmt/train/internal/budget"
	"github.com/fastsmt/fastsmt/train/internal/choose"
	"github.com/fastsmt/fastsmt/train/internal/folder"
	"github.com/fastsmt/fastsmt/train/internal/history"
	"github.com/fastsmt/fastsmt/train/internal/tuning"
)

// compile proposes the plans that validation chooses from.
func (r *run) compile(ctx context.Context, g *goal) error {
	for {
		limited, cancel := context.WithTimeout(ctx, r.clock.Share(tuning.CompilingShare))
		g.plans = synth.Propose(limited, r.history.Problem(g.otherSolvers, r.pool.Active(), r.options.Timeout))
		cancel()
		if r.isValidationShort(g) { // a choice among plans would be a guess, and would take its time from the comparison that matters
			g.plans = g.plans[:1]
		}
		if sound, err := r.vet(ctx, g.plans...); sound || err != nil {
			return err
		}
	}
}

func (r *run) isValidationShort(g *goal) bool {
	return r.clock.Share(g.validation)*time.Duration(r.cache.Slots()) < tuning.FewestJudged*g.meanTime
}

// vet runs the plans' new methods on the traps, and reports whether none of their methods is banned.
func (r *run) vet(ctx context.Context, plans ...*synth.Plan) (sound bool, err error) {
	r.checker.Vet(plans...)
	err = r.drive(ctx, &choose.Trials{})
	return !r.checker.HasBanned(plans...), err
}

// examineAll compiles a goal's plans and measures them, for its share of the budget or until only the share for later is left.
func (r *run) examineAll(ctx context.Context, g *goal, later float64) (done []choose.Exam, horizon time.Duration, err error) {
	if err = r.compile(ctx, g); err != nil {
		return nil, 0, err
	}
	share := r.clock.Share(g.validation)
	for sound, limit := false, max(min(r.clock.Left()-r.clock.Share(later), share), share/4); !sound; limit = share / 4 {
		err := budget.Within(ctx, limit, func(ctx context.Context) (err error) {
			done, horizon, err = r.examine(ctx, r.exams(g), horizon)
			return err
		})
		// Validation may have caught a method being wrong. The new plans need measuring too.
		if err == nil {
			sound, err = r.vet(ctx, g.plans...)
		}
		if err == nil && !sound {
			err = r.compile(ctx, g)
		}
		if err != nil {
			return nil, 0, err
		}
	}
	return done, horizon, nil
}

// validate chooses among the strategies, and keeps the baseline unless there is good evidence of a gain.
func (r *run) validate(ctx context.Context) error {
	done, horizon, err := r.examineAll(ctx, &r.forZ3, tuning.TestShare/2+r.lastShare()+r.forSolve.validationShare())
	if err != nil {
		return err
	}
	plan, gains, err := r.choosePlan(ctx, &r.forZ3, done, horizon)
	if err != nil {
		return err
	}
	if len(done) == 0 {
		r.options.Notify("the budget was too short to validate on any formula, so Z3's default is exported; give a longer --budget")
	} else if !gains {
		r.options.Notify(fmt.Sprintf("nothing clearly beat Z3's default on the %d formulas measured in validation, so the default is exported", len(done)))
	}
	r.folder.Update(func(s *folder.State) { s.Horizon, s.KeptDefault = horizon, !gains })
	r.result.IsDefault, r.summary.KeptBaseline, r.summary.Method = !gains, !gains, plan.Method
	for _, sequence := range plan.Sequences() {
		r.summary.Origins = append(r.summary.Origins, eval.Origin{Sequence: sequence.String(), Proposer: string(r.history.Of(sequence).Proposer)})
	}
	model := modelOf(r.folder, plan, 1, unmeasuredNote)
	r.learnAfterUnknown(&model, plan)
	learnTurns(&model, plan, r.history, r.pool.Active(), r.options.Timeout)
	if r.incumbent != nil {
		r.result.Model = model
		return nil
	}
	return r.deliver(model)
}

// exams returns the validation queries. If those are few, or time is short, training queries
// take turns with them, each with a plan that was compiled without its fold.
func (r *run) exams(g *goal) (exams []choose.Exam) {
	var crossed []choose.Exam
	if active := r.pool.Active(); (len(r.validation) < tuning.SmallSet || r.isValidationShort(g)) && len(active) >= tuning.Folds {
		fold := map[*history.Query]int{}
		for i, q := range r.training {
			fold[q] = i % tuning.Folds
		}
		var plans [tuning.Folds][]*synth.Plan
		for k := range plans {
			others := slices.DeleteFunc(slices.Clone(active), func(q *history.Query) bool { return fold[q] == k })
			plans[k] = []*synth.Plan{synth.Quick(r.history.Problem(g.otherSolvers, others, r.options.Timeout))}
		}
		// The search has found its methods on all folds, but least so on the queries that came last.
		for _, q := range slices.Backward(r.training[:min(len(r.training), r.pool.Admitted())]) {
			crossed = append(crossed, choose.Exam{Query: q, Plans: plans[fold[q]]})
		}
		crossed = crossed[:min(len(crossed), tuning.SmallSet)]
	}
	// A crossed exam costs far less, since the search has measured most of its plan's runs.
	for i := range max(len(r.validation), (len(crossed)+1)/2) {
		if i < len(r.validation) {
			exams = append(exams, choose.Exam{Query: r.validation[i], Plans: g.plans})
		}
		exams = append(exams, crossed[min(2*i, len(crossed)):min(2*i+2, len(crossed))]...)
	}
	return exams
}

// examine runs the plans and Z3's default up to a horizon, on as many exams as
// fit. If all do, the horizon grows while time lasts. It starts at first, unless that is 0.
func (r *run) examine(ctx context.Context, exams []choose.Exam, first time.Duration) (done []choose.Exam, horizon time.Duration, err error) {
	deadline, _ := ctx.Deadline()
	timeout := r.options.Timeout
	// An open query takes the horizon for the default, and more than that for the plans.
	affordable := func(open int) time.Duration {
		return min(timeout, time.Until(deadline)*time.Duration(r.cache.Slots())/time.Duration(3*open))
	}
	next := cmp.Or(first, max(affordable(len(exams)/2+1), min(timeout/4, affordable(tuning.FewestOpen)), min(timeout, max(r.neededLimit, 50*time.Millisecond))))
	for next > horizon && (next >= horizon*3/2 || next == timeout) {
		validation, start := choose.NewValidation(r.history, exams, next), time.Now()
		err := r.drive(ctx, validation)
		if err == nil || horizon == 0 {
			done, horizon = validation.Done, next
		}
		if err != nil {
			return done, horizon, err
		}
		if validation.CutOff == 0 {
			return done, timeout, nil
		}
		// A round's time grows no faster than its horizon.
		growth := min(time.Until(deadline).Seconds()/time.Since(start).Seconds()/2, timeout.Seconds()/horizon.Seconds())
		next = min(timeout, max(affordable(validation.CutOff), time.Duration(growth*float64(horizon))+1))
	}
	return done, horizon, nil
}

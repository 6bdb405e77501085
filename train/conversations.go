package train

// A z3 that has the earlier checks behind it is often far quicker than a new one, and one that was replaced has lost that.
// Single queries show neither. So for a tool that holds conversations, those choose what is recommended, and give the verdict.

import (
	"context"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"github.com/fastsmt/fastsmt/datasets"
	"github.com/fastsmt/fastsmt/eval"
	"github.com/fastsmt/fastsmt/internal/solver"
	"github.com/fastsmt/fastsmt/models"
	"github.com/fastsmt/fastsmt/strategy"
	"github.com/fastsmt/fastsmt/train/internal/budget"
	"github.com/fastsmt/fastsmt/train/internal/choose"
	"github.com/fastsmt/fastsmt/train/internal/tuning"
)

// keepTimeForConversations takes their share out of the budget that the other phases see.
func (r *run) keepTimeForConversations(formulas []*datasets.Formula) {
	if eval.IsConversational(formulas) {
		r.forConversations = r.clock.Share(tuning.ConversationShare)
		r.clock.Budget -= r.forConversations
	}
}

// testConversations chooses a setup on the training conversations, and measures it on the held-out ones.
func (r *run) testConversations(ctx context.Context) error {
	if r.forConversations == 0 {
		return nil
	}
	defer func(start time.Time) { r.uncounted += time.Since(start) }(time.Now())
	r.clock.Budget += r.forConversations
	left := func() time.Duration {
		return max(r.clock.Left()-r.clock.Share(tuning.WritingShare), r.forConversations/8)
	}
	setups, chosen := r.setups(), 0
	var unseen []*datasets.Formula
	err := budget.Within(ctx, left()/2, func(ctx context.Context) (err error) {
		chosen, unseen, err = eval.ChooseSetup(ctx, setups, fairOrder(r.split.Train), r.evalOptions())
		return err
	})
	var report *eval.ConversationReport
	measure := func(ctx context.Context) (err error) {
		formulas := slices.Concat(fairOrder(r.split.Test), fairOrder(r.split.Validation))
		// The prior and a plain solver owe nothing to the search, so what had no part in the choice is held out too.
		if method := setups[chosen].Model.Conversation.Method; setups[chosen].IsPlan && chosen == 0 || method != nil && method.Solver() != "" {
			formulas = append(formulas, unseen...)
		}
		report, err = eval.CompareConversations(ctx, setups[chosen], formulas, r.evalOptions())
		return err
	}
	if err == nil && chosen > 0 { // the first may have to be measured too
		err = budget.Within(ctx, left()*2/3, measure)
	} else if err == nil {
		err = budget.Within(ctx, left(), measure)
	}
	if err == nil && chosen > 0 && (report.IsSlower() || report.Verdict == eval.Worse) {
		r.options.Notify("held-out conversations speak against " + setups[chosen].Name + ", so " + setups[0].Name + " stays")
		chosen = 0
		err = budget.Within(ctx, left(), measure)
	}
	if err != nil {
		return err
	}
	r.result.Report.JudgeBy(report)
	r.result.Plan, r.recommendsStrategy = nil, !setups[chosen].IsPlan
	if setups[chosen].IsPlan {
		r.result.Plan = &setups[chosen].Model
	}
	return nil
}

// setups returns what could be recommended. The first is what the user has without training.
func (r *run) setups() []eval.Setup {
	learned := eval.Setup{Name: "the strategy", Model: r.result.Model}
	learned.Model.BeatsDefault = true                                      // as it is written if it is chosen
	if slices.ContainsFunc(r.split.Train, (*datasets.Formula).IsFromAPI) { // solve cannot stand in there
		learned.Pasted = true
		return []eval.Setup{learned}
	}
	whole := func(name string, method *strategy.Strategy, limit time.Duration) eval.Setup {
		model := r.result.Model
		model = models.Model{Logic: model.Logic, Z3Version: model.Z3Version, Data: model.Data, Budget: model.Budget, Strategy: strategy.DefaultTactic(model.Logic)}
		model.Name, model.Conversation = filepath.Join(r.options.Out, models.PlanFileName), strategy.Slice{Method: method, Limit: limit}
		return eval.Setup{Name: name, Model: model, IsPlan: true}
	}
	withOptions := func(options ...strategy.Param) eval.Setup {
		var arguments []string
		for _, option := range options {
			arguments = append(arguments, option.Name+"="+option.Value)
		}
		return whole("z3's arguments "+strings.Join(arguments, " "), strategy.Tactic("default").WithGlobals(options), 0)
	}
	setups := []eval.Setup{whole("the prior", nil, 0)}
	for _, name := range r.solvers {
		if solver.CanConverse(name) {
			setups = append(setups, whole(name+" for every check", strategy.Tactic(name), r.options.Timeout))
		}
	}
	if method, options := choose.BestOptions(r.history, r.pool.Active(), r.options.Timeout); method != nil && !method.Banned {
		setups = append(setups, withOptions(options...))
	}
	// With this, z3 turns to its non-incremental tactic when a check is slow.
	setups = append(setups, withOptions(strategy.Param{Name: "combined_solver.solver2_timeout", Value: "100"}), learned)
	if r.result.Plan != nil {
		setups = append(setups, eval.Setup{Name: "the plan", Model: *r.result.Plan, IsPlan: true})
	}
	return setups
}

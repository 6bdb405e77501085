package train

import (
	"context"
	"slices"
	"strings"
	"time"

	"github.com/fastsmt/fastsmt/internal/worker"
	"github.com/fastsmt/fastsmt/models"
	"github.com/fastsmt/fastsmt/strategy"
	"github.com/fastsmt/fastsmt/synth"
	"github.com/fastsmt/fastsmt/train/internal/budget"
	"github.com/fastsmt/fastsmt/train/internal/choose"
	"github.com/fastsmt/fastsmt/train/internal/history"
	"github.com/fastsmt/fastsmt/train/internal/tuning"
)

// turnsShare returns the share of the budget for measureEngine, which is 0 unless the queries are about integers.
func (r *run) turnsShare() float64 {
	_, reads := strategy.SolverEntry(strategy.Bounded, r.history.Theories)
	hasReals := strings.Contains(r.history.Logic, "R")
	if !reads || hasReals || !slices.Contains(r.history.Theories, "arithmetic") || !slices.Contains(worker.SolversOf(r.cache), strategy.Bounded) {
		return 0
	}
	return tuning.TurnsShare
}

// measureEngine runs the bounded engine on as many queries as its share has room for.
func (r *run) measureEngine(ctx context.Context) error {
	if r.turnsShare() == 0 {
		return nil
	}
	var trials choose.Trials
	engine := r.history.Method(strategy.Tactic(strategy.Bounded), history.Catalogue)
	for _, limit := range []time.Duration{r.options.Timeout / tuning.ShortEngineRuns, r.options.Timeout / tuning.LongEngineRuns} {
		for _, q := range r.pool.Active() {
			trials = append(trials, r.history.Trial(q, engine, synth.SliceLimit(limit)))
		}
	}
	return budget.Within(ctx, r.clock.Share(tuning.TurnsShare), func(ctx context.Context) error { return r.drive(ctx, &trials) })
}

// learnTurns tells solve how the bounded engine should share a core with the model's slices.
func learnTurns(model *models.Model, plan *synth.Plan, h *history.History, queries []*history.Query, timeout time.Duration) {
	i := slices.IndexFunc(h.Methods(), func(m *history.Method) bool { return m.Text == strategy.Bounded })
	if i < 0 {
		return
	}
	if lead, rest, learned := choose.Turns(plan, h.Methods()[i], queries, timeout); learned {
		model.BoundedLead, model.BoundedRest = &lead, &rest
	}
}

package train

import (
	"cmp"
	"context"
	"fmt"
	"sync/atomic"
	"time"

	"github.com/fastsmt/fastsmt/internal/parallel"
	"github.com/fastsmt/fastsmt/synth"
)

// compile proposes the plans that validation chooses from.
func (r *run) compile(ctx context.Context) error {
	for {
		limited, cancel := context.WithTimeout(ctx, r.clock.share(compilingShare))
		r.plans = synth.Propose(limited, r.problem(r.active, r.Timeout))
		cancel()
		if sound, err := r.vet(ctx, r.plans...); sound || err != nil {
			return err
		}
	}
}

// validate chooses among the plans on the validation formulas, and writes the winner.
func (r *run) validate(ctx context.Context) error {
	var measured []*subject
	var horizon time.Duration
	budget := max(min(r.clock.left()-r.clock.share(testShare/2), r.clock.share(validationShare)), r.clock.share(validationShare/4))
	for sound := false; !sound; budget = r.clock.share(validationShare / 4) {
		err := within(ctx, budget, func(ctx context.Context) (err error) {
			measured, horizon, err = r.measurePlans(ctx, horizon)
			return err
		})
		// Validation may have caught a sequence being wrong. The new plans need measuring too.
		if err == nil {
			sound, err = r.vet(ctx, r.plans...)
		}
		if err == nil && !sound {
			err = r.compile(ctx)
		}
		if err != nil {
			return err
		}
	}
	plan, beatsDefault := synth.Choose(r.plans, r.snapshot(measured), horizon)
	if len(measured) == 0 {
		r.Notify("the budget was too short to validate on any formula, so Z3's default is exported; give a longer --budget")
	} else if !beatsDefault {
		r.Notify(fmt.Sprintf("nothing beat Z3's default on the %d validation formulas measured, so the default is exported", len(measured)))
	}
	r.mu.Lock()
	r.folder.state.Horizon, r.folder.state.KeptDefault = horizon, !beatsDefault
	r.mu.Unlock()
	r.result.IsDefault, r.summary.Method = !beatsDefault, plan.Method
	return r.deliver(r.model(plan, "not measured yet"))
}

// measurePlans runs the plans and Z3's default up to a horizon, on as many formulas
// as fit. If all do, the horizon grows while time lasts. It starts at first, unless that is 0.
func (r *run) measurePlans(ctx context.Context, first time.Duration) (measured []*subject, horizon time.Duration, err error) {
	deadline, _ := ctx.Deadline()
	// An open formula takes the horizon for the default, and more than that for the plans.
	affordable := func(open int) time.Duration {
		return min(r.Timeout, time.Until(deadline)*time.Duration(r.cache.Slots())/time.Duration(3*open))
	}
	// A short horizon would compare the first slices only, so formulas give way before it does.
	const fewest = 12
	next := cmp.Or(first, max(affordable(len(r.validation)/2+1), min(r.Timeout/4, affordable(fewest)), min(r.Timeout, 50*time.Millisecond)))
	for next > horizon && (next >= horizon*3/2 || next == r.Timeout) {
		done, open, err := r.validateUpTo(ctx, next)
		if err == nil || horizon == 0 {
			measured, horizon = done, next
		}
		if err != nil {
			return measured, horizon, err
		}
		if open == 0 {
			return measured, r.Timeout, nil
		}
		next = affordable(open)
	}
	return measured, horizon, nil
}

// validateUpTo returns the subjects that it finished, and on how many something ran into the horizon.
func (r *run) validateUpTo(ctx context.Context, horizon time.Duration) (done []*subject, open int, err error) {
	finished := make([]bool, len(r.validation))
	var cutOff atomic.Int64
	err = parallel.Each(ctx, len(r.validation), r.cache.Slots, func(ctx context.Context, i int) error {
		s, slowest := r.validation[i], time.Duration(0)
		for _, plan := range r.plans {
			forecast, err := r.follow(ctx, s, plan.Within(horizon))
			if err != nil {
				return err
			}
			if slowest = max(slowest, forecast.Time); !forecast.Solved {
				slowest = horizon
			}
		}
		// Once the default is far behind, more of its time would tell nothing.
		limit := min(horizon, max(time.Second, 10*slowest))
		run, _, err := r.solve(ctx, s, r.fallback, limit)
		if finished[i] = err == nil; limit == horizon && (slowest == horizon || run.Ending == synth.TimedOut) {
			cutOff.Add(1)
		}
		return err
	})
	for i, s := range r.validation {
		if finished[i] {
			done = append(done, s)
		}
	}
	return done, int(cutOff.Load()), err
}

// follow measures the runs that plan makes on s.
func (r *run) follow(ctx context.Context, s *subject, plan *synth.Plan) (synth.Forecast, error) {
	for {
		r.mu.Lock()
		forecast := plan.Forecast(&s.costs)
		c := r.bySequence[forecast.Missing.Sequence]
		r.mu.Unlock()
		if c == nil {
			return forecast, nil
		}
		// A little more than asked spares a second run when another plan gets there slightly sooner.
		if _, news, err := r.solve(ctx, s, c, forecast.Missing.Limit*11/10); err != nil || !news {
			return forecast, err
		}
	}
}

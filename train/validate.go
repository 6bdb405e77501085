package train

import (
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

// validate measures the plans and Z3's default on the validation formulas, up to
// a horizon that grows while time lasts, and chooses at the last one that it completed.
func (r *run) validate(ctx context.Context) error {
	var horizon time.Duration
	measured := r.validation
	budget := max(min(r.clock.left()-r.clock.share(testShare/2), r.clock.share(validationShare)), r.clock.share(validationShare/4))
	err := within(ctx, budget, func(ctx context.Context) error {
		deadline, _ := ctx.Deadline()
		for open := len(r.validation)/2 + 1; horizon < r.Timeout && open > 0; {
			// An open formula takes the horizon for the default, and more than that for the plans.
			next := min(r.Timeout, time.Until(deadline)*time.Duration(r.cache.Slots())/time.Duration(3*open))
			if next = max(next, min(r.Timeout, 100*time.Millisecond)); next < horizon*3/2 && next < r.Timeout {
				return nil
			}
			done, stillOpen, err := r.validateUpTo(ctx, next)
			if err == nil || horizon == 0 {
				horizon, measured, open = next, done, stillOpen
			}
			if err != nil {
				return err
			}
		}
		horizon = r.Timeout
		return nil
	})
	if err == nil {
		err = r.replaceBanned(ctx)
	}
	if err != nil {
		return err
	}
	r.mu.Lock()
	r.folder.state.Horizon = horizon
	r.mu.Unlock()
	plan, beatsDefault := synth.Choose(r.plans, r.snapshot(measured), horizon)
	if r.result.IsDefault = !beatsDefault; !beatsDefault {
		r.Notify(fmt.Sprintf("nothing beat Z3's default on the %d validation formulas measured, so the default is exported", len(measured)))
	}
	r.summary.Method = plan.Method
	r.result.Model = r.folder.model(plan, 1, "not measured yet")
	return r.folder.writeModel(r.result.Model)
}

// replaceBanned compiles again if validation has caught a sequence of some plan being wrong.
func (r *run) replaceBanned(ctx context.Context) error {
	if sound, err := r.vet(ctx, r.plans...); sound || err != nil {
		return err
	}
	return r.compile(ctx)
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

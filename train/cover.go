package train

// Compiling takes a run that was never measured to time out. Covering measures
// the runs that the present plan would make, so the plan earns its forecast.

import (
	"context"
	"math/rand/v2"
	"slices"
	"time"

	"github.com/fastsmt/fastsmt/eval"
	"github.com/fastsmt/fastsmt/synth"
)

// offerCover fills the cheapest gap in the plan's forecast.
func (l *learner) offerCover() task {
	var chosen *subject
	var gap synth.Slice
	var least time.Duration
	horizon := l.horizon()
	for _, s := range l.active {
		missing := s.forecast.Missing
		if missing.Sequence == nil || s.busy {
			continue
		}
		// Formulas that resist everything wait, and so does Z3's default, which is dear and seldom news.
		price := missing.Limit
		if missing.Sequence == l.fallback.sequence && missing.Limit > horizon {
			missing.Limit, price = horizon, 4*horizon
		}
		if !s.solvable {
			price += s.wasted / 10
		}
		if (chosen == nil || price < least) && !s.costs.Runs[missing.Sequence].Settles(missing.Limit) && !l.bySequence[missing.Sequence].banned {
			chosen, gap, least = s, missing, price
		}
	}
	if chosen == nil {
		return nil
	}
	return l.alone(chosen, l.bySequence[gap.Sequence], gap.Limit, false)
}

// alone returns the task of one run, during which no other such task takes the subject.
func (l *learner) alone(s *subject, c *candidate, limit time.Duration, enter bool) task {
	s.busy = true
	return func(ctx context.Context, _ *rand.Rand) error {
		_, _, err := l.try(ctx, s, c, limit, enter)
		l.mu.Lock()
		defer l.mu.Unlock()
		s.busy, s.forecast = false, l.plan.Forecast(&s.costs)
		return err
	}
}

// offerPlan compiles again once there is enough news.
func (l *learner) offerPlan() task {
	if l.planning || l.count < l.plannedAt+10 {
		return nil
	}
	l.planning = true
	return l.replan
}

func (l *learner) replan(ctx context.Context, _ *rand.Rand) error {
	l.mu.Lock()
	l.plannedAt = l.count
	l.mu.Unlock()
	plan, err := l.quickPlan(ctx)
	if err != nil {
		return err
	}
	l.mu.Lock()
	defer l.mu.Unlock()
	l.plan, l.planning = plan, false
	point, solved := eval.Point{Seconds: l.clock.spent().Seconds(), Formulas: l.admitted()}, 0.0
	for _, s := range l.active {
		if s.forecast = plan.Forecast(&s.costs); s.forecast.Solved {
			solved += 1 + s.costs.Others
		}
		point.PAR2 += (1 + s.costs.Others) * s.forecast.PAR2(l.Timeout)
	}
	point.Solved = int(solved + 0.5)
	// The newest point replaces one that is too near the one before it.
	curve := l.folder.state.Curve
	if n := len(curve); n > 1 && curve[n-1].Seconds < 1.03*curve[n-2].Seconds+0.5 {
		curve = curve[:n-1]
	}
	l.folder.state.Curve = append(slices.Clip(curve), point)
	return nil
}

// quickPlan returns a schedule whose sequences have all passed the traps.
func (r *run) quickPlan(ctx context.Context) (*synth.Plan, error) {
	for {
		plan := synth.Quick(r.problem(r.activeNow(), r.Timeout))
		if sound, err := r.vet(ctx, plan); sound || err != nil {
			return plan, err
		}
	}
}

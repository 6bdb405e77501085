package train

import (
	"context"
	"math"
	"math/rand/v2"
	"time"

	"github.com/fastsmt/fastsmt/internal/lottery"
	"github.com/fastsmt/fastsmt/synth"
)

// difficulty is about how long the plan takes on s. It is the timeout if the plan fails.
func (l *learner) difficulty(s *subject) time.Duration {
	switch f := s.forecast; {
	case f.Solved:
		return f.Time + time.Millisecond
	case f.Missing.Sequence != nil && f.Missing.Sequence != l.fallback.sequence:
		return min(3*f.MissingAfter+f.Missing.Limit, l.Timeout/2)
	default:
		return l.Timeout
	}
}

// pick draws a training subject. Hard ones come most, but less so the more time they have swallowed unsolved.
// bias scales a subject's chance; if it is 0 for all, pick returns nil.
func (l *learner) pick(random *rand.Rand, bias func(*subject) float64) *subject {
	draw, patience := lottery.New[*subject](random), 5*l.horizon().Seconds()
	for _, s := range l.active {
		weight := bias(s)
		if weight <= 0 {
			continue
		}
		weight /= 1 + 5*s.parse.Seconds()/patience // each try on a huge file is dear
		if weight *= math.Sqrt(min(l.difficulty(s), l.Timeout/2).Seconds()); !s.solvable {
			weight /= 1 + s.wasted.Seconds()/patience
		}
		draw.Enter(s, weight)
	}
	return draw.Winner
}

// limitFor caps a run on s at a small multiple of what the plan needs, since a slower one is of no use.
func (l *learner) limitFor(s *subject, limit time.Duration) time.Duration {
	if !s.forecast.Solved {
		return limit
	}
	return min(limit, synth.SliceLimit(2*s.forecast.Time))
}

// noteRun takes in a new run, and reports whether it beats the plan clearly. If it does and enter is set, its sequence gets a race.
func (l *learner) noteRun(s *subject, c *candidate, run synth.Run, enter bool) bool {
	l.mu.Lock()
	defer l.mu.Unlock()
	before, difficulty := s.forecast, l.difficulty(s)
	s.forecast = l.plan.Forecast(&s.costs)
	wins := run.Ending == synth.Solved &&
		(!before.Solved && 2*run.Time < difficulty || before.Solved && cost(run) < 0.6*cost(synth.Run{Time: before.Time, Rlimit: int64(before.Rlimit)}))
	if difficulty > l.horizon() {
		if c.hardTime += run.Time; wins {
			c.hardWins++
		}
	}
	if wins {
		c.wins++
	}
	// Many sequences beat the plan narrowly on some easy formula, and racing them all would crowd out the rest.
	if wins && enter && (difficulty > shortestHorizon || 4*run.Time < difficulty) {
		l.enterRace(race{candidate: c, origin: s, limit: synth.SliceLimit(max(3*run.Time, min(difficulty, l.horizon())/2)),
			promise: math.Sqrt(difficulty.Seconds()) / math.Sqrt(run.Time.Seconds()+0.02)})
	}
	return wins
}

// try runs c on s and takes note.
func (l *learner) try(ctx context.Context, s *subject, c *candidate, limit time.Duration, enter bool) (run synth.Run, wins bool, err error) {
	run, news, err := l.solve(ctx, s, c, limit)
	if err != nil || !news {
		return run, false, err
	}
	return run, l.noteRun(s, c, run, enter), nil
}

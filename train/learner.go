package train

// The learner is the paper's Algorithm 1 (DAgger: search with the policy, retrain
// it on what was found, explore less each round) without its barriers. Each worker
// takes one task after another, from the activity that is furthest behind its share of the time.

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"
	"time"

	"github.com/fastsmt/fastsmt/eval"
	"github.com/fastsmt/fastsmt/features"
	"github.com/fastsmt/fastsmt/internal/parallel"
	"github.com/fastsmt/fastsmt/policy"
	"github.com/fastsmt/fastsmt/synth"
)

// A task is work for one worker. It runs without the ledger's lock.
type task func(ctx context.Context, random *rand.Rand) error

// activities lists what the learner does. offer runs under the lock, and returns nil if there is nothing to do.
var activities = []struct {
	name        string
	early, late float64 // its share of the time at the start and at the end
	offer       func(*learner) task
}{
	{"plan", 0.025, 0.025, (*learner).offerPlan},
	{"retrain", 0.015, 0.015, (*learner).offerRetraining},
	{"admit", 0.14, 0.15, (*learner).offerAdmission},
	{"cover", 0.10, 0.20, (*learner).offerCover},
	{"race", 0.22, 0.18, (*learner).offerRace},
	{"tune", 0.14, 0.16, (*learner).offerTuning},
	{"deepen", 0.001, 0.16, (*learner).offerDeepening},
	{"survey", 0.30, 0.08, (*learner).offerSurvey},
	{"search", 0.10, 0.05, (*learner).offerSearch},
}

// learner is the search phase of a run. The ledger's lock guards it.
type learner struct {
	*run
	random   *rand.Rand
	encoder  *features.Encoder
	policy   policy.Policy
	round    int
	overture time.Duration // what the phases before the search took
	plan     *synth.Plan
	races    []race

	planning, retraining   bool
	plannedAt, retrainedAt int // the count of measurements then
	accounts               []account
}

// account is the time that an activity has had.
type account struct {
	spent          time.Duration
	used           float64 // seconds, each divided by the share that it came from
	tasks, running int
}

func (r *run) learn(ctx context.Context) (err error) {
	l := &learner{run: r, random: rand.New(rand.NewPCG(r.Seed, uint64(r.count))), accounts: make([]account, len(activities))}
	l.overture = min(time.Since(r.clock.start), r.clock.budget/2)
	if l.encoder, err = embed(r.Features, r.Seed, r.training); err != nil {
		return err
	}
	if l.policy, err = policy.New(r.Policy, r.catalogue, r.Seed); err != nil {
		return err
	}
	l.admitFirst()
	if err := l.replan(ctx, nil); err != nil {
		return err
	}
	l.enterEarlierStrategy()

	searching, stop := context.WithCancel(ctx)
	defer stop()
	go func() {
		for searching.Err() == nil && r.clock.left() > l.reserve() && !l.levelledOff() {
			time.Sleep(min(100*time.Millisecond, r.clock.share(0.005)))
		}
		stop()
	}()
	err = parallel.Each(searching, math.MaxInt, r.cache.Slots, func(ctx context.Context, _ int) error { return l.work(ctx) })
	if searching.Err() == nil {
		return err
	}
	if ctx.Err() == nil && r.clock.left() > l.reserve() {
		r.Notify("every training formula is solved and the gains have levelled off, so the search ends early")
	}
	r.summary.CoreSeconds = map[string]float64{}
	for i, activity := range activities {
		r.summary.CoreSeconds[activity.name] = l.accounts[i].spent.Seconds()
	}
	return r.savePolicy(l.policy)
}

// work does one task.
func (l *learner) work(ctx context.Context) error {
	l.mu.Lock()
	chosen, do := l.nextTask()
	random := rand.New(rand.NewPCG(l.random.Uint64(), 0))
	l.mu.Unlock()
	start := time.Now()
	err := do(ctx, random)

	l.mu.Lock()
	defer l.mu.Unlock()
	a := &l.accounts[chosen]
	a.used += time.Since(start).Seconds() / l.share(chosen)
	a.spent, a.tasks, a.running = a.spent+time.Since(start), a.tasks+1, a.running-1
	return err
}

func (l *learner) share(activity int) float64 {
	a := activities[activity]
	return a.early + (a.late-a.early)*l.maturity()
}

// nextTask goes through the activities, the one furthest behind first. Search always has a task.
func (l *learner) nextTask() (int, task) {
	var idle []int
	for {
		chosen, least := 0, math.Inf(1)
		for i, a := range l.accounts {
			// Tasks under way count with the mean length, or all workers would pick one activity.
			mean := (a.spent.Seconds() + 0.05) / float64(a.tasks+1)
			if used := a.used + float64(a.running)*mean/l.share(i); used < least && !slices.Contains(idle, i) {
				chosen, least = i, used
			}
		}
		do := activities[chosen].offer(l)
		if do == nil {
			idle = append(idle, chosen)
			continue
		}
		// An idle activity may save up only a little, or it would crowd out the others later.
		for _, i := range idle {
			l.accounts[i].used = max(l.accounts[i].used, 0.9*l.accounts[chosen].used)
		}
		l.accounts[chosen].running++
		return chosen, do
	}
}

// maturity goes from 0 to 1 over the first 70% of the time after the overture.
func (l *learner) maturity() float64 {
	return min(1, 1.4*(l.clock.spent()-l.overture).Seconds()/(l.clock.earlier+l.clock.budget-l.overture).Seconds())
}

// reserve returns the time that the later phases will need, going by the present plan.
func (l *learner) reserve() time.Duration {
	l.mu.Lock()
	defer l.mu.Unlock()
	mean := 30 * time.Millisecond
	for _, s := range l.active {
		spent := l.Timeout
		if s.forecast.Solved {
			spent = s.forecast.Time
		}
		mean += time.Duration(float64(spent) * (1 + s.costs.Others) / float64(l.admitted()))
	}
	slots := time.Duration(l.cache.Slots())
	validation := time.Duration(len(l.validation)) * (4*mean + 200*time.Millisecond) / slots
	test := time.Duration(len(l.baselined))*3*mean/slots + min(l.Timeout, l.clock.share(testShare/2))
	return l.clock.share(compilingShare/2) + min(validation, l.clock.share(validationShare)) + min(test, l.clock.share(testShare))
}

// levelledOff reports whether the plan has solved every training formula for the last half of
// the run, and has gained next to nothing in that time. A run gets a fifth of its budget at least.
func (l *learner) levelledOff() bool {
	l.mu.Lock()
	defer l.mu.Unlock()
	elapsed := time.Since(l.clock.start)
	return elapsed > l.clock.share(0.2) && isLevel(l.folder.state.Curve, (l.clock.earlier+elapsed/2).Seconds(), len(l.training))
}

// isLevel reports whether curve has all of count formulas solved from a time on, at about the same cost.
func isLevel(curve []eval.Point, since float64, count int) bool {
	// Z3 takes about this long to start, whatever the strategy.
	const startSeconds, leastGain = 0.02, 0.1
	after := slices.IndexFunc(curve, func(p eval.Point) bool { return p.Seconds > since })
	if after < 1 {
		return false
	}
	then, now := curve[after-1], curve[len(curve)-1]
	return then.Solved >= count && now.Solved >= count && then.PAR2-now.PAR2 < leastGain*(now.PAR2+startSeconds*float64(count))
}

const shortestHorizon = 100 * time.Millisecond

// horizon is the limit for a sequence on an unsolved formula. It starts short and
// keeps doubling, up to what the budget can afford a couple of thousand times.
func (l *learner) horizon() time.Duration {
	affordable := (l.clock.earlier + l.clock.budget) * time.Duration(l.cache.Slots()) / 2000
	widest := min(max(affordable, 2*shortestHorizon), l.Timeout/4)
	return synth.SliceLimit(time.Duration(float64(shortestHorizon) * math.Pow(float64(widest)/float64(shortestHorizon), l.maturity())))
}

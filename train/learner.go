package train

// The learner is the paper's Algorithm 1 (DAgger: search with the policy, retrain
// it on what was found, explore less each round) without its barriers. Each worker
// takes one task after another, from the activity that is furthest behind its share of the time.

import (
	"context"
	"math"
	"math/rand/v2"
	"time"

	"github.com/fastsmt/fastsmt/features"
	"github.com/fastsmt/fastsmt/internal/parallel"
	"github.com/fastsmt/fastsmt/policy"
	"github.com/fastsmt/fastsmt/synth"
)

// A task is work for one worker. It runs without the ledger's lock.
type task func(ctx context.Context, random *rand.Rand) error

// activities lists what the learner does. offer runs under the lock, and returns nil if there is nothing to do.
var activities = []struct {
	name  string
	share float64
	offer func(*learner) task
}{
	{"plan", 0.025, (*learner).offerPlan},
	{"retrain", 0.015, (*learner).offerRetraining},
	{"cover", 0.22, (*learner).offerCover},
	{"race", 0.24, (*learner).offerRace},
	{"tune", 0.22, (*learner).offerTuning},
	{"deepen", 0.12, (*learner).offerDeepening},
	{"search", 0.16, (*learner).offerSearch},
}

// learner is the search phase of a run. The ledger's lock guards it.
type learner struct {
	*run
	random  *rand.Rand
	encoder *features.Encoder
	policy  policy.Policy
	round   int
	plan    *synth.Plan
	races   []race

	planning, retraining   bool
	plannedAt, retrainedAt int // the count of measurements then
	accounts               []account
}

// account is the time that an activity has had.
type account struct {
	spent          time.Duration
	tasks, running int
}

func (r *run) learn(ctx context.Context) (err error) {
	l := &learner{run: r, random: rand.New(rand.NewPCG(r.Seed, uint64(r.count))), accounts: make([]account, len(activities))}
	if l.encoder, err = embed(r.Features, r.Seed, r.training); err != nil {
		return err
	}
	if l.policy, err = policy.New(r.Policy, r.catalogue, r.Seed); err != nil {
		return err
	}
	if err := l.replan(ctx, nil); err != nil {
		return err
	}
	l.enterEarlierStrategy()

	searching, stop := context.WithCancel(ctx)
	defer stop()
	go func() {
		for searching.Err() == nil && r.clock.left() > l.reserve() {
			time.Sleep(min(100*time.Millisecond, r.clock.share(0.005)))
		}
		stop()
	}()
	err = parallel.Each(searching, math.MaxInt, r.cache.Slots, func(ctx context.Context, _ int) error { return l.work(ctx) })
	if searching.Err() == nil {
		return err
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
	a.spent, a.tasks, a.running = a.spent+time.Since(start), a.tasks+1, a.running-1
	return err
}

// nextTask goes through the activities, the one furthest behind first. Search always has a task.
func (l *learner) nextTask() (int, task) {
	var total time.Duration
	for _, a := range l.accounts {
		total += a.spent
	}
	for asked := make([]bool, len(activities)); ; {
		chosen, least := 0, math.Inf(1)
		for i, a := range l.accounts {
			// Tasks under way count with the mean length, or all workers would pick one activity.
			mean := (a.spent.Seconds() + 0.05) / float64(a.tasks+1)
			// What an idle activity has saved up is capped, so that it cannot crowd out the others later.
			used := max(a.spent.Seconds()/activities[i].share, 0.7*total.Seconds()) + float64(a.running)*mean/activities[i].share
			if !asked[i] && used < least {
				chosen, least = i, used
			}
		}
		asked[chosen] = true
		if do := activities[chosen].offer(l); do != nil {
			l.accounts[chosen].running++
			return chosen, do
		}
	}
}

// reserve returns the time that the later phases will need, going by the present plan.
func (l *learner) reserve() time.Duration {
	l.mu.Lock()
	defer l.mu.Unlock()
	mean := 30 * time.Millisecond
	for _, s := range l.training {
		if s.forecast.Solved {
			mean += s.forecast.Time / time.Duration(len(l.training))
		} else {
			mean += l.Timeout / time.Duration(len(l.training))
		}
	}
	slots := time.Duration(l.cache.Slots())
	validation := time.Duration(len(l.validation)) * (4*mean + 200*time.Millisecond) / slots
	test := time.Duration(len(l.baselined))*3*mean/slots + min(l.Timeout, l.clock.share(testShare/2))
	return l.clock.share(compilingShare/2) + min(validation, l.clock.share(validationShare)) + min(test, l.clock.share(testShare))
}

// horizon is the limit for a sequence on an unsolved formula. It starts short and
// keeps doubling, up to what the budget can afford a couple of thousand times.
func (l *learner) horizon() time.Duration {
	const shortest = 40 * time.Millisecond
	affordable := (l.clock.earlier + l.clock.budget) * time.Duration(l.cache.Slots()) / 2000
	widest := min(max(affordable, 100*time.Millisecond), l.Timeout/4)
	progress := min(1, l.clock.spent().Seconds()/(0.6*(l.clock.earlier+l.clock.budget).Seconds()))
	return synth.SliceLimit(time.Duration(float64(shortest) * math.Pow(float64(widest)/float64(shortest), progress)))
}

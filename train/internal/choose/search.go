package choose

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"
	"time"

	"github.com/fastsmt/fastsmt/eval"
	"github.com/fastsmt/fastsmt/synth"
	"github.com/fastsmt/fastsmt/train/internal/budget"
	"github.com/fastsmt/fastsmt/train/internal/checks"
	"github.com/fastsmt/fastsmt/train/internal/history"
	"github.com/fastsmt/fastsmt/train/internal/propose"
	"github.com/fastsmt/fastsmt/train/internal/tuning"
)

// activities lists what the search does. Each task comes from the one that is furthest behind its share of the time.
var activities = []struct {
	name  string
	share tuning.Share
	ask   func(*Search) (Task, bool)
}{
	{"plan", tuning.Planning, (*Search).replan},
	{"retrain", tuning.Retraining, (*Search).retrain},
	{"admit", tuning.Admitting, (*Search).admit},
	{"widen", tuning.Widening, (*Search).widen},
	{"cover", tuning.Covering, (*Search).cover},
	{"confirm", tuning.Confirming, (*Search).confirm},
	{"overtake", tuning.Overtaking, (*Search).overtake},
	{"race", tuning.Racing, (*Search).race},
	{"tune", tuning.Tuning, (*Search).tune},
	{"sweep", tuning.Sweeping, (*Search).sweep},
	{"contend", tuning.Contending, (*Search).contend},
	{"contend", tuning.ContendingSolvers, (*Search).contendSolvers},
	{"duel", tuning.Duelling, (*Search).duel},
	{"deepen", tuning.Deepening, (*Search).deepen},
	{"search", tuning.Exploring, (*Search).explore},
	{"survey", tuning.LongProbing, (*Search).exploreAtLength},
}

// Config is what a search works with.
type Config struct {
	History   *history.History
	Checker   *checks.Checker
	Proposers *propose.Proposers
	Pool      *Pool
	Clock     budget.Clock
	Timeout   time.Duration
	Slots     func() int
	From      []*history.Method // are raced first
	Random    *rand.Rand
	Planned   func(point eval.Point, mean time.Duration) // hears how each new plan does, and what it takes on a query
}

// Search is the Source of the search phase. It keeps a plan, a schedule of slices, and looks for what would improve it.
type Search struct {
	config   Config
	history  *history.History
	pool     *Pool
	random   *rand.Rand
	began    time.Duration
	accounts []budget.Account

	plan      *synth.Plan
	forecasts map[*history.Query]synth.Forecast
	strengths map[*history.Method]history.Strength
	hard      map[*history.Query]bool
	records   map[*history.Method]*record
	busy      map[*history.Query]int // trials under way
	long      time.Duration          // the limit that the set needs, or 0 if short ones do

	challengers []*history.Method // that mostly beat the default

	races    []*race
	contests []*contest
	sweeps   []*sweep
	admitted []*admission

	planning, retraining   bool
	plannedAt, retrainedAt int // the count of measurements then
}

// record is how a method has done against the plans of its time.
type record struct {
	wins     int
	hardWins int           // on queries that were slow or unsolved
	hardTime time.Duration // spent on such queries
	metLong  bool
}

// NewSearch returns a search that starts from what the history holds.
func NewSearch(config Config) *Search {
	s := &Search{
		config: config, history: config.History, pool: config.Pool, random: config.Random, began: min(config.Clock.Elapsed(), config.Clock.Budget/2),
		forecasts: map[*history.Query]synth.Forecast{}, records: map[*history.Method]*record{}, busy: map[*history.Query]int{}, hard: map[*history.Query]bool{},
	}
	for _, activity := range activities {
		s.accounts = append(s.accounts, budget.Account{Share: activity.share})
	}
	s.adopt(synth.Quick(s.problem()))
	s.enterFirstRaces()
	return s
}

// Ask returns the next task.
func (s *Search) Ask() (task Task, ok bool) {
	chosen := budget.Offer(s.accounts, s.maturity(), func(i int) bool {
		task, ok = activities[i].ask(s)
		return ok
	})
	if chosen < 0 {
		return task, false
	}
	then := task.Done
	task.Done = func(took time.Duration) {
		if s.accounts[chosen].Settle(took, s.maturity()); then != nil {
			then(took)
		}
	}
	return task, true
}

// Seconds returns the time that each activity has had.
func (s *Search) Seconds() map[string]float64 {
	seconds := map[string]float64{}
	for i, activity := range activities {
		seconds[activity.name] += s.accounts[i].Spent.Seconds()
	}
	return seconds
}

// NeededLimit returns the limit that the set needs, or 0 if short ones do.
func (s *Search) NeededLimit() time.Duration { return s.long }

// maturity goes from 0 to 1 over most of the search.
func (s *Search) maturity() float64 {
	clock := s.config.Clock
	return min(1, (clock.Spent()-s.began).Seconds()/(clock.Earlier+clock.Budget-s.began).Seconds()/tuning.MatureAt)
}

// affordable returns the limit that the whole budget has room for this many times.
func (s *Search) affordable(trials int) time.Duration {
	return (s.config.Clock.Earlier + s.config.Clock.Budget) * time.Duration(s.config.Slots()) / time.Duration(trials)
}

// horizon is the usual limit for a method on an unsolved query. It starts short and keeps doubling.
func (s *Search) horizon() time.Duration {
	widest := min(max(s.affordable(tuning.ShortTrials), 2*tuning.ShortestLimit), s.config.Timeout/4)
	return synth.SliceLimit(time.Duration(float64(tuning.ShortestLimit) * math.Pow(float64(widest)/float64(tuning.ShortestLimit), s.maturity())))
}

// limitOfSet returns the time in which most of the queries can be solved at all, if that is far beyond the horizon.
func (s *Search) limitOfSet() time.Duration {
	longest := min(s.config.Timeout/2, s.affordable(tuning.LongTrials))
	var times []time.Duration
	for _, q := range s.pool.Active() {
		fastest, solved := q.Fastest()
		if !solved {
			fastest = longest
		}
		if solved || q.Run(s.history.Default).Time > 0 || len(q.Costs.Runs) >= tuning.FirstTries {
			times = append(times, slices.Repeat([]time.Duration{fastest}, 1+int(q.Costs.Others))...)
		}
	}
	if slices.Sort(times); len(times) == 0 || times[len(times)/3] < s.horizon() {
		return 0
	}
	if needed := synth.SliceLimit(min(3*times[len(times)/3], longest)); needed >= 2*s.horizon() {
		return needed
	}
	return 0
}

func (s *Search) problem() synth.Problem {
	return s.history.MeasuredProblem(s.config.Proposers.OtherSolvers, s.pool.Active(), s.config.Timeout)
}

func (s *Search) replan() (Task, bool) {
	if s.planning || s.history.Count < s.plannedAt+tuning.ReplanAfter {
		return Task{}, false
	}
	s.planning, s.plannedAt = true, s.history.Count
	problem := s.problem()
	return Task{Chore: func(context.Context) (func(), error) {
		plan := synth.Quick(problem)
		return func() { s.adopt(plan) }, nil
	}}, true
}

func (s *Search) adopt(plan *synth.Plan) {
	s.plan, s.planning, s.long = plan, false, s.limitOfSet()
	s.config.Checker.Vet(plan)
	s.weighMethods()
	s.findChallengers()
	point, solved := eval.Point{Seconds: s.config.Clock.Spent().Seconds(), Formulas: s.pool.Admitted()}, 0.0
	for _, q := range s.pool.Active() {
		forecast := s.forecast(q)
		if forecast.Solved {
			solved += 1 + q.Costs.Others
		}
		point.PAR2 += (1 + q.Costs.Others) * forecast.PAR2(s.config.Timeout)
	}
	point.Solved = int(solved + 0.5)
	s.config.Planned(point, s.meanTime())
}

// forecast brings the plan's forecast for q up to date.
func (s *Search) forecast(q *history.Query) synth.Forecast {
	s.forecasts[q] = s.plan.Forecast(&q.Costs)
	return s.forecasts[q]
}

func (s *Search) retrain() (Task, bool) {
	if s.retraining || !s.config.Proposers.Learns() || s.history.Count < s.retrainedAt+tuning.RetrainAfter {
		return Task{}, false
	}
	s.retraining, s.retrainedAt = true, s.history.Count
	// The policy is asked about hard queries, so those count most.
	work := s.config.Proposers.Retraining(s.pool.Active(), func(q *history.Query) float64 {
		fastest, _ := q.Fastest()
		return math.Sqrt(max(s.difficulty(q), fastest).Seconds())
	})
	return Task{
		Chore: func(ctx context.Context) (func(), error) {
			ctx, cancel := context.WithTimeout(ctx, tuning.RetrainingTime)
			defer cancel()
			return work(ctx)
		},
		Done: func(time.Duration) { s.retraining = false },
	}, true
}

// meanTime returns what the plan takes on a training query, with Z3's start.
func (s *Search) meanTime() time.Duration {
	mean := tuning.StartCost
	for _, q := range s.pool.Active() {
		spent := s.config.Timeout
		if forecast := s.forecasts[q]; forecast.Solved {
			spent = forecast.Time
		}
		mean += time.Duration(float64(spent) * (1 + q.Costs.Others) / float64(s.pool.Admitted()))
	}
	return mean
}

// IsLevel reports whether curve has all of count queries solved from a time on, at about the same cost.
func IsLevel(curve []eval.Point, since float64, count int) bool {
	after := slices.IndexFunc(curve, func(p eval.Point) bool { return p.Seconds > since })
	if after < 1 {
		return false
	}
	then, now := curve[after-1], curve[len(curve)-1]
	return then.Solved >= count && now.Solved >= count && then.PAR2-now.PAR2 < tuning.LeastGain*(now.PAR2+tuning.StartCost.Seconds()*float64(count))
}

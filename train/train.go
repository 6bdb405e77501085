// Package train learns a Z3 strategy from formulas within a budget of time, and
// measures it on formulas that it has held out.
package train

import (
	"cmp"
	"context"
	"errors"
	"time"

	"github.com/fastsmt/fastsmt/datasets"
	"github.com/fastsmt/fastsmt/eval"
	"github.com/fastsmt/fastsmt/features"
	"github.com/fastsmt/fastsmt/internal/store"
	"github.com/fastsmt/fastsmt/internal/worker"
	"github.com/fastsmt/fastsmt/models"
	"github.com/fastsmt/fastsmt/policy"
	"github.com/fastsmt/fastsmt/strategy"
	"github.com/fastsmt/fastsmt/synth"
	"github.com/fastsmt/fastsmt/train/internal/budget"
	"github.com/fastsmt/fastsmt/train/internal/checks"
	"github.com/fastsmt/fastsmt/train/internal/choose"
	"github.com/fastsmt/fastsmt/train/internal/folder"
	"github.com/fastsmt/fastsmt/train/internal/history"
)

// Options configure Run. Out is needed, and Paths or Logic.
type Options struct {
	Paths     []string // files and folders; if there are none, the built-in set of Logic
	TestPaths []string // the held-out formulas; if there are none, they are split off
	Logic     string   // selects among the formulas; detected if empty
	Out       string   // the run folder

	Budget  time.Duration // for the whole run; 10 minutes if zero
	Timeout time.Duration // for one formula, when the strategy is used; 10 s if zero
	Seed    uint64

	Policy    policy.Kind        // Neural if empty
	Features  features.Kind      // BagOfWords if empty
	Catalogue string             // a file of tactics, in place of the built-in ones
	Portable  bool               // use only tactics that every supported Z3 has
	From      *strategy.Strategy // its sequences are the first candidates
	Prior     string             // what the neural policy starts from: a file, NoPrior, or ShippedPrior, as if empty

	Solvers []string // where the Runner's other solvers are, as for solve.Options; only whole conversations need that

	Progress func(Progress) // called about five times a second
	Notify   func(string)   // gets each warning and notice

	// Runner is for the fastsmt command. Leave it nil to use every core of this machine.
	Runner worker.Runner
}

// Progress is how far a run has come.
type Progress struct {
	Phase       string
	Spent, Left time.Duration
	Best        eval.Point
}

// Result is what a run has written to its folder.
type Result struct {
	Model      models.Model
	Report     *eval.Report  // nil if the run was interrupted
	Plan       *models.Model // for fastsmt solve; nil unless another solver or engine adds something
	IsDefault  bool          // nothing beat Z3's default on validation
	Earlier    string        // the folder that now holds the strategy that was there before, if any
	Challenger string        // the file of the new strategy, if the folder's own was no worse and stays
}

// run is what the phases of one call of Run pass on to each other.
type run struct {
	options    Options
	z3Version  string
	clock      budget.Clock
	folder     *folder.Folder
	cache      *store.Cache
	reporter   *reporter
	input      string        // a hash of what the command names
	budgetFrom time.Duration // what had been spent when the present budget began
	prior      policy.Policy // nil for none

	split                datasets.Split
	skipped              int
	history              *history.History
	checker              *checks.Checker
	training, validation []*history.Query
	pool                 *choose.Pool

	incumbent          *models.Model       // the folder's strategy, if it is from the same data and was measured
	baselined          []*datasets.Formula // the held-out formulas that fit the budget
	challenger         *models.Model       // the new strategy, if the incumbent stays
	uncounted          time.Duration       // in which Z3 has worked outside the cache
	neededLimit        time.Duration       // by the set, if short trials show nothing
	optionsShare       float64             // of the budget, kept for testOptions
	forConversations   time.Duration       // of the budget; 0 if the tool holds none
	recommendsStrategy bool                // they have chosen it
	forZ3              goal
	forSolve           *goal    // nil without other solvers
	solvers            []string // their names
	summary            eval.Training
	result             Result
	written            bool // this call has written a strategy
}

// goal is a thing to search for, compile and validate: the strategy, or the plan.
type goal struct {
	otherSolvers bool
	meanTime     time.Duration // of the search's last schedule on a query
	validation   float64       // the most of the budget that it may take
	plans        []*synth.Plan
}

func (g *goal) validationShare() float64 {
	if g == nil {
		return 0
	}
	return g.validation
}

// phases are the steps of a run, in order.
var phases = []struct {
	name string
	do   func(*run, context.Context) error
}{
	{"reading", (*run).prepare},
	{"baseline", (*run).measureBaseline},
	{"searching", (*run).search},
	{"searching", (*run).measureEngine},
	{"validating", (*run).validate},
	{"validating", (*run).validatePlan},
	{"testing", (*run).test},
	{"testing", (*run).testPlan},
	{"testing", (*run).testOptions},
	{"replaying", (*run).testConversations},
}

// Run trains a strategy and writes it to options.Out with its report. It resumes
// an unfinished run in that folder. If ctx is cancelled, it writes the best
// strategy so far and returns that with the context's error.
func Run(ctx context.Context, options Options) (result *Result, err error) {
	r := &run{options: options, clock: budget.Start(0)}
	var release func()
	if r.z3Version, release, err = r.options.fillIn(); err != nil {
		return nil, err
	}
	defer release()
	if r.prior, r.summary.Prior, err = loadPrior(r.options); err != nil {
		return nil, err
	}
	if r.folder, err = folder.Open(options.Out, true); err != nil {
		return nil, err
	}
	defer func() { err = errors.Join(err, r.folder.Close()) }()
	r.cache = r.folder.Store.Cache(r.options.Runner, r.z3Version)
	r.resume()

	r.reporter = startReporter(r.clock, r.folder, options.Progress)
	defer r.reporter.stop()
	for _, phase := range phases {
		r.reporter.enter(phase.name)
		if err = cmp.Or(phase.do(r, ctx), ctx.Err()); err != nil {
			break
		}
	}
	r.reporter.stop()
	switch {
	case ctx.Err() != nil && r.pool != nil:
		return &r.result, cmp.Or(r.writeUnfinished(ctx), ctx.Err())
	case err != nil:
		return nil, cmp.Or(ctx.Err(), err)
	default:
		return &r.result, r.finish()
	}
}

// fillIn gives each option that is not set its default.
func (o *Options) fillIn() (z3Version string, release func(), err error) {
	o.Budget, o.Timeout = cmp.Or(o.Budget, 10*time.Minute), cmp.Or(o.Timeout, 10*time.Second)
	o.Policy, o.Features = cmp.Or(o.Policy, policy.Neural), cmp.Or(o.Features, features.BagOfWords)
	if o.Notify == nil {
		o.Notify = func(string) {}
	}
	return worker.Provide(&o.Runner)
}

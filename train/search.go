package train

import (
	"bytes"
	"context"
	"errors"
	"math/rand/v2"
	"slices"
	"sync"
	"time"

	"github.com/fastsmt/fastsmt/datasets"
	"github.com/fastsmt/fastsmt/eval"
	"github.com/fastsmt/fastsmt/features"
	"github.com/fastsmt/fastsmt/internal/store"
	"github.com/fastsmt/fastsmt/internal/worker"
	"github.com/fastsmt/fastsmt/policy"
	"github.com/fastsmt/fastsmt/train/internal/budget"
	"github.com/fastsmt/fastsmt/train/internal/choose"
	"github.com/fastsmt/fastsmt/train/internal/folder"
	"github.com/fastsmt/fastsmt/train/internal/history"
	"github.com/fastsmt/fastsmt/train/internal/propose"
	"github.com/fastsmt/fastsmt/train/internal/tuning"
)

// search looks for methods until only the time for the later phases is left.
func (r *run) search(ctx context.Context) error {
	r.pool.Fill(max(tuning.FirstAdmitted, r.cache.Slots()))
	proposers, err := newProposers(r.history, r.options, r.prior, r.training, nil)
	if err == nil {
		err = r.sampleBaseline(ctx)
	}
	if err != nil {
		return err
	}
	r.summary.CoreSeconds = map[string]float64{}
	if err = r.searchFor(ctx, &r.forZ3, proposers, 1-r.planShare()); err == nil && r.forSolve != nil {
		proposers.OtherSolvers = true
		err = r.searchFor(ctx, r.forSolve, proposers, 1)
	}
	if err != nil {
		return err
	}
	return r.saveSearch(proposers.Policy)
}

// searchFor searches for a share of the time that the later phases leave.
func (r *run) searchFor(ctx context.Context, g *goal, proposers *propose.Proposers, share float64) error {
	searching, stop := context.WithCancel(ctx)
	defer stop()
	ending := time.AfterFunc(r.clock.Left(), stop)
	defer ending.Stop()
	var isLevel bool
	var saved time.Duration
	began, room, clock := r.clock.Elapsed(), r.clock.Left(), r.clock
	clock.Budget = began + time.Duration(share*float64(room))
	search := choose.NewSearch(choose.Config{
		History: r.history, Checker: r.checker, Proposers: proposers, Pool: r.pool, Clock: clock, Timeout: r.options.Timeout,
		Slots: r.cache.Slots, From: r.firstMethods(proposers), Random: rand.New(rand.NewPCG(r.options.Seed, uint64(r.history.Count))),
		Planned: func(point eval.Point, mean time.Duration) {
			g.meanTime = mean
			ending.Reset(began + time.Duration(share*float64(room-r.reserve(mean))) - r.clock.Elapsed())
			if isLevel = r.extendCurve(point) && r.clock.Elapsed() > 2*began; isLevel {
				stop()
			}
			if r.clock.Elapsed() > saved+time.Second {
				saved = r.clock.Elapsed()
				r.keepTimeForOptions()
				_ = store.Save(r.folder.Store, folder.RolesKey, r.pool.Roles()) // a store that fails shows at the next measurement
			}
		},
	})
	err := r.drive(searching, search)
	if searching.Err() != nil {
		err = nil
	}
	if isLevel && share == 1 {
		r.options.Notify("every training formula is solved and the gains have levelled off, so the search ends early")
	}
	for activity, seconds := range search.Seconds() {
		r.summary.CoreSeconds[activity] += seconds
	}
	r.neededLimit = max(r.neededLimit, search.NeededLimit())
	return err
}

// newProposers fits a representation to a sample of the training queries, gives every query its features, and starts the policy.
func newProposers(h *history.History, o Options, prior policy.Policy, training, others []*history.Query) (*propose.Proposers, error) {
	start := func(q *history.Query) string { return q.Formula.(*datasets.Formula).Prefix(tuning.EmbeddedBytes) }
	var scripts []string
	for _, q := range training[:min(len(training), tuning.VocabularyFrom)] {
		scripts = append(scripts, start(q))
	}
	encoder, err := features.Fit(o.Features, scripts, o.Seed)
	if err != nil {
		return nil, err
	}
	for _, q := range slices.Concat(training, others) {
		probes := q.Probes()
		q.Features = sync.OnceValue(func() []float64 { return encoder.Join(probes, encoder.Embed(start(q))) })
	}
	first := prior
	if prior == nil {
		if first, err = policy.New(o.Policy, h.Catalogue, o.Seed); err != nil {
			return nil, err
		}
	}
	first = policy.Adapt(first, policy.Setting{Catalogue: h.Catalogue, Encoder: encoder, Features: encoder.Names(worker.Probes), Methods: policy.SettingOf(first).Methods})
	return propose.New(h, o.Policy, first, prior != nil, rand.New(rand.NewPCG(o.Seed, uint64(h.Count)+1))), nil
}

// sampleBaseline runs Z3's default on a few training queries, which shows whether the set needs long trials.
func (r *run) sampleBaseline(ctx context.Context) error {
	sample := r.pool.Active()[:min(len(r.pool.Active()), tuning.Sampled)]
	limit := min(r.options.Timeout, r.clock.Share(2*tuning.SamplingShare)*time.Duration(r.cache.Slots())/time.Duration(len(sample)))
	var trials choose.Trials
	for _, q := range sample {
		trials = append(trials, r.history.Trial(q, r.history.Default, limit))
	}
	return budget.Within(ctx, r.clock.Share(tuning.SamplingShare), func(ctx context.Context) error { return r.drive(ctx, &trials) })
}

// reserve returns the time that the later phases will need, if the plan takes mean on a query.
func (r *run) reserve(mean time.Duration) time.Duration {
	slots := time.Duration(r.cache.Slots())
	validation := time.Duration(max(len(r.validation), min(len(r.training), tuning.SmallSet)/2, tuning.FewestJudged)) * (4*mean + 200*time.Millisecond) / slots
	test := time.Duration(len(r.baselined))*3*mean/slots + min(r.options.Timeout, r.clock.Share(tuning.TestShare/2))
	if test = min(test, r.clock.Share(tuning.TestShare)); r.incumbent != nil {
		test += test / 2
	}
	return r.clock.Share(tuning.CompilingShare/2+tuning.AppealShare/2+r.turnsShare()+r.lastShare()) + min(validation, r.clock.Share(r.forZ3.validation+r.forSolve.validationShare())) + test
}

// extendCurve adds a point to the learning curve. It reports whether the plan has solved
// every training query for the last half of the run, and has gained next to nothing in that time.
func (r *run) extendCurve(point eval.Point) (isLevel bool) {
	r.folder.Update(func(s *folder.State) {
		// The newest point replaces one that is too near the one before it.
		if n := len(s.Curve); n > 1 && s.Curve[n-1].Seconds < 1.03*s.Curve[n-2].Seconds+0.5 {
			s.Curve = s.Curve[:n-1]
		}
		s.Curve = append(slices.Clip(s.Curve), point)
		elapsed := r.clock.Elapsed()
		isLevel = elapsed > r.clock.Share(tuning.EarliestEnd) && choose.IsLevel(s.Curve, (r.clock.Earlier+elapsed/2).Seconds(), len(r.training))
	})
	return isLevel
}

func (r *run) saveSearch(trained policy.Policy) error {
	proposers := map[string]history.Proposer{}
	r.summary.Proposed = map[string]int{}
	for _, m := range r.history.Methods() {
		proposers[m.Text] = m.Proposer
		r.summary.Proposed[string(m.Proposer)]++
	}
	var text bytes.Buffer
	if err := policy.Save(&text, trained); err != nil {
		return err
	}
	return errors.Join(r.folder.Write(folder.PolicyFile, text.String()),
		store.Save(r.folder.Store, folder.ProposersKey, proposers), store.Save(r.folder.Store, folder.RolesKey, r.pool.Roles()))
}

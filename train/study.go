package train

import (
	"cmp"
	"context"
	"errors"
	"math"
	"slices"
	"time"

	"github.com/fastsmt/fastsmt/datasets"
	"github.com/fastsmt/fastsmt/eval"
	"github.com/fastsmt/fastsmt/features"
	"github.com/fastsmt/fastsmt/internal/parallel"
	"github.com/fastsmt/fastsmt/internal/store"
	"github.com/fastsmt/fastsmt/internal/worker"
	"github.com/fastsmt/fastsmt/policy"
	"github.com/fastsmt/fastsmt/strategy"
	"github.com/fastsmt/fastsmt/synth"
	"github.com/fastsmt/fastsmt/train/internal/budget"
	"github.com/fastsmt/fastsmt/train/internal/checks"
	"github.com/fastsmt/fastsmt/train/internal/choose"
	"github.com/fastsmt/fastsmt/train/internal/history"
	"github.com/fastsmt/fastsmt/train/internal/propose"
	"github.com/fastsmt/fastsmt/train/internal/tuning"
)

// StudyOptions configure Study. All but Logic, Progress, Notify and Runner are needed.
type StudyOptions struct {
	Paths    []string
	Logic    string
	Seeds    int
	Rounds   int           // of DAgger
	Formulas int           // to train on in each round, and to try the policies on
	Top      int           // sequences tried on each formula
	Limit    time.Duration // for one sequence
	Timeout  time.Duration // for Z3's default

	Progress func(done, total int)
	Notify   func(string)
	Runner   worker.Runner // for the fastsmt command; leave it nil
}

// Findings compare the policies and representations, as the paper's Figure 3 and Table 2 do.
type Findings struct {
	Version int     `json:"version"`
	Curves  []Curve `json:"curves"`

	// These set the best sequence that any policy found for each unseen formula against Z3's default.
	Both          int               `json:"both"`
	OnlyZ3        int               `json:"only_z3"`
	OnlyLearned   int               `json:"only_learned"`
	Neither       int               `json:"neither"`
	RlimitSpeedup *eval.Percentiles `json:"rlimit_speedup"`
}

// Curve is the quality of a policy on unseen formulas. A formula scores the least
// rlimit known for it over the least among the first k sequences, or 0 if none of them solves it.
type Curve struct {
	Policy   policy.Kind   `json:"policy"`
	Features features.Kind `json:"features"`
	Quality  []float64     `json:"quality"` // the mean over formulas and seeds, for k = 1, 2, …
	BySeed   []float64     `json:"by_seed"` // at the last k
}

type study struct {
	options          StudyOptions
	cache            *store.Cache
	z3               strategy.Z3
	logic            string
	catalogue        *strategy.Catalogue
	training, unseen []*datasets.Formula
}

// Study trains each policy by Run's loop of proposing and retraining alone, with no prior,
// racing or tuning, and gives each the same number of measurements on unseen formulas.
func Study(ctx context.Context, options StudyOptions) (*Findings, error) {
	if min(options.Seeds, options.Rounds, options.Formulas, options.Top) < 1 || min(options.Limit, options.Timeout) <= 0 {
		return nil, errors.New("a study needs positive counts and limits")
	}
	r := &run{options: Options{Paths: options.Paths, Logic: options.Logic, Notify: options.Notify, Runner: options.Runner}}
	z3Version, release, err := r.options.fillIn()
	if err != nil {
		return nil, err
	}
	defer release()
	memory, err := store.Open("")
	if err != nil {
		return nil, err
	}
	defer memory.Close()
	r.clock, r.cache, r.z3Version = budget.Start(r.options.Budget), memory.Cache(r.options.Runner, z3Version), z3Version
	s := study{options: options, cache: r.cache, z3: strategy.Z3Version(z3Version)}
	formulas, _, logic, err := r.read(ctx)
	if err != nil {
		return nil, err
	}
	if s.catalogue, err = r.usableCatalogue(ctx, logic, habitsOf(formulas)); err != nil {
		return nil, err
	}
	split, err := datasets.SplitByContent(formulas, nil)
	if err != nil {
		return nil, err
	}
	s.logic, s.training = logic, fairOrder(split.Train)
	s.unseen = fairOrder(slices.Concat(split.Validation, split.Test))
	s.unseen = s.unseen[:min(len(s.unseen), s.options.Formulas)]
	return s.compare(ctx)
}

func (s study) compare(ctx context.Context) (*Findings, error) {
	findings := &Findings{Version: 1}
	for _, kind := range features.Kinds() {
		findings.Curves = append(findings.Curves, Curve{Policy: policy.Neural, Features: kind})
	}
	for _, kind := range policy.Kinds()[1:] {
		findings.Curves = append(findings.Curves, Curve{Policy: kind, Features: features.None})
	}
	best := slices.Repeat([]float64{math.Inf(1)}, len(s.unseen))
	var trials [][][]float64 // by curve and seed, then formula, then k
	for _, curve := range findings.Curves {
		for seed := range s.options.Seeds {
			trial, err := s.trial(ctx, curve, uint64(seed+1))
			if err != nil {
				return nil, err
			}
			for i, least := range trial {
				best[i] = min(best[i], least[s.options.Top-1])
			}
			if trials = append(trials, trial); s.options.Progress != nil {
				s.options.Progress(len(trials), len(findings.Curves)*s.options.Seeds)
			}
		}
	}
	for t, trial := range trials {
		curve := &findings.Curves[t/s.options.Seeds]
		if t%s.options.Seeds == 0 {
			curve.Quality, curve.BySeed = make([]float64, s.options.Top), make([]float64, s.options.Seeds)
		}
		for i, least := range trial {
			for k := 0; k < s.options.Top && !math.IsInf(best[i], 1); k++ {
				curve.Quality[k] += best[i] / least[k] / float64(len(trial)*s.options.Seeds)
			}
			if !math.IsInf(best[i], 1) {
				curve.BySeed[t%s.options.Seeds] += best[i] / least[s.options.Top-1] / float64(len(trial))
			}
		}
	}
	return findings, s.againstDefault(ctx, best, findings)
}

// trial trains one policy, and returns for each unseen formula the least rlimit among its first k sequences.
func (s study) trial(ctx context.Context, curve Curve, seed uint64) ([][]float64, error) {
	o, h := s.options, history.New(s.z3, s.logic, s.catalogue)
	training, unseen := addQueries(h, s.training[:min(len(s.training), o.Rounds*o.Formulas)]), addQueries(h, s.unseen)
	coordinator := coordinator{s.cache, checks.New(h, func(string) {})}
	if err := probe(ctx, s.cache, slices.Concat(training, unseen)); err != nil {
		return nil, err
	}
	proposers, err := newProposers(h, Options{Policy: curve.Policy, Features: curve.Features, Seed: seed}, nil, training, unseen)
	for round := 0; err == nil && proposers.Learns() && round < o.Rounds; round++ {
		start := round * o.Formulas % len(training)
		var finish func()
		if err = coordinator.drive(ctx, newProposals(h, proposers, training[start:min(start+o.Formulas, len(training))], o)); err == nil {
			finish, err = proposers.Retraining(training, func(*history.Query) float64 { return 1 })(ctx)
			finish()
		}
	}
	if err != nil {
		return nil, err
	}
	proposers.Exploration = 0
	tried := newProposals(h, proposers, unseen, o)
	return tried.least, coordinator.drive(ctx, tried)
}

// probe has Z3 measure queries that have not been screened.
func probe(ctx context.Context, cache *store.Cache, queries []*history.Query) error {
	return parallel.Each(ctx, len(queries), cache.Slots, func(ctx context.Context, i int) error {
		result, err := cache.Run(ctx, worker.Job{Kind: worker.Inspect, Formula: queries[i].Formula, Limit: tuning.ProbeLimit})
		if result.Status == worker.Done {
			queries[i].Costs.Probes = result.Probes
		}
		return err
	})
}

// proposals is a source of the same number of proposals for each query, one after another.
type proposals struct {
	history   *history.History
	proposers *propose.Proposers
	queries   []*history.Query
	options   StudyOptions
	ready     []int       // the queries that have no trial under way
	least     [][]float64 // for each query, the least rlimit after each trial
}

func newProposals(h *history.History, proposers *propose.Proposers, queries []*history.Query, options StudyOptions) *proposals {
	p := &proposals{history: h, proposers: proposers, queries: queries, options: options, least: make([][]float64, len(queries))}
	for i := range queries {
		p.ready = append(p.ready, i)
	}
	return p
}

func (p *proposals) Ask() (choose.Task, bool) {
	for len(p.ready) > 0 {
		i := p.ready[0]
		q := p.queries[i]
		if len(p.least[i]) == p.options.Top {
			p.ready = p.ready[1:]
		} else if m := p.proposers.For(q, p.options.Limit, nil); m == nil {
			p.note(i, synth.Run{})
		} else {
			p.ready = p.ready[1:]
			return choose.Task{Trial: p.history.Trial(q, m, p.options.Limit), Done: func(time.Duration) {
				p.note(i, q.Run(m))
				p.ready = append(p.ready, i)
			}}, true
		}
	}
	return choose.Task{}, false
}

func (p *proposals) note(query int, run synth.Run) {
	best := slices.Min(append([]float64{math.Inf(1)}, p.least[query]...))
	if run.Ending == synth.Solved {
		best = min(best, float64(max(1, run.Rlimit)))
	}
	p.least[query] = append(p.least[query], best)
}

func (s study) againstDefault(ctx context.Context, best []float64, findings *Findings) error {
	results := make([]worker.Result, len(s.unseen))
	err := parallel.Each(ctx, len(results), s.cache.Slots, func(ctx context.Context, i int) (err error) {
		results[i], err = s.cache.Run(ctx, worker.Job{Formula: s.unseen[i], Limit: s.options.Timeout})
		return err
	})
	var speedups []float64
	for i, result := range results {
		switch learned := !math.IsInf(best[i], 1); {
		case learned && result.Status.Decided():
			findings.Both++
			speedups = append(speedups, float64(result.Rlimit)/best[i])
		case learned:
			findings.OnlyLearned++
		case result.Status.Decided():
			findings.OnlyZ3++
		default:
			findings.Neither++
		}
	}
	findings.RlimitSpeedup = eval.PercentilesOf(speedups)
	return cmp.Or(err, ctx.Err())
}

package train

import (
	"cmp"
	"context"
	"errors"
	"math"
	"math/rand/v2"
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
	StudyOptions
	cache            *store.Cache
	z3Version        string
	catalogue        *strategy.Catalogue
	training, unseen []*datasets.Formula
}

// Study trains each policy with the paper's Algorithm 1 alone, with none of Run's
// racing or tuning, and gives each the same number of measurements on unseen formulas.
func Study(ctx context.Context, options StudyOptions) (*Findings, error) {
	if min(options.Seeds, options.Rounds, options.Formulas, options.Top) < 1 || min(options.Limit, options.Timeout) <= 0 {
		return nil, errors.New("a study needs positive counts and limits")
	}
	r := &run{Options: Options{Paths: options.Paths, Logic: options.Logic, Notify: options.Notify, Runner: options.Runner}}
	z3Version, release, err := r.fillIn()
	if err != nil {
		return nil, err
	}
	defer release()
	memory, err := store.Open("")
	if err != nil {
		return nil, err
	}
	defer memory.Close()
	r.clock.budget, r.ledger = r.Budget, newLedger(memory.Cache(r.Runner, z3Version), z3Version, r.Notify)
	s := study{StudyOptions: options, cache: r.cache, z3Version: z3Version}
	formulas, _, logic, err := r.read(ctx)
	if err != nil {
		return nil, err
	}
	if s.catalogue, err = r.usableCatalogue(ctx, logic); err != nil {
		return nil, err
	}
	split, err := datasets.SplitByContent(formulas, nil)
	if err != nil {
		return nil, err
	}
	s.Logic, s.training = logic, fairOrder(split.Train)
	s.unseen = fairOrder(slices.Concat(split.Validation, split.Test))
	s.unseen = s.unseen[:min(len(s.unseen), s.Formulas)]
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
		for seed := range s.Seeds {
			trial, err := s.trial(ctx, curve, uint64(seed+1))
			if err != nil {
				return nil, err
			}
			for i, least := range trial {
				best[i] = min(best[i], least[s.Top-1])
			}
			if trials = append(trials, trial); s.Progress != nil {
				s.Progress(len(trials), len(findings.Curves)*s.Seeds)
			}
		}
	}
	for t, trial := range trials {
		curve := &findings.Curves[t/s.Seeds]
		if t%s.Seeds == 0 {
			curve.Quality, curve.BySeed = make([]float64, s.Top), make([]float64, s.Seeds)
		}
		for i, least := range trial {
			for k := 0; k < s.Top && !math.IsInf(best[i], 1); k++ {
				curve.Quality[k] += best[i] / least[k] / float64(len(trial)*s.Seeds)
			}
			if !math.IsInf(best[i], 1) {
				curve.BySeed[t%s.Seeds] += best[i] / least[s.Top-1] / float64(len(trial))
			}
		}
	}
	return findings, s.againstDefault(ctx, best, findings)
}

// trial trains one policy, and returns for each unseen formula the least rlimit among its first k sequences.
func (s study) trial(ctx context.Context, curve Curve, seed uint64) ([][]float64, error) {
	l := newLedger(s.cache, s.z3Version, func(string) {})
	l.setLogic(s.Logic, s.catalogue)
	training, unseen := l.addFormulas(s.training[:min(len(s.training), s.Rounds*s.Formulas)]), l.addFormulas(s.unseen)
	encoder, err := embed(curve.Features, seed, training, unseen...)
	if err != nil {
		return nil, err
	}
	current, err := policy.New(curve.Policy, s.catalogue, seed)
	searchAll := func(subjects []*subject, round int, explore float64) ([][]float64, error) {
		least := make([][]float64, len(subjects))
		return least, parallel.Each(ctx, len(subjects), s.cache.Slots, func(ctx context.Context, i int) (err error) {
			random := rand.New(rand.NewPCG(seed, uint64(round<<20+i)))
			least[i], err = s.topK(ctx, search{ledger: l, subject: subjects[i], policy: current, encoder: encoder, explore: explore, limit: s.Limit, random: random})
			return err
		})
	}
	learns := curve.Policy != policy.Random && curve.Policy != policy.BreadthFirst
	for round := 0; err == nil && learns && round < s.Rounds; round++ {
		start := round * s.Formulas % len(training)
		if _, err = searchAll(training[start:min(start+s.Formulas, len(training))], round, exploration(2*round)); err == nil {
			current, err = current.Learn(ctx, l.samples(training, encoder, func(*subject) float64 { return 1 }), rand.New(rand.NewPCG(seed, 0)))
		}
	}
	if err != nil {
		return nil, err
	}
	return searchAll(unseen, s.Rounds, 0)
}

func (s study) topK(ctx context.Context, one search) ([]float64, error) {
	var least []float64
	best := math.Inf(1)
	err := one.run(ctx, func(a attempt) bool {
		if a.run.Ending == synth.Solved {
			best = min(best, float64(max(1, a.run.Rlimit)))
		}
		least = append(least, best)
		return len(least) < s.Top
	})
	return append(least, slices.Repeat([]float64{best}, s.Top-len(least))...), err
}

func (s study) againstDefault(ctx context.Context, best []float64, findings *Findings) error {
	results := make([]worker.Result, len(s.unseen))
	err := parallel.Each(ctx, len(results), s.cache.Slots, func(ctx context.Context, i int) (err error) {
		results[i], err = s.cache.Run(ctx, worker.Job{Formula: s.unseen[i], Limit: s.Timeout})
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

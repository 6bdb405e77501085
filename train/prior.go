package train

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"

	"github.com/fastsmt/fastsmt/features"
	"github.com/fastsmt/fastsmt/internal/atomicfile"
	"github.com/fastsmt/fastsmt/internal/smtlib"
	"github.com/fastsmt/fastsmt/internal/worker"
	"github.com/fastsmt/fastsmt/models"
	"github.com/fastsmt/fastsmt/policy"
	"github.com/fastsmt/fastsmt/synth"
	"github.com/fastsmt/fastsmt/train/internal/folder"
	"github.com/fastsmt/fastsmt/train/internal/history"
	"github.com/fastsmt/fastsmt/train/internal/propose"
	"github.com/fastsmt/fastsmt/train/internal/tuning"
)

// The values of Options.Prior that name no file.
const (
	NoPrior      = "none"
	ShippedPrior = "shipped"
)

// loadPrior returns the policy to start from and what to call it, or nil.
func loadPrior(o Options) (prior policy.Policy, name string, err error) {
	switch {
	case o.Prior == NoPrior, o.Prior == "" && o.Policy != policy.Neural:
		return nil, "", nil
	case o.Policy != policy.Neural:
		return nil, "", fmt.Errorf("only the %s policy starts from a prior; leave out --prior or --policy", policy.Neural)
	case o.Prior == ShippedPrior, o.Prior == "":
		prior, _, err = policy.Load(models.Prior())
		return prior, "the shipped one", err
	}
	text, err := smtlib.ReadFile(o.Prior)
	if err != nil {
		return nil, "", err
	}
	prior, _, err = policy.Load(strings.NewReader(text))
	if _, isNeural := prior.(policy.Judge); err == nil && !isNeural {
		err = errors.New("this policy cannot serve as a prior; make one from its run folder with `fastsmt prior`")
	}
	return prior, o.Prior, smtlib.InFile(o.Prior, err)
}

// firstMethods returns those of --from. Without that, the shipped prior brings those of the logic's shipped model:
// a short search finds only some of them again, and which ones is luck.
func (r *run) firstMethods(proposers *propose.Proposers) (methods []*history.Method) {
	if r.options.From != nil {
		for _, sequence := range r.options.From.Sequences() {
			methods = append(methods, r.history.Method(sequence, history.Earlier))
		}
		return methods
	}
	if r.prior == nil || r.options.Prior != "" && r.options.Prior != ShippedPrior {
		return nil
	}
	for _, model := range models.Shipped() {
		if model.Logic == r.history.Logic && model.BeatsDefault {
			return proposers.Borrow(model.Strategy)
		}
	}
	return nil
}

// course is what one run teaches, in the terms of its own catalogue.
type course struct {
	setting policy.Setting
	lessons history.Lessons
	methods []string // the slices of its plan
}

// LearnPrior trains a neural policy on the measurements in run folders, and writes it to a file
// for Options.Prior. It knows formulas by Z3's probes. It returns a line on what it has learned from, and does not run Z3.
func LearnPrior(ctx context.Context, runs []string, file string) (record string, err error) {
	if len(runs) == 0 {
		return "", errors.New("a prior needs a run folder to learn from")
	}
	courses, sources := make([]course, len(runs)), make([]string, len(runs))
	for i, path := range runs {
		if courses[i], sources[i], err = courseOf(path); err != nil {
			return "", err
		}
	}
	prior, err := policy.New(policy.Neural, courses[0].setting.Catalogue, 1)
	random := rand.New(rand.NewPCG(1, 1))
	for round := 0; round < tuning.PriorRounds && err == nil; round++ {
		for _, i := range random.Perm(len(courses)) {
			all := courses[i].lessons
			some := history.Lessons{Runs: sampleOf(all.Runs, tuning.PriorRuns, random), Samples: sampleOf(all.Samples, tuning.PriorSamples, random)}
			if prior, err = propose.Teach(ctx, policy.Adapt(prior, courses[i].setting), some, random); err != nil {
				break
			}
		}
	}
	if err = errors.Join(err, ctx.Err()); err != nil {
		return "", err
	}
	setting := courses[0].setting
	setting.Record = "learned from " + strings.Join(sources, "; ")
	for _, c := range courses {
		setting.Methods = append(setting.Methods, c.methods...)
	}
	setting.Methods = slices.Compact(slices.Sorted(slices.Values(setting.Methods)))
	var text bytes.Buffer
	if err := policy.Save(&text, policy.Adapt(prior, setting)); err != nil {
		return "", err
	}
	return setting.Record, atomicfile.Write(file, text.Bytes())
}

func sampleOf[T any](all []T, count int, random *rand.Rand) (some []T) {
	for _, i := range random.Perm(len(all))[:min(count, len(all))] {
		some = append(some, all[i])
	}
	return some
}

func courseOf(path string) (c course, source string, err error) {
	f, err := folder.Open(path, false)
	if err != nil {
		return c, "", err
	}
	defer func() { err = errors.Join(err, f.Close()) }()
	state := f.State()
	run, err := loadRun(f)
	if err != nil {
		return c, "", err
	}
	encoder := &features.Encoder{Kind: features.ProbesOnly}
	for _, q := range run.pool.Active() {
		q.Features = func() []float64 { return encoder.Join(q.Probes(), nil) }
	}
	// A formula that most methods fail on says most about methods.
	c.lessons = run.history.Lessons(run.pool.Active(), func(q *history.Query) float64 { return math.Sqrt(q.Wasted.Seconds() + 0.01) })()
	for i := range c.lessons.Runs {
		c.lessons.Runs[i].Formula.ID = "" // these formulas will not come again
	}
	for _, sequence := range synth.Quick(run.history.Problem(false, run.pool.Active(), state.Timeout)).Sequences() {
		if m := run.history.Of(sequence); m.Steps != nil && m != run.history.Default {
			c.methods = append(c.methods, m.Text)
		}
	}
	c.setting = policy.Setting{Catalogue: run.history.Catalogue, Encoder: encoder, Features: encoder.Names(worker.Probes)}
	data, _, _ := strings.Cut(state.Data, " (")
	return c, fmt.Sprintf("%s (%s, Z3 %s, %d measurements)", data, state.Logic, state.Z3Version, len(c.lessons.Runs)), nil
}

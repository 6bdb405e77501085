package train

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"math"
	"math/rand/v2"
	"os"
	"slices"
	"strings"

	"github.com/fastsmt/fastsmt/datasets"
	"github.com/fastsmt/fastsmt/features"
	"github.com/fastsmt/fastsmt/internal/atomicfile"
	"github.com/fastsmt/fastsmt/internal/prior"
	"github.com/fastsmt/fastsmt/internal/smtlib"
	"github.com/fastsmt/fastsmt/internal/table"
	"github.com/fastsmt/fastsmt/internal/worker"
	"github.com/fastsmt/fastsmt/models"
	"github.com/fastsmt/fastsmt/policy"
	"github.com/fastsmt/fastsmt/strategy"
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

// loadPrior returns the policy to start from and what to call it, or nil. The policy remembers the portfolio's methods too.
func loadPrior(o Options) (start policy.Policy, name string, err error) {
	var portfolio *prior.Portfolio
	switch {
	case o.Prior == NoPrior, o.Prior == "" && o.Policy != policy.Neural:
		return nil, "", nil
	case o.Policy != policy.Neural:
		return nil, "", fmt.Errorf("only the %s policy starts from a prior; leave out --prior or --policy", policy.Neural)
	case o.Prior == ShippedPrior, o.Prior == "":
		name = "the shipped one"
		start, portfolio, err = parsePrior(models.Prior)
	default:
		name = o.Prior
		start, portfolio, err = readPrior(o.Prior)
	}
	if err != nil {
		return nil, "", err
	}
	setting := policy.SettingOf(start)
	for _, method := range portfolio.Methods[1:] {
		setting.Methods = append(setting.Methods, method.Text)
	}
	return policy.Adapt(start, setting), name, nil
}

func readPrior(file string) (policy.Policy, *prior.Portfolio, error) {
	text, err := smtlib.ReadFile(file)
	if err != nil {
		return nil, nil, err
	}
	neural, portfolio, err := parsePrior(func() io.Reader { return strings.NewReader(text) })
	return neural, portfolio, smtlib.InFile(file, err)
}

func parsePrior(open func() io.Reader) (policy.Policy, *prior.Portfolio, error) {
	neural, _, err := policy.Load(open())
	if _, isNeural := neural.(policy.Judge); err == nil && !isNeural {
		err = errors.New("this policy cannot serve as a prior; make one from its run folder with `fastsmt prior`")
	}
	if err != nil {
		return nil, nil, err
	}
	portfolio, err := prior.Read(open())
	return neural, portfolio, err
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

// LearnPrior writes a prior to a file, for Options.Prior and for solve. Each source is a run folder, a table's folder, or an earlier prior.
// Runs teach the neural policy, which goes on from the earlier prior's. The table gives the portfolio, which else stays that of the earlier prior.
// It returns a line on what it has learned from, and does not run Z3.
func LearnPrior(ctx context.Context, sources []string, file string) (record string, err error) {
	if len(sources) == 0 {
		return "", errors.New("a prior needs a run folder or a table to learn from")
	}
	var runs []string
	var learned, earlier *prior.Portfolio
	neural, err := policy.New(policy.Neural, strategy.BuiltinCatalogue(datasets.AnyLogic), 1)
	for i := 0; i < len(sources) && err == nil; i++ {
		switch info, statErr := os.Stat(sources[i]); {
		case table.IsIn(sources[i]) && learned != nil:
			err = fmt.Errorf("%s is a second table; measure its families into the first with `fastsmt table`", sources[i])
		case table.IsIn(sources[i]):
			learned, err = portfolioOf(sources[i])
		case statErr == nil && !info.IsDir():
			neural, earlier, err = readPrior(sources[i])
		default:
			runs = append(runs, sources[i])
		}
	}
	if err == nil && len(runs) > 0 {
		neural, err = teachRuns(ctx, neural, runs)
	}
	var saved bytes.Buffer
	if err != nil {
		return "", err
	} else if err := policy.Save(&saved, neural); err != nil {
		return "", err
	}
	text, records := saved.Bytes(), []string{policy.SettingOf(neural).Record}
	if portfolio := cmp.Or(learned, earlier); portfolio != nil && portfolio.Record != "" {
		if text, err = portfolio.Join(text); err != nil {
			return "", err
		}
		records = append(records, portfolio.Record)
	}
	return strings.TrimPrefix(strings.Join(records, "; "), "; "), atomicfile.Write(file, text)
}

func portfolioOf(folder string) (*prior.Portfolio, error) {
	t, err := table.Read(folder)
	if err != nil {
		return nil, err
	}
	portfolio := prior.Learn(t)
	if len(portfolio.Examples) == 0 {
		return nil, fmt.Errorf("%s has no measurements of a slow query yet; run `fastsmt table` on it", folder)
	}
	return portfolio, nil
}

// teachRuns trains a policy on the measurements in run folders. It knows formulas by Z3's probes.
func teachRuns(ctx context.Context, neural policy.Policy, runs []string) (_ policy.Policy, err error) {
	courses, sources := make([]course, len(runs)), make([]string, len(runs))
	for i, path := range runs {
		if courses[i], sources[i], err = courseOf(path); err != nil {
			return nil, err
		}
	}
	earlier := policy.SettingOf(neural)
	if earlier.Record != "" {
		sources = append([]string{strings.TrimPrefix(earlier.Record, learnedFrom)}, sources...)
	}
	random := rand.New(rand.NewPCG(1, 1))
	for round := 0; round < tuning.PriorRounds && err == nil; round++ {
		for _, i := range random.Perm(len(courses)) {
			all := courses[i].lessons
			some := history.Lessons{Runs: sampleOf(all.Runs, tuning.PriorRuns, random), Samples: sampleOf(all.Samples, tuning.PriorSamples, random)}
			if neural, err = propose.Teach(ctx, policy.Adapt(neural, courses[i].setting), some, random); err != nil {
				break
			}
		}
	}
	if err = errors.Join(err, ctx.Err()); err != nil {
		return nil, err
	}
	setting := courses[0].setting
	setting.Record, setting.Methods = learnedFrom+strings.Join(sources, "; "), slices.Clone(earlier.Methods)
	for _, c := range courses {
		setting.Methods = append(setting.Methods, c.methods...)
	}
	setting.Methods = slices.Compact(slices.Sorted(slices.Values(setting.Methods)))
	return policy.Adapt(neural, setting), nil
}

const learnedFrom = "learned from "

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

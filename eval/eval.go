// Package eval measures a strategy against Z3's default, and reports the result.
// Every figure comes from running the strategy's text, in the z3 program where there is one.
package eval

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"sync"
	"time"

	"github.com/fastsmt/fastsmt/datasets"
	"github.com/fastsmt/fastsmt/internal/parallel"
	"github.com/fastsmt/fastsmt/internal/solver"
	"github.com/fastsmt/fastsmt/internal/worker"
	"github.com/fastsmt/fastsmt/models"
	"github.com/fastsmt/fastsmt/strategy"
)

// Options configure Compare, ComparePlan and CompareOptions. The zero value is ready.
type Options struct {
	Timeout time.Duration // for one run; 10 s if zero

	// Seeds, if 2 or more, is how many variants of each formula are tried, to find the flaky ones.
	// The first is the formula as it is. The others have other seeds, and their assertions in another order.
	Seeds int

	// Command, if set, is measured in place of the strategy. It gets a formula's file as its last argument.
	Command []string

	// Baseline, if set, is another z3 program that takes the place of Z3's default. Compare then also says what the upgrade from it changes.
	Baseline string
	// Solvers are the other solvers for whole conversations, as for solve.Options.
	Solvers []string

	Progress func(done, total int)
	Warn     func(error) // for a formula that Z3 rejects

	// Runner is for the fastsmt command. Leave it nil to use every core of this machine.
	Runner worker.Runner
}

func (o Options) timeout() time.Duration {
	if o.Timeout <= 0 {
		return 10 * time.Second
	}
	return o.Timeout
}

type comparison struct {
	Options
	strategy string
	counted  []*strategy.Strategy // the same in parts, in which Z3 counts all work
	older    *worker.Pool         // of Baseline, or nil
}

func newComparison(options Options) (c comparison, z3Version string, release func(), err error) {
	c = comparison{Options: options}
	c.Timeout = options.timeout()
	z3Version, release, err = worker.Provide(&c.Runner)
	return c, z3Version, release, err
}

// Compare runs the model's strategy on each formula, and plain check-sat as the formula's tool asked it.
// A model with no strategy stands for plain check-sat. If ctx ends first, the report covers the formulas that were finished.
func Compare(ctx context.Context, model models.Model, formulas []*datasets.Formula, options Options) (*Report, error) {
	c, z3Version, release, err := newComparison(options)
	if err != nil {
		return nil, err
	}
	defer release()
	z3 := strategy.Z3Version(z3Version)
	fitted := strategy.Tactic("default") // only to be shown
	if model.Strategy != nil {
		fitted = model.For(z3)
		c.strategy, c.counted = fitted.String(), z3.Countable(fitted)
	}
	var olderVersion string
	if c.Baseline != "" {
		older, err := solver.Find(c.Baseline)
		if err != nil {
			return nil, err
		}
		olderVersion = older.Version(ctx)
		c.older = worker.Open(solver.Choice{Program: older.Program, Version: olderVersion}, c.localOptions())
		defer c.older.Close()
	}

	report := &Report{Version: formatVersion, Strategy: model.Name, Z3Version: z3Version, Timeout: c.Timeout.Seconds(), Outline: fitted.Outline(), measured: fitted}
	rows, skipped, err := measureEach(ctx, c.Options, formulas, c.measure)
	if err != nil {
		return nil, err
	}
	report.Skipped = skipped
	if report.summarize(rows); report.Verdict == Better && c.Command == nil && model.Strategy != nil {
		report.Command = commandFor(fitted)
	}
	if c.older != nil {
		report.Upgrade, report.RlimitSpeedup = upgradeOf(olderVersion, report.Rows), nil
	}
	if c.Seeds > 1 {
		report.Flaky = flakinessOf(report.Rows, c.Seeds)
	}
	report.RlimitNote = c.rlimitNote(report)
	return report, nil
}

func commandFor(s *strategy.Strategy) string {
	options, tactic := strategy.SplitGlobals(s.String())
	return options + "(check-sat-using " + tactic + ")"
}

// measureEach returns a row for each formula, which is nil if Z3 rejects it or ctx ends first.
func measureEach[R Row | PlanRow](ctx context.Context, o Options, formulas []*datasets.Formula,
	measure func(context.Context, *datasets.Formula) (*R, error),
) (rows []*R, skipped int, err error) {
	rows = make([]*R, len(formulas))
	var mu sync.Mutex
	done := 0
	err = parallel.Each(ctx, len(formulas), o.Runner.Slots, func(ctx context.Context, i int) error {
		row, err := measure(ctx, formulas[i])
		mu.Lock()
		defer mu.Unlock()
		if rejected := (rejection{}); errors.As(err, &rejected) {
			if skipped++; o.Warn != nil {
				o.Warn(rejected.error)
			}
		} else if err != nil {
			return err
		}
		if rows[i], done = row, done+1; o.Progress != nil {
			o.Progress(done, len(formulas))
		}
		return nil
	})
	if err != nil && ctx.Err() == nil {
		return nil, 0, err
	}
	return rows, skipped, nil
}

// rejection is a formula that Z3 cannot read.
type rejection struct{ error }

// side is the baseline or its challenger, on one formula.
type side struct {
	query worker.Formula
	run   func(context.Context, worker.Formula) (worker.Result, error)
}

func (c comparison) solving(f *datasets.Formula, runner worker.Runner, tactic string) side {
	return side{f.AsAsked(), func(ctx context.Context, query worker.Formula) (worker.Result, error) {
		return runner.Run(ctx, worker.Job{Formula: query, Strategy: tactic, Limit: c.Timeout, InProgram: true})
	}}
}

// sides gives both the query as the tool asked it, since that is where a strategy is pasted.
func (c comparison) sides(f *datasets.Formula) (baseline, learned side) {
	if baseline = c.solving(f, c.Runner, ""); c.older != nil {
		baseline = c.solving(f, c.older, "")
	}
	if c.Command == nil {
		return baseline, c.solving(f, c.Runner, c.strategy)
	}
	return baseline, side{baseline.query, func(ctx context.Context, query worker.Formula) (worker.Result, error) {
		return runCommand(ctx, c.Command, query, c.Timeout)
	}}
}

func (c comparison) measure(ctx context.Context, f *datasets.Formula) (*Row, error) {
	baselineSide, learnedSide := c.sides(f)
	learned, err := learnedSide.run(ctx, learnedSide.query)
	if err != nil {
		return nil, err
	}
	if learned.Status == worker.BadStrategy {
		return nil, fmt.Errorf("this Z3 rejects the strategy: %.200s; train one for this version", learned.Output)
	}
	baseline, err := baselineSide.run(ctx, baselineSide.query)
	if err != nil {
		return nil, err
	}
	if baseline.Status == worker.BadFormula {
		return nil, rejection{f.AsAsked().Fault(baseline.Output)}
	}
	row := &Row{Name: f.Name, Expected: f.Status, Z3: c.outcome(baseline), Learned: c.outcome(learned), formula: f.AsAsked()}
	if row.upgraded = row.Learned; c.older != nil && (c.strategy != "" || c.Command != nil) {
		plain := c.solving(f, c.Runner, "")
		result, err := plain.run(ctx, plain.query)
		if row.upgraded = c.outcome(result); err != nil {
			return nil, err
		}
	}
	theirs, theyProved, err := c.vary(ctx, baselineSide, f.AsAsked(), row.Z3)
	if err != nil {
		return nil, err
	}
	ours, weProved, err := c.vary(ctx, learnedSide, f.AsAsked(), row.Learned)
	if err != nil {
		return nil, err
	}
	row.judge(baseline.Proven() || theyProved || c.Command == nil && (learned.Proven() || weProved), slices.Concat(theirs, ours, []*Outcome{&row.upgraded})...)
	row.Z3, row.Learned = row.Z3.among(theirs), row.Learned.among(ours)
	if c.Command == nil && !c.countsAllWork() {
		row.Learned.Rlimit, err = c.recount(ctx, row)
	}
	return row, err
}

func (c comparison) outcome(result worker.Result) Outcome {
	o := Outcome{Answer: string(result.Status), Seconds: (result.Parse + result.Wall).Seconds(), Rlimit: result.Rlimit}
	// The tool's own limit, if it is the same as ours, ends a check in unknown.
	if (result.Status.Decided() || result.Status == worker.Unknown) && o.Seconds > c.Timeout.Seconds() {
		o.Answer = string(worker.Timeout)
	}
	return o
}

// Package eval measures a strategy against Z3's default, and reports the result.
// Every figure comes from running the strategy's text.
package eval

import (
	"context"
	"errors"
	"fmt"
	"strings"
	"sync"
	"time"

	"github.com/fastsmt/fastsmt/datasets"
	"github.com/fastsmt/fastsmt/internal/parallel"
	"github.com/fastsmt/fastsmt/internal/worker"
	"github.com/fastsmt/fastsmt/models"
)

// Options configure Compare. The zero value is ready.
type Options struct {
	Timeout time.Duration // for one run; 10 s if zero

	// Command, if set, is measured in place of the strategy. It gets a formula's file as its last argument.
	Command []string

	Progress func(done, total int)
	Warn     func(error) // for a formula that Z3 rejects

	// Runner is for the fastsmt command. Leave it nil to use every core of this machine.
	Runner worker.Runner
}

type comparison struct {
	Options
	strategy string
}

func newComparison(options Options) (c comparison, z3Version string, release func(), err error) {
	c = comparison{Options: options}
	if c.Timeout <= 0 {
		c.Timeout = 10 * time.Second
	}
	z3Version, release, err = worker.Provide(&c.Runner)
	return c, z3Version, release, err
}

// Compare runs plain check-sat and the model's strategy on each formula.
// If ctx ends first, the report covers the formulas that were finished.
func Compare(ctx context.Context, model models.Model, formulas []*datasets.Formula, options Options) (*Report, error) {
	c, z3Version, release, err := newComparison(options)
	if err != nil {
		return nil, err
	}
	defer release()
	c.strategy = model.Strategy.Guarded().String()

	report := &Report{Version: formatVersion, Strategy: model.Name, Z3Version: z3Version, Timeout: c.Timeout.Seconds(), Outline: model.Strategy.Outline()}
	rows := make([]*Row, len(formulas))
	var mu sync.Mutex
	done := 0
	err = parallel.Each(ctx, len(formulas), c.Runner.Slots, func(ctx context.Context, i int) error {
		row, err := c.measure(ctx, formulas[i])
		mu.Lock()
		defer mu.Unlock()
		if rejected := (rejection{}); errors.As(err, &rejected) {
			if report.Skipped++; c.Warn != nil {
				c.Warn(rejected.error)
			}
		} else if err != nil {
			return err
		}
		if rows[i], done = row, done+1; c.Progress != nil {
			c.Progress(done, len(formulas))
		}
		return nil
	})
	if err != nil && ctx.Err() == nil {
		return nil, err
	}
	if report.summarize(rows); report.Verdict == Better && c.Command == nil {
		report.Command = "(check-sat-using " + c.strategy + ")"
	}
	if !countsAllWork(z3Version, c.strategy) {
		report.RlimitSpeedup = nil
	}
	return report, nil
}

// countsAllWork reports whether a Z3 version's rlimit covers a strategy. 4.8.12 leaves out what par-or does, and 4.13 does not.
func countsAllWork(z3Version, strategy string) bool {
	var major, minor int
	_, _ = fmt.Sscanf(z3Version, "%d.%d", &major, &minor) // else it counts as old
	return major*1000+minor >= 4013 || !strings.Contains(strategy, "(par-or ")
}

// rejection is a formula that Z3 cannot read.
type rejection struct{ error }

func (c comparison) measure(ctx context.Context, f *datasets.Formula) (*Row, error) {
	var learned worker.Result
	var err error
	if c.Command != nil {
		learned, err = runCommand(ctx, c.Command, f, c.Timeout)
	} else {
		learned, err = c.Runner.Run(ctx, worker.Job{Formula: f, Strategy: c.strategy, Limit: c.Timeout})
	}
	if err != nil {
		return nil, err
	}
	if learned.Status == worker.BadStrategy {
		return nil, fmt.Errorf("this Z3 rejects the strategy: %.200s; train one for this version", learned.Output)
	}
	baseline, err := c.Runner.Run(ctx, worker.Job{Formula: f, Limit: c.Timeout})
	if err != nil {
		return nil, err
	}
	if baseline.Status == worker.BadFormula {
		return nil, rejection{f.Fault(baseline.Output)}
	}
	row := &Row{Name: f.Name, Expected: f.Status, Z3: c.outcome(baseline), Learned: c.outcome(learned), formula: f}
	row.judge(baseline.Proven() || c.Command == nil && learned.Proven())
	return row, nil
}

func (c comparison) outcome(result worker.Result) Outcome {
	o := Outcome{Answer: string(result.Status), Seconds: (result.Parse + result.Wall).Seconds(), Rlimit: result.Rlimit}
	if result.Status.Decided() && o.Seconds > c.Timeout.Seconds() {
		o.Answer = string(worker.Timeout)
	}
	return o
}

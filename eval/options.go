package eval

import (
	"context"
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"
	"sync"

	"github.com/fastsmt/fastsmt/datasets"
	"github.com/fastsmt/fastsmt/internal/paired"
	"github.com/fastsmt/fastsmt/internal/parallel"
	"github.com/fastsmt/fastsmt/internal/smtlib"
	"github.com/fastsmt/fastsmt/internal/solver"
	"github.com/fastsmt/fastsmt/internal/worker"
	"github.com/fastsmt/fastsmt/internal/z3"
	"github.com/fastsmt/fastsmt/strategy"
)

// OptionsReport compares a set of Z3's options, on top of the tool's own, with the tool's own alone.
type OptionsReport struct {
	Lines     []string `json:"set_option"`            // the options as commands
	Arguments []string `json:"arguments"`             // and as name=value, for z3's command line
	SetByTool []string `json:"set_by_tool,omitempty"` // those that a script sets otherwise, which beats an argument

	Timeout float64 `json:"timeout_seconds"` // for one check
	Scripts int     `json:"scripts"`
	Checks  int     `json:"checks"`

	Verdict  Verdict   `json:"verdict"`
	Interval *Interval `json:"interval"`          // nil if too few scripts were measured
	Clashes  []string  `json:"clashes,omitempty"` // the checks whose answers differ, as script#n

	// The totals count checks. Their times include all that a script does between its checks.
	Z3          Totals `json:"z3"`
	WithOptions Totals `json:"with_options"`
}

// CompareOptions runs the whole script of each formula, once, with and without global options such as smt.qi.eager_threshold.
// The timeout is for each check. If ctx ends first, the report covers the scripts that were finished.
// Scripts run on this machine, so a Runner only says how many may run at once. Seeds and Command are not used.
func CompareOptions(ctx context.Context, options []strategy.Param, formulas []*datasets.Formula, settings Options) (*OptionsReport, error) {
	report := &OptionsReport{Timeout: settings.timeout().Seconds()}
	options, err := report.describe(options)
	if err != nil {
		return nil, err
	}
	pool, err := settings.scriptPool()
	if err != nil {
		return nil, err
	}
	defer pool.Close()
	if err := checkAccepted(ctx, pool, report.Lines); err != nil && ctx.Err() == nil {
		return nil, err
	}

	formulas = onePerScript(formulas)
	measured := make([]*replayed, len(formulas))
	var mu sync.Mutex
	done := 0
	err = parallel.Each(ctx, len(formulas), pool.Slots, func(ctx context.Context, i int) error {
		text, fault := formulas[i].Script()
		if fault == nil {
			var err error
			if measured[i], err = replay(ctx, pool, text, options, settings.timeout()); err != nil {
				return err
			}
		}
		mu.Lock()
		defer mu.Unlock()
		if fault != nil && settings.Warn != nil {
			settings.Warn(fault)
		}
		if done++; settings.Progress != nil {
			settings.Progress(done, len(formulas))
		}
		return nil
	})
	if err != nil && ctx.Err() == nil {
		return nil, err
	}
	var pairs []paired.Pair
	for i, script := range measured {
		if script != nil && len(script.checks) > 0 {
			pairs = append(pairs, report.add(formulas[i].ScriptName(), script))
		}
	}
	report.Verdict, report.Interval = verdictOf(pairs, report.WithOptions, report.Z3)
	return report, nil
}

// plainArgument matches what needs no quotes in a script or a shell.
var plainArgument = regexp.MustCompile(`^[a-z][a-z0-9_.]*=[A-Za-z0-9_.+-]+$`)

// describe enters the options in r, and returns them with their names as Z3 reads them.
func (r *OptionsReport) describe(options []strategy.Param) ([]strategy.Param, error) {
	if len(options) == 0 {
		return nil, errors.New("there are no options to measure")
	}
	options = slices.Clone(options)
	for i := range options {
		option := &options[i]
		option.Name = smtlib.OptionName(option.Name)
		argument := option.Name + "=" + option.Value
		if !plainArgument.MatchString(argument) {
			return nil, fmt.Errorf("cannot measure %.80q: expected an option such as smt.qi.eager_threshold, with a number or a word as its value", argument)
		}
		if screened, err := smtlib.ScreenOption(option.Name, option.Value); err != nil {
			return nil, err
		} else if screened.Name == "" {
			return nil, fmt.Errorf("cannot measure %.80q: it is not one of Z3's options that bear on solving", argument)
		}
		r.Lines, r.Arguments = append(r.Lines, setOption(option.Name, option.Value)), append(r.Arguments, argument)
	}
	return options, nil
}

// scriptPool does without the Runner: remote workers take no scripts, and a store would hand back old times.
// It prefers the program to the library, whose interpreter treats a whole script differently.
func (o Options) scriptPool() (*worker.Pool, error) {
	choice, err := solver.ForTrials()
	if err != nil {
		return nil, err
	}
	if choice.Program != "" {
		choice.Library = nil
	}
	return worker.Open(choice, o.localOptions()), nil
}

// localOptions gives a pool on this machine the limits of the Runner.
func (o Options) localOptions() worker.Options {
	options := worker.Options{Jobs: o.slots()}
	if limited, tells := o.Runner.(interface{ MemoryMiB() int }); tells {
		options.MemoryMiB = limited.MemoryMiB()
	}
	return options
}

// checkAccepted fails on an option that Z3 does not know. In a script, Z3 would complain and go on without it.
func checkAccepted(ctx context.Context, runner worker.Runner, lines []string) error {
	result, err := runner.Run(ctx, worker.Job{Kind: worker.Script, Formula: worker.Text(strings.Join(lines, "\n") + "\n"), Limit: scriptSlack})
	if refusal := z3.FirstError(result.Output); refusal != nil {
		return fmt.Errorf("this Z3 rejects the options: %.200s", solver.CauseOf(refusal.Error()))
	}
	return err
}

func onePerScript(formulas []*datasets.Formula) []*datasets.Formula {
	seen := map[string]bool{}
	return slices.DeleteFunc(slices.Clone(formulas), func(f *datasets.Formula) bool {
		repeated := seen[f.ScriptName()]
		seen[f.ScriptName()] = true
		return repeated
	})
}

// add counts a script, and returns its price for each side.
func (r *OptionsReport) add(name string, script *replayed) paired.Pair {
	r.Scripts, r.Checks = r.Scripts+1, r.Checks+len(script.checks)
	r.SetByTool = slices.Compact(slices.Sorted(slices.Values(append(r.SetByTool, script.setByTool...))))
	price := script.rest
	r.Z3.PAR2, r.Z3.Wall = r.Z3.PAR2+price.Baseline, r.Z3.Wall+price.Baseline
	r.WithOptions.PAR2, r.WithOptions.Wall = r.WithOptions.PAR2+price.Ours, r.WithOptions.Wall+price.Ours
	for i, check := range script.checks {
		r.Z3.add(check.Z3, r.Timeout)
		r.WithOptions.add(check.Learned, r.Timeout)
		if check.Learned.Wrong {
			r.Clashes = append(r.Clashes, fmt.Sprintf("%s#%d", name, i+1))
		}
		pair := check.pair(r.Timeout)
		price.Ours, price.Baseline = price.Ours+pair.Ours, price.Baseline+pair.Baseline
	}
	return price
}

// Advice returns the verdict in plain words, with its reason.
func (r *OptionsReport) Advice() string {
	text := fmt.Sprintf("Options alone: %s. ", r.Verdict)
	switch {
	case len(r.Clashes) > 0:
		return text + fmt.Sprintf("They change the answer to %q. Do not use them.", r.Clashes[0])
	case r.Interval == nil:
		return text + fmt.Sprintf("A verdict needs %d whole scripts, and %d could be measured.", fewestForVerdict, r.Scripts)
	}
	text += fmt.Sprintf("On %d whole scripts at a timeout of %.3g s for each check, Z3 solves %d of %d checks with them and %d without, "+
		"in %.2f times the time, with timeouts counted twice (95%% interval: %.2f to %.2f).",
		r.Scripts, r.Timeout, r.WithOptions.Solved, r.Checks, r.Z3.Solved, r.Interval.Ratio, r.Interval.Low, r.Interval.High)
	if r.Verdict == Better && len(r.SetByTool) > 0 {
		text += fmt.Sprintf(" Your tool sets %s itself, and its script beats z3's arguments: change the tool's own setting.", strings.Join(r.SetByTool, ", "))
	}
	return text
}

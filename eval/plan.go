package eval

import (
	"context"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/fastsmt/fastsmt/datasets"
	"github.com/fastsmt/fastsmt/internal/solver"
	"github.com/fastsmt/fastsmt/internal/worker"
	"github.com/fastsmt/fastsmt/models"
	"github.com/fastsmt/fastsmt/strategy"
)

// planComparison is what the formulas of a ComparePlan share.
type planComparison struct {
	comparison
	plan    models.Model
	alone   []string          // the solvers that are measured with default options; the first is the baseline's ""
	located map[string]string // the runner's name for each solver of the plan that it has
	z3Start time.Duration
}

// ComparePlan measures a plan as fastsmt solve runs it on one core, beside the baseline and each other solver alone.
// Without a Runner, the solvers are those of $FASTSMT_SOLVERS. Seeds and Command are not used.
// If ctx ends first, the report covers the formulas that were finished.
func ComparePlan(ctx context.Context, plan models.Model, formulas []*datasets.Formula, options Options) (*PlanReport, error) {
	base, z3Version, release, err := newComparison(options)
	if err != nil {
		return nil, err
	}
	defer release()
	c := planComparison{comparison: base, plan: plan, alone: []string{""}, z3Start: z3StartTime(ctx)}
	report := &PlanReport{
		Timeout: c.Timeout.Seconds(), Solvers: []SolverTotals{{Name: "z3-" + z3Version}},
		name: plan.Name, z3Version: z3Version, outline: plan.Strategy.Outline(),
	}
	offered := worker.SolversOf(c.Runner)
	for _, name := range offered {
		if name != strategy.Bounded {
			c.alone, report.Solvers = append(c.alone, name), append(report.Solvers, SolverTotals{Name: name})
		}
	}
	c.located, report.Notices = locate(plan.Solvers(), offered)

	rows, skipped, err := measureEach(ctx, c.Options, formulas, c.measurePlan)
	if err != nil {
		return nil, err
	}
	report.skipped = skipped
	report.summarize(rows)
	return report, nil
}

// locate finds each wanted solver among those offered: the same version, or else the first of its kind.
func locate(wanted, offered []string) (located map[string]string, notices []string) {
	located = map[string]string{}
	for _, name := range wanted {
		i := solver.Nearest(name, offered)
		if i < 0 {
			kind, _, _ := strings.Cut(name, "-")
			notices = append(notices, fmt.Sprintf("The slices of %s were skipped, since there is no %s; name it with --solver.", name, kind))
		} else if located[name] = offered[i]; offered[i] != name {
			notices = append(notices, fmt.Sprintf("The plan was trained with %s and measured with %s.", name, offered[i]))
		}
	}
	return located, notices
}

// z3StartTime returns what it takes to start the user's z3. A trial of Z3 leaves that out, and one of another solver does not.
func z3StartTime(ctx context.Context) time.Duration {
	z3, err := solver.Find("")
	times := make([]time.Duration, 3)
	for i := 0; err == nil && i < len(times); i++ {
		start := time.Now()
		var process *solver.Process
		if process, err = z3.Start([]string{"-in"}, false); err == nil {
			process.Eval(ctx, "")
			times[i] = time.Since(start)
			process.Close()
		}
	}
	return slices.Min(times)
}

func (c planComparison) measurePlan(ctx context.Context, f *datasets.Formula) (*PlanRow, error) {
	t := &trials{runner: c.Runner, formula: f, latest: map[string]trial{}}
	row := &PlanRow{Name: f.Name, Expected: f.Status}
	for _, name := range c.alone {
		result, err := t.run(ctx, name, c.Timeout)
		switch {
		case err != nil:
			return nil, err
		case name == "" && result.Status == worker.BadFormula:
			return nil, rejection{f.AsAsked().Fault(result.Output)}
		case name == "":
			result.Parse += c.z3Start
		}
		row.Solvers = append(row.Solvers, c.outcome(result))
	}
	result, by, err := c.follow(ctx, t)
	if err != nil {
		return nil, err
	}
	row.Plan, row.By = c.outcome(result), by
	row.judge(t.hasModel)
	return row, nil
}

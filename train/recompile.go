package train

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/fastsmt/fastsmt/internal/atomicfile"
	"github.com/fastsmt/fastsmt/internal/store"
	"github.com/fastsmt/fastsmt/strategy"
	"github.com/fastsmt/fastsmt/synth"
)

// Target is how a strategy will be used. The zero value is one core and the run's own timeout.
type Target struct {
	Timeout time.Duration
	Cores   int
	File    string // to write; the folder's own strategy if empty
}

// Recompile makes a strategy for target from the measurements in a run folder, and writes it. It does not run Z3.
func Recompile(ctx context.Context, path string, target Target) (result *Result, err error) {
	f, err := openFolder(path, false)
	if err != nil {
		return nil, err
	}
	defer func() { err = errors.Join(err, f.close()) }()
	stored, err := store.Load[[]storedFormula](f.store, formulasKey)
	if err != nil {
		return nil, err
	}
	l := newLedger(nil, f.state.Z3Version, func(string) {})
	l.setLogic(f.state.Logic, strategy.BuiltinCatalogue(f.state.Logic))
	sides := map[string][]*subject{}
	for _, formula := range stored {
		if formula.Side != "test" {
			sides[formula.Side] = append(sides[formula.Side], l.addSubject(formula.Hash, formula.Name, formula.Status))
		}
	}
	if err := l.replay(f.store); err != nil {
		return nil, err
	}
	if l.count == 0 {
		return nil, fmt.Errorf("%s has no measurements yet; run `fastsmt train` with it as --out", path)
	}

	enrolled, err := loadRoster(f.store, sides["train"])
	if err != nil {
		return nil, err
	}
	timeout := cmp.Or(target.Timeout, f.state.Timeout)
	problem := l.problem(enrolled.active, timeout)
	// Without Z3 there is no springing of traps, so only sequences that have been through them will do.
	for _, formula := range problem.Formulas {
		for sequence := range formula.Runs {
			if c := l.bySequence[sequence]; !c.vetted && len(trapsFor(l.logic)) > 0 {
				delete(formula.Runs, sequence)
			}
		}
	}
	plans := synth.Propose(ctx, problem)
	if ctx.Err() != nil {
		return nil, ctx.Err()
	}
	plan, beatsDefault := plans[0], !f.state.KeptDefault
	// New slices were never run in validation, so only the formulas that no plan has a gap on can choose.
	known := slices.DeleteFunc(l.snapshot(sides["validation"]), func(formula *synth.Formula) bool {
		return slices.ContainsFunc(plans, func(p *synth.Plan) bool { return p.Within(f.state.Horizon).Forecast(formula).Missing.Sequence != nil })
	})
	if chosen, beats := synth.Choose(plans, known, min(f.state.Horizon, timeout)); beats {
		plan = chosen
	}
	if !beatsDefault {
		problem.Formulas = nil
		plan = synth.Quick(problem)
	}

	model := f.state.model(path, plan, target.Cores, "not measured since compiling; run fastsmt eval")
	model.Budget += fmt.Sprintf("; compiled again for a timeout of %s and %d core(s)", timeout, max(1, target.Cores))
	if target.File == "" {
		return &Result{Model: model, IsDefault: !beatsDefault}, f.writeModel(model)
	}
	model.Name = target.File
	return &Result{Model: model, IsDefault: !beatsDefault}, atomicfile.Write(target.File, []byte(model.Text()))
}

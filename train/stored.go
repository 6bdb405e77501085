package train

import (
	"fmt"
	"maps"

	"github.com/fastsmt/fastsmt/internal/store"
	"github.com/fastsmt/fastsmt/strategy"
	"github.com/fastsmt/fastsmt/synth"
	"github.com/fastsmt/fastsmt/train/internal/checks"
	"github.com/fastsmt/fastsmt/train/internal/choose"
	"github.com/fastsmt/fastsmt/train/internal/folder"
	"github.com/fastsmt/fastsmt/train/internal/history"
)

// storedRun is what a run folder knows without its formulas' files, and without Z3.
type storedRun struct {
	history    *history.History
	checker    *checks.Checker
	pool       *choose.Pool
	validation []*history.Query
}

// hashOnly is a formula of which only the hash is known.
type hashOnly string

func (h hashOnly) Hash() string { return string(h) }
func (hashOnly) Text() string   { return "" }

// loadRun reads a folder's methods as steps of the built-in catalogue.
func loadRun(f *folder.Folder) (run storedRun, err error) {
	formulas, err := store.Load[[]folder.Formula](f.Store, folder.FormulasKey)
	if err != nil {
		return run, err
	}
	state := f.State()
	catalogue := strategy.BuiltinCatalogue(state.Logic).On(strategy.Z3Version(state.Z3Version))
	if state.Theories != nil {
		catalogue = catalogue.For(state.Theories, nil)
	}
	run.history = history.New(strategy.Z3Version(state.Z3Version), state.Logic, catalogue, state.Theories...)
	if state.ShieldsMBQI {
		run.history.ShieldMBQI(state.Options)
	}
	run.checker = checks.New(run.history, func(string) {})
	sides := map[string][]*history.Query{}
	for _, formula := range formulas {
		if formula.Side == "test" {
			continue
		}
		q := run.history.AddQuery(nil, formula.Hash, formula.Name, formula.Status)
		copy(q.Counts(), formula.Counts)
		if sides[formula.Side] = append(sides[formula.Side], q); formula.Asked != "" {
			run.history.SetAsked(q, hashOnly(formula.Asked), formula.Incremental)
		}
	}
	each := func(visit func(store.Measurement)) error { return f.Store.Each(state.Z3Version, visit) }
	run.validation = sides["validation"]
	if run.pool, err = replay(f.Store, each, run.history, run.checker, sides["train"]); err == nil && run.history.Count == 0 {
		err = fmt.Errorf("%s has no measurements yet; run `fastsmt train` with it as --out", f.Path)
	}
	return run, err
}

// vetted leaves only the methods that have been through the traps, which cannot be sprung without a solver.
func (run storedRun) vetted(problem synth.Problem) synth.Problem {
	for _, formula := range problem.Formulas {
		maps.DeleteFunc(formula.Runs, func(sequence *strategy.Strategy, _ synth.Run) bool {
			return !run.checker.IsVetted(run.history.Of(sequence))
		})
	}
	return problem
}

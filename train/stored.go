package train

import (
	"fmt"

	"github.com/fastsmt/fastsmt/internal/store"
	"github.com/fastsmt/fastsmt/strategy"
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

// loadRun reads a folder's methods as steps of a catalogue.
func loadRun(f *folder.Folder, catalogue *strategy.Catalogue) (run storedRun, err error) {
	formulas, err := store.Load[[]folder.Formula](f.Store, folder.FormulasKey)
	if err != nil {
		return run, err
	}
	run.history = history.New(f.State().Logic, catalogue)
	run.checker = checks.New(run.history, func(string) {})
	sides := map[string][]*history.Query{}
	for _, formula := range formulas {
		if formula.Side != "test" {
			sides[formula.Side] = append(sides[formula.Side], run.history.AddQuery(nil, formula.Hash, formula.Name, formula.Status))
		}
	}
	each := func(visit func(store.Measurement)) error { return f.Store.Each(f.State().Z3Version, visit) }
	run.validation = sides["validation"]
	if run.pool, err = replay(f.Store, each, run.history, run.checker, sides["train"]); err == nil && run.history.Count == 0 {
		err = fmt.Errorf("%s has no measurements yet; run `fastsmt train` with it as --out", f.Path)
	}
	return run, err
}

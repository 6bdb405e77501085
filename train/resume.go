package train

import (
	"fmt"
	"path/filepath"
	"strings"
	"time"

	"github.com/fastsmt/fastsmt/datasets"
	"github.com/fastsmt/fastsmt/internal/store"
	"github.com/fastsmt/fastsmt/internal/worker"
	"github.com/fastsmt/fastsmt/models"
	"github.com/fastsmt/fastsmt/train/internal/folder"
	"github.com/fastsmt/fastsmt/train/internal/tuning"
)

// resume takes what an unfinished run has spent off the budget, but leaves enough to finish.
func (r *run) resume() {
	o, state := r.options, r.folder.State()
	r.clock.Budget = o.Budget
	r.input = worker.Text(fmt.Sprint(absolute(o.Paths), absolute(o.TestPaths), strings.ToUpper(o.Logic), o.Seed, r.z3Version)).Hash()
	switch {
	case state.Input != r.input || state.Spent == 0:
	case state.Finished:
		r.clock.Earlier, r.budgetFrom = state.Spent, state.Spent
		o.Notify(fmt.Sprintf("%s holds a finished run; training on from its measurements", o.Out))
	default:
		r.clock.Earlier, r.budgetFrom = state.Spent, state.BudgetFrom
		r.clock.Budget = max(o.Budget-(state.Spent-state.BudgetFrom), o.Budget/4)
		o.Notify(fmt.Sprintf("resuming the run in %s, with %s of the budget left", o.Out, r.clock.Budget.Round(time.Second)))
	}
}

// begin makes the folder's state that of this run. Another command starts afresh, though it gains from any measurements that apply.
func (r *run) begin(s *folder.State) {
	if s.Input != r.input {
		*s = folder.State{Input: r.input, Foreign: s.Foreign}
	}
	s.Finished, s.BudgetFrom, s.Spent = false, r.budgetFrom, r.clock.Spent()
}

func absolute(paths []string) []string {
	full := make([]string, len(paths))
	for i, path := range paths {
		full[i], _ = filepath.Abs(path) // it fails only without a working folder, and then so does reading
	}
	return full
}

// isSameData reports whether the folder's last run had these formulas, or a sample of them, and this Z3.
func (r *run) isSameData(formulas []*datasets.Formula) (bool, error) {
	stored, err := store.Load[[]folder.Formula](r.folder.Store, folder.FormulasKey)
	present, again := map[string]bool{}, 0
	for _, f := range formulas {
		present[f.Hash()] = true
	}
	for _, f := range stored {
		if present[f.Hash] {
			again++
		}
	}
	return r.folder.State().Z3Version == r.z3Version && again > 0 && float64(again) >= tuning.SameDataShare*float64(len(stored)), err
}

// findIncumbent loads the strategy that a new one has to beat.
func (r *run) findIncumbent() {
	model, err := models.Load(filepath.Join(r.options.Out, models.FileName))
	if err == nil && !r.folder.State().Foreign && model.HeldOut != interruptedNote && model.Strategy.WithoutDefault(model.Logic) != nil {
		r.incumbent = &model
	}
}

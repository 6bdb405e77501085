package train

import (
	"context"
	"errors"
	"fmt"
	"path/filepath"
	"slices"
	"strings"
	"sync/atomic"
	"time"

	"github.com/fastsmt/fastsmt/datasets"
	"github.com/fastsmt/fastsmt/internal/parallel"
	"github.com/fastsmt/fastsmt/internal/smtlib"
	"github.com/fastsmt/fastsmt/internal/store"
	"github.com/fastsmt/fastsmt/internal/worker"
	"github.com/fastsmt/fastsmt/strategy"
)

const (
	// Past this many formulas, a budget is better spent on more sequences.
	maxScreened = 5000
	// This many are screened even if that takes more than screening's share.
	minScreened = 12
	probeLimit  = 2 * time.Second
)

// prepare reads and splits the formulas, and loads what the folder knows of them.
func (r *run) prepare(ctx context.Context) error {
	formulas, test, logic, err := r.read(ctx)
	if err != nil {
		return err
	}
	catalogue, err := r.usableCatalogue(ctx, logic)
	if err != nil {
		return err
	}
	r.setLogic(logic, catalogue)
	if formulas, err = r.screen(ctx, formulas); err != nil {
		return err
	}
	if r.split, err = datasets.SplitByContent(formulas, test); err != nil {
		return err
	}
	r.summary.Train, r.summary.Validation, r.summary.Test = len(r.split.Train), len(r.split.Validation), len(r.split.Test)
	r.Notify(fmt.Sprintf("%s: %d formulas to train on, %d to validate and %d held out; %d duplicates dropped, %d skipped as broken",
		logic, r.summary.Train, r.summary.Validation, r.summary.Test, r.summary.Duplicates, r.skipped))

	training, validation := r.addFormulas(fairOrder(r.split.Train)), r.addFormulas(fairOrder(r.split.Validation))
	if err := r.replay(r.folder.store); err != nil {
		return err
	}
	var stored []storedFormula
	for i, side := range [][]*datasets.Formula{r.split.Train, r.split.Validation, r.split.Test} {
		for _, f := range side {
			stored = append(stored, storedFormula{f.Hash(), f.Name, f.Status, []string{"train", "validation", "test"}[i]})
		}
	}
	enrolled, err := loadRoster(r.folder.store, training)
	if err != nil {
		return err
	}
	r.mu.Lock()
	r.training, r.validation, r.roster = training, validation, enrolled
	state := &r.folder.state
	state.Logic, state.Z3Version, state.Timeout, state.Data, state.Budget = logic, r.z3Version, r.Timeout, r.describeData(), r.describeBudget()
	r.mu.Unlock()
	return errors.Join(store.Save(r.folder.store, formulasKey, stored), r.saveState())
}

func (r *run) read(ctx context.Context) (formulas, test []*datasets.Formula, logic string, err error) {
	load := func(paths []string, share float64) (*datasets.Set, error) {
		ctx, cancel := context.WithTimeout(ctx, max(r.clock.share(share), time.Second))
		defer cancel()
		if len(paths) == 0 {
			return datasets.Generate(r.Logic, datasets.BuiltinCount, r.Seed)
		}
		set, err := datasets.Load(ctx, paths...)
		if err != nil {
			return nil, err
		}
		for _, fault := range set.Skipped {
			r.skip(fault)
		}
		if r.summary.Duplicates += set.Duplicates; set.Unread > 0 {
			r.Notify(fmt.Sprintf("%d files were not read, to stay within the budget", set.Unread))
		}
		return set, nil
	}
	held := &datasets.Set{}
	if len(r.TestPaths) > 0 {
		if held, err = load(r.TestPaths, readingShare/4); err == nil && len(held.Formulas) == 0 {
			err = errors.New("--test has no usable formula; mend its files, or leave it out")
		}
		if err != nil {
			return nil, nil, "", err
		}
	}
	set, err := load(r.Paths, readingShare*3/4)
	if err == nil {
		logic, err = set.Select(r.Logic)
	}
	if err != nil {
		return nil, nil, "", err
	}
	if _, err := held.Select(logic); err != nil && len(set.Formulas) > 0 {
		return nil, nil, "", fmt.Errorf("--test: %w", err)
	}
	return set.Formulas, held.Formulas, logic, nil
}

func (r *run) skip(fault error) {
	r.skipped++
	r.Notify("skipped " + fault.Error())
}

// fairOrder is unrelated to the split, which goes by the start of the hash, so any prefix of it is a fair sample.
func fairOrder(formulas []*datasets.Formula) []*datasets.Formula {
	return slices.SortedFunc(slices.Values(formulas), func(a, b *datasets.Formula) int { return strings.Compare(a.Hash()[8:], b.Hash()[8:]) })
}

// screen has Z3 read and probe the formulas, as many as fit the budget, and returns those that it accepts.
func (r *run) screen(ctx context.Context, formulas []*datasets.Formula) ([]*datasets.Formula, error) {
	formulas = fairOrder(formulas)
	results := make([]worker.Result, min(len(formulas), maxScreened))
	enough, screened := time.Now().Add(r.clock.share(screeningShare)), atomic.Int64{}
	err := within(ctx, max(r.clock.left()/2, 2*time.Second), func(ctx context.Context) error {
		return parallel.Each(ctx, len(results), r.cache.Slots, func(ctx context.Context, i int) error {
			if i >= minScreened && time.Now().After(enough) {
				return nil
			}
			m, _, err := r.measure(ctx, worker.Job{Kind: worker.Inspect, Formula: formulas[i], Limit: probeLimit})
			if results[i] = m.Result; err == nil {
				screened.Add(1)
			}
			return err
		})
	})
	var accepted []*datasets.Formula
	for i, result := range results {
		switch result.Status {
		case "":
		case worker.BadFormula:
			r.skip(formulas[i].Fault(result.Output))
		case worker.Crashed, worker.OutOfMemory:
			r.skip(fmt.Errorf("%s: Z3 crashes or runs out of memory on reading it", formulas[i].Name))
		default:
			accepted = append(accepted, formulas[i])
		}
	}
	if count := int(screened.Load()); err == nil && count < len(formulas) {
		if count < 3 {
			return nil, fmt.Errorf("only %d of the formulas could be read by Z3 within the budget; give a longer --budget", count)
		}
		r.Notify(fmt.Sprintf("using a sample of %d of the %d formulas, to stay within the budget", count, len(formulas)))
	}
	return accepted, err
}

// usableCatalogue returns the catalogue less what the loaded Z3 lacks.
func (r *run) usableCatalogue(ctx context.Context, logic string) (*strategy.Catalogue, error) {
	catalogue := strategy.BuiltinCatalogue(logic)
	if r.Catalogue != "" {
		text, err := smtlib.ReadFile(r.Catalogue)
		if err != nil {
			return nil, err
		}
		if catalogue, err = strategy.ParseCatalogue(text, logic); err != nil {
			return nil, smtlib.InFile(r.Catalogue, err)
		}
	}
	if r.Portable {
		catalogue = catalogue.Portable()
	}
	var failure error
	catalogue, dropped := catalogue.Accepted(func(s *strategy.Strategy) bool {
		// Z3 reads the whole expression and runs only the skip.
		job := worker.Job{Formula: worker.Text(""), Strategy: strategy.OrElse(strategy.Tactic("skip"), s).String(), Limit: time.Second}
		m, _, err := r.measure(ctx, job)
		if err != nil {
			failure = err
		}
		return m.Status != worker.BadStrategy
	})
	if r.Catalogue != "" && len(dropped) > 0 {
		r.Notify(fmt.Sprintf("%s: Z3 %s does not have %s; leaving that out", r.Catalogue, r.z3Version, strings.Join(dropped, ", ")))
	}
	if !slices.ContainsFunc(catalogue.Tactics, func(e strategy.Entry) bool { return e.Solver }) {
		return nil, fmt.Errorf("%s: Z3 %s has none of its solvers; add one, such as smt", r.Catalogue, r.z3Version)
	}
	return catalogue, failure
}

func (r *run) describeData() string {
	source := fmt.Sprintf("the built-in set with seed %d", r.Seed)
	if len(r.Paths) > 0 {
		// The end of a path tells what the data is, and keeps the user's folders out of a file that gets passed on.
		var names []string
		for _, path := range absolute(r.Paths[:min(len(r.Paths), 3)]) {
			names = append(names, fmt.Sprintf("%.60s", filepath.Join(filepath.Base(filepath.Dir(path)), filepath.Base(path))))
		}
		if source = strings.Join(names, ", "); len(r.Paths) > len(names) {
			source += " and more"
		}
	}
	return fmt.Sprintf("%s (%d to train, %d to validate, %d held out)", source, r.summary.Train, r.summary.Validation, r.summary.Test)
}

func (r *run) describeBudget() string {
	text := fmt.Sprintf("%s with %d jobs at once, for a timeout of %s; seed %d", r.Budget, r.cache.Slots(), r.Timeout, r.Seed)
	if earlier := r.folder.state.BudgetFrom; earlier > 0 {
		text += fmt.Sprintf("; after %s of earlier training", earlier.Round(time.Second))
	} else if r.clock.earlier == 0 && r.count > 0 {
		text += fmt.Sprintf("; from %d measurements of earlier runs", r.count)
	}
	if r.From != nil {
		text += "; from an earlier strategy"
	}
	return text
}

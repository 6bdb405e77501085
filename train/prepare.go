package train

import (
	"cmp"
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
	"github.com/fastsmt/fastsmt/train/internal/budget"
	"github.com/fastsmt/fastsmt/train/internal/checks"
	"github.com/fastsmt/fastsmt/train/internal/choose"
	"github.com/fastsmt/fastsmt/train/internal/folder"
	"github.com/fastsmt/fastsmt/train/internal/history"
	"github.com/fastsmt/fastsmt/train/internal/tuning"
)

// prepare reads and splits the formulas, and loads what the folder knows of them.
func (r *run) prepare(ctx context.Context) error {
	formulas, test, logic, err := r.read(ctx)
	if err != nil {
		return err
	}
	isSameData, err := r.isSameData(slices.Concat(formulas, test))
	if err != nil {
		return err
	}
	r.keepTimeForConversations(formulas)
	habits := habitsOf(formulas)
	r.heedLimit(habits.limit)
	catalogue, err := r.usableCatalogue(ctx, logic, habits)
	if err != nil {
		return err
	}
	others, err := r.otherSolvers(ctx, habits.theories)
	if err != nil {
		return err
	}
	if len(others) == 0 { // then there is no plan
		catalogue = history.Keeping(catalogue, func(s *strategy.Strategy) bool { return !s.MaySatWrongly() })
	}
	catalogue.Tactics = append(catalogue.Tactics, others...)
	if formulas, err = r.screen(ctx, formulas); err != nil {
		return err
	}
	if r.split, err = datasets.SplitByContent(formulas, test); err != nil {
		return err
	}
	r.summary.Train, r.summary.Validation, r.summary.Test = len(r.split.Train), len(r.split.Validation), len(r.split.Test)
	r.options.Notify(fmt.Sprintf("%s: %d formulas to train on, %d to validate and %d held out; %d duplicates dropped, %d skipped as broken",
		logic, r.summary.Train, r.summary.Validation, r.summary.Test, r.summary.Duplicates, r.skipped))
	if r.split.Notice != "" {
		r.options.Notify(r.split.Notice)
	}

	if catalogue, err = r.reachable(ctx, catalogue, logic, fairOrder(r.split.Train)); err != nil {
		return err
	}
	r.history = history.New(strategy.Z3Version(r.z3Version), logic, catalogue, habits.theories...)
	shields, err := r.shieldsPay(ctx, fairOrder(r.split.Train))
	if err != nil {
		return err
	}
	if shields {
		r.history.ShieldMBQI(habits.options)
	}
	r.training, r.validation = addQueries(r.history, fairOrder(r.split.Train)), addQueries(r.history, fairOrder(r.split.Validation))
	r.checker = checks.New(r.history, r.options.Notify)
	if r.forZ3.validation = tuning.ValidationShare; len(others) > 0 {
		r.forSolve = &goal{otherSolvers: true}
		r.forSolve.validation = tuning.PlanValidationShare * r.planShare()
		r.forZ3.validation *= 1 - r.planShare()/2
		r.count(ctx)
	}
	pool, err := replay(r.folder.Store, r.cache.Each, r.history, r.checker, r.training)
	if err != nil {
		return err
	}
	r.checker.Disagreed = r.saveDisputed
	var stored []folder.Formula
	for i, side := range [][]*datasets.Formula{r.split.Train, r.split.Validation, r.split.Test} {
		for _, f := range side {
			formula := folder.Formula{Hash: f.Hash(), Name: f.Name, Status: f.Status, Side: []string{"train", "validation", "test"}[i], Incremental: f.Incremental}
			if q := r.history.Query(f.Hash()); q != nil && q.Asked != nil {
				formula.Asked = q.Asked.Hash()
			}
			if q := r.history.Query(f.Hash()); q != nil && r.forSolve != nil {
				formula.Counts = q.Counts()
			}
			stored = append(stored, formula)
		}
	}
	data, described := r.describeData(), r.describeBudget()
	r.folder.Update(func(s *folder.State) {
		r.begin(s)
		s.Logic, s.Z3Version, s.Timeout, s.Data, s.Budget, s.Foreign = logic, r.z3Version, r.options.Timeout, data, described, s.Foreign || !isSameData
		s.Theories, s.Solvers, s.ShieldsMBQI, s.Options = habits.theories, r.solvers, shields, habits.options
	})
	r.pool = pool
	r.findIncumbent()
	r.reporter.startSaving()
	return errors.Join(r.folder.Save(), store.Save(r.folder.Store, folder.FormulasKey, stored))
}

func addQueries(h *history.History, formulas []*datasets.Formula) []*history.Query {
	queries := make([]*history.Query, len(formulas))
	for i, f := range formulas {
		queries[i] = h.AddQuery(f, f.Hash(), f.Name, f.Status)
		h.SetAsked(queries[i], f.AsAsked(), f.Incremental)
	}
	return queries
}

// replay enters what a store knows of the history's queries, and returns the training ones with their roles.
func replay(from *store.Store, each func(func(store.Measurement)) error, h *history.History, checker *checks.Checker, training []*history.Query) (*choose.Pool, error) {
	proposers, err := store.Load[map[string]history.Proposer](from, folder.ProposersKey)
	if err == nil {
		err = checker.Replay(each)
	}
	for _, m := range h.Methods() {
		m.Proposer = cmp.Or(proposers[m.Text], m.Proposer)
	}
	roles, rolesErr := store.Load[map[string]choose.Role](from, folder.RolesKey)
	return choose.NewPool(training, roles), cmp.Or(err, rolesErr)
}

func (r *run) read(ctx context.Context) (formulas, test []*datasets.Formula, logic string, err error) {
	load := func(paths []string, share float64) (*datasets.Set, error) {
		ctx, cancel := context.WithTimeout(ctx, max(r.clock.Share(share), time.Second))
		defer cancel()
		if len(paths) == 0 {
			return datasets.Generate(r.options.Logic, datasets.BuiltinCount, r.options.Seed)
		}
		set, err := datasets.Load(ctx, paths...)
		if err != nil {
			return nil, err
		}
		for _, fault := range set.Skipped {
			r.skip(fault)
		}
		if r.summary.Duplicates += set.Duplicates; set.Unread > 0 {
			r.options.Notify(fmt.Sprintf("%d files were not read, to stay within the budget", set.Unread))
		}
		if set.Omitted > 0 {
			r.options.Notify(fmt.Sprintf("%d checks of very long scripts were left out; the rest are a fair sample", set.Omitted))
		}
		return set, nil
	}
	held := &datasets.Set{}
	if len(r.options.TestPaths) > 0 {
		if held, err = load(r.options.TestPaths, tuning.ReadingShare/4); err == nil && len(held.Formulas) == 0 {
			err = errors.New("--test has no usable formula; mend its files, or leave it out")
		}
		if err != nil {
			return nil, nil, "", err
		}
	}
	set, err := load(r.options.Paths, tuning.ReadingShare*3/4)
	if err != nil {
		return nil, nil, "", err
	}
	all := len(set.Formulas)
	if logic, err = set.Select(r.options.Logic); err != nil {
		return nil, nil, "", err
	}
	if r.options.Logic == "" && len(set.Formulas) < all {
		r.options.Notify(fmt.Sprintf("%d formulas are left out, since one strategy cannot serve both Horn clauses and other formulas; train on those apart", all-len(set.Formulas)))
	}
	if _, err := held.Select(logic); err != nil && len(set.Formulas) > 0 {
		return nil, nil, "", fmt.Errorf("--test: %w", err)
	}
	return set.Formulas, held.Formulas, logic, nil
}

func (r *run) skip(fault error) {
	r.skipped++
	r.options.Notify("skipped " + fault.Error())
}

// fairOrder is unrelated to the split, which goes by the start of the hash, so any prefix of it is a fair sample.
func fairOrder(formulas []*datasets.Formula) []*datasets.Formula {
	return slices.SortedFunc(slices.Values(formulas), func(a, b *datasets.Formula) int { return strings.Compare(a.Hash()[8:], b.Hash()[8:]) })
}

// screen has Z3 read and probe the formulas, as many as fit the budget, and returns those that it accepts.
func (r *run) screen(ctx context.Context, formulas []*datasets.Formula) ([]*datasets.Formula, error) {
	formulas = fairOrder(formulas)
	results := make([]worker.Result, min(len(formulas), tuning.MostScreened))
	enough, screened := time.Now().Add(r.clock.Share(tuning.ScreeningShare)), atomic.Int64{}
	err := budget.Within(ctx, max(r.clock.Left()/2, 2*time.Second), func(ctx context.Context) error {
		return parallel.Each(ctx, len(results), r.cache.Slots, func(ctx context.Context, i int) error {
			if i >= tuning.FewestScreened && time.Now().After(enough) {
				return nil
			}
			m, _, err := r.cache.Measure(ctx, worker.Job{Kind: worker.Inspect, Formula: formulas[i], Limit: tuning.ProbeLimit})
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
		r.options.Notify(fmt.Sprintf("using a sample of %d of the %d formulas, to stay within the budget", count, len(formulas)))
	}
	return accepted, err
}

// usableCatalogue returns the catalogue for the queries, less what the loaded Z3 lacks.
func (r *run) usableCatalogue(ctx context.Context, logic string, habits habits) (*strategy.Catalogue, error) {
	catalogue := strategy.BuiltinCatalogue(logic)
	if r.options.Catalogue != "" {
		text, err := smtlib.ReadFile(r.options.Catalogue)
		if err != nil {
			return nil, err
		}
		if catalogue, err = strategy.ParseCatalogue(text, logic); err != nil {
			return nil, smtlib.InFile(r.options.Catalogue, err)
		}
	}
	if r.options.Portable {
		catalogue = catalogue.Portable()
	}
	catalogue = catalogue.On(strategy.Z3Version(r.z3Version)).For(habits.theories, habits.options)
	var failure error
	catalogue, dropped := catalogue.Accepted(func(s *strategy.Strategy) bool {
		// Z3 reads the whole expression and runs only the skip.
		job := worker.Job{Formula: worker.Text(""), Strategy: strategy.OrElse(strategy.Tactic("skip"), s).String(), Limit: time.Second}
		m, _, err := r.cache.Measure(ctx, job)
		if err != nil {
			failure = err
		}
		return m.Status != worker.BadStrategy
	})
	if r.options.Catalogue != "" && len(dropped) > 0 {
		r.options.Notify(fmt.Sprintf("%s: Z3 %s does not have %s; leaving that out", r.options.Catalogue, r.z3Version, strings.Join(dropped, ", ")))
	}
	if !slices.ContainsFunc(catalogue.Tactics, func(e strategy.Entry) bool { return e.Solver }) {
		return nil, fmt.Errorf("%s: Z3 %s has none of its solvers; add one, such as smt", r.options.Catalogue, r.z3Version)
	}
	return catalogue, failure
}

func (r *run) describeData() string {
	source := fmt.Sprintf("the built-in set with seed %d", r.options.Seed)
	if len(r.options.Paths) > 0 {
		// The end of a path tells what the data is, and keeps the user's folders out of a file that gets passed on.
		var names []string
		for _, path := range absolute(r.options.Paths[:min(len(r.options.Paths), 3)]) {
			names = append(names, fmt.Sprintf("%.60s", filepath.Join(filepath.Base(filepath.Dir(path)), filepath.Base(path))))
		}
		if source = strings.Join(names, ", "); len(r.options.Paths) > len(names) {
			source += " and more"
		}
	}
	return fmt.Sprintf("%s (%d to train, %d to validate, %d held out)", source, r.summary.Train, r.summary.Validation, r.summary.Test)
}

func (r *run) describeBudget() string {
	text := fmt.Sprintf("%s on %d core(s), for a timeout of %s; seed %d", r.options.Budget, r.cache.Slots(), r.options.Timeout, r.options.Seed)
	if earlier := r.budgetFrom; earlier > 0 {
		text += fmt.Sprintf("; after %s of earlier training", earlier.Round(time.Second))
	} else if r.clock.Earlier == 0 && r.history.Count > 0 {
		text += fmt.Sprintf("; from %d measurements of earlier runs", r.history.Count)
	}
	if r.options.From != nil {
		text += "; from an earlier strategy"
	}
	return text
}

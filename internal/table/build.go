package table

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"time"

	"github.com/fastsmt/fastsmt/internal/parallel"
	"github.com/fastsmt/fastsmt/internal/profile"
	"github.com/fastsmt/fastsmt/internal/smtlib"
	"github.com/fastsmt/fastsmt/internal/solver"
	"github.com/fastsmt/fastsmt/internal/worker"
	"github.com/fastsmt/fastsmt/strategy"
)

// Source is a query with its text, as it was asked.
type Source struct {
	worker.Formula
	Name        string
	Status      string // sat or unsat, if its file says so
	Incremental bool
}

// Family is a named set of queries.
type Family struct {
	Name    string
	Sources []Source
}

// Options say what Build measures, and where.
type Options struct {
	Families []Family
	Runner   worker.Runner
	Z3       string    // the runner's version
	Judge    solver.Z3 // checks the models that Z3 cannot evaluate
	Progress func(phase string, done, total int)
}

// Each pass fills the whole table under its limit before the next begins.
var passLimits = []time.Duration{250 * time.Millisecond, LongestTrial}

// The longest times that a table can speak of.
const (
	BaselineLimit = 3 * time.Second
	LongestTrial  = time.Second // of any other method
)

// builder is a table while it grows.
type builder struct {
	Options
	table   *Table
	sources map[*Query]Source

	mu  sync.Mutex
	log *os.File
}

// Build adds to the table in folder the families that it lacks, and measures the cells that their queries lack.
// Every cell is on disk as soon as it is measured, so Build may be stopped in any way and called again.
func Build(ctx context.Context, folder string, options Options) (*Table, error) {
	t, err := Read(folder)
	if err != nil {
		return nil, err
	}
	if t.Z3 = cmp.Or(t.Z3, options.Z3); t.Z3 != options.Z3 {
		return nil, fmt.Errorf("%s was measured with Z3 %s, and this is %s; name that one with --z3, or copy %s to a new folder", folder, t.Z3, options.Z3, methodsFile)
	}
	if len(t.Queries) == 0 {
		t.Features = profile.Names()
	}
	b := &builder{Options: options, table: t, sources: map[*Query]Source{}}
	if err := b.checkMethods(ctx); err != nil {
		return t, smtlib.InFile(filepath.Join(folder, methodsFile), err)
	}
	for i, family := range options.Families {
		b.Progress("screening", i, len(options.Families))
		if err := b.admit(ctx, family); err != nil {
			return t, err
		}
		// This also drops a last line that a kill has cut short.
		if err := t.write(folder); err != nil {
			return t, err
		}
	}
	if b.log, err = os.OpenFile(filepath.Join(folder, cellsFile), os.O_WRONLY|os.O_APPEND, 0); err != nil {
		return t, err
	}
	for pass := 0; pass < len(passLimits) && err == nil; pass++ {
		err = b.fill(ctx, pass)
	}
	return t, errors.Join(err, b.log.Close(), t.write(folder))
}

// checkMethods has Z3 read each of its methods, so that a mistake shows now and not after hours.
func (b *builder) checkMethods(ctx context.Context) error {
	return parallel.Each(ctx, len(b.table.Methods), b.Runner.Slots, func(ctx context.Context, i int) error {
		job := worker.Job{Formula: worker.Text(""), Strategy: b.table.Methods[i].Text, Limit: time.Second}
		if job.Strategy == Baseline || job.OtherMethod() != nil {
			return nil
		}
		job.Strategy = "(or-else skip " + job.Strategy + ")"
		result, err := b.Runner.Run(ctx, job)
		if result.Status == worker.BadStrategy {
			return fmt.Errorf("Z3 %s refuses the method %s: %s", b.Z3, b.table.Methods[i].Text, solver.CauseOf(result.Output)) //nolint:staticcheck // it starts with a name
		}
		return err
	})
}

// admit finds the texts of a family's queries, and first chooses those if the family is new.
func (b *builder) admit(ctx context.Context, family Family) error {
	t := b.table
	if !slices.Contains(t.Families(), family.Name) {
		chosen, err := b.sample(ctx, family.Name, family.Sources)
		if err != nil {
			return err
		}
		t.Queries = append(t.Queries, chosen...)
	}
	for _, q := range t.Queries {
		i := slices.IndexFunc(family.Sources, func(s Source) bool { return q.Family == family.Name && s.Name == q.Name })
		if i < 0 {
			continue
		}
		b.sources[q] = family.Sources[i]
		q.Features = Profile(t.Features, family.Sources[i].Text(), family.Sources[i].Incremental)
	}
	return nil
}

// Profile returns the features of a query that have these names. One that this release does not know is 0.
func Profile(names []string, script string, incremental bool) []float64 {
	known, all := profile.Names(), profile.Of(script, incremental)
	values := make([]float64, len(names))
	for i, name := range names {
		if at := slices.Index(known, name); at >= 0 {
			values[i] = all[at]
		}
	}
	return values
}

// gap is a cell that has yet to be measured, or to be measured for longer.
type gap struct {
	query  *Query
	method *Method
	limit  time.Duration
}

// gaps lists a pass's work in the order that leaves the most useful table wherever it stops. The first pass
// completes rows, a query of each family in turn. Later ones complete columns, those with the most wins first.
func (b *builder) gaps(pass int) (gaps []gap) {
	turn, taken, wins := map[*Query]int{}, map[string]int{}, map[*Method]int{}
	solvers := worker.SolversOf(b.Runner)
	for _, q := range b.table.Queries {
		turn[q] = taken[q.Family]
		taken[q.Family]++
		for _, m := range b.table.Methods {
			cell, measured := q.Cells[m.Text]
			if cell.Answered() && q.difficulty() == hard {
				wins[m]++
			}
			// A busy machine may have given a trial less than its limit.
			limit := q.limit(m, pass)
			if measured && (cell.Outcome != Timeout || cell.CPU >= limit*2/3) || b.sources[q].Formula == nil || !m.Applies.Holds(b.table.Features, q.Features) {
				continue
			}
			if other := m.Solver(); other == "" || slices.Contains(solvers, other) {
				gaps = append(gaps, gap{q, m, limit})
			}
		}
	}
	slices.SortStableFunc(gaps, func(x, y gap) int {
		if pass == 0 {
			return cmp.Compare(turn[x.query], turn[y.query])
		}
		return cmp.Or(cmp.Compare(wins[y.method], wins[x.method]), cmp.Compare(x.method.Text, y.method.Text))
	})
	return gaps
}

// limit gives a large query more time, and wastes none on a method that the baseline has already beaten by far.
func (q *Query) limit(m *Method, pass int) time.Duration {
	limit := passLimits[pass] + q.Parse
	switch baseline := q.Cells[Baseline]; {
	case m.Text == Baseline:
		return BaselineLimit
	case baseline.Answered():
		return min(limit, easyTime/2+q.Parse+2*baseline.CPU)
	default:
		return limit
	}
}

func (b *builder) fill(ctx context.Context, pass int) error {
	gaps, done := b.gaps(pass), 0
	return parallel.Each(ctx, len(gaps), b.Runner.Slots, func(ctx context.Context, i int) error {
		g := gaps[i]
		cell, _, err := b.measure(ctx, b.sources[g.query], g.method.Text, g.limit)
		if err != nil && !errors.Is(err, errUnreadable) {
			return err
		}
		b.mu.Lock()
		defer b.mu.Unlock()
		done++
		b.Progress("measuring at "+passLimits[pass].String(), done, len(gaps))
		g.query.Cells[g.method.Text] = cell
		_, err = b.log.WriteString(cellLine(g.query, g.method.Text, cell))
		return err
	})
}

var errUnreadable = errors.New("Z3 cannot read the query") //nolint:staticcheck // it starts with a name

// measure runs one trial, and also returns how long the query took to read.
func (b *builder) measure(ctx context.Context, source Source, method string, limit time.Duration) (Cell, time.Duration, error) {
	job := worker.Job{Formula: source.Formula, Strategy: method, Limit: limit}
	if method == Baseline {
		job.Strategy = ""
	}
	result, err := b.Runner.Run(ctx, job)
	cell := Cell{Outcome: Unknown, CPU: cmp.Or(result.CPU, result.Wall), Rlimit: result.Rlimit}
	switch status := result.Status; {
	case err != nil:
	case status == worker.BadFormula:
		err = errUnreadable
	case status == worker.InvalidModel, status.Decided() && source.Status != "" && source.Status != string(status) && !result.Proven():
		cell.Outcome = Wrong
	case status == worker.Sat && !result.Proven():
		if cell.Outcome = Unchecked; job.Strategy != "" && job.OtherMethod() == nil {
			err = b.confirm(ctx, job, &cell)
		}
	case status.Decided(), status == worker.Timeout:
		cell.Outcome = Outcome(status)
	}
	return cell, result.Parse, err
}

// confirm checks a model as solve would, and charges the cell for that if it succeeds.
func (b *builder) confirm(ctx context.Context, job worker.Job, cell *Cell) error {
	options, tactic := strategy.SplitGlobals(job.Strategy)
	query := job.Formula.Text()
	script := worker.Text(query + options + "(check-sat-using " + tactic + ")\n(get-model)\n")
	result, err := b.Runner.Run(ctx, worker.Job{Kind: worker.Script, Formula: script, Limit: 2*job.Limit + slowestParse})
	model, isSat := strings.CutPrefix(result.Output, string(worker.Sat)+"\n")
	if start := time.Now(); err == nil && isSat && solver.Confirm(ctx, b.Judge, query, model).Proven() {
		cell.Outcome, cell.CPU = Sat, cell.CPU+time.Since(start)
	}
	return cmp.Or(err, ctx.Err())
}

package simulate

import (
	"context"
	"slices"
	"time"

	"github.com/fastsmt/fastsmt/internal/prior"
	"github.com/fastsmt/fastsmt/internal/table"
	"github.com/fastsmt/fastsmt/strategy"
	"github.com/fastsmt/fastsmt/train/internal/history"
	"github.com/fastsmt/fastsmt/train/internal/replay"
)

// OnTable returns a search on a family of a table, with Z3 alone. Its catalogue has each method that
// was measured there as one step. With learn, it has a prior from all but that family and its kin.
func OnTable(ctx context.Context, t *table.Table, family string, learn bool) Search {
	queries := slices.DeleteFunc(slices.Clone(t.Queries), func(q *table.Query) bool { return q.Family != family })
	catalogue, methods := &strategy.Catalogue{}, map[string]string{}
	for _, m := range t.Methods {
		isMeasured := slices.ContainsFunc(queries, func(q *table.Query) bool { return q.Cells[m.Text].Outcome != "" })
		if isMeasured && m.Solver() == "" && m.Text != replay.TacticFor(table.Baseline) {
			methods[replay.TacticFor(m.Text)] = m.Text
			catalogue.Tactics = append(catalogue.Tactics, strategy.Entry{Name: replay.TacticFor(m.Text), Solver: true})
		}
	}
	s := Search{History: history.New(strategy.Z3Version(t.Z3), "ALL", catalogue), Features: t.Features, Timeout: table.BaselineLimit}
	rows := map[string]*table.Query{}
	for _, row := range queries {
		q := s.History.AddQuery(nil, table.Key(row.Name)+table.Key(family+row.Name), row.Name, "")
		q.Features = func() []float64 { return replay.Scaled(row.Features) }
		s.Queries, rows[q.Hash] = append(s.Queries, q), row
	}
	cellOf := func(trial history.Trial) table.Cell { return rows[trial.Query.Hash].Cells[methods[trial.Method.Text]] }
	s.Solver = func(trial history.Trial) (time.Duration, bool) { return cellOf(trial).CPU, cellOf(trial).Answered() }
	s.GivesUp = func(trial history.Trial) (time.Duration, bool) {
		return cellOf(trial).CPU, cellOf(trial).Outcome == table.Unknown
	}
	if rest := t.Without(family); learn {
		s.Prior = replay.Judge(ctx, rest, prior.Learn(rest))
	}
	return s
}

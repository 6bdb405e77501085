// Package table holds measurements of the same methods on queries of many families, and makes them.
// Priors are learned from a table, and ideas are tried against it without a solver.
package table

import (
	"crypto/sha256"
	"encoding/hex"
	"slices"
	"time"

	"github.com/fastsmt/fastsmt/internal/worker"
	"github.com/fastsmt/fastsmt/strategy"
)

// Table is the content of a table's folder.
type Table struct {
	Z3       string   // the version that was measured
	Features []string // the names of each query's features
	Methods  []*Method
	Queries  []*Query
	kin      [][]string
}

// Baseline is the text of the method that is plain check-sat.
const Baseline = "check-sat"

// Method is a column of the table.
type Method struct {
	Text    string // a tactic, a method on another solver, or Baseline
	Origin  string // where it was found
	Applies Condition
}

// Solver returns the name of the other solver or engine that the method runs on, or "" for Z3.
func (m *Method) Solver() string {
	if other := (worker.Job{Strategy: m.Text}).OtherMethod(); other != nil {
		return other.Solver()
	}
	return ""
}

// NeedsOtherSolver reports whether the method is of no use to someone who has only Z3 and fastsmt.
func (m *Method) NeedsOtherSolver() bool { return m.Solver() != "" && m.Solver() != strategy.Bounded }

// Query is a row of the table. It has nothing of the query's text.
type Query struct {
	Family   string
	Name     string        // within the family's folder
	Weight   float64       // the share of its family that it stands for
	Parse    time.Duration // that Z3 takes to read it, which no cell of Z3's includes
	Features []float64
	Cells    map[string]Cell // by the method's text
}

// Cell is what a method did on a query.
type Cell struct {
	Outcome Outcome
	CPU     time.Duration // after a Timeout, the time that brought nothing
	Rlimit  int64
}

// Outcome is how a trial ended.
type Outcome string

// The outcomes.
const (
	Sat       Outcome = "sat" // with a model that was checked
	Unchecked Outcome = "sat?"
	Unsat     Outcome = "unsat"
	Unknown   Outcome = "unknown" // the method gave up, failed or crashed
	Timeout   Outcome = "timeout"
	Wrong     Outcome = "wrong" // a false model, or an answer against the file's own status
)

// Answered reports whether the method said sat or unsat, and is not known to be wrong.
func (c Cell) Answered() bool { return c.Proven() || c.Outcome == Unchecked }

// Proven reports whether the answer would count from a method that the user has not named.
func (c Cell) Proven() bool { return c.Outcome == Sat || c.Outcome == Unsat }

// Families returns the names of the families, in order.
func (t *Table) Families() []string {
	var names []string
	for _, q := range t.Queries {
		names = append(names, q.Family)
	}
	slices.Sort(names)
	return slices.Compact(names)
}

// Kin returns family and those that are so like it that a fair test leaves them out together.
func (t *Table) Kin(family string) []string {
	for _, group := range t.kin {
		if slices.Contains(group, family) {
			return group
		}
	}
	return []string{family}
}

// Without returns the table less the queries of some families and their kin. It shares the rest with t.
func (t *Table) Without(families ...string) *Table {
	var gone []string
	for _, family := range families {
		gone = append(gone, t.Kin(family)...)
	}
	rest := *t
	rest.Queries = slices.DeleteFunc(slices.Clone(t.Queries), func(q *Query) bool { return slices.Contains(gone, q.Family) })
	return &rest
}

// Doubted returns the texts of the methods that have been wrong, or have contradicted an answer that is better founded.
// A checked model is the best evidence, and then unsat.
func (t *Table) Doubted() map[string]bool {
	doubted := map[string]bool{}
	for _, q := range t.Queries {
		seen := map[Outcome]bool{}
		for _, cell := range q.Cells {
			seen[cell.Outcome] = true
		}
		for method, cell := range q.Cells {
			if cell.Outcome == Wrong || cell.Outcome == Unsat && seen[Sat] || cell.Outcome == Unchecked && seen[Unsat] && !seen[Sat] {
				doubted[method] = true
			}
		}
	}
	return doubted
}

// Key returns the short name by which the file of cells refers to a query or a method.
func Key(text string) string {
	sum := sha256.Sum256([]byte(text))
	return hex.EncodeToString(sum[:4])
}

func (q *Query) key() string { return Key(q.Family + "/" + q.Name) }

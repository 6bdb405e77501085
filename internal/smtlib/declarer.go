package smtlib

import (
	"fmt"
	"strings"

	"github.com/fastsmt/fastsmt/internal/term"
)

// Declarer writes the declarations that terms need, each only once. Its zero value is ready.
type Declarer struct {
	seen  map[*term.Term]bool
	sorts map[string]bool
}

// Declare returns the declare-sort and declare-fun commands that roots need and that it has not yet returned.
func (d *Declarer) Declare(roots ...*term.Term) string {
	if d.seen == nil {
		d.seen, d.sorts = map[*term.Term]bool{}, map[string]bool{}
	}
	var out strings.Builder
	term.Walk(func(t *term.Term) bool {
		if d.seen[t] {
			return false
		}
		d.seen[t] = true
		if t.Op() == term.Symbol || t.Op() == term.Var || t.Op() == term.Theory {
			d.declareSort(&out, t.Sort())
		}
		if t.Op() == term.Symbol {
			out.WriteString(Declaration(t) + "\n")
		}
		return true
	}, roots...)
	return out.String()
}

func (d *Declarer) declareSort(out *strings.Builder, sort *term.Sort) {
	for _, arg := range sort.Args {
		d.declareSort(out, arg)
	}
	if isBasicSort(sort.Name) || sort.IsArray() || sort.IsFunction() || len(sort.Indices) > 0 || d.sorts[sort.Name] {
		return
	}
	d.sorts[sort.Name] = true
	fmt.Fprintf(out, "(declare-sort %s %d)\n", term.QuoteSymbol(sort.Name), len(sort.Args))
}

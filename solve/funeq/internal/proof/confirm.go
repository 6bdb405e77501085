package proof

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/fastsmt/fastsmt/internal/smtlib"
	"github.com/fastsmt/fastsmt/internal/term"
	"github.com/fastsmt/fastsmt/solve/funeq/internal/ground"
	"github.com/fastsmt/fastsmt/solve/funeq/internal/poly"
)

// Proof is a refutation, each step of which Z3 has confirmed.
type Proof struct {
	ring  *poly.Ring
	steps []*fact // parents first; the last is the empty clause
}

// confirm returns the proof of conflict if Z3 agrees with all of it, given limit for each step.
func (s *Search) confirm(conflict *fact, limit ground.Work) *Proof {
	p, visited := &Proof{ring: s.ring}, map[*fact]bool{}
	var visit func(f *fact)
	visit = func(f *fact) {
		if !visited[f] {
			visited[f] = true
			for _, parent := range f.parents {
				visit(parent)
			}
			p.steps = append(p.steps, f)
		}
	}
	visit(conflict)

	queries := []ground.Query{p.identities()}
	for _, f := range p.steps {
		if query := p.query(f); query != nil {
			queries = append(queries, query)
		}
	}
	if p.formula(conflict).Op() != term.False || !s.oracle.Confirm(s.ctx, limit, queries...) {
		return nil
	}
	return p
}

// formula returns what f says, hypotheses included.
func (p *Proof) formula(f *fact) *term.Term {
	if f.origin == given {
		return f.source
	}
	var literals []*term.Term
	for _, l := range f.clause {
		literals = append(literals, l.Term(p.ring))
	}
	for _, h := range f.assumed {
		literals = append(literals, h.clause[0].Not().Term(p.ring))
	}
	slices.SortFunc(literals, term.ByID)
	return p.ring.Pool.Or(literals...)
}

// query returns the premises and negated conclusion of a step, or nil if there is nothing to confirm.
func (p *Proof) query(f *fact) ground.Query {
	if f.origin != derived && f.origin != instance {
		return nil
	}
	values := map[*term.Term]*term.Term{}
	for v, value := range f.values {
		values[p.ring.Meaning(v).Symbol] = p.ring.Term(value)
	}
	var query ground.Query
	for _, parent := range f.parents {
		if parent.origin != hypothesis {
			query = append(query, p.ring.Pool.Substitute(p.formula(parent), values))
		}
	}
	for _, factors := range f.products {
		if len(factors) > 1 {
			var cases []*term.Term
			for _, factor := range factors {
				cases = append(cases, NewLiteral(factor, Zero).Term(p.ring))
			}
			query = append(query, p.ring.Pool.Make(term.Eq, NewLiteral(expand(factors), Zero).Term(p.ring), p.ring.Pool.Or(cases...)))
		}
	}
	conclusion := p.formula(f)
	if slices.Contains(query, conclusion) && conclusion.Op() != term.False {
		return nil
	}
	return append(query, p.ring.Pool.Not(conclusion))
}

func expand(factors []poly.Poly) poly.Poly {
	expanded := poly.Int(1)
	for _, factor := range factors {
		expanded = expanded.Mul(factor)
	}
	return expanded
}

// identities returns the query whether some product of the steps is multiplied out wrongly. Each step may
// then take it that the expansion is zero exactly when a factor is, which leaves it linear reasoning only.
func (p *Proof) identities() ground.Query {
	pool := p.ring.Pool
	var all []*term.Term
	for _, f := range p.steps {
		for _, factors := range f.products {
			var terms []*term.Term
			for _, factor := range factors {
				terms = append(terms, p.ring.Term(factor))
			}
			if len(terms) > 1 {
				all = append(all, pool.Make(term.Eq, pool.Make(term.Mul, terms...), p.ring.Term(expand(factors))))
			}
		}
	}
	return ground.Polynomial(pool, ground.Query{pool.Not(pool.And(all...))})
}

// Certificate returns the steps as SMT-LIB commands, in which every check-sat must answer unsat.
func (p *Proof) Certificate() string {
	var text strings.Builder
	comment := func(format, detail string, step int) {
		fmt.Fprintf(&text, "; "+format+"\n", step, strings.NewReplacer("\n", " ", "\r", " ").Replace(detail))
	}
	text.WriteString("; These products are multiplied out rightly, so below each expansion is zero exactly when a factor is.\n")
	text.WriteString(p.identities().Script())
	numbers := map[*fact]int{}
	for i, f := range p.steps {
		numbers[f] = i + 1
		var from []string
		for _, parent := range f.parents {
			from = append(from, fmt.Sprint(numbers[parent]))
		}
		switch f.origin {
		case given:
			comment("%d. Given: %s", smtlib.Print(f.source), i+1)
		case defined:
			comment("%d. By definition: %s", smtlib.Print(p.formula(f)), i+1)
		case cited:
			comment("%d. By %s", f.theorem+", from "+strings.Join(from, ", ")+": "+smtlib.Print(p.formula(f)), i+1)
		case hypothesis:
			comment("%d. Suppose %s", f.clause[0].Format(p.ring), i+1)
		default:
			comment("%d. From %s", strings.Join(from, ", ")+p.formatValues(f)+": "+p.formatClause(f.clause), i+1)
		}
		if query := p.query(f); query != nil {
			text.WriteString(query.Script())
		}
	}
	return text.String()
}

func (p *Proof) formatValues(f *fact) string {
	var values []string
	for _, v := range slices.Sorted(maps.Keys(f.values)) {
		values = append(values, p.ring.Format(v.Poly())+" := "+p.ring.Format(f.values[v]))
	}
	if values == nil {
		return ""
	}
	return " at " + strings.Join(values, ", ")
}

func (p *Proof) formatClause(clause Clause) string {
	if len(clause) == 0 {
		return "contradiction"
	}
	var literals []string
	for _, l := range clause {
		literals = append(literals, l.Format(p.ring))
	}
	return strings.Join(literals, " or ")
}

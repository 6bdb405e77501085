package ground

import (
	"strings"

	"github.com/fastsmt/fastsmt/internal/smtlib"
	"github.com/fastsmt/fastsmt/internal/term"
)

// Query is a conjunction.
type Query []*term.Term

func (q Query) declarations() string { return new(smtlib.Declarer).Declare(q...) }

// String returns the declarations and assertions of q.
func (q Query) String() string {
	var text strings.Builder
	text.WriteString(q.declarations())
	for _, formula := range q {
		text.WriteString("(assert " + smtlib.Print(formula) + ")\n")
	}
	return text.String()
}

// Script returns the commands that put q to any solver, and leave the solver as it was.
func (q Query) Script() string {
	quantifiers, functions := "QF_", ""
	for _, t := range term.Subterms(q...) {
		switch sort := t.Sort().Range(); {
		case sort != term.Real && sort != term.Bool, t.Op() == term.IsInt:
			return q.inLogic("ALL")
		case t.Op().IsBinder():
			quantifiers = ""
		case t.Op() == term.Apply:
			functions = "UF"
		}
	}
	return q.inLogic(quantifiers + functions + "NRA")
}

func (q Query) inLogic(logic string) string {
	return "(set-logic " + logic + ")\n" + q.String() + "(check-sat)\n(reset)\n"
}

// Polynomial returns query, which has no quantifiers, with a constant for each application and quotient.
func Polynomial(pool *term.Pool, query Query) Query {
	query, _ = abstract(pool, query, isApplicationOrQuotient)
	return query
}

func isApplication(t *term.Term) bool { return t.Op() == term.Apply }

func isApplicationOrQuotient(t *term.Term) bool {
	return t.Op() == term.Apply || t.Op() == term.Div && t.Arg(1).Op() != term.Number
}

// abstract puts a constant for each opaque term, and reports whether there was none.
// The result is satisfiable if query is. It is nil for a query with quantifiers.
func abstract(pool *term.Pool, query Query, opaque func(*term.Term) bool) (Query, bool) {
	with := map[*term.Term]*term.Term{}
	for _, t := range term.Subterms(query...) {
		switch {
		case t.Op().IsBinder():
			return nil, false
		case opaque(t):
			with[t] = pool.Symbol(pool.FreshName("value"), t.Sort())
		}
	}
	return Query{pool.Substitute(pool.And(query...), with)}, len(with) == 0
}

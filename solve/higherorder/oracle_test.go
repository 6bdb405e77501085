package higherorder

import (
	"context"
	"slices"
	"strings"
	"testing"
	"time"

	"pgregory.net/rapid"

	"github.com/fastsmt/fastsmt/internal/normalize"
	"github.com/fastsmt/fastsmt/internal/seeded"
	"github.com/fastsmt/fastsmt/internal/smtlib/smtlibtest"
	"github.com/fastsmt/fastsmt/internal/term"
	"github.com/fastsmt/fastsmt/internal/worker"
	"github.com/fastsmt/fastsmt/internal/z3"
)

// tables evaluates terms over a universe of a given size. Every value is a
// number, and a function's digits are its results.
type tables struct {
	elements int
	values   map[*term.Term]int
}

func (o tables) size(sort *term.Sort) int {
	switch {
	case sort == term.Bool:
		return 2
	case !sort.IsFunction():
		return o.elements
	}
	size := o.size(sort.Range())
	for _, argument := range sort.Domain() {
		size = power(size, o.size(argument))
	}
	return size
}

func power(base, exponent int) int {
	result := 1
	for range exponent {
		result *= base
	}
	return result
}

// each calls visit for every value of vars, the last fastest, until it returns true.
func (o tables) each(vars []*term.Term, visit func() bool) bool {
	if len(vars) == 0 {
		return visit()
	}
	defer func(old int) { o.values[vars[0]] = old }(o.values[vars[0]])
	for value := range o.size(vars[0].Sort()) {
		if o.values[vars[0]] = value; o.each(vars[1:], visit) {
			return true
		}
	}
	return false
}

func (o tables) eval(t *term.Term) int {
	arg := func(i int) int { return o.eval(t.Arg(i)) }
	truth := false
	switch t.Op() {
	case term.Symbol, term.Var:
		return o.values[t]
	case term.Apply:
		row := 0
		for _, argument := range t.Args()[1:] {
			row = row*o.size(argument.Sort()) + o.eval(argument)
		}
		return arg(0) / power(o.size(t.Sort()), row) % o.size(t.Sort())
	case term.Lambda:
		table, weight, base := 0, 1, o.size(t.Body().Sort())
		o.each(t.Bound(), func() bool {
			table, weight = table+weight*o.eval(t.Body()), weight*base
			return false
		})
		return table
	case term.Ite:
		return arg(2 - arg(0))
	case term.Forall:
		truth = !o.each(t.Bound(), func() bool { return o.eval(t.Body()) == 0 })
	case term.Exists:
		truth = o.each(t.Bound(), func() bool { return o.eval(t.Body()) == 1 })
	case term.Not:
		truth = arg(0) == 0
	case term.And:
		truth = !slices.ContainsFunc(t.Args(), func(a *term.Term) bool { return o.eval(a) == 0 })
	case term.Or:
		truth = arg(0)+arg(1) > 0
	case term.Implies:
		truth = arg(0) <= arg(1)
	case term.Eq, term.Distinct:
		truth = (arg(0) == arg(1)) == (t.Op() == term.Eq)
	}
	if truth {
		return 1
	}
	return 0
}

// hasModel tries every interpretation with one of sizes elements.
func hasModel(formula *term.Term, sizes []int) bool {
	return slices.ContainsFunc(sizes, func(elements int) bool {
		o := tables{elements, map[*term.Term]int{}}
		return o.each(term.Symbols(formula), func() bool { return o.eval(formula) == 1 })
	})
}

// Every attempt is tried by itself, since the first would otherwise answer for all.
func TestAnswersAgreeWithBruteForce(t *testing.T) {
	runner, ctx := newRunner(t), context.Background()
	seeded.Check(t, 100, func(t *rapid.T) {
		script := smtlibtest.Declarations + "(assert (forall ((x U)) (or (= x a) (= x b))))" +
			"(assert " + smtlibtest.Formula(t, 3) + ")(assert (not " + smtlibtest.Formula(t, 3) + "))"
		if rapid.Bool().Draw(t, "with a choice") {
			script += "(assert (or (= f " + smtlibtest.Function(t, 2) + ") (= q (= " + smtlibtest.Function(t, 2) + " g)) (= f " + smtlibtest.Function(t, 2) + ")))"
		}
		sizes := []int{1, 2}
		if rapid.Bool().Draw(t, "U is a datatype") {
			datatype := rapid.SampledFrom([]string{"((one) (two))", "((wrap (inside Bool)))", "((single))"}).Draw(t, "datatype")
			script = strings.Replace(script, "(declare-sort U 0)", "(declare-datatype U "+datatype+")", 1)
			if sizes = []int{2}; datatype == "((single))" {
				sizes = []int{1}
			}
		}
		scope, assertions := read(t, script)
		formula, want := scope.Pool.And(assertions...), z3.Unsat
		// The table of a redex's lambda may not fit in a number. Normalizing has an oracle of its own.
		if reduced, err := normalize.New(scope.Pool).Normalize(formula); err != nil {
			t.Fatal(err)
		} else if hasModel(reduced, sizes) {
			want = z3.Sat
		}
		s, err := newSearch(runner, scope.Pool, scope.Declared(), formula)
		if err != nil {
			t.Fatal(err)
		}
		q := &query{attempt: rapid.SampledFrom(attempts).Draw(t, "attempt")}
		if q.byCases = s.byCases() != nil && (q.byCases || rapid.Bool().Draw(t, "by cases")); !s.build(q) {
			t.Fatal("cannot lower ", script)
		}
		if got, _, _ := s.try(ctx, q, 100*time.Millisecond); got != z3.Unknown && got != want {
			t.Fatalf("got %s, want %s\n%s\n%s", got, want, script, q.script())
		}

		lowered, err := Lower(script)
		if err != nil {
			t.Fatal(err)
		}
		result, err := runner.Run(ctx, worker.Job{Formula: worker.Text(lowered), Limit: 100 * time.Millisecond})
		if err != nil || result.Status == worker.BadFormula || result.Status.Decided() && string(result.Status) != string(want) {
			t.Fatalf("lowered: got %v, %v, want %s\n%s\n%s", result, err, want, script, lowered)
		}
	})
}

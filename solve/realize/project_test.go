package realize

import (
	"context"
	"testing"

	"pgregory.net/rapid"

	"github.com/fastsmt/fastsmt/internal/seeded"
	"github.com/fastsmt/fastsmt/internal/smtlib"
	"github.com/fastsmt/fastsmt/internal/z3"
)

// A projection holds in its model, has lost the symbols, and implies the literals at its witness.
func TestProjectionHasWitness(t *testing.T) {
	lib, err := z3.Load("")
	if err != nil {
		t.Fatal(err)
	}
	check := func(t failer, s spec) {
		commands, _ := smtlib.Parse(s.String())
		p, err := readSMTLIB(commands)
		if err != nil {
			t.Fatalf("%v", err)
		}
		y := newSynthesis(p, lib)
		formula, solver := y.normal(p.specification), lib.NewSolver(y.Pool)
		defer solver.Close()
		solver.Limit(200_000)
		if answer, _ := solver.Check(context.Background(), formula); answer != z3.Sat {
			return
		}
		m, err := readModel(solver, formula)
		if err != nil {
			t.Fatalf("%v", err)
		}
		projection := y.project(m.implicant(formula), p.outputs, m, false)
		kept, values := y.And(projection.kept...), projection.solution(p.outputs)
		if !m.holds(kept) || y.forbidden.in(kept) || len(values) != len(p.outputs) {
			t.Fatalf("%s\nprojects to %s", s, smtlib.Print(kept))
		}
		if answer, err := solver.Check(context.Background(), kept, y.Not(y.Substitute(p.specification, values))); answer == z3.Sat || err != nil {
			t.Fatalf("%s\nhas a wrong witness under %s (%v)", s, smtlib.Print(kept), err)
		}
	}
	seeded.Check(t, 30, func(t *rapid.T) {
		sort := func() string { return pick(t, "Int", "Int", "Real") }
		formula := "(and"
		for range 4 {
			formula += randomFormula(t, 0, func() string { return randomComparison(t, "x", "y", "z", "a", "b", "(mod (+ x a) 4)") })
		}
		check(t, spec{"", "", "a Int, b " + sort(), "x Int, y " + sort() + ", z " + sort(), formula + ")"})
	})
	const n = 17 // more pairs of bounds than maxPairs
	for _, sort := range []string{"Int", "Real"} {
		inputs := numbered(n, "a# "+sort+", b# "+sort+",")
		check(t, spec{"", "", inputs, "y " + sort, "(and" + numbered(n, "(< a# (* 2 y) b#)") + "(<= 0 y))"})
		check(t, spec{"", "", inputs, "y " + sort + ", z " + sort, "(and" + numbered(n, "(< a# (+ y z) b#)") + ")"})
	}
}

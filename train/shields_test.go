package train

import (
	"fmt"
	"strings"
	"testing"
	"time"

	"github.com/fastsmt/fastsmt/datasets"
	"github.com/fastsmt/fastsmt/internal/store"
	"github.com/fastsmt/fastsmt/internal/worker/workertest"
	"github.com/fastsmt/fastsmt/strategy"
	"github.com/fastsmt/fastsmt/train/internal/folder"
)

func TestMBQIIsShieldedUnlessTheQueriesWouldSkipIt(t *testing.T) {
	const axiom = "(declare-fun f (Int) Int)(assert (forall ((x Int)) (> (f x) %d)))"
	for goal, shields := range map[string]bool{"(declare-const once Int)(assert (< (f once) 0))": true, "(assert (< (f 1) 0))": false} {
		path, out := writeFormulas(t, 20, func(i int) string { return fmt.Sprintf(axiom, i) + goal + "(check-sat)" }), t.TempDir()
		if _, err := Run(t.Context(), Options{Paths: []string{path}, Out: out, Budget: 2 * time.Second, Timeout: time.Second}); err != nil {
			t.Fatal(err)
		}
		f, err := folder.Open(out, false)
		if err != nil {
			t.Fatal(err)
		}
		state := f.State()
		if z3 := strategy.Z3Version(state.Z3Version); state.ShieldsMBQI != (z3.Has(strategy.MBQIEscapes) && (shields || !z3.Has(strategy.ParOrForgets))) {
			t.Errorf("%s: got %+v", goal, state)
		}
		if err := f.Close(); err != nil {
			t.Fatal(err)
		}
	}
}

func TestQueriesWithRecursiveFunctionsGetOnlyMethodsThatReachThem(t *testing.T) {
	const query = "(declare-fun f (Int) Int)(declare-const once Int)(assert (> (f once) %d))"
	const recursive = "(define-fun-rec g ((n Int)) Int (ite (<= n 0) (f 1) (g (- n 1))))(assert (= (g 2) 5))"
	for more, keepsAll := range map[string]bool{"": true, recursive: false} {
		pool, version := workertest.Pool(t, 0)
		path := writeFormulas(t, 20, func(i int) string { return fmt.Sprintf(query, i) + more + "(check-sat)" })
		set, err := datasets.Load(t.Context(), path)
		if err != nil {
			t.Fatal(err)
		}
		r := &run{z3Version: version, cache: &store.Cache{Runner: pool}}
		catalogue, err := r.reachable(t.Context(), strategy.BuiltinCatalogue("ALL"), "ALL", set.Formulas)
		if text := fmt.Sprint(catalogue); err != nil || strings.Contains(text, "reduce-args") != keepsAll || strings.Contains(text, "macro_finder") != keepsAll || !strings.Contains(text, "{smt ") {
			t.Errorf("with %q: got %s, %v", more, text, err)
		}
	}
}

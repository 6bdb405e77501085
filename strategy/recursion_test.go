package strategy

import (
	"fmt"
	"slices"
	"strings"
	"testing"
	"time"

	"pgregory.net/rapid"
)

// hidden returns queries that are unsat only through the body of a recursive function, which uses a declared symbol.
func hidden() (queries []string) {
	add := func(declaration, fact, sort, use, other string) {
		for _, counter := range [][]string{{"Int", "(<= n 0)", "(- n 1)", "(< 0 k 3)"}, {"(_ BitVec 2)", "(= n #b00)", "(bvsub n #b01)", "(bvult k #b11)"}} {
			queries = append(queries, fmt.Sprintf("%s(define-fun-rec g ((n %s)) %s (ite %s %s (g %s)))(declare-const k %[2]s)(assert %[7]s)(assert %s)(assert (= (g k) %s))",
				declaration, counter[0], sort, counter[1], use, counter[2], counter[3], fact, other))
		}
	}
	for _, values := range [][]string{{"Int", "1", "7"}, {"(_ BitVec 4)", "#x1", "#x7"}, {"(_ FloatingPoint 3 3)", "(_ +zero 3 3)", "(_ +oo 3 3)"}, {"Bool", "true", "false"}} {
		sort, one, other := values[0], values[1], values[2]
		add("(declare-const c "+sort+")", "(= c "+one+")", sort, "c", other)
		add("(declare-fun h ("+sort+") "+sort+")", "(= (h "+one+") "+one+")", sort, "(h "+one+")", other)
	}
	add("(declare-const c Int)", "(< c 3)", "Int", "c", "7")
	add("(declare-const c Int)", "(<= 1 c 2)", "Int", "c", "7")
	add("(declare-fun h (Int) Int)", "(forall ((x Int)) (= (h x) x))", "Int", "(h 1)", "7")
	return queries
}

func TestWhatIsSafeBesideRecursionIsNeverWrong(t *testing.T) {
	z3 := stockZ3(t)
	version := versionOf(t, z3)
	check := func(step string, queries ...string) {
		for _, query := range queries {
			// In 4.8.12, plain check-sat is wrong too where a constant has a value, and so is its tactic.
			reply := z3.Eval(t.Context(), "(reset)"+query+"(check-sat-using (try-for (then "+step+" smt) 50))")
			if reply == "sat\n" && (step != generalTactic || z3.Eval(t.Context(), "(reset)"+query+"(check-sat)") != reply) {
				t.Errorf("%s says sat for %s", step, query)
			}
		}
	}
	queries, variants := hidden(), map[string]bool{}
	for _, name := range slices.Concat(safeBesideRecursion, safeOnceMacrosHeed) {
		if version.SafeBesideRecursion(Tactic(name)) {
			check(name, queries...)
		}
	}
	for _, logic := range append(cataloguedLogics, otherLogics) {
		for _, entry := range BuiltinCatalogue(logic).Tactics {
			for _, knob := range entry.Knobs {
				for _, value := range knob.Values {
					if step := Tactic(entry.Name, Param{knob.Name, value}); value != knob.Default && entry.Name != "horn" && version.SafeBesideRecursion(step) {
						variants[step.String()] = true
					}
				}
			}
		}
	}
	for step := range variants {
		check(step, queries[0], queries[len(queries)-1])
	}
}

func TestAGateStopsRecursionAndNothingElse(t *testing.T) {
	z3 := stockZ3(t)
	version := versionOf(t, z3)
	passes := func(gate *Strategy, query string) bool {
		return strings.HasPrefix(z3.Eval(t.Context(), "(reset)"+query+"(check-sat-using (then "+gate.String()+` (echo "in")))`), "in")
	}
	const quantified = "(declare-fun f (Int) Int)(declare-const once Int)(assert (forall ((x Int)) (> (f x) x)))(assert (< (f 1) once))"
	for logic, query := range map[string]string{
		"QF_NIA": "(declare-const x Int)(declare-const p Bool)(assert (ite p (= (* x x) (mod x 3)) (distinct (div x x) (abs x))))",
		"QF_LRA": "(declare-const x Real)(assert (< (/ x 2.0) (* 3.0 x)))",
		"QF_BV":  "(declare-const x (_ BitVec 4))(assert (= (bvudiv x #x3) (bvsmod #x5 x)))",
		"QF_ABV": "(declare-const a (Array (_ BitVec 4) (_ BitVec 4)))(assert (= (select a (select a #x0)) #x1))",
		"ALL":    quantified,
	} {
		for _, option := range []string{"", "(set-option :produce-unsat-cores true)", "(set-option :produce-proofs true)"} {
			// What is written for the oldest Z3 must be right on this one too.
			for _, gate := range slices.CompactFunc([]*Strategy{version.Gate(logic), Z3{}.Gate(logic)}, (*Strategy).equal) {
				if !passes(gate, option+query) && !strings.Contains(option, "proofs") {
					t.Errorf("%s stops %s%s", gate, option, query)
				}
				for _, recursive := range append(hidden()[:4], triangular, triangular+quantified) {
					if passes(gate, option+recursive) {
						t.Errorf("%s lets through %s%s", gate, option, recursive)
					}
				}
			}
			z3.Eval(t.Context(), "(reset)(set-option :produce-unsat-cores false)(set-option :produce-proofs false)")
		}
	}
}

func TestAGatedStrategyIsNeverWrongBesideRecursion(t *testing.T) {
	z3, queries := stockZ3(t), hidden()
	version := versionOf(t, z3)
	risky := []string{"reduce-args", "ackermannize_bv", "qfaufbv", "qffpbv", "fpa2bv", "bit-blast", "solve-eqs", "normalize-bounds", "(using-params smt :macro_finder true)", "(par-or fail smt)"}
	rapid.Check(t, func(rt *rapid.T) {
		logic := rapid.SampledFrom([]string{"QF_LIA", "QF_BV", "QF_ABV", "QF_BVFP", "ALL"}).Draw(rt, "logic")
		var parts []*Strategy
		for _, step := range rapid.SliceOfN(rapid.SampledFrom(append(risky, "fail", "fail", "fail")), 1, 4).Draw(rt, "steps") {
			parts = append(parts, TryFor(Deciding(Then(Tactic("simplify"), mustParse(rt, step), Tactic("smt"))), time.Second))
		}
		whole := OrElse(append(parts, LeanDefault(logic))...)
		gated := version.Gated(version.Guarded(whole), logic)
		query := rapid.SampledFrom(queries).Draw(rt, "query")
		got := z3.Eval(t.Context(), "(reset)"+query+version.Command(gated))
		if got != "unsat\n" && got != z3.Eval(t.Context(), "(check-sat)") {
			rt.Fatalf("got %q for %s%s", got, query, gated)
		}
		if !version.SafeBesideRecursion(gated) || !version.Gated(gated, logic).equal(gated) || !gated.WithoutDefault(logic).equal(version.Guarded(whole).WithoutDefault(logic)) {
			rt.Fatalf("the gate is in the way in %s", gated)
		}
		if leaves := strings.Count(gated.Traced().String(), `"leaf `); !strings.Contains(fmt.Sprint(gated.Sequences()), "simplify") || leaves != len(gated.Sequences()) {
			rt.Fatalf("%s has %d leaves and the sequences %s", gated, leaves, gated.Sequences())
		}
	})
}

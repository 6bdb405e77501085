package strategy

import (
	"fmt"
	"strings"
	"testing"
	"time"

	"pgregory.net/rapid"
)

func mustParse(t rapid.TB, text string) *Strategy {
	s, err := Parse(text)
	if err != nil {
		t.Fatal(err)
	}
	return s
}

// Only MBQI can say sat here, so Z3's answer tells whether it ran.
func TestUsesMBQIAgreesWithZ3(t *testing.T) {
	z3 := stockZ3(t)
	rapid.Check(t, func(rt *rapid.T) {
		script, options := "(reset)", map[string]string{}
		for _, name := range []string{"auto_config", "smt.auto_config", "smt.mbqi"} {
			options[name] = rapid.SampledFrom([]string{"true", "false"}).Draw(rt, name)
			script += fmt.Sprintf("(set-option :%s %s)", name, options[name])
		}
		var params []Param
		for _, name := range []string{"auto_config", "mbqi"} {
			if value := rapid.SampledFrom([]string{"", "true", "false"}).Draw(rt, name); value != "" {
				params = append(params, Param{name, value})
			}
		}
		sequence := Then(Tactic("simplify"), Tactic("smt", params...))
		reply := z3.Eval(t.Context(), script+"(declare-fun f (Int) Int)(assert (forall ((x Int)) (> (f x) 0)))"+sequence.Command())
		if ran := reply == "sat\n"; ran && !sequence.UsesMBQI(options) || !ran && len(params) == 0 && options["smt.mbqi"] == "true" {
			rt.Fatalf("%s under %v gives %q", sequence, options, reply)
		}
	})
	if mustParse(t, "(using-params smt :auto_config false :mbqi false)").UsesMBQI(nil) || Tactic("smt").UsesMBQI(map[string]string{"auto_config": "false", "smt.mbqi": "false"}) {
		t.Error("a sequence without MBQI would pay for a shield")
	}
}

// endless has only infinite models, so MBQI goes on for ever.
func endless() string {
	text := "(declare-const once Int)(declare-fun f0 (Int) Int)(assert (> (f0 once) 0))"
	for i := range 60 {
		text += fmt.Sprintf("(declare-fun f%[2]d (Int) Int)(assert (forall ((x Int)) (> (f%[2]d (+ x 1)) (+ (f%[2]d x) (f%[1]d x)))))", i, i+1)
	}
	return text
}

func TestASliceThatExpiresInMBQIPassesOn(t *testing.T) {
	z3 := stockZ3(t)
	version := versionOf(t, z3)
	z3.Eval(t.Context(), endless())
	for _, limit := range []time.Duration{15, 25, 40, 60, 90} {
		slice := TryFor(Deciding(Then(&Strategy{head: echo, suffix: `"in"`}, Tactic("smt", Param{"ematching", "false"}))), limit*time.Millisecond)
		whole := version.ShieldingMBQI(OrElse(slice, &Strategy{head: echo, suffix: `"next"`}), nil)
		if reply := z3.Eval(t.Context(), version.Command(whole)); reply != "in\nnext\nunknown\n" {
			t.Errorf("%s gives %q", whole, reply)
		}
	}
}

func TestAShieldedSliceNeverForgetsARecursiveFunction(t *testing.T) {
	z3 := stockZ3(t)
	definitions := []string{
		"(define-fun-rec f ((n Int)) Int (ite (<= n 0) 0 (+ n (f (- n 1)))))",
		"(define-funs-rec ((f ((n Int)) Int) (g ((n Int)) Int)) ((ite (<= n 0) 0 (+ n (g (- n 1)))) (f n)))",
		"(define-fun-rec f ((n Int)) Int (ite (= n 3) 6 10))",
		"(define-fun f ((n Int)) Int (ite (= n 3) 6 10))",
	}
	shielded := mustParse(t, "(or-else (try-for (then solve-eqs smt fail-if-undecided) 2000) smt)").ShieldingMBQI(nil)
	rapid.Check(t, func(rt *rapid.T) {
		value, whole := rapid.IntRange(5, 11).Draw(rt, "value"), shielded
		script := "(reset)" + rapid.SampledFrom(definitions).Draw(rt, "definition") + fmt.Sprintf("(declare-const k Int)(assert (< 2 k 5))(assert (= (f k) %d))", value)
		if rapid.Bool().Draw(rt, "a constant that occurs once") {
			script += "(declare-const once Int)(assert (> (+ once k) 0))"
		}
		if rapid.Bool().Draw(rt, "after a tactic of the user's") {
			whole = Then(Tactic("simplify"), whole)
		}
		want := map[bool]string{true: "sat\n", false: "unsat\n"}[value == 6 || value == 10]
		if got := z3.Eval(t.Context(), script+whole.Command()); got != want || whole.ForgetsRecursion() {
			rt.Fatalf("got %q for %s%s", got, script, whole)
		}
	})
}

func TestShieldingMBQI(t *testing.T) {
	const test = "(then (fail-if (> depth 0)) elim-uncnstr (fail-if (= depth 0)) "
	for slice, want := range map[string]string{
		"(try-for smt 5)":                           test + "(par-or fail (try-for smt 5)))",
		"(try-for (then macro-finder smt) 5)":       test + "macro-finder (par-or fail (try-for smt 5)))",
		"(try-for (then ctx-simplify smt) 5)":       test + "(par-or fail (try-for (then ctx-simplify smt) 5)))",
		"(if (> size 9) (try-for smt 5) fail)":      "(if (> size 9) " + test + "(par-or fail (try-for smt 5))) fail)",
		"(try-for (then simplify bit-blast sat) 5)": "(try-for (then simplify bit-blast sat) 5)",
	} {
		s := mustParse(t, "(or-else "+slice+" smt)")
		got := s.ShieldingMBQI(nil)
		if want = "(or-else " + want + " smt)"; got.String() != want || got.Guarded().ShieldingMBQI(nil).String() != want || got.ForgetsRecursion() {
			t.Errorf("%s: got %s", slice, got)
		}
		if bare := newest.Unguarded(got, "ALL"); !bare.equal(s) || newest.ShieldingMBQI(s, nil) != s {
			t.Errorf("%s: Z3 5 gets %s", slice, bare)
		}
		if kept := Z3Version("4.13.3").Unguarded(got, "ALL"); kept.has(parOr) != got.has(parOr) || kept.has(failIf) {
			t.Errorf("%s: Z3 4.13 gets %s", slice, kept)
		}
		if got.Dot() != s.Dot() || fmt.Sprint(got.Sequences()) != fmt.Sprint(s.Sequences()) {
			t.Errorf("%s shows as\n%s%s", slice, got.Dot(), got.Sequences())
		}
		if untested := mustParse(t, strings.Replace(want, "elim-uncnstr", "simplify", 1)); untested.ForgetsRecursion() != strings.Contains(want, "par-or") {
			t.Errorf("%s passes for safe", untested)
		}
	}
}

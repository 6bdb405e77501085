package realize

import (
	"context"
	"errors"
	"fmt"
	"strings"
	"testing"
	"time"

	"github.com/fastsmt/fastsmt/internal/smtlib"
	"github.com/fastsmt/fastsmt/internal/z3"
)

type failer interface {
	Helper()
	Fatalf(format string, args ...any)
}

func run(ctx context.Context, script string) (string, error) {
	commands, err := smtlib.Parse(script)
	if err != nil {
		return "", err
	}
	var out strings.Builder
	err = Run(ctx, commands, &out)
	return out.String(), err
}

func mustRun(t failer, script string) string {
	t.Helper()
	ctx, cancel := context.WithTimeout(context.Background(), time.Minute)
	defer cancel()
	out, err := run(ctx, script)
	if err != nil {
		t.Fatalf("%v in\n%s", err, script)
	}
	return out
}

// askZ3 gives Z3 text alone, so none of our term code has a say.
func askZ3(t failer, script string) string {
	t.Helper()
	lib, err := z3.Load("")
	if err != nil {
		t.Fatalf("%v", err)
	}
	c := lib.NewContext()
	defer c.Close()
	return strings.TrimSpace(c.Eval(context.Background(), script))
}

// spec is a problem in pieces. Inputs and outputs are written "x Int, b Bool".
type spec struct{ declarations, hidden, inputs, outputs, formula string }

func eachPair(list string, format func(name, sort string) string) string {
	var text strings.Builder
	for item := range strings.SplitSeq(list, ",") {
		if name, sort, ok := strings.Cut(strings.TrimSpace(item), " "); ok {
			text.WriteString(format(name, sort))
		}
	}
	return text.String()
}

func binding(name, sort string) string   { return "(" + name + " " + sort + ")" }
func declaring(name, sort string) string { return "(declare-const " + name + " " + sort + ")" }

func (s spec) String() string {
	return fmt.Sprintf("(set-option :uncomputable (%s)) %s (assert-synth (%s) (%s) %s)",
		s.hidden, s.declarations, eachPair(s.inputs, binding), eachPair(s.outputs, binding), s.formula)
}

func (s spec) call(function string) string {
	if s.inputs == "" {
		return function
	}
	return "(" + function + eachPair(s.inputs, func(name, _ string) string { return " " + name }) + ")"
}

func (s spec) solve(t failer) (answer, verdict, preamble string) {
	t.Helper()
	answer = mustRun(t, s.String())
	verdict, preamble = s.check(t, answer)
	return answer, verdict, preamble
}

// check returns the answer's verdict, and a script that declares everything and defines "applies".
// It fails unless the program meets the formula wherever it applies.
func (s spec) check(t failer, answer string) (verdict, preamble string) {
	t.Helper()
	verdict, definitions, _ := strings.Cut(answer, "\n")
	applies := fmt.Sprint(verdict == "total")
	if strings.Contains(definitions, "(define-fun precondition ") {
		applies = s.call("precondition")
	}
	preamble = s.declarations + definitions + eachPair(s.inputs, declaring) + "(define-fun applies () Bool " + applies + ")"
	if strings.Contains(answer, "not confirmed") || strings.Contains(answer, string(errStalled)) {
		t.Fatalf("%s\ngave\n%s", s, answer)
	}
	if applies != "false" {
		calls := eachPair(s.outputs, func(name, _ string) string { return binding(name, s.call(name)) })
		if reply := askZ3(t, preamble+"(assert applies)(assert (not (let ("+calls+") "+s.formula+")))(check-sat)"); reply != "unsat" {
			t.Fatalf("%s\ngave\n%s\nand Z3 says %s", s, answer, reply)
		}
	}
	return verdict, preamble
}

const (
	elements = "(declare-sort E 0)(declare-const a E)(declare-const b E)"
	talks    = `(declare-sort E 0)(declare-const first E)(declare-const second E)
		(declare-const early Bool)(declare-const late Bool)(declare-fun running (E) Bool)`
	talkIsRunning = "(=> (or early late) (=> early (running first)) (=> late (running second)) (running y))"
	packing       = `(declare-const p Int)(declare-const q Int)
		(define-fun fits ((v Int) (w Int) (room Int) (s Int) (t Int)) Bool
			(and (or (= s 0) (= s v)) (or (= t 0) (= t w)) (<= (+ s t) room)))`
	bestPacking = "(=> (>= v 0) (>= w 0) (>= room 0) (and (fits v w room s t) (=> (fits v w room p q) (>= (+ s t) (+ p q)))))"
	intU        = "(declare-const u Int)"
	intP        = "(declare-fun p (Int) Bool)"
)

func TestSpecifications(t *testing.T) {
	for _, c := range []struct {
		name string
		spec
		verdict, precondition, text string
		ites                        int // the most allowed, if not zero
	}{
		{name: "example 1", spec: spec{packing, "p q", "v Int, w Int, room Int", "s Int, t Int", bestPacking}, verdict: "total", ites: 6},
		{name: "example 1 over the reals", verdict: "total", spec: spec{
			strings.ReplaceAll(packing, "Int", "Real"), "p q", "v Real, w Real, room Real", "s Real, t Real", bestPacking}},
		{name: "examples 2, 5 and 9", spec: spec{talks, "running", "", "y E", talkIsRunning}, verdict: "total", ites: 1},
		{name: "example 3, with a predicate", verdict: "partial", precondition: "(= a b)",
			spec: spec{elements + "(declare-fun q (E) Bool)", "q", "", "y E", "(or (q y) (= a b y))"}},
		{name: "example 3, with a constant", verdict: "unknown", precondition: "(= a b)", text: "; no weakest",
			spec: spec{elements + "(declare-fun p (E) Bool)(declare-const u E)", "u", "", "y E", "(or (p u) (= a b y))"}},
		{name: "example 4", verdict: "unknown", precondition: "(<= b (+ a 1))", text: "; no weakest",
			spec: spec{intU + intP, "u", "a Int, b Int", "y Int", "(and (= a y) (not (and (p u) (< a u b))))"}},
		{name: "example 6, first", spec: spec{"(declare-sort E 0)(declare-const a E)", "", "", "y E", "(distinct y a)"},
			verdict: "unknown", precondition: "false"},
		{name: "example 6, second", verdict: "unknown", precondition: "false",
			spec: spec{"(declare-sort E 0)(declare-const a E)(declare-fun f (E) E)", "", "", "y E", "(and (= (f a) a) (distinct y a))"}},
		{name: "example 7", spec: spec{talks, "", "", "y E", "(and (= second y) late)"}, verdict: "partial", precondition: "late", text: "E second)"},
		{name: "example 8", verdict: "total", text: "E a)",
			spec: spec{elements + "(declare-fun f (E) E)(declare-const u E)", "u", "", "y E", "(=> (= (f u) a) (= (f u) y))"}},
		{name: "example 10", spec: spec{elements, "", "", "y E", "(and (distinct y b) (distinct a b))"},
			verdict: "partial", precondition: "(distinct a b)", text: "E a)"},

		{name: "half of an even number", spec: spec{intU, "u", "x Int", "y Int", "(=> (= (+ u u) x) (= (+ y y) x))"}, verdict: "total", text: "(div x 2)"},
		{name: "large modulus", spec: spec{"", "", "x Int", "y Int, z Int", "(= (+ (* 1009 y) (* 997 z)) x)"}, verdict: "total"},
		{name: "quotient and remainder", verdict: "total",
			spec: spec{"", "", "x Int", "q Int, r Int", "(and (= x (+ (* 1000 q) r)) (<= 0 r 999))"}},
		{name: "mixed radix", verdict: "total",
			spec: spec{"", "", "x Int", "h Int, m Int, s Int", "(and (= x (+ (* 3600 h) (* 60 m) s)) (<= 0 m 59) (<= 0 s 59))"}},
		{name: "multiple in a range", spec: spec{"", "", "a Int, b Int", "y Int", "(and (<= a y b) (= (mod y 7) 3))"},
			verdict: "partial", precondition: "(<= (+ a (mod (- 3 a) 7)) b)"},
		{name: "open real interval", spec: spec{"", "", "a Real, b Real", "y Real", "(< a y b)"}, verdict: "partial", precondition: "(< a b)"},
		{name: "floor", spec: spec{"", "", "x Real", "y Int", "(and (<= y x) (< x (+ y 1)))"}, verdict: "total"},
		{name: "different from all", spec: spec{"", "", "a Int, b Int, c Int", "y Int", "(=> (distinct a b c) (distinct a b c y))"}, verdict: "total", ites: 2},
		{name: "greatest by comparison", verdict: "total", ites: 2, spec: spec{intU, "u", "a Int, b Int, c Int", "y Int",
			"(and (or (= y a) (= y b) (= y c)) (=> (or (= u a) (= u b) (= u c)) (<= u y)))"}},
		{name: "no greatest number", spec: spec{intU, "u", "x Int", "y Int", "(> y u)"}, verdict: "unrealizable"},
		{name: "parts that exclude each other", spec: spec{"", "", "x Int", "y Int, z Int", "(and (< 0 y x) (< x z 0))"}, verdict: "unrealizable"},
		{name: "Boolean output", spec: spec{"", "", "x Int", "y Bool", "(= y (> x 3))"}, verdict: "total", text: "Bool (> x 3))"},
		{name: "product of inputs", spec: spec{"", "", "a Int, b Int", "y Int", "(> y (* a b))"}, verdict: "total"},
		{name: "Gauss and congruence", verdict: "total", text: "(f (- x 1.0))", spec: spec{
			"(declare-const u Real)(declare-fun f (Real) Real)", "u", "x Real", "y Real", "(=> (= (+ u 1) x) (= y (f u)))"}},
		{name: "fixed by bounds", verdict: "total", text: "(f x)", spec: spec{
			"(declare-const u Real)(declare-fun f (Real) Real)", "u", "x Real", "y Real", "(=> (<= x u x) (= y (f u)))"}},
		{name: "argument of an uncomputable function", verdict: "total", text: "(- x 1)",
			spec: spec{"(declare-fun f (Int) Int)", "f", "x Int", "y Int", "(= (f (+ y 1)) (f x))"}},
		{name: "output under a function", verdict: "total",
			spec: spec{"(declare-fun f (Int) Int)", "", "x Int", "y Int, z Int", "(and (> z x) (= y (+ (f z) 1)))"}},
		{name: "search in a short range", verdict: "total",
			spec: spec{intU + intP, "u", "x Int", "y Int", "(=> (and (<= x u (+ x 3)) (p u)) (p y))"}},
		{name: "partial search in a short range", spec: spec{intP, "", "x Int", "y Int", "(and (<= x y (+ x 2)) (p y))"},
			verdict: "partial", precondition: "(or (p x) (p (+ x 1)) (p (+ x 2)))"},
		{name: "no computable term", spec: spec{"(declare-sort E 0)", "", "", "y E", "(= y y)"}, verdict: "unknown", text: "sort E"},
	} {
		t.Run(c.name, func(t *testing.T) {
			answer, verdict, preamble := c.solve(t)
			t.Log(answer)
			if verdict != c.verdict || !strings.Contains(answer, c.text) || c.ites > 0 && strings.Count(answer, "(ite ") > c.ites {
				t.Fatalf("want %s with %q and at most %d ite", c.verdict, c.text, c.ites)
			}
			if c.precondition != "" && askZ3(t, preamble+"(assert (distinct applies "+c.precondition+"))(check-sat)") != "unsat" {
				t.Fatalf("want the precondition %s", c.precondition)
			}
		})
	}
}

func numbered(n int, format string) string {
	var text strings.Builder
	for i := range n {
		text.WriteString(strings.ReplaceAll(format, "#", fmt.Sprint(i)))
	}
	return text.String()
}

func TestProgramsGrowLinearly(t *testing.T) {
	const n = 20
	for _, sort := range []string{"Int", "Real"} {
		inputs := numbered(n, "x# "+sort+",")
		formulas := []string{
			"(and" + numbered(n, "(>= y x#)") + "(or" + numbered(n, "(= y x#)") + "))",
			"(and" + numbered(n, "(<= y x#)") + "(or" + numbered(n, "(= y x#)") + "))",
			"(and" + numbered(n, "(< y x#)") + ")",
			"(and" + numbered(n, "(> y x#)") + ")",
		}
		for _, formula := range formulas {
			answer, verdict, _ := spec{"", "", inputs, "y " + sort, formula}.solve(t)
			if verdict != "total" || strings.Count(answer, "(ite ") != n-1 {
				t.Errorf("%s gave\n%s", formula, answer)
			}
		}
	}
	between := func(v string) string { return "(and" + numbered(n, "(< x# "+v+" z#)") + ")" }
	inRange := spec{intU, "u", numbered(n, "x# Int, z# Int,"), "y Int", "(=> " + between("u") + between("y") + ")"}
	if answer, verdict, _ := inRange.solve(t); verdict != "total" || strings.Count(answer, "(ite ") != n-1 {
		t.Errorf("a range gave\n%s", answer)
	}
	separate := spec{"", "", numbered(n, "x# Int,"), numbered(n, "y# Int,"), "(and" + numbered(n, "(>= y# 0)(or (= y# x#) (= y# (- x#)))") + ")"}
	if answer, verdict, _ := separate.solve(t); verdict != "total" || strings.Count(answer, "(ite ") != n {
		t.Errorf("separate outputs gave\n%s", answer)
	}
}

func TestAnswers(t *testing.T) {
	const f = "(synth-fun f ((n Int)) Int)(declare-var x Int)(declare-var z Int)"
	for script, want := range map[string]string{
		"(assert-synth () ((y Int)) (= y k))(assert (= k j))(set-option :uncomputable (k))(declare-const k Int)(declare-const j Int)": "total\n(define-fun y () Int j)\n",
		"(declare-const x Int)(assert (> x 0))(assert-synth ((x Int)) ((y Int)) (= y x))":                                             "total\n(define-fun y ((x!1 Int)) Int x!1)\n",
		"(assert-synth ((|a b| Int)) ((|1| Int)) (= |1| |a b|))(exit)(push 1)":                                                        "total\n(define-fun |1| ((|a b| Int)) Int |a b|)\n",

		f + "(constraint (= (f x) (+ x 1)))":                     "(\n(define-fun f ((n Int)) Int (+ n 1))\n)\n",
		f + "(constraint (= (f (+ x 1)) x))":                     "(\n(define-fun f ((n Int)) Int (- n 1))\n)\n",
		f + "(constraint (>= (f x) x))(constraint (<= (f z) z))": "(\n(define-fun f ((n Int)) Int n)\n)\n",
		f + "(assume (= z x))(constraint (= (f x) z))":           "(\n(define-fun f ((n Int)) Int n)\n)\n",
		f + "(constraint (= (f x) z))":                           "infeasible\n",
		f + "(constraint (= (* 2 (f x)) x))":                     "infeasible\n",
		f:                                                        "(\n(define-fun f ((n Int)) Int 0)\n)\n",
		"(synth-fun c () Int)(constraint (< 4 c 6))":             "(\n(define-fun c () Int 5)\n)\n",
	} {
		if got := mustRun(t, script); got != want {
			t.Errorf("%s gave\n%swant\n%s", script, got, want)
		}
	}
}

func TestRefusals(t *testing.T) {
	synth := func(formula string) string { return "(assert-synth ((x Int)) ((y Int)) " + formula + ")" }
	const f = "(synth-fun f ((n Int)) Int)(declare-var x Int)"
	for _, c := range [][2]string{
		{synth("(= (* y y) x)"), "nonlinear multiplication"},
		{synth("(= (div y x) 1)"), "div by zero or by a variable"},
		{synth("(= (mod y 0) 1)"), "mod by zero"},
		{synth("(xor (> x 0) (forall ((z Int)) (> y z)))"), "the quantifier forall"},
		{"(declare-const m (Array Int Int))" + synth("(= y (select m x))"), "(Array Int Int)"},
		{"(declare-fun g (Int) Int)" + synth("(= g g)"), "= on functions"},
		{"(assert-synth () ((y (_ BitVec 8))) true)", "BitVec"},
		{"(assert-synth () ((precondition Int)) true)", "cannot be named precondition"},
		{"(assert-synth () () true)", "at least one output"},
		{"(declare-const y Int)(assert (> y 0))" + synth("true"), "name of a declared symbol"},
		{synth("true") + synth("true"), "a second assert-synth"},
		{synth("true") + "(set-option :uncomputable (v))", "v must be declared"},
		{synth("true") + "(set-option :uncomputable v)", "expected (set-option"},
		{synth("true") + "(push 1)", "the command push"},
		{synth(strings.Repeat("(not ", maxDepth+1) + "true" + strings.Repeat(")", maxDepth+1)), "deeper than the limit"},
		{f + "(synth-fun g ((n Int)) Int ((S Int)) ((S Int (n))))", "a grammar in a problem with several functions"},
		{"(declare-var x Int)(synth-fun f ((n Int)) Int ((S Int)) ((S Int (n x))))", "over the function's parameters"},
		{"(synth-fun f ((n Int)) Int ((S Bool)) ((S Bool (true))))", "must have the function's sort"},
		{"(synth-fun f ((n Int)) Int ((S Int)))", "expected a grammar"},
		{f + "(constraint (> (f x) (f (+ x 1))))", "not single-invocation"},
		{f + "(constraint (= (f (f x)) x))", "not single-invocation"},
		{f + "(synth-fun g () Int)", "different parameter sorts"},
	} {
		out, err := run(t.Context(), c[0])
		if placed := new(smtlib.Error); out != "" || !errors.As(err, &placed) || !strings.Contains(err.Error(), c[1]) {
			t.Errorf("%.80s gave %q and %v, want an error with a place and %q", c[0], out, err, c[1])
		}
	}
}

func TestApplies(t *testing.T) {
	for script, want := range map[string]bool{
		"(assert-synth)": true, "(synth-fun)": true, "(set-option :uncomputable (u))": true,
		"(declare-var x Int)": false, "(set-option :produce-models true)": false, "(set-option)": false,
	} {
		if commands, _ := smtlib.Parse(script); Applies(commands[0]) != want {
			t.Errorf("Applies(%s) is not %v", script, want)
		}
	}
}

func TestLimits(t *testing.T) {
	const script = "(assert-synth ((x Int)) ((y Int)) (> y x))"
	late, cancel := context.WithTimeout(t.Context(), 0)
	defer cancel()
	if out, err := run(late, script); err != nil || !strings.HasPrefix(out, "unknown\n; the time limit ran out") {
		t.Errorf("after the deadline: %q, %v", out, err)
	}
	cancelled, cancel := context.WithCancel(t.Context())
	cancel()
	if out, err := run(cancelled, script); out != "" || !errors.Is(err, context.Canceled) {
		t.Errorf("after cancelling: %q, %v", out, err)
	}
}

// On a busy machine no case may be confirmed in time, but whatever is printed must be sound.
func TestUnfinishedProgram(t *testing.T) {
	const n = 9
	fits := func(v string) string {
		return "(and" + numbered(n, "(or (= "+v+"# 0) (= "+v+"# w#))") + "(<= (+" + numbered(n, " "+v+"#") + ") room))"
	}
	s := spec{"", "", numbered(n, "w# Int,") + "room Int", numbered(n, "y# Int,"), "(and " + fits("y") + "(>= (+" + numbered(n, " y#") + ") room))"}
	ctx, cancel := context.WithTimeout(t.Context(), 300*time.Millisecond)
	defer cancel()
	answer, err := run(ctx, s.String())
	if err != nil {
		t.Fatal(err)
	}
	if !strings.Contains(answer, "not confirmed: "+string(errTimeLimit)) {
		s.check(t, answer)
	}
}

func TestConfirmRejectsBadPrograms(t *testing.T) {
	commands, _ := smtlib.Parse(spec{intU, "u", "x Int", "y Int", "(=> (= u x) (= y u))"}.String())
	p, err := readSMTLIB(commands)
	lib, libErr := z3.Load("")
	if err != nil || libErr != nil {
		t.Fatal(err, libErr)
	}
	for body, want := range map[string]string{"x": "<nil>", "u": "not computable", "(+ x 1)": "counterexample"} {
		err := newSynthesis(p, lib).confirm(t.Context(), "(define-fun y ((x Int)) Int "+body+")")
		if !strings.Contains(fmt.Sprint(err), want) {
			t.Errorf("%s gave %v, want %s", body, err, want)
		}
	}
}

func FuzzRead(f *testing.F) {
	f.Add(spec{packing, "p q", "v Int, w Int, room Int", "s Int, t Int", bestPacking}.String())
	f.Add("(synth-fun f ((n Int)) Int)(declare-var x Int)(assume (> x 0))(constraint (> (f (+ x 1)) x))")
	f.Fuzz(func(t *testing.T, script string) {
		commands, err := smtlib.Parse(script)
		if err != nil {
			return
		}
		for _, read := range []func([]*smtlib.Expr) (*problem, error){readSMTLIB, readSyGuS} {
			if p, err := read(commands); err == nil {
				if premise, _ := newSynthesis(p, nil).split(); premise == nil || len(p.outputs) != len(p.signatures) {
					t.Errorf("incomplete problem from %q", script)
				}
			}
		}
	})
}

package solver

import (
	"slices"
	"strings"
	"testing"
	"time"
)

func TestVersionsAreTrustedAsTheTestedOnesAroundThem(t *testing.T) {
	t.Parallel()
	for name, want := range map[string]trustees{
		"cvc5-1.0.3": cvc5v1_0, "cvc5-1.2.1": cvc5s, "cvc5-1.3.4": cvc5v1_3, "cvc5-1.4.0": strangers, "cvc5-1.0.2": strangers,
		"z3-4.12.2": z3v4_8 | z3v4_13, "z3-5.1": z3v4_13 | z3v5_1, "z3-6": strangers, "bitwuzla-0.8.2": bitwuzlaV0_8, "yices-2.6": strangers,
	} {
		if got := (Program{Name: name}).trustees(); got != want {
			t.Errorf("%s: got %b, want %b", name, got, want)
		}
	}
	for spec, isDescribed := range map[string]bool{"z3": false, "z3=z3": false, "z3=z3 smt.array.weak=true": true, "cvc5-1.3.2=z3": true} {
		if programs, err := Named([]string{spec}); err != nil || (programs[0].trustees() == strangers) != isDescribed {
			t.Errorf("%s: %+v, %v", spec, programs, err)
		}
	}
}

func TestWhatTheTableDoesNotListIsNamed(t *testing.T) {
	t.Parallel()
	const (
		oldCVC5, cvc5, bitwuzla, z3, other = "cvc5-1.0.3", "cvc5-1.3.2", "bitwuzla-0.8.2", "z3-4.13.3", "yices-2.6"

		float = "(declare-const f Float32)"
	)
	for _, c := range []struct{ solver, query, reason string }{
		{bitwuzla, float + "(assert (= (fp.min f f) f))", "the operator fp.min"},
		{bitwuzla, float + "(define-fun g () (_ BitVec 8) ((_ fp.to_ubv 8) RNE f))", "the operator fp.to_ubv"},
		{cvc5, "(define-sort F () (_ FloatingPoint 3 5))", "the sort (_ FloatingPoint 3 5)"},
		{cvc5, "(assert (fp.isZero (fp #b0 #b000 #b0010)))", "the sort (_ FloatingPoint 3 5)"},
		{cvc5, float + "(assert (fp.isZero ((_ to_fp 5 11) RNE f)))", "the sort Float16"},
		{cvc5, "(define-funs-rec ((f ((n Int)) Int)) ((+ 1 (f n))))", "the command define-funs-rec"},
		{cvc5, `(assert (= "\u{30000}" ""))`, "the literal"},
		{cvc5, `(assert (= "\u{000041}" "A"))`, "the literal"},
		{z3, `(assert (= "é" ""))`, "the literal"},
		{cvc5, `(assert (str.in_re "a" (re.range "" "b")))`, "the operator re.range"},
		{cvc5, `(assert (= re.all (re.* re.allchar)))`, "the operator = on RegLan"},
		{cvc5, `(declare-const r (RegEx String))(assert (str.in_re "" r))`, "the operator str.in_re"},
		{oldCVC5, "(declare-const r (RegEx String))", "the sort RegEx"},
		{z3, "(set-option :smt.array.extensional false)", "the option smt.array.extensional=false"},
		{cvc5, "(set-option :encoding ascii)", "the option encoding=ascii"},
		{cvc5, "(set-option :never.heard.of true)", "the option never.heard.of"},
		{cvc5, "(set-option :tactic.default_tactic |(using-params smt :array.extensional false)|)", "the option tactic.default_tactic"},
		{z3, "(assert (= (to_real 1.5) 1.0))", "the operator to_real on Real"},
		{cvc5, "(assert (let ((r 1.5)) (= (div r 1) 1)))", "the operator div on Real"},
		{cvc5, "(declare-fun f (Int) Bool)(assert (f 1.5))", "f on Real"},
		{cvc5, "(set-logic QF_LRA)(assert (= (to_real (/ 3 2)) 1))", "the operator to_real on Real"},
		{cvc5, "(declare-const n Int)(assert (= (^ n n) 2))", "the operator ^"},
		{cvc5, "(assert (= (select ((as const (Array Bool Int)) 0) true) 0))", "the operator const"},
		{cvc5, "(assert (= (_ bv16 4) #x0))", "the literal (_ bv16 4)"},
		{z3, "(assert (not ((_ partial-order 0) 1 1)))", "the operator partial-order"},
		{cvc5, "(assert (! false :lblpos here))", "a label before any quantifier"},
		{cvc5, "(assert (select (lambda ((n Int)) false) 0))", "lambda"},
		{cvc5, "(declare-datatype T ((bvuaddo (a (_ BitVec 2)) (b (_ BitVec 2)))))", "a definition named bvuaddo"},
		{z3, "(define-fun rem ((a Int) (b Int)) Int 7)", "a definition named rem"},
		{cvc5, "(declare-const x Int)(declare-const x Real)", "a second declaration of x"},
		{cvc5, "(declare-datatype T ((leaf) (node (below (Array Int T)))))", "a datatype that recurs inside"},
		{bitwuzla, "(set-logic QF_BV)(declare-fun f (Bool) Bool)", "a declared function outside its logic"},
		{cvc5, "(assert (and ; so\r false\n true true))", "a control character"},
		{other, float, "the sort Float32"},
		{other, "(assert (= (bvudiv #x1 #x0) #x0))", "the operator bvudiv"},
		{other, "(assert (= (div 1 0) 0))", "the operator div"},
	} {
		if doubt := (Program{Name: c.solver}).Doubt(c.query); doubt == nil || !strings.HasPrefix(doubt.Error(), c.reason) {
			t.Errorf("%s on %s: got %v, want %s", c.solver, c.query, doubt, c.reason)
		}
	}
}

func TestOutsideTheTableOnlyAModelThatHoldsCounts(t *testing.T) {
	t.Parallel()
	z3, err := Find("")
	if err != nil {
		t.Fatal(err)
	}
	const (
		power = "(declare-const x Int)(assert (= (^ x x) 4))"
		// Only the option leaves this quotient open.
		quotient = "(set-option :rewriter.hi_div0 false)(declare-const x (_ BitVec 4))(assert (= (bvudiv #x1 x) #x7))"
		model    = "echo sat; echo '((define-fun x () "
	)
	for _, c := range []struct {
		query, lines string
		want         Status
	}{
		{power, "echo unsat", Unknown},
		{power, "echo sat", Unknown},
		{power, model + "Int 3))'", Unknown},
		{power, model + "Int 2))'", Sat},
		{quotient, model + "(_ BitVec 4) #x0))'", Sat},
	} {
		p := Program{Name: "cvc5-1.3.2", Command: []string{"/bin/sh", "-c", c.lines}}
		answer := p.Try(t.Context(), OtherTrial{Query: c.query, Limit: time.Minute, Judge: z3})
		if answer.Status != c.want || c.want == Unknown && !strings.Contains(answer.Output, "is not trusted: the operator ^") {
			t.Errorf("%s on %s: %+v, want %s", c.lines, c.query, answer.Result, c.want)
		}
	}
}

func TestCVC5GetsItsFlagForArraysOnlyWithAConstantOne(t *testing.T) {
	t.Parallel()
	for problem, want := range map[string]bool{"(declare-const a (Array Int Int))": false, "(assert (= a ((as const (Array Int Int)) 0)))": true} {
		if flags := (Program{Name: "cvc5-1.3.2"}).flagsFor(problem); slices.Contains(flags, "--arrays-exp") != want {
			t.Errorf("%s: %v", problem, flags)
		}
	}
}

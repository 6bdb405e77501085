package smtlib

import (
	"strings"
	"testing"

	"github.com/fastsmt/fastsmt/internal/term"
)

const datatypeDeclarations = `(declare-datatype Seq (par (T) ((end) (link (item T) (rest (Seq T))))))
(declare-datatypes ((Either 2)) ((par (A B) ((left (fromLeft A)) (right (fromRight B))))))
(declare-datatypes () ((Suit hearts spades))) (declare-const s (Seq Int)) (declare-const suit Suit)
`

func TestDatatypeTerms(t *testing.T) {
	for text, want := range map[string]string{
		"(= s (link 1 (as end (Seq Int))))":                        "(= s ((as link (Seq Int)) 1 (as end (Seq Int))))",
		"(> (item (link 1 (as end (Seq Real)))) 0)":                "(> (item ((as link (Seq Real)) 1.0 (as end (Seq Real)))) 0.0)",
		"(fromLeft ((as left (Either Bool Int)) true))":            "(fromLeft ((as left (Either Bool Int)) true))",
		"(and (is-end s) ((_ is hearts) suit))":                    "(and ((_ is end) s) ((_ is hearts) suit))",
		"(match s (((link x _) (> x 0)) (end false)))":             "(ite ((_ is link) s) (> (item s) 0) false)",
		"(match suit ((other (= other spades)) (hearts true)))":    "(= suit spades)",
		"(let ((c hearts)) (forall ((hearts Suit)) (= c hearts)))": "(forall ((hearts!1 Suit)) (= hearts hearts!1))",
	} {
		f := NewFollower(term.NewPool())
		formula, err := follow(f, datatypeDeclarations+"(assert "+text+")")
		must(t, err)
		if got := Print(formula); got != want {
			t.Errorf("%s: got %s", text, got)
		}
		requireRoundTrip(t, f, formula)
	}
}

func TestDatatypeErrors(t *testing.T) {
	for text, want := range map[string]string{
		"(declare-datatype D ((again (inner D))))":                        "column 19: the datatype D has no value",
		"(declare-datatype D ())":                                         "column 19: the datatype D has no value",
		"(declare-datatype D ((z) (limit (at (-> Int D)))))":              "column 19: a datatype that recurs inside a function",
		"(declare-datatype D (par (T) ((z) (deep (inner (D (Seq T)))))))": "column 19: a datatype that is made of more than",
		"(declare-datatype D ((hearts)))":                                 "column 23: hearts is already declared",
		"(declare-datatype D ((c (x))))":                                  "column 25: expected (name sort)",
		"(declare-datatype D (()))":                                       "column 22: expected a name",
		"(declare-datatypes ((D 1)) (((c))))":                             "column 24: the datatype D has 0 parameters",
		"(declare-datatypes ((D 0)) ())":                                  "column 1: expected (declare-datatypes",
		"(assert (= s end))":                                              "column 14: the arguments of end do not show",
		"(assert (= s (as end Suit)))":                                    "column 14: end constructs a Seq, not a Suit",
		"(assert (item suit))":                                            "column 10: the arguments of item do not show",
		"(assert (= s (link true s)))":                                    "column 25: expected sort (Seq Bool), found (Seq Int)",
		"(assert (match suit ((hearts true))))":                           "column 9: this match has no case for spades",
		"(assert (match s (((link x) true) (end true))))":                 "column 20: link has 2 fields, found 1",
		"(assert (match 1 ((x true))))":                                   "column 16: expected a datatype",
		"(push 1)(declare-datatype D ((c)))(pop 1)(assert (= c c))":       "column 53: unknown symbol c",
	} {
		if _, err := follow(NewFollower(term.NewPool()), datatypeDeclarations+text); err == nil || !strings.HasPrefix(err.Error(), "line 4 "+want) {
			t.Errorf("%s: got %v, want %s", text, err, want)
		}
	}
}

func TestDatatypesOfOneNameStayApart(t *testing.T) {
	sortOf := func(declaration string) *term.Sort {
		return read(t, declaration+"(declare-const d (Array D D))(assert (= d d))").Arg(0).Sort()
	}
	unit := sortOf("(declare-datatype D ((c)))")
	if unit != sortOf("(declare-datatypes ((D 0)) (((c))))") || unit == sortOf("(declare-datatype D ((c) (e)))") || unit == sortOf("(declare-sort D 0)") {
		t.Error("sorts are equal exactly when their declarations are")
	}
}

func TestAFaultyDeclarationDeclaresNothing(t *testing.T) {
	f := NewFollower(term.NewPool())
	if _, err := follow(f, "(declare-datatype D ((c) (c)))"); err == nil {
		t.Fatal("c was declared twice")
	}
	_, err := follow(f, "(declare-datatype D ((c)))")
	must(t, err)
}

package smtlib

import (
	"errors"
	"fmt"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/fastsmt/fastsmt/internal/seeded"
	"github.com/fastsmt/fastsmt/internal/smtlib/smtlibtest"
	"github.com/fastsmt/fastsmt/internal/term"
)

type fataler interface{ Fatal(...any) }

func must(t fataler, err error) {
	if err != nil {
		t.Fatal(err)
	}
}

// follow reads script and returns the last term in it.
func follow(f *Follower, script string) (last *term.Term, err error) {
	exprs, err := Parse(script)
	for i := 0; err == nil && i < len(exprs); i++ {
		var command Command
		if command, err = f.Read(exprs[i]); len(command.Terms) > 0 {
			last = command.Terms[0]
		}
	}
	return last, err
}

func read(t fataler, script string) *term.Term {
	last, err := follow(NewFollower(term.NewPool()), script)
	must(t, err)
	return last
}

func TestHigherOrderSyntax(t *testing.T) {
	const declarations = "(declare-fun g (Int) (-> Int Int))(declare-fun h (Int Int) Int)(declare-fun f ((-> Int Int)) Int)(declare-fun k (Int) (Int))"
	for text, want := range map[string]string{
		"(= (f (h 1)) ((g 1) 2))":                                 "(= (f (h 1)) (g 1 2))",
		"(= ((lambda ((f (-> Int Int)) (x Int)) f x) k 1) (k 1))": "(= ((lambda ((f (-> Int Int)) (x Int)) (f x)) k 1) (k 1))",
		"(= (@ (@ h 1) 2) (_ (_ g 1) 2))":                         "(= (h 1 2) (g 1 2))",
		"(= (_ k 1) ((_ h 1) 2))":                                 "(= (k 1) (h 1 2))",
		"(@ not (= g h))":                                         "(not (= g h))",
		"(= ((! (g 1) :named n) (n 2)) 0)":                        "(= (g 1 (g 1 2)) 0)",
		"(forall ((F (-> Int (-> Int Int)))) (= F g))":            "(forall ((F (-> Int Int Int))) (= F g))",
	} {
		if got := Print(read(t, declarations+"(assert "+text+")")); got != want {
			t.Errorf("got %s, want %s", got, want)
		}
	}
}

func TestSortErrorsNameTheirPlace(t *testing.T) {
	for text, want := range map[string]string{
		"(assert (p true))":                        "column 12: expected sort (-> Int Int), found Bool",
		"(assert (p (lambda ((x Int)) (> x 0))))":  "column 12: expected sort (-> Int Int), found (-> Int Bool)",
		"(assert p)":                               "column 9: expected sort Bool, found (-> (-> Int Int) Bool)",
		"(assert (1 2))":                           "column 10: 1 has sort Int and takes 0 arguments",
		"(assert (@ p))":                           "column 9: expected (@ function argument ...)",
		"(declare-const f (-> Int))":               "column 19: -> takes at least 2 sorts",
		"(assert (bvult #x0 #b0))":                 "column 20: expected sort (_ BitVec 4), found (_ BitVec 1)",
		"(assert (forall ((x Int) (x Int)) true))": "column 26: x is bound twice",
		"(pop 1)": "column 1: cannot pop",

		"(assert (forall ((x Bool)) (! x :named n)))(assert n)": "column 52: n names a term with a variable",
	} {
		_, err := follow(NewFollower(term.NewPool()), "(declare-fun p ((-> Int Int)) Bool)\n"+text)
		if err == nil || !strings.HasPrefix(err.Error(), "line 2 "+want) {
			t.Errorf("%s: got %v, want %s", text, err, want)
		}
	}
}

func TestTheoriesAreUnsupportedUnlessAdmitted(t *testing.T) {
	for _, script := range []string{
		"(declare-const v (_ BitVec 8))(assert (= ((_ zero_extend 4) v) (concat #x1 (bvadd v (_ bv1 8)))))",
		"(assert (= 1 (select ((as const (Array Int Int)) 1) 0)))",
	} {
		f := NewFollower(term.NewPool())
		f.Theories = false
		if _, err := follow(f, script); !errors.Is(err, ErrUnsupported) {
			t.Errorf("%s: got %v", script, err)
		}
		if got := Print(read(t, script)); !strings.HasSuffix(script, "(assert "+got+")") {
			t.Errorf("%s: got %s", script, got)
		}
	}
}

// requireRoundTrip checks that formula, printed and read in f, differs at most in its bound names.
func requireRoundTrip(t fataler, f *Follower, formula *term.Term) {
	again, err := follow(f, "(assert "+Print(formula)+")")
	must(t, err)
	c := term.NewCanonizer(f.Pool, func(depth, index int) string { return fmt.Sprint("|", depth, ".", index) })
	if c.Canonize(again) != c.Canonize(formula) {
		t.Fatal(Print(formula), " came back as ", Print(again))
	}
}

func TestPrintedTermsReadBack(t *testing.T) {
	seeded.Check(t, 100, func(t *rapid.T) {
		f := NewFollower(term.NewPool())
		formula, err := follow(f, smtlibtest.Declarations+"(assert "+smtlibtest.Formula(t, 6)+")")
		must(t, err)
		requireRoundTrip(t, f, formula)
	})
}

func TestPrintedVariablesHideNothing(t *testing.T) {
	for _, script := range []string{
		"(define-fun both ((x Bool) (y Bool)) Bool (and x y))(assert (forall ((and Bool)) (both and and)))",
		"(declare-const c Int)(assert (let ((d c)) (forall ((c Int)) (> c d))))",
		"(assert (forall ((x Int)) (exists ((x Int) (x!1 Int)) (> x x!1))))",
	} {
		f := NewFollower(term.NewPool())
		formula, err := follow(f, script)
		must(t, err)
		requireRoundTrip(t, f, formula)
	}
	pool := term.NewPool()
	x := pool.Var("x", term.Int)
	if got := Definition("f", []*term.Term{x}, pool.Make(term.Sub, x, pool.Symbol("x", term.Int))); got != "(define-fun f ((x!1 Int)) Int (- x!1 x))" {
		t.Error(got)
	}
}

// chain returns 60 commands, each formatted with its number and the one before.
func chain(format string) (script string) {
	for i := range 60 {
		script += fmt.Sprintf(format, i+1, i)
	}
	return script
}

func TestSharingSurvivesPrinting(t *testing.T) {
	for _, script := range []string{
		"(declare-const d0 Bool)" + chain("(define-fun d%d () Bool (xor d%d d%[2]d))") + "(assert d60)",
		"(declare-const d0 Bool)" + chain("(define-fun d%d () Bool (xor (forall ((x Bool)) (or x d%d)) (exists ((x Bool)) (or x d%[2]d))))") + "(assert d60)",
		"(declare-fun d0 (Int) Int)(declare-const c Bool)" + chain("(define-fun d%d () (-> Int Int) (ite c d%d d%[2]d))") + "(assert (= d0 d60))",
	} {
		if text := Print(read(t, script)); len(text) > 3*len(script) {
			t.Errorf("%d bytes from %d", len(text), len(script))
		}
	}
}

func TestDeepNesting(t *testing.T) {
	const depth = 100_000
	for _, opening := range []string{"(not ", "(let ((x (not x))) ", "(forall ((x Bool)) "} {
		formula := read(t, "(declare-const x Bool)(assert "+strings.Repeat(opening, depth)+"x"+strings.Repeat(")", depth+1))
		if formula.Depth() != depth || len(Print(formula)) < depth {
			t.Errorf("%s: depth %d", opening, formula.Depth())
		}
	}
}

func TestExpansionHasLimits(t *testing.T) {
	for script, want := range map[string]string{
		"(declare-fun d0 (Int) Int)" + chain("(define-fun d%d ((x Int)) Int (d%d (d%[2]d x)))"): "deeper than the limit",
		"(define-sort S0 (X) (Array X X))" + chain("(define-sort S%d (X) (S%d (S%[2]d X)))"):    "longer than the limit",
	} {
		if _, err := follow(NewFollower(term.NewPool()), script); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %s", err, want)
		}
	}
	f := NewFollower(term.NewPool())
	f.expanded = maxExpansion - 1000
	_, err := follow(f, "(declare-fun d0 (Int) Int)"+chain("(define-fun d%d ((x Int)) Int (+ (d%d (* 2 x)) (d%[2]d (* 3 x))))"))
	if !errors.Is(err, ErrUnsupported) {
		t.Error(err)
	}
	aliases := "(define-sort S0 (X) X)" + chain("(define-sort S%d (X) (S%d (S%[2]d X)))")
	if formula := read(t, aliases+"(declare-const c (S60 Bool))(assert c)"); formula.Sort() != term.Bool {
		t.Error(formula.Sort())
	}
}

func FuzzScript(f *testing.F) {
	f.Add(smtlibtest.Declarations + "(assert (let ((x (r a))) (forall ((y U)) (@ x ((lambda ((k (-> U U))) k y) f)))))")
	f.Add("(define-sort A (X) (Array X Real))(declare-const m (A Int))(push 1)(assert (! (< (select m -1) 1.5 (/ 1 3)) :named n))(pop 1)")
	f.Add("(define-fun d ((x Int)) Int (div x 2))(assert (= (bv2nat ((_ extract 1 0) (concat #xa (_ bv1 2)))) (d (as 1 Int))))")
	f.Add(datatypeDeclarations + "(assert (match (link (^ 2 3) s) (((link x r) (is-end r)) (e ((_ is hearts) suit)))))")
	f.Fuzz(func(t *testing.T, script string) {
		last, err := follow(NewFollower(term.NewPool()), script)
		if err != nil && !errors.As(err, new(*Error)) {
			t.Errorf("%v has no place", err)
		}
		if err == nil && last != nil {
			_, err = Parse(Print(last))
			must(t, err)
		}
	})
}

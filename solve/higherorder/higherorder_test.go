package higherorder

import (
	"context"
	"strings"
	"testing"
	"time"

	"github.com/fastsmt/fastsmt/internal/smtlib"
	"github.com/fastsmt/fastsmt/internal/term"
	"github.com/fastsmt/fastsmt/internal/worker"
	"github.com/fastsmt/fastsmt/internal/worker/workertest"
	"github.com/fastsmt/fastsmt/internal/z3"
)

type fataler interface{ Fatal(...any) }

func newRunner(t *testing.T) worker.Runner {
	t.Helper()
	runner, _ := workertest.Pool(t, 1)
	return runner
}

func read(t fataler, script string) (scope *smtlib.Follower, assertions []*term.Term) {
	exprs, err := smtlib.Parse(script)
	if err != nil {
		t.Fatal(err)
	}
	scope = smtlib.NewFollower(term.NewPool())
	for _, e := range exprs {
		command, err := scope.Read(e)
		if err != nil {
			t.Fatal(err, script)
		}
		if command.Asserts() {
			assertions = append(assertions, command.Terms...)
		}
	}
	return scope, assertions
}

func check(t fataler, runner worker.Runner, script string, limit time.Duration) (z3.Answer, string) {
	scope, assertions := read(t, script)
	ctx, cancel := context.WithTimeout(context.Background(), limit)
	defer cancel()
	answer, model, err := Check(ctx, runner, scope.Pool, scope.Declared(), assertions)
	if err != nil {
		t.Fatal(err)
	}
	return answer, model
}

const lists = "(declare-datatypes ((L 1)) ((par (T) ((nil) (cons (hd T) (tl (L T)))))))"

const patience = time.Minute

func TestApplies(t *testing.T) {
	for formula, want := range map[string]bool{
		"(forall ((x Int)) (= (f x 1) 0))":       false,
		"(= (f 1) (f 2))":                        true,
		"(= 0 ((lambda ((x Int)) x) 0))":         true,
		"(exists ((F (-> Int Bool))) true)":      true,
		"(exists ((m (Array Int Int))) (= m m))": false,
	} {
		if _, assertions := read(t, "(declare-fun f (Int Int) Int)(assert "+formula+")"); Applies(assertions) != want {
			t.Errorf("%s: want %v", formula, want)
		}
	}
}

func TestRefutations(t *testing.T) {
	runner := newRunner(t)
	for name, script := range map[string]string{
		"beta":           "(declare-fun g (Int) (Int))(assert (not (= ((lambda ((f (-> Int Int)) (x Int)) f x) g 1) (g 1))))",
		"extensionality": "(declare-fun k ((-> Int Int)) Int)(assert (distinct (k (lambda ((x Int)) (+ x x))) (k (lambda ((y Int)) (* 2 y)))))",
		"no capture":     "(assert (exists ((y Int)) (= ((lambda ((x Int)) (lambda ((y Int)) x)) y) (lambda ((y Int)) y))))",
		"Leibniz":        "(declare-sort U 0)(declare-const a U)(declare-const b U)(assert (distinct a b))(assert (forall ((P (-> U Bool))) (=> (P a) (P b))))",
		"choice": `(declare-sort U 0)(declare-fun r (U U) Bool)(assert (forall ((x U)) (exists ((y U)) (r x y))))
			(assert (forall ((F (-> U U))) (exists ((x U)) (not (r x (F x))))))`,
		"induction": `(declare-sort N 0)(declare-const z N)(declare-fun s (N) N)(declare-fun plus (N N) N)
			(assert (forall ((P (-> N Bool))) (=> (and (P z) (forall ((n N)) (=> (P n) (P (s n))))) (forall ((n N)) (P n)))))
			(assert (forall ((m N)) (= (plus m z) m)))(assert (forall ((m N) (n N)) (= (plus m (s n)) (s (plus m n)))))
			(assert (not (forall ((n N)) (= (plus z n) n))))`,
		"one function on a unit type": "(declare-datatype One ((only)))(declare-fun f (Bool) One)(declare-fun g (Bool) One)(assert (distinct f g))",
		"a constructor as a value":    lists + "(declare-fun k ((-> (L Int) (L Int))) Int)(assert (distinct (k (cons 1)) (k (lambda ((l (L Int))) (cons 1 l)))))",
		"a function in a list":        lists + "(declare-const l (L (-> Int Int)))(assert (= l (cons (lambda ((x Int)) (+ x 1)) (as nil (L (-> Int Int))))))(assert (= (hd l 1) 1))",
		"no cycle":                    lists + "(declare-const l (L Int))(assert (= l ((lambda ((F (-> (L Int) (L Int)))) (F (F l))) (cons 0))))",
		"match":                       lists + "(declare-fun first ((L Int)) Int)(assert (= first (lambda ((l (L Int))) (match l ((nil 0) ((cons h t) h))))))(assert (distinct (first (cons 4 (as nil (L Int)))) 4))",
		"no case fits":                "(declare-fun f (Int) Int)(assert (or (= f (lambda ((x Int)) (* 2 x))) (= f (lambda ((x Int)) (* 4 x)))))(assert (= (f 3) 7))",
		"recursive definition":        "(declare-fun f (Int) Int)(assert (= f (lambda ((x Int)) (+ (f x) 1))))",
		"bit-vectors":                 "(declare-fun f ((_ BitVec 4)) (_ BitVec 4))(assert (= f (lambda ((x (_ BitVec 4))) (bvnot x))))(assert (= (f #x0) #x1))",
	} {
		if answer, _ := check(t, runner, script, patience); answer != z3.Unsat {
			t.Errorf("%s: got %s", name, answer)
		}
	}
}

func TestModelsSatisfyTheirScripts(t *testing.T) {
	runner := newRunner(t)
	const sorts = lists + "(declare-datatypes ((Tree 0) (Colour 0)) (((leaf) (node (colour Colour) (kids (L Tree)))) ((red) (black))))(declare-datatype Box ((box (run (-> Colour Int)))))"
	const pair = "(declare-fun f (Int) Int)(declare-fun g (Int) Int)(declare-const n Int)"
	const clip, triple = "(lambda ((x Int)) (ite (< x 1) 1 (* 5 x)))", "(lambda ((x Int)) (* 3 x))"
	for _, test := range []struct{ declarations, formula string }{
		{pair, "(and (or (= f " + clip + ") (= " + clip + " g)) (= (f n) 35) (= (g (+ n 1)) 35))"},
		{pair, "(and (= (ite (> n 0) f g) " + triple + ") (= (f 1) 4))"},
		{pair, "(and (xor (= f " + clip + ") (= f " + triple + ")) (=> (distinct g f) (= g " + triple + ")) (= (f 2) 10) (= (g n) 9))"},
		{pair, "(and (or (forall ((y Int)) (= (f y) (- y n))) (< n n)) (distinct f g) (= (f 0) 4))"},
		{pair, "(and (= f (lambda ((x Int)) (- (f 1) (* 3 (- x 1))))) (= (f 5) 0))"},
		{pair, "(and (= f (lambda ((x Int)) (+ (g 0) x))) (= g (lambda ((x Int)) (+ (f 0) (* 2 x)))) (> (g 1) 6))"},
		{"(declare-fun f (Colour) Tree)(declare-fun g (Colour) Tree)(declare-const unused Tree)", "(and (distinct f g) (= (f red) (g red)) ((_ is node) (g red)))"},
		{"(declare-const b Box)(declare-const c Box)", "(and (distinct b c) (= (run b red) (run c red) 3))"},
		{"(declare-fun k ((-> Colour Bool)) Bool)", "(forall ((P (-> Colour Bool))) (= (k P) (P red)))"},
		{"(declare-fun f ((L Int)) Int)(declare-const l (L Int))", "(and (= f (lambda ((m (L Int))) (match m (((cons h t) h) (other 0))))) (= (f l) 8))"},
		{"(declare-fun g (Int) (-> Int Int))(declare-fun h (Int Int) Int)(declare-fun f ((-> Int Int)) Int)", "(= (f (h 1)) ((g 1) 2))"},
		{"(declare-fun k ((-> Int Int)) Real)(declare-fun |f 1| (Int) Int)(declare-fun rem (Int) Int)", "(< (k |f 1|) (k rem) (/ 1 3))"},
		{"(declare-fun f (Int) Int)(declare-fun g (Int) Int)(declare-const unused Bool)", "(and (= g (lambda ((x Int)) (f (+ x 1)))) (= f (lambda ((x Int)) (* 2 x))))"},
		{"(declare-const m (Array Int Int))(declare-fun f (Int Int) Int)", "(and (distinct (f 0) (f 1)) (> (select m 3) (f 0 0)))"},
		{"(declare-fun f (Bool) (_ BitVec 4))(declare-fun g (Bool) (_ BitVec 4))", "(and (distinct f g) (= (f true) (g true) #x7))"},
	} {
		answer, model := check(t, runner, sorts+test.declarations+"(assert "+test.formula+")", patience)
		if answer != z3.Sat {
			t.Errorf("%s: got %s", test.formula, answer)
		} else if answer, _ := check(t, runner, sorts+model+"(assert (not "+test.formula+"))", patience); answer != z3.Unsat {
			t.Errorf("%s does not hold in\n%s", test.formula, model)
		}
	}
}

func TestASelectorOfAnotherConstructorMayGiveAnything(t *testing.T) {
	const script = lists + "(declare-fun k ((-> Int Int)) Int)(declare-fun f (Int) Int)(assert (= (k f) (hd (as nil (L Int))) 5))"
	runner := newRunner(t)
	for more, want := range map[string]z3.Answer{"": z3.Sat, "(declare-const l (L Int))(assert ((_ is nil) l))(assert (= (hd l) 6))": z3.Unsat} {
		if answer, _ := check(t, runner, script+more, patience); answer != want {
			t.Errorf("with %q: got %s, want %s", more, answer, want)
		}
	}
}

func TestFiniteModelDeclaresItsElements(t *testing.T) {
	answer, model := check(t, newRunner(t), `(declare-sort U 0)(declare-const a U)(declare-const b U)(assert (distinct a b))
		(assert (forall ((F (-> U U)) (x U)) (= (F (F (F x))) (F x))))`, patience)
	if answer != z3.Sat || strings.Count(model, "(declare-fun U!val!") != 2 || !strings.Contains(model, "(define-fun b () U U!val!") {
		t.Error(answer, model)
	}
}

// An injection that misses a point has only infinite models, so the finite attempts must not refute it.
func TestNoSmallModelIsNoRefutation(t *testing.T) {
	answer, _ := check(t, newRunner(t), `(declare-sort U 0)(declare-const z U)
		(assert (exists ((F (-> U U))) (forall ((x U) (y U)) (and (distinct (F x) z) (=> (= (F x) (F y)) (= x y))))))`, time.Second)
	if answer != z3.Unknown {
		t.Error(answer)
	}
}

func TestLowerRefusesWhatItCannotKeepExact(t *testing.T) {
	for _, script := range []string{"(define-fun-rec f ((n Int)) Int (f n))", "(push 1)(assert false)(pop 1)", "(assert (choice ((x Bool)) x))", "(assert 1)"} {
		if lowered, err := Lower(script); err == nil {
			t.Errorf("%s became %s", script, lowered)
		}
	}
}

// Z3 can refute such formulas when functions are its arrays, though each has a model with one or two elements.
func TestNoAttemptRefutesAFormulaWithOnlyFiniteModels(t *testing.T) {
	runner := newRunner(t)
	for _, formula := range []string{
		"(and (distinct a b) (forall ((F (-> U U)) (x U)) (= (F (F (F x))) (F x))))",
		"(and (forall ((x U)) (= x a)) (k (lambda ((x U)) (= x a))) (forall ((P (-> U Bool))) (=> (k P) (P b))))",
	} {
		scope, assertions := read(t, "(declare-sort U 0)(declare-const a U)(declare-const b U)(declare-fun k ((-> U Bool)) Bool)(assert "+formula+")")
		s, err := newSearch(runner, scope.Pool, nil, assertions[0])
		if err != nil {
			t.Fatal(err)
		}
		for _, a := range attempts {
			if q := (&query{attempt: a}); s.build(q) {
				if answer, _, _ := s.try(context.Background(), q, firstSlice); answer == z3.Unsat {
					t.Errorf("%+v refuted %s", a, formula)
				}
			}
		}
	}
}

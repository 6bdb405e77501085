package term_test

import (
	"context"
	"errors"
	"fmt"
	"math/big"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/fastsmt/fastsmt/internal/seeded"
	"github.com/fastsmt/fastsmt/internal/smtlib"
	"github.com/fastsmt/fastsmt/internal/term"
	"github.com/fastsmt/fastsmt/internal/z3"
)

func TestEqualTermsAndSortsAreOnePointer(t *testing.T) {
	pool, ints := term.NewPool(), []*term.Sort{term.Int}
	curried := term.FunctionSort(ints, term.FunctionSort(ints, term.Int))
	if curried != term.FunctionSort([]*term.Sort{term.Int, term.Int}, term.Int) {
		t.Error("currying changed a sort")
	}
	f, one := pool.Symbol("f", curried), pool.Int64(1, term.Int)
	if pool.Apply(pool.Apply(f, one), one) != pool.Apply(f, one, one) || one == pool.Int64(1, term.Real) {
		t.Error("terms are not identified by structure and sort")
	}
}

func TestSubstitutionAvoidsCaptureAndRespectsShadowing(t *testing.T) {
	pool := term.NewPool()
	x, y := pool.Var("x", term.Int), pool.Var("y", term.Int)
	less := pool.Make(term.Lt, x, y)
	for formula, want := range map[*term.Term]string{
		pool.Make(term.Forall, y, less): "(forall ((y!1 Int)) (< y y!1))",
		pool.Make(term.Forall, x, less): "(forall ((x Int)) (< x y))",
		pool.Make(term.Let, x, x, less): "(let ((x y)) (< x y))",
	} {
		if got := smtlib.Print(pool.Substitute(formula, map[*term.Term]*term.Term{x: y})); got != want {
			t.Errorf("got %s, want %s", got, want)
		}
	}
}

func TestFreeVarsAgreeWithLists(t *testing.T) {
	seeded.Check(t, 100, func(t *rapid.T) {
		pool, free := term.NewPool(), term.FreeVars{}
		var vars []*term.Term
		lists := map[*term.Term][]*term.Term{}
		for i := range 9 {
			vars = append(vars, pool.Var(fmt.Sprint("v", i), term.Bool))
			lists[vars[i]] = vars[i : i+1]
		}
		terms := slices.Clone(vars)
		for range 30 {
			a, b, v := rapid.SampledFrom(terms).Draw(t, "a"), rapid.SampledFrom(terms).Draw(t, "b"), rapid.SampledFrom(vars).Draw(t, "v")
			made, want := pool.Make(term.Or, a, b), slices.Concat(lists[a], lists[b])
			if rapid.Bool().Draw(t, "binds") {
				made, want = pool.Make(term.Forall, v, made), slices.DeleteFunc(want, func(w *term.Term) bool { return w == v })
			}
			slices.SortFunc(want, term.ByID)
			want = slices.Compact(want)
			terms, lists[made] = append(terms, made), want
			if !slices.Equal(slices.SortedFunc(free.Of(made), term.ByID), want) ||
				free.Closed(made) != (len(want) == 0) || free.Has(made, v) != slices.Contains(want, v) {
				t.Fatal(smtlib.Print(made))
			}
		}
	})
}

func groundTerm(t *rapid.T, pool *term.Pool, sort *term.Sort, depth int) *term.Term {
	B, I, R := term.Bool, term.Int, term.Real
	if n := rapid.Int64Range(-7, 7).Draw(t, "n"); depth == 0 {
		return map[*term.Sort]*term.Term{B: pool.Bool(n > 0), I: pool.Int64(n, I), R: pool.Number(big.NewRat(n, 3), R)}[sort]
	}
	S := rapid.SampledFrom([]*term.Sort{I, R}).Draw(t, "sort")
	type operator struct {
		op   term.Op
		args []*term.Sort
	}
	of := func(op term.Op, args ...*term.Sort) operator { return operator{op, args} }
	arithmetic := []operator{of(term.Add, sort, sort, sort), of(term.Sub, sort, sort), of(term.Mul, sort, sort), of(term.Neg, sort), of(term.Ite, B, sort, sort)}
	choice := rapid.SampledFrom(map[*term.Sort][]operator{
		B: {
			of(term.Not, B), of(term.And, B, B), of(term.Or, B, B), of(term.Xor, B, B), of(term.Implies, B, B), of(term.Eq, B, B), of(term.Eq, S, S),
			of(term.Distinct, S, S, S), of(term.Le, S, S), of(term.Lt, S, S), of(term.Ge, S, S), of(term.Gt, S, S), of(term.IsInt, R),
		},
		I: append([]operator{of(term.IntDiv, I, I), of(term.Mod, I, I), of(term.Abs, I), of(term.ToInt, R)}, arithmetic...),
		R: append([]operator{of(term.Div, R, R), of(term.ToReal, I)}, arithmetic...),
	}[sort]).Draw(t, "operator")
	args := make([]*term.Term, len(choice.args))
	for i, sort := range choice.args {
		args[i] = groundTerm(t, pool, sort, depth-1)
	}
	return pool.Make(choice.op, args...)
}

func TestEvaluatorAgreesWithZ3(t *testing.T) {
	lib, err := z3.Load("")
	if err != nil {
		t.Fatal(err)
	}
	solver := lib.NewContext()
	defer solver.Close()
	seeded.Check(t, 100, func(t *rapid.T) {
		root := groundTerm(t, term.NewPool(), rapid.SampledFrom([]*term.Sort{term.Bool, term.Int, term.Real}).Draw(t, "sort"), 3)
		evaluator := term.NewEvaluator(nil)
		for _, part := range term.Subterms(root) {
			got, err := evaluator.Eval(part)
			if errors.Is(err, term.ErrNoValue) { // a division by zero
				continue
			}
			replies, err := smtlib.Parse(solver.Eval(context.Background(), "(simplify "+smtlib.Print(part)+")"))
			if err != nil {
				t.Fatal(err)
			}
			if want, err := smtlib.ParseValue(replies[0]); err != nil || !got.Equal(want) {
				t.Fatalf("%s: got %v, Z3 has %s", smtlib.Print(part), got, replies[0])
			}
		}
	})
}

func TestEvaluatorDoesNotTakeALambdaForASymbol(t *testing.T) {
	pool := term.NewPool()
	x := pool.Var("x", term.Bool)
	evaluator := term.NewEvaluator(func(*term.Term, []term.Value) (term.Value, bool) { return term.Value{}, true })
	if _, err := evaluator.Eval(pool.Apply(pool.Make(term.Lambda, x, x), pool.Bool(true))); !errors.Is(err, term.ErrNoValue) {
		t.Error(err)
	}
}

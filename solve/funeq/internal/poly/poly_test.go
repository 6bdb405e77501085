package poly

import (
	"math/big"
	"testing"

	"pgregory.net/rapid"

	"github.com/fastsmt/fastsmt/internal/seeded"
	"github.com/fastsmt/fastsmt/internal/term"
)

// expression draws a term over x, y and f, with numbers on both sides of the machine word's limit.
func expression(t *rapid.T, r *Ring, depth int) *term.Term {
	pool := r.Pool
	kind := rapid.IntRange(0, 1+4*min(depth, 1)).Draw(t, "kind")
	switch kind {
	case 0:
		return r.Meaning(r.Variable(rapid.IntRange(0, 1).Draw(t, "variable"))).Symbol
	case 1:
		numbers := rapid.SampledFrom([]int64{1, -1, 2, 3, 1<<31 - 1, -1 << 31, 1 << 40})
		return pool.Number(big.NewRat(numbers.Draw(t, "numerator"), numbers.Draw(t, "denominator")), term.Real)
	case 2:
		return pool.Apply(pool.Symbol("f", term.FunctionSort([]*term.Sort{term.Real}, term.Real)), expression(t, r, depth-1))
	}
	return pool.Make([]term.Op{term.Add, term.Sub, term.Mul}[kind-3], expression(t, r, depth-1), expression(t, r, depth-1))
}

func TestArithmeticAgreesWithEvaluation(t *testing.T) {
	seeded.Check(t, 100, func(t *rapid.T) {
		r := NewRing(term.NewPool(), nil)
		outer, inner := expression(t, r, 3), expression(t, r, 1)
		var p Poly
		if !Try(func() {
			p, _ = r.FromTerm(outer)
			q, _ := r.FromTerm(inner)
			p = r.Substitute(p, Substitution{r.Variable(0): q})
		}) {
			t.Skip("too large")
		}
		evaluator := term.NewEvaluator(func(t *term.Term, args []term.Value) (term.Value, bool) {
			if len(args) == 1 {
				square := new(big.Rat).Mul(args[0].Number, args[0].Number)
				return term.Value{Number: square.Add(square, args[0].Number)}, true
			}
			return term.Value{Number: big.NewRat(int64(t.Name()[0]), 7)}, true
		})
		want, _ := evaluator.Eval(r.Pool.Substitute(outer, map[*term.Term]*term.Term{r.Meaning(r.Variable(0)).Symbol: inner}))
		if got, err := evaluator.Eval(r.Term(p)); err != nil || !got.Equal(want) {
			t.Fatalf("%s is %v, %v; want %v", r.Format(p), got.Number, err, want.Number)
		}
	})
}

func TestFactorsOfTwoLinearForms(t *testing.T) {
	seeded.Check(t, 100, func(t *rapid.T) {
		r := NewRing(term.NewPool(), nil)
		linear := func() Poly {
			p := r.Variable(rapid.IntRange(0, 2).Draw(t, "variable")).Poly().Scale(Ratio(7, 1))
			for _, m := range []Monomial{"", r.Variable(0).Monomial(), r.Variable(1).Monomial()} {
				p = p.AddMultiple(Ratio(rapid.Int64Range(-3, 3).Draw(t, "coefficient"), 1), m, Int(1))
			}
			return p
		}
		p := linear().Mul(linear())
		if factors := p.Factors(); len(factors) != 2 || !factors[0].Mul(factors[1]).Equal(p.Monic()) {
			t.Fatalf("%s has the factors %v", r.Format(p), factors)
		}
	})
}

func TestTryStopsAtLargePolynomials(t *testing.T) {
	r := NewRing(term.NewPool(), nil)
	if Try(func() { r.Variable(0).Poly().Pow(1000) }) || Try(func() { Int(1 << 60).Pow(1000) }) {
		t.Error("a limit was not enforced")
	}
}

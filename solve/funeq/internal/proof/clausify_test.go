package proof

import (
	"math/big"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/fastsmt/fastsmt/internal/seeded"
	"github.com/fastsmt/fastsmt/internal/smtlib"
	"github.com/fastsmt/fastsmt/internal/term"
	"github.com/fastsmt/fastsmt/solve/funeq/internal/poly"
)

func randomTerm(t *rapid.T, pool *term.Pool, sort *term.Sort, depth int) *term.Term {
	number := func() *term.Term { return randomTerm(t, pool, term.Real, depth-1) }
	formula := func() *term.Term { return randomTerm(t, pool, term.Bool, depth-1) }
	pick := func(ops ...term.Op) term.Op { return rapid.SampledFrom(ops).Draw(t, "op") }
	switch kind := rapid.IntRange(0, 3*min(max(depth, 0), 1)).Draw(t, "kind"); {
	case kind == 3:
		return pool.Make(term.Ite, formula(), randomTerm(t, pool, sort, depth-1), randomTerm(t, pool, sort, depth-1))
	case sort == term.Bool && kind == 0:
		return pool.Make(pick(term.Eq, term.Distinct, term.Lt, term.Le, term.Gt, term.Ge), number(), number())
	case sort == term.Bool:
		return pool.Make(pick(term.And, term.Or, term.Implies, term.Xor, term.Eq, term.Distinct), formula(), formula())
	case kind == 0:
		leaves := []*term.Term{pool.Symbol("a", sort), pool.Symbol("b", sort), pool.Int64(0, sort), pool.Int64(1, sort)}
		return rapid.SampledFrom(leaves).Draw(t, "leaf")
	case kind == 1:
		return pool.Make(pick(term.Abs, term.Neg), number())
	}
	return pool.Make(pick(term.Add, term.Sub, term.Mul, term.Div), number(), number())
}

// The conversion is the trusted part of a proof: a model of the formula must be one of its clauses.
func TestClausesFollowFromTheFormula(t *testing.T) {
	seeded.Check(t, 100, func(t *rapid.T) {
		pool := term.NewPool()
		formula := randomTerm(t, pool, term.Bool, 3)
		values := map[string]int64{"a": rapid.Int64Range(-2, 2).Draw(t, "a"), "b": rapid.Int64Range(-2, 2).Draw(t, "b")}
		evaluator := term.NewEvaluator(func(t *term.Term, args []term.Value) (term.Value, bool) {
			if t.Op() == term.Div {
				return term.Value{Number: new(big.Rat).Add(args[0].Number, big.NewRat(5, 1))}, true
			}
			return term.Value{Number: big.NewRat(values[t.Name()], 1)}, true
		})
		holds := func(formula *term.Term) bool {
			value, err := evaluator.Eval(formula)
			return err == nil && value.Truth
		}
		if !holds(formula) {
			formula = pool.Not(formula)
		}
		ring := poly.NewRing(pool, term.Symbols(formula))
		for _, f := range clausify(ring, []*term.Term{formula}) {
			if !holds(f.source) || !slices.ContainsFunc(f.clause, func(l Literal) bool { return holds(l.Term(ring)) }) {
				t.Fatalf("%s holds, but not %s", smtlib.Print(formula), smtlib.Print(f.source))
			}
		}
	})
}

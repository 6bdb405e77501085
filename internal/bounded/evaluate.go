package bounded

import (
	"math/big"
	"slices"

	"github.com/fastsmt/fastsmt/internal/term"
	"github.com/fastsmt/fastsmt/internal/z3"
)

// evaluation is what the original assertions come to at a point.
type evaluation struct {
	model  map[*term.Term]*big.Int
	holds  bool
	byZero bool // it used the result of a division by zero, and another might have done better
}

func (e evaluation) result(technique string) Result {
	return Result{Answer: z3.Sat, Reason: technique, Model: e.model}
}

// check is evaluate for a point of small values.
func (p *problem) check(values []int64) evaluation {
	exact := make([]*big.Int, len(values))
	for v, value := range values {
		exact[v] = big.NewInt(value)
	}
	return p.evaluate(exact)
}

// evaluate works out the original assertions exactly. values holds the symbols, and may go on to the
// system's other variables, which then give the results of division by zero; otherwise those are 0.
func (p *problem) evaluate(values []*big.Int) evaluation {
	model := make(map[*term.Term]*big.Int, len(p.symbols))
	for v, symbol := range p.symbols {
		model[symbol] = values[v]
		if shifted := p.shifts[symbol]; shifted != nil {
			model[symbol] = new(big.Int).Add(values[v], shifted.Arg(1).Value().Num())
		}
	}
	byZero := map[string]*big.Rat{} // so that equal dividends get equal results
	evaluator := term.NewEvaluator(func(t *term.Term, args []term.Value) (term.Value, bool) {
		switch {
		case t.Sort() == term.Bool:
			return term.Value{Truth: model[t].Sign() != 0}, true
		case t.Op() == term.Symbol:
			return term.Value{Number: new(big.Rat).SetInt(model[t])}, true
		}
		key := t.Op().String() + args[0].Number.String()
		if byZero[key] == nil {
			byZero[key] = new(big.Rat)
			if v, ok := p.byZero[p.pool.Substitute(t, p.shifts)]; ok && int(v) < len(values) {
				byZero[key].SetInt(values[v])
			}
		}
		return term.Value{Number: byZero[key]}, true
	})
	fails := slices.ContainsFunc(p.original, func(assertion *term.Term) bool {
		value, err := evaluator.Eval(assertion)
		return err != nil || !value.Truth
	})
	return evaluation{model, !fails, len(byZero) > 0}
}

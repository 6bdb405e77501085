package realize

import (
	"slices"

	"github.com/fastsmt/fastsmt/internal/smtlib"
	"github.com/fastsmt/fastsmt/internal/term"
)

// The limits on a specification, once definitions are expanded.
const (
	maxDepth    = 10_000
	maxDistinct = 1000 // arguments of one distinct, which becomes all their pairs
)

// checkSort refuses arrays, and functions unless they are allowed and first-order.
func checkSort(sort *term.Sort, mayBeFunction bool, pos smtlib.Pos) error {
	if sort.IsArray() || sort.IsFunction() && !mayBeFunction {
		return pos.Unsupported("synthesis with values of sort " + sort.String())
	}
	for _, arg := range sort.Args {
		if err := checkSort(arg, false, pos); err != nil {
			return err
		}
	}
	return nil
}

// checkFragment refuses what projection cannot handle.
func (p *problem) checkFragment(statements []statement) error {
	a, projected := newAlgebra(p.scope.Pool), occurrenceOf(slices.Concat(p.uncomputable, p.outputs)...)
	for _, s := range statements {
		if s.formula.Depth() > maxDepth {
			return s.pos.Errorf("this formula is deeper than the limit of %d for synthesis", maxDepth)
		}
		for _, t := range term.Subterms(s.formula) { // children first, so sumOf meets only checked terms
			if t.Op() == term.Distinct && len(t.Args()) > maxDistinct {
				return s.pos.Errorf("distinct has more arguments than the limit of %d for synthesis", maxDistinct)
			}
			if err := checkSort(t.Sort(), t.Op() == term.Symbol, s.pos); err != nil {
				return err
			}
			if construct := a.unsupported(t, projected); construct != "" {
				return s.pos.Unsupported("synthesis with " + construct)
			}
		}
	}
	return nil
}

func (a *algebra) unsupported(t *term.Term, projected occurrence) string {
	switch op := t.Op(); {
	case op == term.Forall, op == term.Exists:
		return "the quantifier " + op.String() + " in SyGuS, or inside =, xor, a condition or an argument,"
	case op.IsBinder(), op == term.Theory:
		return op.String()
	case op != term.Apply && slices.ContainsFunc(t.Args(), isFunction):
		return op.String() + " on functions"
	case op == term.Div, op == term.IntDiv, op == term.Mod:
		if divisor := a.sumOf(t.Arg(1)); !divisor.isConstant() || divisor.constant.Sign() == 0 {
			return op.String() + " by zero or by a variable (nonlinear arithmetic)"
		}
	case op == term.Mul && projected.in(t) && a.sumOf(t).has(t):
		return "nonlinear multiplication (*) of an output or an uncomputable symbol"
	}
	return ""
}

package realize

import (
	"slices"

	"github.com/fastsmt/fastsmt/internal/term"
)

// algebra converts between terms and their normal forms, and remembers its results.
type algebra struct {
	*term.Pool
	sums     map[*term.Term]linear
	formulas map[signed]*term.Term
}

func newAlgebra(pool *term.Pool) *algebra {
	return &algebra{pool, map[*term.Term]linear{}, map[signed]*term.Term{}}
}

// sumOf returns t as a linear sum of the subterms that are not linear.
func (a *algebra) sumOf(t *term.Term) linear {
	sum, ok := a.sums[t]
	if !ok {
		sum = a.expand(t)
		a.sums[t] = sum
	}
	return sum
}

func (a *algebra) expand(t *term.Term) linear {
	switch t.Op() {
	case term.Number:
		return constant(t.Value())
	case term.ToReal:
		return a.sumOf(t.Arg(0))
	case term.Neg:
		return a.sumOf(t.Arg(0)).times(minusOne)
	case term.Sub:
		return a.sumOf(t.Arg(0)).minus(a.sumOf(t.Arg(1)))
	case term.Add:
		sum := constant(zero)
		for _, arg := range t.Args() {
			sum = sum.plus(one, a.sumOf(arg))
		}
		return sum
	case term.Mul:
		return a.product(t)
	case term.Div:
		return a.sumOf(t.Arg(0)).times(inverse(a.sumOf(t.Arg(1)).constant))
	case term.IntDiv, term.Mod, term.Abs, term.ToInt:
		if sum := a.sumOf(t.Arg(0)); sum.isConstant() {
			args := make([]*term.Term, len(t.Args()))
			for i, arg := range t.Args() {
				args[i] = a.Number(a.sumOf(arg).constant, arg.Sort())
			}
			if value, err := term.NewEvaluator(nil).Eval(a.WithArgs(t, args)); err == nil {
				return constant(value.Number)
			}
		}
	case term.Ite:
		switch a.normal(t.Arg(0)).Op() {
		case term.True:
			return a.sumOf(t.Arg(1))
		case term.False:
			return a.sumOf(t.Arg(2))
		}
	}
	return leaf(t)
}

func (a *algebra) product(t *term.Term) linear {
	product := constant(one)
	for _, arg := range t.Args() {
		switch factor := a.sumOf(arg); {
		case factor.isConstant():
			product = product.times(factor.constant)
		case product.isConstant():
			product = factor.times(product.constant)
		default:
			return leaf(t)
		}
	}
	return product
}

// termOf returns l as a term of the given sort. An Int is rounded down.
func (a *algebra) termOf(l linear, sort *term.Sort) *term.Term {
	if !sort.IsNumeric() {
		return l.parts[0].leaf
	}
	if sort == term.Int {
		l = a.roundDown(l)
	}
	positive, negative := l.sides()
	switch {
	case l.isConstant():
		return a.Number(l.constant, sort)
	case negative.equal(constant(zero)):
		return a.total(positive, sort)
	case positive.equal(constant(zero)):
		return a.Make(term.Neg, a.total(negative, sort))
	default:
		return a.Make(term.Sub, a.total(positive, sort), a.total(negative, sort))
	}
}

func (a *algebra) total(l linear, sort *term.Sort) *term.Term {
	var addends []*term.Term
	for _, part := range l.parts {
		addend := part.leaf
		if addend.Sort() != sort {
			addend = a.Make(term.ToReal, addend)
		}
		if part.factor.Cmp(one) != 0 {
			addend = a.Make(term.Mul, a.Number(part.factor, sort), addend)
		}
		addends = append(addends, addend)
	}
	if l.constant.Sign() != 0 || l.isConstant() {
		addends = append(addends, a.Number(l.constant, sort))
	}
	if len(addends) == 1 {
		return addends[0]
	}
	return a.Make(term.Add, addends...)
}

// roundDown returns the floor of l, with whole factors.
func (a *algebra) roundDown(l linear) linear {
	switch k := l.denominator(); {
	case !l.overIntegers():
		offset := floor(l.constant)
		return leaf(a.Make(term.ToInt, a.termOf(l.shifted(neg(offset)), term.Real))).shifted(offset)
	case linear{l.parts, zero}.isWhole():
		return linear{l.parts, floor(l.constant)}
	default:
		return leaf(a.Make(term.IntDiv, a.termOf(l.times(k), term.Int), a.Number(k, term.Int)))
	}
}

// roundUp returns the ceiling of l, with whole factors.
func (a *algebra) roundUp(l linear) linear {
	if !l.overIntegers() {
		return a.roundDown(l.times(minusOne)).times(minusOne)
	}
	return a.roundDown(l.shifted(sub(one, inverse(l.denominator()))))
}

// extreme returns the greatest of values, or else the least. The tree of comparisons is
// balanced: a proof about it splits cases along a path, which in a chain would be too long.
func (a *algebra) extreme(values []linear, greatest bool, sort *term.Sort) linear {
	offset := values[0].constant
	if slices.ContainsFunc(values, func(l linear) bool { return l.constant.Cmp(offset) != 0 }) {
		offset = zero
	}
	var tournament func([]linear) *term.Term
	tournament = func(values []linear) *term.Term {
		if len(values) == 1 {
			return a.termOf(values[0].shifted(neg(offset)), sort)
		}
		left, right := tournament(values[:len(values)/2]), tournament(values[len(values)/2:])
		if greatest {
			return a.Make(term.Ite, a.Make(term.Ge, left, right), left, right)
		}
		return a.Make(term.Ite, a.Make(term.Le, left, right), left, right)
	}
	return a.sumOf(tournament(values)).shifted(offset)
}

// occurrence tells which terms mention some of a set of symbols.
type occurrence map[*term.Term]bool

func occurrenceOf(symbols ...*term.Term) occurrence {
	o := occurrence{}
	for _, symbol := range symbols {
		o[symbol] = true
	}
	return o
}

func (o occurrence) in(t *term.Term) bool {
	found, known := o[t]
	if !known {
		found = slices.ContainsFunc(t.Args(), o.in)
		o[t] = found
	}
	return found
}

func (o occurrence) inSum(l linear) bool {
	return slices.ContainsFunc(l.parts, func(m multiple) bool { return o.in(m.leaf) })
}

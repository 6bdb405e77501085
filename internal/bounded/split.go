package bounded

// A branch is split on something that its point gets wrong: a clause, a product, or a fraction.

import (
	"cmp"
	"math/big"
	"math/rand/v2"
	"slices"
)

const (
	fewValues  = 64 // the span up to which halving comes before anything else
	narrowOdds = 3  // one split in so many halves such a span, though the point does not ask for it
)

// split is cases that cover a branch. Each is a conjunction.
type split struct {
	cases    [][]atom
	needs    levels // to show that they cover it
	ofClause bool
}

// onSign splits by whether p is negative.
func onSign(p polynomial) split {
	return split{cases: [][]atom{{below(p)}, {{p, atLeastZero}}}}
}

// above splits by whether v is more than value.
func above(v int32, value *big.Int) split { return onSign(variable(v).plus(new(big.Int).Not(value))) }

func (b *branch) satisfies(a atom) bool {
	b.effort.spend(20 + 60*len(a.polynomial))
	return a.relation.holds(int64(a.polynomial.at(b.point).Sign()))
}

// chooseSplit returns false if the point is a solution in integers.
func (b *branch) chooseSplit(random *rand.Rand) (split, bool) {
	if c := b.brokenChoice(random); c != nil {
		s := split{needs: c.needs, ofClause: true}
		var earlierFail []atom
		for _, i := range random.Perm(len(c.atoms)) {
			if s.cases = append(s.cases, append(slices.Clip(earlierFail), c.atoms[i])); c.atoms[i].relation == atLeastZero {
				earlierFail = append(earlierFail, below(c.atoms[i].polynomial))
			}
		}
		return s, true
	}
	var broken []fact
	for _, f := range b.forms {
		if f.terms.degree() > 1 {
			broken = append(broken, slices.DeleteFunc(f.facts(), func(f fact) bool { return b.satisfies(f.atom) })...)
		}
	}
	var fractions []int32
	for v, value := range b.point {
		if !value.IsInt() {
			fractions = append(fractions, int32(v))
		}
	}
	switch narrow, found := b.narrowForm(random); {
	case len(broken)+len(fractions) == 0:
		return split{}, false
	case found && random.IntN(narrowOdds) == 0:
		middle := new(big.Int).Add(narrow.low.value, narrow.high.value)
		return onSign(narrow.terms.plus(middle.Not(middle.Rsh(middle, 1)))), true
	case len(broken) > 0:
		return b.splitProducts(broken, random), true
	default:
		v := b.narrowest(shuffled(fractions, random))
		return above(v, new(big.Int).Div(b.point[v].Num(), b.point[v].Denom())), true
	}
}

// narrowForm returns a variable or a linear form that has few values, if there is one. With large
// coefficients, splits on fractions can walk along such a thin slab for ever without leaving it.
func (b *branch) narrowForm(random *rand.Rand) (form, bool) {
	forms := slices.Clone(b.forms)
	for v, s := range b.spans {
		forms = append(forms, form{span: s, terms: variable(int32(v))})
	}
	forms = slices.DeleteFunc(forms, func(f form) bool {
		return !f.isFinite() || f.terms.degree() > 1 || new(big.Int).Sub(f.high.value, f.low.value).Cmp(big.NewInt(fewValues)) > 0
	})
	if len(forms) == 0 {
		return form{}, false
	}
	return forms[random.IntN(len(forms))], true
}

func shuffled[T any](items []T, random *rand.Rand) []T {
	random.Shuffle(len(items), func(i, j int) { items[i], items[j] = items[j], items[i] })
	return items
}

// brokenChoice returns one of the shortest clauses that are false at the point, or nil.
func (b *branch) brokenChoice(random *rand.Rand) (best *choice) {
	for _, i := range random.Perm(len(b.choices)) {
		if c := &b.choices[i]; (best == nil || len(c.atoms) < len(best.atoms)) && !slices.ContainsFunc(c.atoms, b.satisfies) {
			best = c
		}
	}
	return best
}

// narrowest returns the first of the variables with the fewest values.
func (b *branch) narrowest(variables []int32) int32 {
	width := func(v int32) int {
		if !b.spans[v].isFinite() {
			return maxBranchBits
		}
		return b.spans[v].high.value.BitLen()
	}
	return slices.MinFunc(variables, func(u, v int32) int { return width(u) - width(v) })
}

func (b *branch) splitProducts(broken []fact, random *rand.Rand) split {
	for _, f := range broken {
		if f.relation == isZero {
			if cases, found := b.byDivisors(f.polynomial); found {
				return split{cases: cases, needs: f.needs}
			}
		}
	}
	products := slices.DeleteFunc(slices.Clone(broken[random.IntN(len(broken))].polynomial), func(m monomial) bool { return len(m.variables) < 2 })
	factors := shuffled(products.variables(), random)
	narrowest := b.narrowest(factors)
	most := b.spans[narrowest].high.value
	free := slices.IndexFunc(factors, func(v int32) bool { return b.spans[v].isFree() })
	switch {
	case most != nil && (free < 0 || most.Cmp(big.NewInt(fewValues)) <= 0):
		return above(narrowest, new(big.Int).Rsh(most, 1))
	case free >= 0:
		return onSign(variable(factors[free]))
	}
	if u, v, found := rivals(products, random); found {
		return onSign(variable(u).minus(variable(v)))
	}
	// One side outgrows the other, once its factors are large enough.
	v := slices.MinFunc(factors, func(u, v int32) int { return cmp.Compare(b.peels[u], b.peels[v]) })
	count := new(big.Int).Lsh(one, uint(b.peels[v]))
	b.peels[v]++
	return above(v, count.Sub(count, one))
}

// rivals returns a variable from each of two monomials that have opposite signs and divide no other.
// Which side of the sum is larger then depends on which of those is.
func rivals(p polynomial, random *rand.Rand) (u, v int32, found bool) {
	var leading polynomial
	for i, m := range p {
		if !slices.ContainsFunc(p[i+1:], func(other monomial) bool { return len(m.without(other)) == 0 }) {
			leading = append(leading, m)
		}
	}
	for i, m := range shuffled(leading, random) {
		for _, other := range leading[:i] {
			if m.coefficient.Sign() != other.coefficient.Sign() {
				return shuffled(m.without(other), random)[0], shuffled(other.without(m), random)[0], true
			}
		}
	}
	return 0, 0, false
}

// without returns the variables of m that are left once those of other are cancelled.
func (m monomial) without(other monomial) []int32 {
	left := slices.Clone(m.variables)
	for _, v := range other.variables {
		if i := slices.Index(left, v); i >= 0 {
			left = slices.Delete(left, i, i+1)
		}
	}
	return left
}

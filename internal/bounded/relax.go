package bounded

// The relaxation of a branch takes each monomial for a real number of its own,
// and leaves out the clauses. If it has no solution, the branch has none. Products
// of the branch's inequalities tell it something of how the monomials are related.

import (
	"math/big"
	"slices"
)

const maxRelaxedCells = 40_000 // rows times columns

type relaxation struct {
	monomials []monomial // in order, without coefficients
	facts     []fact
}

func (r *relaxation) column(m monomial) (int, bool) {
	return slices.BinarySearchFunc(r.monomials, m, compareMonomials)
}

func (r *relaxation) add(facts ...fact) {
	for _, f := range facts {
		_, terms := f.polynomial.split()
		for _, m := range terms {
			if i, known := r.column(m); !known {
				r.monomials = slices.Insert(r.monomials, i, monomial{one, m.variables})
			}
		}
		r.facts = append(r.facts, f)
	}
}

// relax refutes the branch, or finds its point.
func (b *branch) relax() {
	var r relaxation
	for _, f := range b.forms {
		r.add(f.sides()...)
	}
	b.addProducts(&r)
	for _, m := range r.monomials {
		s := b.spans.ofProduct(m.variables)
		if s.low.value != nil && s.low.value.Sign() == 0 {
			s.low = limit{} // the column says so
		}
		r.facts = append(r.facts, form{span: s, terms: polynomial{m}}.sides()...)
	}
	if len(r.facts)*len(r.monomials) > maxRelaxedCells {
		b.state = abandoned
		return
	}
	t := b.newTableau(&r)
	if conflict, feasible := t.solve(); !feasible {
		b.refute(conflict)
		return
	}
	b.point = make([]*big.Rat, len(b.spans))
	for v := range b.point {
		if i, known := r.column(variable(int32(v))[0]); known {
			b.point[v] = t.value(i)
		} else {
			b.point[v] = new(big.Rat) // which is in its span
		}
	}
}

// addProducts multiplies inequalities by natural numbers, where that brings in no higher monomial.
func (b *branch) addProducts(r *relaxation) {
	given, isProduct := r.facts, func(m monomial) bool { return len(m.variables) > 1 }
	factors := polynomial(slices.DeleteFunc(slices.Clone(r.monomials), func(m monomial) bool { return !isProduct(m) }))
	for _, m := range factors {
		for i, v := range m.variables {
			rest := polynomial{{one, slices.Delete(slices.Clone(m.variables), i, i+1)}}
			own, others := b.spans[v], b.spans.ofProduct(rest[0].variables)
			if i > 0 && v == m.variables[i-1] || !others.isNatural() || !own.isNatural() {
				continue
			}
			if own.high.value != nil {
				r.add(fact{atom{variable(v).negated().plus(own.high.value).times(rest), atLeastZero}, own.high.needs.with(others.low.needs)})
			}
			if rest.mentions(v) { // v² ≥ v
				r.add(fact{atom{polynomial{m}.minus(rest), atLeastZero}, own.low.needs.with(others.low.needs)})
			}
			b.effort.spend(200)
		}
	}
	isNew := func(m monomial) bool {
		_, known := r.column(m)
		return isProduct(m) && !known
	}
	for _, v := range factors.variables() {
		for _, f := range given {
			if b.spans[v].isNatural() && f.polynomial.degree() < factors.degree() {
				b.effort.spend(30 * len(f.polynomial))
				if product := f.polynomial.times(variable(v)); !slices.ContainsFunc(product, isNew) {
					r.add(fact{atom{product, atLeastZero}, f.needs.with(b.spans[v].low.needs)})
				}
			}
		}
	}
}

func (b *branch) newTableau(r *relaxation) *tableau {
	t := &tableau{effort: b.effort}
	for i, m := range r.monomials {
		s := b.spans.ofProduct(m.variables)
		t.columns = append(t.columns, quantity{i, !s.isNatural(), s.low.needs})
	}
	for i, f := range r.facts {
		offset, terms := f.polynomial.split()
		next := &row{quantity: quantity{id: len(t.columns) + i, needs: f.needs}, entries: make([]big.Int, len(t.columns))}
		next.scale.SetInt64(1)
		next.offset.Set(offset)
		for _, m := range terms {
			j, _ := r.column(m)
			next.entries[j].Set(m.coefficient)
		}
		t.rows = append(t.rows, next)
		b.effort.spend(100 + 4*len(t.columns) + 50*len(terms))
	}
	return t
}

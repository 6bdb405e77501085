package bounded

// The simplex method, exact and for feasibility only. Bland's rule makes it end.

import (
	"math/big"
	"slices"
)

// quantity is a variable of a tableau: a monomial, or the slack of an inequality.
type quantity struct {
	id    int
	free  bool   // or else it is at least zero
	needs levels // for that
}

// row says that its quantity, times scale, is offset plus a multiple of each column's quantity.
type row struct {
	quantity
	scale, offset big.Int // scale is positive
	entries       []big.Int
}

// tableau stands for the point at which every column is zero.
type tableau struct {
	rows    []*row
	columns []quantity
	effort  *effort
}

// solve moves to a point that satisfies every row, or returns what shows that there is none.
func (t *tableau) solve() (conflict levels, feasible bool) {
	for !t.effort.stopped {
		var broken *row
		for _, r := range t.rows {
			if !r.free && r.offset.Sign() < 0 && (broken == nil || r.id < broken.id) {
				broken = r
			}
		}
		if broken == nil {
			break
		}
		entering, conflict := -1, broken.needs
		for j, column := range t.columns {
			switch sign := broken.entries[j].Sign(); {
			case sign == 0:
			case sign < 0 && !column.free:
				conflict = conflict.with(column.needs)
			case entering < 0 || column.precedes(t.columns[entering]):
				entering = j
			}
		}
		if entering < 0 {
			return conflict, false
		}
		t.pivot(broken, entering)
	}
	return levels{}, true
}

func (q quantity) precedes(other quantity) bool {
	if q.free != other.free {
		return q.free
	}
	return q.id < other.id
}

// pivot solves p for column j, and puts that into the other rows.
func (t *tableau) pivot(p *row, j int) {
	p.quantity, t.columns[j] = t.columns[j], p.quantity
	var factor, product big.Int
	factor.Set(&p.entries[j])
	p.entries[j].Neg(&p.scale)
	p.scale.Abs(&factor)
	if factor.Sign() > 0 {
		p.offset.Neg(&p.offset)
		for k := range p.entries {
			p.entries[k].Neg(&p.entries[k])
		}
	}
	update := func(entry, ofPivot *big.Int) {
		if entry.Sign() != 0 {
			entry.Mul(entry, &p.scale)
		}
		if ofPivot.Sign() != 0 {
			entry.Add(entry, product.Mul(&factor, ofPivot))
		}
	}
	for _, r := range t.rows {
		if r == p || r.entries[j].Sign() == 0 {
			continue
		}
		factor.Set(&r.entries[j])
		r.entries[j].SetInt64(0)
		update(&r.offset, &p.offset)
		for k := range r.entries {
			update(&r.entries[k], &p.entries[k])
		}
		r.scale.Mul(&r.scale, &p.scale)
		r.cancel()
		t.effort.spend((40 + 8*len(r.entries)) * len(r.scale.Bits()))
	}
}

// cancel divides r by the common factor of its numbers.
func (r *row) cancel() {
	if r.scale.Cmp(one) == 0 {
		return
	}
	common := new(big.Int).GCD(nil, nil, &r.scale, &r.offset)
	for k := range r.entries {
		if common.Cmp(one) == 0 {
			return
		}
		if r.entries[k].Sign() != 0 {
			common.GCD(nil, nil, common, &r.entries[k])
		}
	}
	r.scale.Quo(&r.scale, common)
	r.offset.Quo(&r.offset, common)
	for k := range r.entries {
		r.entries[k].Quo(&r.entries[k], common)
	}
}

// value returns that of the quantity with this id.
func (t *tableau) value(id int) *big.Rat {
	if i := slices.IndexFunc(t.rows, func(r *row) bool { return r.id == id }); i >= 0 {
		return new(big.Rat).SetFrac(&t.rows[i].offset, &t.rows[i].scale)
	}
	return new(big.Rat)
}

package bounded

import (
	"math/big"
	"slices"
)

// The size at which a branch is given up.
const (
	maxBranchMonomials = 400 // of one polynomial
	maxBranchBits      = 2048
)

// branch is one case of a system, in variables that have been changed to suit it.
type branch struct {
	spans   spans
	forms   []form
	choices []choice
	history *substitution
	peels   []int // by variable: how often its least values were split off

	state    outcome
	conflict levels     // once refuted
	point    []*big.Rat // while undecided: a solution of the relaxation
	effort   *effort
}

// form confines a polynomial that is not just a variable. That has no constant
// term, no common factor and a positive first coefficient.
type form struct {
	span
	terms polynomial
	key   string
}

// fact is an equation or inequality that holds in a branch.
type fact struct {
	atom
	needs levels
}

// choice is a clause of equations and inequalities.
type choice struct {
	atoms []atom
	needs levels
}

// substitution says what a variable was, in terms of the variables after the change.
type substitution struct {
	variable int32
	value    polynomial
	earlier  *substitution
}

// newBranch returns all of a problem's space as one case.
func newBranch(p *problem, e *effort) *branch {
	b := &branch{spans: make(spans, len(p.space)), peels: make([]int, len(p.space)), effort: e}
	for v, domain := range p.space {
		if domain.low > -infinity {
			b.spans[v].low.value = big.NewInt(domain.low)
		}
		if domain.high < infinity {
			b.spans[v].high.value = big.NewInt(domain.high)
		}
	}
	for _, clause := range p.clauses {
		var c choice
		for _, id := range clause {
			if a := p.atoms[id]; a.relation == notZero {
				c.atoms = append(c.atoms, atom{a.polynomial.decremented(), atLeastZero}, below(a.polynomial))
			} else {
				c.atoms = append(c.atoms, a)
			}
		}
		b.choices = append(b.choices, c)
	}
	return b
}

// below says that p is negative.
func below(p polynomial) atom { return atom{p.negated().decremented(), atLeastZero} }

func (b *branch) clone() *branch {
	b.effort.spend(100 + 10*(len(b.spans)+len(b.forms)+len(b.choices)))
	return &branch{
		spans: slices.Clone(b.spans), forms: slices.Clone(b.forms), choices: slices.Clone(b.choices),
		history: b.history, peels: slices.Clone(b.peels), effort: b.effort,
	}
}

func (b *branch) isOpen() bool { return b.state == undecided && !b.effort.stopped }

func (b *branch) refute(needs levels) {
	if b.state == undecided {
		b.state, b.conflict = refuted, needs
	}
}

// asForm returns what a normalized fact with variables says.
func (f fact) asForm() form {
	offset, terms := f.polynomial.split()
	least := limit{new(big.Int).Neg(offset), f.needs}
	result := form{span: span{low: least}, terms: terms}
	if f.relation == isZero {
		result.high = least
	} else if terms[0].coefficient.Sign() < 0 {
		result = form{span: span{high: limit{offset, f.needs}}, terms: terms.negated()}
	}
	if !f.isBound() {
		result.key = atom{polynomial: result.terms}.key()
	}
	return result
}

// sides returns the inequalities of a form.
func (f form) sides() []fact {
	var sides []fact
	if f.low.value != nil {
		sides = append(sides, fact{atom{f.terms.plus(new(big.Int).Neg(f.low.value)), atLeastZero}, f.low.needs})
	}
	if f.high.value != nil {
		sides = append(sides, fact{atom{f.terms.negated().plus(f.high.value), atLeastZero}, f.high.needs})
	}
	return sides
}

// facts is sides, but with one equation where that says the same.
func (f form) facts() []fact {
	if f.isPoint() {
		return []fact{{atom{f.terms.plus(new(big.Int).Neg(f.low.value)), isZero}, f.needs()}}
	}
	return f.sides()
}

// known returns the place of the span of f's terms, or nil.
func (b *branch) known(f form) *span {
	if f.key == "" {
		return &b.spans[f.terms[0].variables[0]]
	}
	if i := slices.IndexFunc(b.forms, func(other form) bool { return other.key == f.key }); i >= 0 {
		return &b.forms[i].span
	}
	return nil
}

// add records f, and reports whether it is news.
func (b *branch) add(f fact) bool {
	b.effort.spend(60 + 30*len(f.polynomial))
	f.atom = f.normalized()
	if offset, terms := f.polynomial.split(); len(terms) == 0 {
		if !f.relation.holds(int64(offset.Sign())) {
			b.refute(f.needs)
		}
		return false
	}
	added := f.asForm()
	place := b.known(added)
	if place == nil {
		b.forms = append(b.forms, added)
		return true
	}
	before := *place
	if *place = before.meet(added.span); place.isEmpty() {
		b.refute(place.needs())
	}
	return *place != before
}

// substitute puts value in the place of v. If value mentions v, that must be a change of
// coordinates, which needs nothing. Otherwise the branch must imply that v is value.
func (b *branch) substitute(v int32, value polynomial, needs levels) {
	b.history = &substitution{v, value, b.history}
	changed := form{span: b.spans[v], terms: variable(v)}.facts()
	b.spans[v] = span{}
	b.forms = slices.DeleteFunc(b.forms, func(f form) bool {
		mentions := f.terms.mentions(v)
		if mentions {
			changed = append(changed, f.facts()...)
		}
		return mentions
	})
	for _, f := range changed {
		b.add(fact{b.replaced(f.atom, v, value), f.needs.with(needs)})
	}
	for i, c := range b.choices {
		if slices.ContainsFunc(c.atoms, func(a atom) bool { return a.polynomial.mentions(v) }) {
			atoms := make([]atom, len(c.atoms))
			for j, a := range c.atoms {
				atoms[j] = b.replaced(a, v, value)
			}
			b.choices[i] = choice{atoms, c.needs.with(needs)}
		}
	}
	b.effort.spend(5 * (len(b.forms) + len(b.choices)))
}

// replaced returns a with value for v. If that is too large, the branch is given up.
func (b *branch) replaced(a atom, v int32, value polynomial) atom {
	if !a.polynomial.mentions(v) {
		return a
	}
	coefficients := a.polynomial.coefficientsOf(v)
	var p polynomial
	for _, coefficient := range slices.Backward(coefficients) {
		p = sum(p.times(value), coefficient)
		b.effort.spend(60 + 40*len(p)*len(value))
		isHuge := func(m monomial) bool { return m.coefficient.BitLen() > maxBranchBits }
		if b.state == undecided && (len(p) > maxBranchMonomials || slices.ContainsFunc(p, isHuge)) {
			b.state = abandoned
		}
		if b.state != undecided {
			return a
		}
	}
	return atom{p, a.relation}.normalized()
}

// origin returns the values of the system's variables at a point of the branch.
func (b *branch) origin(point []*big.Rat) []*big.Int {
	point = slices.Clone(point)
	for s := b.history; s != nil; s = s.earlier {
		point[s.variable] = s.value.at(point)
	}
	values := make([]*big.Int, len(point))
	for v, value := range point {
		values[v] = value.Num()
	}
	return values
}

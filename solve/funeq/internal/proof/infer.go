package proof

// The inferences of saturation. One lemma gives instances at which it collapses. Two lemmas are
// instantiated so that they share an application, and that is eliminated between them.

import (
	"maps"
	"slices"

	"github.com/fastsmt/fastsmt/solve/funeq/internal/poly"
)

// specializations offers what follows from l alone.
func (t *saturation) specializations(l *lemma) {
	var parent *lemma
	if len(l.vars) > 1 && l.weight > t.style.spareWeight {
		parent = l
	}
	offer := func(values poly.Substitution) { t.offer(t.specialize(l, values), l.depth+1, parent) }
	for i, v := range l.vars {
		for _, n := range []int64{0, 1, -1} {
			offer(poly.Substitution{v: poly.Int(n)})
		}
		for _, w := range l.vars[:i] {
			offer(poly.Substitution{v: w.Poly()})
			if diagonal := t.specialize(l, poly.Substitution{v: w.Poly()}); diagonal != nil && len(diagonal.clause) > 0 && t.guards == nil {
				poly.Try(func() { t.dropSigned(diagonal, l.depth+1, l) })
			}
			offer(poly.Substitution{v: w.Poly().Neg()})
			t.offer(t.specialize(l, poly.Substitution{v: w.Poly(), w: v.Poly()}), l.depth+1, nil)
			for _, g := range t.inverses {
				if g.partner != nil {
					first, second := t.ring.Apply(g.symbol, v.Poly()).Poly(), t.ring.Apply(g.partner, v.Poly()).Poly()
					t.offer(t.specialize(l, poly.Substitution{v: first, w: second}), l.depth+1, nil)
					t.offer(t.specialize(l, poly.Substitution{w: first, v: second}), l.depth+1, nil)
				}
			}
		}
		t.offer(t.specialize(l, poly.Substitution{v: v.Poly().Neg()}), l.depth+1, nil)
	}
	poly.Try(func() {
		t.steps(l.fact, t.inverses, func(v poly.Atom, value poly.Poly, _ int) {
			if slices.Contains(t.ring.Vars(value), v) && len(t.applications(value)) == 0 {
				t.offer(t.specialize(l, poly.Substitution{v: value}), l.depth+1, nil)
			} else if slices.Contains(t.ring.Vars(value), v) {
				t.offer(t.specialize(l, poly.Substitution{v: value}), l.depth+1, l)
			} else {
				offer(poly.Substitution{v: value})
			}
		})
	})
	poly.Try(func() { t.splitFactors(l) })
	poly.Try(func() { t.dropSigned(l.fact, l.depth+1, l) })
	poly.Try(func() { t.cancelFunction(l) })
	poly.Try(func() { t.compareShifts(l) })
	if rounded := t.rounding(l.fact.clause[0]); rounded != nil {
		t.offer(derive(append(rounded.clause[:1:1], l.fact.clause[1:]...), rounded, l.fact), l.depth, nil)
	}
}

// splitFactors offers a product that is zero as a disjunction, and one that is not as its factors.
func (t *saturation) splitFactors(l *lemma) {
	first, rest := l.fact.clause[0], l.fact.clause[1:]
	factors := t.factors(first.P)
	if len(factors) < 2 {
		return
	}
	clause := rest
	for _, factor := range factors {
		if first.Signs&Zero == 0 {
			t.offer(derive(append(Clause{{factor, NonZero}}, rest...), l.fact, product(factors...)), l.depth, nil)
		}
		clause, _ = clause.with(Literal{factor, Zero})
	}
	if first.Signs == Zero {
		t.offer(derive(clause, l.fact, product(factors...)), max(l.depth, 1), l)
	}
}

// dropSigned offers the inequalities that remain when terms of known sign are left out.
func (t *saturation) dropSigned(f *fact, depth int, spared *lemma) {
	first := f.clause[0]
	if first.Signs == NonZero || len(t.vars(f)) == 0 || !t.worthBounding(first) || len(first.P) > 6 {
		return
	}
	drop := func(part poly.Poly) {
		e := t.signs.plainly(part.Neg())
		if signs := first.Signs.plus(e.signs); signs != anySign && len(part) < len(first.P) && len(part) > 0 {
			t.offer(derive(append(Clause{NewLiteral(first.P.Sub(part), signs)}, f.clause[1:]...), append(e.why, f)...), depth, spared)
		}
	}
	var positive, negative poly.Poly
	for i := range first.P {
		part := first.P[i : i+1]
		if part.IsConstant() && (len(first.P) <= 2 || t.guards == nil) {
			continue
		}
		drop(part)
		if signs := t.signs.plainly(part).signs; signs&Negative == 0 {
			positive = positive.Add(part)
		} else if signs&Positive == 0 {
			negative = negative.Add(part)
		}
	}
	drop(positive)
	drop(negative)
}

// worthBounding reports whether inequalities are likely to help: the domain is ordered, or l has squares in it.
func (t *saturation) worthBounding(l Literal) bool {
	return t.guards != nil || l.Signs != Zero || slices.ContainsFunc(l.P, func(part poly.Term) bool {
		_, square := part.Monomial.Poly().Sqrt()
		return square && part.Monomial != ""
	})
}

// saysInjective reports whether l is f(x) != f(y) or x = y.
func (t *saturation) saysInjective(l *lemma) bool {
	if len(l.vars) != 2 || len(l.fact.clause) != 2 {
		return false
	}
	x, y, function := l.vars[0].Poly(), l.vars[1].Poly(), t.ring.Meaning(l.fact.poly()[0].Monomial.At(0)).Symbol
	return slices.Contains(t.functions, function) && Clause{
		NewLiteral(t.ring.Call(function, x).Sub(t.ring.Call(function, y)), NonZero), NewLiteral(x.Sub(y), Zero),
	}.covers(l.fact.clause)
}

// solvedFor returns what the equation p = 0 says that atom is, if that needs no division.
func solvedFor(p poly.Poly, atom poly.Atom) (poly.Poly, bool) {
	in := p.In(atom)
	if len(in) != 2 || !in[1].IsConstant() {
		return nil, false
	}
	return in[0].Scale(in[1][0].Coefficient.Inverse().Neg()), true
}

// cancelFunction offers s = t if l says that f(s) = f(t), possibly or something else, for an injective f.
func (t *saturation) cancelFunction(l *lemma) {
	if l.fact.clause[0].Signs != Zero {
		return
	}
	for _, factor := range t.factors(l.fact.poly()) {
		if atoms := factor.Atoms(); len(atoms) == 2 && factor.Equal(atoms[0].Poly().Sub(atoms[1].Poly())) && factor.Equal(l.fact.poly()) {
			t.equateArguments(atoms[0], atoms[1], l.depth, l.fact)
		}
	}
}

// equateArguments offers that a and b have the same argument, if the first literals of why give them the same value.
func (t *saturation) equateArguments(a, b poly.Atom, depth int, why ...*fact) {
	first, second := t.ring.Meaning(a), t.ring.Meaning(b)
	for _, l := range t.injective {
		if a == b || first.Symbol != second.Symbol || first.Symbol != t.ring.Meaning(l.fact.poly()[0].Monomial.At(0)).Symbol {
			continue
		}
		f := t.specialize(l, poly.Substitution{l.vars[0]: first.Args[0], l.vars[1]: second.Args[0]})
		if f == nil {
			continue
		}
		differ := NewLiteral(a.Poly().Sub(b.Poly()), NonZero)
		if clause, open := slices.DeleteFunc(slices.Clone(f.clause), differ.Equal).union(guardsOf(nil, why)); open {
			t.offer(derive(clause, append(why, f)...), depth, nil)
		}
	}
}

// union returns c or d, and false if that is plainly true.
func (c Clause) union(d Clause) (Clause, bool) {
	for _, l := range d {
		var open bool
		if c, open = c.with(l); !open {
			return nil, false
		}
	}
	return c, true
}

// site is an application in the first literal of a lemma.
type site struct {
	atom       poly.Atom
	arg        poly.Poly
	top, plain bool // it is inside no other; its argument is a variable
}

// sites returns the applications of functions of one argument in p.
func (t *saturation) sites(p poly.Poly) (all []site) {
	top := p.Atoms()
	for _, atom := range t.applications(p) {
		if m := t.ring.Meaning(atom); len(m.Args) == 1 && slices.Contains(t.functions, m.Symbol) {
			v, plain := m.Args[0].AsAtom()
			all = append(all, site{atom, m.Args[0], slices.Contains(top, atom), plain && slices.Contains(m.Vars, v)})
		}
	}
	return all
}

// pairing is two lemmas, the second with its variables renamed apart.
type pairing struct {
	lemmas [2]*lemma
	apart  poly.Substitution
	depth  int
}

// instances returns both lemmas at a unifier.
func (t *saturation) instances(p pairing, unifier poly.Substitution) (facts [2]*fact, ok bool) {
	var values [2]poly.Substitution
	values[0], values[1] = poly.Substitution{}, maps.Clone(p.apart)
	for _, v := range p.lemmas[0].vars {
		if value, bound := unifier[v]; bound {
			values[0][v] = value
		}
	}
	for _, v := range p.lemmas[1].vars {
		values[1][v] = t.ring.Substitute(p.apart[v], unifier)
	}
	for i, l := range p.lemmas {
		f := t.specialize(l, values[i])
		if f == nil || len(f.clause) == 0 {
			t.offer(f, p.depth, nil)
			return facts, false
		}
		facts[i] = f
	}
	return facts, true
}

// combine offers what follows from a and b together.
func (t *saturation) combine(a, b *lemma) {
	p := pairing{[2]*lemma{a, b}, poly.Substitution{}, max(a.depth, b.depth) + 1}
	for i, v := range b.vars {
		p.apart[v] = t.ring.Variable(len(a.vars) + i).Poly()
	}
	polys := [2]poly.Poly{a.fact.poly(), t.ring.Substitute(b.fact.poly(), p.apart)}
	sites := [2][]site{t.sites(polys[0]), t.sites(polys[1])}
	t.ticks += 20 * (len(polys[0]) + len(polys[1]))
	for i, u := range sites[0] {
		for j, v := range sites[1] {
			pair, leads := [2]site{u, v}, [2]bool{i == 0, j == 0}
			if a == b && j < i || t.ring.Meaning(u.atom).Symbol != t.ring.Meaning(v.atom).Symbol || !t.worthUnifying(p, pair, leads) {
				continue
			}
			for _, unifier := range t.unifiers(u.arg, v.arg) {
				poly.Try(func() { t.superpose(p, unifier, pair) })
			}
		}
	}
	if len(t.injective) > 0 && a.fact.clause[0].Signs == Zero && b.fact.clause[0].Signs == Zero && len(sites[0]) > 0 && len(sites[1]) > 0 {
		t.equateValues(p, polys, [2]poly.Atom{sites[0][0].atom, sites[1][0].atom})
	}
}

// worthUnifying leaves out the overlaps that only make lemmas longer.
func (t *saturation) worthUnifying(p pairing, pair [2]site, leads [2]bool) bool {
	for i, from := range pair {
		into, source := pair[1-i], p.lemmas[i]
		ground := len(t.ring.Meaning(from.atom).Vars) == 0
		switch {
		case !from.top, !leads[i] && (from.plain || ground):
		case ground && len(source.vars) == 0:
			return true
		case source.fact.clause[0].Signs != Zero && !into.top:
		case !into.plain && (leads[i] || into.top && len(t.ring.Meaning(into.atom).Vars) > 0), leads[1-i] && leads[i]:
			return true
		case into.plain && leads[i] && (source.weight <= t.style.plainWeight && !from.plain || p.lemmas[1-i].depth == 0 && source.weight <= 2*t.style.plainWeight):
			return true
		}
	}
	return false
}

// superpose eliminates the application that a unifier makes common to two lemmas.
func (t *saturation) superpose(p pairing, unifier poly.Substitution, pair [2]site) {
	facts, ok := t.instances(p, unifier)
	if !ok {
		return
	}
	shared := t.ring.Substitute(pair[0].atom.Poly(), unifier)
	atom, single := shared.AsAtom()
	if !single || facts[0].clause[0].Equal(facts[1].clause[0]) {
		return
	}
	from := 0 // the simpler equation does the eliminating
	if can := func(i int) bool {
		_, solved := solvedFor(facts[i].poly(), atom)
		return solved && facts[i].clause[0].Signs == Zero
	}; can(1) && (!can(0) || pair[1].top && facts[1].poly().Size() < facts[0].poly().Size()) {
		from = 1
	} else if !can(0) {
		if f := t.eliminate(facts[0], facts[1], atom); f != nil {
			t.offer(f, p.depth, nil)
			return
		}
		for i, l := range p.lemmas { // the other may still simplify it
			if len(l.vars) > 0 && p.lemmas[1-i].fact.clause[0].Signs == Zero {
				t.offer(facts[i], p.depth+1, l)
			}
		}
		return
	}
	t.offer(t.replace(facts[1-from], facts[from], atom), p.depth, nil)
}

// replace returns f with the value that the equation of by gives for atom, at any depth.
func (t *saturation) replace(f, by *fact, atom poly.Atom) *fact {
	value, _ := solvedFor(by.poly(), atom)
	with := poly.Substitution{atom: value}
	var clause Clause
	for _, l := range f.clause {
		t.ticks += 10 * len(l.P)
		var open bool
		if clause, open = clause.with(NewLiteral(t.ring.Substitute(l.P, with), l.Signs)); !open {
			return nil
		}
	}
	clause, open := clause.union(by.clause[1:])
	if !open {
		return nil
	}
	result := derive(clause, f, by)
	result.details = func() (steps []*fact) {
		for _, l := range f.clause {
			steps = append(steps, t.justify(l.P, with, by)...)
		}
		return steps
	}
	return result
}

// justify returns steps by which p is what with makes of it, each of which is linear or a congruence.
func (t *saturation) justify(p poly.Poly, with poly.Substitution, by *fact) (steps []*fact) {
	for _, atom := range p.Atoms() {
		value, equal := t.ring.Substitute(atom.Poly(), with), by
		if value.Equal(atom.Poly()) {
			continue
		}
		if _, replaced := with[atom]; !replaced {
			var why []*fact
			for _, arg := range t.ring.Meaning(atom).Args {
				if difference := arg.Sub(t.ring.Substitute(arg, with)); len(difference) > 0 {
					why = append(why, derive(append(Clause{NewLiteral(difference, Zero)}, by.clause[1:]...), t.justify(arg, with, by)...))
				}
			}
			equal = derive(append(Clause{NewLiteral(atom.Poly().Sub(value), Zero)}, by.clause[1:]...), why...)
		}
		// Horner's scheme divides p by atom - value.
		var quotient, next poly.Poly
		for _, coefficient := range slices.Backward(p.In(atom)) {
			quotient, next = quotient.Mul(atom.Poly()).Add(next), next.Mul(value).Add(coefficient)
		}
		p, steps = next, append(steps, equal, product(quotient, atom.Poly().Sub(value)))
	}
	return steps
}

// eliminate returns a combination of the first literals of f and g without the highest power of atom, or nil.
func (t *saturation) eliminate(f, g *fact, atom poly.Atom) *fact {
	p, q := f.poly().In(atom), g.poly().In(atom)
	if len(p) < 2 || len(q) < 2 || len(p) != len(q) && (f.clause[0].Signs != Zero || g.clause[0].Signs != Zero) {
		return nil
	}
	u, v := q[len(q)-1].Mul(atom.Poly().Pow(max(len(q)-len(p), 0))), p[len(p)-1].Mul(atom.Poly().Pow(max(len(p)-len(q), 0))).Neg()
	if quotient, ok := u.Divide(v); ok {
		u, v = quotient, poly.Int(1)
	} else if quotient, ok := v.Divide(u); ok {
		u, v = poly.Int(1), quotient
	}
	t.ticks += 5 * (len(u)*len(f.poly()) + len(v)*len(g.poly()))
	why := []*fact{f, g}
	times := func(factor poly.Poly, l Literal) Signs {
		why = append(why, product(factor, l.P))
		if l.Signs == Zero {
			return Zero
		}
		e := t.signs.plainly(factor)
		why = append(why, e.why...)
		return l.Signs.times(e.signs)
	}
	first, second := times(u, f.clause[0]), times(v, g.clause[0])
	if first.plus(second) == anySign || first == anySign || second == anySign {
		return nil
	}
	clause, open := Clause(nil).union(slices.Concat(Clause{NewLiteral(u.Mul(f.poly()).Add(v.Mul(g.poly())), first.plus(second))}, f.clause[1:], g.clause[1:]))
	if !open {
		return nil
	}
	return derive(clause, why...)
}

// equateValues instantiates two equations so that they give an injective function the same value.
func (t *saturation) equateValues(p pairing, polys [2]poly.Poly, atoms [2]poly.Atom) {
	first, ok := solvedFor(polys[0], atoms[0])
	second, also := solvedFor(polys[1], atoms[1])
	if !ok || !also {
		return
	}
	for _, unifier := range t.unifiers(first, second) {
		facts, ok := t.instances(p, unifier)
		a, b := t.ring.Substitute(atoms[0].Poly(), unifier), t.ring.Substitute(atoms[1].Poly(), unifier)
		value := t.ring.Substitute(first, unifier)
		if ok && value.Equal(t.ring.Substitute(second, unifier)) &&
			facts[0].clause[0].Equal(NewLiteral(a.Sub(value), Zero)) && facts[1].clause[0].Equal(NewLiteral(b.Sub(value), Zero)) {
			t.equateArguments(a[0].Monomial.At(0), b[0].Monomial.At(0), p.depth, facts[:]...)
		}
	}
}

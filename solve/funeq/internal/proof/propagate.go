package proof

// Completion sees applications as unrelated unknowns. Propagation supplies what
// it misses: equal arguments give equal values, and a clause of one variable,
// such as f(-x) = f(x), is instantiated wherever its heaviest application appears.

import (
	"slices"

	"github.com/fastsmt/fastsmt/solve/funeq/internal/poly"
)

// trigger is a clause to be instantiated where its pattern matches.
type trigger struct {
	fact    *fact
	pattern poly.Meaning
}

// watch makes f a trigger, if it has one variable or says that a function is injective.
func (c *closure) watch(f *fact) {
	vars := c.vars(f)
	for _, atom := range c.Search.applications(f.clause.polys()...) {
		pattern := c.ring.Meaning(atom)
		if len(pattern.Args) > 1 || len(pattern.Vars) == 0 {
			continue
		}
		if len(vars) == 1 {
			c.triggers = append(c.triggers, trigger{f, pattern})
		} else if len(vars) == 2 && pattern.Symbol != nil {
			at := func(v poly.Atom) poly.Poly { return c.ring.Apply(pattern.Symbol, v.Poly()).Poly() }
			if differ := NewLiteral(at(vars[0]).Sub(at(vars[1])), NonZero); f.clause[0].key() == differ.key() {
				c.injections = append(c.injections, trigger{f, pattern})
			}
		}
		return
	}
}

func (c *closure) propagate() {
	c.congruences()
	c.matchTriggers()
	c.matchInjections()
	for _, f := range c.bounds {
		c.revisit(f)
	}
	clauses := c.clauses
	c.clauses = nil
	for _, f := range clauses {
		if f = c.simplify(f); f != nil {
			c.file(f)
		}
	}
	for i, f := range c.rules {
		if f != nil && len(c.bounds) > 0 && len(f.poly()) <= 12 {
			if simpler := c.cancelFactors(f); simpler != f {
				c.rules[i] = nil
				c.file(simpler)
			}
		}
	}
}

// revisit reduces a bound. A rule a·u = b does not reduce u, so p != 0 is also multiplied by a.
func (c *closure) revisit(f *fact) {
	p, used := c.reduce(f.poly())
	conclude := func(l Literal, why ...*fact) {
		if c.first(l.key()) {
			c.file(derive(Clause{l}, append(why, f)...))
		}
	}
	if len(used) > 0 {
		conclude(NewLiteral(p, f.clause[0].Signs), used...)
		return
	}
	if f.clause[0].Signs != NonZero || len(p) == 1 || len(p) > 8 {
		return
	}
	for _, atom := range p.Atoms() {
		for _, i := range c.byLead[atom] {
			if c.rules[i] == nil {
				continue
			}
			in := c.rules[i].poly().In(atom)
			if len(in) != 2 || len(in[1]) > 4 {
				continue
			}
			multiple, used := c.reduce(p.Mul(in[1]))
			if used = append(used, product(p, in[1])); len(multiple) == 0 {
				conclude(NewLiteral(in[1], Zero), used...)
			} else if e := c.evident(in[1]); e.signs&Zero == 0 && c.ring.Meaning(atom).Symbol == nil && len(multiple.In(atom)) == 1 {
				conclude(NewLiteral(multiple, NonZero), append(used, e.why...)...)
			}
		}
	}
}

// congruences equates each application with its reduced form if that is simpler, and with others of that form.
func (c *closure) congruences() {
	type reduction struct {
		atom poly.Atom
		used [][]*fact // for each argument
		args []poly.Poly
	}
	earlier := map[poly.Atom]reduction{}
	link := func(r reduction, to poly.Poly) {
		l := NewLiteral(r.atom.Poly().Sub(to), Zero)
		if c.seen[l.key()] {
			return
		}
		var why []*fact
		for i, arg := range c.ring.Meaning(r.atom).Args {
			if len(r.used[i]) > 0 {
				why = append(why, equation(arg.Sub(r.args[i]), r.used[i]...))
			}
		}
		c.add(derive(Clause{l}, why...))
	}
	for _, atom := range c.applications {
		meaning, r := c.ring.Meaning(atom), reduction{atom: atom}
		changed, size := false, 0
		for _, arg := range meaning.Args {
			reduced, used := c.reduce(arg)
			r.args, r.used = append(r.args, reduced), append(r.used, used)
			changed, size = changed || len(used) > 0, size+reduced.Size()
		}
		if !changed || size > maxPairSize {
			continue
		}
		c.ticks += 10
		if meaning.Symbol == nil && r.args[0].IsConstant() {
			continue // the axiom of reciprocals gives its value
		}
		form := c.ring.Apply(meaning.Symbol, r.args...)
		if other, collides := earlier[form]; collides {
			link(other, form.Poly())
			link(r, form.Poly())
		} else if form < atom || c.present[form] {
			link(r, form.Poly())
		}
		earlier[form] = r
	}
}

func (c *closure) matchTriggers() {
	for end := 4*len(c.applications) + 50; c.matched < min(len(c.applications), end); c.matched++ {
		atom := c.applications[c.matched]
		target := c.ring.Meaning(atom)
		for _, t := range c.triggers {
			if t.pattern.Symbol != target.Symbol {
				continue
			}
			v := t.pattern.Vars[0]
			value, ok := c.match(t.pattern.Args[0], v, target.Args[0])
			if !ok {
				continue
			}
			// An instance may bring in lighter applications only, so that matching comes to an end.
			f := c.instantiate(t.fact, poly.Substitution{v: value})
			if f != nil && !slices.ContainsFunc(f.clause, func(l Literal) bool {
				return slices.ContainsFunc(l.P.Atoms(), func(a poly.Atom) bool { return a > atom && !c.present[a] })
			}) {
				c.add(f)
			}
		}
	}
}

// match returns a value of v that turns pattern into target.
func (c *closure) match(pattern poly.Poly, v poly.Atom, target poly.Poly) (poly.Poly, bool) {
	c.ticks += 4
	var open, closed poly.Poly
	for _, t := range pattern {
		if len(c.ring.Vars(poly.Poly{t})) > 0 {
			open = append(open, t)
		} else {
			closed = append(closed, t)
		}
	}
	if atom, single := open.Monic().AsAtom(); single {
		target = target.Sub(closed).Scale(open[0].Coefficient.Inverse())
		if atom == v {
			return target, true
		}
		other, single := target.AsAtom()
		if inner := c.ring.Meaning(atom); single && len(inner.Args) == 1 && inner.Symbol == c.ring.Meaning(other).Symbol {
			return c.match(inner.Args[0], v, c.ring.Meaning(other).Args[0])
		}
		return nil, false
	}
	if len(target) != len(pattern) || target[0].Monomial.Degree() != pattern[0].Monomial.Degree() {
		return nil, false
	}
	for _, atom := range target.Atoms() {
		for _, value := range append([]poly.Poly{atom.Poly()}, c.ring.Meaning(atom).Args...) {
			c.ticks += 10 * len(pattern)
			if c.ring.Substitute(pattern, poly.Substitution{v: value}).Equal(target) {
				return value, true
			}
		}
	}
	return nil, false
}

// matchInjections instantiates injectivity at applications of equal value.
func (c *closure) matchInjections() {
	for _, t := range c.injections {
		vars, earlier := c.vars(t.fact), map[string]poly.Poly{}
		for _, atom := range c.applications {
			meaning := c.ring.Meaning(atom)
			if meaning.Symbol != t.pattern.Symbol {
				continue
			}
			reduced, _ := c.reduce(atom.Poly())
			key := reduced.Key()
			if other, collides := earlier[key]; !collides {
				earlier[key] = meaning.Args[0]
			} else if apart, _ := c.reduce(other.Sub(meaning.Args[0])); len(apart) > 0 {
				c.add(c.instantiate(t.fact, poly.Substitution{vars[0]: other, vars[1]: meaning.Args[0]}))
			}
		}
	}
}

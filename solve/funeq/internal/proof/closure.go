package proof

// A closure holds ground facts and draws their consequences. Its equations are
// completed as in Buchberger's algorithm, with applications as indeterminates:
// each becomes a rule that eliminates its heaviest monomial. Small equations go
// first and large ones are dropped, since the proofs worth finding are short.

import (
	"container/heap"
	"maps"
	"slices"

	"github.com/fastsmt/fastsmt/solve/funeq/internal/poly"
)

const (
	maxTerms    = 40  // of a polynomial under reduction
	maxRuleSize = 400 // by Poly.Size
	maxPairSize = 160
	maxRewrites = 140
)

type closure struct {
	*Search
	conflict *fact
	limit    int // of ticks, past which it opens no case

	waiting agenda
	rules   []*fact             // nil once retired
	byLead  map[poly.Atom][]int // rules, by their heaviest atom
	occurs  map[poly.Atom][]int // rules, by each of their atoms

	clauses []*fact            // with several literals still open
	bounds  []*fact            // inequalities and disequalities
	known   map[string][]*fact // the bounds, by their polynomial less its constant

	applications []poly.Atom
	present      map[poly.Atom]bool
	matched      int // how many applications the triggers have seen
	triggers     []trigger
	injections   []trigger
	seen         map[string]bool
}

func (s *Search) newClosure() *closure {
	return &closure{
		Search: s, byLead: map[poly.Atom][]int{}, occurs: map[poly.Atom][]int{},
		known: map[string][]*fact{}, present: map[poly.Atom]bool{}, seen: map[string]bool{},
	}
}

func (c *closure) clone() *closure {
	d := *c
	d.waiting, d.rules, d.clauses = slices.Clone(c.waiting), slices.Clone(c.rules), slices.Clone(c.clauses)
	d.bounds, d.applications = slices.Clip(c.bounds), slices.Clip(c.applications)
	d.byLead, d.occurs, d.known = cloneIndex(c.byLead), cloneIndex(c.occurs), cloneIndex(c.known)
	d.present, d.seen = maps.Clone(c.present), maps.Clone(c.seen)
	c.ticks += len(c.seen) + 4*len(c.present)
	return &d
}

func cloneIndex[K comparable, V any](index map[K][]V) map[K][]V {
	clone := make(map[K][]V, len(index))
	for key, values := range index {
		clone[key] = slices.Clip(values)
	}
	return clone
}

// add takes in a ground fact, or nil, and reports whether it was news.
func (c *closure) add(f *fact) bool {
	if f == nil || c.conflict != nil || !c.first(f.clause.key()) {
		return false
	}
	if len(f.clause) > 1 {
		if f = c.simplify(f); f == nil {
			return false
		}
	}
	c.notice(f.clause.polys()...)
	c.file(f)
	return true
}

// first reports whether this is the first time that it is called with key.
func (c *closure) first(key string) bool {
	before := len(c.seen)
	c.seen[key] = true
	return len(c.seen) > before
}

func (c *closure) file(f *fact) {
	switch {
	case c.conflict != nil:
	case len(f.clause) == 0:
		c.conflict = f
	case len(f.clause) > 1:
		c.clauses = append(c.clauses, f)
	case f.clause[0].Signs == Zero:
		heap.Push(&c.waiting, task{size: f.poly().Size(), equation: f})
	default:
		c.bound(f)
	}
}

func (c *closure) notice(ps ...poly.Poly) {
	for _, p := range ps {
		for _, atom := range p.Atoms() {
			if args := c.ring.Meaning(atom).Args; len(args) > 0 && !c.present[atom] {
				c.present[atom] = true
				c.notice(args...)
				c.applications = append(c.applications, atom)
				c.add(c.evaluation(atom))
			}
		}
	}
}

// settle draws consequences for about effort ticks, and returns the conflict if it finds one.
func (c *closure) settle(effort int) *fact {
	const passes = 8
	stretch := effort / 4
	for pass := 0; pass < passes && c.conflict == nil && !c.stopped(); pass++ {
		bounds := len(c.bounds)
		poly.Try(c.propagate)
		if len(c.waiting) == 0 && len(c.bounds) == bounds || effort < 0 && pass > 3 {
			break
		}
		// Congruences found early keep the later rules small, so the work is done in short stretches.
		start := c.ticks
		for len(c.waiting) > 0 && c.conflict == nil && c.ticks < start+stretch && !c.stopped() {
			poly.Try(func() { c.process(heap.Pop(&c.waiting).(task)) })
		}
		effort -= c.ticks - start
	}
	return c.conflict
}

// reduce rewrites p by the rules for as long as it stays small, and returns the rules used.
func (c *closure) reduce(p poly.Poly) (poly.Poly, []*fact) { return c.reduceBy(p, c.ruleFor) }

func (s *Search) reduceBy(p poly.Poly, ruleFor func(poly.Monomial) *fact) (poly.Poly, []*fact) {
	var used []*fact
	for i := 0; i < len(p) && len(p) <= maxTerms && len(used) < maxRewrites; {
		s.ticks++
		rule := ruleFor(p[i].Monomial)
		if rule == nil {
			i++
			continue
		}
		q := rule.poly()
		multiplier := p[i].Monomial.Without(q[0].Monomial)
		p, used = p.AddMultiple(p[i].Coefficient.Neg(), multiplier, q), append(used, rule)
		if multiplier != "" {
			used = append(used, product(multiplier.Poly(), q))
		}
		s.ticks += 2*len(q) + len(p)/2
	}
	return p, used
}

func (c *closure) ruleFor(m poly.Monomial) (best *fact) {
	for atom := range m.Powers() {
		c.ticks += len(c.byLead[atom]) / 8
		for _, i := range c.byLead[atom] {
			rule := c.rules[i]
			if rule != nil && (best == nil || len(rule.poly()) < len(best.poly())) && rule.poly()[0].Monomial.Divides(m) {
				best = rule
			}
		}
	}
	return best
}

// process turns a waiting equation into a rule, unless it is redundant or must wait for smaller ones.
func (c *closure) process(t task) {
	p, parents := t.equation.poly(), []*fact{t.equation}
	if t.partner != nil {
		if c.rules[t.positions[0]] == nil || c.rules[t.positions[1]] == nil {
			return
		}
		q := t.partner.poly()
		m, n := p[0].Monomial, q[0].Monomial
		p, parents = p.Cancel(q), append(parents, t.partner, product(n.Without(m).Poly(), p), product(m.Without(n).Poly(), q))
	}
	p, used := c.reduce(p)
	size := p.Size()
	if len(p) == 0 || len(p) > maxTerms || size > maxRuleSize || len(used) >= maxRewrites {
		return
	}
	f := t.equation
	if parents = append(parents, used...); len(parents) > 1 {
		f = equation(p, parents...)
	}
	if len(c.waiting) > 0 && size > t.size && size > c.waiting[0].size {
		heap.Push(&c.waiting, task{size: size, equation: f})
	} else if simpler := c.cancelFactors(f); simpler != f {
		c.file(simpler)
	} else {
		c.addRule(f, size)
	}
}

func (c *closure) addRule(f *fact, size int) {
	p, position := f.poly(), len(c.rules)
	lead := p[0].Monomial
	top := lead.At(0)
	c.rules = append(c.rules, f)
	pair := func(i int) {
		other := c.rules[i]
		if total := size + other.poly().Size(); total < maxPairSize {
			heap.Push(&c.waiting, task{total, f, other, [2]int{position, i}})
		}
	}
	for _, i := range c.occurs[top] {
		other := c.rules[i]
		if other == nil {
			continue
		}
		q := other.poly()
		c.ticks += len(q)
		switch {
		case lead.Divides(q[0].Monomial),
			slices.ContainsFunc(q, func(t poly.Term) bool { return lead.Divides(t.Monomial) }) && (len(p) <= 2 || size < q.Size()):
			c.rules[i] = nil
			c.file(other)
		case top.Monomial().Divides(q[0].Monomial):
			pair(i)
		}
	}
	for atom := range lead.Powers() {
		for _, i := range c.byLead[atom] {
			if atom != top && c.rules[i] != nil {
				pair(i)
			}
		}
	}
	c.byLead[top] = append(c.byLead[top], position)
	for _, atom := range p.Atoms() {
		c.occurs[atom] = append(c.occurs[atom], position)
	}
}

// equations returns the rules, smallest first.
func (c *closure) equations() []*fact {
	return smallestFirst(slices.DeleteFunc(slices.Clone(c.rules), func(f *fact) bool { return f == nil }))
}

func smallestFirst(facts []*fact) []*fact {
	sizes := make(map[*fact]int, len(facts))
	for _, f := range facts {
		sizes[f] = f.clause[:1].size()
	}
	slices.SortStableFunc(facts, func(f, g *fact) int { return sizes[f] - sizes[g] })
	return facts
}

// task is an equation to turn into a rule, or two rules whose leading terms are to cancel.
type task struct {
	size              int
	equation, partner *fact
	positions         [2]int // of the two rules
}

// agenda is a heap of tasks, smallest first.
type agenda []task

func (a agenda) Len() int           { return len(a) }
func (a agenda) Less(i, j int) bool { return a[i].size < a[j].size }
func (a agenda) Swap(i, j int)      { a[i], a[j] = a[j], a[i] }
func (a *agenda) Push(t any)        { *a = append(*a, t.(task)) }

func (a *agenda) Pop() any {
	last := (*a)[len(*a)-1]
	*a = (*a)[:len(*a)-1]
	return last
}

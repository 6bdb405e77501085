package proof

// Saturation works with lemmas as people do. It takes the simplest consequence that is not yet
// a lemma, simplifies the others by it, and combines it with each of them. Every lemma
// holds for all values of its variables in the domain.

import (
	"container/heap"
	"slices"

	"github.com/fastsmt/fastsmt/solve/funeq/internal/builtin"
	"github.com/fastsmt/fastsmt/solve/funeq/internal/poly"
)

const (
	maxVariables = 4 // of a lemma
	maxLiterals  = 3
	maxWeight    = 220
)

// lemma is a fact in the forms that its uses need.
type lemma struct {
	fact    *fact // its hypotheses put its variables in the domain
	general *fact // with guards in their place
	vars    []poly.Atom

	patterns   []poly.Atom // that lead its instances
	instanceOf *lemma      // it is simpler than this, which could rewrite it away
	depth      int         // of inferences
	weight     int
	inherited  bool // from the case that this one lies within
	retired    bool
}

func (s *Search) newLemma(f, general *fact) *lemma {
	l := &lemma{fact: f, general: general, vars: s.vars(f)}
	for i, atom := range f.poly().Atoms() {
		m := s.ring.Meaning(atom)
		if len(m.Vars) == len(l.vars) && (i == 0 || len(m.Vars) > 1 && len(m.Args) > 0 && len(l.patterns) < 2) {
			l.patterns = append(l.patterns, atom)
		}
	}
	return l
}

// specialize returns l at values, wherever those are defined.
func (s *Search) specialize(l *lemma, values poly.Substitution) *fact {
	f := s.instantiate(l.general, values)
	if f == nil {
		return nil
	}
	switch clause, open := f.clause.union(s.undefined(values)); {
	case !open:
		return nil
	case len(clause) > len(f.clause):
		return derive(clause, f)
	}
	return f
}

// saturation is the lemmas of one case, and the work that waits.
type saturation struct {
	*rewriter
	conflict *fact
	active   []*lemma
	waiting  queue[*lemma]
	pairs    queue[[2]*lemma]
	seen     map[string]bool

	points    []poly.Poly // the constants that the case is about
	inverses  []inverse
	injective []*lemma
	shifts    []shift
}

func (s *Search) newSaturation() *saturation {
	return &saturation{rewriter: s.newRewriter(), seen: map[string]bool{}}
}

// offer simplifies a consequence and queues it. It may be nil.
func (t *saturation) offer(f *fact, depth int, instanceOf *lemma) {
	if f == nil || t.conflict != nil || f.clause.size() > 4*maxWeight {
		return
	}
	poly.Try(func() {
		if f = t.normalize(f, instanceOf); f == nil {
			return
		}
		if t.fixLooseVariable(f, depth) {
			return
		}
		vars := len(t.vars(f))
		l := &lemma{fact: f, depth: depth, instanceOf: instanceOf, weight: t.weigh(f) + t.style.depthWeight*depth}
		if len(f.clause) == 0 || depth == 0 {
			l.weight = 0
		} else if vars > maxVariables || len(f.clause) > maxLiterals || l.weight > maxWeight {
			return
		}
		if key := f.clause.key(); !t.seen[key] {
			t.seen[key] = true
			heap.Push(&t.waiting, entry[*lemma]{l.weight, l})
			t.invert(f, false)
		}
	})
}

// fixLooseVariable offers instances in place of f, if it has a variable that only a guard speaks of.
func (t *saturation) fixLooseVariable(f *fact, depth int) bool {
	if len(f.clause) < 2 || depth == 0 {
		return false
	}
	held, calls := t.ring.Vars(f.poly()), t.applications(f.clause.polys()...)
	if len(calls) == 0 {
		held = nil
	}
	for _, atom := range calls {
		held = append(held, t.ring.Meaning(atom).Vars...)
	}
	for _, v := range t.vars(f) {
		if !slices.Contains(held, v) {
			for _, n := range []int64{0, 1, -1} {
				t.offer(t.instantiate(t.generalize(f), poly.Substitution{v: poly.Int(n)}), depth, nil)
			}
			return true
		}
	}
	return false
}

// openParts counts the atoms of f that have variables. One such as f(xy) says no more for having two.
func (t *saturation) openParts(f *fact) (count int) {
	for _, l := range f.clause {
		for _, atom := range l.P.Atoms() {
			count += min(len(t.ring.Meaning(atom).Vars), 1)
		}
	}
	return count
}

// weigh estimates how little use f is. A lemma with variables is longer than one without, but says more.
func (t *saturation) weigh(f *fact) int {
	weight := t.style.literalWeight*(len(f.clause)-1) + t.style.variableWeight*(2-min(len(t.vars(f)), t.openParts(f), 2))
	if len(f.clause) > 0 && f.clause[0].Signs != Zero {
		weight += t.style.boundWeight
		if f.clause[0].Signs == NonZero && len(f.poly()) > 1 {
			weight += t.style.apartWeight
		}
	}
	var measure func(p poly.Poly, depth int)
	measure = func(p poly.Poly, depth int) {
		for _, term := range p {
			size := term.Coefficient.Size()
			if term.Coefficient.Sign() < 0 {
				size--
				weight += min(depth, 1)
			}
			weight += 1 + size*min(t.style.numberWeight*depth+1, 1+t.style.numberWeight)
			for atom, power := range term.Monomial.Powers() {
				m := t.ring.Meaning(atom)
				if weight += 2 * power; len(m.Args) > 0 {
					weight += depth
				}
				if len(m.Args) > 0 && !slices.Contains(t.functions, m.Symbol) {
					weight += 2
				}
				for _, arg := range m.Args {
					measure(arg, depth+1)
				}
			}
		}
	}
	for _, l := range f.clause {
		measure(l.P, 0)
	}
	return weight
}

// run works for about ticks, and returns the conflict if it finds one.
func (t *saturation) run(ticks int) *fact {
	for end := t.ticks + ticks; t.conflict == nil && t.ticks < end && len(t.waiting)+len(t.pairs) > 0 && !t.stopped(); {
		poly.Try(func() {
			if len(t.pairs) == 0 || len(t.waiting) > 0 && (t.waiting[0].priority == 0 || t.waiting[0].priority+t.style.pairLead <= t.pairs[0].priority) {
				t.activate(heap.Pop(&t.waiting).(entry[*lemma]).item)
			} else if pair := heap.Pop(&t.pairs).(entry[[2]*lemma]).item; pair[1] == nil && !pair[0].retired {
				t.specializations(pair[0])
			} else if !pair[0].retired && !pair[1].retired {
				t.combine(pair[0], pair[1])
			}
		})
	}
	return t.conflict
}

// activate makes a lemma of l, unless it has become redundant or heavier.
func (t *saturation) activate(l *lemma) bool {
	if parent := l.instanceOf; parent != nil && parent.instanceOf != nil && len(l.fact.clause) > len(parent.instanceOf.fact.clause) && !t.hasRoot(l.fact) {
		l.instanceOf = nil // only a guard would set it apart from its ancestors
	}
	f := t.normalize(l.fact, l.instanceOf)
	if f != nil {
		if f = t.canonical(f); f != nil {
			f = t.normalize(f, l.instanceOf)
		}
	}
	switch {
	case f == nil:
		return false
	case len(f.clause) == 0:
		t.conflict = f
		return false
	case l.weight > 0 && t.weigh(f)+t.style.depthWeight*l.depth > l.weight+4:
		t.offer(f, l.depth, l.instanceOf)
		return false
	}
	key := "!" + f.clause.key()
	if t.seen[key] {
		return false
	}
	t.seen[key] = true
	kept := t.newLemma(f, t.generalize(f))
	kept.depth, kept.instanceOf, kept.weight = l.depth, l.instanceOf, t.weigh(f)
	t.admit(kept)
	heap.Push(&t.pairs, entry[[2]*lemma]{kept.cost(), [2]*lemma{kept}})
	return true
}

func (s *Search) hasRoot(f *fact) bool {
	return slices.ContainsFunc(s.applications(f.poly()), func(atom poly.Atom) bool { return builtin.Of(s.ring.Meaning(atom).Symbol) == builtin.Sqrt })
}

// admit adds l to the lemmas, simplifies the others by it, and pairs it with them.
func (t *saturation) admit(l *lemma) {
	t.lemmas = append(t.lemmas, l)
	for _, old := range t.active {
		if simpler, redundant := t.rewrites(l, old); redundant {
			old.retired = true
			t.offer(simpler, min(old.depth, l.depth+1), old.instanceOf)
		}
	}
	t.active = append(slices.DeleteFunc(t.active, func(old *lemma) bool { return old.retired }), l)
	for _, other := range t.active {
		if !l.inherited || !other.inherited {
			heap.Push(&t.pairs, entry[[2]*lemma]{l.cost() + other.cost(), [2]*lemma{l, other}})
		}
	}
	if t.saysInjective(l) {
		t.injective = append(t.injective, l)
		for _, old := range t.active {
			poly.Try(func() { t.cancelFunction(old) })
		}
	}
}

// cost is how long the pairs of l should wait. The problem's own equations are needed however heavy they are.
func (l *lemma) cost() int {
	if l.depth == 0 {
		return min(l.weight, 10)
	}
	return l.weight + l.depth
}

// rewrites reports whether old is redundant, now that the new lemma l makes it simpler.
func (t *saturation) rewrites(l, old *lemma) (simpler *fact, redundant bool) {
	for parent := l.instanceOf; parent != nil; parent = parent.instanceOf {
		if parent == old && len(l.vars) > 0 {
			return nil, false
		}
	}
	applies := false
	for _, atom := range t.ring.AllAtoms(old.fact.clause.polys()...) {
		k := t.about(atom)
		applies = applies || slices.ContainsFunc(k.rules, func(r rule) bool { return r.source == l })
		if atom == old.fact.poly()[0].Monomial.At(0) && slices.ContainsFunc(k.clauses, func(r rule) bool { return r.source == l && old.fact.clause.covers(r.fact.clause) }) {
			return nil, true
		}
	}
	if !applies && (len(l.vars) > 0 || l.fact.clause[0].Signs == Zero || len(old.fact.clause) == 1) {
		return nil, false
	}
	t.spared = old
	defer func() { t.spared = nil }()
	simpler = t.inTurn(old.fact, t.rewriteLiteral)
	if simpler == old.fact && len(old.fact.clause) > 1 {
		if decided := t.inTurn(old.fact, t.decideLiteral); decided != nil {
			simpler = decided
		}
	}
	switch simpler {
	case nil:
		return nil, l.weight <= old.weight+4 && (len(l.vars) <= len(old.vars) || l.weight < old.weight)
	case old.fact:
		return nil, false
	}
	if old.depth == 0 && len(old.vars) == 0 && len(old.fact.clause) == 1 && old.fact.clause[0].Signs != Zero {
		t.offer(simpler, 0, nil) // the rule may itself rest on this bound, which therefore stays
		return nil, false
	}
	if t.weigh(simpler) > old.weight { // a rule can make things longer, and then both forms are of use
		t.offer(simpler, max(old.depth, l.depth)+1, old.instanceOf)
		return nil, false
	}
	delete(t.seen, "!"+old.fact.clause.key())
	return simpler, true
}

// canonical returns f with its variables renamed to the first ones, in the order that gives the least clause.
func (t *saturation) canonical(f *fact) *fact {
	if solved := t.withoutDefinedVariable(f); solved != f {
		if solved == nil {
			return nil
		}
		return t.canonical(solved)
	}
	general := t.generalize(f)
	vars, all := t.vars(f), t.vars(general)
	var best poly.Substitution
	var least string
	for _, order := range orders[min(len(vars), maxVariables)] {
		values := poly.Substitution{}
		for _, v := range all {
			values[v] = t.inside
		}
		for i, n := range order {
			values[vars[i]] = t.ring.Variable(n).Poly()
		}
		key := ""
		for _, l := range f.clause {
			t.ticks += 10 * len(l.P)
			key += t.ring.Substitute(l.P, values).Monic().Key()
		}
		if best == nil || key < least {
			best, least = values, key
		}
	}
	if len(vars) > maxVariables || !slices.ContainsFunc(all, func(v poly.Atom) bool { return !best[v].Equal(v.Poly()) }) {
		return f
	}
	return t.instantiate(general, best)
}

// orders has the orders to try for each number of variables.
var orders = [maxVariables + 1][][]int{{{}}, {{0}}, {{0, 1}, {1, 0}}, {{0, 1, 2}, {0, 2, 1}, {1, 0, 2}, {1, 2, 0}, {2, 0, 1}, {2, 1, 0}}, {{0, 1, 2, 3}}}

// withoutDefinedVariable uses a literal v != t to put t for v, and fixes a variable that only a guard has.
func (t *saturation) withoutDefinedVariable(f *fact) *fact {
	for _, l := range f.clause {
		if l.Signs != NonZero {
			continue
		}
		for _, v := range t.ring.Vars(l.P) {
			if in := l.P.In(v); len(in) == 2 && in[1].IsConstant() && !slices.Contains(t.ring.Vars(in[0]), v) {
				g := t.instantiate(t.generalize(f), poly.Substitution{v: in[0].Neg().Scale(in[1][0].Coefficient.Inverse())})
				if g != nil {
					g = t.inTurn(g, t.decideLiteral)
				}
				if g == nil && t.ring.Universe() == builtin.Real || g != nil && len(t.vars(g)) < len(t.vars(f)) {
					return g
				}
			}
		}
	}
	return f
}

// entry is an item of a queue.
type entry[T any] struct {
	priority int
	item     T
}

// queue is a heap, least priority first.
type queue[T any] []entry[T]

func (q queue[T]) Len() int           { return len(q) }
func (q queue[T]) Less(i, j int) bool { return q[i].priority < q[j].priority }
func (q queue[T]) Swap(i, j int)      { q[i], q[j] = q[j], q[i] }
func (q *queue[T]) Push(e any)        { *q = append(*q, e.(entry[T])) }

func (q *queue[T]) Pop() any {
	last := (*q)[len(*q)-1]
	*q = (*q)[:len(*q)-1]
	return last
}

package bounded

// When an interval becomes empty, the changes behind it are traced back to a
// few bounds that cannot hold together, as a SAT solver does. The clause that
// forbids them keeps the search from making the same mistake in another place.
//
// Bounds of the artificial box are left out of clauses, which keeps them short.
// Instead each clause carries the set of variables whose box it needs. A
// refutation thus tells which boxes to widen, and is a proof if it needs none.

import (
	"cmp"
	"slices"
)

// boxLevel is the decision level that holds the box and all that follows from it.
const boxLevel = 1

// boxes is a set of variables, in which those that are equal modulo its size count as one.
type boxes [4]uint64

func (b *boxes) add(v int32)      { b[v/64%4] |= 1 << (v % 64) }
func (b *boxes) has(v int32) bool { return b[v/64%4]&(1<<(v%64)) != 0 }

func (b *boxes) include(other *boxes) {
	for i := range b {
		b[i] |= other[i]
	}
}

func (b *boxes) meets(other *boxes) bool {
	return b[0]&other[0]|b[1]&other[1]|b[2]&other[2]|b[3]&other[3] != 0
}

// learner is a network that learns from failure.
type learner struct {
	*network
	order    activityOrder
	phase    []int64 // by variable: the value that it last had
	needs    []boxes // by change, up to boxLevel
	required []int64 // by change: the bound that the conflict needs of it, or -infinity
	marked   []int32 // the changes that are required
	learned  clause
	scratch  []literal
	byView   []bool
}

// explain returns the literals that made change i reach bound, and adds the boxes of its clause to needs.
func (l *learner) explain(i int32, bound int64, needs *boxes) []literal {
	c := &l.trail[i]
	l.scratch = l.scratch[:0]
	switch c.cause.kind {
	case byClause:
		reason := &l.clauses[c.cause.index]
		needs.include(&reason.needs)
		for _, other := range reason.literals {
			if other.view != c.view {
				l.scratch = append(l.scratch, other.negated())
			}
		}
	case byInequality:
		l.scratch = l.explainSum(l.scratch, &l.inequalities[c.cause.index], literal{c.view, bound}, i)
	case byPremises:
		l.scratch = append(l.scratch, l.premises[c.cause.index:][:c.cause.count]...)
	case decided:
		needs.add(c.view.variable())
	}
	l.ticks += 4 + 2*len(l.scratch)
	return l.scratch
}

// traceBoxes finds the boxes that each new change on boxLevel needs.
func (l *learner) traceBoxes() {
	for i := len(l.needs); i < len(l.trail); i++ {
		var needs boxes
		if c := &l.trail[i]; c.level == boxLevel {
			for _, premise := range l.explain(int32(i), c.bound, &needs) {
				if j := l.source(premise); j >= 0 {
					needs.include(&l.needs[j])
				}
			}
		}
		l.needs = append(l.needs, needs)
	}
}

// conflict returns the literals that emptied an interval, and starts a new learned clause.
func (l *learner) conflict() []literal {
	last := int32(len(l.trail) - 1)
	opposite := l.current(l.trail[last].view ^ 1)
	l.learned = clause{}
	l.scratch = append(l.explain(last, opposite.negated().bound, &l.learned.needs), opposite)
	return l.scratch
}

// require notes that the conflict depends on premise, and returns its change if that is new to it and above the box.
func (l *learner) require(premise literal) (int32, bool) {
	i := l.source(premise)
	if i < 0 {
		return i, false
	}
	if l.trail[i].level <= boxLevel {
		l.learned.needs.include(&l.needs[i])
		return i, false
	}
	isNew := l.required[i] == -infinity
	if l.required[i] = max(l.required[i], premise.bound); isNew {
		l.marked = append(l.marked, i)
		l.order.bump(premise.view.variable())
	}
	return i, isNew
}

// learn turns literals that hold, and cannot all hold, into a clause, and goes back to where
// that propagates. It returns false if they follow from the boxes in l.learned.needs alone.
func (l *learner) learn(conflict []literal) bool {
	for len(l.required) < len(l.trail) {
		l.required = append(l.required, -infinity)
	}
	for _, premise := range conflict {
		l.require(premise)
	}
	if len(l.marked) == 0 {
		return false
	}
	l.assertClause(l.resolve())
	return true
}

// resolve replaces the required changes of the highest level by their reasons, until one is left.
func (l *learner) resolve() int32 {
	point := slices.Max(l.marked)
	level, open := l.trail[point].level, 0
	for _, i := range l.marked {
		if l.trail[i].level == level {
			open++
		}
	}
	for ; ; point-- {
		bound := l.required[point]
		if bound == -infinity {
			continue
		}
		if open--; open == 0 {
			break
		}
		l.required[point] = -infinity
		for _, premise := range l.explain(point, bound, &l.learned.needs) {
			if i, isNew := l.require(premise); isNew && l.trail[i].level == level {
				open++
			}
		}
	}
	l.marked = slices.DeleteFunc(l.marked, func(i int32) bool { return l.required[i] == -infinity })
	return point
}

// redundant reports whether the other required changes imply change i.
func (l *learner) redundant(i int32) bool {
	if l.trail[i].cause.kind == decided {
		return false
	}
	needs := l.learned.needs
	for _, premise := range l.explain(i, l.required[i], &needs) {
		switch j := l.source(premise); {
		case j < 0:
		case l.trail[j].level <= boxLevel:
			needs.include(&l.needs[j])
		case l.required[j] < premise.bound:
			return false
		}
	}
	l.learned.needs = needs
	return true
}

func (l *learner) assertClause(point int32) {
	slices.SortFunc(l.marked, func(a, b int32) int { return cmp.Compare(b, a) })
	literals := make([]literal, 0, len(l.marked))
	backTo, lastLevel := int32(boxLevel), int32(-1)
	for _, i := range l.marked {
		c := &l.trail[i]
		if l.byView[c.view] || i != point && l.redundant(i) {
			continue
		}
		l.byView[c.view] = true
		if literals = append(literals, literal{c.view, l.required[i]}.negated()); len(literals) == 2 {
			backTo = c.level
		}
		if c.level != lastLevel {
			l.learned.glue, lastLevel = l.learned.glue+1, c.level
		}
	}
	for _, i := range l.marked {
		l.required[i], l.byView[l.trail[i].view] = -infinity, false
	}
	l.marked = l.marked[:0]

	l.backtrack(backTo)
	l.learned.literals = literals
	id := int32(len(l.clauses))
	if l.clauses = append(l.clauses, l.learned); len(literals) > 1 {
		l.watchClause(id)
	}
	l.set(literals[0], cause{kind: byClause, index: id})
	l.order.decay()
}

func (l *learner) backtrack(level int32) {
	if level >= l.level() {
		return
	}
	start := l.marks[level]
	for i := len(l.trail) - 1; i >= start.changes; i-- {
		c := &l.trail[i]
		if v := c.view.variable(); l.fixed(v) {
			l.phase[v] = l.lower[viewOf(v)]
			l.order.insert(v)
		}
		l.lower[c.view], l.latest[c.view] = c.old, c.previous
	}
	l.ticks += 2 * (len(l.trail) - start.changes)
	l.trail, l.premises, l.marks = l.trail[:start.changes], l.premises[:start.premises], l.marks[:level]
	l.needs = l.needs[:min(len(l.needs), start.changes)]
	l.propagated, l.failed = start.changes, false
}

// keepClauses drops the learned clauses that keep refuses. No change above boxLevel may be left.
func (l *learner) keepClauses(keep func(*clause) bool) {
	kept := l.clauses[:l.given]
	for i := range l.clauses[l.given:] {
		if c := &l.clauses[l.given+i]; keep(c) {
			kept = append(kept, *c)
		}
	}
	l.clauses = kept
	for w := range l.watches {
		l.watches[w] = l.watches[w][:0]
	}
	for id := range l.clauses {
		if len(l.clauses[id].literals) > 1 {
			l.watchClause(int32(id))
		}
	}
	l.ticks += len(l.watches)/2 + 4*len(l.clauses)
}

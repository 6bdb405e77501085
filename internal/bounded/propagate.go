package bounded

import "math"

// propagate narrows the intervals until nothing changes, and reports whether none became empty.
// Clauses go first, since they are cheap and give short explanations.
func (n *network) propagate() bool {
	head := 0
	for !n.failed {
		if n.propagated < len(n.trail) {
			c := &n.trail[n.propagated]
			n.propagated++
			for _, id := range n.listeners[c.view] {
				n.enqueue(id)
			}
			n.ticks += 4 + len(n.listeners[c.view])/2
			n.wakeClauses(c.view, c.old, c.bound)
			continue
		}
		if head == len(n.queue) {
			break
		}
		id := n.queue[head]
		head++
		n.queued[n.slot(id)] = false
		if id >= 0 {
			n.narrowSum(id)
		} else {
			n.narrowProduct(n.products[^id])
		}
	}
	for _, id := range n.queue[head:] {
		n.queued[n.slot(id)] = false
	}
	n.queue = n.queue[:0]
	return !n.failed
}

func (n *network) slot(id int32) int {
	if id < 0 {
		return len(n.queued) + int(id)
	}
	return int(id)
}

func (n *network) enqueue(id int32) {
	if slot := n.slot(id); !n.queued[slot] {
		n.queued[slot] = true
		n.queue = append(n.queue, id)
	}
}

// wakeClauses visits the clauses whose watched literal became false as w rose from old to bound.
func (n *network) wakeClauses(w view, old, bound int64) {
	watches, kept := n.watches[w], 0
	n.ticks += len(watches) / 2
	for _, entry := range watches {
		if entry.trigger > bound || entry.trigger <= old || n.failed || n.holds(entry.blocker) || !n.visit(w, &entry) {
			watches[kept] = entry
			kept++
		}
	}
	n.watches[w] = watches[:kept]
}

// visit reports whether the clause now watches another literal. A clause has each view at most once.
func (n *network) visit(w view, entry *watch) (moved bool) {
	literals := n.clauses[entry.clause].literals
	if literals[0].view == w^1 {
		literals[0], literals[1] = literals[1], literals[0]
	}
	n.ticks += 4
	if entry.blocker = literals[0]; n.holds(literals[0]) {
		return false
	}
	for i := 2; i < len(literals); i++ {
		if !n.refuted(literals[i]) {
			literals[1], literals[i] = literals[i], literals[1]
			n.watchLiteral(literals[1], literals[0], entry.clause)
			n.ticks += i / 2
			return true
		}
	}
	n.set(literals[0], cause{kind: byClause, index: entry.clause})
	return false
}

// narrowSum asks of each term what the others, at their largest, leave to it.
func (n *network) narrowSum(id int32) {
	q := &n.inequalities[id]
	if n.ticks++; n.refuted(q.guard) {
		return
	}
	n.ticks += len(q.terms)
	slack, unbounded := -q.bound, -1
	for i, t := range q.terms {
		switch upper := n.upper(t.view); {
		case upper <= q.limit:
			slack += t.scale * max(upper, -q.limit)
		case unbounded >= 0:
			return
		default:
			unbounded = i
		}
	}
	why := cause{kind: byInequality, index: id}
	switch {
	case unbounded < 0 && slack < 0:
		n.set(q.guard.negated(), why)
	case !n.holds(q.guard):
	case unbounded >= 0:
		t := q.terms[unbounded]
		if l := (literal{t.view, min(ceilDiv(-slack, t.scale), largest)}); n.improves(l) {
			n.set(l, why)
		}
	default:
		for _, t := range q.terms {
			upper, lower := max(n.upper(t.view), -q.limit), n.lower[t.view]
			if lower >= -q.limit && (upper-lower)*t.scale <= slack {
				continue
			}
			if l := (literal{t.view, upper - slack/t.scale}); n.improves(l) {
				n.set(l, why)
			}
		}
	}
}

// explainSum appends why inequality q gave l at change i. Where q had slack to
// spare, it names weaker bounds than held at the time, so more is learned.
func (n *network) explainSum(premises []literal, q *inequality, l literal, i int32) []literal {
	spare := q.bound - 1
	ofGuard := l.view == q.guard.view^1
	if !ofGuard {
		premises = append(premises, q.guard)
	}
	exact := false
	for _, t := range q.terms {
		if t.view == l.view {
			spare -= t.scale * interval{-q.limit, q.limit}.clamp(l.bound-1)
			exact = l.bound-1 > q.limit
		} else {
			spare -= t.scale * max(-n.lowerBefore(t.view^1, i), -q.limit)
		}
	}
	if exact || spare < 0 {
		spare = 0
	}
	for _, t := range q.terms {
		if t.view == l.view {
			continue
		}
		premise := literal{t.view ^ 1, min(n.lowerBefore(t.view^1, i), q.limit)}
		for j := n.source(premise); j >= 0 && spare >= t.scale && n.trail[j].level > boxLevel; j = n.trail[j].previous {
			old := n.trail[j].old
			if old < -q.limit || (premise.bound-old)*t.scale > spare {
				break
			}
			spare -= (premise.bound - old) * t.scale
			premise.bound = old
		}
		premises = append(premises, premise)
	}
	n.ticks += 3 * len(q.terms)
	return premises
}

func (n *network) narrowProduct(p product) {
	n.ticks += 6
	signed := false
	for sign := range view(2) {
		if n.lower[p.right^sign] >= 0 {
			n.narrowSigned(p.result^sign, p.left, p.right^sign)
			n.narrowSigned(p.result^sign^1, p.left^1, p.right^sign)
			signed = true
		}
		if n.lower[p.left^sign] >= 0 && p.left != p.right {
			n.narrowSigned(p.result^sign, p.right, p.left^sign)
			n.narrowSigned(p.result^sign^1, p.right^1, p.left^sign)
			signed = true
		}
	}
	for sign := view(0); sign < 2 && !signed; sign++ {
		x, y := p.left^sign, p.right
		least := min(saturatedProduct(n.lower[x], n.upper(y)), saturatedProduct(n.upper(x), n.lower[y]))
		n.derive(p.result^sign, least, n.current(x), n.current(x^1), n.current(y), n.current(y^1))
	}
	if p.left == p.right {
		n.narrowRoot(p.result, p.left)
	}
}

// narrowSigned narrows z = x*y from below, where y is known not to be negative.
func (n *network) narrowSigned(z, x, y view) {
	sign := literal{y, 0}
	lowX, lowY, highY, lowZ := n.lower[x], n.lower[y], n.upper(y), n.lower[z]
	switch {
	case highY == 0:
		n.derive(z, 0, sign, literal{y ^ 1, 0})
	case lowX < 0:
		n.derive(z, saturatedProduct(lowX, highY), n.current(x), sign, n.current(y^1))
	case lowX == 0 || lowY == 0:
		n.derive(z, 0, literal{x, 0}, sign)
	default:
		n.derive(z, saturatedProduct(lowX, lowY), n.current(x), n.current(y))
	}
	switch {
	case lowZ > 0:
		n.derive(x, 1, literal{z, 1}, sign)
		n.derive(y, 1, literal{z, 1}, sign)
		if highY > 0 && lowZ > highY {
			n.derive(x, ceilDiv(lowZ, highY), n.current(z), sign, n.current(y^1))
		}
	case lowZ == 0 && lowY > 0:
		n.derive(x, 0, n.current(z), literal{y, 1})
	case lowY > 0 && lowZ >= -largest && lowX < 0:
		n.derive(x, ceilDiv(lowZ, lowY), n.current(z), n.current(y))
	}
}

// narrowRoot narrows x where z is its square.
func (n *network) narrowRoot(z, x view) {
	for sign := range view(2) {
		if high := n.upper(z); 0 <= high && high <= largest {
			n.derive(x^sign, -squareRoot(high), n.current(z^1))
		}
		if low := n.lower[z]; low > 0 {
			if root := squareRoot(low - 1); n.lower[x^sign] >= -root {
				n.derive(x^sign, root+1, n.current(z), literal{x ^ sign, -root})
			}
		}
	}
}

// squareRoot rounds down.
func squareRoot(square int64) int64 {
	root := int64(math.Sqrt(float64(square)))
	for root*root > square {
		root--
	}
	for (root+1)*(root+1) <= square {
		root++
	}
	return root
}

package bounded

// For propagation, a system is taken apart into three kinds of constraint.
// Each product of two variables gets a variable, shared by all monomials that
// contain it. Atoms are then linear inequalities, each switched on by a guard.
// Clauses are over bounds, guards among them.

import (
	"cmp"
	"slices"
)

// inequality says that if guard holds, the terms add up to at least bound.
type inequality struct {
	guard literal
	terms []scaledView
	bound int64
	limit int64 // the magnitude of a view up to which no sum overflows
}

type scaledView struct {
	view  view
	scale int64 // positive
}

// product says that result is left times right.
type product struct{ result, left, right view }

type clause struct {
	literals []literal // the first two are watched
	glue     int       // 0 for a clause of the formula
	needs    boxes
}

// watch wakes a clause when a view reaches trigger.
type watch struct {
	trigger int64
	blocker literal // if it holds, so does the clause
	clause  int32
}

// network is a store with constraints on it.
type network struct {
	store
	inequalities []inequality
	products     []product
	clauses      []clause
	given        int // how many of clauses are the formula's

	watches    [][]watch // by view
	listeners  [][]int32 // by view: inequalities, and products as complements
	productOf  map[[2]int32]int32
	always     literal
	propagated int // changes
	queue      []int32
	queued     []bool // by inequality, then by product
	ticks      int
}

// newNetwork returns the network of s on domains, which is failed if a clause is plainly false.
func newNetwork(s *system, domains []interval) *network {
	n := &network{productOf: map[[2]int32]int32{}}
	for _, domain := range domains {
		n.addVariable(domain)
	}
	n.always = literal{viewOf(n.addVariable(interval{1, 1})), 1}
	guards := make([][]literal, len(s.atoms))
	for _, atoms := range s.clauses {
		if len(atoms) == 1 && s.atoms[atoms[0]].relation != notZero && guards[atoms[0]] == nil {
			n.enforce(n.always, s.atoms[atoms[0]])
			guards[atoms[0]] = []literal{n.always}
		}
	}
	for _, atoms := range s.clauses {
		var literals []literal
		for _, a := range atoms {
			if guards[a] == nil {
				guards[a] = n.guardsOf(s.atoms[a])
			}
			literals = append(literals, guards[a]...)
		}
		n.addGiven(literals)
	}
	n.given = len(n.clauses)
	n.queued = make([]bool, len(n.inequalities)+len(n.products))
	for i := range n.inequalities {
		n.enqueue(int32(i))
	}
	for i := range n.products {
		n.enqueue(^int32(i))
	}
	return n
}

func (n *network) addVariable(domain interval) int32 {
	n.watches, n.listeners = append(n.watches, nil, nil), append(n.listeners, nil, nil)
	return n.newVariable(domain)
}

// guardsOf returns literals, any of which makes a hold.
func (n *network) guardsOf(a atom) []literal {
	if a.relation == notZero {
		above, below := atom{a.polynomial.decremented(), atLeastZero}, atom{a.polynomial.negated().decremented(), atLeastZero}
		return append(n.guardsOf(above), n.guardsOf(below)...)
	}
	if q, ok := n.linearize(a.polynomial); ok && a.relation == atLeastZero && len(q.terms) == 1 {
		return []literal{q.asLiteral()}
	}
	guard := literal{viewOf(n.addVariable(boolean)), 1}
	n.enforce(guard, a)
	return []literal{guard}
}

func (q inequality) asLiteral() literal {
	return literal{q.terms[0].view, ceilDiv(q.bound, q.terms[0].scale)}
}

// enforce makes guard imply a, an equation or inequality. An atom with huge
// coefficients is left out, which is sound: it is still checked in each model.
func (n *network) enforce(guard literal, a atom) {
	q, ok := n.linearize(a.polynomial)
	if !ok {
		return
	}
	q.guard = guard
	n.addInequality(q)
	if a.relation == isZero {
		q.terms, q.bound = slices.Clone(q.terms), -q.bound
		for i := range q.terms {
			q.terms[i].view ^= 1
		}
		n.addInequality(q)
	}
}

func (n *network) linearize(p polynomial) (inequality, bool) {
	offset, terms := p.split()
	if p.weight() == infinity {
		return inequality{}, false
	}
	q := inequality{bound: -offset.Int64(), limit: largest / terms.weight(), terms: make([]scaledView, len(terms))}
	for i, m := range terms {
		q.terms[i] = scaledView{viewOf(n.monomial(m.variables)), abs(m.coefficient.Int64())}
		if m.coefficient.Sign() < 0 {
			q.terms[i].view ^= 1
		}
	}
	return q, true
}

// monomial returns the variable for a product. It splits off squares, whose sign is known.
func (n *network) monomial(variables []int32) int32 {
	last := len(variables) - 1
	if last == 0 {
		return variables[0]
	}
	if last > 1 && variables[last] == variables[last-1] {
		return n.product(n.monomial(variables[:last-1]), n.product(variables[last], variables[last]))
	}
	return n.product(n.monomial(variables[:last]), variables[last])
}

func (n *network) product(left, right int32) int32 {
	result, known := n.productOf[[2]int32{left, right}]
	if known {
		return result
	}
	domain := everything
	if left == right {
		domain.low = 0
	}
	result = n.addVariable(domain)
	n.productOf[[2]int32{left, right}] = result
	for _, v := range slices.Compact([]int32{result, left, right}) {
		for _, w := range []view{viewOf(v), viewOf(v) ^ 1} {
			n.listeners[w] = append(n.listeners[w], ^int32(len(n.products)))
		}
	}
	n.products = append(n.products, product{viewOf(result), viewOf(left), viewOf(right)})
	return result
}

func (n *network) addInequality(q inequality) {
	if len(q.terms) == 1 {
		n.addGiven([]literal{q.guard.negated(), q.asLiteral()})
		return
	}
	id := int32(len(n.inequalities))
	n.inequalities = append(n.inequalities, q)
	if q.guard != n.always {
		n.listeners[q.guard.view] = append(n.listeners[q.guard.view], id)
	}
	for _, t := range q.terms {
		n.listeners[t.view^1] = append(n.listeners[t.view^1], id)
	}
}

func (n *network) addGiven(literals []literal) {
	if n.failed || slices.ContainsFunc(literals, n.holds) {
		return
	}
	// Of two bounds on one view, the weaker says all.
	slices.SortFunc(literals, func(a, b literal) int { return cmp.Or(cmp.Compare(a.view, b.view), cmp.Compare(a.bound, b.bound)) })
	literals = slices.CompactFunc(literals, func(a, b literal) bool { return a.view == b.view })
	switch literals = slices.DeleteFunc(literals, n.refuted); len(literals) {
	case 0:
		n.failed = true
	case 1:
		n.set(literals[0], cause{kind: byPremises})
	default:
		n.clauses = append(n.clauses, clause{literals: literals})
		n.watchClause(int32(len(n.clauses) - 1))
	}
}

func (n *network) watchClause(id int32) {
	literals := n.clauses[id].literals
	n.watchLiteral(literals[0], literals[1], id)
	n.watchLiteral(literals[1], literals[0], id)
}

func (n *network) watchLiteral(l, blocker literal, id int32) {
	opposite := l.negated()
	n.watches[opposite.view] = append(n.watches[opposite.view], watch{opposite.bound, blocker, id})
}

// impliedBounds returns an interval for each variable of s that holds all solutions, or false if there are none.
func impliedBounds(s *system) ([]interval, bool) {
	n := newNetwork(s, s.domains)
	if !n.propagate() {
		return nil, false
	}
	bounds := make([]interval, len(s.domains))
	for v := range bounds {
		bounds[v] = n.domain(int32(v))
	}
	return bounds, true
}

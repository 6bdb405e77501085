package proof

// The conversion to clauses only ever weakens: what it cannot express, or what
// grows too large, becomes true. So a refutation of the clauses refutes the formulas.

import (
	"slices"

	"github.com/fastsmt/fastsmt/internal/term"
	"github.com/fastsmt/fastsmt/solve/funeq/internal/builtin"
	"github.com/fastsmt/fastsmt/solve/funeq/internal/poly"
)

const (
	maxClauses = 256  // from one disjunction
	maxVisits  = 5000 // to the subformulas of one assertion
)

// cnf is a conjunction of disjunctions of comparisons. Nil is true.
type cnf [][]*term.Term

type clausifier struct {
	ring      *poly.Ring
	pool      *term.Pool
	variables []*term.Term
	visits    int
}

// Clauses returns clauses that follow from formulas, given suitable values for the new symbols in them.
func Clauses(ring *poly.Ring, formulas []*term.Term) []Clause {
	var clauses []Clause
	for _, f := range clausify(ring, formulas) {
		clauses = append(clauses, f.clause)
	}
	return clauses
}

func clausify(ring *poly.Ring, formulas []*term.Term) []*fact {
	var facts []*fact
	for _, formula := range term.Conjuncts(formulas...) {
		c := clausifier{ring: ring, pool: ring.Pool}
		for _, literals := range c.convert(formula, true) {
			poly.Try(func() {
				if f := c.fact(literals); f != nil {
					facts = append(facts, f)
				}
			})
		}
	}
	return facts
}

// convert returns the clauses of t, or of its negation.
func (c *clausifier) convert(t *term.Term, holds bool) cnf {
	if c.visits++; c.visits > maxVisits {
		return nil
	}
	args, pool := t.Args(), c.pool
	switch kind, member := builtin.Membership(t); kind {
	case builtin.Integer:
		return c.convert(pool.Make(term.Eq, builtin.Floor.At(pool, member), member), holds)
	case builtin.Rational:
		return c.convert(pool.Make(term.Eq, builtin.Irrational.At(pool, member), pool.Int64(0, term.Real)), holds)
	}
	switch op := t.Op(); {
	case op == term.True && !holds, op == term.False && holds:
		return cnf{nil}
	case op == term.Not:
		return c.convert(args[0], !holds)
	case op == term.And, op == term.Or:
		return c.connect(args, holds, holds == (op == term.And))
	case op == term.Implies:
		return c.connect([]*term.Term{pool.Not(args[0]), args[1]}, holds, !holds)
	case op == term.Ite:
		return c.cases(args[0], args[1], args[2], holds)
	case op == term.Xor, op == term.Eq && args[0].Sort() == term.Bool:
		return c.cases(args[0], args[1], pool.Not(args[1]), holds == (op == term.Eq))
	case op == term.Distinct && len(args) <= 16:
		var pairs []*term.Term
		for earlier, later := range term.Pairs(args) {
			pairs = append(pairs, pool.Make(term.Eq, earlier, later))
		}
		return c.connect(pairs, !holds, holds)
	case op == term.Forall, op == term.Exists:
		return c.convert(c.open(t, holds), holds)
	case (op == term.Eq || op.IsComparison()) && args[0].Sort() == term.Real:
		return c.comparison(t, holds)
	}
	return nil
}

func (c *clausifier) connect(args []*term.Term, holds, all bool) cnf {
	if all {
		var clauses cnf
		for _, arg := range args {
			clauses = append(clauses, c.convert(arg, holds)...)
		}
		return clauses
	}
	if len(args) == 2 && holds && args[0].Op() == term.Forall && args[1].Op() == term.Forall && len(c.variables) == 0 {
		// Multiplied out, the two would have twice the variables. A new constant says which of them holds.
		first := c.pool.Make(term.Gt, c.ring.Fresh(term.Real, "case"), c.pool.Int64(0, term.Real))
		clauses := c.connect([]*term.Term{c.pool.Not(first), args[0]}, true, false)
		c.variables = nil
		return append(clauses, c.connect([]*term.Term{first, args[1]}, true, false)...)
	}
	clauses := cnf{nil}
	for _, arg := range args {
		var product cnf
		for _, right := range c.convert(arg, holds) {
			for _, left := range clauses[:min(len(clauses), maxClauses-len(product))] {
				product = append(product, slices.Concat(left, right))
			}
		}
		clauses = product
	}
	return clauses
}

func (c *clausifier) cases(condition, then, otherwise *term.Term, holds bool) cnf {
	if !holds {
		then, otherwise = c.pool.Not(then), c.pool.Not(otherwise)
	}
	return c.connect([]*term.Term{c.pool.Or(c.pool.Not(condition), then), c.pool.Or(condition, otherwise)}, true, true)
}

// open returns the body of a quantifier, with variables, witnesses or Skolem terms for what it binds.
func (c *clausifier) open(t *term.Term, holds bool) *term.Term {
	universal := holds == (t.Op() == term.Forall)
	if universal && !holds {
		if values := witnesses(c.ring, t); values != nil {
			return c.pool.Substitute(t.Body(), values)
		}
	}
	scope := slices.DeleteFunc(term.Symbols(t), func(s *term.Term) bool { return !slices.Contains(c.variables, s) })
	values := map[*term.Term]*term.Term{}
	for _, v := range t.Bound() {
		switch {
		case v.Sort() != term.Real: // fact drops the clauses in which it occurs
			values[v] = c.ring.Fresh(v.Sort(), "n")
		case universal:
			values[v] = c.ring.Meaning(c.ring.Variable(len(c.variables))).Symbol
			c.variables = append(c.variables, values[v])
		default:
			sort := term.FunctionSort(slices.Repeat([]*term.Sort{term.Real}, len(scope)), term.Real)
			witness := c.ring.Fresh(sort, "p", "q", "r", "s")
			c.ring.SetKind(witness, confinement(t, v))
			values[v] = c.pool.Apply(witness, scope...)
		}
	}
	return c.pool.Substitute(t.Body(), values)
}

// confinement returns the kind to which a quantifier confines v. Where there is no witness, any number
// will do in its place, so the Skolem term can be taken to be of that kind always.
func confinement(quantifier, v *term.Term) (kind builtin.Kind) {
	guard := quantifier.Body()
	if quantifier.Op() == term.Forall {
		if guard.Op() != term.Implies {
			return builtin.Real
		}
		guard = guard.Arg(0)
	}
	for _, part := range term.Conjuncts(guard) {
		if own, member := builtin.Membership(part); member == v {
			kind = max(kind, own)
		}
	}
	return kind
}

// comparison splits on ite and abs, and writes a/b as a·(1/b), which it is unless b is zero.
func (c *clausifier) comparison(t *term.Term, holds bool) cnf {
	pool, subterms := c.pool, term.Subterms(t)
	if slices.ContainsFunc(subterms, func(u *term.Term) bool { return u.Op().IsBinder() }) {
		return nil
	}
	zero, one := pool.Int64(0, term.Real), pool.Int64(1, term.Real)
	for _, u := range subterms {
		put := func(value *term.Term) *term.Term { return pool.Substitute(t, map[*term.Term]*term.Term{u: value}) }
		switch {
		case u.Op() == term.ToReal && u.Arg(0).Op() == term.ToInt:
			return c.convert(put(builtin.Floor.At(pool, u.Arg(0).Arg(0))), holds)
		case u.Op() == term.Apply && builtin.Of(u.Arg(0)) == builtin.Step:
			return c.cases(pool.Make(term.Gt, u.Arg(1), zero), put(one), put(zero), holds)
		case u.Op() == term.Ite:
			return c.cases(u.Arg(0), put(u.Arg(1)), put(u.Arg(2)), holds)
		case u.Op() == term.Abs && u.Sort() == term.Real:
			return c.cases(pool.Make(term.Ge, u.Arg(0), zero), put(u.Arg(0)), put(pool.Make(term.Neg, u.Arg(0))), holds)
		}
	}
	var guards []*term.Term
	t = pool.Rewrite(t, func(u *term.Term) *term.Term {
		if u.Op() != term.Div || u.Arg(0) == one || u.Arg(1).Op() == term.Number && u.Arg(1) != zero {
			return u
		}
		guards = append(guards, pool.Make(term.Eq, u.Arg(1), zero))
		return pool.Make(term.Mul, u.Arg(0), pool.Make(term.Div, one, u.Arg(1)))
	})
	if !holds {
		t = pool.Not(t)
	}
	return cnf{append(guards, t)}
}

// fact returns the clause of literals, largest first, or nil if it is of no use.
func (c *clausifier) fact(literals []*term.Term) *fact {
	f := &fact{origin: given, source: c.pool.Or(literals...)}
	for _, t := range literals {
		negated := t.Op() == term.Not
		if negated {
			t = t.Arg(0)
		}
		p, ok := c.ring.FromTerm(c.pool.Make(term.Sub, t.Args()...))
		if !ok {
			return nil
		}
		signs := Negative
		for relations[signs].op != t.Op() {
			signs++
		}
		l := NewLiteral(p, signs)
		if negated {
			l = l.Not()
		}
		if f.clause, ok = f.clause.with(l); !ok {
			return nil
		}
	}
	rank := func(l Literal) int {
		if l.Signs == NonZero && isMembership(c.ring, l) {
			return 0
		}
		return l.P.Size()
	}
	slices.SortStableFunc(f.clause, func(a, b Literal) int { return rank(b) - rank(a) })
	return f
}

package proof

import (
	"context"
	"slices"
	"time"

	"github.com/fastsmt/fastsmt/internal/term"
	"github.com/fastsmt/fastsmt/solve/funeq/internal/ground"
	"github.com/fastsmt/fastsmt/solve/funeq/internal/poly"
)

// effort is how hard one attempt tries. Ticks count work, so the search is the same on every machine.
type effort struct {
	instances int // in a closure
	ticks     int // to settle one
	lemmas    int // kept, of each kind
	rounds    int // of lemmas upon lemmas
	cases     int // tried at each split
	splits    int // nested closed cases, each with lemmas of its own
	consult   time.Duration
}

var efforts = [...]effort{
	{instances: 30, ticks: 20_000, lemmas: 4, rounds: 2, cases: 2},
	{instances: 80, ticks: 60_000, lemmas: 6, rounds: 2, cases: 4, splits: 1, consult: 200 * time.Millisecond},
	{instances: 200, ticks: 200_000, lemmas: 8, rounds: 3, cases: 4, splits: 2, consult: 500 * time.Millisecond},
	{instances: 600, ticks: 800_000, lemmas: 12, rounds: 3, cases: 6, splits: 2, consult: 2 * time.Second},
}

// Attempts is how many times Search.Attempt can try harder.
const Attempts = len(efforts)

// Search looks for a refutation of some formulas.
type Search struct {
	ctx    context.Context // of the present attempt
	ring   *poly.Ring
	oracle *ground.Oracle

	axioms    []*fact      // of reciprocals and square roots
	functions []*term.Term // of one argument
	points    []poly.Poly  // the constants that the ground clauses are about
	constants []poly.Poly  // those, and the other ground arguments
	shapes    []poly.Poly  // arguments in one variable, such as 1/(1 - x)
	guards    []Literal    // all hold for x in the domain
	root      *term.Term
	spare     poly.Atom

	theory   theory
	ticks    int
	factored map[string][]poly.Poly
	moved    map[moveKey][]move
}

// theory is what is known in one case.
type theory struct {
	facts    []*fact // the given clauses, the hypotheses of the case, and the proved conjectures
	lemmas   []*fact // the best equations so far
	inverses []inverse
	settled  []string // the proved conjectures
}

// NewSearch prepares to refute the conjunction of formulas.
func NewSearch(oracle *ground.Oracle, formulas []*term.Term) *Search {
	ring := poly.NewRing(oracle.Pool, term.Symbols(formulas...))
	s := &Search{ring: ring, oracle: oracle, factored: map[string][]poly.Poly{}, moved: map[moveKey][]move{}}
	x := s.variables(4)[0]
	s.theory.facts = clausify(ring, formulas)
	s.spare = ring.Apply(ring.Fresh(term.Real, "spare"))
	s.root = ring.Fresh(term.FunctionSort([]*term.Sort{term.Real}, term.Real), "sqrt")

	reciprocal, root := ring.Reciprocal(x), ring.Apply(s.root, x).Poly()
	for _, clause := range []Clause{
		{NewLiteral(reciprocal.Mul(x).Sub(poly.Int(1)), Zero), {x, Zero}},
		{{reciprocal, Positive}, {x, Negative | Zero}},
		{NewLiteral(root.Mul(root).Sub(x), Zero), {x, Negative}},
		{{root, Positive}, {x, Negative | Zero}},
	} {
		s.axioms = append(s.axioms, &fact{clause: clause, origin: defined})
	}
	var clauses []Clause
	for _, f := range s.theory.facts {
		clauses = append(clauses, f.clause)
		s.survey(f)
	}
	s.guards = Guards(ring, clauses)
	return s
}

// survey collects from f the material for small terms.
func (s *Search) survey(f *fact) {
	const few = 6
	keep := func(ps *[]poly.Poly, p poly.Poly) {
		if len(*ps) < few && !slices.ContainsFunc(*ps, p.Equal) {
			*ps = append(*ps, p)
		}
	}
	for _, atom := range s.ring.AllAtoms(f.clause.polys()...) {
		switch m := s.ring.Meaning(atom); {
		case len(m.Args)+len(m.Vars) == 0:
			keep(&s.points, atom.Poly())
			keep(&s.constants, atom.Poly())
		case len(m.Args) == 1 && m.Symbol != nil && len(s.functions) < few && !slices.Contains(s.functions, m.Symbol):
			s.functions = append(s.functions, m.Symbol)
		}
	}
	for _, arg := range s.arguments(f) {
		if vars := s.ring.Vars(arg); len(vars) == 0 {
			keep(&s.constants, arg)
		} else if len(vars) == 1 && !arg.Equal(vars[0].Poly()) {
			keep(&s.shapes, s.ring.Substitute(arg, poly.Substitution{vars[0]: s.ring.Variable(0).Poly()}))
		}
	}
}

// Attempt searches with the n-th effort, from the lemmas of earlier attempts.
// It returns a proof that Z3 has confirmed, or nil.
func (s *Search) Attempt(ctx context.Context, n int) (proof *Proof) {
	s.ctx = ctx
	poly.Try(func() {
		conflict := s.prove(&s.theory, efforts[n])
		if conflict == nil {
			return
		}
		undo := s.shorten(conflict)
		if proof = s.confirm(conflict, time.Second<<n); proof == nil && undo() {
			proof = s.confirm(conflict, time.Second<<n)
		}
	})
	return proof
}

func (s *Search) stopped() bool { return s.ctx.Err() != nil }

// prove returns a conflict that rests on no hypothesis but those in th, or nil.
func (s *Search) prove(th *theory, e effort) *fact {
	for round := 0; !s.stopped(); round++ {
		c := s.closureAt(th, s.points, nil, e)
		if conflict := c.refute(3, e); conflict != nil {
			return conflict
		}
		if round == e.rounds {
			if e.consult > 0 && th == &s.theory {
				if conflict := c.consult(e.instances, e.consult); conflict != nil {
					return conflict
				}
			}
			break
		}
		for _, variables := range []int{1, 2} {
			if conflict := s.explore(th, variables, e); conflict != nil {
				return conflict
			}
		}
		if round == 0 && e.consult > 0 {
			if conflict := s.conjecture(th, e); conflict != nil {
				return conflict
			}
		}
	}
	if e.splits == 0 || s.stopped() {
		return nil
	}
	e.splits--
	return s.split(th, e)
}

// split refutes th in the two cases of a closed equation. If only one case is refuted, th keeps the other.
func (s *Search) split(th *theory, e effort) *fact {
	l, ok := s.closedCase(th)
	if !ok {
		return nil
	}
	for _, l := range []Literal{l.Not(), l} {
		h := assume(l)
		branch := theory{append(slices.Clip(th.facts), h), th.lemmas, slices.Clip(th.inverses), slices.Clip(th.settled)}
		if conflict := s.prove(&branch, e); conflict != nil {
			if !slices.Contains(conflict.assumed, h) {
				return conflict
			}
			th.facts = append(th.facts, discharge(conflict, func(other *fact) bool { return other == h }))
			return s.prove(th, e)
		}
	}
	return nil
}

// closureAt returns a closure with hypotheses and with instances of th at small terms over points.
func (s *Search) closureAt(th *theory, points []poly.Poly, hypotheses []*fact, e effort) *closure {
	c := s.newClosure()
	for _, h := range hypotheses {
		c.add(h)
	}
	for _, f := range s.axioms {
		c.watch(f)
	}
	for _, f := range slices.Concat(th.facts, th.lemmas) {
		switch {
		case len(s.vars(f)) > 0:
			c.watch(f)
		case f.origin == given:
			c.add(s.instantiate(f, nil))
		default:
			c.add(f)
		}
	}
	if e.instances > 0 {
		small := s.smallTerms(th, points)
		// A trigger with no equation in it is of use only where it matches.
		facts := slices.DeleteFunc(slices.Clone(th.facts), func(f *fact) bool {
			return len(s.vars(f)) > 0 && f.clause[0].Signs != Zero && len(f.poly()) <= 2 &&
				slices.ContainsFunc(slices.Concat(c.triggers, c.injections), func(t trigger) bool { return t.fact == f })
		})
		c.populate(facts, th.inverses, small, e.instances)
		c.populate(th.lemmas, th.inverses, small, e.instances)
	}
	return c
}

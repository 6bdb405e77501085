package proof

import (
	"cmp"
	"context"
	"slices"

	"github.com/fastsmt/fastsmt/internal/term"
	"github.com/fastsmt/fastsmt/solve/funeq/internal/builtin"
	"github.com/fastsmt/fastsmt/solve/funeq/internal/ground"
	"github.com/fastsmt/fastsmt/solve/funeq/internal/poly"
)

// effort is how hard a closure tries. Ticks count work, so the search is the same on every machine.
type effort struct {
	instances int // in it
	ticks     int // to settle it
	lemmas    int // used, of each kind
	cases     int // tried at each split
}

// Search looks for a refutation of some formulas.
type Search struct {
	ctx    context.Context
	ring   *poly.Ring
	oracle *ground.Oracle
	style  style

	pause     func() bool // lets the other searches catch up, and reports whether to go on
	paused    int         // the ticks at the last pause
	abandoned bool

	axioms    []*fact      // of reciprocals and square roots
	functions []*term.Term // of one argument
	points    []poly.Poly  // the constants that the ground clauses are about
	constants []poly.Poly  // those, and the other ground arguments
	shapes    []poly.Poly  // arguments in one variable, such as 1/(1 - x)
	guards    []Literal    // all hold for x in the domain
	symbols   []*term.Term
	hasFloors bool
	targets   []target
	usual     []Clause // properties to try to prove
	citable   []theorem
	spare     poly.Atom

	inside   poly.Poly // a number in the domain
	inDomain []*fact   // the hypotheses that put each variable there

	given    []*fact
	ticks    int
	factored map[string][]poly.Poly
	moved    map[moveKey][]move
}

// theory is what is known in one case.
type theory struct {
	facts    []*fact // the given clauses, the hypotheses of the case, and the proved conjectures
	lemmas   []*fact // the best equations so far
	inverses []inverse
}

func newSearch(ctx context.Context, oracle *ground.Oracle, formulas []*term.Term, style style) *Search {
	ring := poly.NewRing(oracle.Pool, term.Symbols(formulas...))
	s := &Search{ctx: ctx, ring: ring, oracle: oracle, style: style, symbols: term.Symbols(formulas...), factored: map[string][]poly.Poly{}, moved: map[moveKey][]move{}}
	s.variables(2 * maxVariables)
	s.given = clausify(ring, formulas)
	s.spare = ring.Apply(ring.Fresh(term.Real, "spare"))
	var clauses []Clause
	for _, f := range s.given {
		clauses = append(clauses, f.clause)
		s.survey(f)
	}
	s.settleKinds(clauses)
	s.axioms = s.laws(s.symbols)
	s.guards = Guards(ring, clauses)
	var found bool
	if s.inside, found = pointWithin(ring, s.guards); !found {
		s.guards = nil
	}
	s.inDomain = s.domain(s.variables(2 * maxVariables))
	poly.Try(func() {
		s.targets = s.findTargets(clauses)
		for _, function := range s.functions {
			s.usual = append(s.usual, s.properties(function)...)
		}
		s.citable = s.theorems()
	})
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
		case len(m.Args) == 1 && m.Symbol != nil && builtin.Of(m.Symbol) == "" && len(s.functions) < few && !slices.Contains(s.functions, m.Symbol):
			s.functions = append(s.functions, m.Symbol)
		}
	}
	for _, arg := range s.arguments(f) {
		if len(f.clause) > 0 && isMembership(s.ring, f.clause[0]) {
			break
		} else if vars := s.ring.Vars(arg); len(vars) == 0 {
			keep(&s.constants, arg)
		} else if len(vars) == 1 && !arg.Equal(vars[0].Poly()) {
			keep(&s.shapes, s.ring.Substitute(arg, poly.Substitution{vars[0]: s.ring.Variable(0).Poly()}))
		}
	}
}

// strides searches with ever more effort, and yields after each stride of work: nil, or a conflict.
// If Z3 does not confirm that, it starts afresh with more effort, and so comes to another.
func (s *Search) strides(yield func(*fact) bool) {
	s.pause = func() bool { return yield(nil) }
	var tree *branch
	for n := 0; n < maxRounds && !s.stopped(); n++ {
		var conflict *fact
		poly.Try(func() {
			if tree == nil {
				tree = s.newBranch()
				tree.points = s.points
				for _, f := range s.given {
					tree.offer(s.instantiate(f, nil), 0, nil)
				}
			}
			conflict = tree.work(firstTicks << n)
		})
		if conflict != nil && !s.abandoned {
			tree, s.abandoned = nil, !yield(conflict)
		}
	}
}

// stopped pauses at the end of a stride, and reports whether the search is to end.
func (s *Search) stopped() bool {
	if s.pause != nil && s.ticks >= s.paused+strideTicks && !s.abandoned {
		s.paused += strideTicks
		s.abandoned = !s.pause()
	}
	return s.abandoned || s.ctx.Err() != nil
}

// conclude returns the proof of conflict, if Z3 confirms it.
func (s *Search) conclude(conflict *fact) (proof *Proof) {
	poly.Try(func() {
		conflict = s.within(s.generalize(conflict), nil)
		elaborate(conflict)
		proof = s.confirm(conflict, 2*ground.Quick)
	})
	return proof
}

// within returns f with a number of the domain for each variable but those kept.
func (s *Search) within(f *fact, kept []poly.Atom) *fact {
	values := poly.Substitution{}
	for _, v := range s.vars(f) {
		if !slices.Contains(kept, v) {
			values[v] = s.inside
		}
	}
	if len(values) == 0 {
		return f
	}
	return cmp.Or(s.instantiate(f, values), f)
}

// arbitraryPoint returns a new constant, of the kind of the variables.
func (s *Search) arbitraryPoint() poly.Poly {
	symbol := s.ring.Fresh(term.Real, "a", "b", "c", "d")
	s.ring.SetKind(symbol, s.ring.Universe())
	return s.ring.Call(symbol)
}

func (s *Search) variables(n int) []poly.Poly {
	points := make([]poly.Poly, n)
	for i := range points {
		points[i] = s.ring.Variable(i).Poly()
	}
	return points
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

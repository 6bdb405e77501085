package proof

// Instances are made in two steps, as people make them. A move first reshapes the
// equation: it solves for one variable so that two arguments coincide, or one
// vanishes or becomes a plain variable. Small terms then fill the variables that
// are left. Each move and term has a cost, and the cheapest instances come first.

import (
	"slices"

	"github.com/fastsmt/fastsmt/solve/funeq/internal/builtin"
	"github.com/fastsmt/fastsmt/solve/funeq/internal/poly"
)

const (
	maxMoves    = 80 // for one clause
	maxCost     = 9
	maxMoveSize = 60
)

// move gives a value, in terms of variables again, to each variable of a clause.
type move struct {
	values []poly.Poly
	cost   int
}

// moves returns the ways to reshape f, cheapest first.
func (s *Search) moves(f *fact, inverses []inverse) []move {
	key := moveKey{f, len(inverses)}
	if known := s.moved[key]; known != nil {
		return known
	}
	vars := s.vars(f)
	all, seen := []move{{}}, map[string]bool{}
	for _, v := range vars {
		all[0].values = append(all[0].values, v.Poly())
	}
	for i := 0; i < min(len(all), maxMoves/4) && len(all) < 2*maxMoves && all[i].cost <= 2 && !s.stopped(); i++ {
		from := all[i]
		reshaped := s.instantiate(f, substitution(vars, from.values))
		if reshaped == nil {
			continue
		}
		poly.Try(func() {
			s.steps(reshaped, inverses, func(v poly.Atom, value poly.Poly, cost int) {
				next, key := move{cost: from.cost + cost + min(i, 1)}, ""
				for _, old := range from.values {
					p := s.ring.Substitute(old, poly.Substitution{v: value})
					if p.Size() > maxMoveSize {
						return
					}
					next.values, key = append(next.values, p), key+p.Key()+"|"
				}
				if !seen[key] {
					seen[key], all = true, append(all, next)
				}
			})
		})
		slices.SortStableFunc(all[i+1:], func(a, b move) int { return a.cost - b.cost })
	}
	s.moved[key] = all[:min(len(all), maxMoves)]
	return s.moved[key]
}

type moveKey struct {
	fact     *fact
	inverses int
}

func substitution(vars []poly.Atom, values []poly.Poly) poly.Substitution {
	with := make(poly.Substitution, len(vars))
	for i, v := range vars {
		with[v] = values[i]
	}
	return with
}

// steps yields the promising values for single variables of f.
func (s *Search) steps(f *fact, inverses []inverse, yield func(v poly.Atom, value poly.Poly, cost int)) {
	args := s.arguments(f)
	args = args[:min(len(args), 10)]
	for _, v := range s.vars(f) {
		solve := func(p poly.Poly, cost int) {
			s.ticks += 20
			if value, ok := s.ring.Solve(p, v); ok {
				if in := p.In(v); len(in) != 2 || !in[1].IsConstant() {
					cost++
				}
				yield(v, s.ring.Substitute(value, poly.Substitution{s.spare: v.Poly()}), cost)
			}
		}
		for _, l := range f.clause {
			if l.Signs == NonZero {
				solve(l.P, 0)
			}
		}
		for i, arg := range args {
			if _, plain := arg.AsAtom(); !plain || len(s.applications(arg)) > 0 {
				solve(arg, 1)
				solve(arg.Sub(s.spare.Poly()), 1)
				solve(arg.Sub(poly.Int(1)), 2)
			}
			for _, other := range args[:i] {
				solve(arg.Sub(other), 1)
				solve(arg.Add(other), 3)
			}
			if in := arg.In(v); len(in) == 3 && len(in[1]) == 0 && in[2].IsConstant() {
				yield(v, s.call(builtin.Sqrt, v.Poly()), 2)
			} else if len(in) == 4 && len(in[1])+len(in[2]) == 0 && in[3].IsConstant() {
				yield(v, s.call(builtin.Cbrt, v.Poly()), 2)
			}
		}
		for _, g := range inverses {
			if g.partner == nil && slices.Contains(s.applications(f.clause.polys()...), s.ring.Apply(g.function, v.Poly())) {
				yield(v, s.ring.Apply(g.symbol, v.Poly()).Poly(), 1)
			}
		}
	}
}

// arguments returns the distinct arguments of functions in f, simplest first.
func (s *Search) arguments(f *fact) []poly.Poly {
	var args []poly.Poly
	for _, atom := range slices.Backward(s.applications(f.clause.polys()...)) {
		for _, arg := range s.ring.Meaning(atom).Args {
			if s.ring.Meaning(atom).Symbol != nil && !slices.ContainsFunc(args, arg.Equal) {
				args = append(args, arg)
			}
		}
	}
	return args
}

// terms holds the values for variables, by cost.
type terms [5][]poly.Poly

func (t *terms) add(cost int, ps ...poly.Poly) {
	for _, p := range ps {
		if !slices.ContainsFunc(slices.Concat(t[:cost+1]...), p.Equal) {
			t[cost] = append(t[cost], p)
		}
	}
}

// smallTerms returns the terms over points. The theory's other constants come at a higher cost.
func (s *Search) smallTerms(th *theory, points []poly.Poly) *terms {
	t, ring, one, half := new(terms), s.ring, poly.Int(1), poly.Ratio(1, 2)
	t.add(0, points...)
	t.add(0, nil)
	t.add(1, one)
	t.add(2, one.Neg())
	t.add(2, s.constants...)
	t.add(3, poly.Int(2))
	t.add(4, poly.Constant(half), poly.Int(-2))
	for _, g := range th.inverses {
		if g.partner != nil {
			continue
		}
		t.add(1, ring.Apply(g.symbol, nil).Poly())
		t.add(2, ring.Apply(g.symbol, one).Poly(), ring.Apply(g.symbol, one.Neg()).Poly())
	}
	for _, function := range s.functions {
		f := func(p poly.Poly) poly.Poly { return ring.Apply(function, p).Poly() }
		t.add(2, f(nil))
		t.add(3, f(one), f(nil).Neg())
		for _, p := range points {
			t.add(1, f(p))
			t.add(3, f(p).Neg())
			t.add(4, f(f(p)), p.Mul(f(p)), p.Add(f(p)), p.Sub(f(p)))
		}
	}
	for i, p := range points {
		t.add(1, p.Neg())
		for _, shape := range s.shapes {
			at := func(p poly.Poly) poly.Poly {
				return ring.Substitute(shape, poly.Substitution{ring.Vars(shape)[0]: p})
			}
			poly.Try(func() {
				t.add(2, at(p))
				t.add(3, at(at(p)))
				t.add(4, at(at(at(p))))
			})
		}
		for _, q := range points[:i] {
			t.add(2, p.Add(q))
			t.add(3, p.Sub(q), q.Sub(p), p.Mul(q))
		}
		t.add(3, p.Add(p), p.Add(one), p.Scale(half))
		t.add(4, p.Mul(p), p.Sub(one), one.Sub(p), ring.Reciprocal(p))
	}
	return t
}

// tuples yields each choice of n terms that costs exactly cost, until yield returns false.
func (t *terms) tuples(chosen []poly.Poly, n, cost int, yield func([]poly.Poly) bool) bool {
	if len(chosen) == n {
		return cost != 0 || yield(chosen)
	}
	for spent, ps := range t[:min(cost+1, len(t))] {
		for _, p := range ps {
			if len(chosen) == n-1 && spent != cost {
				break
			}
			if !t.tuples(append(chosen, p), n, cost-spent, yield) {
				return false
			}
		}
	}
	return true
}

// populate adds the count cheapest instances of facts.
func (c *closure) populate(facts []*fact, inverses []inverse, t *terms, count int) {
	attempts := 6 * count
	for cost := range maxCost {
		for _, f := range facts {
			vars := c.vars(f)
			for _, m := range c.moves(f, inverses) {
				if len(vars) == 0 || m.cost > cost {
					break
				}
				free := c.ring.Vars(m.values...)
				if !t.tuples(nil, len(free), cost-m.cost, func(chosen []poly.Poly) bool {
					poly.Try(func() {
						with, values := substitution(free, chosen), poly.Substitution{}
						for i, v := range vars {
							values[v] = c.ring.Substitute(m.values[i], with)
						}
						if c.add(c.instantiate(f, values)) {
							count--
						}
					})
					attempts--
					return count > 0 && attempts > 0 && !c.stopped()
				}) {
					return
				}
			}
		}
	}
}

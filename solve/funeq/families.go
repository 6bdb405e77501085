package funeq

import (
	"context"
	"slices"

	"github.com/fastsmt/fastsmt/internal/term"
	"github.com/fastsmt/fastsmt/internal/z3"
	"github.com/fastsmt/fastsmt/solve/funeq/internal/builtin"
	"github.com/fastsmt/fastsmt/solve/funeq/internal/ground"
	"github.com/fastsmt/fastsmt/solve/funeq/internal/poly"
	"github.com/fastsmt/fastsmt/solve/funeq/internal/proof"
)

// family is a set of candidate solutions: a body for each real symbol, with parameters under conditions.
type family struct {
	bodies     poly.Definitions
	conditions []proof.Literal // all hold
}

func isEquation(l proof.Literal) bool { return l.Signs == proof.Zero }

// itself returns the body of a function that is arbitrary.
func (f *finder) itself(symbol *term.Term) poly.Fraction {
	var args []poly.Poly
	for i := range symbol.Sort().Domain() {
		args = append(args, f.ring.Variable(i).Poly())
	}
	return poly.Whole(f.ring.Call(symbol, args...))
}

func (f *finder) isArbitrary(m family, symbol *term.Term) bool {
	return isFunction(symbol) && m.bodies[symbol].Num.Equal(f.itself(symbol).Num)
}

func (f *finder) isPolynomial(body poly.Fraction) bool {
	return len(f.ring.Vars(body.Den)) == 0 && !slices.ContainsFunc(body.Num.Atoms(), func(atom poly.Atom) bool {
		return len(f.ring.Meaning(atom).Args) > 0 && len(f.ring.Meaning(atom).Vars) > 0
	})
}

// coefficients returns those of p as a polynomial in all that depends on a variable.
func (f *finder) coefficients(p poly.Poly) []poly.Poly {
	return p.Coefficients(slices.DeleteFunc(p.Atoms(), func(atom poly.Atom) bool { return len(f.ring.Meaning(atom).Vars) == 0 }))
}

// isKnown reports whether candidate is within one that was considered before.
func (f *finder) isKnown(ctx context.Context, candidate family) bool {
	return slices.ContainsFunc(slices.Concat(f.tried, f.families), func(old family) bool { return f.within(ctx, candidate, old) })
}

// consider adds to f.families the parts of candidate that are solutions and are new.
func (f *finder) consider(ctx context.Context, candidate family) {
	candidate, ok := f.withGivens(candidate)
	if !ok || f.isKnown(ctx, candidate) || !f.hasMembers(ctx, candidate) {
		return
	}
	parts := []family{candidate}
	if f.verified(ctx, candidate)[0] {
		f.tried = append(f.tried, candidate)
	} else if parts = f.verifiedCells(ctx, candidate); len(f.parametersOf(candidate)) <= 1 {
		f.tried = append(f.tried, candidate)
	}
	for _, part := range parts {
		if f.isShaped(part) == f.isShaped(candidate) && f.leavesFamousFree(part) && f.hasKinds(ctx, part) && !slices.ContainsFunc(f.families, func(old family) bool { return f.within(ctx, part, old) }) {
			others := slices.DeleteFunc(slices.Clone(f.families), func(old family) bool { return f.within(ctx, old, part) })
			if ctx.Err() == nil || len(others) == 0 { // else a comparison may have been cut short
				f.families = append(others, part)
				f.changes++
			}
		}
	}
}

func (f *finder) hasMembers(ctx context.Context, m family) bool {
	if _, ok := f.member(m); ok {
		return true
	}
	return f.decide(ctx, ground.Query{f.condition(m)}) == z3.Sat
}

// givenOf returns what the problem says of its constants alone, in terms of the parameters of m.
func (f *finder) givenOf(m family) (conditions []proof.Literal) {
	for _, l := range f.givens {
		if value, ok := f.ring.Expand(l.P, m.bodies); ok && value.Den.IsConstant() {
			conditions = append(conditions, proof.NewLiteral(value.Num.Mul(value.Den), l.Signs))
		}
	}
	return conditions
}

func (f *finder) withGivens(m family) (family, bool) {
	return f.substitute(family{m.bodies, slices.Concat(m.conditions, f.givenOf(m))}, nil)
}

// leavesFamousFree reports whether m holds wherever π lies within its bounds, since only those are known of it.
func (f *finder) leavesFamousFree(m family) bool {
	given := f.givenOf(m)
	return !slices.ContainsFunc(f.problem.famous, func(symbol *term.Term) bool {
		parameter, free := m.bodies[symbol].Num.AsAtom()
		return !free || slices.ContainsFunc(m.conditions, func(l proof.Literal) bool {
			return slices.Equal(l.P.Atoms(), []poly.Atom{parameter}) && l.Signs != proof.NonZero && !slices.ContainsFunc(given, l.Equal)
		})
	})
}

// within reports whether every member of small is one of large.
func (f *finder) within(ctx context.Context, small, large family) bool {
	if parameter, ok := f.exponentOf(large); ok && !f.isShaped(small) { // x^c is a quotient of polynomials for whole c
		return slices.ContainsFunc([]int64{1, 0, -1, 2, -2, 3, 4, -3}, func(n int64) bool {
			part, ok := f.substitute(large, poly.Substitution{parameter: poly.Int(n)})
			return ok && f.within(ctx, small, part)
		})
	} else if ok {
		small = f.rename(small, f.roots())
	}
	// The two share their parameters, so large gets others.
	renamed := poly.Substitution{}
	var unknowns []poly.Atom
	for i, parameter := range f.parametersOf(large) {
		unknowns = append(unknowns, f.parameter(maxParameters+i))
		renamed[parameter] = unknowns[i].Poly()
	}
	large = f.rename(large, renamed)
	var equations []poly.Poly
	for _, symbol := range f.unknowns {
		if !f.isArbitrary(large, symbol) {
			equations = append(equations, f.agreement(small.bodies[symbol], large.bodies[symbol])...)
		}
	}
	return slices.ContainsFunc(solveSystem(ctx, f.ring, equations, unknowns), func(b branch) bool {
		needed, ok := f.substitute(family{large.bodies, slices.Concat(large.conditions, b.conditions)}, b.values)
		if !ok || len(needed.conditions) == 0 || len(small.conditions) == 0 {
			return ok && len(needed.conditions) == 0
		}
		return f.decide(ctx, ground.Query{f.condition(small), f.ring.Pool.Not(f.condition(needed))}) == z3.Unsat
	})
}

// exponentOf returns the parameter of a power in m, as in c^x or x^c.
func (f *finder) exponentOf(m family) (poly.Atom, bool) {
	for _, symbol := range f.unknowns {
		for _, atom := range m.bodies[symbol].Num.Atoms() {
			if power := f.ring.Meaning(atom); builtin.Of(power.Symbol) == builtin.Exp {
				if own := f.parametersOf(family{bodies: poly.Definitions{symbol: poly.Whole(power.Args[0])}}); len(own) > 0 {
					return own[0], true
				}
			}
		}
	}
	return 0, false
}

// agreement returns equations under which a and b are the same function.
func (f *finder) agreement(a, b poly.Fraction) (equations []poly.Poly) {
	for _, cut := range f.cutsOf(a, b) {
		for side := int64(-1); side <= 1; side++ {
			if side != 0 || proof.HoldsAt(f.ring, f.guards, poly.Constant(cut)) {
				equations = append(equations, f.agreement(f.beside(a, cut, side), f.beside(b, cut, side))...)
			}
		}
	}
	if f.cutsOf(a, b) != nil {
		return equations
	}
	// Two powers are compared by their bases and exponents.
	difference := a.Num.Mul(b.Den).Sub(b.Num.Mul(a.Den))
	powers := slices.DeleteFunc(difference.Atoms(), func(atom poly.Atom) bool { return builtin.Of(f.ring.Meaning(atom).Symbol) != builtin.Exp })
	if len(powers) == 2 {
		exponents := f.coefficients(f.ring.Meaning(powers[0]).Args[0].Sub(f.ring.Meaning(powers[1]).Args[0]))
		for _, p := range exponents {
			bases := poly.Substitution{}
			for _, atom := range p.Atoms() {
				if log := f.ring.Meaning(atom); builtin.Of(log.Symbol) == builtin.Ln && len(p.Atoms()) == 2 && p.Monic().Equal(p.Atoms()[0].Poly().Sub(p.Atoms()[1].Poly())) {
					bases[atom] = log.Args[0]
				}
			}
			if len(bases) == 2 {
				p = f.ring.Substitute(p, bases)
			}
			equations = append(equations, p)
		}
		difference = f.ring.Substitute(difference, poly.Substitution{powers[0]: powers[1].Poly()})
	}
	return append(equations, f.coefficients(difference)...)
}

package funeq

// The systems that templates give are nearly triangular: the highest coefficient
// factors, and each factor fixes a parameter. So the solver splits on factors and
// substitutes. What it cannot solve, such as c² = 2, stays as a condition.

import (
	"context"
	"maps"
	"slices"

	"github.com/fastsmt/fastsmt/solve/funeq/internal/poly"
	"github.com/fastsmt/fastsmt/solve/funeq/internal/proof"
)

// branch is a set of solutions: values for some unknowns in terms of the rest, under conditions.
type branch struct {
	values     poly.Substitution
	conditions []proof.Literal
}

type system struct {
	ctx      context.Context
	ring     *poly.Ring
	unknowns []poly.Atom
	budget   int // terms still to be handled
	branches []branch
}

// solveSystem returns solutions of equations: all of them, unless that takes too long.
func solveSystem(ctx context.Context, ring *poly.Ring, equations []poly.Poly, unknowns []poly.Atom) []branch {
	s := system{ctx: ctx, ring: ring, unknowns: slices.Clone(unknowns), budget: 60_000}
	slices.Reverse(s.unknowns)
	s.solve(equations, branch{values: poly.Substitution{}})
	return s.branches
}

func (s *system) solve(equations []poly.Poly, b branch) {
	equations = slices.DeleteFunc(slices.Clone(equations), func(p poly.Poly) bool { return len(p) == 0 })
	for _, p := range equations {
		s.budget -= len(p) + 5
	}
	if s.budget < 0 || s.ctx.Err() != nil || slices.ContainsFunc(equations, poly.Poly.IsConstant) {
		return
	}
	slices.SortStableFunc(equations, func(p, q poly.Poly) int { return p.Size() - q.Size() })
	poly.Try(func() {
		if s.substituteOrSplit(equations, b) || s.interreduce(equations, b) || s.divide(equations, b) || len(equations) > 3 {
			return
		}
		b.conditions = slices.Clip(b.conditions)
		for _, p := range equations {
			b.conditions = append(b.conditions, proof.NewLiteral(p, proof.Zero))
		}
		s.branches = append(s.branches, b)
	})
}

// substituteOrSplit takes the smallest equation that gives an unknown outright, or that factors.
func (s *system) substituteOrSplit(equations []poly.Poly, b branch) bool {
	for i, p := range equations {
		for _, unknown := range s.unknowns {
			if in := p.In(unknown); len(in) == 2 && in[1].IsConstant() {
				s.assign(equations, b, unknown, in[0].Neg().Mul(s.ring.Reciprocal(in[1])))
				return true
			}
		}
		if factors := p.DistinctFactors(); !factors[0].Equal(p.Monic()) {
			for _, factor := range factors {
				s.solve(slices.Concat(equations[:i], []poly.Poly{factor}, equations[i+1:]), b)
			}
			return true
		}
	}
	return false
}

// interreduce cancels the leading term of an equation by another equation.
func (s *system) interreduce(equations []poly.Poly, b branch) bool {
	for i, p := range equations {
		for j, q := range equations {
			if i != j && p[0].Monomial.Divides(q[0].Monomial) {
				equations[j] = p.Monic().Cancel(q.Monic())
				s.solve(equations, b)
				return true
			}
		}
	}
	return false
}

// divide solves a·u + b = 0 in its two cases: a = b = 0, and u = -b/a.
func (s *system) divide(equations []poly.Poly, b branch) bool {
	for i, p := range equations {
		var best []poly.Poly
		var chosen poly.Atom
		for _, unknown := range s.unknowns {
			if in := p.In(unknown); len(in) == 2 && (best == nil || in[1].Size() < best[1].Size()) {
				best, chosen = in, unknown
			}
		}
		if best != nil {
			s.solve(slices.Concat(equations[:i], best, equations[i+1:]), b)
			b.conditions = append(slices.Clip(b.conditions), proof.NewLiteral(best[1], proof.NonZero))
			s.assign(equations, b, chosen, best[0].Neg().Mul(s.ring.Reciprocal(best[1])))
			return true
		}
	}
	return false
}

func (s *system) assign(equations []poly.Poly, b branch, unknown poly.Atom, value poly.Poly) {
	with := poly.Substitution{unknown: value}
	numerator := func(p poly.Poly) poly.Poly {
		expanded, _ := s.ring.Expand(s.ring.Substitute(p, with), nil)
		return expanded.Num
	}
	next := branch{values: maps.Clone(with)}
	for _, other := range slices.Sorted(maps.Keys(b.values)) {
		next.values[other] = s.ring.Substitute(b.values[other], with)
	}
	for _, l := range b.conditions {
		p := numerator(l.P)
		if len(p) == 0 {
			return
		}
		next.conditions = append(next.conditions, proof.NewLiteral(p, l.Signs))
	}
	rest := make([]poly.Poly, len(equations))
	for i, p := range equations {
		rest[i] = numerator(p)
	}
	s.solve(rest, next)
}

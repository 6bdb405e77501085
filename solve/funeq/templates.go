package funeq

// A template is a quotient of polynomials with unknown coefficients. Put into an
// equation that holds on an open set, it gives an identity of polynomials, so
// every coefficient of that identity must vanish: a system in the unknowns alone.

import (
	"context"
	"slices"

	"github.com/fastsmt/fastsmt/internal/term"
	"github.com/fastsmt/fastsmt/solve/funeq/internal/builtin"
	"github.com/fastsmt/fastsmt/solve/funeq/internal/ground"
	"github.com/fastsmt/fastsmt/solve/funeq/internal/poly"
	"github.com/fastsmt/fastsmt/solve/funeq/internal/proof"
)

// template gives the degrees of a numerator and a monic denominator.
type template struct {
	above, below int
	poles        bool // the denominator is instead a power of what vanishes at the ends and gaps of the domain
	loose        bool // it need not make inequalities tight
}

var templates = []template{
	{above: 0}, {above: 1}, {above: 2}, {above: 3}, {above: 1, below: 1, poles: true},
	{above: 0, loose: true}, {above: 4}, {above: 1, below: 1}, {above: 2, below: 1, poles: true}, {above: 2, below: 2, poles: true},
	{above: 2, below: 1}, {above: 1, below: 2}, {above: 3, below: 2},
}

const quickTemplates = 5 // the first so many

const maxParameters = 40 // of one template, over all unknowns

type finder struct {
	oracle     *ground.Oracle
	ring       *poly.Ring
	problem    *Problem
	symbols    []*term.Term
	unknowns   []*term.Term // the real ones
	assertions []*term.Term
	identities []poly.Poly     // zero wherever the equations apply
	onlyLimits bool            // the identities come from inequalities
	guards     []proof.Literal // of the main equation
	parameters []poly.Atom     // for all templates
	kinds      []kindClaim     // not among the assertions
	givens     []proof.Literal // on the constants alone

	tried    []family
	families []family // verified, none within another
	changes  int      // to them
}

func newFinder(oracle *ground.Oracle, problem *Problem) *finder {
	symbols, assertions := problem.symbols, problem.formulas()
	f := &finder{oracle: oracle, problem: problem, ring: poly.NewRing(oracle.Pool, symbols), symbols: symbols, assertions: term.Conjuncts(assertions...)}
	f.ring.Variable(3)
	slices.SortStableFunc(f.assertions, func(a, b *term.Term) int { return a.Depth() - b.Depth() }) // a wrong candidate fails early
	f.assertions = slices.DeleteFunc(f.assertions, func(assertion *term.Term) bool {
		claim, ok := asKindClaim(assertion)
		if ok {
			f.kinds = append(f.kinds, claim)
		}
		return ok
	})
	f.unknowns = slices.DeleteFunc(slices.Clone(symbols), func(s *term.Term) bool { return !poly.IsReal(s) })
	clauses := proof.Clauses(f.ring, assertions)
	f.guards = proof.Guards(f.ring, clauses)
	var limits []poly.Poly // without equations, the likely solutions are those that make the inequalities tight
	for _, clause := range clauses {
		poly.Try(func() {
			if len(clause) == 1 && f.isOfConstants(clause[0].P) && !isEquation(clause[0]) {
				f.givens = append(f.givens, clause[0])
			} else if p, ok := f.identity(clause); ok && clause[0].Signs == proof.Zero {
				f.identities = append(f.identities, p)
			} else if ok && len(f.ring.Vars(p)) > 1 {
				limits = append(limits, p)
			}
		})
	}
	if f.onlyLimits = len(f.identities) == 0; f.onlyLimits {
		f.identities = limits
	}
	return f
}

func (f *finder) isOfConstants(p poly.Poly) bool {
	return !slices.ContainsFunc(p.Atoms(), func(atom poly.Atom) bool {
		symbol := f.ring.Meaning(atom).Symbol
		return !slices.Contains(f.unknowns, symbol) || isFunction(symbol)
	})
}

// identity returns the equation or weak inequality of a clause, if its other literals only restrict where it applies.
func (f *finder) identity(clause proof.Clause) (poly.Poly, bool) {
	if len(clause) == 0 || clause[0].Signs&proof.Zero == 0 {
		return nil, false
	}
	p := clause[0].P
	for _, guard := range clause[1:] {
		vars := f.ring.Vars(guard.P)
		if _, member := proof.Membership(f.ring, guard); member != nil {
			continue
		}
		if guard.Signs == proof.NonZero {
			if len(vars) == 0 {
				return nil, false
			}
			value, ok := f.ring.Solve(guard.P, vars[0])
			if !ok {
				return nil, false
			}
			p = f.ring.Substitute(p, poly.Substitution{vars[0]: value})
		} else if len(vars) == 0 {
			return nil, false
		}
	}
	_, member := proof.Membership(f.ring, clause[0])
	return p, member == nil && !slices.ContainsFunc(f.ring.AllAtoms(p), func(atom poly.Atom) bool {
		m := f.ring.Meaning(atom)
		return m.Symbol != nil && numericFunctions[builtin.Of(m.Symbol)] == nil && !slices.Contains(m.Vars, atom) && !slices.Contains(f.unknowns, m.Symbol)
	})
}

// find adds to f.families from each of templates in turn, until done, which may be nil.
func (f *finder) find(ctx context.Context, templates []template, done func() bool) {
	for _, t := range templates {
		for _, arbitrary := range f.maybeArbitrary(t) {
			var candidates []family
			poly.Try(func() { candidates = f.fit(ctx, t, arbitrary) })
			for _, candidate := range candidates {
				finished := false
				poly.Try(func() {
					f.consider(ctx, candidate)
					finished = done != nil && done()
				})
				if finished || ctx.Err() != nil {
					return
				}
			}
		}
	}
}

// maybeArbitrary returns the functions to try leaving open while the others are constant, and then nil for none.
func (f *finder) maybeArbitrary(t template) []*term.Term {
	if t != (template{}) || len(f.unknowns) == 1 || len(f.unknowns) > 4 {
		return []*term.Term{nil}
	}
	return append(slices.DeleteFunc(slices.Clone(f.unknowns), func(symbol *term.Term) bool { return !isFunction(symbol) }), nil)
}

// fit returns the members of t that satisfy the identities.
func (f *finder) fit(ctx context.Context, t template, arbitrary *term.Term) []family {
	if t.below > 0 && len(f.ring.Vars(f.identities...)) == 0 {
		return nil // polynomials are enough to meet conditions at single points
	}
	used := 0
	parameter := func() poly.Poly {
		used++
		return f.parameter(used - 1).Poly()
	}
	bodies := poly.Definitions{}
	// The constants come first, so that the functions are found in terms of them.
	for _, symbol := range slices.SortedStableFunc(slices.Values(f.unknowns), func(a, b *term.Term) int {
		return min(len(a.Sort().Domain()), 1) - min(len(b.Sort().Domain()), 1)
	}) {
		arity := len(symbol.Sort().Domain())
		if symbol == arbitrary {
			bodies[symbol] = f.itself(symbol)
			continue
		}
		if arity > 3 && t.above > 1 || ctx.Err() != nil {
			return nil
		}
		body, above := poly.Whole(nil), t.above
		if arity == 1 && t.poles {
			body.Den = f.poles().Pow(t.below)
			above += body.Den[0].Monomial.Degree()
		} else if arity == 1 {
			body.Den = f.ring.Variable(0).Poly().Pow(t.below)
			for _, m := range f.monomials(1, t.below-1) {
				body.Den = body.Den.Add(m.Mul(parameter()))
			}
		}
		for _, m := range slices.Backward(f.monomials(arity, above)) {
			body.Num = body.Num.Add(m.Mul(parameter()))
		}
		if bodies[symbol] = body; used > maxParameters {
			return nil
		}
	}
	var equations []poly.Poly
	for _, p := range f.identities {
		expanded, defined := f.ring.Expand(p, bodies)
		if !defined || ctx.Err() != nil {
			return nil
		}
		equations = append(equations, f.coefficients(expanded.Num)...)
	}
	if t.loose && !f.onlyLimits {
		return nil
	} else if t.loose {
		equations = nil
	}
	var families []family
	for _, b := range solveSystem(ctx, f.ring, equations, f.parameters[:used]) {
		// In a quotient, an unsolved equation nearly always says that numerator and denominator have a common factor.
		if t.below > 0 && !t.poles && slices.ContainsFunc(b.conditions, isEquation) {
			continue
		}
		poly.Try(func() {
			if candidate, ok := f.substitute(family{bodies, b.conditions}, b.values); ok && (t.below == 0 || !f.allPolynomial(candidate)) {
				families = append(families, candidate)
			}
		})
	}
	return families
}

func (f *finder) allPolynomial(m family) bool {
	return !slices.ContainsFunc(f.unknowns, func(symbol *term.Term) bool { return !f.isPolynomial(m.bodies[symbol]) })
}

func (f *finder) parameter(i int) poly.Atom {
	for len(f.parameters) <= i {
		f.parameters = append(f.parameters, f.ring.Apply(f.ring.Pool.Symbol(f.ring.Pool.FreshName("c"), term.Real)))
	}
	return f.parameters[i]
}

func (f *finder) poles() poly.Poly {
	if len(f.guards) == 0 {
		return f.ring.Variable(0).Poly()
	}
	product := poly.Int(1)
	for _, guard := range f.guards {
		product = product.Mul(guard.P)
	}
	return product
}

// monomials returns those of at most this degree in the first arity variables, the constant first.
func (f *finder) monomials(arity, degree int) []poly.Poly {
	if degree < 0 {
		return nil
	} else if arity == 0 {
		return []poly.Poly{poly.Int(1)}
	}
	all := f.monomials(arity-1, degree)
	for _, m := range f.monomials(arity, degree-1) {
		all = append(all, m.Mul(f.ring.Variable(arity-1).Poly()))
	}
	return all
}

// substitute returns the part of m with these values for parameters, unless it is plainly empty.
func (f *finder) substitute(m family, values poly.Substitution) (family, bool) {
	result := family{bodies: poly.Definitions{}}
	for _, symbol := range f.unknowns {
		body := m.bodies[symbol]
		num, ok := f.ring.Expand(f.ring.Substitute(body.Num, values), nil)
		den, defined := f.ring.Expand(f.ring.Substitute(body.Den, values), nil)
		if !ok || !defined || len(den.Num) == 0 {
			return result, false
		}
		result.bodies[symbol] = poly.Fraction{Num: num.Num.Mul(den.Den), Den: num.Den.Mul(den.Num)}.Reduced()
	}
	for _, l := range m.conditions {
		l = proof.NewLiteral(f.ring.Substitute(l.P, values), l.Signs)
		parts := []proof.Literal{l}
		if l.P.IsConstant() && !l.Holds() {
			return result, false
		} else if l.P.IsConstant() || l.Signs == proof.NonZero {
			parts = nil
			for _, factor := range l.P.Factors() {
				parts = append(parts, proof.NewLiteral(factor, proof.NonZero))
			}
		}
		for _, part := range parts {
			if !slices.ContainsFunc(result.conditions, part.Equal) {
				result.conditions = append(result.conditions, part)
			}
		}
	}
	return result, true
}

// parametersOf returns the parameters of m, those of the highest powers first.
func (f *finder) parametersOf(m family) []poly.Atom {
	var ps []poly.Poly
	for _, body := range m.bodies {
		ps = append(ps, body.Num, body.Den)
	}
	for _, l := range m.conditions {
		ps = append(ps, l.P)
	}
	atoms := f.ring.AllAtoms(ps...)
	slices.Reverse(atoms)
	return slices.DeleteFunc(atoms, func(a poly.Atom) bool { return len(f.ring.Meaning(a).Vars)+len(f.ring.Meaning(a).Args) > 0 })
}

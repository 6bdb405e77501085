package funeq

// Solutions are found and verified among the real functions. That their values are integers
// or rationals then comes down to conditions on the coefficients, which Z3 could not derive.

import (
	"context"
	"slices"

	"github.com/fastsmt/fastsmt/internal/term"
	"github.com/fastsmt/fastsmt/internal/z3"
	"github.com/fastsmt/fastsmt/solve/funeq/internal/builtin"
	"github.com/fastsmt/fastsmt/solve/funeq/internal/ground"
	"github.com/fastsmt/fastsmt/solve/funeq/internal/poly"
)

// kindClaim says that a symbol has values of a kind, at arguments of a kind.
type kindClaim struct {
	symbol            *term.Term
	values, arguments builtin.Kind
}

// asKindClaim returns the claim that assertion is. Further guards are left out, which only makes it stronger.
func asKindClaim(assertion *term.Term) (kindClaim, bool) {
	var guards []*term.Term
	if assertion.Op() == term.Forall {
		assertion = assertion.Body()
	}
	if assertion.Op() == term.Implies {
		guards, assertion = term.Conjuncts(assertion.Arg(0)), assertion.Arg(1)
	}
	kind, t := builtin.Membership(assertion)
	if t != nil && t.Op() == term.Symbol {
		return kindClaim{t, kind, builtin.Integer}, true
	} else if t == nil || t.Op() != term.Apply || builtin.Of(t.Arg(0)) != "" || !poly.IsReal(t.Arg(0)) {
		return kindClaim{}, false
	}
	claim := kindClaim{t.Arg(0), kind, builtin.Integer}
	for _, arg := range t.Args()[1:] {
		own := builtin.Real
		for _, guard := range guards {
			if kind, member := builtin.Membership(guard); member == arg {
				own = max(own, kind)
			}
		}
		if claim.arguments = min(claim.arguments, own); arg.Op() != term.Var {
			return claim, false
		}
	}
	return claim, true
}

// membership says that a polynomial in the parameters is of a kind.
type membership struct {
	p    poly.Poly
	kind builtin.Kind
}

// memberships returns conditions under which m meets the kind claims, and false if it knows of none.
func (f *finder) memberships(m family) (all []membership, ok bool) {
	for _, claim := range f.kinds {
		body := m.bodies[claim.symbol]
		if !f.keepsKind(body, claim) {
			return nil, false
		}
		var parts []poly.Poly
		if x := f.ring.Variable(0); claim.values == builtin.Integer && len(claim.symbol.Sort().Domain()) == 1 && f.isPolynomial(body) {
			// A polynomial has integer values exactly if its differences of each order at 0 are integers.
			for p := body.Num; len(p) > 0; p = f.ring.Substitute(p, poly.Substitution{x: x.Poly().Add(poly.Int(1))}).Sub(p) {
				parts = append(parts, p.In(x)[0])
			}
		} else {
			parts = slices.Concat(f.coefficients(body.Num), f.coefficients(body.Den))
		}
		for _, p := range slices.Backward(parts) {
			whole := func(t poly.Term) bool {
				return (claim.values == builtin.Rational || t.Coefficient.IsInt()) && (t.Monomial == "" ||
					slices.ContainsFunc(all, func(old membership) bool { return old.kind >= claim.values && old.p.Equal(t.Monomial.Poly()) }))
			}
			switch p = slices.DeleteFunc(slices.Clone(p), whole); {
			case len(p) == 0:
			case p.IsConstant():
				return nil, false
			case claim.values == builtin.Rational:
				all = append(all, membership{p.Monic(), claim.values})
			case p[0].Coefficient.Sign() < 0:
				all = append(all, membership{p.Neg(), claim.values})
			default:
				all = append(all, membership{p, claim.values})
			}
		}
	}
	return all, true
}

// meetsKinds reports whether every member of m meets the kind claims.
func (f *finder) meetsKinds(m family) bool {
	memberships, ok := f.memberships(m)
	return ok && len(memberships) == 0
}

// keepsKind reports whether the parts of body that depend on its arguments are of the claimed kind.
func (f *finder) keepsKind(body poly.Fraction, claim kindClaim) bool {
	if !body.Den.IsConstant() && (claim.values == builtin.Integer || claim.arguments == builtin.Real) {
		return false
	}
	return !slices.ContainsFunc(body.Num.Atoms(), func(atom poly.Atom) bool {
		m := f.ring.Meaning(atom)
		if function := builtin.Of(m.Symbol); function == builtin.Step || function == builtin.Floor {
			return false
		}
		return len(m.Args) > 0 || len(m.Vars) > 0 && claim.arguments < claim.values
	})
}

// hasKinds reports whether some member of m meets the kind claims.
func (f *finder) hasKinds(ctx context.Context, m family) bool {
	memberships, ok := f.memberships(m)
	if !ok || len(memberships) == 0 {
		return ok
	}
	// An equation that is still unsolved has no rational root. Inequalities that can hold do so at rationals.
	if slices.ContainsFunc(m.conditions, isEquation) {
		return false
	}
	memberships = slices.DeleteFunc(memberships, func(c membership) bool { return c.kind == builtin.Rational })
	return len(memberships) == 0 || f.decide(ctx, ground.Query{f.condition(m), f.membershipFormula(memberships)}) == z3.Sat
}

func (f *finder) membershipFormula(memberships []membership) *term.Term {
	var all []*term.Term
	for _, c := range memberships {
		all = append(all, c.kind.Has(f.ring.Pool, f.ring.Term(c.p)))
	}
	return f.ring.Pool.And(all...)
}

// amongReals returns a formula of real arithmetic that follows from guard, which may speak of kinds.
func amongReals(pool *term.Pool, guard *term.Term) *term.Term {
	var all []*term.Term
	for _, part := range term.Conjuncts(guard) {
		switch kind, t := builtin.Membership(part); kind {
		case builtin.Real:
			all = append(all, part)
		case builtin.Integer:
			number := func(n int64) *term.Term { return pool.Int64(n, term.Real) }
			all = append(all, pool.Or(pool.Make(term.Le, t, number(-1)), pool.Make(term.Eq, t, number(0)), pool.Make(term.Ge, t, number(1))))
		}
	}
	return pool.And(all...)
}

// kindOfArguments returns the kind that the arguments of all applications of unknowns have by their form and guards.
func (f *finder) kindOfArguments() builtin.Kind {
	least, visits := builtin.Integer, 0
	ofSymbol := func(symbol *term.Term) (kind builtin.Kind) {
		for _, claim := range f.kinds {
			if claim.symbol == symbol {
				kind = max(kind, claim.values)
			}
		}
		return kind
	}
	var visit func(t *term.Term, guards []*term.Term)
	visit = func(t *term.Term, guards []*term.Term) {
		if visits++; visits > 4*maxSubterms {
			least = builtin.Real
			return
		}
		_, depends := f.subject(t)
		switch op := t.Op(); {
		case op == term.Implies:
			guards = slices.Concat(guards, term.Conjuncts(t.Arg(0)))
		case op == term.And:
			guards = slices.Concat(guards, t.Args())
		case op.IsBinder():
			if _, member := builtin.Membership(t); member != nil {
				visit(member, guards)
			} else {
				visit(withConstants(f.ring.Pool, t), guards)
			}
			return
		case depends == atPoint:
			for _, arg := range t.Args()[1:] {
				least = min(least, builtin.KindOf(arg, guards, ofSymbol))
			}
		}
		for _, arg := range t.Args() {
			visit(arg, guards)
		}
	}
	visit(f.ring.Pool.And(f.assertions...), nil)
	// Calls at numbers alone, as in f(1) = 2, confine nothing.
	isGuarded := slices.ContainsFunc(term.Subterms(f.assertions...), func(t *term.Term) bool { _, member := builtin.Membership(t); return member != nil })
	for _, claim := range f.kinds {
		least, isGuarded = min(least, claim.arguments), true
	}
	if !isGuarded {
		return builtin.Real
	}
	return least
}

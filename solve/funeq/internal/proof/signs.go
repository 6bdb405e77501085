package proof

// Signs decide the guards of a restricted domain, and say which factors of an
// equation may be cancelled. The rules are those of school: a square is not
// negative, and a sum or product of positive numbers is positive.

import (
	"slices"

	"github.com/fastsmt/fastsmt/solve/funeq/internal/poly"
)

func (s Signs) times(t Signs) Signs {
	product := (s | t) & Zero
	if s&t&NonZero != 0 {
		product |= Positive
	}
	if s&Positive != 0 && t&Negative != 0 || s&Negative != 0 && t&Positive != 0 {
		product |= Negative
	}
	return product
}

func (s Signs) plus(t Signs) Signs {
	if (s|t)&NonZero == NonZero && s != Zero && t != Zero {
		return anySign
	}
	return (s|t)&NonZero | s&t&Zero
}

func constantSign(p poly.Poly) Signs {
	if len(p) == 0 {
		return Zero
	}
	return signOf(p[0].Coefficient)
}

// estimate is the signs that a polynomial may have, and the facts that say so.
type estimate struct {
	signs Signs
	why   []*fact
}

func (e *estimate) narrow(signs Signs, why ...*fact) {
	if e.signs&signs != e.signs {
		e.signs, e.why = e.signs&signs, slices.Concat(e.why, why)
	}
}

// shapeKey identifies p, which is monic, up to its constant term.
func shapeKey(p poly.Poly) string {
	if last := len(p) - 1; p[last].Monomial == "" {
		p = p[:last]
	}
	if len(p) == 1 {
		return string(p[0].Monomial)
	}
	return p.Key()
}

// recorded is what the bounds say of p itself, which is monic.
func (c *closure) recorded(p poly.Poly) estimate {
	e := estimate{signs: anySign}
	c.ticks += len(p)
	if len(c.known) > 0 {
		for _, f := range c.known[shapeKey(p)] {
			e.narrow(f.clause[0].Signs.plus(1<<(p.ConstantTerm().Compare(f.poly().ConstantTerm())+1)), f)
		}
	}
	return e
}

// termwise adds what the signs of p's atoms say.
func (c *closure) termwise(p poly.Poly) estimate {
	e, sum := c.recorded(p), estimate{signs: Zero}
	for _, t := range p {
		signs := signOf(t.Coefficient)
		for atom, power := range t.Monomial.Powers() {
			factor := c.recorded(atom.Poly())
			if power%2 == 0 {
				factor.signs = factor.signs&Zero | Positive
			}
			signs, sum.why = signs.times(factor.signs), append(sum.why, factor.why...)
		}
		if sum.signs = sum.signs.plus(signs); sum.signs == anySign {
			return e
		}
	}
	e.narrow(sum.signs, sum.why...)
	return e
}

// plainly is termwise for any polynomial.
func (c *closure) plainly(p poly.Poly) estimate {
	if p.IsConstant() {
		return estimate{signs: constantSign(p)}
	}
	e := c.termwise(p.Monic())
	if e.signs != 0 {
		e.signs = e.signs.times(signOf(p[0].Coefficient))
	}
	return e
}

// evident adds what the signs of p's factors say.
func (c *closure) evident(p poly.Poly) estimate {
	if p.IsConstant() {
		return estimate{signs: constantSign(p)}
	}
	e := c.termwise(p.Monic())
	if factors := c.factors(p); e.signs&Zero != 0 && len(factors) > 1 {
		whole := estimate{Positive, []*fact{product(factors...)}}
		for _, factor := range factors {
			next := c.termwise(factor)
			whole = estimate{whole.signs.times(next.signs), append(whole.why, next.why...)}
		}
		e.narrow(whole.signs, whole.why...)
	}
	if e.signs != 0 {
		e.signs = e.signs.times(signOf(p[0].Coefficient))
	}
	return e
}

// decide returns signs of l's polynomial that are all within l or all outside it, if it can.
func (c *closure) decide(l Literal) estimate {
	e := c.evident(l.P)
	open := func() bool { return e.signs&l.Signs != 0 && e.signs&^l.Signs != 0 }
	if !open() {
		return e
	}
	p, used := c.reduce(l.P)
	if len(used) > 0 {
		reduced := c.evident(p)
		e.narrow(reduced.signs, slices.Concat(used, reduced.why)...)
	}
	if !open() || p.IsConstant() {
		return e
	}
	// With 1/q in p, the product p·q is simpler, and p is not zero if that is not.
	for range 3 {
		top := c.ring.Meaning(p[0].Monomial.At(0))
		if top.Symbol != nil {
			break
		}
		var more []*fact
		used = append(used, product(p, top.Args[0]))
		p, more = c.reduce(p.Mul(top.Args[0]))
		used = append(used, more...)
		if cleared := c.evident(p); cleared.signs&Zero == 0 {
			e.narrow(NonZero, slices.Concat(used, cleared.why)...)
			break
		} else if p.IsConstant() {
			break
		}
	}
	return e
}

// simplify returns f without its false literals, or nil if one is true.
func (c *closure) simplify(f *fact) *fact {
	var open Clause
	why := []*fact{f}
	for _, l := range slices.Backward(f.clause) {
		switch e := c.decide(l); {
		case e.signs&l.Signs == 0:
			why = append(why, e.why...)
		case e.signs&^l.Signs == 0:
			return nil
		default:
			open = append(open, l)
		}
	}
	if len(open) == len(f.clause) {
		return f
	}
	slices.Reverse(open)
	return derive(open, why...)
}

// bound records an inequality or disequality, with what it says of its factors.
func (c *closure) bound(f *fact) {
	l := f.clause[0]
	switch e := c.evident(l.P); {
	case e.signs&l.Signs == 0:
		c.file(derive(nil, append(e.why, f)...))
		return
	case e.signs&l.Signs == Zero:
		if len(l.P) > 0 && c.first("tight"+l.key()) {
			c.file(equation(l.P, append(e.why, f)...))
		}
		return
	case l.P.IsConstant(), c.recorded(l.P).signs&^l.Signs == 0:
		return
	}
	c.record(f)
	c.bounds = append(c.bounds, f)
	if factors := c.factors(l.P); len(factors) > 1 && l.Signs&Zero == 0 {
		for _, factor := range factors {
			c.file(derive(Clause{{factor, NonZero}}, f, product(factors...)))
		}
	}
}

func (c *closure) record(f *fact) {
	key := shapeKey(f.poly())
	c.known[key] = append(c.known[key], f)
}

// cancelFactors returns the equation f without repeated factors and those that are not zero.
func (c *closure) cancelFactors(f *fact) *fact {
	if f.poly().IsConstant() {
		return derive(nil, f)
	}
	if e := c.termwise(f.poly()); e.signs&Zero == 0 {
		return derive(nil, append(e.why, f)...)
	}
	factors := c.factors(f.poly())
	if len(factors) == 1 {
		return f
	}
	rest, why := poly.Int(1), []*fact{f}
	var kept []poly.Poly
	for i, factor := range factors {
		if e := c.termwise(factor); e.signs&Zero == 0 {
			why = append(why, e.why...)
		} else if !slices.ContainsFunc(factors[:i], factor.Equal) {
			rest, kept = rest.Mul(factor), append(kept, factor)
		}
	}
	if rest.Equal(f.poly()) {
		return f
	}
	return equation(rest, append(why, product(factors...), product(kept...))...)
}

// factors is Poly.Factors with a memory, for polynomials small enough to be worth it.
func (s *Search) factors(p poly.Poly) []poly.Poly {
	if p = p.Monic(); p[0].Monomial.Degree() == 1 && len(p) <= 2 && (len(p) == 1 || p[1].Monomial.Degree() <= 1) {
		return []poly.Poly{p}
	}
	key := p.Key()
	s.ticks += len(p)
	if s.factored[key] == nil {
		if len(s.factored) > 200_000 {
			clear(s.factored)
		}
		s.ticks += 10 * len(p)
		s.factored[key] = p.Factors()
	}
	return s.factored[key]
}

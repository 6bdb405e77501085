package poly

// Factoring is what turns an equation into cases. The polynomials that matter
// are small, and a few school methods find nearly all their factors: a common
// factor of the coefficients, the quadratic formula, and trying simple roots.
// A factor that is missed loses a case split, never soundness.

import "slices"

const maxFactored = 24 // terms

// Divide returns p/q if q, which is not zero, divides p.
func (p Poly) Divide(q Poly) (Poly, bool) {
	if len(p) > 0 && !q[len(q)-1].Monomial.Divides(p[len(p)-1].Monomial) {
		return nil, false
	}
	if q.IsConstant() {
		if q[0].Coefficient == one {
			return p, true
		}
		return p.Scale(q[0].Coefficient.Inverse()), true
	}
	var quotient Poly
	for inverse := q[0].Coefficient.Inverse(); len(p) > 0; {
		if !q[0].Monomial.Divides(p[0].Monomial) || len(quotient) > 500 {
			return nil, false
		}
		t := Term{p[0].Monomial.Without(q[0].Monomial), p[0].Coefficient.mul(inverse)}
		quotient, p = append(quotient, t), p.AddMultiple(t.Coefficient.Neg(), t.Monomial, q)
	}
	return quotient, true
}

// Factors returns monic polynomials, with repeats, whose product is p.Monic(). A constant has none.
func (p Poly) Factors() []Poly {
	if p.IsConstant() {
		return nil
	}
	p = p.Monic()
	if divisor := p.divisor(); divisor != nil {
		quotient, _ := p.Divide(divisor)
		return append(divisor.Factors(), quotient.Factors()...)
	}
	return []Poly{p}
}

// DistinctFactors returns the factors without repeats.
func (p Poly) DistinctFactors() []Poly {
	var distinct []Poly
	for _, factor := range p.Factors() {
		if !slices.ContainsFunc(distinct, factor.Equal) {
			distinct = append(distinct, factor)
		}
	}
	return distinct
}

// divisor returns a proper divisor of p, or nil.
func (p Poly) divisor() Poly {
	if p[0].Monomial.Degree() == 1 && (len(p) == 1 || p[1].Monomial == "" || p[1].Monomial.At(0) != p[0].Monomial.At(0)) {
		return nil
	}
	divides := func(q Poly) bool {
		quotient, ok := p.Divide(q)
		return ok && !quotient.IsConstant()
	}
	for atom := range p[len(p)-1].Monomial.Powers() {
		if divides(atom.Poly()) {
			return atom.Poly()
		}
	}
	if len(p) > maxFactored {
		return nil
	}
	atoms := p.Atoms()
	var lowest []Poly // p in the atom of lowest degree
	var main Atom
	for _, atom := range atoms {
		if in := p.In(atom); lowest == nil || len(in) < len(lowest) {
			lowest, main = in, atom
		}
	}
	leading := lowest[len(lowest)-1].Factors()
	if i := slices.IndexFunc(leading, divides); i >= 0 {
		return leading[i]
	}
	var candidates []Poly
	switch len(lowest) - 1 {
	case 1:
	case 2:
		a, b, c := lowest[2], lowest[1], lowest[0]
		if root, ok := b.Mul(b).Sub(a.Mul(c).Scale(Ratio(4, 1))).Sqrt(); ok {
			candidates = a.Mul(main.Poly()).Scale(Ratio(2, 1)).Add(b).Add(root).Factors()
		}
	default:
		candidates = simpleRoots(main, leading, lowest[0].Factors())
	}
	if i := slices.IndexFunc(candidates, divides); i >= 0 {
		return candidates[i]
	}
	return nil
}

// simpleRoots returns u·main - k·v for small numbers k, where u divides the leading and v the trailing coefficient.
func simpleRoots(main Atom, leading, trailing []Poly) []Poly {
	few := func(factors []Poly) []Poly {
		divisors := append([]Poly{Int(1)}, factors[:min(len(factors), 1)]...)
		if len(factors) > 1 {
			divisors = append(divisors, factors[0].Mul(factors[1]))
		}
		return divisors
	}
	numbers := [][2]int64{{1, 1}, {2, 1}, {1, 2}}
	if len(leading)+len(trailing) == 0 {
		numbers = append(numbers, [][2]int64{{3, 1}, {4, 1}, {5, 1}, {6, 1}, {1, 3}, {2, 3}, {3, 2}, {1, 4}}...)
	}
	var candidates []Poly
	for _, u := range few(leading) {
		u = u.Mul(main.Poly())
		for _, v := range few(trailing) {
			for _, k := range numbers {
				candidates = append(candidates, u.AddMultiple(Ratio(k[0], k[1]), "", v), u.AddMultiple(Ratio(-k[0], k[1]), "", v))
			}
		}
	}
	return candidates
}

// Sqrt finds the root of a perfect square term by term, as in long division.
func (p Poly) Sqrt() (Poly, bool) {
	if len(p) == 0 {
		return nil, true
	}
	coefficient, ok := p[0].Coefficient.sqrt()
	if !ok {
		return nil, false
	}
	var half Monomial
	for atom, power := range p[0].Monomial.Powers() {
		if power%2 != 0 {
			return nil, false
		}
		for range power / 2 {
			half += atom.Monomial()
		}
	}
	root := Poly{{half, coefficient}}
	for range len(p) + 1 {
		rest := p.Sub(root.Mul(root))
		if len(rest) == 0 {
			return root, true
		}
		next, ok := rest[:1].Divide(root[:1].Scale(Ratio(2, 1)))
		if !ok {
			break
		}
		root = root.Add(next)
	}
	return nil, false
}

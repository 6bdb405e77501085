package funeq

// Comparing coefficients does not work for roots, exponentials or pieces. Their shapes have few
// parameters, so each is tried with small numbers, and with an odd one that stands for any.

import (
	"context"
	"math/big"
	"slices"

	"github.com/fastsmt/fastsmt/internal/term"
	"github.com/fastsmt/fastsmt/solve/funeq/internal/builtin"
	"github.com/fastsmt/fastsmt/solve/funeq/internal/poly"
	"github.com/fastsmt/fastsmt/solve/funeq/internal/proof"
)

const (
	maxShapeParameters = 4
	maxShapeCandidates = 24 // that Z3 is asked about, over all shapes
	maxShapeFamilies   = 4  // more would be samples of an endless variety
)

// shape makes a body from new parameters.
type shape func(parameter func() poly.Poly) poly.Poly

func (f *finder) call(function builtin.Function, arg poly.Poly) poly.Poly {
	return f.ring.Call(function.Symbol(f.ring.Pool), arg)
}

func (f *finder) shapes() (all []shape) {
	x, one := f.ring.Variable(0).Poly(), poly.Int(1)
	ln, floor, root := f.call(builtin.Ln, x), f.call(builtin.Floor, x), f.call(builtin.Sqrt, x)
	power := func(base, exponent poly.Poly) poly.Poly {
		return f.call(builtin.Exp, exponent.Mul(f.call(builtin.Ln, base)))
	}
	add := func(s shape) { all = append(all, s) }
	if slices.Contains(term.Symbols(f.assertions...), builtin.Exp.Symbol(f.ring.Pool)) {
		add(func(p func() poly.Poly) poly.Poly { return p().Mul(f.call(builtin.Exp, x)).Add(p()) })
	}
	add(func(p func() poly.Poly) poly.Poly { return p().Mul(power(p(), x)) })
	add(func(p func() poly.Poly) poly.Poly { return p().Mul(power(p(), x)).Add(p()) })
	add(func(p func() poly.Poly) poly.Poly { return p().Mul(x).Mul(power(p(), x)) })
	add(func(p func() poly.Poly) poly.Poly { return p().Mul(power(x, p())) })
	curves := []poly.Poly{root, f.call(builtin.Cbrt, x), ln, x.Mul(ln)}
	isDiscrete := f.kindOfArguments() == builtin.Integer
	if !isDiscrete {
		curves = append(curves, floor, x.Sub(floor), f.call(builtin.Floor, x.Neg()))
	}
	for _, curve := range curves {
		add(func(p func() poly.Poly) poly.Poly { return p().Mul(curve).Add(p()) })
	}

	// at is 1 at a point and 0 elsewhere.
	at := func(point poly.Poly) poly.Poly {
		return one.Sub(f.call(builtin.Step, x.Sub(point))).Sub(f.call(builtin.Step, point.Sub(x)))
	}
	pieces := []poly.Poly{one, x, x.Pow(2)}
	exceptAt := func(point poly.Poly) {
		for _, piece := range pieces[:2] {
			if proof.HoldsAt(f.ring, f.guards, point) {
				add(func(p func() poly.Poly) poly.Poly { return p().Mul(piece).Add(p().Mul(at(point))) })
			}
		}
	}
	step := poly.Constant(poly.Ratio(1, 2))
	if isDiscrete {
		step = one
	}
	for i, cut := range []poly.Poly{nil, one} {
		if exceptAt(cut); !proof.HoldsAt(f.ring, f.guards, cut.Add(step)) || !proof.HoldsAt(f.ring, f.guards, cut.Sub(step)) {
			continue
		}
		above, below := f.call(builtin.Step, x.Sub(cut)), f.call(builtin.Step, cut.Sub(x))
		for _, right := range pieces[:3-i] {
			for _, left := range pieces[:3-i] {
				add(func(p func() poly.Poly) poly.Poly {
					sides := p().Mul(right).Mul(above).Add(p().Mul(left).Mul(below))
					if proof.HoldsAt(f.ring, f.guards, cut) {
						return sides.Add(p().Mul(at(cut)))
					}
					return sides
				})
			}
		}
	}
	exceptAt(one.Neg())
	return all
}

// trial is a value for a parameter. If it is free, the parameter stays, and the number only stands for it.
type trial struct {
	value *big.Rat
	free  bool
}

func (f *finder) trials() []trial {
	all := []trial{{big.NewRat(1373, 1000), true}, {big.NewRat(-617, 1000), true}, {big.NewRat(431, 1000), true}}
	numbers := []*big.Rat{new(big.Rat), big.NewRat(1, 1), big.NewRat(-1, 1), big.NewRat(2, 1), big.NewRat(-2, 1), big.NewRat(1, 2)}
	for _, t := range term.Subterms(f.assertions...) {
		if t.Op() == term.Number && len(numbers) < 8 && !slices.ContainsFunc(numbers, func(n *big.Rat) bool { return n.Cmp(t.Value()) == 0 }) {
			numbers = append(numbers, t.Value())
		}
	}
	for _, n := range numbers {
		all = append(all, trial{value: n})
	}
	return all
}

// findShapes adds the solutions that have one of the shapes, the same for each function.
func (f *finder) findShapes(ctx context.Context) {
	room, most := maxShapeCandidates, len(f.families)+maxShapeFamilies
	for _, s := range f.shapes() {
		poly.Try(func() {
			for _, candidate := range f.fitShape(ctx, s) {
				if room > 0 && len(f.families) < most && !f.isKnown(ctx, candidate) {
					room--
					f.consider(ctx, candidate)
				}
			}
		})
	}
}

// fitShape returns the members of s that pass at the sample points, those with the most free parameters first.
func (f *finder) fitShape(ctx context.Context, s shape) (candidates []family) {
	whole, count := family{bodies: poly.Definitions{}}, 0
	parameter := func() poly.Poly {
		count++
		return f.parameter(count - 1).Poly()
	}
	for _, symbol := range f.unknowns {
		switch len(symbol.Sort().Domain()) {
		case 0:
			whole.bodies[symbol] = poly.Whole(parameter())
		case 1:
			whole.bodies[symbol] = poly.Whole(s(parameter))
		default:
			return nil
		}
	}
	if count > maxShapeParameters || ctx.Err() != nil {
		return nil
	}
	formula := f.interpret(f.ring.Pool.And(f.assertions...), whole)
	if sizeAsTree(formula) > maxSubterms {
		return nil
	}
	numeric := sampler{cells: map[*term.Term]*float64{}}
	passes, trials := numeric.compile(formula), f.trials()
	var found [][]trial
	var try func(chosen []trial)
	try = func(chosen []trial) {
		if len(chosen) == count {
			if passes() == 1 {
				found = append(found, slices.Clone(chosen))
			}
			return
		}
		cell := numeric.cell(f.ring.Meaning(f.parameters[len(chosen)]).Symbol)
		for _, t := range trials {
			if *cell, _ = t.value.Float64(); t.free {
				*cell *= 1 + float64(len(chosen))/17 // free parameters differ
			}
			if len(found) < 300 && ctx.Err() == nil {
				try(append(chosen, t))
			}
		}
	}
	if !numeric.skip {
		try(nil)
	}
	fixed := func(chosen []trial) int {
		return len(slices.DeleteFunc(slices.Clone(chosen), func(t trial) bool { return t.free }))
	}
	slices.SortStableFunc(found, func(a, b []trial) int { return fixed(a) - fixed(b) })
	var kept [][]trial
	for _, chosen := range found {
		if slices.ContainsFunc(kept, func(wider []trial) bool {
			return slices.EqualFunc(wider, chosen, func(a, b trial) bool { return a.free || a == b })
		}) {
			continue
		}
		values := poly.Substitution{}
		for i, t := range chosen {
			if !t.free {
				values[f.parameters[i]] = poly.Constant(poly.FromRat(t.value))
			}
		}
		if candidate, ok := f.substitute(whole, values); ok && f.isShaped(candidate) && !f.hasRootAsPower(candidate) {
			kept, candidates = append(kept, chosen), append(candidates, f.withPositiveBases(candidate))
		}
	}
	return candidates
}

// sizeAsTree returns the size of t with its shared parts written out, or some number past maxSubterms.
func sizeAsTree(t *term.Term) int {
	sizes := map[*term.Term]int{}
	for _, u := range term.Subterms(t) {
		sizes[u] = 1
		for _, arg := range u.Args() {
			sizes[u] = min(sizes[u]+sizes[arg], maxSubterms+1)
		}
	}
	return sizes[t]
}

// isShaped reports whether m is more than a quotient of polynomials, and has a value where it should.
func (f *finder) isShaped(m family) (shaped bool) {
	for _, body := range m.bodies {
		pieces := f.pieces(body)
		shaped = shaped || len(pieces) > 1
		for _, atom := range f.ring.AllAtoms(pieces[0].body.Num) {
			meaning := f.ring.Meaning(atom)
			if builtin.Of(meaning.Symbol) == builtin.Ln && meaning.Args[0].IsConstant() && meaning.Args[0].ConstantTerm().Sign() <= 0 {
				return false
			}
			shaped = shaped || builtin.Of(meaning.Symbol) != "" && len(meaning.Vars) > 0
		}
	}
	return shaped
}

// withPositiveBases returns m with the condition c > 0 for each c^x in it.
func (f *finder) withPositiveBases(m family) family {
	for _, symbol := range f.unknowns {
		for _, atom := range f.ring.AllAtoms(m.bodies[symbol].Num) {
			if log := f.ring.Meaning(atom); builtin.Of(log.Symbol) == builtin.Ln && len(log.Vars) == 0 && !log.Args[0].IsConstant() {
				m.conditions = append(m.conditions, proof.NewLiteral(log.Args[0], proof.Positive))
			}
		}
	}
	return m
}

// roots gives each root of x as a power.
func (f *finder) roots() poly.Substitution {
	x, powers := f.ring.Variable(0).Poly(), poly.Substitution{}
	for i, root := range []builtin.Function{builtin.Sqrt, builtin.Cbrt} {
		powers[f.ring.Apply(root.Symbol(f.ring.Pool), x)] = f.call(builtin.Exp, f.call(builtin.Ln, x).Scale(poly.Ratio(1, int64(i+2))))
	}
	return powers
}

// hasRootAsPower reports whether m has x^(1/2), which the shape of sqrt(x) gives in a better form.
func (f *finder) hasRootAsPower(m family) bool {
	for _, power := range f.roots() {
		for _, body := range m.bodies {
			if slices.Contains(body.Num.Atoms(), power[0].Monomial.At(0)) {
				return true
			}
		}
	}
	return false
}

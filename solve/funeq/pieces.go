package funeq

// A piecewise body is a polynomial in steps, each of which is 1 on one side of a point and 0 elsewhere.

import (
	"slices"

	"github.com/fastsmt/fastsmt/solve/funeq/internal/builtin"
	"github.com/fastsmt/fastsmt/solve/funeq/internal/poly"
	"github.com/fastsmt/fastsmt/solve/funeq/internal/proof"
)

// piece is a body without steps, for where x - cut has some signs.
type piece struct {
	where proof.Literal
	body  poly.Fraction
}

// cutsOf returns the points at which bodies have a step, in order.
func (f *finder) cutsOf(bodies ...poly.Fraction) (cuts []poly.Number) {
	for _, body := range bodies {
		for _, atom := range body.Num.Atoms() {
			if m := f.ring.Meaning(atom); builtin.Of(m.Symbol) == builtin.Step {
				cuts = append(cuts, m.Args[0].Monic().ConstantTerm().Neg())
			}
		}
	}
	slices.SortFunc(cuts, poly.Number.Compare)
	return slices.Compact(cuts)
}

// beside returns body just below cut, at it, or just above it, as side is -1, 0 or 1.
func (f *finder) beside(body poly.Fraction, cut poly.Number, side int64) poly.Fraction {
	x, values := f.ring.Variable(0), poly.Substitution{}
	point := poly.Constant(cut).Add(poly.Constant(poly.Ratio(side, 1000)))
	for _, atom := range body.Num.Atoms() {
		if m := f.ring.Meaning(atom); builtin.Of(m.Symbol) == builtin.Step {
			values[atom] = poly.Int(int64(max(f.ring.Substitute(m.Args[0], poly.Substitution{x: point}).ConstantTerm().Sign(), 0)))
		}
	}
	if side == 0 {
		values[x] = point
	}
	return poly.Fraction{Num: f.ring.Substitute(body.Num, values), Den: f.ring.Substitute(body.Den, values)}
}

// pieces returns body, which has at most one cut, in as few pieces as it can.
func (f *finder) pieces(body poly.Fraction) []piece {
	cuts := f.cutsOf(body)
	if cuts == nil {
		return []piece{{body: body}}
	}
	cut := cuts[0]
	where := func(signs proof.Signs) proof.Literal {
		return proof.Literal{P: f.ring.Variable(0).Poly().Sub(poly.Constant(cut)), Signs: signs}
	}
	at := piece{where(proof.Zero), f.beside(body, cut, 0)}
	all := []piece{{where(proof.Positive), f.beside(body, cut, 1)}, {where(proof.Negative), f.beside(body, cut, -1)}}
	if all[0].body.Num.Equal(all[1].body.Num) {
		all = []piece{{where(proof.NonZero), all[0].body}}
	}
	for i, side := range all {
		if f.beside(side.body, cut, 0).Num.Equal(at.body.Num) {
			all[i].where.Signs |= proof.Zero
			return all
		}
	}
	if !proof.HoldsAt(f.ring, f.guards, poly.Constant(cut)) {
		return all
	}
	return append(all, at)
}

// formatBody returns body as people write it.
func (f *finder) formatBody(body poly.Fraction) string {
	pieces := f.pieces(body)
	text := f.ring.FormatFraction(pieces[0].body)
	if len(pieces) == 1 {
		return text
	}
	text = "(" + text + " if " + pieces[0].where.Format(f.ring)
	for _, p := range pieces[1:] {
		text += "; " + f.ring.FormatFraction(p.body) + " if " + p.where.Format(f.ring)
	}
	return text + ")"
}

// continuity returns conditions on x under which body is continuous there, and false if it knows of none.
func (f *finder) continuity(body poly.Fraction) (conditions []proof.Literal, ok bool) {
	x := f.ring.Variable(0).Poly()
	conditions = []proof.Literal{proof.NewLiteral(body.Den, proof.NonZero)}
	for _, cut := range f.cutsOf(body) {
		if slices.ContainsFunc([]int64{-1, 1}, func(side int64) bool {
			return !f.beside(f.beside(body, cut, side), cut, 0).Num.Equal(f.beside(body, cut, 0).Num)
		}) {
			conditions = append(conditions, proof.NewLiteral(x.Sub(poly.Constant(cut)), proof.NonZero))
		}
	}
	for _, atom := range f.ring.AllAtoms(body.Num) {
		switch m := f.ring.Meaning(atom); builtin.Of(m.Symbol) {
		case builtin.Sqrt:
			conditions = append(conditions, proof.NewLiteral(m.Args[0], proof.Positive|proof.Zero))
		case builtin.Ln:
			conditions = append(conditions, proof.NewLiteral(m.Args[0], proof.Positive))
		case builtin.Cbrt, builtin.Exp, builtin.Step:
		default:
			if len(m.Args) > 0 {
				return nil, false
			}
		}
	}
	return conditions, true
}

package funeq

// A candidate satisfies the equations, but side conditions such as f(x) > 0 may
// hold for some of its parameters only. The parameters' range is cut into cells,
// Z3 verifies each cell against the assertions as written, and neighbours are joined.

import (
	"context"
	"math/big"
	"slices"

	"github.com/fastsmt/fastsmt/internal/term"
	"github.com/fastsmt/fastsmt/internal/z3"
	"github.com/fastsmt/fastsmt/solve/funeq/internal/ground"
	"github.com/fastsmt/fastsmt/solve/funeq/internal/poly"
	"github.com/fastsmt/fastsmt/solve/funeq/internal/proof"
)

// box gives each parameter a range of cells. Cell 2i+1 is cut i, and the even cells lie between the cuts.
type box [][2]int

// verifiedCells returns the parts of candidate that are solutions.
func (f *finder) verifiedCells(ctx context.Context, candidate family) []family {
	parameters := f.parametersOf(candidate)
	if len(parameters) == 0 || len(parameters) > 3 || f.hopeless(ctx, candidate) {
		return nil
	}
	cuts := f.cuts(len(parameters))
	boxes := []box{nil}
	for range parameters {
		var longer []box
		for _, b := range boxes {
			for cell := range 2*len(cuts) + 1 {
				longer = append(longer, append(slices.Clip(b), [2]int{cell, cell}))
			}
		}
		boxes = longer
	}
	var valid []box
	var parts []family
	for _, b := range boxes {
		if part, ok := f.restrict(candidate, parameters, cuts, b); ok {
			valid, parts = append(valid, b), append(parts, part)
		}
	}
	boxes = nil
	for i, ok := range f.verified(ctx, parts...) {
		if ok && f.hasMembers(ctx, parts[i]) {
			boxes = append(boxes, valid[i])
		}
	}
	parts = nil
	for _, b := range join(boxes) {
		// A joined box is verified anew: a cell's body may have lost a pole by cancellation.
		if part, ok := f.restrict(candidate, parameters, cuts, b); ok && f.verified(ctx, part)[0] {
			parts = append(parts, part)
		}
	}
	return parts
}

// hopeless reports whether the assertions without variables already rule out every member of m.
func (f *finder) hopeless(ctx context.Context, m family) bool {
	query := ground.Query{f.condition(m)}
	for _, assertion := range f.assertions {
		if !assertion.HasVar() {
			query = append(query, f.interpret(assertion, m))
		}
	}
	return len(query) > 1 && f.decide(ctx, query) == z3.Unsat
}

// cuts returns where to cut the range of each of so many parameters, in order.
func (f *finder) cuts(parameters int) []*big.Rat {
	cuts := []*big.Rat{new(big.Rat)}
	if parameters > 2 {
		return cuts
	}
	cuts = append(cuts, big.NewRat(1, 1), big.NewRat(-1, 1))
	for _, t := range term.Subterms(f.assertions...) {
		if t.Op() == term.Number && t.Value().Sign() != 0 && len(cuts) < 9 && parameters == 1 {
			cuts = append(cuts, t.Value(), new(big.Rat).Neg(t.Value()))
		}
	}
	slices.SortFunc(cuts, (*big.Rat).Cmp)
	return slices.CompactFunc(cuts, func(a, b *big.Rat) bool { return a.Cmp(b) == 0 })
}

func (f *finder) restrict(m family, parameters []poly.Atom, cuts []*big.Rat, b box) (family, bool) {
	values := poly.Substitution{}
	m.conditions = slices.Clip(m.conditions)
	cut := func(i int) poly.Poly { return poly.Constant(poly.FromRat(cuts[i])) }
	for i, parameter := range parameters {
		low, high := b[i][0], b[i][1]
		if low == high && low%2 == 1 {
			values[parameter] = cut(low / 2)
			continue
		}
		if low > 0 {
			m.conditions = append(m.conditions, proof.NewLiteral(parameter.Poly().Sub(cut((low-1)/2)), proof.Positive|proof.Zero*proof.Signs(low%2)))
		}
		if high < 2*len(cuts) {
			m.conditions = append(m.conditions, proof.NewLiteral(parameter.Poly().Sub(cut(high/2)), proof.Negative|proof.Zero*proof.Signs(high%2)))
		}
	}
	return f.substitute(m, values)
}

// join merges boxes that touch and differ in one parameter.
func join(boxes []box) []box {
	for i, a := range boxes {
		for j, b := range boxes {
			for k := range a {
				if a[k][1]+1 == b[k][0] && slices.Equal(a[:k], b[:k]) && slices.Equal(a[k+1:], b[k+1:]) {
					boxes[i][k][1] = b[k][1]
					return join(slices.Delete(boxes, j, j+1))
				}
			}
		}
	}
	return boxes
}

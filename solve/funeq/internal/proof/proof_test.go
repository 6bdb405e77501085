package proof

import (
	"testing"

	"github.com/fastsmt/fastsmt/internal/term"
	"github.com/fastsmt/fastsmt/internal/worker/workertest"
	"github.com/fastsmt/fastsmt/solve/funeq/internal/ground"
	"github.com/fastsmt/fastsmt/solve/funeq/internal/poly"
)

func TestSignsAgreeWithIntegers(t *testing.T) {
	sign := func(n int64) Signs { return signOf(poly.Ratio(n, 1)) }
	for s := Negative; s <= anySign; s++ {
		for u := Negative; u <= anySign; u++ {
			var sums, products Signs
			for a := int64(-2); a <= 2; a++ {
				for b := int64(-2); b <= 2; b++ {
					if sign(a)&s != 0 && sign(b)&u != 0 {
						sums, products = sums|sign(a+b), products|sign(a*b)
					}
				}
			}
			if s.plus(u) != sums || s.times(u) != products {
				t.Errorf("%03b and %03b: sum %03b, want %03b; product %03b, want %03b", s, u, s.plus(u), sums, s.times(u), products)
			}
		}
	}
}

// A fault in the search must not become a proof.
func TestConfirmRejectsWrongSteps(t *testing.T) {
	runner, _ := workertest.Pool(t, 1)
	s := newSearch(t.Context(), &ground.Oracle{Runner: runner, Pool: term.NewPool()}, nil, styles[0])
	p := s.ring.Apply(s.ring.Fresh(term.Real, "p")).Poly()
	state := func(p poly.Poly, signs Signs) *fact {
		l := NewLiteral(p, signs)
		return &fact{clause: Clause{l}, origin: given, source: l.Term(s.ring)}
	}
	square, one := state(p.Mul(p).Sub(poly.Int(1)), Zero), p.Sub(poly.Int(1))
	for name, c := range map[string]struct {
		conflict *fact
		valid    bool
	}{
		"right":           {derive(nil, square, state(p, Zero)), true},
		"lost root":       {derive(nil, equation(one, square), state(one, NonZero)), false},
		"open hypothesis": {derive(nil, square, assume(NewLiteral(p, Zero))), false},
		"lost hypothesis": {&fact{parents: []*fact{derive(nil, square, assume(NewLiteral(p, Zero)))}}, false},
	} {
		if got := s.confirm(c.conflict, ground.Quick) != nil; got != c.valid {
			t.Errorf("%s: confirmed is %t", name, got)
		}
	}
}

package bounded

import (
	"context"
	"math/big"
	"slices"

	"github.com/fastsmt/fastsmt/internal/term"
)

const maxBits = 1 << 20

// problem is what every technique starts from. It is read-only.
type problem struct {
	*system
	pool     *term.Pool
	original []*term.Term
	symbols  []*term.Term

	// A symbol that must be huge is searched as a small distance from its bound.
	assertions []*term.Term              // original, with shifts applied
	shifts     map[*term.Term]*term.Term // a symbol to its sum with a constant

	space []interval // for each variable: the bounds that the formula implies, within the user's
	bound int64
	cut   bool // the user's bound leaves out values that the formula may allow
}

// newProblem returns nil and a result if there is nothing to search.
func newProblem(ctx context.Context, pool *term.Pool, assertions []*term.Term, bound int64) (*problem, Result) {
	if mayExplode(assertions) {
		return nil, unknown("a term may have more than a million bits")
	}
	p := &problem{pool: pool, original: assertions, assertions: assertions, symbols: term.Symbols(assertions...), bound: min(bound, largest)}
	var err error
	if p.system, err = encode(ctx, p.symbols, assertions); err == nil && bound <= 0 && p.shift() {
		p.system, err = encode(ctx, p.symbols, p.assertions)
	}
	if err != nil {
		return nil, unknown(err.Error())
	}
	implied, consistent := impliedBounds(p.system)
	if !consistent {
		return nil, p.exhausted("interval propagation")
	}
	p.space = slices.Clone(implied)
	for v := 0; v < len(p.symbols) && bound > 0; v++ {
		p.space[v] = implied[v].meet(interval{-p.bound, p.bound})
		p.cut = p.cut || p.space[v] != implied[v]
		if p.space[v].empty() {
			return nil, p.exhausted("")
		}
	}
	return p, Result{}
}

// mayExplode reports whether a term may have more than maxBits at a point of 64-bit values, as
// repeated squaring can. Checking a model exactly would then take too long.
func mayExplode(assertions []*term.Term) bool {
	sizes := map[*term.Term]int{}
	for _, t := range term.Subterms(assertions...) {
		size := 0
		switch t.Op() {
		case term.Number:
			size = t.Value().Num().BitLen()
		case term.Symbol:
			size = 64
		case term.Mul:
			for _, arg := range t.Args() {
				size += sizes[arg]
			}
		default:
			for _, arg := range t.Args() {
				size = max(size, sizes[arg]+1)
			}
		}
		if t.Sort() == term.Bool {
			size = 0
		}
		if sizes[t] = size; size > maxBits {
			return true
		}
	}
	return false
}

// shift moves the origin of each symbol that an assertion keeps far from zero, and reports whether there is one.
func (p *problem) shift() bool {
	p.shifts = map[*term.Term]*term.Term{}
	for _, a := range p.facts() {
		offset, terms := a.polynomial.split()
		if !a.isBound() || offset.BitLen() < 24 || a.relation == notZero || a.relation == atLeastZero && offset.Sign() > 0 {
			continue
		}
		if v := int(terms[0].variables[0]); v < len(p.symbols) && p.symbols[v].Sort() == term.Int {
			origin := new(big.Int).Mul(offset, terms[0].coefficient)
			p.shifts[p.symbols[v]] = p.pool.Make(term.Add, p.symbols[v], p.number(origin.Neg(origin)))
		}
	}
	if len(p.shifts) > 0 {
		p.assertions = []*term.Term{p.pool.Substitute(p.pool.And(p.original...), p.shifts)}
	}
	return len(p.shifts) > 0
}

func (p *problem) number(value *big.Int) *term.Term {
	return p.pool.Number(new(big.Rat).SetInt(value), term.Int)
}

package lower

// Z3's models of functions are mostly finite tables, so it seldom finds one in which
// a symbol equals a lambda. An equation that is asserted outright is unfolded. One
// that is only a possibility can be too: f is "if b then the lambda, else some other
// function", for a new Boolean b, and the equation is then b. That loses no model.

import (
	"slices"

	"github.com/fastsmt/fastsmt/internal/term"
)

// maxCases bounds the equations that define one symbol, since each is compared with the others.
const maxCases = 16

// ByCases returns an equivalent problem in which the symbols that may equal a function
// are defined by cases, or nil if there are none or that is too large.
func (p *Problem) ByCases() *Problem {
	split := &Problem{pool: p.pool, definitions: slices.Clone(p.definitions)}
	split.formula = p.pool.Rewrite(p.formula, func(t *term.Term) *term.Term {
		if t.Op() == term.Distinct && len(t.Args()) == 2 && isFunction(t.Arg(0)) {
			return p.pool.Not(p.pool.Make(term.Eq, t.Args()...))
		}
		return t
	})
	for _, symbol := range term.Symbols(p.formula) {
		if isFunction(symbol) && split.defineByCases(symbol) != nil {
			return nil
		}
	}
	if len(split.definitions) == len(p.definitions) {
		return nil
	}
	return split
}

// possibility is a closed formula that says that a symbol is value.
type possibility struct{ formula, value *term.Term }

// possibilities returns those for symbol that the problem may need to be true.
func (p *Problem) possibilities(symbol *term.Term) []possibility {
	var found []possibility
	var free term.FreeVars
	seen := map[signed]bool{}
	var visit func(t *term.Term, sign term.Polarity)
	visit = func(t *term.Term, sign term.Polarity) {
		if seen[signed{t, sign}] {
			return
		}
		seen[signed{t, sign}] = true
		for _, d := range p.definitionsIn(t) {
			isNew := !slices.ContainsFunc(found, func(other possibility) bool { return other.formula == t })
			if d.symbol == symbol && sign != term.Negative && isNew && len(found) < maxCases && free.Closed(t) {
				found = append(found, possibility{t, d.value})
			}
		}
		for i, arg := range t.Args() {
			visit(arg, sign.Below(t, i))
		}
	}
	visit(p.formula, term.Positive)
	return found
}

func (p *Problem) defineByCases(symbol *term.Term) error {
	pool, vars := p.pool, freshVars(p.pool, symbol.Sort().Domain())
	other := pool.Symbol(pool.FreshName("other"), symbol.Sort())
	var cases []possibility
	var flags, differences, needs []*term.Term
	for _, c := range p.possibilities(symbol) {
		value, equations := nameCalls(pool, c.value, symbol)
		if !slices.Contains(term.Symbols(value), symbol) {
			cases, needs = append(cases, possibility{c.formula, value}), append(needs, equations...)
			flags = append(flags, pool.Symbol(pool.FreshName("case"), term.Bool))
			differences = append(differences, pool.Not(pool.Make(term.Eq, other, value)))
		}
	}
	if len(cases) == 0 {
		return nil
	}
	// The first flag that is set counts.
	choose := func(last *term.Term, branch func(possibility) *term.Term) *term.Term {
		for i, c := range slices.Backward(cases) {
			last = pool.Make(term.Ite, flags[i], branch(c), last)
		}
		return last
	}
	truths := map[*term.Term]*term.Term{}
	for _, c := range cases {
		truths[c.formula] = choose(pool.Bool(false), func(chosen possibility) *term.Term {
			if chosen.value == c.value {
				return pool.Bool(true)
			}
			return pool.Make(term.Eq, chosen.value, c.value)
		})
	}
	value := pool.Bind(term.Lambda, vars, choose(pool.Apply(other, vars...), func(c possibility) *term.Term { return pool.Apply(c.value, vars...) }))
	formula := pool.Substitute(pool.And(append(needs, p.formula)...), truths)
	formula = pool.And(formula, pool.Or(append(flags, pool.And(differences...))...))
	formula, err := normal(pool, pool.Substitute(formula, map[*term.Term]*term.Term{symbol: value}))
	p.formula, p.definitions = formula, append(p.definitions, definition{symbol, value})
	return err
}

// nameCalls replaces each closed call of symbol in t by a new constant, and returns the equations for those.
// So g = λn. g(0) + n becomes g = λn. c + n, which can be unfolded, with c = g(0).
func nameCalls(pool *term.Pool, t, symbol *term.Term) (*term.Term, []*term.Term) {
	var equations []*term.Term
	var free term.FreeVars
	return pool.Rewrite(t, func(part *term.Term) *term.Term {
		if head, _ := spine(part); head != symbol || isFunction(part) || !free.Closed(part) {
			return part
		}
		constant := pool.Symbol(pool.FreshName("call"), part.Sort())
		equations = append(equations, pool.Make(term.Eq, constant, part))
		return constant
	}), equations
}

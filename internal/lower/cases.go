package lower

// Z3's models of functions are mostly finite tables, so it seldom finds one in which
// a symbol equals a lambda. An equation that is asserted outright is unfolded. One
// that is only a possibility can be too: f is "if b then the lambda, else some other
// function", for a new Boolean b, and the equation is then b. That loses no model.

import (
	"slices"

	"github.com/fastsmt/fastsmt/internal/term"
)

const (
	maxCases     = 16 // equations that define one symbol, since each is compared with the others
	maxBranching = 4  // levels of ite that are moved out of an equation
)

// ByCases returns an equivalent problem in which selectors, and the symbols that may equal
// a function, are defined by cases. It returns nil if there are none or that is too large.
func (p *Problem) ByCases() *Problem {
	split := &Problem{pool: p.pool, definitions: slices.Clone(p.definitions)}
	completed := completeSelectors(p.pool, p.formula)
	split.formula = p.pool.Rewrite(completed, func(t *term.Term) *term.Term {
		switch {
		case len(t.Args()) != 2 || !isFunction(t.Arg(0)):
			return t
		case t.Op() == term.Distinct:
			return p.pool.Not(equateBranches(p.pool, t.Arg(0), t.Arg(1), maxBranching))
		case t.Op() == term.Eq:
			return equateBranches(p.pool, t.Arg(0), t.Arg(1), maxBranching)
		default:
			return t
		}
	})
	for _, symbol := range term.Symbols(p.formula) {
		if isFunction(symbol) && split.defineByCases(symbol) != nil {
			return nil
		}
	}
	if len(split.definitions) == len(p.definitions) && completed == p.formula {
		return nil
	}
	return split
}

// equateBranches returns f = g, with up to depth levels of ite moved out of the sides.
func equateBranches(pool *term.Pool, f, g *term.Term, depth int) *term.Term {
	if g.Op() == term.Ite {
		f, g = g, f
	}
	if f.Op() != term.Ite || depth == 0 {
		return pool.Make(term.Eq, f, g)
	}
	return pool.Make(term.Ite, f.Arg(0), equateBranches(pool, f.Arg(1), g, depth-1), equateBranches(pool, f.Arg(2), g, depth-1))
}

// completeSelectors gives each selector a new function for its values at other
// constructors. Those are left open, and a model can only be checked if it says what they are.
func completeSelectors(pool *term.Pool, formula *term.Term) *term.Term {
	elsewhere := map[term.Member]*term.Term{}
	return pool.Rewrite(formula, func(t *term.Term) *term.Term {
		m, isMember := t.Member()
		if !isMember || m.Role != term.Selects || len(m.Of.Constructors()) == 1 {
			return t
		}
		if elsewhere[m] == nil {
			elsewhere[m] = pool.Symbol(pool.FreshName("elsewhere"), term.FunctionSort(m.Signature()))
		}
		fits := pool.ApplyMember(term.Member{Role: term.Tests, Of: m.Of, Constructor: m.Constructor}, t.Arg(0))
		return pool.Make(term.Ite, fits, t, pool.Apply(elsewhere[m], t.Arg(0)))
	})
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

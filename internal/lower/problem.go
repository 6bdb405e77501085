package lower

import (
	"slices"

	"github.com/fastsmt/fastsmt/internal/normalize"
	"github.com/fastsmt/fastsmt/internal/term"
)

// Problem is what is left of the assertions once their definitions are unfolded.
type Problem struct {
	pool        *term.Pool
	formula     *term.Term
	definitions []definition // each may use the symbols of those after it
}

type definition struct{ symbol, value *term.Term }

// NewProblem unfolds the definitions in formula. It fails if formula is too large to normalize.
func NewProblem(pool *term.Pool, formula *term.Term) (*Problem, error) {
	p := &Problem{pool: pool}
	formula, err := normal(pool, formula)
	if err != nil {
		return nil, err
	}
	for changed := true; changed; {
		formula, changed = p.unfold(formula)
	}
	var free term.FreeVars
	formula = pool.Rewrite(formula, func(t *term.Term) *term.Term { return splitEquivalence(pool, lowerOrder(pool, &free, t)) })
	p.formula = formula
	return p, nil
}

// goal returns the problem, skolemized, with e's equations applied and the functions over elements as tables.
func (p *Problem) goal(e Encoding, elements universe) (*term.Term, error) {
	formula, err := e.applyFunctions(p.pool, p.formula)
	if err == nil && elements != nil {
		formula, err = elements.tabulate(p.pool, formula)
	}
	if err != nil {
		return nil, err
	}
	return normalize.New(p.pool).Skolemize(formula)
}

// mergeVariants makes one term of those that differ only in bound names, which Z3 would tell apart.
func mergeVariants(pool *term.Pool, formula *term.Term) *term.Term {
	const deepest = 1000 // the cost can grow with the square of the depth
	if formula.Depth() > deepest {
		return formula
	}
	names := map[[2]int]string{}
	return term.NewCanonizer(pool, func(depth, index int) string {
		place := [2]int{depth, index}
		if names[place] == "" {
			names[place] = pool.FreshName("x")
		}
		return names[place]
	}).Canonize(formula)
}

func normal(pool *term.Pool, t *term.Term) (*term.Term, error) {
	return normalize.New(pool).Normalize(t)
}

// unfold eliminates a batch of symbols that conjuncts define, none of them in terms of another.
// If that would be too large, the definitions stay as assertions.
func (p *Problem) unfold(formula *term.Term) (result *term.Term, changed bool) {
	with, used := map[*term.Term]*term.Term{}, map[*term.Term]bool{}
	var kept []*term.Term
	var batch []definition
	for _, conjunct := range term.Conjuncts(formula) {
		var d definition
		var needs []*term.Term
		ways := p.definitionsIn(conjunct)
		found := len(ways) > 0 && with[ways[0].symbol] == nil && !used[ways[0].symbol]
		if found {
			d, needs = ways[0], term.Symbols(ways[0].value)
		}
		if !found || slices.ContainsFunc(needs, func(s *term.Term) bool { return s == d.symbol || with[s] != nil }) {
			kept = append(kept, conjunct)
			continue
		}
		for _, symbol := range needs {
			used[symbol] = true
		}
		with[d.symbol], batch = d.value, append(batch, d)
	}
	if len(with) == 0 {
		return formula, false
	}
	result, err := normal(p.pool, p.pool.Substitute(p.pool.And(kept...), with))
	if err != nil {
		return formula, false
	}
	p.definitions = append(p.definitions, batch...)
	return result, true
}

// definitionsIn recognizes (= f value) and (forall (x ...) (= (f x ...) value)), either way round.
// First-order constants are left to Z3.
func (p *Problem) definitionsIn(formula *term.Term) (found []definition) {
	var vars []*term.Term
	if formula.Op() == term.Forall {
		vars, formula = formula.Bound(), formula.Body()
	}
	if formula.Op() != term.Eq {
		return nil
	}
	for i, side := range formula.Args() {
		head, args := spine(side)
		value := formula.Arg(1 - i)
		isPattern := len(args) == len(vars) && !slices.ContainsFunc(vars, func(v *term.Term) bool { return !slices.Contains(args, v) })
		if head.Op() == term.Symbol && isPattern && (head.Sort().IsFunction() || value.HasVar()) {
			found = append(found, definition{head, p.pool.Bind(term.Lambda, args, value)})
		}
	}
	return found
}

// spine returns the function that t applies and its arguments, or t and none.
func spine(t *term.Term) (head *term.Term, args []*term.Term) {
	if t.Op() == term.Apply {
		return t.Arg(0), t.Args()[1:]
	}
	return t, nil
}

func isQuantifier(t *term.Term) bool { return t.Op() == term.Forall || t.Op() == term.Exists }

func isFunction(t *term.Term) bool { return t.Sort().IsFunction() }

func quantifiesFunction(t *term.Term) bool {
	return isQuantifier(t) && slices.ContainsFunc(t.Bound(), isFunction)
}

// splitEquivalence gives a polarity to a quantifier over functions on one side of an equivalence.
func splitEquivalence(pool *term.Pool, t *term.Term) *term.Term {
	if t.Op() != term.Eq || !slices.ContainsFunc(t.Args(), quantifiesFunction) {
		return t
	}
	return pool.And(pool.Make(term.Implies, t.Arg(0), t.Arg(1)), pool.Make(term.Implies, t.Arg(1), t.Arg(0)))
}

// lowerOrder undoes a skolemization: by the axiom of choice, ∃f ∀x φ(x, f x) is
// ∀x ∃y φ(x, y) if f has no other use. The same holds with the quantifiers swapped.
func lowerOrder(pool *term.Pool, free *term.FreeVars, t *term.Term) *term.Term {
	if !quantifiesFunction(t) || !isQuantifier(t.Body()) || t.Body().Op() == t.Op() {
		return t
	}
	inner := t.Body()
	var values []*term.Term
	body := inner.Body()
	for _, f := range t.Bound() {
		domain := f.Sort().Domain()
		if !slices.EqualFunc(domain, inner.Bound(), func(s *term.Sort, v *term.Term) bool { return s == v.Sort() }) {
			return t
		}
		use, value := pool.Apply(f, inner.Bound()...), freshVar(pool, f.Sort().Range())
		rebound := false
		body = pool.Rewrite(body, func(part *term.Term) *term.Term {
			if part.Op().IsBinder() {
				rebound = rebound || slices.ContainsFunc(part.Bound(), func(v *term.Term) bool { return slices.Contains(use.Args(), v) })
			}
			if part == use {
				return value
			}
			return part
		})
		if rebound || free.Has(body, f) {
			return t
		}
		values = append(values, value)
	}
	return pool.Bind(inner.Op(), inner.Bound(), pool.Bind(t.Op(), values, body))
}

func freshVar(pool *term.Pool, sort *term.Sort) *term.Term {
	return pool.Var(pool.FreshName("x"), sort)
}

func freshVars(pool *term.Pool, sorts []*term.Sort) []*term.Term {
	vars := make([]*term.Term, len(sorts))
	for i, sort := range sorts {
		vars[i] = freshVar(pool, sort)
	}
	return vars
}

// equalAll returns the formula that each of left equals its counterpart in right.
func equalAll(pool *term.Pool, left, right []*term.Term) *term.Term {
	equations := make([]*term.Term, len(left))
	for i := range left {
		equations[i] = pool.Make(term.Eq, left[i], right[i])
	}
	return pool.And(equations...)
}

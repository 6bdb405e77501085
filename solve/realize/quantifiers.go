package realize

// The search takes no quantifiers. One that asks for all values is replaced by a new uncomputable
// constant, which changes nothing. One that grants all values, as a forall in an assumption does, is
// replaced by some of its instances. That asks more of the program, so a total one is still right,
// but the lack of one shows nothing.

import (
	"slices"

	"github.com/fastsmt/fastsmt/internal/term"
)

const (
	maxInstances = 256 // of one quantifier, with those inside it

	errInstances inconclusive = "no total program follows from the instances of the quantifiers that were tried"
)

// groundings are the choices of terms to instantiate with, in the order in which they are tried.
var groundings = []struct {
	depth       int // how often the instances' own terms are used again
	withOutputs bool
}{{1, false}, {1, true}, {2, false}, {2, true}}

func isQuantifier(t *term.Term) bool { return t.Op() == term.Forall || t.Op() == term.Exists }

// grounder removes the quantifiers that have a polarity.
type grounder struct {
	pool    *term.Pool
	terms   map[*term.Sort][]*term.Term // to instantiate with
	skolems map[*term.Term][]*term.Term // of each quantifier
	done    map[groundKey]*term.Term
	isExact bool
}

func newGrounder(pool *term.Pool) *grounder {
	return &grounder{pool: pool, skolems: map[*term.Term][]*term.Term{}, isExact: true}
}

type groundKey struct {
	formula *term.Term
	sign    term.Polarity
}

func (g *grounder) ground(t *term.Term, sign term.Polarity, budget int) *term.Term {
	key := groundKey{t, sign}
	switch {
	case !t.HasVar() || sign == term.Neutral:
		return t
	case g.done[key] != nil:
	case !isQuantifier(t):
		args := slices.Clone(t.Args())
		for i, arg := range args {
			args[i] = g.ground(arg, sign.Below(t, i), budget)
		}
		g.done[key] = g.pool.WithArgs(t, args)
	case (t.Op() == term.Forall) == (sign == term.Positive):
		for _, v := range t.Bound()[len(g.skolems[t]):] {
			g.skolems[t] = append(g.skolems[t], g.pool.Symbol(g.pool.FreshName(v.Name()), v.Sort()))
		}
		g.done[key] = g.ground(g.pool.Substitute(t.Body(), pair(t.Bound(), g.skolems[t])), sign, budget)
	default:
		g.isExact = false
		tuples := g.tuples(t.Bound(), budget)
		instances := make([]*term.Term, len(tuples))
		for i, tuple := range tuples {
			instances[i] = g.ground(g.pool.Substitute(t.Body(), pair(t.Bound(), tuple)), sign, budget/len(tuples))
		}
		if g.done[key] = g.pool.And(instances...); t.Op() == term.Exists {
			g.done[key] = g.pool.Or(instances...)
		}
	}
	return g.done[key]
}

// tuples returns at most budget choices of terms for vars, each from as many of the first terms as that allows.
func (g *grounder) tuples(vars []*term.Term, budget int) [][]*term.Term {
	var best [][]*term.Term
	for count := 1; ; count++ {
		tuples := [][]*term.Term{nil}
		for _, v := range vars {
			var longer [][]*term.Term
			for _, tuple := range tuples {
				for _, t := range g.terms[v.Sort()][:min(count, len(g.terms[v.Sort()]))] {
					longer = append(longer, append(slices.Clip(tuple), t))
				}
			}
			if tuples = longer; len(tuples) > budget {
				return best
			}
		}
		if len(tuples) == len(best) {
			return best
		}
		best = tuples
	}
}

// collect makes the closed terms of formulas, less those that are banned, the ones to instantiate with.
func (g *grounder) collect(banned occurrence, formulas ...*term.Term) {
	g.terms, g.done = map[*term.Sort][]*term.Term{term.Bool: {g.pool.Bool(false), g.pool.Bool(true)}}, map[groundKey]*term.Term{}
	all := term.Subterms(formulas...)
	slices.SortStableFunc(all, func(a, b *term.Term) int { return a.Depth() - b.Depth() })
	for _, t := range all {
		if !t.HasVar() && t.Sort() != term.Bool && !banned.in(t) {
			g.terms[t.Sort()] = append(g.terms[t.Sort()], t)
		}
	}
}

// variants returns p without quantifiers: as one problem if that is exact, and else as several that ask more than p does.
// The last statement is the claim, and the others are assumptions.
func (p *problem) variants(statements []statement) ([]*problem, error) {
	var variants []*problem
	pool, last := p.scope.Pool, len(statements)-1
	g := newGrounder(pool)
	for _, choice := range groundings {
		banned, grounded := occurrenceOf(p.outputs...), slices.Clone(statements)
		if choice.withOutputs {
			banned = occurrenceOf()
		}
		var known []*term.Term // the first pass has no terms, and only brings in the new constants
		for range choice.depth + 1 {
			g.collect(banned, known...)
			for i, s := range statements {
				sign := term.Negative
				if i == last {
					sign = term.Positive
				}
				grounded[i].formula = g.ground(s.formula, sign, maxInstances)
			}
			known = slices.Concat(p.computable, formulasOf(statements), formulasOf(grounded))
		}
		variant := *p
		variant.isStricter = !g.isExact
		variant.specification = pool.Make(term.Implies, pool.And(formulasOf(grounded[:last])...), grounded[last].formula)
		given := slices.Concat(p.computable, p.uncomputable, p.outputs)
		added := slices.DeleteFunc(term.Symbols(formulasOf(grounded)...), func(t *term.Term) bool { return slices.Contains(given, t) })
		variant.uncomputable = slices.Concat(p.uncomputable, added)
		if err := variant.checkFragment(grounded); err != nil && variants == nil {
			return nil, err
		} else if err == nil && !slices.ContainsFunc(variants, func(v *problem) bool { return v.specification == variant.specification }) {
			variants = append(variants, &variant)
		}
		if g.isExact {
			break
		}
	}
	return variants, nil
}

package normalize

import (
	"slices"

	"github.com/fastsmt/fastsmt/internal/term"
)

func unsigned(int) term.Polarity { return term.Neutral }

// isStrong reports whether t is a quantifier that a witness can replace.
func isStrong(t *term.Term, sign term.Polarity) bool {
	return t.Op() == term.Exists && sign == term.Positive || t.Op() == term.Forall && sign == term.Negative
}

// Skolemize returns a formula that is satisfiable exactly when the closed, normal
// formula t is, with new symbols in place of its strong quantifiers.
func (n *Normalizer) Skolemize(t *term.Term) (*term.Term, error) {
	result, _ := n.nameWitnesses(n.prove(t, term.Positive).right)
	return result, n.err
}

// skolemize replaces each variable of t by the choice of a witness, or of a counterexample.
func (n *Normalizer) skolemize(t *term.Term, sign term.Polarity) *step {
	rule, with := "sko_ex", map[*term.Term]*term.Term{}
	if t.Op() == term.Forall {
		rule = "sko_forall"
	}
	for v := range n.free.Of(t) {
		with[v] = *n.context.At(v)
	}
	vars := t.Bound()
	inner := &frame{assigned: vars}
	for i, v := range vars {
		before := n.pool.Len()
		rest := n.pool.Bind(t.Op(), vars[i+1:], t.Body())
		if t.Op() == term.Forall {
			rest = n.pool.Make(term.Not, rest)
		}
		witness := n.free.Substitute(n.pool, n.pool.Make(term.Choice, v, rest), with)
		if n.spend(n.pool.Len() - before + len(vars)/stepsPerTerm); n.err != nil {
			return &step{left: t, right: t}
		}
		n.witnesses[witness] = true
		with[v], inner.values = witness, append(inner.values, witness)
	}
	return n.add(&step{left: t, right: n.within(inner, t.Body(), sign), rule: rule, subproof: inner})
}

// nameWitnesses replaces each witness in t by a new symbol applied to its free variables, and returns those symbols.
func (n *Normalizer) nameWitnesses(t *term.Term) (*term.Term, []*term.Term) {
	var symbols []*term.Term
	done := map[*term.Term]*term.Term{}
	var rename func(t *term.Term) *term.Term
	rename = func(t *term.Term) *term.Term {
		if !t.HasVar() || len(n.witnesses) == 0 {
			return t
		}
		if done[t] != nil {
			return done[t]
		}
		if n.witnesses[t] {
			params := slices.SortedFunc(n.free.Of(t), term.ByID)
			symbol := n.pool.Symbol(n.pool.FreshName(stem(t.Arg(0))), n.pool.Bind(term.Lambda, params, t).Sort())
			symbols = append(symbols, symbol)
			done[t] = n.pool.Apply(symbol, params...)
			return done[t]
		}
		args := slices.Clone(t.Args())
		for i, arg := range args {
			args[i] = rename(arg)
		}
		done[t] = n.pool.WithArgs(t, args)
		return done[t]
	}
	return rename(t), symbols
}

package term

import (
	"maps"
	"slices"
)

// Substitute replaces the keys of with, all at once, by their values. A key is
// a Var, whose free occurrences are replaced, or any term without variables.
// Binders are renamed where they would capture a variable of a value.
func (p *Pool) Substitute(t *Term, with map[*Term]*Term) *Term {
	return new(FreeVars).Substitute(p, t, with)
}

// Substitute is Pool.Substitute, for callers that meet the same terms again and again.
func (f *FreeVars) Substitute(pool *Pool, t *Term, with map[*Term]*Term) *Term {
	s := substitution{pool: pool, free: f, with: with, done: map[*Term]*Term{}, onlyVars: true, incoming: map[*Term]bool{}}
	for key, value := range with {
		s.onlyVars = s.onlyVars && key.op == Var
		for v := range f.Of(value) {
			s.incoming[v] = true
		}
	}
	return s.apply(t)
}

type substitution struct {
	pool     *Pool
	free     *FreeVars
	with     map[*Term]*Term
	done     map[*Term]*Term
	incoming map[*Term]bool // the free variables of the values
	onlyVars bool
}

func (s substitution) apply(t *Term) *Term {
	if value, ok := s.with[t]; ok {
		return value
	}
	if len(t.args) == 0 || s.onlyVars && !s.reaches(t) {
		return t
	}
	if result, ok := s.done[t]; ok {
		return result
	}
	args := slices.Clone(t.args)
	if t.op.IsBinder() {
		bound, last := len(t.Bound()), len(args)-1
		for i := bound; i < last; i++ {
			args[i] = s.apply(args[i])
		}
		args[last] = s.under(args[:bound]).apply(args[last])
	} else {
		for i, arg := range args {
			args[i] = s.apply(arg)
		}
	}
	s.done[t] = s.pool.WithArgs(t, args)
	return s.done[t]
}

// reaches reports whether a key may be free in t. With many keys, it is cheaper to say yes than to look.
func (s substitution) reaches(t *Term) bool {
	const fewKeys = 8
	if closed := s.free.Closed(t); closed || len(s.with) > fewKeys {
		return !closed
	}
	for v := range s.with {
		if s.free.Has(t, v) {
			return true
		}
	}
	return false
}

// under returns the substitution for the body of a binder of vars, and renames vars in place.
func (s substitution) under(vars []*Term) substitution {
	if !slices.ContainsFunc(vars, func(v *Term) bool { return s.incoming[v] || s.with[v] != nil }) {
		return s
	}
	s.with, s.done = maps.Clone(s.with), map[*Term]*Term{}
	for i, v := range vars {
		delete(s.with, v)
		if s.incoming[v] {
			vars[i] = s.pool.Var(s.pool.FreshName(v.name), v.sort)
			s.with[v] = vars[i]
		}
	}
	return s
}

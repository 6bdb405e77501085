package term

import "slices"

// Canonizer gives one form to all terms that differ only in the names of bound variables.
// It names a variable after its binder's depth, which exceeds that of any binder inside.
type Canonizer struct {
	pool *Pool
	name func(depth, index int) string
	free FreeVars
	done map[*Term]*Term
}

// NewCanonizer returns a canonizer that calls name for its variables. No input may use those names.
func NewCanonizer(pool *Pool, name func(depth, index int) string) *Canonizer {
	return &Canonizer{pool: pool, name: name, done: map[*Term]*Term{}}
}

// Canonize returns the form of t.
func (c *Canonizer) Canonize(t *Term) *Term {
	if !t.hasVar {
		return t
	}
	if c.done[t] != nil {
		return c.done[t]
	}
	args := slices.Clone(t.args)
	for i, arg := range args {
		args[i] = c.Canonize(arg)
	}
	if last := len(args) - 1; t.op.IsBinder() {
		with := map[*Term]*Term{}
		for i, v := range t.Bound() {
			args[i] = c.pool.Var(c.name(t.Depth(), i), v.sort)
			with[v] = args[i]
		}
		args[last] = c.free.Substitute(c.pool, args[last], with)
	}
	c.done[t] = c.pool.WithArgs(t, args)
	return c.done[t]
}

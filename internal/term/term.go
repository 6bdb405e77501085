// Package term is the one sorted, hash-consed term type, with substitution and
// exact evaluation.
//
// Terms of one Pool are equal exactly when their pointers are. They are
// immutable, so goroutines may share them.
package term

import "math/big"

// Term is a node of a formula's graph.
type Term struct {
	id     int32
	depth  int32
	op     Op
	hasVar bool
	sort   *Sort
	name   string
	value  *big.Rat
	args   []*Term
	next   *Term // the pool's hash chain
}

// ID numbers the terms of a pool densely, arguments before their parents.
func (t *Term) ID() int { return int(t.id) }

// Op returns the kind of the root.
func (t *Term) Op() Op { return t.op }

// Sort returns the term's sort.
func (t *Term) Sort() *Sort { return t.sort }

// Name returns the unquoted name of a Symbol or Var, or the head of a Theory term.
func (t *Term) Name() string { return t.name }

// Value returns a Number's value. The caller must not change it.
func (t *Term) Value() *big.Rat { return t.value }

// Args returns the children. The caller must not change them.
func (t *Term) Args() []*Term { return t.args }

// Arg returns child i.
func (t *Term) Arg(i int) *Term { return t.args[i] }

// Depth is the length of the longest path to a leaf.
func (t *Term) Depth() int { return int(t.depth) }

// HasVar reports whether a Var occurs in t, bound or free.
func (t *Term) HasVar() bool { return t.hasVar }

// Bound returns the variables of a binder.
func (t *Term) Bound() []*Term {
	n := len(t.args) - 1
	if t.op == Let {
		n /= 2
	}
	return t.args[:n:n]
}

// LetValues returns the values of a Let's variables.
func (t *Term) LetValues() []*Term {
	n := len(t.args) / 2
	return t.args[n : 2*n : 2*n]
}

// Body returns the body of a binder.
func (t *Term) Body() *Term { return t.args[len(t.args)-1] }

// ByID orders the terms of a pool from oldest to newest.
func ByID(a, b *Term) int { return int(a.id - b.id) }

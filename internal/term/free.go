package term

import "iter"

// FreeVars finds the free variables of terms, and remembers them. The sets are
// persistent tries that share their parts, so a chain of n binders costs
// n log n and not n². Its zero value is ready.
type FreeVars struct{ known map[*Term]*varSet }

// Closed reports whether t has no free variable.
func (f *FreeVars) Closed(t *Term) bool { return f.set(t) == nil }

// Has reports whether v is free in t.
func (f *FreeVars) Has(t, v *Term) bool {
	set := f.set(t)
	for bit := 0; set != nil && set.leaf == nil; bit++ {
		set = set.halves[v.id>>bit&1]
	}
	return set != nil && set.leaf == v
}

// Of yields the free variables of t, in an order that depends only on their IDs.
func (f *FreeVars) Of(t *Term) iter.Seq[*Term] {
	return func(yield func(*Term) bool) { f.set(t).each(yield) }
}

func (f *FreeVars) set(t *Term) *varSet {
	if !t.hasVar {
		return nil
	}
	set, ok := f.known[t]
	if ok {
		return set
	}
	outside := t.args
	if t.op == Var {
		set = &varSet{leaf: t}
	} else if t.op.IsBinder() {
		set, outside = f.set(t.Body()), t.args[len(t.Bound()):len(t.args)-1]
		for _, v := range t.Bound() {
			set = set.without(v, 0)
		}
	}
	for _, arg := range outside {
		set = set.union(f.set(arg), 0)
	}
	if f.known == nil {
		f.known = map[*Term]*varSet{}
	}
	f.known[t] = set
	return set
}

// varSet is one variable, or two sets split by a bit of the ID. The empty set is nil.
type varSet struct {
	leaf   *Term
	halves [2]*varSet
}

func (s *varSet) split(bit int) (halves [2]*varSet) {
	if s.leaf == nil {
		return s.halves
	}
	halves[s.leaf.id>>bit&1] = s
	return halves
}

func (s *varSet) union(other *varSet, bit int) *varSet {
	if s == nil {
		return other
	}
	if other == nil || s == other {
		return s
	}
	a, b := s.split(bit), other.split(bit)
	switch both := [2]*varSet{a[0].union(b[0], bit+1), a[1].union(b[1], bit+1)}; both {
	case a:
		return s
	case b:
		return other
	default:
		return &varSet{halves: both}
	}
}

func (s *varSet) without(v *Term, bit int) *varSet {
	if s == nil || s.leaf == v {
		return nil
	}
	if s.leaf != nil {
		return s
	}
	halves, side := s.halves, v.id>>bit&1
	switch halves[side] = halves[side].without(v, bit+1); halves {
	case s.halves:
		return s
	case [2]*varSet{}:
		return nil
	default:
		return &varSet{halves: halves}
	}
}

func (s *varSet) each(yield func(*Term) bool) bool {
	if s != nil && s.leaf != nil {
		return yield(s.leaf)
	}
	return s == nil || s.halves[0].each(yield) && s.halves[1].each(yield)
}

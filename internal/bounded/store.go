package bounded

// The store holds an interval for each variable and a trail of how each came
// about. Both ends are kept as lower bounds: of the variable, and of its
// negation. So each rule of propagation is written once, for a "view".

// view is a variable (even) or its negation (odd).
type view int32

func viewOf(v int32) view      { return view(2 * v) }
func (w view) variable() int32 { return int32(w / 2) }

// literal says that a view is at least a bound.
type literal struct {
	view  view
	bound int64
}

func (l literal) negated() literal { return literal{l.view ^ 1, 1 - l.bound} }

// cause says which rule moved a bound.
type cause struct {
	kind  causeKind
	index int32 // of a clause or an inequality, or where the literals start in premises
	count int32 // of literals in premises
}

type causeKind uint8

const (
	decided causeKind = iota
	byClause
	byInequality
	byPremises
)

// change is an entry of the trail.
type change struct {
	literal
	old      int64
	previous int32 // the last change of the same view, or -1
	level    int32
	repeats  int32 // of this view on this level
	cause    cause
}

// mark is where a decision level starts.
type mark struct{ changes, premises int }

type store struct {
	lower    []int64 // by view
	latest   []int32 // by view: its last change, or -1
	trail    []change
	marks    []mark
	premises []literal
	failed   bool // the last change emptied an interval
}

func (s *store) newVariable(domain interval) int32 {
	s.lower, s.latest = append(s.lower, domain.low, -domain.high), append(s.latest, -1, -1)
	return int32(len(s.lower)/2 - 1)
}

func (s *store) upper(w view) int64      { return -s.lower[w^1] }
func (s *store) domain(v int32) interval { return interval{s.lower[2*v], -s.lower[2*v+1]} }
func (s *store) fixed(v int32) bool      { return s.lower[2*v] == -s.lower[2*v+1] }
func (s *store) holds(l literal) bool    { return s.lower[l.view] >= l.bound }
func (s *store) refuted(l literal) bool  { return s.upper(l.view) < l.bound }
func (s *store) current(w view) literal  { return literal{w, s.lower[w]} }
func (s *store) level() int32            { return int32(len(s.marks)) }

func (s *store) newLevel() { s.marks = append(s.marks, mark{len(s.trail), len(s.premises)}) }

// set makes l hold, which it does not yet.
func (s *store) set(l literal, why cause) {
	c := change{literal: l, old: s.lower[l.view], previous: s.latest[l.view], level: s.level(), cause: why}
	if c.previous >= 0 && s.trail[c.previous].level == c.level {
		c.repeats = s.trail[c.previous].repeats + 1
	}
	s.failed = s.refuted(l)
	s.lower[l.view], s.latest[l.view] = l.bound, int32(len(s.trail))
	s.trail = append(s.trail, c)
}

// maxRepeats stops bounds that push each other up one step at a time, as those of x > y and y > x do.
const maxRepeats = 16

// improves reports whether a derived bound is worth setting.
func (s *store) improves(l literal) bool {
	if s.failed || l.bound <= s.lower[l.view] || l.bound < -largest {
		return false
	}
	last := s.latest[l.view]
	return last < 0 || s.trail[last].repeats < maxRepeats || s.trail[last].level < s.level() || s.refuted(l)
}

// derive sets w to at least bound, because of premises.
func (s *store) derive(w view, bound int64, premises ...literal) {
	if l := (literal{w, min(bound, largest)}); s.improves(l) {
		s.set(l, cause{byPremises, int32(len(s.premises)), int32(len(premises))})
		s.premises = append(s.premises, premises...)
	}
}

// source returns the change that made l hold, or -1 if it always did.
func (s *store) source(l literal) int32 {
	i := s.latest[l.view]
	for i >= 0 && s.trail[i].old >= l.bound {
		i = s.trail[i].previous
	}
	return i
}

// lowerBefore returns the bound that w had before change i.
func (s *store) lowerBefore(w view, i int32) int64 {
	bound := s.lower[w]
	for j := s.latest[w]; j >= i; j = s.trail[j].previous {
		bound = s.trail[j].old
	}
	return bound
}

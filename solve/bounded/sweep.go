package bounded

// With few variables, nothing beats trying their values in order, if it is done
// with care. A conjunct is checked as soon as its variables have values. The last
// variable is solved for where an equation allows, which takes a whole dimension
// off the box. And of variables that can be swapped without changing the formula,
// only one order is tried. Cores share the work by the first variable's values.

import (
	"slices"
	"sync"

	"github.com/fastsmt/fastsmt/internal/term"
)

// The largest problem that is swept.
const (
	maxSweepVariables = 6
	maxSweepAtoms     = 256
)

// sweep is what the cores share.
type sweep struct {
	problem  *problem
	program  *program
	order    []int32 // the variable at each position
	twin     []int   // by position: the last earlier one that it can be swapped with, or -1
	equation *equation

	mutex   sync.Mutex
	radius  int64 // of the round that is being handed out
	next    int64 // the first variable's next rank in it
	working int
	gaps    bool // some core's work proves nothing
}

func prepareSweep(p *problem) search {
	count := len(p.symbols)
	if count == 0 || count > maxSweepVariables || len(p.atoms) > maxSweepAtoms {
		return nil
	}
	s := &sweep{problem: p, radius: 2}
	last, solvable := p.bestEquation()
	for v := range int32(count) {
		if v != last {
			s.order = append(s.order, v)
		}
	}
	s.order = append(s.order, last)
	variables := make([]*term.Term, count)
	for position, v := range s.order {
		variables[position] = p.symbols[v]
		twin := position - 1
		for twin >= 0 && !p.interchangeable(s.order[twin], v) {
			twin--
		}
		s.twin = append(s.twin, twin)
	}
	s.program = compile(variables, p.assertions)
	if solvable != nil && count > 1 {
		s.equation = p.compileEquation(s.program, solvable, last)
	}
	return s.run
}

// box returns the values of a position in the round of this radius.
func (s *sweep) box(position int, radius int64) interval {
	return s.problem.space[s.order[position]].around(radius)
}

// covers reports whether the round of this radius leaves nothing out.
func (s *sweep) covers(radius int64) bool {
	for position, v := range s.order {
		if s.box(position, radius) != s.problem.space[v] && (s.equation == nil || position < len(s.order)-1) {
			return false
		}
	}
	return true
}

// A rank is a place in the order 0, 1, -1, 2, -2, …, counted from the value nearest to zero.
func valueAt(box interval, rank int64) int64 {
	if rank%2 == 0 {
		return box.clamp(0) - rank/2
	}
	return box.clamp(0) + (rank+1)/2
}

func lastRank(box interval) int64 { return max(2*(box.high-box.clamp(0))-1, 2*(box.clamp(0)-box.low)) }

// claim hands out ranks of the first variable. If there are none, it says whether the whole space has been searched.
func (s *sweep) claim(w *sweeper) (ranks interval, complete bool) {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	if w.radius > 0 {
		s.working--
	}
	s.gaps = s.gaps || w.machine.byZero || w.partial && s.covers(w.radius)
	w.partial = false
	w.radius = 0
	if s.next > lastRank(s.box(0, s.radius)) {
		if s.covers(s.radius) || s.radius > largest/4 {
			return interval{1, 0}, s.working == 0 && s.covers(s.radius) && !s.gaps
		}
		s.radius, s.next = 2*s.radius, 0
	}
	size := int64(1)
	if len(s.order) == 1 || len(s.order) == 2 && s.equation != nil {
		size = 64 * blockWords
	}
	ranks = interval{s.next, min(s.next+size-1, lastRank(s.box(0, s.radius)))}
	s.next, w.radius = ranks.high+1, s.radius
	s.working++
	return ranks, false
}

// sweeper is one core's part of a sweep.
type sweeper struct {
	*sweep
	machine machine
	effort  *effort
	radius  int64
	ranks   []int64
	roots   []int64
	filters []filter // nil until they are needed
	partial bool     // somewhere the last variable could not be solved for, and its box was not all of its space
	result  Result
	found   bool
}

func (s *sweep) run(e *effort, _ int) (Result, bool) {
	w := &sweeper{sweep: s, effort: e, machine: machine{registers: slices.Clone(s.program.initial)}, ranks: make([]int64, len(s.order))}
	exact := w.machine.run(&s.program.stages[0])
	for !w.found && e.spend(10) {
		ranks, complete := s.claim(w)
		if ranks.empty() {
			return s.problem.exhausted("exhaustive search"), complete
		}
		w.scan(0, ranks, exact)
	}
	return w.result, w.found
}

// scan tries ranks at position. exact says that the stages before it ran without overflow.
func (w *sweeper) scan(position int, ranks interval, exact bool) {
	box := w.box(position, w.radius)
	if w.sieves(position, box) {
		w.sieve(position, ranks, exact)
		return
	}
	for rank := ranks.low; rank <= ranks.high && !w.found && !w.effort.stopped; rank++ {
		if value := valueAt(box, rank); box.has(value) {
			w.ranks[position] = rank
			w.try(position, value, exact)
		}
	}
}

func (w *sweeper) try(position int, value int64, exact bool) {
	stage := &w.program.stages[position+1]
	w.machine.registers[position] = value
	w.effort.spend(3 + len(stage.code)/2)
	if exact = exact && w.machine.run(stage); exact && !w.machine.passes(stage) {
		return
	}
	next := position + 1
	switch {
	case next == len(w.order):
		w.checkPoint(exact)
		return
	case next == len(w.order)-1 && w.equation != nil:
		if w.solveLast(exact) {
			return
		}
		w.partial = w.partial || w.box(next, w.radius) != w.problem.space[w.order[next]]
	}
	ranks := interval{0, lastRank(w.box(next, w.radius))}
	if twin := w.twin[next]; twin >= 0 {
		ranks.low = w.ranks[twin]
	}
	w.scan(next, ranks, exact)
}

// solveLast tries the roots of the equation, and reports whether it could find them all.
func (w *sweeper) solveLast(exact bool) (solved bool) {
	last := len(w.order) - 1
	if !exact {
		return false
	}
	w.effort.spend(3 * len(w.equation.coefficients))
	space := w.problem.space[w.order[last]]
	if w.roots, solved = w.equation.roots(w.machine.registers, w.roots[:0], w.effort); solved {
		for _, root := range w.roots {
			if space.has(root) && !w.found {
				w.try(last, root, true)
			}
		}
	}
	return solved
}

func (w *sweeper) checkPoint(exact bool) {
	var values [maxSweepVariables]int64
	for position, v := range w.order {
		values[v] = w.machine.registers[position]
	}
	w.machine.byZero = w.machine.byZero || !exact && len(w.problem.byZero) > 0
	w.effort.spend(100 * len(w.program.initial))
	w.result, w.found = w.problem.check(values[:len(w.order)], "exhaustive search")
}

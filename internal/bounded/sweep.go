package bounded

// With few variables, nothing beats trying their values in order, if it is done
// with care. A conjunct is checked as soon as its variables have values. A
// variable is solved for wherever an equation allows, which takes a whole dimension
// off the box. And of variables that can be swapped without changing the formula,
// only one order is tried. Cores share the work by the first variable's values.

import (
	"slices"
	"sync"

	"github.com/fastsmt/fastsmt/internal/term"
)

// The largest problem that is swept.
const (
	maxSweepVariables = 12
	maxScanned        = 6 // variables that are not solved for
	maxScannedOfMany  = 4 // the same, if there are more than maxScanned in all
	maxSweepAtoms     = 256
)

// sweep is what the cores share.
type sweep struct {
	problem   *problem
	program   *program
	order     []int32     // the variable at each position
	twin      []int       // by position: the last earlier one that is scanned and that it can be swapped with, or -1
	equations []*equation // by position; nil where the variable is scanned
	floors    [][]floor   // by position
	scanned   int

	mutex   sync.Mutex
	radius  int64 // of the round that is being handed out
	next    int64 // the first variable's next rank in it
	partial int64 // the last radius at which some core was partial
	working int
	gaps    bool // some core's work proves nothing
}

// floor says that a variable is at least gap more than the one at an earlier position.
type floor struct {
	position int
	gap      int64
}

func prepareSweep(p *problem) search {
	count := len(p.symbols)
	if count == 0 || count > maxSweepVariables || len(p.atoms) > maxSweepAtoms {
		return nil
	}
	s := &sweep{problem: p, radius: 2}
	steps := p.planSweep()
	variables := make([]*term.Term, count)
	for position, step := range steps {
		s.order, variables[position] = append(s.order, step.variable), p.symbols[step.variable]
		s.scanned += int(truth(step.equation == nil))
	}
	if count > maxScanned && s.scanned > maxScannedOfMany {
		return nil
	}
	s.program, s.equations = compile(variables, p.assertions), make([]*equation, count)
	for position, step := range steps {
		twin := position - 1
		for twin >= 0 && (steps[twin].equation != nil || !p.interchangeable(s.order[twin], step.variable)) {
			twin--
		}
		if s.twin = append(s.twin, twin); step.equation != nil {
			s.equations[position] = p.compileEquation(s.program, step)
		}
	}
	s.findFloors()
	return s.run
}

func (s *sweep) findFloors() {
	s.floors = make([][]floor, len(s.order))
	for _, a := range s.problem.facts() {
		offset, terms := a.polynomial.split()
		if a.relation != atLeastZero || len(terms) != 2 || terms.degree() > 1 || terms.weight() != 2 || offset.BitLen() > 60 {
			continue
		}
		larger, smaller := terms[0], terms[1]
		if larger.coefficient.Sign() < 0 {
			larger, smaller = smaller, larger
		}
		later, earlier := slices.Index(s.order, larger.variables[0]), slices.Index(s.order, smaller.variables[0])
		if larger.coefficient.Sign() > smaller.coefficient.Sign() && 0 <= earlier && earlier < later {
			s.floors[later] = append(s.floors[later], floor{earlier, -offset.Int64()})
		}
	}
}

// box returns the values of a position in the round of this radius.
func (s *sweep) box(position int, radius int64) interval {
	return s.problem.space[s.order[position]].around(radius)
}

// covers reports whether the round of this radius has all values of the scanned variables.
func (s *sweep) covers(radius int64) bool {
	for position, v := range s.order {
		if s.box(position, radius) != s.problem.space[v] && s.equations[position] == nil {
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
	if s.gaps = s.gaps || w.machine.byZero; w.partial {
		s.partial = max(s.partial, w.radius)
	}
	w.radius, w.partial = 0, false
	if s.next > lastRank(s.box(0, s.radius)) {
		if covered := s.covers(s.radius) && s.partial < s.radius; covered || s.radius > largest/4 {
			return interval{1, 0}, s.working == 0 && covered && !s.gaps
		}
		s.radius, s.next = 2*s.radius, 0
	}
	size := int64(1)
	if s.scanned == 1 {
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
	roots   [][]int64  // by position
	filters [][]filter // by position; nil until they are needed
	partial bool       // somewhere a variable could not be solved for, and its box was not all of its space
	result  Result
	found   bool
}

func (s *sweep) run(e *effort, _ int) (Result, bool) {
	w := &sweeper{sweep: s, effort: e, machine: machine{registers: slices.Clone(s.program.initial)}, ranks: make([]int64, len(s.order))}
	w.roots, w.filters = make([][]int64, len(s.order)), make([][]filter, len(s.order))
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
		w.checkPoint()
		return
	case w.equations[next] != nil:
		if w.solve(next, exact) {
			return
		}
		w.partial = w.partial || w.box(next, w.radius) != w.problem.space[w.order[next]]
	}
	ranks := interval{0, lastRank(w.box(next, w.radius))}
	if twin := w.twin[next]; twin >= 0 {
		ranks.low = w.ranks[twin]
	}
	if box := w.box(next, w.radius); box.low >= 0 { // then ranks rise with values
		for _, f := range w.floors[next] {
			least := interval{box.low, box.high + 1}.clamp(w.machine.registers[f.position] + f.gap)
			ranks.low = max(ranks.low, 2*(least-box.low)-1)
		}
	}
	w.scan(next, ranks, exact)
}

// solve tries the roots of the equation at position, and reports whether it could find them all.
func (w *sweeper) solve(position int, exact bool) (solved bool) {
	if !exact {
		return false
	}
	equation, space := w.equations[position], w.problem.space[w.order[position]]
	w.effort.spend(3 * len(equation.coefficients))
	if w.roots[position], solved = equation.roots(w.machine.registers, w.roots[position][:0], w.effort); solved {
		for _, root := range w.roots[position] {
			if space.has(root) && !w.found {
				w.try(position, root, true)
			}
		}
	}
	return solved
}

func (w *sweeper) checkPoint() {
	var values [maxSweepVariables]int64
	for position, v := range w.order {
		values[v] = w.machine.registers[position]
	}
	w.effort.spend(100 * len(w.program.initial))
	check := w.problem.check(values[:len(w.order)])
	w.result, w.found, w.machine.byZero = check.result("exhaustive search"), check.holds, w.machine.byZero || check.byZero
}

package bounded

// Local search gives every variable a value and repairs one broken clause after
// another, each time by the smallest change of one variable that makes an atom
// true. Where no repair gains anything, the broken clauses get more weight, until
// breaking something else is the cheaper way. Unlike a box, it can jump to a
// large value at once.

import "math/rand/v2"

const (
	sampledClauses   = 2    // in each step
	sampledVariables = 12   // of each of those
	tabuSteps        = 3    // a move cannot be undone for this long, or up to twice as long
	restartSteps     = 1000 // without a new best
)

// walk is one run of local search over a landscape.
type walk struct {
	*landscape
	random *rand.Rand
	ticks  int
	step   int64

	ranges  []interval // by variable, for this restart
	values  []int64
	tabu    []int64 // by view: the step until which it may not rise
	slopes  []int64 // by linear occurrence: what a unit of its variable adds to its atom
	totals  []int64 // by atom: the value of its polynomial
	support []int32 // by clause: its true atoms
	weights []int64
	broken  []int32
	place   []int32 // by broken clause: where it is in broken
	touched []int32
}

type move struct {
	variable     int32
	value, score int64
}

func prepareLocalSearch(p *problem) search {
	land := newLandscape(p)
	if land == nil {
		return nil
	}
	return func(e *effort, core int) (Result, bool) {
		variables, clauses := len(land.limits), len(land.clauses)
		w := &walk{
			landscape: land, random: rand.New(rand.NewPCG(uint64(core), 1)),
			ranges: make([]interval, variables), values: make([]int64, variables), tabu: make([]int64, 2*variables),
			slopes: make([]int64, len(land.occurrences)), totals: make([]int64, len(land.atoms)),
			support: make([]int32, clauses), weights: make([]int64, clauses), place: make([]int32, clauses),
		}
		for round := uint(1); !e.stopped; round++ {
			w.restart(radii[(int(round)+core)%len(radii)])
			if !w.descend(e, restartSteps*luby((round-1)/uint(len(radii))+1)) {
				continue
			}
			if check := p.check(w.values); check.holds {
				return check.result("local search"), true
			}
			e.spend(100 * len(land.atoms))
		}
		return Result{}, false
	}
}

// radii are the distances from zero that restarts allow in turn. A small one keeps products from running away.
var radii = []int64{largest, 2, 8, largest, 4, 64}

func (w *walk) restart(radius int64) {
	for v, limit := range w.limits {
		w.ranges[v] = limit.around(radius)
		w.values[v] = limit.clamp(0)
		if w.step > 0 && w.random.IntN(4) == 0 {
			w.values[v] = w.ranges[v].clamp(w.values[v] + 1)
		}
	}
	clear(w.slopes)
	clear(w.support)
	for a := range w.atoms {
		w.totals[a] = w.atoms[a].offset
	}
	for i := range w.terms {
		t := &w.terms[i]
		w.totals[t.atom] += w.cofactor(t, -1, -1)
		for _, f := range t.factors {
			w.slopes[f.occurrence] += w.cofactor(t, f.variable, -1)
		}
	}
	w.broken = w.broken[:0]
	for c, atoms := range w.clauses {
		for _, a := range atoms {
			if w.atoms[a].relation.holds(w.totals[a]) {
				w.support[c]++
			}
		}
		if w.weights[c] = 1; w.support[c] == 0 {
			w.breakClause(int32(c))
		}
	}
	w.ticks += 4*len(w.terms) + 2*len(w.clauses)
}

// descend reports whether it mended every clause before going patience steps without a new best.
func (w *walk) descend(e *effort, patience int) bool {
	for best, left := len(w.broken), patience; len(w.broken) > 0; left-- {
		if left == 0 || !e.spend(w.ticks) {
			return false
		}
		w.ticks = 10
		w.step++
		if chosen := w.choose(); chosen.variable >= 0 {
			w.apply(chosen)
		}
		if len(w.broken) < best {
			best, left = len(w.broken), patience
		}
	}
	return true
}

func (w *walk) choose() move {
	best := move{variable: -1}
	start := w.random.IntN(len(w.broken))
	for i := range min(len(w.broken), sampledClauses) {
		w.considerClause(w.broken[(start+i)%len(w.broken)], &best)
	}
	if best.variable >= 0 {
		return best
	}
	for _, c := range w.broken {
		w.weights[c]++
	}
	w.ticks += len(w.broken) / 2
	best.score = -infinity
	w.considerClause(w.broken[w.random.IntN(len(w.broken))], &best)
	return best
}

func (w *walk) considerClause(c int32, best *move) {
	atoms := w.clauses[c]
	for _, a := range atoms {
		mentions := w.atoms[a].occurrences
		start := w.random.IntN(len(mentions))
		for i := range min(len(mentions), max(2, sampledVariables/len(atoms))) {
			w.considerRepairs(mentions[(start+i)%len(mentions)], best)
		}
	}
}

// considerRepairs tries the values of one variable that make one atom true, or steps toward them.
func (w *walk) considerRepairs(id int32, best *move) {
	o := &w.occurrences[id]
	value, total, slope, relation := w.values[o.variable], w.totals[o.atom], w.slopes[id], w.atoms[o.atom].relation
	w.ticks += 4
	switch {
	case !o.linear || relation == notZero:
		w.consider(o.variable, value+1, best)
		w.consider(o.variable, value-1, best)
	case slope == 0: // another factor is zero, and must move too
		if value == 0 {
			w.consider(o.variable, 1, best)
			w.consider(o.variable, -1, best)
		}
	default:
		distance := ceilDiv(abs(total), abs(slope))
		if (total < 0) != (slope > 0) {
			distance = -distance
		}
		w.consider(o.variable, value+distance, best)
	}
}

func (w *walk) consider(v int32, value int64, best *move) {
	value = w.ranges[v].clamp(value)
	direction := viewOf(v)
	if value < w.values[v] {
		direction ^= 1
	}
	if value == w.values[v] || w.tabu[direction] > w.step {
		return
	}
	score := w.score(v, value)
	if score > best.score || score == best.score && best.variable >= 0 && abs(value)-abs(w.values[v]) < abs(best.value)-abs(w.values[best.variable]) {
		*best = move{v, value, score}
	}
}

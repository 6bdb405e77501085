package bounded

// Most satisfiable formulas have a model of tiny values, and inside a tiny box
// propagation is strong. So the search starts with every variable within 1 of
// zero, and widens only the boxes that a refutation needed.

import (
	"math/bits"
	"math/rand/v2"
	"slices"
)

// boxSearch is backtracking with propagation and learning.
type boxSearch struct {
	learner
	problem   *problem
	effort    *effort
	radius    []int64 // by symbol; none for a search without a box
	values    []int64
	conflicts int
	restarts  uint
	reduceAt  int // the number of learned clauses at which half are dropped
}

// Counts of conflicts.
const (
	restartUnit   = 50
	firstPatience = 10_000 // in one box, before all of it is widened anyway
)

type outcome uint8

const (
	undecided outcome = iota
	refuted
	satisfied
	abandoned
)

func prepareBoxes(p *problem) search {
	return func(e *effort, core int) (Result, bool) {
		radius := make([]int64, len(p.symbols))
		for v := range radius {
			radius[v] = 1 << (core % 3)
		}
		return newBoxSearch(p, e, core, radius).run("backtracking in a box")
	}
}

// prepareRefutation searches without a box, so that whatever it learns counts toward a proof.
func prepareRefutation(p *problem) search {
	return func(e *effort, core int) (Result, bool) {
		return newBoxSearch(p, e, core, nil).run("backtracking")
	}
}

func newBoxSearch(p *problem, e *effort, core int, radius []int64) *boxSearch {
	n := newNetwork(p.system, p.space)
	count := len(n.lower) / 2
	random := rand.New(rand.NewPCG(uint64(core), 0))
	activity := make([]float64, count)
	for v := range len(p.space) {
		activity[v] = random.Float64() / 1000
	}
	return &boxSearch{
		learner: learner{network: n, order: newActivityOrder(activity), phase: make([]int64, count), byView: make([]bool, 2*count)},
		problem: p, effort: e, radius: radius, values: make([]int64, len(p.space)), reduceAt: 2000,
	}
}

func (b *boxSearch) run(name string) (Result, bool) {
	if !b.propagate() {
		return b.problem.exhausted("interval propagation"), true
	}
	var result Result
	patience := firstPatience
	for deadline := patience; !b.effort.stopped; {
		if b.level() == 0 {
			b.enterBox()
		}
		switch b.descend(&result, name) {
		case satisfied:
			return result, true
		case refuted:
			if b.learned.needs == (boxes{}) {
				return b.problem.exhausted(name), true
			}
			if !b.widen(b.learned.needs) {
				return result, false
			}
			deadline = b.conflicts + patience
		case undecided:
			if b.conflicts > deadline && b.radius != nil {
				b.widen(boxes{^uint64(0), ^uint64(0), ^uint64(0), ^uint64(0)})
				patience += patience / 2
				deadline = b.conflicts + patience
			}
		}
	}
	return result, false
}

func (b *boxSearch) enterBox() {
	b.newLevel()
	for id := b.given; id < len(b.clauses) && !b.failed; id++ {
		if literals := b.clauses[id].literals; len(literals) == 1 && !b.holds(literals[0]) {
			b.set(literals[0], cause{kind: byClause, index: int32(id)})
		}
	}
	for v := int32(0); int(v) < len(b.radius) && !b.failed; v++ {
		box := b.domain(v).around(b.radius[v])
		for _, side := range []literal{{viewOf(v), box.low}, {viewOf(v) ^ 1, -box.high}} {
			if !b.holds(side) {
				b.set(side, cause{})
			}
		}
	}
}

// widen leaves the box and doubles it for the variables in which. It reports whether any could grow.
func (b *boxSearch) widen(which boxes) (grew bool) {
	b.backtrack(0)
	b.keepClauses(func(c *clause) bool { return !c.needs.meets(&which) })
	for v, radius := range b.radius {
		if which.has(int32(v)) && radius < largest/4 {
			b.radius[v], grew = 2*radius, true
		}
	}
	return grew
}

// descend searches until the next restart.
func (b *boxSearch) descend(result *Result, name string) outcome {
	b.restarts++
	for limit := b.conflicts + restartUnit*luby(b.restarts); b.effort.spend(b.ticks); {
		b.ticks = 10
		consistent := b.propagate()
		if b.level() == boxLevel {
			b.traceBoxes()
		}
		var conflict []literal
		switch {
		case !consistent:
			conflict = b.conflict()
		case b.conflicts >= limit:
			b.restart()
			return undecided
		case b.decide():
			continue
		default:
			var holds bool
			if *result, holds = b.checkLeaf(name); holds {
				return satisfied
			}
			conflict = b.forbidLeaf()
		}
		if b.conflicts++; !b.learn(conflict) {
			return refuted
		}
	}
	return undecided
}

// luby returns term i of 1, 1, 2, 1, 1, 2, 4, …
func luby(i uint) int {
	for i&(i+1) != 0 {
		i -= 1<<(bits.Len(i)-1) - 1
	}
	return int(i+1) / 2
}

func (b *boxSearch) restart() {
	b.backtrack(boxLevel)
	learned := b.clauses[b.given:]
	if len(learned) < b.reduceAt {
		return
	}
	b.reduceAt += 300
	glues := make([]int, len(learned))
	for i := range learned {
		glues[i] = learned[i].glue
	}
	slices.Sort(glues)
	// Of the clauses at the median, the older go.
	median := glues[len(glues)/2]
	last, _ := slices.BinarySearch(glues, median+1)
	surplus := last - len(glues)/2
	b.keepClauses(func(c *clause) bool {
		if c.glue == median {
			surplus--
		}
		return len(c.literals) == 1 || c.glue < median || c.glue == median && surplus < 0
	})
}

// decide moves the most active open variable toward the value that it last had, and reports whether there is one.
func (b *boxSearch) decide() bool {
	for ; len(b.order.heap) > 0; b.order.removeTop() {
		v := b.order.heap[0]
		if b.ticks += 6; b.fixed(v) {
			continue
		}
		domain := b.domain(v)
		b.newLevel()
		if target := domain.clamp(b.phase[v]); target > domain.low {
			b.set(literal{viewOf(v), target}, cause{})
		} else {
			b.set(literal{viewOf(v) ^ 1, -target}, cause{})
		}
		return true
	}
	return false
}

func (b *boxSearch) checkLeaf(name string) (Result, bool) {
	for v := range b.values {
		b.values[v] = b.lower[2*v]
	}
	b.ticks += 100 * len(b.problem.atoms)
	check := b.problem.check(b.values)
	return check.result(name), check.holds
}

// forbidLeaf returns the values of a leaf that is no model, which propagation misses when numbers are huge.
func (b *boxSearch) forbidLeaf() []literal {
	b.learned, b.scratch = clause{}, b.scratch[:0]
	for w := range view(2 * len(b.values)) {
		b.scratch = append(b.scratch, b.current(w))
	}
	return b.scratch
}

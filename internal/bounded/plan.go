package bounded

// The order of a sweep. A variable that an equation gives, once those before it have
// values, costs next to nothing, and most such equations have no root. So the best
// order solves for as many variables as it can, as early as it can.

import (
	"math"
	"math/bits"
	"slices"
)

const (
	typicalWidth = 1e6 // of a wider space, as far as a sweep gets
	rootChance   = 0.1 // that an equation of higher degree has a root
)

// step is a variable, and the equation that is solved for it, if any.
type step struct {
	variable int32
	equation polynomial
}

// plan is an order of some variables, with estimates for it.
type plan struct {
	last         step
	points, cost float64
}

// planSweep returns the cheapest order of all symbols, by building it up for each set of them. The first is never solved for.
func (p *problem) planSweep() []step {
	count, solvers := len(p.symbols), p.solvers()
	if !slices.ContainsFunc(solvers, func(s []solver) bool { return len(s) > 0 }) {
		steps := make([]step, count)
		for v := range steps {
			steps[v].variable = int32(v)
		}
		return steps
	}
	plans := make([]plan, 1<<count)
	plans[0].points = 1
	for set := uint(1); set < uint(len(plans)); set++ {
		plans[set].cost = math.Inf(1)
		for v := range int32(count) {
			if set&(1<<v) == 0 {
				continue
			}
			before := plans[set&^(1<<v)]
			consider := func(equation polynomial, work, yield float64) {
				if next := (plan{step{v, equation}, before.points * yield, before.cost + before.points*work}); next.cost <= plans[set].cost {
					plans[set] = next
				}
			}
			width := min(float64(p.space[v].high)-float64(p.space[v].low)+1, typicalWidth)
			consider(nil, width, width)
			for _, s := range solvers[v] {
				if s.uses&^set == 0 && bits.OnesCount(set) > 1 {
					consider(s.equation, s.work, s.yield)
				}
			}
		}
	}
	steps := make([]step, count)
	for set := len(plans) - 1; set > 0; set &^= 1 << plans[set].last.variable {
		steps[bits.OnesCount(uint(set))-1] = plans[set].last
	}
	return steps
}

// solver is an equation as a way to get one of its variables.
type solver struct {
	equation    polynomial
	uses        uint // a bit for each symbol
	work, yield float64
}

// solvers returns those of each symbol.
func (p *problem) solvers() [][]solver {
	solvers := make([][]solver, len(p.symbols))
	for _, a := range p.facts() {
		variables := a.polynomial.variables()
		if a.relation != isZero || int(slices.Max(variables)) >= len(p.symbols) {
			continue
		}
		var uses uint
		for _, v := range variables {
			uses |= 1 << v
		}
		for _, v := range variables {
			coefficients := a.polynomial.coefficientsOf(v)
			s := solver{equation: a.polynomial, uses: uses, work: 1, yield: 1}
			if len(coefficients) > 2 || coefficients[1].degree() > 0 {
				s.yield = rootChance
			}
			for _, c := range coefficients[1:] { // two coefficients are the quickest to solve
				s.work += float64(min(len(c), 1))
			}
			solvers[v] = append(solvers[v], s)
		}
	}
	return solvers
}

package bounded

// An equation that holds in the integers holds modulo every number, and there
// each variable has only a few values. If all of them fail, the formula has no
// model of any size. Powers of small primes are the moduli worth trying: by the
// Chinese remainder theorem, their products refute nothing more.

import (
	"fmt"
	"math/big"
	"slices"

	"github.com/fastsmt/fastsmt/internal/z3"
)

var moduli = []int64{2, 3, 4, 5, 7, 8, 9, 11, 13, 16, 17, 19, 25, 27, 32}

// residueTicks is the effort for one set of equations and one modulus.
const residueTicks = 400_000

// maxAlone bounds the equations that are tried one by one, before all are tried together.
const maxAlone = 16

func prepareResidues(p *problem) search {
	var equations []polynomial
	for _, a := range p.facts() {
		if a.relation == isZero {
			equations = append(equations, a.polynomial)
		}
	}
	var sets [][]polynomial
	for i, equation := range equations {
		if equation.degree() > 1 && len(sets) < maxAlone {
			sets = append(sets, equations[i:i+1])
		}
	}
	if len(equations) > 1 {
		sets = append(sets, equations)
	}
	return func(e *effort, _ int) (Result, bool) {
		for _, modulus := range moduli {
			for _, set := range sets {
				if r := newResidueSearch(set, modulus, e); !r.maySolve(0) {
					return Result{Answer: z3.Unsat, Reason: fmt.Sprintf("no solution modulo %d", modulus)}, true
				} else if e.stopped {
					return Result{}, false
				}
			}
		}
		return Result{}, false
	}
}

type residueTerm struct {
	coefficient int64
	positions   []int
}

type residueSearch struct {
	modulus int64
	values  []int64
	checks  [][][]residueTerm // by position: the equations that end there
	effort  *effort
	budget  int
}

func newResidueSearch(equations []polynomial, modulus int64, e *effort) *residueSearch {
	r := &residueSearch{modulus: modulus, effort: e, budget: residueTicks, checks: make([][][]residueTerm, 1)}
	positions := map[int32]int{}
	for _, equation := range equations {
		var terms []residueTerm
		last := 0
		for _, m := range equation {
			t := residueTerm{coefficient: new(big.Int).Mod(m.coefficient, big.NewInt(modulus)).Int64()}
			if t.coefficient == 0 {
				continue
			}
			for _, v := range m.variables {
				if positions[v] == 0 {
					positions[v] = len(r.checks)
					r.checks = append(r.checks, nil)
				}
				t.positions, last = append(t.positions, positions[v]), max(last, positions[v])
			}
			terms = append(terms, t)
		}
		r.checks[last] = append(r.checks[last], terms)
		e.spend(30 * len(equation))
	}
	r.values = make([]int64, len(r.checks)) // position 0 is for equations without variables
	return r
}

// maySolve is false only if no values from position on satisfy the equations.
func (r *residueSearch) maySolve(position int) bool {
	if position == len(r.values) {
		return true
	}
	for value := range r.modulus {
		r.values[position] = value
		if r.budget--; r.budget < 0 || !r.effort.spend(1) {
			return true
		}
		if !slices.ContainsFunc(r.checks[position], r.fails) && r.maySolve(position+1) {
			return true
		}
		if position == 0 {
			break
		}
	}
	return false
}

func (r *residueSearch) fails(equation []residueTerm) bool {
	r.budget -= 2 * len(equation)
	r.effort.spend(2 * len(equation))
	return !vanishes(equation, r.values, r.modulus)
}

func vanishes(equation []residueTerm, values []int64, modulus int64) bool {
	var total int64
	for _, t := range equation {
		product := t.coefficient
		for _, position := range t.positions {
			if product *= values[position]; product > 1<<32 {
				product %= modulus
			}
		}
		total += product
	}
	return total%modulus == 0
}

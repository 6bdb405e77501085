package bounded

import (
	"fmt"
	"slices"
)

// interchangeable reports whether swapping two variables maps the clauses, and the space, to themselves.
// Then any model can be put in order by such swaps, so the search need only try ordered points.
func (p *problem) interchangeable(a, b int32) bool {
	// With division by zero, the clauses do not say all that the formula does.
	if p.space[a] != p.space[b] || len(p.byZero) > 0 {
		return false
	}
	images := make([]int32, len(p.atoms))
	for i, original := range p.atoms {
		images[i] = noAtom
		if image, known := p.index[original.swapped(a, b).key()]; known {
			images[i] = image
		}
	}
	clauses := map[string]bool{}
	for _, clause := range p.clauses {
		clauses[fmt.Sprint(clause)] = true
	}
	for _, clause := range p.clauses {
		image := make([]int32, len(clause))
		for i, atom := range clause {
			image[i] = images[atom]
		}
		if slices.Sort(image); !clauses[fmt.Sprint(image)] {
			return false
		}
	}
	return true
}

func (a atom) swapped(x, y int32) atom {
	monomials := slices.Clone(a.polynomial)
	for i, m := range monomials {
		variables := slices.Clone(m.variables)
		for j, v := range variables {
			if v == x || v == y {
				variables[j] = x + y - v
			}
		}
		slices.Sort(variables)
		monomials[i].variables = variables
	}
	return atom{collect(monomials), a.relation}.normalized()
}

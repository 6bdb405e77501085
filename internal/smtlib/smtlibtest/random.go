// Package smtlibtest writes random, well-sorted higher-order formulas for tests.
package smtlibtest

import (
	"fmt"
	"maps"
	"math/rand/v2"
	"slices"
	"strings"

	"pgregory.net/rapid"
)

// Declarations declares every symbol that a formula can use.
const Declarations = `(declare-sort U 0)
(declare-const a U) (declare-const b U) (declare-const q Bool)
(declare-fun f (U) U) (declare-fun g () (-> U U)) (declare-fun p (U) Bool)
(declare-fun r (U) (-> U Bool)) (declare-fun h ((-> U U)) U)
`

// Sorts are the sorts that a formula's terms can have.
var Sorts = []string{"U", "Bool", "(-> U U)", "(-> U Bool)", "(-> U U Bool)", "(-> (-> U U) U)"}

// arrows gives the argument and result of each function sort, as indices of Sorts.
var arrows = map[int][2]int{2: {0, 0}, 3: {0, 1}, 4: {0, 3}, 5: {2, 0}}

const boolean, endomorphism = 1, 2

// Few names, some of them declared and some like fresh ones, make for much shadowing.
var names = []string{"x", "y", "x", "y", "x!1", "y!2", "a", "g"}

// scope maps each visible name to its sort.
type scope map[string]int

// Formula draws a formula that nests at most depth levels of choices.
func Formula(t *rapid.T, depth int) string { return draw(t, boolean, depth) }

// Function is Formula for a term of sort (-> U U).
func Function(t *rapid.T, depth int) string { return draw(t, endomorphism, depth) }

func draw(t *rapid.T, sort, depth int) string {
	// A seed gives larger and more even terms than drawing each choice does.
	g := generator{rand.New(rand.NewPCG(rapid.Uint64().Draw(t, "seed"), 0))}
	return g.term(sort, depth, scope{"a": 0, "b": 0, "q": 1, "f": 2, "g": 2, "p": 3, "r": 4, "h": 5})
}

type generator struct{ *rand.Rand }

func (g generator) bind(s scope, sort int) (string, scope) {
	name, inner := names[g.IntN(len(names))], maps.Clone(s)
	inner[name] = sort
	return name, inner
}

func (g generator) leaf(sort int, s scope) string {
	var choices []string
	for _, name := range slices.Sorted(maps.Keys(s)) {
		if s[name] == sort && slices.Contains(names, name) {
			choices = append(choices, name, name, name)
		} else if s[name] == sort {
			choices = append(choices, name)
		}
	}
	return choices[g.IntN(len(choices))]
}

func (g generator) term(sort, depth int, s scope) string {
	if depth == 0 {
		return g.leaf(sort, s)
	}
	sub := func(sort int, s scope) string { return g.term(sort, depth-1, s) }
	other := g.IntN(len(Sorts))
	name, inner := g.bind(s, other)
	arrow, isFunction := arrows[sort]
	switch choice := g.IntN(12); {
	case choice == 0:
		return fmt.Sprintf("(let ((%s %s)) %s)", name, sub(other, s), sub(sort, inner))
	case choice == 1:
		return fmt.Sprintf("((lambda ((%s %s)) %s) %s)", name, Sorts[other], sub(sort, inner), sub(other, s))
	case choice == 2 && name != "x":
		inner["x"] = 0
		return fmt.Sprintf("(let ((%s %s) (x %s)) %s)", name, sub(other, s), sub(0, s), sub(sort, inner))
	case choice == 3:
		return fmt.Sprintf("(ite %s %s %s)", sub(boolean, s), sub(sort, s), sub(sort, s))
	case choice < 6 && sort == 4:
		inner = maps.Clone(s)
		inner["x"], inner["y"] = 0, 0
		return "(lambda ((y U) (x U)) " + sub(boolean, inner) + ")"
	case choice < 10 && isFunction:
		name, inner = g.bind(s, arrow[0])
		return fmt.Sprintf("(lambda ((%s %s)) %s)", name, Sorts[arrow[0]], sub(arrow[1], inner))
	case choice < 6 && sort == boolean:
		return fmt.Sprintf("(%s ((%s %s)) %s)", []string{"forall", "exists"}[choice%2], name, Sorts[other], sub(sort, inner))
	case choice == 6 && sort == boolean:
		return fmt.Sprintf("(%s %s %s)", []string{"=", "distinct"}[g.IntN(2)], sub(other, s), sub(other, s))
	case choice == 7 && sort == boolean:
		return "(not " + sub(sort, s) + ")"
	case choice == 8 && sort == boolean:
		return fmt.Sprintf("(%s %s %s)", []string{"and", "or", "=>"}[g.IntN(3)], sub(sort, s), sub(sort, s))
	case choice == 9 && sort == boolean:
		return "(" + strings.Join([]string{sub(4, s), sub(0, s), sub(0, s)}, " ") + ")"
	}
	for _, function := range g.Perm(len(Sorts)) {
		if arrow, ok := arrows[function]; ok && arrow[1] == sort {
			return "(" + []string{"", "@ ", "_ "}[g.IntN(3)] + sub(function, s) + " " + sub(arrow[0], s) + ")"
		}
	}
	return g.leaf(sort, s)
}

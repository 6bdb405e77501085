package generate

// A termination prover looks for an interpretation of each function symbol, linear
// over the naturals or over vectors of them, under which no rule's right side
// exceeds its left and some rule's is smaller. The coefficients are the unknowns.

import (
	"maps"
	"slices"
)

// tree is a term of a rewrite system: a symbol with arguments, or a variable if symbol is negative.
type tree struct {
	symbol int
	args   []tree
}

// polynomial is a sum of products of coefficients.
type polynomial [][]string

// affine maps a variable's component, or constantPart, to its coefficient.
type affine map[[2]int]polynomial

var constantPart = [2]int{}

type system struct {
	*script
	arities      []int
	dimension    int
	coefficients map[[4]int]string // by symbol, argument, row and column
}

func polynomialOrder(s *script) { rewriteSystem(s, 1, s.between(3, 10), s.between(3, 16), 3) }
func matrixOrder(s *script)     { rewriteSystem(s, 2, s.between(2, 5), s.between(2, 6), 2) }

func rewriteSystem(s *script, dimension, symbols, rules, depth int) {
	sys := system{script: s, arities: []int{0}, dimension: dimension, coefficients: map[[4]int]string{}}
	for range symbols {
		sys.arities = append(sys.arities, s.between(1, 2))
	}
	monotone, allStrict := s.IntN(3) > 0, s.IntN(5) == 0
	var strict []string
	for range rules {
		left := tree{symbol: s.between(1, symbols)}
		for range sys.arities[left.symbol] {
			left.args = append(left.args, sys.randomTree(depth-1, []int{-1, -2, -3}))
		}
		smaller := sys.orient(sys.interpret(left), sys.interpret(sys.randomTree(s.between(1, depth), left.variables())))
		strict = append(strict, smaller)
	}
	for _, key := range slices.SortedFunc(maps.Keys(sys.coefficients), func(a, b [4]int) int { return slices.Compare(a[:], b[:]) }) {
		least := "0"
		if monotone && key[1] >= 0 && key[2] == 0 && key[3] == 0 {
			least = "1"
		}
		s.assert(">=", sys.coefficients[key], least)
	}
	if allStrict {
		s.assert("and", strict...)
	} else {
		s.assert("or", strict[:max(2, len(strict)/3)]...)
	}
}

func (sys system) randomTree(depth int, variables []int) tree {
	if depth == 0 || sys.IntN(4) == 0 {
		if len(variables) == 0 || sys.IntN(6) == 0 {
			return tree{}
		}
		return tree{symbol: variables[sys.IntN(len(variables))]}
	}
	t := tree{symbol: sys.between(1, len(sys.arities)-1)}
	for range sys.arities[t.symbol] {
		t.args = append(t.args, sys.randomTree(depth-1, variables))
	}
	return t
}

func (t tree) variables() (all []int) {
	if t.symbol < 0 {
		return []int{t.symbol}
	}
	for _, arg := range t.args {
		all = append(all, arg.variables()...)
	}
	return all
}

func (sys system) coefficient(key [4]int) string {
	if sys.coefficients[key] == "" {
		sys.coefficients[key] = sys.declare("c", "Int")
	}
	return sys.coefficients[key]
}

func (sys system) interpret(t tree) []affine {
	vector := make([]affine, sys.dimension)
	for row := range vector {
		if t.symbol < 0 {
			vector[row] = affine{{t.symbol, row}: {{}}}
		} else {
			vector[row] = affine{constantPart: {{sys.coefficient([4]int{t.symbol, -1, row, 0})}}}
		}
	}
	for i, arg := range t.args {
		inner := sys.interpret(arg)
		for row := range vector {
			for column, component := range inner {
				factor := sys.coefficient([4]int{t.symbol, i, row, column})
				for key, p := range component {
					for _, product := range p {
						vector[row][key] = append(vector[row][key], append([]string{factor}, product...))
					}
				}
			}
		}
	}
	return vector
}

// orient asserts that left is at least right in every coefficient, and returns the condition for being greater.
func (sys system) orient(left, right []affine) string {
	for row := range left {
		for _, key := range slices.SortedFunc(maps.Keys(right[row]), func(a, b [2]int) int { return slices.Compare(a[:], b[:]) }) {
			sys.assert(">=", left[row][key].String(), right[row][key].String())
		}
	}
	return call(">", left[0][constantPart].String(), right[0][constantPart].String())
}

func (p polynomial) String() string {
	terms := make([]string, len(p))
	for i, product := range p {
		switch len(product) {
		case 0:
			terms[i] = "1"
		case 1:
			terms[i] = product[0]
		default:
			terms[i] = call("*", product...)
		}
	}
	return sum(terms...)
}

// Package generate writes random formulas in the style of real tools, for the built-in training sets.
package generate

import (
	"math/rand/v2"
	"strconv"
	"strings"
)

// Family is a kind of problem.
type Family struct {
	Name  string
	write func(*script)
}

// Families lists each logic's kinds of problem. One that is listed twice is twice as common.
var Families = map[string][]Family{
	"QF_NIA": {{"polynomial-order", polynomialOrder}, {"matrix-order", matrixOrder}, {"polynomial-order", polynomialOrder}},
	"QF_NRA": {{"bouncing-ball", bouncingBall}, {"circle-packing", circlePacking}},
	"QF_LIA": {{"job-shop", jobShop}, {"lattice-point", latticePoint}},
	"QF_LRA": {{"relu-network", reluNetwork}, {"strip-packing", stripPacking}},
	"QF_BV":  {{"parser-path", parserPath}, {"peephole", peephole}},
}

// Script returns the declarations and assertions of one problem.
func (f Family) Script(random *rand.Rand) string {
	s := &script{Rand: random}
	f.write(s)
	return s.text.String()
}

type script struct {
	*rand.Rand
	text  strings.Builder
	names int
}

// between draws from low to high, both included.
func (s *script) between(low, high int) int { return low + s.IntN(high-low+1) }

func (s *script) name(prefix string) string {
	s.names++
	return prefix + strconv.Itoa(s.names)
}

func (s *script) declare(prefix, sort string) string {
	name := s.name(prefix)
	s.text.WriteString(call("declare-const", name, sort) + "\n")
	return name
}

func (s *script) define(sort, body string) string {
	name := s.name("t")
	s.text.WriteString(call("define-fun", name, "()", sort, body) + "\n")
	return name
}

func (s *script) assert(op string, args ...string) {
	s.text.WriteString(call("assert", call(op, args...)) + "\n")
}

func call(op string, args ...string) string { return "(" + op + " " + strings.Join(args, " ") + ")" }

func integer(n int) string {
	if n < 0 {
		return call("-", strconv.Itoa(-n))
	}
	return strconv.Itoa(n)
}

func tenths(n int) string { return call("/", integer(n), "10") }

func sum(terms ...string) string {
	switch len(terms) {
	case 0:
		return "0"
	case 1:
		return terms[0]
	default:
		return call("+", terms...)
	}
}

package checks

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/fastsmt/fastsmt/internal/worker"
	"github.com/fastsmt/fastsmt/synth"
	"github.com/fastsmt/fastsmt/train/internal/history"
	"github.com/fastsmt/fastsmt/train/internal/tuning"
)

// traps are satisfiable, but only far from zero. A sequence that bounds the
// variables and then forgets that it did refutes them, which a training set with small models would not show.
var traps = map[string]string{
	"QF_NIA": `(declare-const x Int)(declare-const y Int)(declare-const z Int)(assert (>= x 0))(assert (>= y 0))(assert (>= z 0))
		(assert (> (+ y z) 100000))(assert (> x (* y z)))(assert (or (> y z) (> z (* y y))))`,
	"QF_LIA": `(declare-const x Int)(declare-const y Int)(declare-const z Int)(assert (< (+ x y) (- 100000)))
		(assert (> (- z x) 100000))(assert (or (> (+ (* 2 y) (* 3 z)) 7) (< (- (* 3 x) (* 2 z)) 5)))`,
	"QF_NRA": `(declare-const x Real)(declare-const y Real)(assert (> x 100000.0))(assert (< 0.0 (* x y) 0.001))(assert (> (* x x) y))`,
	"QF_LRA": `(declare-const x Real)(declare-const y Real)(assert (> (+ x y) 100000.0))(assert (< 0.0 (- x y) 0.001))`,
}

// trapsFor returns the traps over the same numbers as logic, or all of them for a logic that has none.
func trapsFor(logic string) (formulas []worker.Text) {
	_, hasOwn := traps[logic]
	for name, text := range traps {
		if !hasOwn && logic != "QF_BV" || hasOwn && strings.HasSuffix(name, logic[len("QF_N"):]) {
			formulas = append(formulas, worker.Text("(set-logic "+name+")"+text))
		}
	}
	slices.Sort(formulas)
	return formulas
}

// Vet asks for the trials of the plans' new methods on the traps.
func (c *Checker) Vet(plans ...*synth.Plan) {
	for _, m := range c.methodsOf(plans) {
		c.VetMethod(m)
	}
}

// VetMethod is Vet for one method.
func (c *Checker) VetMethod(m *history.Method) {
	for _, hash := range slices.Sorted(maps.Keys(c.traps)) {
		if _, asked := c.sprung[m][c.traps[hash]]; !asked && m != c.history.Default {
			c.noteTrap(m, c.traps[hash], false)
			c.wanted = append(c.wanted, history.Trial{Query: c.traps[hash], Method: m, Limit: tuning.TrapLimit})
		}
	}
}

// IsVetted reports whether a method has been through all traps.
func (c *Checker) IsVetted(m *history.Method) bool {
	for _, trap := range c.traps {
		if !c.sprung[m][trap] && m != c.history.Default {
			return false
		}
	}
	return true
}

func (c *Checker) noteTrap(m *history.Method, trap *history.Query, done bool) {
	if c.sprung[m] == nil {
		c.sprung[m] = map[*history.Query]bool{}
	}
	c.sprung[m][trap] = done
}

func (c *Checker) tellTrap(t history.Trial, status worker.Status) {
	if c.noteTrap(t.Method, t.Query, true); status == worker.Unsat || status == worker.InvalidModel || status == worker.Crashed {
		c.ban(t.Method, fmt.Sprintf("ended in %s on a built-in satisfiable formula", status))
	}
}

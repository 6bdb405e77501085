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

// trapsFor returns the traps of the theories. Without any, they are those over the same numbers as logic, or over all numbers.
func trapsFor(logic string, theories []string) (all []trap) {
	_, hasOwn := distant[logic]
	for name, text := range distant {
		if hasOwn && strings.HasSuffix(name, logic[len("QF_N"):]) || !hasOwn && logic != "QF_BV" && len(theories) == 0 {
			all = append(all, trap{"(set-logic " + name + ")" + text, worker.Sat})
		}
	}
	if slices.Contains(theories, "horn") {
		return theoryTraps["horn"]
	}
	for _, theory := range theories {
		if !hasOwn {
			all = append(all, theoryTraps[theory]...)
		}
	}
	return all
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
	if c.noteTrap(t.Method, t.Query, true); status.Decided() && status != t.Query.Status || status == worker.InvalidModel || status == worker.Crashed {
		c.ban(t.Method, fmt.Sprintf("ended in %s on a built-in formula that is %s", status, t.Query.Status))
	}
}

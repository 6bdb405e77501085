package z3

// The library builds an interpreter's solver before it has read a command, so for no logic
// and at a cost of some 10 ms. The z3 program builds it after set-logic, for that logic and
// mostly in a tenth of the time. We make the library do as the program does.

import (
	"regexp"
	"strings"
	"sync"
	"unsafe"
)

// preamble matches the commands that the z3 program runs before it builds its solver.
var preamble = sync.OnceValue(func() *regexp.Regexp {
	return regexp.MustCompile(`^\s*(?:\((?:set-logic|set-option|set-info|get-option|get-info|echo)\s(?:[^()"|;]|"[^"]*"|\|[^|]*\|)*\)\s*)*`)
})

// rebuild makes the interpreter build its solver again.
const rebuild = "(reset-assertions)"

// startInterpreter creates the interpreter, with a solver that costs nothing if it can. That
// takes a global parameter, which must not be set while another context could read it.
func (c *Context) startInterpreter() {
	const tactic = "tactic.default_tactic"
	c.lib.counting.Lock()
	defer c.lib.counting.Unlock()
	if c.lib.contexts == 1 && c.lib.global(tactic) == "" {
		c.lib.setGlobal(tactic, "skip")
		defer c.lib.setGlobal(tactic, "")
	}
	c.eval("")
	c.started = true
}

// evalFirst is eval while there has been nothing but a preamble.
func (c *Context) evalFirst(commands string) string {
	head := preamble().FindString(commands)
	if len(head) == len(commands) {
		return c.eval(commands)
	}
	c.hasSolver = true
	output := c.eval(head)
	if reply := c.eval(rebuild); reply != "success\n" {
		output += reply
	}
	// Blanks in place of the head keep the places in Z3's errors right.
	lastLine := head[strings.LastIndexByte(head, '\n')+1:]
	return output + c.eval(strings.Repeat("\n", strings.Count(head, "\n"))+strings.Repeat(" ", len(lastLine))+commands[len(head):])
}

func (l *Library) global(name string) string {
	var value uintptr
	terminated := append([]byte(name), 0)
	if found := l.call("Z3_global_param_get", uintptr(unsafe.Pointer(&terminated[0])), uintptr(unsafe.Pointer(&value))); uint8(found) == 0 {
		return ""
	}
	return goString(value)
}

package z3

// The library builds an interpreter's solver before it has read set-logic. So plain
// check-sat gets Z3's general tactic, which takes some 10 ms to build even if it never
// runs. Where we know the logic, we have its own tactic built in place of that one.
//
// The solver itself must stay one for no logic. The library, unlike the z3 program, accepts
// terms outside the logic, and a solver for that logic would take them for uninterpreted.

import (
	"regexp"
	"strings"
	"sync"
	"unsafe"
)

// quickLogic matches a script whose logic has a tactic of the same name.
var quickLogic = sync.OnceValue(func() *regexp.Regexp {
	return regexp.MustCompile(`^\s*(?:\(set-option\s[^()"|;]*\)\s*)*\(set-logic\s+(QF_BV|QF_[LN][IR]A|HORN)\s*\)`)
})

// start creates the interpreter for a script. Choosing its tactic takes a global
// parameter, which must not be set while another context could read it.
func (c *Context) start(script string) {
	const parameter = "tactic.default_tactic"
	c.started = true
	logic := quickLogic().FindStringSubmatch(script)
	if logic == nil {
		return
	}
	c.lib.counting.Lock()
	defer c.lib.counting.Unlock()
	if c.lib.contexts == 1 && c.lib.global(parameter) == "" {
		tactic := strings.ToLower(strings.ReplaceAll(logic[1], "_", ""))
		c.lib.setGlobal(parameter, "(or-else (then "+tactic+" fail-if-undecided) smt)")
		c.eval("")
		c.lib.setGlobal(parameter, "")
	}
}

func (l *Library) global(name string) string {
	var value uintptr
	terminated := append([]byte(name), 0)
	if found := l.call("Z3_global_param_get", uintptr(unsafe.Pointer(&terminated[0])), uintptr(unsafe.Pointer(&value))); uint8(found) == 0 {
		return ""
	}
	return goString(value)
}

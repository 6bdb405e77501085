package z3

// The library builds an interpreter's solver before it has read set-logic. So plain
// check-sat gets Z3's general tactic, which takes some 10 ms to build even if it never
// runs. Where we know the logic, we have its own tactic built in place of that one.
//
// The solver itself must stay one for no logic. The library, unlike the z3 program, accepts terms outside
// the logic, and a solver for that logic would take them for uninterpreted. Newer versions build
// one at set-logic, so a caller that checks no models gives the logic to Start, and does not send it.

import (
	"regexp"
	"strings"
	"sync"
)

// quickLogic matches a script whose logic has a tactic of the same name.
var quickLogic = sync.OnceValue(func() *regexp.Regexp {
	return regexp.MustCompile(`^\s*(?:\(set-option\s[^()"|;]*\)\s*)*\(set-logic\s+(QF_BV|QF_[LN][IR]A|HORN)\s*\)`)
})

// logicOf returns the logic that quickLogic finds in script, or "".
func logicOf(script string) string {
	if found := quickLogic().FindStringSubmatch(script); found != nil {
		return found[1]
	}
	return ""
}

// Start creates the interpreter for a logic, as the first Eval does for the one that it sets. Choosing
// its tactic takes a global parameter, which must not be set while another context could read it.
func (c *Context) Start(logic string) {
	const parameter = "tactic.default_tactic"
	if c.started = true; logicOf("(set-logic "+logic+")") == "" {
		return
	}
	c.lib.counting.Lock()
	defer c.lib.counting.Unlock()
	// Z3 5 says "default" where it is not set. It has nothing to gain, since it builds its solver again at set-logic.
	if own, _ := c.lib.global(parameter); c.lib.contexts == 1 && own == "" {
		tactic := strings.ToLower(strings.ReplaceAll(logic, "_", ""))
		c.lib.setGlobal(parameter, "(or-else (then "+tactic+" fail-if-undecided) smt)")
		c.eval("")
		c.lib.setGlobal(parameter, "")
	}
}

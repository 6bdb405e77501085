package solve

// A command that Z3 rejects is faulty, and the script goes on without it. But a
// command may also be dropped just because our reader cannot take it. The rest
// is then a weaker problem: its unsat still holds, and its sat says nothing.

import (
	"fmt"
	"slices"
	"strings"

	"github.com/fastsmt/fastsmt/internal/smtlib"
	"github.com/fastsmt/fastsmt/internal/z3"
)

// lose marks the place of c, for as long as c would have been in force.
func (s *stack) lose(c command) {
	c.role = lost
	s.commands, s.everLost = append(s.commands, c), true
}

// firstLost returns the earliest lost command that should be in force, or nil.
func (s *stack) firstLost() *command {
	for i := 0; s.everLost && i < len(s.commands); i++ {
		if s.commands[i].role == lost {
			return &s.commands[i]
		}
	}
	return nil
}

// sharedFaults are the reader's messages about text that Z3 rejects as well.
var sharedFaults = []string{"unexpected character", "closes nothing", "is never closed"}

// skipUnreadable replies to text that the reader has passed over, which may have been an assertion.
func (s *session) skipUnreadable(fault *smtlib.Error) {
	s.reject(fault)
	if !slices.ContainsFunc(sharedFaults, func(words string) bool { return strings.Contains(fault.Message, words) }) {
		c := synthetic("(assert)")
		c.Pos = fault.Pos
		s.stack.lose(c)
	}
}

// withdrawSat turns sat into unknown while a command is lost, and reports whether it did.
func (s *session) withdrawSat(v *verdict) bool {
	c := s.stack.firstLost()
	if c == nil || v.answer != z3.Sat {
		return false
	}
	*v = unknown(fmt.Sprintf("the command at line %d was not read, and the rest is satisfiable", c.Pos.Line))
	return true
}

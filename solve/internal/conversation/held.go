package conversation

// Two kinds of answer leave the user's z3 alive, with all that it has learned. For those it must not be sent
// what follows the check. A solver that is kept alive has the check while z3 waits before it.
// Under :rlimit, slices have it while z3 waits after its unknown.

import (
	"strings"

	"github.com/fastsmt/fastsmt/internal/smtlib"
	"github.com/fastsmt/fastsmt/solve/internal/race"
)

// goesToKeptSolver reports whether e is a check that the other solver has yet to see.
func (c *conversation) goesToKeptSolver(e entry) bool {
	return e.Statement.Role == smtlib.Check && !e.offered && !c.doubtful && !c.wasAmbiguous && c.racer.KeepsSolver()
}

// askKeptSolver takes the first pending command, which is such a check.
func (c *conversation) askKeptSolver() error {
	check := c.pending[0].Statement
	c.pending[0].offered = true
	c.record(check)
	if c.arguments.model || c.stack.Enabled("dump_models") || !isBlank(strings.TrimSuffix(c.pending[0].Raw, check.Text)) {
		return nil
	}
	q := c.query(check)
	v := c.racer.AskKept(c.ctx, q)
	if v.Answer == "" {
		return nil
	}
	if c.z3 != nil {
		c.z3.next++
	}
	return c.announceBesideZ3(q, v, false)
}

// announceBesideZ3 prints the answer to the first pending check, and keeps it for the questions that z3 could not answer.
func (c *conversation) announceBesideZ3(q *race.Query, v race.Verdict, z3GaveUp bool) error {
	c.retire(1)
	c.shelved, c.checked = &v, q.Check.Pos
	c.print(string(v.Answer) + "\n")
	c.objectToAnnotation(q.Check, v.Answer)
	c.tell(q, v.Answer, v.Engine, z3GaveUp)
	return c.output.Flush()
}

// holdAfter stops z3 after a command that it has just been sent, if that is a check that may be under :rlimit.
func (c *conversation) holdAfter(s *smtlib.Statement) {
	switch {
	case s.Role == smtlib.Setting && c.racer.CountsSlices() && namesRlimit(s.Text):
		c.holdsChecks = true
	case s.Role == smtlib.Check && c.holdsChecks && !c.wasAmbiguous && !c.doubtful:
		c.z3.stop()
		c.z3.heldAfter = s
	}
}

// namesRlimit reports whether an option, or the command that sets it, may be a limit on work.
func namesRlimit(text string) bool {
	text = smtlib.OptionName(text)
	return strings.Contains(text, "rlimit") || strings.Contains(text, "resource_limit")
}

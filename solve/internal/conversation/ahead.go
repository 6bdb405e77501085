package conversation

// Starting z3 takes longer than another solver needs for an easy query. So where a file is one query and
// no more, and a plan does not begin with the baseline, z3 is started only when the plan comes to it.

import (
	"cmp"
	"slices"
	"time"

	"github.com/fastsmt/fastsmt/internal/smtlib"
	"github.com/fastsmt/fastsmt/internal/solver"
	"github.com/fastsmt/fastsmt/solve/internal/race"
)

// goAhead ends the conversation if a plan's first slices answer it.
func (c *conversation) goAhead() error {
	if !c.racer.HasPlan() || c.racer.KeepsSolver() || c.recorder != nil || c.arguments.statistics || c.arguments.model ||
		solver.PrintsSuccess(&c.stack) || c.stack.Enabled("dump_models") {
		return nil
	}
	at, err := c.readOneQuery()
	if at < 0 || err != nil {
		return err
	}
	// The conversation's own stack takes only what z3 has accepted.
	var stack smtlib.Stack
	for name, value := range c.stack.Options() {
		stack.Preset(name, value)
	}
	for _, e := range c.pending[:at] {
		if e.Statement != nil && stack.Apply(e.Statement) != nil {
			return nil //nolint:nilerr // z3 says what is wrong
		}
	}
	check := c.pending[at].Statement
	q := c.query(check)
	q.Stack, c.begun = &stack, q.Started
	v := c.racer.Ahead(c.ctx, q)
	switch {
	case v.Answer != "":
	case c.ctx.Err() != nil || time.Now().Before(c.racer.Deadline(q)):
		return nil
	case c.config.Timeout > 0 && time.Since(q.Started) >= c.config.Timeout:
		v = race.Verdict{Answer: solver.Unknown, Reason: "timeout"}
	default:
		c.print("timeout\n")
		c.ending = &Ending{}
		return nil
	}
	c.retire(at + 1)
	c.ending = &Ending{}
	c.tell(q, v.Answer, v.Engine, false)
	defer c.objectToAnnotation(check, v.Answer)
	return c.announce(v)
}

// readOneQuery reads on for as long as z3 would print nothing but one answer. If that is
// to the end, it returns the index of the check among the pending entries, and else -1.
func (c *conversation) readOneQuery() (check int, err error) {
	check = -1
	mayChooseLogic := true
	for i := 0; i < len(c.pending) || !c.input.ended; {
		if i == len(c.pending) {
			if err := c.read(false); err != nil {
				return -1, err
			}
			continue
		}
		e := c.pending[i]
		s := cmp.Or(e.Statement, &smtlib.Statement{Role: smtlib.Exit})
		switch gap := e.Raw[:len(e.Raw)-len(s.Text)]; {
		case e.Ambiguous, len(gap) > 0 && gap != "\n" && !isBlank(gap), isTakeover(e):
			return -1, nil
		case e.Statement == nil:
		case check >= 0 && slices.Contains([]string{"(exit)", "(reset)"}, s.Text):
		case check >= 0:
			return -1, nil
		case s.Text == "(check-sat)":
			check = i
		case s.Role == smtlib.Declaring, s.Role == smtlib.Assertion, s.Role == smtlib.LogicChoice && mayChooseLogic:
			mayChooseLogic = false
		case s.Role != smtlib.Remark && s.Text != "(set-option :produce-models true)":
			return -1, nil
		}
		i++
	}
	return check, nil
}

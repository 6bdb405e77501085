package conversation

import (
	"cmp"
	"slices"
	"strings"

	"github.com/fastsmt/fastsmt/internal/smtlib"
	"github.com/fastsmt/fastsmt/internal/solver"
	"github.com/fastsmt/fastsmt/solve/internal/record"
)

// markEvery bounds the entries that wait for news of z3's progress.
const markEvery = 1 << 10

// feed sends z3 the entries that it has not had, up to one that is ours.
func (c *conversation) feed() {
	z3 := c.z3
	for ; z3.next-c.retired < len(c.pending) && !z3.stopped; z3.next++ {
		e := &c.pending[z3.next-c.retired]
		s := e.Statement
		c.wasAmbiguous = c.wasAmbiguous || e.Ambiguous
		if s == nil || z3.unheard {
			z3.send(e.Raw, e.Pos)
			continue
		}
		if c.goesToKeptSolver(*e) { // z3 may have something to say about what stands before it
			z3.send(e.Raw[:len(e.Raw)-len(s.Text)], e.Pos)
			e.Raw, e.Pos = s.Text, s.Pos
		}
		if e.ours = c.isOurs(*e) || hidesReplies(s) && c.mayLoseARace(); e.ours {
			z3.mark(z3.next)
			z3.stop()
			break
		}
		z3.send(e.Raw[:len(e.Raw)-len(s.Text)], e.Pos)
		switch z3.unmarked++; {
		case s.Role == smtlib.Check && c.needsNoMark():
			z3.awaited, z3.unmarked = z3.next, 0
		case s.Role == smtlib.Check, s.Role == smtlib.OwnCheck && c.recorder != nil, z3.unmarked > markEvery:
			z3.mark(z3.next)
		}
		if s.Role != smtlib.Assertion && s.Role != smtlib.Stacking && s.Role != smtlib.Declaring {
			z3.lastLoud = z3.next
		}
		z3.send(s.Text, s.Pos)
		z3.unheard, z3.moved = hidesReplies(s), s.Pos == smtlib.Pos{} // a command of ours has no place
		c.holdAfter(s)
	}
	if c.input.ended && !z3.stopped {
		z3.process.Finish()
	} else if z3.open && !z3.blocks {
		z3.insert(" ")
	}
}

// mayLoseARace reports whether z3 has been sent a check that another engine may yet answer.
// Whatever it has done after that check is then done again, so it must not write anywhere but to us.
func (c *conversation) mayLoseARace() bool {
	return !c.doubtful && slices.ContainsFunc(c.pending[:c.z3.next-c.retired], func(e entry) bool {
		return e.Statement != nil && e.Statement.Role == smtlib.Check
	})
}

// needsNoMark reports whether z3's next line will be about the next check, unless it is an error.
// A tool that waits for each reply then saves a third of the trips between processes.
func (c *conversation) needsNoMark() bool {
	z3 := c.z3
	return z3.answered > 0 && z3.lastLoud == z3.answered && z3.marks == 0 && c.recorder == nil && !c.holdsChecks && !c.config.Choice.Alone() &&
		!solver.PrintsSuccess(&c.stack) && !c.stack.Enabled("dump_models")
}

// hidesReplies reports whether after s, z3's replies may go elsewhere or have another form.
func hidesReplies(s *smtlib.Statement) bool {
	if s.Role != smtlib.Setting {
		return s.Role == smtlib.Extension && s.Head() == "include"
	}
	name, value, _ := s.Option()
	return name == "regular_output_channel" && value != "stdout" || name == visualStudio && value == "true"
}

// visualStudio is the option that gives errors another form, on standard error.
const visualStudio = "parser.error_for_visual_studio"

func mimicsError(echo *smtlib.Statement) bool { return strings.Contains(echo.Text, "(error ") }

// isOurs reports whether the z3 that is running must not get e.
func (c *conversation) isOurs(e entry) bool {
	s := e.Statement
	return isTakeover(e) || c.verdict != nil && (endsVerdict(s) || c.answersFrom(c.verdict, s)) ||
		c.shelved != nil && isAboutAnswer(s) || c.goesToKeptSolver(e)
}

// hear deals with a line of z3's output.
func (c *conversation) hear(line string) error {
	number, before, isMark := markIn(line)
	if !isMark {
		if c.timedOut = c.timedOut || line == "timeout\n" && !c.arguments.end.IsZero(); !strings.HasPrefix(line, `(error "line `) {
			c.print(line)
			return nil
		}
		return c.hearError(line)
	}
	c.print(before)
	c.z3.marks--
	if number < c.retired || number >= c.retired+len(c.pending) {
		return nil
	}
	c.retire(number - c.retired)
	switch e := c.pending[0]; {
	case e.ours:
		c.z3.stopped = false
		return c.takeOurs(e.Statement)
	case e.Statement.Role == smtlib.Check:
		if !e.offered {
			c.record(e.Statement)
		}
		return c.check(number)
	case e.Statement.Role == smtlib.OwnCheck:
		c.record(e.Statement)
	}
	return nil
}

// hearError finds the command that z3 has rejected, by the place that it names.
func (c *conversation) hearError(line string) error {
	at, _ := solver.PlaceIn(line)
	// After a comment Z3's columns are one too high, so a command's first two columns could be the end of the last.
	i := slices.IndexFunc(c.pending[:c.z3.next-c.retired], func(e entry) bool {
		s := e.Statement
		return s != nil && s.Pos.After("(").Before(at) && !s.Pos.After(s.Text).Before(at)
	})
	if c.doubtful = c.doubtful || i < 0; i >= 0 {
		c.retire(i)
		if !c.doubtful && c.isHigherOrder(c.pending[0].Statement) {
			return c.takeOver(nil)
		}
		c.pending[0].rejected = true
	}
	// An echo can print anything, and z3's own exit status speaks for it.
	c.rejected = c.rejected || i >= 0 && !c.doubtful
	c.print(line)
	return nil
}

func (c *conversation) record(check *smtlib.Statement) {
	if c.recorder == nil || c.doubtful {
		return
	}
	query := record.Query{Stack: &c.stack, Check: check, Incremental: c.incremental, Options: c.arguments.options, Limit: c.arguments.limit()}
	if err := c.recorder.Save(query); err != nil {
		c.stopRecording(err)
	}
}

// stopRecording only warns of a fault, since the tool that asked still needs its answers.
func (c *conversation) stopRecording(fault error) {
	if c.recorder != nil {
		if err := cmp.Or(fault, c.recorder.Close()); err != nil {
			c.config.Notes.Warn("recording stops: " + err.Error())
		}
		c.recorder = nil
	}
}

package conversation

// When another engine has answered, the user's z3 is gone. Questions about that answer go to
// a witness: a z3 that has the query with the value of each constant, which is trivial to solve.
// It answers in Z3's own words, for any term that the user asks about. The first command that
// may end the answer's life in Z3 ends the witness, and a z3 with just the stack carries on.
// If the answer outlives that command after all, the next question brings a witness back.

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/fastsmt/fastsmt/internal/smtlib"
	"github.com/fastsmt/fastsmt/internal/solver"
	"github.com/fastsmt/fastsmt/internal/z3"
)

// endsVerdict reports whether s needs a z3 with just the stack.
func endsVerdict(s *smtlib.Statement) bool {
	switch s.Role {
	case smtlib.Question: // these would show the witness's values, or its lack of levels
		return slices.Contains([]string{"get-assertions", "apply", ":assertion-stack-levels"}, topicOf(s))
	case smtlib.Setting, smtlib.Remark, smtlib.Declaring, smtlib.Exit:
		return false
	default:
		return !s.PushesNothing()
	}
}

// dropsAnswer reports whether Z3 has forgotten its last answer after e.
func dropsAnswer(e entry) bool {
	switch s := e.Statement; s.Role {
	case smtlib.Check, smtlib.OwnCheck, smtlib.Reset: // an error may follow an answer
		return true
	case smtlib.Assertion, smtlib.Stacking:
		return !e.rejected && !s.PushesNothing() || s.Head() == "pop"
	default:
		return !e.rejected && s.Head() == "assert-not"
	}
}

// resume goes on where no z3 is running, and starts one only if something needs it.
func (c *conversation) resume() error {
	var s *smtlib.Statement
	if len(c.pending) > 0 {
		if s = c.pending[0].Statement; s == nil && isBlank(c.pending[0].Raw) {
			c.retire(1)
			return nil
		}
	}
	isSilentEnd := len(c.pending) == 0 || s != nil && s.Text == "(exit)" && !solver.PrintsSuccess(&c.stack)
	switch {
	case c.retired > 0 && isSilentEnd && !c.arguments.statistics && !c.arguments.model:
		c.ending = &Ending{}
		return nil
	case s != nil && c.isOurs(c.pending[0]):
		return c.takeOurs(s)
	case s != nil && c.retired > 0 && c.onlyRemoves(c.pending[0]): // a new z3 could take long over what is about to go
		if c.retire(1); solver.PrintsSuccess(&c.stack) {
			c.print("success\n")
		}
		return nil
	default:
		return c.connect()
	}
}

// onlyRemoves reports whether e is a pop or a reset that z3 is sure to accept.
func (c *conversation) onlyRemoves(e entry) bool {
	s := e.Statement
	return !c.doubtful && !e.Ambiguous && (c.stack.CanPop(s) || s.Role == smtlib.Reset && len(s.Arguments()) == 0) && isBlank(strings.TrimSuffix(e.Raw, s.Text))
}

func isBlank(gap string) bool {
	exprs, err := smtlib.Parse(gap)
	return err == nil && len(exprs) == 0
}

// takeOurs deals with the first pending command, before which z3 has been stopped.
func (c *conversation) takeOurs(s *smtlib.Statement) error {
	switch {
	case isTakeover(c.pending[0]):
		return c.takeOver(s)
	case !c.isOurs(c.pending[0]): // z3 only had to catch up
	case c.verdict != nil && endsVerdict(s):
		c.shelveVerdict()
	case s.Role == smtlib.Check:
		return c.askKeptSolver()
	case c.shelved != nil && (c.shelved.Answer != solver.Unsat || !c.answersFrom(c.shelved, s)):
		c.disconnect()
		c.verdict, c.shelved = c.shelved, nil
	default:
		err := c.answerFrom(cmp.Or(c.verdict, c.shelved), s)
		if c.retire(1); c.z3 != nil {
			c.z3.next++
		}
		return err
	}
	return nil
}

func (c *conversation) shelveVerdict() {
	if c.z3 != nil && c.z3.borrowed {
		c.z3.release()
		c.verdict.Witness, c.z3 = c.z3.process, nil
	}
	c.disconnect()
	c.verdict, c.shelved = nil, c.verdict
}

func (c *conversation) forgetVerdict() {
	c.disconnect()
	c.verdict.Close()
	c.shelved.Close()
	c.verdict, c.shelved = nil, nil
}

func (c *conversation) disconnect() {
	if c.z3 != nil {
		c.z3.close()
		c.warnedUpTo = c.z3.warnedUpTo
		c.z3 = nil
	}
}

// connect starts a z3 in the state that the conversation has come to.
func (c *conversation) connect() (err error) {
	l := &link{next: c.retired, moved: true, unheard: c.stack.Enabled(visualStudio), quietUpTo: c.warnedUpTo, warnedUpTo: c.warnedUpTo}
	var script string
	switch {
	case c.verdict != nil && c.verdict.Witness != nil:
		l.process, l.borrowed, c.verdict.Witness = c.verdict.Witness, true, nil
	case c.verdict != nil || c.incremental || len(c.stack.Statements()) > 0:
		script = c.replay()
		l.process, err = c.config.StartZ3()
	case c.input.isFile:
		l.blocks = true
		l.process, err = c.config.Z3.Start(c.arguments.with("-smt2", solver.StandardInput), c.merged)
	default:
		l.process, err = c.config.StartZ3()
	}
	if err != nil {
		return err
	}
	l.release, c.z3 = context.AfterFunc(c.ctx, l.process.Kill), l
	if script == "" && c.verdict == nil {
		return nil
	}
	script += c.annotation
	output := l.process.Eval(context.Background(), script)
	if l.process.Ended() { // it has something to say, such as timeout
		l.process.Output.WriteString(output[strings.LastIndex(strings.TrimSuffix(output, "\n"), "\n")+1:])
		return nil
	}
	// To go on without a command could give a wrong answer.
	if err := z3.FirstError(output); err != nil {
		return fmt.Errorf("the session could not be restored in a new z3: %s", solver.CauseOf(err.Error()))
	}
	for told := -1; told < l.process.Diagnostics.Len(); l.process.Exchange(0, -1) {
		told = l.process.Diagnostics.Len()
	}
	l.process.Diagnostics.Reset() // the user has had these warnings
	if len(c.pending) > 0 && c.pending[0].Skewed {
		l.insert(";\n")
	}
	return nil
}

// limits are the options that could cut a replay short.
var limits = []string{"timeout", "rlimit"}

// replay returns the commands that bring a new z3 to the state of the stack, and of the verdict if there is one.
func (c *conversation) replay() string {
	var script strings.Builder
	script.WriteString("(set-option :timeout 4294967295)(set-option :rlimit 0)")
	incremental := "" // it goes before the assertions, since Z3 works on those at a push
	if c.incremental && c.verdict == nil {
		incremental = "(push)(pop)"
	}
	var later strings.Builder // what another solver's model knows nothing of
	hasNames, hasAssertions := false, false
	for _, s := range c.stack.Statements() {
		if s.Role == smtlib.Assertion && !hasAssertions {
			script.WriteString(incremental)
			incremental, hasAssertions = "", true
		}
		hasNames = hasNames || s.Role == smtlib.Declaring && s.Head() == "assert"
		switch {
		case s.Role == smtlib.Setting:
			if hasNames && !hasAssertions { // some options can be set only while nothing is asserted
				script.WriteString("(reset-assertions)")
			}
			if name, _, _ := s.Option(); !slices.Contains(limits, name) {
				script.WriteString(s.Text + "\n")
			}
		case c.verdict != nil && s.Role == smtlib.Stacking: // levels would keep the witness from Z3's tactics
		case c.verdict == nil || c.verdict.Foreign == nil:
			script.WriteString(s.Text + "\n")
		case c.checked.Before(s.Pos):
			later.WriteString(s.Text + "\n")
		}
	}
	if c.verdict != nil {
		script.WriteString(c.witnessCheck() + later.String())
	}
	return script.String() + incremental + "(set-option :timeout " + cmp.Or(c.stack.Option("timeout"), c.arguments.timeout) + ")" +
		"(set-option :rlimit " + cmp.Or(c.stack.Option("rlimit"), "0") + ")"
}

// witnessCheck returns commands that Z3 answers as the verdict does.
func (c *conversation) witnessCheck() string {
	switch v := c.verdict; {
	case v.Answer == solver.Unsat:
		return "(assert false)(check-sat-using simplify)"
	case v.Answer == solver.Unknown, v.Whole:
		return "(check-sat-using fail)"
	case v.Foreign != nil:
		return v.Foreign.Witness()
	}
	var script strings.Builder
	for _, definition := range c.verdict.Model {
		script.WriteString("(assert (= " + definition.List[1].Text + " " + definition.List[4].String() + "))\n")
	}
	return script.String() + smtlib.AssertAll(c.verdict.Assumptions) + "(check-sat-using (then simplify propagate-values solve-eqs smt))"
}

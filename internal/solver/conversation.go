package solver

import (
	"context"
	"errors"
	"maps"
	"slices"
	"strings"
	"time"

	"github.com/fastsmt/fastsmt/internal/smtlib"
)

// Conversation is another solver that is kept alive from check to check, so that it keeps what it has learned.
// It follows an assertion stack by push and pop. It is sent only what the trust table lists for it.
type Conversation struct {
	Program   Program
	Options   string // the method's set-option commands
	MemoryMiB int
	Judge     Z3

	process *Process
	sent    []*smtlib.Statement
	levels  []level
	audit   *audit // of sent
}

// level is the state before a push.
type level struct {
	sent  int
	audit *audit
}

// CanConverse reports whether a solver of this name can hold a Conversation.
func CanConverse(name string) bool { return kindOf(name) == cvc5Kind || kindOf(name) == bitwuzlaKind }

// Check puts a query to the solver, and has Z3 check a model. Whatever goes wrong is Unknown or Timeout, and the next Check starts anew.
func (c *Conversation) Check(ctx context.Context, stack *smtlib.Stack, assumptions []*smtlib.Expr, limit time.Duration) Answer {
	if err := auditOptions(c.Program.trustees(), stack); err != nil {
		return ended(Unknown, "it is not trusted: "+c.Program.explain(err).Error())
	}
	commands := slices.DeleteFunc(slices.Clone(stack.Statements()), func(s *smtlib.Statement) bool { return s.Role == smtlib.Setting })
	if len(assumptions) > 0 {
		commands = append(commands, smtlib.StatementsOf("(push 1)"+smtlib.AssertAll(assumptions))...)
	}
	if err := c.follow(commands); errors.As(err, new(unlisted)) {
		return ended(Unknown, "it is not trusted: "+c.Program.explain(err).Error())
	} else if err != nil {
		return ended(Unknown, err.Error())
	}
	defer context.AfterFunc(ctx, c.process.Kill)()
	d := dialogue{process: c.process, deadline: time.Now().Add(limit)}
	d.process.Send("(check-sat)\n")
	d.process.Flush()
	answer := d.readAnswer()
	if !answer.Status.Decided() {
		c.Close()
	}
	if answer.Status != Sat {
		return answer
	}
	d.deadline = time.Now().Add(limit)
	d.process.Send("(get-model)\n")
	d.process.Flush()
	reply := d.readExpr()
	if reply == nil || reply.Head() == "error" {
		c.Close()
	}
	answer.Model = readModel(slices.DeleteFunc(commands, func(s *smtlib.Statement) bool { return s.Role == smtlib.Stacking }), reply)
	answer.Result = answer.Model.check(ctx, c.Judge)
	return answer
}

// follow brings the solver to the state that commands describe, or as far as they are listed.
func (c *Conversation) follow(commands []*smtlib.Statement) error {
	c.retreat(commands)
	if c.audit == nil {
		c.audit = newAudit(c.Program.trustees())
	}
	kind := kindOf(c.Program.Name)
	spell, text, isFirst := spellingFor(kind, commands), &strings.Builder{}, c.process == nil
	logic := ""
	for _, s := range commands[len(c.sent):] {
		var err error
		switch {
		case s.Role == smtlib.Stacking:
			c.levels = append(c.levels, level{len(c.sent), c.audit.clone()})
			text.WriteString("(push 1)\n")
		case s.Role == smtlib.LogicChoice && len(c.sent) == 0:
			if err = c.audit.setLogic(s); err == nil {
				logic = s.Arguments()[0].Text
			}
		default:
			err = c.audit.statement(s)
			text.WriteString(spell(s) + "\n")
		}
		if err != nil { // the audit may have taken a part of it
			c.Close()
			return err
		}
		c.sent = append(c.sent, s)
	}
	if isFirst {
		return c.start(logicFor(kind, logic), text.String())
	}
	c.process.Send(text.String())
	return nil
}

// retreat pops levels until all that was sent is still in force. If that takes more than there are, it ends the solver.
func (c *Conversation) retreat(commands []*smtlib.Statement) {
	shared := 0
	for shared < min(len(c.sent), len(commands)) && c.sent[shared] == commands[shared] {
		shared++
	}
	for len(c.sent) > shared && len(c.levels) > 0 {
		last := c.levels[len(c.levels)-1]
		c.sent, c.audit, c.levels = c.sent[:last.sent], last.audit, c.levels[:len(c.levels)-1]
		c.process.Send("(pop 1)\n")
	}
	if len(c.sent) > shared || len(c.sent) == 0 { // only a new solver can take another logic
		c.Close()
	}
}

func (c *Conversation) start(logic, problem string) (err error) {
	if logic != "" {
		problem = "(set-logic " + logic + ")\n" + problem
	}
	flags := c.Program.flagsFor(problem)
	if i := slices.Index(flags, "--no-incremental"); i >= 0 {
		flags[i] = "--incremental"
	}
	if c.process, err = c.Program.start(flags, c.MemoryMiB); err != nil {
		c.Close()
		return err
	}
	c.process.Send("(set-option :produce-models true)\n" + c.Options + problem)
	return nil
}

// Close ends the solver.
func (c *Conversation) Close() {
	if c.process != nil {
		c.process.Close()
	}
	c.process, c.sent, c.levels, c.audit = nil, nil, nil, nil
}

func auditOptions(solver trustees, stack *smtlib.Stack) error {
	a := audit{solver: solver}
	for name, value := range stack.Options() {
		if err := a.setting(name, value); value != "" && err != nil {
			return err
		}
	}
	return nil
}

// clone is for between two commands, when no variable is bound.
func (a *audit) clone() *audit {
	copied := *a
	copied.sorts, copied.functions, copied.testers = maps.Clone(a.sorts), maps.Clone(a.functions), maps.Clone(a.testers)
	return &copied
}

func (a *audit) statement(s *smtlib.Statement) error {
	if hasOddByte(s.Text) {
		return errOddByte
	}
	e, err := s.Parse()
	if err != nil {
		return errNoSMTLIB
	}
	return a.command(e)
}

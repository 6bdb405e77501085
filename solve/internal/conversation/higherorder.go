package conversation

// Z3 cannot read a higher-order script, so our own reader is its judge.

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/fastsmt/fastsmt/internal/smtlib"
	"github.com/fastsmt/fastsmt/internal/solver"
	"github.com/fastsmt/fastsmt/internal/term"
	"github.com/fastsmt/fastsmt/solve/higherorder"
	"github.com/fastsmt/fastsmt/solve/internal/race"
)

// isHigherOrder reports whether s, which z3 rejects, is well formed and uses functions as values.
func (c *conversation) isHigherOrder(s *smtlib.Statement) bool {
	terms := &c.racer.Terms
	switch s.Role {
	case smtlib.Check:
		terms.AdmitTheories()
		assumptions, _ := s.Assumptions() // none if it is malformed
		formulas, err := terms.Formulas(&c.stack, assumptions)
		return err == nil && higherorder.Applies(formulas[len(formulas)-len(assumptions):])
	case smtlib.Declaring, smtlib.Assertion:
		terms.AdmitTheories()
		formula, err := terms.Try(&c.stack, s)
		if formula != nil {
			return err == nil && higherorder.Applies([]*term.Term{formula})
		}
		return err == nil && spellsFunctions(s)
	default:
		return false
	}
}

// spellsFunctions reports whether a command that can be read has syntax for functions as values.
func spellsFunctions(s *smtlib.Statement) bool {
	text := (&smtlib.Expr{List: s.Arguments()}).String()
	return strings.Contains(text, "(-> ") || strings.Contains(text, "(lambda ") || strings.Contains(text, "(@ ")
}

// runHigherOrder answers commands up to a reset, or to the end.
func (c *conversation) runHigherOrder(ctx context.Context) error {
	c.racer.Terms.AdmitTheories()
	for ctx.Err() == nil {
		s, err := c.nextCommand()
		if fault := (*smtlib.Error)(nil); errors.As(err, &fault) {
			c.reject(fault)
			continue
		} else if err != nil {
			return err
		}
		if s != nil && startsSynthesis(s) {
			return c.synthesize(ctx, s)
		}
		if s != nil {
			c.skip()
			err = c.executeHigherOrder(ctx, s)
		}
		switch {
		case err != nil:
			return err
		case s == nil || s.Role == smtlib.Exit:
			c.endHigherOrder()
			return nil
		case s.Role == smtlib.Reset:
			return nil
		}
	}
	return ctx.Err()
}

func (c *conversation) endHigherOrder() {
	if c.arguments.model && c.verdict != nil && c.verdict.Answer == solver.Sat {
		c.answerFromModel(smtlib.NewStatement("(get-model)", smtlib.Pos{}))
	}
	if c.ending = (&Ending{}); c.arguments.statistics {
		c.printStatistics()
	}
}

func (c *conversation) printStatistics() {
	c.print(fmt.Sprintf("(:rlimit-count 0\n :total-time   %.2f)\n", time.Since(c.arguments.start).Seconds()))
}

func (c *conversation) executeHigherOrder(ctx context.Context, s *smtlib.Statement) error {
	_, err := s.Parse()
	switch {
	case err != nil:
	case s.Role == smtlib.Check:
		return c.checkHigherOrder(ctx, s)
	case s.Role == smtlib.Question:
		return c.answerHigherOrder(s)
	case s.Role == smtlib.OwnCheck:
		err = s.Pos.Unsupported(s.Head() + " in a higher-order script")
	case s.Role == smtlib.LogicChoice && (c.stack.Logic() != "" || c.stack.Has(smtlib.Declaring, smtlib.Assertion)):
		err = s.Pos.Errorf("the logic must be set once, before any declaration")
	case s.Role == smtlib.Declaring, s.Role == smtlib.Assertion, s.Role == smtlib.Extension:
		_, err = c.racer.Terms.Try(&c.stack, s)
	}
	if err == nil {
		err = c.stack.Apply(s)
	}
	if endsVerdict(s) {
		c.verdict = nil
	}
	switch {
	case err == nil && solver.PrintsSuccess(&c.stack):
		c.print("success\n")
	case err != nil:
		// What our reader takes for an unknown symbol or a wrong sort may be a theory that it lacks.
		if c.reject(err); s.Role == smtlib.Assertion || s.Role != smtlib.OwnCheck && errors.Is(err, smtlib.ErrUnsupported) {
			return c.stack.Apply(&smtlib.Statement{Role: smtlib.Declaring, Pos: s.Pos})
		}
	}
	return nil
}

func (c *conversation) checkHigherOrder(ctx context.Context, s *smtlib.Statement) error {
	assumptions, err := s.Assumptions()
	if len(assumptions) > 0 {
		_, err = c.racer.Terms.Formulas(&c.stack, assumptions)
	}
	if err != nil {
		c.reject(err)
		return nil
	}
	c.record(s)
	q := c.query(s)
	q.HigherOrder = true
	v := c.racer.Decide(ctx, q, race.Absent{})
	// Without a command that was lost, the rest is a weaker problem: its unsat still holds, and its sat says nothing.
	all := c.stack.Statements()
	if i := slices.IndexFunc(all, func(s *smtlib.Statement) bool { return s.Text == "" }); i >= 0 && v.Answer == solver.Sat {
		v = race.Verdict{Answer: solver.Unknown, Reason: fmt.Sprintf("the command at line %d was not read, and the rest is satisfiable", all[i].Pos.Line)}
	}
	if ctx.Err() != nil {
		return ctx.Err()
	}
	v.Whole = true
	return c.announce(v)
}

func (c *conversation) answerHigherOrder(s *smtlib.Statement) error {
	switch topic := topicOf(s); {
	case c.verdict != nil && (c.answersFrom(c.verdict, s) || c.verdict.Answer == solver.Unsat && strings.HasPrefix(topic, "get-unsat-")):
		_ = c.answerFrom(c.verdict, s) // only another solver's model needs a z3
	case topic == ":all-statistics":
		c.printStatistics()
	case topic == "get-model", topic == "get-value", topic == "eval", topic == "get-assignment":
		c.reject(s.Pos.Errorf("model is not available"))
	case strings.HasPrefix(topic, "get-unsat-"):
		c.reject(s.Pos.Errorf("unsat core is not available"))
	case s.Head() == "get-option" && len(s.Arguments()) == 1 && c.stack.Option(smtlib.OptionName(s.Arguments()[0].Text)) != "":
		c.print(c.stack.Option(smtlib.OptionName(s.Arguments()[0].Text)) + "\n")
	case s.Head() == "echo", s.Head() == "get-info", s.Head() == "get-option":
		reply, err := c.askBlank(s.Text)
		c.print(solver.Relocate(reply, func(smtlib.Pos) smtlib.Pos { return s.Pos }))
		return err
	default:
		c.reject(s.Pos.Unsupported(s.Head() + " in a higher-order script"))
	}
	return nil
}

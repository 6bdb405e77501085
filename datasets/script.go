package datasets

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"strings"

	"github.com/fastsmt/fastsmt/internal/smtlib"
	"github.com/fastsmt/fastsmt/internal/term"
)

// maxOptions is well above the number of options that Z3 has.
const maxOptions = 2000

const plainCheck = "(check-sat)"

// script finds the queries of an SMT-LIB script. It works on tokens, so it takes any theory and needs little memory.
type script struct {
	lexer *smtlib.Lexer
	emit  func(check) error

	stack       smtlib.Stack
	options     smtlib.Options
	status      string
	incremental bool
	checked     bool
	asks        bool     // for evidence
	size        int      // of its commands so far
	transcript  []string // those that are safe to run and bear on the answers
}

// check is a check with all that is in force for it. Its stack changes with the next command.
type check struct {
	stack       *smtlib.Stack
	assumptions []*smtlib.Statement
	options     smtlib.Options
	status      string
	incremental bool
}

func (s *script) run(ctx context.Context) error {
	for {
		c, hazard, err := s.next()
		if errors.Is(err, io.EOF) || err == nil && c.Role == smtlib.Exit {
			break
		}
		if err == nil {
			s.size += len(c.Text)
			err = s.execute(c, hazard)
		}
		if err := cmp.Or(ctx.Err(), err); err != nil {
			return err
		}
	}
	switch {
	case s.checked:
		return nil
	case s.stack.Has(smtlib.Assertion):
		return s.check(plainCheck, nil)
	default:
		return errors.New("it has no assertion and no check-sat")
	}
}

// next returns the next command without comments and with single spaces, and any reason why Z3 must not be given it.
func (s *script) next() (c *smtlib.Statement, hazard, err error) {
	var text strings.Builder
	var guard smtlib.FileGuard
	var pos smtlib.Pos
	for count, afterOpen := 0, true; count == 0 || s.lexer.Depth() > 0; count++ {
		token, err := s.lexer.Next()
		switch {
		case err != nil:
			return nil, nil, err
		case count == 0 && token.Kind != smtlib.LeftParen, count == 1 && token.Kind != smtlib.Symbol:
			return nil, nil, token.Pos.Errorf("expected a command such as (assert …), found %.40q", token.Text)
		case count == 0:
			pos = token.Pos
		}
		if hazard == nil {
			hazard = guard.Check(token)
		}
		if !afterOpen && token.Kind != smtlib.RightParen {
			text.WriteByte(' ')
		}
		text.Write(token.Text)
		afterOpen = token.Kind == smtlib.LeftParen
	}
	return smtlib.NewStatement(text.String(), pos), hazard, nil
}

func (s *script) execute(c *smtlib.Statement, hazard error) error {
	switch c.Role {
	case smtlib.Declaring, smtlib.Assertion:
		return cmp.Or(hazard, s.apply(c, c.Text))
	case smtlib.Check:
		assumptions, err := c.Assumptions()
		if err = cmp.Or(hazard, err); err == nil {
			err = s.check(c.Text, assumptions)
		}
		s.incremental = true
		return err
	case smtlib.LogicChoice:
		args := c.Arguments()
		if len(args) != 1 || args[0].Name() != term.QuoteSymbol(args[0].Name()) {
			return c.Pos.Errorf("expected (set-logic NAME)")
		}
		return s.apply(c, "(set-logic "+strings.ToUpper(args[0].Name())+")")
	case smtlib.Stacking:
		if s.incremental = s.incremental || c.Head() == "push"; c.Head() == "reset-assertions" {
			return s.apply(c, "(reset-assertions)")
		}
		return s.apply(c, c.Text)
	case smtlib.Reset:
		s.incremental = false
		return s.apply(c, "(reset)")
	case smtlib.Remark:
		if args := c.Arguments(); len(args) > 1 && args[0].Text == ":status" {
			s.status = args[1].Unquoted()
		}
	case smtlib.Question:
		if c.AsksForEvidence() && hazard == nil {
			s.transcript, s.asks = append(s.transcript, c.Text), true
		}
	case smtlib.Setting:
		return s.set(c)
	case smtlib.Extension, smtlib.OwnCheck:
		return s.extend(c)
	}
	return nil
}

// apply carries out c, whose safe form is text.
func (s *script) apply(c *smtlib.Statement, text string) error {
	s.transcript = append(s.transcript, text)
	return s.stack.Apply(c)
}

// set keeps options off the stack, where each would be copied at every pop.
func (s *script) set(c *smtlib.Statement) error {
	option, err := c.ScreenedOption()
	if err != nil {
		return err
	}
	var changed bool
	if s.options, changed = s.options.With(option); changed {
		s.transcript = append(s.transcript, option.String())
	} else if name, value, _ := c.Option(); (name == "global_declarations" || name == "global_decls") && s.stack.Enabled(name) != (value == "true") {
		s.stack.Preset(name, value)
		s.transcript = append(s.transcript, fmt.Sprintf("(set-option :global-declarations %t)", value == "true"))
	}
	if len(s.options) > maxOptions {
		return c.Pos.Errorf("there are more options than the limit of %d; remove those that Z3 does not have", maxOptions)
	}
	return nil
}

// extend takes the commands that only Z3 has.
func (s *script) extend(c *smtlib.Statement) error {
	switch head := c.Head(); head {
	case "check-sat-using":
		return s.check(plainCheck, nil)
	case "include":
		return c.Pos.Errorf("include reads another file, which formulas may not do; put its text here")
	case "declare-tactic", "minimize", "maximize", "assert-soft", "set-initial-value":
		return nil
	default:
		if strings.HasPrefix(head, "get-") {
			return nil
		}
		return c.Pos.Errorf("unknown command %.40s", head)
	}
}

func (s *script) check(text string, assumptions []*smtlib.Expr) error {
	// Z3 leaves assumptions to its incremental solver.
	c := check{stack: &s.stack, options: s.options, incremental: s.incremental || len(assumptions) > 0}
	for _, literal := range assumptions {
		c.assumptions = append(c.assumptions, &smtlib.Statement{Text: fmt.Sprintf("(assert %s)", literal), Role: smtlib.Assertion})
	}
	if s.status == "sat" || s.status == "unsat" {
		c.status = s.status
	}
	s.status, s.checked, s.transcript = "", true, append(s.transcript, text)
	return s.emit(c)
}

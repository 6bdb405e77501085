package datasets

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"strings"

	"github.com/fastsmt/fastsmt/internal/smtlib"
	"github.com/fastsmt/fastsmt/internal/term"
)

// script finds the queries of an SMT-LIB script. It works on tokens, so it takes any theory and needs little memory.
type script struct {
	lexer *smtlib.Lexer
	emit  func(logic, status string, commands []*smtlib.Statement) error

	stack   smtlib.Stack
	status  string
	emitted int
}

func (s *script) run() error {
	for {
		c, hazard, err := s.next()
		if errors.Is(err, io.EOF) || err == nil && c.Role == smtlib.Exit {
			break
		}
		if err == nil {
			err = s.execute(c, hazard)
		}
		if err != nil {
			return err
		}
	}
	switch {
	case s.emitted > 0:
		return nil
	case s.stack.Has(smtlib.Assertion):
		return s.check(nil)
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
		return cmp.Or(hazard, s.stack.Apply(c))
	case smtlib.Check:
		assumptions, err := c.Assumptions()
		if err = cmp.Or(hazard, err); err != nil {
			return err
		}
		return s.check(assumptions)
	case smtlib.LogicChoice:
		if args := c.Arguments(); len(args) == 1 && args[0].Name() != term.QuoteSymbol(args[0].Name()) {
			return c.Pos.Errorf("expected (set-logic NAME)")
		}
	case smtlib.Remark:
		if args := c.Arguments(); len(args) > 1 && args[0].Text == ":status" {
			s.status = args[1].Unquoted()
		}
	case smtlib.Setting:
		if args := c.Arguments(); len(args) > 1 && namesFile(args[0].Text, args[1].Unquoted()) {
			return c.Pos.Errorf("the option %s writes a file, which formulas may not do; remove it", args[0].Text)
		}
	case smtlib.Extension, smtlib.OwnCheck:
		return s.extend(c)
	}
	return s.stack.Apply(c)
}

// extend takes the commands that only Z3 has.
func (s *script) extend(c *smtlib.Statement) error {
	switch head := c.Head(); head {
	case "check-sat-using":
		return s.check(nil)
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

// namesFile reports whether an option would have Z3 write to a file. No option reaches Z3 in any case.
func namesFile(option, value string) bool {
	option = strings.ToLower(option)
	for _, suffix := range []string{"channel", "file", "file_name", "file-name", "log", ".out"} {
		if strings.HasSuffix(option, suffix) {
			return value != "stdout" && value != "stderr" && value != "" && value != "true" && value != "false"
		}
	}
	return false
}

func (s *script) check(assumptions []*smtlib.Expr) error {
	var commands []*smtlib.Statement
	for _, c := range s.stack.Statements() {
		if c.Role == smtlib.Declaring || c.Role == smtlib.Assertion {
			commands = append(commands, c)
		}
	}
	for _, literal := range assumptions {
		commands = append(commands, &smtlib.Statement{Text: fmt.Sprintf("(assert %s)", literal), Role: smtlib.Assertion})
	}
	status := s.status
	if status != "sat" && status != "unsat" {
		status = ""
	}
	s.status = ""
	s.emitted++
	return s.emit(strings.ToUpper(s.stack.Logic()), status, commands)
}

func joinCommands(commands []*smtlib.Statement) string {
	size := 0
	for _, c := range commands {
		size += len(c.Text) + 1
	}
	var text strings.Builder
	text.Grow(size)
	for _, c := range commands {
		text.WriteString(c.Text)
		text.WriteByte('\n')
	}
	return text.String()
}

package datasets

import (
	"errors"
	"fmt"
	"io"
	"strconv"
	"strings"

	"github.com/fastsmt/fastsmt/internal/smtlib"
	"github.com/fastsmt/fastsmt/internal/term"
)

// maxLevels bounds the depth of push.
const maxLevels = 1 << 20

// script follows the assertion stack of an SMT-LIB script. It works on tokens,
// so it takes any theory and needs little memory.
type script struct {
	lexer *smtlib.Lexer
	emit  func(logic, status string, commands []command) error

	stack         []command
	levels        []int
	logic, status string
	globalNames   bool // declarations survive pop
	emitted       int
}

// command is a declaration or an assertion in canonical text.
type command struct {
	text      string
	assertion bool
	pos       smtlib.Pos
	hazard    error // why Z3 must not be given it
}

func (s *script) run() error {
	for {
		head, c, err := s.next()
		if errors.Is(err, io.EOF) || err == nil && head == "exit" {
			break
		}
		if err == nil {
			err = s.execute(head, c)
		}
		if err != nil {
			return err
		}
	}
	if s.emitted > 0 {
		return nil
	}
	for _, c := range s.stack {
		if c.assertion {
			return s.check(nil)
		}
	}
	return errors.New("it has no assertion and no check-sat")
}

// next returns the next command without comments and with single spaces.
func (s *script) next() (head string, c command, err error) {
	var text strings.Builder
	var guard smtlib.FileGuard
	for count, afterOpen := 0, true; count == 0 || s.lexer.Depth() > 0; count++ {
		token, err := s.lexer.Next()
		switch {
		case err != nil:
			return "", c, err
		case count == 0 && token.Kind != smtlib.LeftParen, count == 1 && token.Kind != smtlib.Symbol:
			return "", c, token.Pos.Errorf("expected a command such as (assert …), found %.40q", token.Text)
		case count == 0:
			c.pos = token.Pos
		case count == 1:
			head = string(token.Text)
		}
		if c.hazard == nil {
			c.hazard = guard.Check(token)
		}
		if !afterOpen && token.Kind != smtlib.RightParen {
			text.WriteByte(' ')
		}
		text.Write(token.Text)
		afterOpen = token.Kind == smtlib.LeftParen
	}
	c.text = text.String()
	return head, c, nil
}

func (s *script) execute(head string, c command) error {
	switch head {
	case "assert", "declare-const", "declare-fun", "declare-sort", "declare-datatype", "declare-datatypes", "declare-map",
		"declare-sort-parameter", "declare-type-var", "define-const", "define-fun", "define-fun-rec", "define-funs-rec", "define-sort":
		c.assertion = head == "assert"
		s.stack = append(s.stack, c)
		return c.hazard
	case "check-sat", "check-sat-assuming", "set-logic", "set-info", "set-option", "push", "pop":
		if strings.HasPrefix(head, "check-sat") && c.hazard != nil {
			return c.hazard
		}
		exprs, err := smtlib.Parse(c.text)
		if err != nil {
			return err
		}
		return s.control(head, exprs[0].List[1:], c.pos)
	case "check-sat-using":
		return s.check(nil)
	case "reset":
		s.stack, s.levels, s.logic, s.globalNames = nil, nil, "", false
	case "reset-assertions":
		if len(s.levels) > 0 {
			s.dropFrom(s.levels[0], s.globalNames)
		}
		s.dropFrom(0, true) // Z3 keeps the outermost declarations
		s.levels = nil
	case "include":
		return c.pos.Errorf("include reads another file, which formulas may not do; put its text here")
	case "echo", "eval", "simplify", "apply", "display", "help", "help-tactic", "labels", "declare-tactic",
		"minimize", "maximize", "assert-soft", "set-initial-value":
	default:
		if !strings.HasPrefix(head, "get-") {
			return c.pos.Errorf("unknown command %.40s", head)
		}
	}
	return nil
}

func (s *script) control(head string, args []*smtlib.Expr, pos smtlib.Pos) error {
	word := func(i int) string {
		if i >= len(args) {
			return ""
		}
		return args[i].Unquoted()
	}
	switch head {
	case "check-sat":
		return s.check(args)
	case "check-sat-assuming":
		if len(args) != 1 || args[0].Kind != smtlib.List {
			return pos.Errorf("expected (check-sat-assuming (literals))")
		}
		return s.check(args[0].List)
	case "set-logic":
		if len(args) != 1 || args[0].Name() != term.QuoteSymbol(args[0].Name()) {
			return pos.Errorf("expected (set-logic NAME)")
		}
		s.logic = strings.ToUpper(args[0].Name())
	case "set-info":
		if word(0) == ":status" {
			s.status = word(1)
		}
	case "set-option":
		if namesFile(word(0), word(1)) {
			return pos.Errorf("the option %s writes a file, which formulas may not do; remove it", word(0))
		}
		if word(0) == ":global-declarations" || word(0) == ":global-decls" {
			s.globalNames = word(1) == "true"
		}
	default:
		return s.changeLevel(head, word(0), pos)
	}
	return nil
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

func (s *script) changeLevel(head, argument string, pos smtlib.Pos) error {
	count, err := 1, error(nil)
	if argument != "" {
		count, err = strconv.Atoi(argument)
	}
	switch {
	case err != nil || count < 0:
		return pos.Errorf("expected (%s N)", head)
	case head == "push" && count > maxLevels-len(s.levels):
		return pos.Errorf("push goes past the limit of %d levels", maxLevels)
	case head == "push":
		for range count {
			s.levels = append(s.levels, len(s.stack))
		}
	case count > len(s.levels):
		return pos.Errorf("pop of %d levels, but only %d are pushed", count, len(s.levels))
	case count > 0:
		s.dropFrom(s.levels[len(s.levels)-count], s.globalNames)
		s.levels = s.levels[:len(s.levels)-count]
	}
	return nil
}

func (s *script) dropFrom(start int, keepDeclarations bool) {
	kept := s.stack[:start]
	for _, c := range s.stack[start:] {
		if keepDeclarations && !c.assertion {
			kept = append(kept, c)
		}
	}
	s.stack = kept
}

func (s *script) check(assumptions []*smtlib.Expr) error {
	commands := s.stack
	for _, literal := range assumptions {
		commands = append(commands, command{text: fmt.Sprintf("(assert %s)", literal), assertion: true})
	}
	status := s.status
	if status != "sat" && status != "unsat" {
		status = ""
	}
	s.status = ""
	s.emitted++
	return s.emit(s.logic, status, commands)
}

func joinCommands(commands []command) string {
	size := 0
	for _, c := range commands {
		size += len(c.text) + 1
	}
	var text strings.Builder
	text.Grow(size)
	for _, c := range commands {
		text.WriteString(c.text)
		text.WriteByte('\n')
	}
	return text.String()
}

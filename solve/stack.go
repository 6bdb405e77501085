package solve

import (
	"errors"
	"slices"
	"strconv"
	"strings"

	"github.com/fastsmt/fastsmt/internal/smtlib"
	"github.com/fastsmt/fastsmt/internal/term"
)

// stack holds the accepted commands that are still in force. It is the truth
// about a session: a Z3 context, a query for an engine and a recorded file are
// all made from it. Terms are built only when an engine asks for them, so that
// commands which Z3 answers at once cost next to nothing here.
type stack struct {
	commands  []command
	logic     string
	settings  map[string]string // by keyword
	depth     int
	survivors []command // of the last pop
	everLost  bool      // saves looking for a lost command

	scope *smtlib.Scope
	terms []*term.Term // for each command that scope has read: its formula, if it is an assertion
	fault error        // why scope cannot read the next command
}

func newStack() *stack {
	return &stack{settings: map[string]string{}, scope: smtlib.NewScope(term.NewPool())}
}

// enabled reports whether one of these options is true.
func (s *stack) enabled(keywords ...string) bool {
	return slices.ContainsFunc(keywords, func(keyword string) bool { return s.settings[keyword] == "true" })
}

// untouched reports whether nothing has been declared, asserted or pushed.
func (s *stack) untouched() bool { return !s.has(declaration) && !s.has(assertion) && !s.has(stacking) }

// keepsDeclarations reports whether declarations outlive the level that they were made in.
func (s *stack) keepsDeclarations() bool { return s.enabled(":global-declarations", ":global-decls") }

var assertingCommands = []string{"assert", "assert-not", "assert-soft", "minimize", "maximize"}

// apply carries out an accepted command.
func (s *stack) apply(c command) {
	switch {
	case c.Head() == "pop":
		s.pop(c.levels())
		return
	case c.Head() == "reset-assertions": // Z3 keeps the declarations and the levels
		s.cut(0, func(c command) bool { return c.role == declaration || !slices.Contains(assertingCommands, c.Head()) }, true)
		return
	case c.Head() == "push":
		s.depth += c.levels()
	case c.role == logicChoice && len(c.List) == 2:
		s.logic = c.List[1].Name()
	case c.role == setting:
		keyword := c.argument(1)
		s.settings[keyword] = c.argument(2)
		// Tools set a limit before every check, and only the last one counts.
		if keyword == ":timeout" || keyword == ":rlimit" {
			if i := slices.IndexFunc(s.commands, func(c command) bool { return c.role == setting && c.argument(1) == keyword }); i >= 0 {
				s.commands[i] = c
				return
			}
		}
	}
	s.commands = append(s.commands, c)
}

func (s *stack) pop(levels int) {
	s.depth -= levels
	start := len(s.commands)
	for levels > 0 {
		if start--; s.commands[start].Head() == "push" {
			levels -= s.commands[start].levels()
		}
	}
	global := s.keepsDeclarations()
	s.cut(start, func(c command) bool {
		return c.role == setting || c.role == logicChoice || global && c.role == declaration
	}, global)
	s.survivors = slices.Clone(s.commands[start:])
	if levels < 0 {
		// The survivors are declared again inside the levels that are left, so they come after those.
		s.commands = slices.Insert(s.commands, start, synthetic("(push "+strconv.Itoa(-levels)+")"))
	}
}

// reset keeps only the options, as Z3 does.
func (s *stack) reset() {
	s.cut(0, func(c command) bool { return c.role == setting }, false)
	s.logic, s.depth = "", 0
	s.scope, s.terms, s.fault = smtlib.NewScope(term.NewPool()), nil, nil
}

// cut drops the commands from start on, but for those that keep accepts. With
// keepNames, an assertion that defines names stays as a tautology that does so.
func (s *stack) cut(start int, keep func(command) bool, keepNames bool) {
	if start <= len(s.terms) {
		s.fault = nil
	}
	for ; len(s.terms) > start; s.terms = s.terms[:len(s.terms)-1] {
		s.scope.Pop()
	}
	kept := s.commands[:start]
	for _, c := range s.commands[start:] {
		if keep(c) {
			kept = append(kept, c)
		} else if keepNames && c.role == assertion && strings.Contains(c.text, ":named") {
			names := synthetic("(assert (or true " + c.List[1].String() + "))")
			names.role = declaration
			kept = append(kept, names)
		}
	}
	s.commands = kept
}

// admitTheories lets the scope read bit-vectors. Only the higher-order engine takes
// them, so a first-order script is spared the making of those terms.
func (s *stack) admitTheories() {
	if !s.scope.Theories {
		s.scope.Theories, s.fault = true, nil
	}
}

// read gives the scope the commands that it has not yet seen.
func (s *stack) read() error {
	for s.fault == nil && len(s.terms) < len(s.commands) {
		s.scope.Push()
		formula, err := elaborate(s.scope, s.commands[len(s.terms)])
		if s.fault = err; err != nil {
			s.scope.Pop()
		} else {
			s.terms = append(s.terms, formula)
		}
	}
	return s.fault
}

// try returns the formula that c would assert, if any, and leaves the stack as it is.
func (s *stack) try(c command) (*term.Term, error) {
	if err := s.read(); err != nil {
		return nil, err
	}
	s.scope.Push()
	defer s.scope.Pop()
	return elaborate(s.scope, c)
}

// accept applies a declaration or assertion if the scope can read it and admits, unless nil, agrees.
func (s *stack) accept(c command, admits func(formula *term.Term) bool) error {
	if err := s.read(); err != nil {
		return err
	}
	s.scope.Push()
	formula, err := elaborate(s.scope, c)
	if err == nil && admits != nil && !admits(formula) {
		err = errors.ErrUnsupported
	}
	if err != nil {
		s.scope.Pop()
		return err
	}
	s.commands, s.terms = append(s.commands, c), append(s.terms, formula)
	return nil
}

func elaborate(scope *smtlib.Scope, c command) (*term.Term, error) {
	switch c.role {
	case declaration:
		declares, err := scope.Declare(c.Expr)
		if !declares {
			_, err = scope.Formula(c.List[1])
		}
		return nil, err
	case assertion:
		if len(c.List) != 2 {
			return nil, c.Pos.Errorf("expected (assert formula)")
		}
		return scope.Formula(c.List[1])
	case extension:
		return nil, c.Pos.Unsupported("the command " + c.Head())
	default:
		return nil, nil
	}
}

// script returns the commands that have one of roles, as they were written.
func (s *stack) script(roles ...role) string {
	var text strings.Builder
	for _, c := range s.commands {
		if slices.Contains(roles, c.role) {
			text.WriteString(c.text)
			text.WriteByte('\n')
		}
	}
	return text.String()
}

// has reports whether a command in force has this role.
func (s *stack) has(r role) bool {
	return slices.ContainsFunc(s.commands, func(c command) bool { return c.role == r })
}

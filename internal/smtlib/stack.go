package smtlib

import (
	"errors"
	"iter"
	"maps"
	"slices"
	"strconv"
	"strings"
)

// maxLevels bounds the depth of push.
const maxLevels = 1 << 20

// Stack holds the commands of a script that are still in force, by Z3's rules for
// push, pop and reset. Given to a new solver in order, they bring it to the same state.
// The zero value is empty.
type Stack struct {
	statements []*Statement
	options    map[string]string
	logic      string
	depth      int
}

// Statements returns the commands in force. The caller must not change them. If one
// is at the same index in a later call, so is each one before it.
func (s *Stack) Statements() []*Statement { return s.statements }

// Logic returns the declared logic, or "".
func (s *Stack) Logic() string { return s.logic }

// Option returns the value of an option, named as OptionName does, or "".
func (s *Stack) Option(name string) string { return s.options[name] }

// Options yields each option that has been set, with its value.
func (s *Stack) Options() iter.Seq2[string, string] { return maps.All(s.options) }

// Enabled reports whether one of these options is true.
func (s *Stack) Enabled(names ...string) bool {
	return slices.ContainsFunc(names, func(name string) bool { return s.options[name] == "true" })
}

// Preset records an option that was set outside the script, as on Z3's command line.
func (s *Stack) Preset(name, value string) {
	if s.options == nil {
		s.options = map[string]string{}
	}
	s.options[name] = value
}

// Has reports whether a command in force has one of roles.
func (s *Stack) Has(roles ...Role) bool {
	return slices.ContainsFunc(s.statements, func(c *Statement) bool { return slices.Contains(roles, c.Role) })
}

// Script returns the commands that have one of roles, as they were written, one a line.
func (s *Stack) Script(roles ...Role) string {
	size := 0
	for _, c := range s.statements {
		size += len(c.Text) + 1
	}
	var text strings.Builder
	text.Grow(size)
	for _, c := range s.statements {
		if slices.Contains(roles, c.Role) {
			text.WriteString(c.Text)
			text.WriteByte('\n')
		}
	}
	return text.String()
}

// Apply carries out a command. After an error the stack is as it was.
func (s *Stack) Apply(c *Statement) error {
	switch c.Role {
	case Declaring, Assertion, Extension:
		s.statements = append(s.statements, c)
	case Stacking:
		return s.changeLevel(c)
	case Setting:
		s.set(c)
	case LogicChoice:
		args := c.Arguments()
		if len(args) != 1 || args[0].Kind != Symbol {
			return c.Pos.Errorf("expected (set-logic NAME)")
		}
		s.logic, s.statements = args[0].Name(), append(s.statements, c)
	case Reset:
		s.cut(0, false, Setting)
		s.logic, s.depth = "", 0
	}
	return nil
}

// set keeps options in their places, since Z3 reads some only when it builds its solver.
// But tools set a few again for every check, so a setting replaces one that no command has seen.
func (s *Stack) set(c *Statement) {
	name, value, ok := c.Option()
	if !ok {
		return
	}
	for i := len(s.statements) - 1; i >= 0 && s.options[name] != "" && s.statements[i].Role == Setting; i-- {
		if earlier, _, _ := s.statements[i].Option(); earlier == name {
			s.statements = slices.Delete(s.statements, i, i+1)
			break
		}
	}
	s.Preset(name, value)
	s.statements = append(s.statements, c)
}

func (s *Stack) changeLevel(c *Statement) error {
	head := c.Head()
	if head == "reset-assertions" { // Z3 keeps the declarations and the levels
		s.cut(0, true, Setting, LogicChoice, Declaring, Stacking, Extension)
		s.statements = slices.DeleteFunc(s.statements, func(c *Statement) bool { return slices.Contains(objectives, c.Head()) })
		return nil
	}
	switch count := levelsOf(c); {
	case count < 0:
		return c.Pos.Errorf("expected (%s N)", head)
	case head == "push" && count > maxLevels-s.depth:
		return c.Pos.Errorf("push goes past the limit of %d levels", maxLevels)
	case head == "pop" && count > s.depth:
		return c.Pos.Errorf("pop of %d levels, but only %d are pushed", count, s.depth)
	case count == 0:
	case head == "push":
		s.depth, s.statements = s.depth+count, append(s.statements, c)
	default:
		s.pop(count)
	}
	return nil
}

// CanPop reports whether c is a pop of no more levels than are open.
func (s *Stack) CanPop(c *Statement) bool {
	return c.Head() == "pop" && levelsOf(c) >= 0 && levelsOf(c) <= s.depth
}

// PushesNothing reports whether s is (push 0), after which Z3 still has its last answer.
func (s *Statement) PushesNothing() bool { return s.Head() == "push" && levelsOf(s) == 0 }

// objectives are the extensions that assert something.
var objectives = []string{"assert-not", "assert-soft", "minimize", "maximize"}

// levelsOf returns the count of a push or pop, or -1 if it is malformed.
func levelsOf(c *Statement) int {
	if _, rest := c.cutHead(); rest == ")" || rest == " 1)" {
		return 1
	}
	e, err := c.Parse()
	if err != nil || len(e.List) > 2 {
		return -1
	}
	if len(e.List) == 1 {
		return 1
	}
	count, err := strconv.ParseUint(e.List[1].Text, 10, 31)
	if errors.Is(err, strconv.ErrSyntax) {
		return -1
	}
	return int(count) // the largest, if it is out of range
}

func (s *Stack) pop(levels int) {
	s.depth -= levels
	start := len(s.statements)
	for levels > 0 {
		if start--; s.statements[start].Role == Stacking {
			levels -= levelsOf(s.statements[start])
		}
	}
	if levels < 0 { // one push opened more levels than are popped
		s.statements[start] = NewStatement("(push "+strconv.Itoa(-levels)+")", s.statements[start].Pos)
		start++
	}
	if s.Enabled("global_declarations", "global_decls") {
		s.cut(start, true, Setting, LogicChoice, Declaring)
	} else {
		s.cut(start, false, Setting, LogicChoice)
	}
}

// cut drops the commands from start on, but for those with one of the roles in keep.
// With keepNames, an assertion that defines names stays as a tautology that does so.
func (s *Stack) cut(start int, keepNames bool, keep ...Role) {
	var kept []*Statement
	for _, c := range s.statements[start:] {
		if slices.Contains(keep, c.Role) {
			moved := *c // for the promise of Statements
			kept = append(kept, &moved)
		} else if keepNames && c.Role == Assertion && strings.Contains(c.Text, ":named") {
			kept = append(kept, c.NamesOnly())
		}
	}
	clear(s.statements[start:])
	s.statements = s.statements[:start]
	for _, c := range kept {
		if c.Role == Setting {
			s.set(c)
		} else {
			s.statements = append(s.statements, c)
		}
	}
}

// NamesOnly turns an assertion into one that only defines the names in it.
func (s *Statement) NamesOnly() *Statement {
	formulas := &Expr{List: append([]*Expr{{Kind: Symbol, Text: "or"}, {Kind: Symbol, Text: "true"}}, s.Arguments()...)}
	return &Statement{Text: "(assert " + formulas.String() + ")", Pos: s.Pos, Role: Declaring}
}

package smtlib

import (
	"strings"
)

// Statement is a command as text, which is parsed only when someone needs more than its Role.
type Statement struct {
	Text string // from its first parenthesis to its last
	Pos  Pos
	Role Role
}

// Role says what a command does to the state of a solver.
type Role uint8

// The roles.
const (
	Extension   Role = iota // changes the state in a way that only Z3 knows, as minimize does
	Setting                 // set-option
	LogicChoice             // set-logic
	Declaring               // a declaration or a definition
	Assertion
	Stacking // push, pop and reset-assertions
	Remark   // set-info
	Question // leaves the state as it is
	Check    // check-sat and check-sat-assuming
	OwnCheck // a check that says how to solve
	Reset
	Exit
)

// NewStatement returns the statement for the text of one command.
func NewStatement(text string, pos Pos) *Statement {
	s := &Statement{Text: text, Pos: pos}
	s.Role = roleOf(s.Head())
	return s
}

func roleOf(head string) Role {
	switch head {
	case "assert":
		return Assertion
	case "push", "pop", "reset-assertions":
		return Stacking
	case "check-sat", "check-sat-assuming":
		return Check
	case "declare-const", "declare-fun", "declare-sort", "declare-datatype", "declare-datatypes", "declare-map", "declare-sort-parameter",
		"declare-type-var", "define-const", "define-fun", "define-sort", "define-fun-rec", "define-funs-rec":
		return Declaring
	case "set-option":
		return Setting
	case "set-logic":
		return LogicChoice
	case "set-info":
		return Remark
	case "echo", "eval", "simplify", "display", "apply", "labels", "help", "help-tactic",
		"get-model", "get-value", "get-assignment", "get-unsat-core", "get-unsat-assumptions", "get-proof",
		"get-info", "get-option", "get-assertions", "get-objectives", "get-user-tactics":
		return Question
	case "check-sat-using", "get-consequences", "query":
		return OwnCheck
	case "reset":
		return Reset
	case "exit":
		return Exit
	default:
		return Extension
	}
}

// AsksForEvidence reports whether s asks for a model, for values or for a core.
func (s *Statement) AsksForEvidence() bool {
	switch s.Head() {
	case "get-model", "get-value", "get-unsat-core", "get-unsat-assumptions":
		return true
	default:
		return false
	}
}

// Head returns the command's name, or "" if it has none.
func (s *Statement) Head() string {
	head, _ := s.cutHead()
	return head
}

// cutHead returns the command's name and what follows it.
func (s *Statement) cutHead() (head, rest string) {
	start := min(1, len(s.Text))
	for start < len(s.Text) && s.Text[start] <= ' ' {
		start++
	}
	end := start
	for end < len(s.Text) && inWord[s.Text[end]] {
		end++
	}
	if end > start {
		return s.Text[start:end], s.Text[end:]
	}
	// A comment or a bar comes first.
	lexer := NewLexer(strings.NewReader(s.Text))
	if open, err := lexer.Next(); err != nil || open.Kind != LeftParen {
		return "", ""
	}
	name, err := lexer.Next()
	if err != nil || name.Kind != Symbol {
		return "", ""
	}
	return strings.Trim(string(name.Text), "|"), s.Text
}

// Parse returns the command as an expression whose places are those of the input.
func (s *Statement) Parse() (*Expr, error) {
	reader := &Reader{lexer: newLexer(strings.NewReader(s.Text), len(s.Text), s.Pos)}
	return reader.Next()
}

// Arguments returns what follows the command's name, or nil if that cannot be read.
func (s *Statement) Arguments() []*Expr {
	if e, err := s.Parse(); err == nil && len(e.List) > 0 {
		return e.List[1:]
	}
	return nil
}

// Option returns the name that a set-option sets, in the form of OptionName, and its value without bars or quotes.
func (s *Statement) Option() (name, value string, ok bool) {
	args := s.Arguments()
	if len(args) != 2 || args[0].Kind != Keyword {
		return "", "", false
	}
	if value = args[1].Name(); value == "" {
		value = args[1].Unquoted()
	}
	return OptionName(args[0].Text), value, true
}

// OptionName returns a keyword or a parameter as Z3 reads it: in lower case, with underscores for dashes and no colon.
func OptionName(written string) string {
	return strings.ReplaceAll(strings.ToLower(strings.TrimPrefix(written, ":")), "-", "_")
}

// Assumptions returns the terms that a Check assumes.
func (s *Statement) Assumptions() ([]*Expr, error) {
	if s.Text == "(check-sat)" {
		return nil, nil
	}
	e, err := s.Parse()
	switch {
	case err != nil:
		return nil, err
	case s.Head() == "check-sat":
		return e.List[1:], nil // Z3 takes assumptions here too
	case len(e.List) != 2 || e.List[1].Kind != List:
		return nil, e.Pos.Errorf("expected (check-sat-assuming (literals))")
	default:
		return e.List[1].List, nil
	}
}

// Label returns the name that an assertion gives its formula with :named, as written, or "".
// As in Z3, that is the last of several, and it may stand inside a let.
func (s *Statement) Label() string {
	if s.Role != Assertion || !strings.Contains(s.Text, ":named") {
		return ""
	}
	if args := s.Arguments(); len(args) > 0 {
		return labelOf(args[0])
	}
	return ""
}

func labelOf(e *Expr) string {
	switch {
	case e.Head() == "let" && len(e.List) == 3:
		return labelOf(e.List[2])
	case e.Head() != "!" || len(e.List) < 2:
		return ""
	}
	for i := len(e.List) - 2; i >= 2; i-- {
		if e.List[i].Text == ":named" {
			return e.List[i+1].Text
		}
	}
	return labelOf(e.List[1])
}

// AssertAll returns an assert command for each of formulas, one a line.
func AssertAll(formulas []*Expr) string {
	var text strings.Builder
	for _, formula := range formulas {
		text.WriteString("(assert " + formula.String() + ")\n")
	}
	return text.String()
}

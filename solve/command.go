package solve

import (
	"strconv"
	"strings"

	"github.com/fastsmt/fastsmt/internal/smtlib"
)

// command is one command of the script.
type command struct {
	*smtlib.Expr
	text string // as written
	role role
}

// role says what a command does to the state of a session.
type role uint8

const (
	extension   role = iota // changes the state in a way that only Z3 knows, as minimize does
	setting                 // set-option
	logicChoice             // set-logic
	declaration
	assertion
	stacking  // push, pop and reset-assertions
	remark    // set-info
	question  // leaves the state as it is
	checking  // check-sat and check-sat-assuming
	z3Check   // a check that says how to solve
	resetting // reset
	exiting
	lost // dropped, though it may be well formed
)

func roleOf(e *smtlib.Expr) role {
	switch e.Head() {
	case "assert":
		return assertion
	case "push", "pop", "reset-assertions":
		return stacking
	case "check-sat", "check-sat-assuming":
		return checking
	case "declare-const", "declare-fun", "declare-sort", "declare-datatype", "declare-datatypes",
		"define-const", "define-fun", "define-sort", "define-fun-rec", "define-funs-rec":
		return declaration
	case "set-option":
		return setting
	case "set-logic":
		return logicChoice
	case "set-info":
		if len(e.List) == 3 && e.List[1].Kind == smtlib.Keyword {
			return remark
		}
		return question // so that Z3 says what is wrong
	case "get-model", "get-value", "get-assignment", "get-unsat-core", "get-unsat-assumptions", "get-proof",
		"get-info", "get-option", "get-assertions", "get-objectives", "get-user-tactics",
		"echo", "eval", "simplify", "display", "apply", "labels", "help", "help-tactic", "":
		return question
	case "check-sat-using", "get-consequences", "query":
		return z3Check
	case "reset":
		return resetting
	case "exit":
		return exiting
	default:
		return extension
	}
}

// synthetic returns a command that the session writes itself. text is well formed.
func synthetic(text string) command {
	exprs, _ := smtlib.Parse(text)
	return command{exprs[0], text, roleOf(exprs[0])}
}

// argument returns item i as written, or "" if the command has no such atom.
func (c command) argument(i int) string {
	if i >= len(c.List) {
		return ""
	}
	return c.List[i].Text
}

// levels returns the count of a push or pop, or -1 if it is malformed.
func (c command) levels() int {
	if len(c.List) == 1 {
		return 1
	}
	count, err := strconv.ParseUint(c.argument(1), 10, 31)
	if err != nil || len(c.List) > 2 {
		return -1
	}
	return int(count)
}

// assumptions returns the terms that a check assumes, and whether the check is well formed.
func (c command) assumptions() ([]*smtlib.Expr, bool) {
	if c.Head() == "check-sat" {
		return c.List[1:], true // Z3 takes assumptions here too
	}
	if len(c.List) != 2 || c.List[1].Kind != smtlib.List {
		return nil, false
	}
	return c.List[1].List, true
}

// spellsFunctions reports whether c has syntax for functions as values.
func (c command) spellsFunctions() bool {
	text := c.String()
	return strings.Contains(text, "(-> ") || strings.Contains(text, "(lambda ") || strings.Contains(text, "(@ ")
}

// nameOf returns the name that the term e gives itself with :named, or "".
func nameOf(e *smtlib.Expr) string {
	for i := 2; e.Head() == "!" && i+1 < len(e.List); i++ {
		if e.List[i].Text == ":named" {
			return e.List[i+1].Text
		}
	}
	return ""
}

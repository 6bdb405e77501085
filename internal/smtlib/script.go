package smtlib

import (
	"slices"
	"strconv"
	"strings"

	"github.com/fastsmt/fastsmt/internal/term"
)

// Command is a command of a script, with the terms in it.
type Command struct {
	*Expr
	Params []*term.Term // of a define-fun
	Terms  []*term.Term // of an assert, check-sat-assuming, get-value, define-fun or define-const
}

// Asserts reports whether the command's terms are formulas that a check takes as true.
func (c Command) Asserts() bool { return c.Head() == "assert" || c.Head() == "check-sat-assuming" }

// ReadVerbatim returns the commands up to any exit, with terms as Scope.Verbatim keeps them.
// A variable is renamed if its name is that of a declaration, an operator or a variable
// of another sort. So in any term made from these, a name has one meaning.
func ReadVerbatim(pool *term.Pool, exprs []*Expr) ([]Command, error) {
	follower := NewFollower(pool)
	follower.Verbatim = unambiguousVariables(pool, exprs)
	var commands []Command
	for _, e := range exprs {
		command, err := follower.Read(e)
		if err != nil {
			return nil, err
		}
		if commands = append(commands, command); e.Head() == "exit" {
			break
		}
	}
	return commands, nil
}

func unambiguousVariables(pool *term.Pool, exprs []*Expr) func(string, *term.Sort) *term.Term {
	taken := map[string]bool{}
	for _, e := range exprs {
		reserveNames(pool, e)
		for _, name := range declaredNames(e) {
			taken[name] = true
		}
	}
	type key struct {
		name string
		sort *term.Sort
	}
	known := map[key]*term.Term{}
	return func(name string, sort *term.Sort) *term.Term {
		written := key{name, sort}
		if known[written] == nil {
			if taken[name] || IsBuiltin(name) {
				name = pool.FreshName(name)
			}
			taken[name], known[written] = true, pool.Var(name, sort)
		}
		return known[written]
	}
}

// reserveNames keeps the pool's fresh names, which all have a !, apart from those in e.
func reserveNames(pool *term.Pool, e *Expr) {
	if strings.Contains(e.Name(), "!") {
		pool.Reserve(e.Name())
	}
	for _, item := range e.List {
		reserveNames(pool, item)
	}
}

// Follower is a Scope that follows a whole script, with its push, pop and reset.
type Follower struct {
	*Scope
	global bool // declarations outlive pop
}

// NewFollower returns a follower that admits every theory that a Scope can.
func NewFollower(pool *term.Pool) *Follower {
	f := &Follower{Scope: NewScope(pool)}
	f.Theories = true
	f.Push() // for reset
	return f
}

var termlessCommands = strings.Fields(`set-logic set-info set-option check-sat echo exit reset-assertions
	get-model get-info get-option get-proof get-assertions get-assignment get-unsat-core get-unsat-assumptions`)

// Read carries out a command's effect on the scope, and reads its terms.
func (f *Follower) Read(e *Expr) (Command, error) {
	command := Command{Expr: e}
	declares, err := f.Declare(e)
	switch head := e.Head(); {
	case err == nil && (head == "define-fun" || head == "define-const"):
		meaning := f.globals[e.List[1].Name()]
		command.Params, command.Terms = meaning.params, []*term.Term{meaning.body}
	case declares:
	case head == "assert" && len(e.List) == 2:
		command.Terms, err = f.terms(e.List[1:], term.Bool)
	case head == "assert":
		err = e.Pos.Errorf("expected (assert formula)")
	case (head == "check-sat-assuming" || head == "get-value") && (len(e.List) != 2 || e.List[1].Kind != List):
		err = e.Pos.Errorf("expected (%s (term ...))", head)
	case head == "check-sat-assuming":
		command.Terms, err = f.terms(e.List[1].List, term.Bool)
	case head == "get-value":
		command.Terms, err = f.terms(e.List[1].List, nil)
	case head == "push", head == "pop":
		err = f.changeLevel(e)
	case head == "reset":
		for len(f.marks) > 0 {
			f.Pop()
		}
		f.Push()
		f.global = false
	case head == "set-option" && len(e.List) == 3 && e.List[1].Text == ":global-declarations":
		f.global = e.List[2].Text == "true"
	case head == "":
		err = e.Pos.Errorf("expected a command, found %s", e.Brief())
	case !slices.Contains(termlessCommands, head):
		err = e.Pos.Unsupported("the command " + head)
	}
	return command, err
}

func (f *Follower) terms(exprs []*Expr, sort *term.Sort) ([]*term.Term, error) {
	terms := make([]*term.Term, len(exprs))
	for i, e := range exprs {
		var err error
		if terms[i], err = f.TermOfSort(e, sort); err != nil {
			return nil, err
		}
	}
	return terms, nil
}

func (f *Follower) changeLevel(e *Expr) error {
	count, err := 1, error(nil)
	if len(e.List) > 1 {
		count, err = strconv.Atoi(e.List[1].Text)
	}
	switch open := len(f.marks) - 1; {
	case err != nil || count < 0 || len(e.List) > 2:
		return e.Pos.Errorf("expected (%s count)", e.Head())
	case f.global:
	case e.Head() == "push" && count > MaxDepth-open:
		return e.Pos.Errorf("more levels than the limit of %d", MaxDepth)
	case e.Head() == "push":
		for range count {
			f.Push()
		}
	case count > open:
		return e.Pos.Errorf("cannot pop %d levels; %d are open", count, open)
	default:
		for range count {
			f.Pop()
		}
	}
	return nil
}

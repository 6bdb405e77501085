package smtlib

import (
	"slices"

	"github.com/fastsmt/fastsmt/internal/term"
)

// Scope holds a script's declarations, and turns S-expressions into sorts and terms.
// In those terms, let and define-fun are expanded into shared subterms.
type Scope struct {
	Pool *term.Pool
	// Theories admits bit-vectors, datatypes and constant arrays, as Theory terms. Without it they are ErrUnsupported.
	Theories bool
	// Verbatim, if set, makes every bound variable, and keeps terms as they are written:
	// let stays, constants are not folded, and choice is a binder.
	Verbatim func(name string, sort *term.Sort) *term.Term
	// Custom, if set, sees each expression first. It returns nil, nil to leave one to the scope.
	Custom func(e *Expr) (*term.Term, error)

	globals  map[string]definition
	sorts    map[string]sortDefinition
	locals   map[string][]*term.Term // by name, innermost last
	binders  map[string]int          // how many enclosing binders use a name
	declared []*term.Term
	undo     []func()
	marks    []int // len(undo) at each Push
	expanded int   // terms made by expanding definitions
	free     term.FreeVars
}

// definition is a declared symbol, or a defined one with its parameters.
type definition struct {
	params []*term.Term
	body   *term.Term
	open   bool         // a :named term with variables of a binder around it
	member *term.Member // a constructor or selector, which has no body
}

// NewScope returns a scope with no declarations.
func NewScope(pool *term.Pool) *Scope {
	return &Scope{
		Pool: pool, globals: map[string]definition{}, sorts: map[string]sortDefinition{},
		locals: map[string][]*term.Term{}, binders: map[string]int{},
	}
}

// Push starts a level of declarations.
func (s *Scope) Push() { s.marks = append(s.marks, len(s.undo)) }

// Pop forgets the declarations since the matching Push.
func (s *Scope) Pop() {
	mark := s.marks[len(s.marks)-1]
	for i := len(s.undo) - 1; i >= mark; i-- {
		s.undo[i]()
	}
	s.undo, s.marks = s.undo[:mark], s.marks[:len(s.marks)-1]
}

// Declared returns the declared symbols in order. The caller must not change them.
func (s *Scope) Declared() []*term.Term { return s.declared }

// Lookup returns the declared symbol or defined constant with this name, or nil.
func (s *Scope) Lookup(name string) *term.Term {
	if known := s.globals[name]; len(known.params) == 0 && !known.open {
		return known.body
	}
	return nil
}

// Bind makes name stand for t, hiding any other meaning, until Unbind.
func (s *Scope) Bind(name string, t *term.Term) { s.locals[name] = append(s.locals[name], t) }

// Unbind undoes the last Bind of name.
func (s *Scope) Unbind(name string) { s.locals[name] = s.locals[name][:len(s.locals[name])-1] }

// Declare carries out command if it declares or defines something, and reports whether it does.
func (s *Scope) Declare(command *Expr) (bool, error) {
	switch head := command.Head(); head {
	case "declare-sort":
		return true, s.declareSort(command)
	case "define-sort":
		return true, s.defineSort(command)
	case "declare-const", "declare-fun":
		return true, s.declareSymbol(command)
	case "define-const", "define-fun":
		return true, s.defineSymbol(command)
	case "declare-datatype", "declare-datatypes":
		return true, s.declareDatatypes(command)
	case "define-fun-rec", "define-funs-rec", "declare-sort-parameter":
		return true, command.Pos.Unsupported(head)
	default:
		return false, nil
	}
}

// DeclareSymbol adds an uninterpreted constant or function.
func (s *Scope) DeclareSymbol(name *Expr, sort *term.Sort) (*term.Term, error) {
	symbol := s.Pool.Symbol(name.Name(), sort)
	if err := s.define(name, definition{body: symbol}); err != nil {
		return nil, err
	}
	count := len(s.declared)
	s.declared = append(s.declared, symbol)
	s.undo = append(s.undo, func() { s.declared = s.declared[:count:count] })
	return symbol, nil
}

func (s *Scope) define(name *Expr, meaning definition) error {
	if name.Kind != Symbol {
		return name.Pos.Errorf("expected a name, found %s", name.Brief())
	}
	if _, taken := s.globals[name.Name()]; taken {
		return name.Pos.Errorf("%s is already declared", name.Text)
	}
	if s.Verbatim != nil && slices.Contains(coreNames, name.Name()) { // proofs are written with these
		return name.Pos.Errorf("%s is built in; choose another name", name.Text)
	}
	s.globals[name.Name()] = meaning
	s.undo = append(s.undo, func() { delete(s.globals, name.Name()) })
	return nil
}

func (s *Scope) declareSymbol(command *Expr) error {
	items := command.List
	var sortExprs []*Expr
	switch isConstant := command.Head() == "declare-const"; {
	case isConstant && len(items) == 3:
	case isConstant:
		return command.Pos.Errorf("expected (declare-const name sort)")
	case len(items) == 4 && items[2].Kind == List:
		sortExprs = items[2].List
	default:
		return command.Pos.Errorf("expected (declare-fun name (sorts) sort)")
	}
	domain, err := s.sortList(sortExprs, nil)
	if err != nil {
		return err
	}
	result, err := s.Sort(items[len(items)-1])
	if err != nil {
		return err
	}
	_, err = s.DeclareSymbol(items[1], term.FunctionSort(domain, result))
	return err
}

func (s *Scope) defineSymbol(command *Expr) error {
	items, params := command.List, &Expr{Kind: List}
	switch isConstant := command.Head() == "define-const"; {
	case isConstant && len(items) == 4:
	case !isConstant && len(items) == 5:
		params = items[2]
	default:
		return command.Pos.Errorf("expected (define-fun name (parameters) sort body)")
	}
	sort, err := s.Sort(items[len(items)-2])
	if err != nil {
		return err
	}
	vars, body, err := s.Under(params, items[len(items)-1], sort)
	if err != nil {
		return err
	}
	return s.define(items[1], definition{params: vars, body: body})
}

package smtlib

import (
	"slices"
	"strconv"

	"github.com/fastsmt/fastsmt/internal/term"
)

// maxSortText stops define-sort chains that double a sort's size at each step.
const maxSortText = 1 << 14

// sortDefinition is a declared sort, or a datatype or an alias when body is set.
type sortDefinition struct {
	arity  int
	params []*term.Sort // placeholders in body
	body   *term.Sort
}

var basicSorts = map[string]*term.Sort{"Bool": term.Bool, "Int": term.Int, "Real": term.Real}

var z3OnlySorts = map[string]bool{
	"String": true, "RegLan": true, "RegEx": true, "Seq": true, "Set": true, "List": true, "RoundingMode": true,
	"Float16": true, "Float32": true, "Float64": true, "Float128": true,
}

// Sort returns the sort that e denotes.
func (s *Scope) Sort(e *Expr) (*term.Sort, error) { return s.sort(e, nil) }

func (s *Scope) sort(e *Expr, params map[string]*term.Sort) (*term.Sort, error) {
	if sort := basicSorts[e.Text]; sort != nil && params == nil {
		return sort, nil
	}
	head, argExprs := e, []*Expr(nil)
	if len(e.List) > 0 {
		head, argExprs = e.List[0], e.List[1:]
	}
	switch {
	case head.Kind != Symbol:
		return nil, e.Pos.Errorf("expected a sort, found %s", e.Brief())
	case head.Text == "_":
		if width := indices(e); s.Theories && len(width) == 1 && width[0] > 0 && e.List[1].Text == "BitVec" {
			return bitVector(width[0]), nil
		}
		return nil, e.Pos.Unsupported("the sort " + e.Brief())
	case params[head.Name()] != nil && len(argExprs) == 0:
		return params[head.Name()], nil
	}
	args, err := s.sortList(argExprs, params)
	if err != nil {
		return nil, err
	}
	sort, err := s.applySort(head, args)
	if err == nil && len(sort.String()) > maxSortText {
		return nil, e.Pos.Errorf("this sort is longer than the limit of %d characters", maxSortText)
	}
	return sort, err
}

func (s *Scope) sortList(exprs []*Expr, params map[string]*term.Sort) ([]*term.Sort, error) {
	sorts := make([]*term.Sort, len(exprs))
	for i, e := range exprs {
		var err error
		if sorts[i], err = s.sort(e, params); err != nil {
			return nil, err
		}
	}
	return sorts, nil
}

func (s *Scope) applySort(head *Expr, args []*term.Sort) (*term.Sort, error) {
	name := head.Name()
	known, isDeclared := s.sorts[name]
	switch {
	case isDeclared, isBasicSort(name):
		if len(args) != known.arity {
			return nil, head.Pos.Errorf("the sort %s takes %d arguments, found %d", head.Text, known.arity, len(args))
		}
		if known.body == nil {
			return term.NewSort(name, args...), nil
		}
		return known.instance(known.body, args), nil
	case (name == "->" || name == "Array") && len(args) < 2:
		return nil, head.Pos.Errorf("%s takes at least 2 sorts, found %d", name, len(args))
	case name == "->":
		return term.FunctionSort(args[:len(args)-1], args[len(args)-1]), nil
	case name == "Array":
		return term.NewSort(name, args...), nil
	case z3OnlySorts[name]:
		return nil, head.Pos.Unsupported("the sort " + name)
	default:
		return nil, head.Pos.Errorf("unknown sort %s; declare it with declare-sort", head.Text)
	}
}

// instance returns a part of an alias's body with args for its parameters. It stops short once that is too long.
func (d sortDefinition) instance(part *term.Sort, args []*term.Sort) *term.Sort {
	if i := slices.Index(d.params, part); i >= 0 {
		return args[i]
	}
	if len(part.Args) == 0 || len(args) == 0 {
		return part
	}
	parts := make([]*term.Sort, len(part.Args))
	for i, arg := range part.Args {
		if parts[i] = d.instance(arg, args); len(parts[i].String()) > maxSortText {
			return parts[i]
		}
	}
	return part.WithArgs(parts)
}

// AliasSort makes name stand for sort.
func (s *Scope) AliasSort(name string, sort *term.Sort) { s.sorts[name] = sortDefinition{body: sort} }

func isBasicSort(name string) bool { return basicSorts[name] != nil }

func (s *Scope) declareSort(command *Expr) error {
	items, arity := command.List, 0
	var err error
	if len(items) == 3 {
		arity, err = strconv.Atoi(items[2].Text)
	}
	if len(items) < 2 || len(items) > 3 || err != nil || arity < 0 {
		return command.Pos.Errorf("expected (declare-sort name arity)")
	}
	return s.addSort(items[1], sortDefinition{arity: arity})
}

func (s *Scope) defineSort(command *Expr) error {
	items := command.List
	if len(items) != 4 || items[2].Kind != List {
		return command.Pos.Errorf("expected (define-sort name (parameters) sort)")
	}
	params, err := sortParameters(items[2].List)
	if err != nil {
		return err
	}
	alias := sortDefinition{arity: len(items[2].List)}
	for i := range alias.arity {
		alias.params = append(alias.params, term.Parameter(i))
	}
	if alias.body, err = s.sort(items[3], params); err != nil {
		return err
	}
	return s.addSort(items[1], alias)
}

func sortParameters(names []*Expr) (map[string]*term.Sort, error) {
	params := map[string]*term.Sort{}
	for i, name := range names {
		if name.Kind != Symbol {
			return nil, name.Pos.Errorf("expected the name of a parameter, found %s", name.Brief())
		}
		params[name.Name()] = term.Parameter(i)
	}
	return params, nil
}

func (s *Scope) addSort(name *Expr, meaning sortDefinition) error {
	if name.Kind != Symbol {
		return name.Pos.Errorf("expected the name of a sort, found %s", name.Brief())
	}
	if _, taken := s.sorts[name.Name()]; taken || isBasicSort(name.Name()) || name.Name() == "->" || name.Name() == "Array" {
		return name.Pos.Errorf("the sort %s is already declared", name.Text)
	}
	s.sorts[name.Name()] = meaning
	s.undo = append(s.undo, func() { delete(s.sorts, name.Name()) })
	return nil
}

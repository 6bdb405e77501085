package smtlib

// Declarations of datatypes. members.go has their use in terms.

import (
	"slices"
	"strconv"

	"github.com/fastsmt/fastsmt/internal/term"
)

// maxParts bounds the sorts that one datatype is made of, which parameters can multiply.
const maxParts = 2000

// datatypeSyntax is one datatype of a command.
type datatypeSyntax struct {
	name, arity  *Expr // arity may be nil
	params       []*Expr
	constructors []*Expr
}

// datatypesIn takes apart a declare-datatype or declare-datatypes. Any other command has none.
func datatypesIn(command *Expr) ([]datatypeSyntax, error) {
	var all []datatypeSyntax
	switch head, items := command.Head(), command.List; {
	case head != "declare-datatype" && head != "declare-datatypes":
		return nil, nil
	case head == "declare-datatype" && len(items) == 3:
		all = []datatypeSyntax{{name: items[1], constructors: items[2].List}}
	case head == "declare-datatype":
		return nil, command.Pos.Errorf("expected (declare-datatype name (constructor ...))")
	case len(items) == 3 && items[1].Kind == List && len(items[1].List) == 0: // the form before SMT-LIB 2.6
		for _, d := range items[2].List {
			if len(d.List) == 0 {
				return nil, d.Pos.Errorf("expected (name constructor ...), found %s", d.Brief())
			}
			all = append(all, datatypeSyntax{name: d.List[0], constructors: d.List[1:]})
		}
	case len(items) == 3 && items[1].Kind == List && items[1].List[0].Kind == Symbol:
		return nil, items[1].Pos.Unsupported("a list of parameters in place of ((name arity) ...) and par")
	case len(items) != 3 || checkPairs(items[1], "arity") != nil || len(items[1].List) != len(items[2].List):
		return nil, command.Pos.Errorf("expected (declare-datatypes ((name arity) ...) ((constructor ...) ...)), with a list of constructors for each name")
	default:
		for i, pair := range items[1].List {
			all = append(all, datatypeSyntax{name: pair.List[0], arity: pair.List[1], constructors: items[2].List[i].List})
		}
	}
	for i := range all {
		d := &all[i]
		if body := d.constructors; len(body) == 3 && body[0].Text == "par" {
			d.params, d.constructors = body[1].List, body[2].List
		}
		if d.arity != nil && d.arity.Text != strconv.Itoa(len(d.params)) {
			return nil, d.arity.Pos.Errorf("the datatype %s has %d parameters, not %s", d.name.Brief(), len(d.params), d.arity.Brief())
		}
	}
	return all, nil
}

// splitConstructor returns the name and the (selector sort) pairs. One without fields may lack its parentheses.
func splitConstructor(e *Expr) (name *Expr, fields []*Expr) {
	if len(e.List) == 0 {
		return e, nil
	}
	return e.List[0], e.List[1:]
}

// memberNames returns the names of d's constructors, each followed by those of its selectors.
func (d datatypeSyntax) memberNames() []*Expr {
	var names []*Expr
	for _, constructor := range d.constructors {
		name, fields := splitConstructor(constructor)
		names = append(names, name)
		for _, field := range fields {
			if len(field.List) > 0 {
				names = append(names, field.List[0])
			}
		}
	}
	return names
}

// declareDatatypes declares all of a command's datatypes, or none.
func (s *Scope) declareDatatypes(command *Expr) error {
	if !s.Theories {
		return command.Pos.Unsupported(command.Head())
	}
	syntax, err := datatypesIn(command)
	if err != nil {
		return err
	}
	s.Push()
	group, err := s.readDatatypes(syntax)
	if s.Pop(); err != nil {
		return err
	}
	s.Push()
	declared := term.DeclareDatatypes(group)
	for i, d := range declared {
		if err := s.addDatatype(syntax[i], d, declared); err != nil {
			s.Pop()
			return err
		}
	}
	s.marks = s.marks[:len(s.marks)-1] // what was declared now belongs to the level around
	return nil
}

// readDatatypes leaves an uninterpreted sort declared for each datatype.
func (s *Scope) readDatatypes(syntax []datatypeSyntax) ([]term.Datatype, error) {
	group := make([]term.Datatype, len(syntax))
	for i, d := range syntax {
		group[i] = term.Datatype{Name: d.name.Name(), Arity: len(d.params)}
		if err := s.addSort(d.name, sortDefinition{arity: len(d.params)}); err != nil {
			return nil, err
		}
	}
	for i, d := range syntax {
		params, err := sortParameters(d.params)
		if err != nil {
			return nil, err
		}
		for _, e := range d.constructors {
			c, err := s.readConstructor(e, params)
			if err != nil {
				return nil, err
			}
			group[i].Constructors = append(group[i].Constructors, c)
		}
	}
	return group, nil
}

func (s *Scope) readConstructor(e *Expr, params map[string]*term.Sort) (term.Constructor, error) {
	name, fields := splitConstructor(e)
	c := term.Constructor{Name: name.Name()}
	if err := checkPairs(&Expr{Kind: List, List: fields}, "sort"); err != nil {
		return c, err
	}
	for _, field := range fields {
		sort, err := s.sort(field.List[1], params)
		if err != nil {
			return c, err
		}
		c.Fields = append(c.Fields, term.Field{Name: field.List[0].Name(), Sort: sort})
	}
	return c, nil
}

func (s *Scope) addDatatype(syntax datatypeSyntax, d *term.Datatype, group []*term.Datatype) error {
	params := make([]*term.Sort, d.Arity)
	for i := range params {
		params[i] = term.Parameter(i)
	}
	general := d.Sort(params...)
	if err := checkDatatype(syntax.name, general, group); err != nil {
		return err
	}
	err := s.addSort(syntax.name, sortDefinition{arity: d.Arity, params: params, body: general})
	named := slices.DeleteFunc(general.Members(), func(m term.Member) bool { return m.Role == term.Tests })
	for i, name := range syntax.memberNames() {
		if err == nil {
			s.Pool.Reserve(name.Name())
			err = s.define(name, definition{member: &named[i]})
		}
	}
	return err
}

// checkDatatype refuses a datatype without values, and those that Z3 cannot take once their parameters are filled in.
func checkDatatype(name *Expr, sort *term.Sort, group []*term.Datatype) error {
	count := 0
	if sort.Reaches(func(part *term.Sort) bool {
		count++
		return count > maxParts || len(part.String()) > maxSortText
	}) {
		return name.Pos.Unsupported("a datatype that is made of more than " + strconv.Itoa(maxParts) + " sorts, or of ever larger ones,")
	}
	inGroup := func(part *term.Sort) bool { return slices.Contains(group, part.Datatype) }
	if sort.Reaches(func(part *term.Sort) bool { return part.Datatype == nil && part.Reaches(inGroup) }) {
		return name.Pos.Unsupported("a datatype that recurs inside a function, an array or a declared sort")
	}
	if _, hasValue := sort.BaseConstructors()[sort]; !hasValue {
		return name.Pos.Errorf("the datatype %s has no value; give it a constructor that does not need one", name.Brief())
	}
	return nil
}

package solver

// The audit of sorts, and of the commands that declare them.

import (
	"slices"
	"strconv"

	"github.com/fastsmt/fastsmt/internal/smtlib"
	"github.com/fastsmt/fastsmt/internal/term"
)

// indexOf returns the value of an index, or -1 if it is none.
func indexOf(e *smtlib.Expr) int {
	index, err := strconv.Atoi(e.Text)
	if err != nil || e.Kind != smtlib.Numeral || !isPlainNumber(e.Text) || index > largestIndex {
		return -1
	}
	return index
}

func indicesOf(items []*smtlib.Expr) (indices []int, ok bool) {
	for _, item := range items {
		indices = append(indices, indexOf(item))
	}
	return indices, !slices.Contains(indices, -1)
}

// mostParameters is of one sort.
const mostParameters = 16

func parameterSorts(count int) (sorts []*term.Sort) {
	for i := range count {
		sorts = append(sorts, wordSort("parameter "+strconv.Itoa(i)))
	}
	return sorts
}

var builtinArities = map[string]int{"Array": 2, "Seq": 1, "RegEx": 1, "BitVec": -1}

// sort returns the sort that e denotes, where parameters are the names of a sort's parameters.
func (a *audit) sort(e *smtlib.Expr, parameters []*smtlib.Expr) (*term.Sort, error) {
	if e.Head() == "_" && len(e.List) > 2 {
		return a.indexedSort(e)
	}
	head, items := e, []*smtlib.Expr(nil)
	if len(e.List) > 1 {
		head, items = e.List[0], e.List[1:]
	}
	args, err := a.sortsOf(items, parameters)
	if err != nil {
		return nil, err
	}
	var sort *term.Sort
	parameter := slices.IndexFunc(parameters, func(p *smtlib.Expr) bool { return p.Name() == head.Name() })
	switch declared := a.sorts[head.Name()]; {
	case slices.ContainsFunc(args, func(arg *term.Sort) bool { return len(arg.String()) > longestSort }):
	case parameter >= 0:
		sort = onlyIf(args == nil, parameterSorts(parameter + 1)[parameter])
	case declared != nil:
		sort = declared.instance(args)
	case floatSorts[head.Text] != nil:
		sort, err = onlyIf(args == nil, floatSorts[head.Text]), a.require(sortItem, head.Text)
	default:
		if err = a.require(sortItem, head.String()); err == nil && len(args) == builtinArities[head.Text] {
			sort = term.NewSort(head.Text, args...)
		}
	}
	if sort == nil && err == nil {
		err = notListed(sortItem, e.Brief())
	}
	return sort, err
}

// instance returns a declared sort with args for its parameters, or nil.
func (s *signature) instance(args []*term.Sort) *term.Sort {
	if len(args) != len(s.operands) {
		return nil
	}
	var known placeholders
	for i, arg := range args {
		known.add(s.operands[i], arg)
	}
	return known.fill(s.result)
}

func (a *audit) indexedSort(e *smtlib.Expr) (*term.Sort, error) {
	switch indices, ok := indicesOf(e.List[2:]); {
	case ok && e.List[1].Text == "BitVec" && len(indices) == 1 && indices[0] > 0:
		return bitsSort(indices[0]), a.require(sortItem, "BitVec")
	case ok && e.List[1].Text == "FloatingPoint" && len(indices) == 2:
		sort := floatSort(indices[0], indices[1])
		return sort, a.require(sortItem, floatName(sort))
	default:
		return nil, notListed(sortItem, e.Brief())
	}
}

func (a *audit) sortsOf(items, parameters []*smtlib.Expr) (sorts []*term.Sort, err error) {
	for _, item := range items {
		sort, err := a.sort(item, parameters)
		if err != nil {
			return nil, err
		}
		sorts = append(sorts, sort)
	}
	return sorts, nil
}

func (a *audit) checkSortName(symbol *smtlib.Expr) error {
	name := symbol.Name()
	if !isPlainSymbol(symbol) || a.sorts[name] != nil || rowsOf(sortItem, name) != nil || name == regexSort.Name || !a.mayName(sortNameItem, name) {
		return notListed(sortNameItem, symbol.Brief())
	}
	return nil
}

func (a *audit) checkParameters(names []*smtlib.Expr) error {
	for i, name := range names {
		if err := a.checkSortName(name); err != nil {
			return err
		}
		if i >= mostParameters || slices.ContainsFunc(names[:i], func(earlier *smtlib.Expr) bool { return earlier.Name() == name.Name() }) {
			return notListed(sortNameItem, name.Brief())
		}
	}
	return nil
}

func (a *audit) declareSort(name *smtlib.Expr, arity int) error {
	if arity < 0 || arity > mostParameters {
		return notListed(sortItem, name.Brief())
	}
	parameters := parameterSorts(arity)
	return a.addSort(name, &signature{operands: parameters, result: term.NewSort(name.Name(), parameters...)})
}

func (a *audit) defineSort(name *smtlib.Expr, parameters []*smtlib.Expr, body *smtlib.Expr) error {
	if err := a.checkParameters(parameters); err != nil {
		return err
	}
	sort, err := a.sort(body, parameters)
	if err != nil {
		return err
	}
	return a.addSort(name, &signature{operands: parameterSorts(len(parameters)), result: sort})
}

func (a *audit) addSort(name *smtlib.Expr, s *signature) error {
	err := a.checkSortName(name)
	a.sorts[name.Name()] = s
	return err
}

type datatype struct {
	name                     *smtlib.Expr
	parameters, constructors []*smtlib.Expr
}

func newDatatype(name *smtlib.Expr, body []*smtlib.Expr) datatype {
	if len(body) == 3 && body[0].Text == "par" {
		return datatype{name, body[1].List, body[2].List}
	}
	return datatype{name: name, constructors: body}
}

// declareGroup reads the two lists of a declare-datatypes.
func (a *audit) declareGroup(names, bodies *smtlib.Expr) error {
	var group []datatype
	for i, body := range bodies.List {
		switch {
		case len(names.List) == 0 && len(body.List) > 0: // as before SMT-LIB 2.6
			group = append(group, datatype{name: body.List[0], constructors: body.List[1:]})
		case len(names.List) == len(bodies.List) && len(names.List[i].List) == 2:
			group = append(group, newDatatype(names.List[i].List[0], body.List))
			if indexOf(names.List[i].List[1]) != len(group[i].parameters) {
				return malformed(names)
			}
		default:
			return malformed(bodies)
		}
	}
	return a.declareDatatypes(group)
}

func (a *audit) declareDatatypes(group []datatype) error {
	inGroup := map[string]bool{}
	for _, d := range group {
		if err := a.declareSort(d.name, len(d.parameters)); err != nil {
			return err
		}
		inGroup[d.name.Name()] = true
	}
	for _, d := range group {
		if err := a.checkParameters(d.parameters); err != nil {
			return err
		}
		for _, constructor := range d.constructors {
			if err := a.declareConstructor(constructor, d, inGroup); err != nil {
				return err
			}
		}
	}
	return nil
}

func (a *audit) declareConstructor(e *smtlib.Expr, d datatype, inGroup map[string]bool) error {
	name, fields := e, []*smtlib.Expr(nil)
	if len(e.List) > 0 {
		name, fields = e.List[0], e.List[1:]
	}
	whole := []*term.Sort{a.sorts[d.name.Name()].result}
	constructor := &signature{result: whole[0]}
	recurs := func(sort *term.Sort) bool {
		return sort.Reaches(func(part *term.Sort) bool { return inGroup[part.Name] })
	}
	for _, field := range fields {
		if len(field.List) != 2 {
			return malformed(field)
		}
		sort, err := a.sort(field.List[1], d.parameters)
		if err != nil {
			return err
		}
		if slices.ContainsFunc(sort.Args, recurs) {
			return unlisted("a datatype that recurs inside " + field.List[1].Brief())
		}
		if err := a.addDefinition(field.List[0], &signature{operands: whole, result: sort}); err != nil {
			return err
		}
		constructor.operands = append(constructor.operands, sort)
	}
	if err := a.addDefinition(name, constructor); err != nil {
		return err
	}
	tester := &signature{operands: whole, result: term.Bool}
	a.testers[name.Name()] = tester
	return a.addFunction(&smtlib.Expr{Kind: smtlib.Symbol, Text: "|is-" + name.Name() + "|"}, tester)
}

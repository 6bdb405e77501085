package lower

import (
	"cmp"
	"maps"
	"slices"
	"strings"

	"github.com/fastsmt/fastsmt/internal/smtlib"
	"github.com/fastsmt/fastsmt/internal/term"
)

// modelReader reads the definitions that Z3 prints, which come in any order, as terms of the user's sorts.
type modelReader struct {
	*smtlib.Scope
	asFunctions bool // what arrays become
	commands    map[string]*smtlib.Expr
	values      map[string]*term.Term
}

func (l *lowering) readModel(printed *smtlib.Expr) (*Model, bool) {
	m := &Model{pool: l.pool, universe: universe{}, values: map[*term.Term]*term.Term{}}
	elements := map[string]*term.Term{}
	for sort, known := range l.universe {
		m.universe[sort] = known
		for _, element := range known {
			elements[l.symbol(element).Name()], m.values[element] = element, element
		}
	}
	l.findElements(printed, m.universe, elements)
	functions, arrays := l.newModelReader(printed, elements, true), l.newModelReader(printed, elements, false)
	for _, symbol := range slices.SortedFunc(maps.Keys(l.symbols), term.ByID) {
		name := l.symbols[symbol].Name()
		if functions.commands[name] == nil {
			continue
		}
		value, err := functions.value(name)
		if err != nil || value.Sort() != symbol.Sort() {
			value, err = arrays.value(name)
		}
		if err != nil || value.Sort() != symbol.Sort() {
			return nil, false
		}
		m.values[symbol] = value
	}
	return m, true
}

// findElements adds an element to u for each name S!val!n in e.
func (l *lowering) findElements(e *smtlib.Expr, u universe, elements map[string]*term.Term) {
	if sortName, _, isElement := strings.Cut(e.Name(), "!val!"); isElement && elements[e.Name()] == nil {
		for _, sort := range l.declared {
			if count := len(u[sort]); l.sorts[sort].Name == sortName {
				u.grow(l.pool, sort, count+1)
				elements[e.Name()] = u[sort][count]
			}
		}
	}
	for _, item := range e.List {
		l.findElements(item, u, elements)
	}
}

func (l *lowering) newModelReader(printed *smtlib.Expr, elements map[string]*term.Term, asFunctions bool) *modelReader {
	r := &modelReader{smtlib.NewScope(l.pool), asFunctions, map[string]*smtlib.Expr{}, map[string]*term.Term{}}
	r.Theories, r.Custom = true, r.special
	for _, sort := range l.declared {
		r.AliasSort(l.sorts[sort].Name, sort)
	}
	for _, sort := range l.datatypes {
		r.AliasSort(l.sorts[sort].Name, sort)
		for _, m := range sort.Members() {
			r.Bind(l.members[m], l.pool.MemberFunction(m))
		}
	}
	for name, element := range elements {
		r.Bind(name, element)
	}
	for _, command := range printed.List {
		if command.Head() == "define-fun" && len(command.List) == 5 && !r.Knows(command.List[1].Name()) {
			if asFunctions {
				command = arraysToFunctions(command)
			}
			r.commands[command.List[1].Name()] = command
		}
	}
	return r
}

func arraysToFunctions(e *smtlib.Expr) *smtlib.Expr {
	changed := *e
	changed.List = mapped(e.List, arraysToFunctions)
	switch e.Text {
	case "Array":
		changed.Text = "->"
	case "select":
		changed.Text = "@"
	}
	return &changed
}

func (r *modelReader) value(name string) (*term.Term, error) {
	command := r.commands[name]
	if value, started := r.values[name]; value != nil {
		return value, nil
	} else if started {
		return nil, command.Pos.Unsupported("the definition of " + name)
	}
	r.values[name] = nil
	params, body, err := r.Under(command.List[2], command.List[4], nil)
	if err != nil {
		return nil, err
	}
	r.values[name] = r.Pool.Bind(term.Lambda, params, body)
	return r.values[name], nil
}

// special reads references to other definitions, and the ways in which Z3 writes an array.
func (r *modelReader) special(e *smtlib.Expr) (*term.Term, error) {
	switch {
	case r.commands[e.Name()] != nil:
		return r.value(e.Name())
	case r.commands[e.Head()] != nil:
		value, err := r.value(e.Head())
		if err == nil {
			r.Bind(e.Head(), value)
		}
		return nil, err
	case e.Head() == "_" && len(e.List) == 3 && e.List[1].Text == "as-array":
		return r.Term(e.List[2])
	case e.Head() == "_" && len(e.List) == 3 && e.List[1].Text == "is": // Z3 may add the constructor's sorts to its name
		return r.Term(&smtlib.Expr{Kind: smtlib.Symbol, Pos: e.Pos, Text: testerOf(cmp.Or(e.List[2].Head(), e.List[2].Name()))})
	case r.asFunctions && e.Head() == "store" && len(e.List) == 4:
		return r.update(e)
	case r.asFunctions && len(e.List) == 2 && e.List[0].Head() == "as" && len(e.List[0].List) == 3:
		sort, err := r.Sort(e.List[0].List[2])
		if err != nil {
			return nil, err
		}
		value, err := r.Term(e.List[1])
		if err != nil {
			return nil, err
		}
		return r.Pool.Make(term.Lambda, freshVar(r.Pool, sort.Args[0]), value), nil
	default:
		return nil, nil
	}
}

// update reads (store function point value).
func (r *modelReader) update(e *smtlib.Expr) (*term.Term, error) {
	function, err := r.Term(e.List[1])
	if err != nil || !isFunction(function) {
		return nil, e.Pos.Unsupported("this store")
	}
	x := freshVar(r.Pool, function.Sort().Args[0])
	old := r.Pool.Apply(function, x)
	point, err := r.TermOfSort(e.List[2], x.Sort())
	if err != nil {
		return nil, err
	}
	value, err := r.TermOfSort(e.List[3], old.Sort())
	if err != nil {
		return nil, err
	}
	return r.Pool.Make(term.Lambda, x, r.Pool.Make(term.Ite, r.Pool.Make(term.Eq, x, point), value, old)), nil
}

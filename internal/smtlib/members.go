package smtlib

// Constructors, selectors, testers and match, in terms.

import (
	"slices"
	"strings"

	"github.com/fastsmt/fastsmt/internal/term"
)

// constructorNamed returns the constructor with this name, over its datatype's parameters, or nil.
func (s *Scope) constructorNamed(name string) *term.Member {
	if m := s.globals[name].member; m != nil && m.Role == term.Constructs {
		return m
	}
	return nil
}

// memberAt returns the operator that e denotes, if e is a name, (_ is name), is-name or (as name sort).
// Only the last form says what the datatype's parameters are.
func (s *Scope) memberAt(e *Expr) (m term.Member, found bool, err error) {
	if !s.Theories {
		return m, false, nil
	}
	var named *term.Member
	tested, isTester := strings.CutPrefix(e.Name(), "is-")
	isQualified := e.Head() == "as" && len(e.List) == 3
	switch {
	case e.Head() == "_" && len(e.List) == 3 && e.List[1].Text == "is" && !s.Knows("is"):
		named, isTester = s.constructorNamed(e.List[2].Name()), true
	case isQualified && len(s.locals[e.List[1].Name()]) == 0:
		named = s.constructorNamed(e.List[1].Name())
	case e.Kind != Symbol || len(s.locals[e.Name()]) > 0:
	case isTester && !s.Knows(e.Name()):
		named = s.constructorNamed(tested)
	default:
		named, isTester = s.globals[e.Name()].member, false
	}
	if named == nil {
		return m, false, nil
	}
	if m = *named; isTester {
		m.Role = term.Tests
	}
	if isQualified {
		sort, err := s.Sort(e.List[2])
		if err != nil {
			return m, true, err
		}
		if m.Of = sort.Range(); m.Of.Datatype != named.Of.Datatype {
			return m, true, e.Pos.Errorf("%s constructs a %s, not a %s", e.List[1].Brief(), named.Of.Name, sort)
		}
	}
	return m, true, nil
}

// applyMember takes the datatype's parameters from the arguments. With too few of those, the result is a function.
func (s *Scope) applyMember(m term.Member, c call) (*term.Term, error) {
	domain, _ := m.Signature()
	if isParameter := func(sort *term.Sort) bool { return sort == term.Parameter(0) }; slices.ContainsFunc(m.Of.Args, isParameter) {
		actual := map[*term.Sort]*term.Sort{}
		for i, arg := range c.args[:min(len(c.args), len(domain))] {
			inferParameters(domain[i], arg.Sort(), actual)
		}
		args := slices.Clone(m.Of.Args)
		for i, param := range args {
			if args[i] = actual[param]; args[i] == nil {
				return nil, c.head.Pos.Errorf("the arguments of %s do not show which %s it belongs to; use (as constructor sort), or a lambda with sorts", c.head.Brief(), m.Of.Name)
			}
		}
		if m.Of = m.Of.WithArgs(args); len(m.Of.String()) > maxSortText {
			return nil, c.head.Pos.Errorf("the sort of this term is longer than the limit of %d characters", maxSortText)
		}
		domain, _ = m.Signature()
	}
	if len(c.args) < len(domain) {
		return s.apply(definition{body: s.Pool.MemberFunction(m)}, c)
	}
	for i, sort := range domain {
		var err error
		if c.args[i], err = s.convert(c.args[i], sort, c.exprs[i]); err != nil {
			return nil, err
		}
	}
	count := len(domain)
	return s.apply(definition{body: s.Pool.ApplyMember(m, c.args[:count]...)}, call{c.head, c.exprs[count:], c.args[count:]})
}

// inferParameters notes what stands in found where general has a parameter. The caller checks that the rest agrees.
func inferParameters(general, found *term.Sort, actual map[*term.Sort]*term.Sort) {
	switch {
	case len(general.Args) == 0:
		if actual[general] == nil || actual[general] == term.Int && found == term.Real {
			actual[general] = found
		}
	case general.IsFunction() && found.IsFunction():
		inferParameters(general.Args[0], found.Args[0], actual)
		inferParameters(term.FunctionSort(general.Domain()[1:], general.Range()), term.FunctionSort(found.Domain()[1:], found.Range()), actual)
	case general.Name == found.Name && len(general.Args) == len(found.Args):
		for i, arg := range general.Args {
			inferParameters(arg, found.Args[i], actual)
		}
	}
}

// match reads (match term ((pattern body) ...)) as a chain of ite.
func (s *Scope) match(e *Expr) (*term.Term, error) {
	if !s.Theories {
		return nil, e.Pos.Unsupported(e.Brief())
	}
	if len(e.List) != 3 || len(e.List[2].List) == 0 || slices.ContainsFunc(e.List[2].List, func(c *Expr) bool { return len(c.List) != 2 }) {
		return nil, e.Pos.Errorf("expected (match term ((pattern body) ...))")
	}
	subject, err := s.Term(e.List[1])
	if err != nil {
		return nil, err
	}
	if subject.Sort().Datatype == nil {
		return nil, e.List[1].Pos.Errorf("expected a datatype, found sort %s in %s", subject.Sort(), e.List[1].Brief())
	}
	cases := e.List[2].List
	chosen, bodies := make([]int, len(cases)), make([]*term.Term, len(cases))
	for i, c := range cases {
		if chosen[i], bodies[i], err = s.matchCase(subject, c.List[0], c.List[1]); err != nil {
			return nil, err
		}
	}
	for i, c := range subject.Sort().Constructors() {
		if !slices.Contains(chosen, anyConstructor) && !slices.Contains(chosen, i) {
			return nil, e.Pos.Errorf("this match has no case for %s", term.QuoteSymbol(c.Name))
		}
	}
	var result *term.Term
	sort := widen(bodies[0].Sort(), bodies)
	for i, body := range slices.Backward(bodies) {
		if body, err = s.convert(body, sort, cases[i].List[1]); err != nil {
			return nil, err
		}
		if result != nil && chosen[i] != anyConstructor {
			test := s.Pool.ApplyMember(term.Member{Role: term.Tests, Of: subject.Sort(), Constructor: chosen[i]}, subject)
			body = s.Pool.Make(term.Ite, test, body, result)
		}
		result = body
	}
	return result, nil
}

const anyConstructor = -1

// matchCase returns the constructor that pattern asks for, and body with the pattern's variables bound.
func (s *Scope) matchCase(subject *term.Term, pattern, body *Expr) (int, *term.Term, error) {
	head, names := splitConstructor(pattern)
	constructor, values := anyConstructor, []*term.Term(nil)
	switch m := s.constructorNamed(head.Name()); {
	case m != nil && m.Of.Datatype == subject.Sort().Datatype:
		constructor = m.Constructor
		for i := range subject.Sort().Constructors()[constructor].Fields {
			values = append(values, s.Pool.ApplyMember(term.Member{Role: term.Selects, Of: subject.Sort(), Constructor: constructor, Field: i}, subject))
		}
	case pattern.Kind == Symbol:
		names, values = []*Expr{pattern}, []*term.Term{subject}
	default:
		return 0, nil, pattern.Pos.Errorf("expected a variable or a constructor of %s, found %s", subject.Sort(), pattern.Brief())
	}
	if len(names) != len(values) {
		return 0, nil, pattern.Pos.Errorf("%s has %d fields, found %d", head.Brief(), len(values), len(names))
	}
	pairs, bound := &Expr{Kind: List}, []*term.Term(nil)
	for i, name := range names {
		if name.Kind != Symbol {
			return 0, nil, name.Pos.Errorf("expected a variable, found %s; patterns do not nest", name.Brief())
		}
		if name.Text != "_" {
			pairs.List, bound = append(pairs.List, &Expr{Kind: List, Pos: name.Pos, List: []*Expr{name, name}}), append(bound, values[i])
		}
	}
	if err := checkPairs(pairs, "term"); err != nil {
		return 0, nil, err
	}
	t, err := s.withValues(pairs, bound, body)
	return constructor, t, err
}

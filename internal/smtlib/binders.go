package smtlib

import "github.com/fastsmt/fastsmt/internal/term"

func (s *Scope) binder(op term.Op, e *Expr, bodySort *term.Sort) (*term.Term, error) {
	if len(e.List) != 3 || len(e.List[1].List) == 0 {
		return nil, e.Pos.Errorf("expected (%s ((name sort) ...) body)", op)
	}
	vars, body, err := s.Under(e.List[1], e.List[2], bodySort)
	if err != nil {
		return nil, err
	}
	return s.Pool.Bind(op, vars, body), nil
}

// Under reads a list of (name sort) pairs, and body with those variables in scope.
// A variable that shadows another is renamed, since a let may carry the outer one inside.
func (s *Scope) Under(pairs, body *Expr, bodySort *term.Sort) ([]*term.Term, *term.Term, error) {
	if err := checkPairs(pairs, "sort"); err != nil {
		return nil, nil, err
	}
	vars := make([]*term.Term, len(pairs.List))
	for i, pair := range pairs.List {
		sort, err := s.Sort(pair.List[1])
		if err != nil {
			return nil, nil, err
		}
		name := pair.List[0].Name()
		if s.binders[name] > 0 {
			name = s.Pool.FreshName(name)
		}
		vars[i] = s.Pool.Var(name, sort)
	}
	for _, v := range vars {
		s.binders[v.Name()]++
	}
	t, err := s.withLocals(pairs, vars, body, bodySort)
	for _, v := range vars {
		s.binders[v.Name()]--
	}
	return vars, t, err
}

func (s *Scope) let(e *Expr) (*term.Term, error) {
	if len(e.List) != 3 {
		return nil, e.Pos.Errorf("expected (let ((name term) ...) body)")
	}
	pairs := e.List[1]
	if err := checkPairs(pairs, "term"); err != nil {
		return nil, err
	}
	values := make([]*term.Term, len(pairs.List))
	for i, pair := range pairs.List {
		var err error
		if values[i], err = s.Term(pair.List[1]); err != nil {
			return nil, err
		}
	}
	return s.withLocals(pairs, values, e.List[2], nil)
}

func (s *Scope) withLocals(pairs *Expr, values []*term.Term, body *Expr, sort *term.Sort) (*term.Term, error) {
	for i, pair := range pairs.List {
		name := pair.List[0].Name()
		s.locals[name] = append(s.locals[name], values[i])
	}
	t, err := s.TermOfSort(body, sort)
	for _, pair := range pairs.List {
		name := pair.List[0].Name()
		s.locals[name] = s.locals[name][:len(s.locals[name])-1]
	}
	return t, err
}

func checkPairs(pairs *Expr, second string) error {
	if pairs.Kind != List {
		return pairs.Pos.Errorf("expected ((name %s) ...), found %s", second, pairs.Brief())
	}
	seen := make(map[string]bool, len(pairs.List))
	for _, pair := range pairs.List {
		if len(pair.List) != 2 || pair.List[0].Kind != Symbol {
			return pair.Pos.Errorf("expected (name %s), found %s", second, pair.Brief())
		}
		if seen[pair.List[0].Name()] {
			return pair.Pos.Errorf("%s is bound twice in one list", pair.List[0].Text)
		}
		seen[pair.List[0].Name()] = true
	}
	return nil
}

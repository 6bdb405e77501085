package smtlib

import "github.com/fastsmt/fastsmt/internal/term"

func (s *Scope) binder(op term.Op, e *Expr, bodySort *term.Sort) (*term.Term, error) {
	if op == term.Lambda && len(e.List) > 3 { // (lambda (...) f x) applies f to x
		body := &Expr{Kind: List, Pos: e.List[2].Pos, List: e.List[2:]}
		e = &Expr{Kind: List, Pos: e.Pos, List: []*Expr{e.List[0], e.List[1], body}}
	}
	if len(e.List) != 3 || len(e.List[1].List) == 0 || op == term.Choice && len(e.List[1].List) > 1 {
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
		if s.Verbatim != nil {
			vars[i] = s.Verbatim(pair.List[0].Name(), sort)
		} else {
			vars[i] = s.Pool.Var(pair.List[0].Name(), sort)
		}
	}
	if s.Verbatim != nil {
		t, err := s.withLocals(pairs, vars, body, bodySort)
		return vars, t, err
	}
	for i, v := range vars { // only now, so that a new name is none of this list's
		if s.binders[v.Name()] > 0 {
			vars[i] = s.Pool.Var(s.Pool.FreshName(v.Name()), v.Sort())
		}
		s.binders[vars[i].Name()]++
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
	return s.withValues(pairs, values, e.List[2])
}

// withValues reads a body in which the names of pairs stand for values.
func (s *Scope) withValues(pairs *Expr, values []*term.Term, e *Expr) (*term.Term, error) {
	if s.Verbatim == nil || len(values) == 0 {
		return s.withLocals(pairs, values, e, nil)
	}
	vars := make([]*term.Term, len(values))
	for i, pair := range pairs.List {
		vars[i] = s.Verbatim(pair.List[0].Name(), values[i].Sort())
	}
	body, err := s.withLocals(pairs, vars, e, nil)
	if err != nil {
		return nil, err
	}
	return s.Pool.Make(term.Let, append(append(vars, values...), body)...), nil
}

func (s *Scope) withLocals(pairs *Expr, values []*term.Term, body *Expr, sort *term.Sort) (*term.Term, error) {
	for i, pair := range pairs.List {
		s.Bind(pair.List[0].Name(), values[i])
	}
	t, err := s.TermOfSort(body, sort)
	for _, pair := range pairs.List {
		s.Unbind(pair.List[0].Name())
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

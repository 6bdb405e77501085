package smtlib

import (
	"fmt"
	"math/big"
	"strconv"
	"strings"

	"github.com/fastsmt/fastsmt/internal/term"
)

// Formula returns the Boolean term that e denotes.
func (s *Scope) Formula(e *Expr) (*term.Term, error) { return s.TermOfSort(e, term.Bool) }

// TermOfSort returns the term that e denotes, converting Int to Real if sort asks for it.
// A nil sort accepts any.
func (s *Scope) TermOfSort(e *Expr, sort *term.Sort) (*term.Term, error) {
	t, err := s.Term(e)
	if err != nil || sort == nil {
		return t, err
	}
	return s.convert(t, sort, e)
}

func (s *Scope) convert(t *term.Term, sort *term.Sort, source *Expr) (*term.Term, error) {
	switch {
	case t.Sort() == sort:
		return t, nil
	case t.Sort() != term.Int || sort != term.Real:
		return nil, source.Pos.Errorf("expected sort %s, found %s in %s", sort, t.Sort(), source.Brief())
	case t.Op() == term.Number:
		return s.Pool.Number(t.Value(), term.Real), nil
	default:
		return s.Pool.Make(term.ToReal, t), nil
	}
}

// Term returns the term that e denotes.
func (s *Scope) Term(e *Expr) (*term.Term, error) {
	if s.Custom != nil {
		if t, err := s.Custom(e); t != nil || err != nil {
			return t, err
		}
	}
	switch e.Kind {
	case Numeral, Decimal:
		return s.number(e), nil
	case Symbol:
		return s.application(e, nil)
	case Bits, String:
		if e.Kind == Bits && s.Theories {
			return s.bitLiteral(e), nil
		}
		return nil, e.Pos.Unsupported("the literal " + e.Brief())
	}
	if len(e.List) < 2 {
		return nil, e.Pos.Errorf("expected a term, found %s", e.Brief())
	}
	t, err := s.compound(e)
	if err == nil && t.Depth() > MaxDepth {
		return nil, e.Pos.Errorf("this term is deeper than the limit of %d once definitions are expanded", MaxDepth)
	}
	return t, err
}

func (s *Scope) number(e *Expr) *term.Term {
	if small, err := strconv.ParseInt(e.Text, 10, 64); e.Kind == Numeral && err == nil {
		return s.Pool.Int64(small, term.Int)
	}
	whole, fraction, _ := strings.Cut(e.Text, ".")
	digits, _ := new(big.Int).SetString(whole+fraction, 10) // the lexer has checked the digits
	if e.Kind == Numeral {
		return s.Pool.Number(new(big.Rat).SetInt(digits), term.Int)
	}
	scale := new(big.Int).Exp(big.NewInt(10), big.NewInt(int64(len(fraction))), nil)
	return s.Pool.Number(new(big.Rat).SetFrac(digits, scale), term.Real)
}

func (s *Scope) compound(e *Expr) (*term.Term, error) {
	if _, isMember, _ := s.memberAt(e); isMember {
		return s.application(e, nil)
	}
	switch e.Head() {
	case "let":
		return s.let(e)
	case "forall":
		return s.binder(term.Forall, e, term.Bool)
	case "exists":
		return s.binder(term.Exists, e, term.Bool)
	case "lambda":
		return s.binder(term.Lambda, e, nil)
	case "!":
		return s.annotated(e)
	case "as":
		if len(e.List) != 3 {
			return nil, e.Pos.Errorf("expected (as name sort)")
		}
		sort, err := s.Sort(e.List[2])
		if err != nil {
			return nil, err
		}
		return s.TermOfSort(e.List[1], sort)
	case "match":
		return s.match(e)
	case "_":
		if function := e.List[1]; function.Kind == Symbol && !s.Knows(function.Name()) {
			return s.bitNumeral(e)
		}
		return s.explicitApplication(e)
	case "@":
		if !s.Knows("@") {
			return s.explicitApplication(e)
		}
	case "choice":
		if s.Verbatim != nil && len(e.List) == 3 && isSortedVariable(e.List[1]) {
			return s.binder(term.Choice, e, term.Bool)
		}
	}
	return s.application(e.List[0], e.List[1:])
}

// isSortedVariable reports whether e has the shape ((name sort)), which no term has.
func isSortedVariable(e *Expr) bool { return len(e.List) == 1 && len(e.List[0].List) == 2 }

// explicitApplication reads (@ f x ...) and (_ f x ...).
func (s *Scope) explicitApplication(e *Expr) (*term.Term, error) {
	if len(e.List) < 3 {
		return nil, e.Pos.Errorf("expected (%s function argument ...)", e.Head())
	}
	return s.application(e.List[1], e.List[2:])
}

func (s *Scope) annotated(e *Expr) (*term.Term, error) {
	t, err := s.Term(e.List[1])
	for i := 2; err == nil && i+1 < len(e.List); i++ {
		if e.List[i].Text == ":named" {
			err = s.define(e.List[i+1], definition{body: t, open: !s.free.Closed(t)})
		}
	}
	return t, err
}

func (s *Scope) application(head *Expr, argExprs []*Expr) (*term.Term, error) {
	isConstantArray := head.Head() == "as" && len(head.List) == 3 && head.List[1].Text == "const" && !s.Knows("const")
	isIndexed := s.Theories && indices(head) != nil && head.List[1].Kind == Symbol && !s.Knows(head.List[1].Name())
	var function *term.Term
	member, isMember, err := s.memberAt(head)
	if head.Kind != Symbol && !isMember && !isConstantArray && !isIndexed {
		function, err = s.Term(head) // first, since it may name a term that an argument uses
	}
	call := call{head, argExprs, make([]*term.Term, len(argExprs))}
	for i := 0; err == nil && i < len(argExprs); i++ {
		call.args[i], err = s.Term(argExprs[i])
	}
	switch {
	case err != nil:
		return nil, err
	case isMember:
		return s.applyMember(member, call)
	case isConstantArray:
		return s.constantArray(call)
	case isIndexed:
		return s.resize(head.List[1].Name(), indices(head), call)
	case function != nil:
		return s.apply(definition{body: function}, call)
	}
	if bound := s.locals[head.Name()]; len(bound) > 0 {
		return s.apply(definition{body: bound[len(bound)-1]}, call)
	}
	if known, ok := s.globals[head.Name()]; ok {
		return s.apply(known, call)
	}
	return s.builtin(call)
}

// call is an application whose arguments have been read.
type call struct {
	head  *Expr
	exprs []*Expr
	args  []*term.Term
}

func (c call) checkCount(least, most int) error {
	switch count := len(c.args); {
	case count < least && most == unlimited:
		return c.head.Pos.Errorf("%s takes at least %d arguments, found %d", c.head.Name(), least, count)
	case count < least || count > most:
		return c.head.Pos.Errorf("%s takes %d arguments, found %d", c.head.Name(), least, count)
	default:
		return nil
	}
}

// apply expands a definition whose parameters are all given, and otherwise builds an application.
func (s *Scope) apply(function definition, c call) (*term.Term, error) {
	if function.open {
		return nil, c.head.Pos.Errorf("%s names a term with a variable that is bound around it; name a closed term", c.head.Brief())
	}
	if len(function.params) == 0 && len(c.args) == 0 {
		return function.body, nil
	}
	whole := s.Pool.Bind(term.Lambda, function.params, function.body)
	domain := whole.Sort().Domain()
	if len(c.args) > len(domain) {
		return nil, c.head.Pos.Errorf("%s has sort %s and takes %d arguments, found %d",
			c.head.Brief(), whole.Sort(), len(domain), len(c.args))
	}
	for i, arg := range c.args {
		var err error
		if c.args[i], err = s.convert(arg, domain[i], c.exprs[i]); err != nil {
			return nil, err
		}
	}
	if len(function.params) == 0 || len(c.args) < len(function.params) {
		return s.Pool.Apply(whole, c.args...), nil
	}
	actual := make(map[*term.Term]*term.Term, len(function.params))
	for i, param := range function.params {
		actual[param] = c.args[i]
	}
	before := s.Pool.Len()
	body := s.Pool.Substitute(function.body, actual)
	if s.expanded += s.Pool.Len() - before; s.expanded > maxExpansion {
		return nil, c.head.Pos.Unsupported(fmt.Sprintf("expanding definitions past the limit of %d terms", maxExpansion))
	}
	return s.Pool.Apply(body, c.args[len(function.params):]...), nil
}

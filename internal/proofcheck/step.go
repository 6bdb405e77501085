package proofcheck

import (
	"errors"
	"fmt"
	"slices"

	"github.com/fastsmt/fastsmt/internal/smtlib"
	"github.com/fastsmt/fastsmt/internal/term"
)

// step reads a step, checks it by its rule, and records what it concludes.
func (c *checker) step(id *smtlib.Expr, literals []*smtlib.Expr, name string, attributes []*smtlib.Expr) error {
	var s step
	rule, known := rules[name]
	switch closes := c.open != nil && c.open.id == id.Name(); {
	case !known:
		return fmt.Errorf("unknown rule %q", name)
	case closes != (rule.kind == closing):
		return errors.New("bind, beta, let, sko_ex and sko_forall, and no other rules, close the innermost anchor")
	case closes && c.open.last == nil:
		return errors.New("its subproof is empty")
	case closes:
		s.subproof = c.leave()
	case rule.kind == clausal && c.open != nil:
		return fmt.Errorf("%s cannot be used inside a subproof", name)
	}
	err := c.readStep(&s, rule.kind, literals, attributes)
	if err == nil && rule.premises != anyNumber && len(s.premises) != rule.premises {
		err = fmt.Errorf("expected %d premises, found %d", rule.premises, len(s.premises))
	}
	if err != nil {
		return err
	}
	if err := rule.check(c, s); err != nil {
		return fmt.Errorf("%s: %w", name, err)
	}
	if rule.kind == clausal {
		c.concluded = c.concluded || name == "resolution" && s.rewritesAssertion()
		return c.record(id, &fact{clause: s.clause, rule: name})
	}
	return c.record(id, &fact{left: s.left, right: s.right})
}

// rewritesAssertion reports whether a resolution step takes the assertion itself, by an equivalence, to a normal form.
func (s step) rewritesAssertion() bool {
	from := func(rule string) bool {
		return slices.ContainsFunc(s.premises, func(f *fact) bool { return f.rule == rule })
	}
	return from("assume") && from("equiv1") && len(s.clause) == 1 && isNormal(s.clause[0])
}

func (c *checker) readStep(s *step, kind ruleKind, literals, attributes []*smtlib.Expr) (err error) {
	if kind == clausal {
		s.clause, err = c.terms(literals, term.Bool)
	} else {
		s.left, s.right, err = c.equality(literals)
	}
	if err != nil {
		return err
	}
	for pair := range slices.Chunk(attributes, 2) {
		switch {
		case pair[0].Text == ":premises" && pair[1].Kind == smtlib.List && s.premises == nil:
			s.premises, err = c.premises(pair[1].List, kind)
		case pair[0].Text == ":args" && pair[1].Kind == smtlib.List && s.args == nil && kind == clausal:
			s.args, err = c.terms(pair[1].List, nil)
		default:
			err = fmt.Errorf("unexpected attribute %s %s", pair[0].Brief(), pair[1].Brief())
		}
		if err != nil {
			return err
		}
	}
	return nil
}

func (c *checker) equality(literals []*smtlib.Expr) (left, right *term.Term, err error) {
	if len(literals) != 1 || literals[0].Head() != "=" || len(literals[0].List) != 3 {
		return nil, nil, errors.New("expected the conclusion (cl (= term term))")
	}
	if left, err = c.scope.Term(literals[0].List[1]); err == nil {
		right, err = c.scope.TermOfSort(literals[0].List[2], left.Sort())
	}
	return left, right, err
}

func (c *checker) terms(exprs []*smtlib.Expr, sort *term.Sort) (terms []*term.Term, err error) {
	for _, e := range exprs {
		t, err := c.scope.TermOfSort(e, sort)
		if err != nil {
			return nil, err
		}
		terms = append(terms, t)
	}
	return terms, nil
}

// premises finds earlier facts. An equality of the top is about closed terms, so it holds in every context.
func (c *checker) premises(ids []*smtlib.Expr, kind ruleKind) ([]*fact, error) {
	facts := make([]*fact, len(ids))
	for i, id := range ids {
		switch facts[i] = c.facts[id.Name()]; {
		case facts[i] == nil:
			return nil, fmt.Errorf("the premise %s is no earlier step that is still in scope", id.Brief())
		case facts[i].in != nil && facts[i].in != c.open:
			return nil, fmt.Errorf("the premise %s was derived in another context", id.Brief())
		case facts[i].left == nil && kind != clausal:
			return nil, fmt.Errorf("the premise %s is no equality step", id.Brief())
		case facts[i].left == nil && facts[i].assertion != c.assumed:
			return nil, fmt.Errorf("the premise %s belongs to another assertion", id.Brief())
		}
	}
	return facts, nil
}

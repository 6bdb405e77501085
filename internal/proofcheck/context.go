package proofcheck

import (
	"fmt"
	"slices"

	"github.com/fastsmt/fastsmt/internal/smtlib"
	"github.com/fastsmt/fastsmt/internal/term"
)

// anchor opens a subproof. Its args are (name sort) pairs, then (:= (name sort) value) triples.
func (c *checker) anchor(id string, args []*smtlib.Expr) error {
	p := &subproof{id: id, outer: c.open}
	for ; len(args) > 0 && len(args[0].List) == 2; args = args[1:] {
		v, err := c.variable(args[0])
		if err != nil {
			return err
		}
		if c.fixed[v] {
			return fmt.Errorf("%s is already fixed, and would be captured", v.Name())
		}
		c.fixed[v], p.fixed = true, append(p.fixed, v)
		c.enter(p, v, v)
	}
	for _, arg := range args {
		if len(arg.List) != 3 || arg.List[0].Text != ":=" {
			return arg.Pos.Errorf("expected (:= (name sort) term), found %s", arg.Brief())
		}
		v, err := c.variable(arg.List[1])
		if err != nil {
			return err
		}
		value, err := c.scope.TermOfSort(arg.List[2], v.Sort())
		if err != nil {
			return err
		}
		p.assigned, p.values = append(p.assigned, v), append(p.values, value)
	}
	for i, v := range p.assigned {
		c.enter(p, v, p.values[i])
	}
	c.open = p
	return nil
}

func (c *checker) variable(pair *smtlib.Expr) (*term.Term, error) {
	if len(pair.List) != 2 || pair.List[0].Kind != smtlib.Symbol {
		return nil, pair.Pos.Errorf("expected (name sort), found %s", pair.Brief())
	}
	if name := pair.List[0]; smtlib.IsBuiltin(name.Name()) {
		return nil, name.Pos.Errorf("%s is built in, and cannot name a variable", name.Brief())
	}
	sort, err := c.scope.Sort(pair.List[1])
	if err != nil {
		return nil, err
	}
	return c.pool.Var(pair.List[0].Name(), sort), nil
}

func (c *checker) enter(p *subproof, v, value *term.Term) {
	p.hidden, *c.context.At(v) = append(p.hidden, *c.context.At(v)), value
	c.scope.Bind(v.Name(), v)
}

// leave closes the innermost subproof, and returns it.
func (c *checker) leave() *subproof {
	p := c.open
	for i, v := range slices.Backward(slices.Concat(p.fixed, p.assigned)) {
		*c.context.At(v) = p.hidden[i]
		c.scope.Unbind(v.Name())
	}
	for _, v := range p.fixed {
		delete(c.fixed, v)
	}
	for _, id := range p.ids {
		delete(c.facts, id)
	}
	c.open = p.outer
	return p
}

// entries returns what the context changes among the free variables of t, which must all be in it.
func (c *checker) entries(t *term.Term) (map[*term.Term]*term.Term, error) {
	with := map[*term.Term]*term.Term{}
	for v := range c.free.Of(t) {
		if *c.context.At(v) == nil {
			return nil, fmt.Errorf("the variable %s is not in the context", v.Name())
		} else if *c.context.At(v) != v {
			with[v] = *c.context.At(v)
		}
	}
	return with, nil
}

// requireStable checks that Γ(t) is t.
func (c *checker) requireStable(t *term.Term) error {
	for v := range c.free.Of(t) {
		if *c.context.At(v) != v {
			return fmt.Errorf("the context must leave %s unchanged, but does not fix %s", brief(t), v.Name())
		}
	}
	return nil
}

// same reports whether a and b differ only in the names of bound variables.
func (c *checker) same(a, b *term.Term) bool {
	return a == b || c.canonizer.Canonize(a) == c.canonizer.Canonize(b)
}

// unwritableName starts with a bar, so no script or proof has it.
func unwritableName(depth, index int) string { return fmt.Sprint("|", depth, ".", index) }

func isNormal(formula *term.Term) bool {
	return !slices.ContainsFunc(term.Subterms(formula), func(t *term.Term) bool {
		return t.Op() == term.Let || t.Op() == term.Apply && t.Arg(0).Op() == term.Lambda
	})
}

// brief returns t for a message, or a description if it is large.
func brief(t *term.Term) string {
	const deepest, longest = 12, 120
	if t.Depth() <= deepest {
		if text := smtlib.Print(t); len(text) <= longest {
			return text
		}
	}
	return fmt.Sprintf("(%s …) of depth %d", t.Op(), t.Depth())
}

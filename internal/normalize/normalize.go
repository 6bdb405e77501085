// Package normalize expands let, reduces β-redexes and skolemizes, and proves each change.
//
// One traversal does all three. It carries a context that maps the variables in
// scope to finished terms, and derives Γ ▷ t ≃ u for each subterm, so that a
// substitution is never a pass of its own. Every binder that it enters gets new
// variables. Then nothing is captured, and a finished term is unchanged by the
// context, which lets it be reduced again when a function arrives at its head.
package normalize

import (
	"fmt"
	"slices"
	"strings"

	"github.com/fastsmt/fastsmt/internal/smtlib"
	"github.com/fastsmt/fastsmt/internal/term"
)

// A normalizer may take baseSteps, and stepsPerTerm for each term of its input.
const (
	baseSteps    = 1_000_000
	stepsPerTerm = 20
)

// step derives left ≃ right in the context of its frame.
type step struct {
	left, right *term.Term
	rule        string
	premises    []*step
	subproof    *frame
	in          *frame
	id          int // once written
}

// frame is a subproof, and what it adds to the context.
type frame struct {
	fixed, assigned, values []*term.Term
	steps                   []*step
	hidden                  []hiddenStep
}

// hiddenStep is an outer frame's derivation, to restore when the inner frame ends.
type hiddenStep struct {
	place **step
	step  *step
}

// memo is what is known of a term at one polarity.
type memo struct {
	examined, reducible bool
	top, inner          *step // its derivation at the top, and in the innermost subproof that has one
}

// Normalizer rewrites closed terms of one pool. After an error, every call fails with it.
type Normalizer struct {
	pool *term.Pool
	free term.FreeVars

	root, frame *frame
	context     term.Table[*term.Term] // a fixed variable maps to itself
	memos       term.Table[[3]memo]    // by polarity
	witnesses   map[*term.Term]bool

	steps, limit, depth int
	err                 error
}

// New returns a normalizer whose limit fits the terms that pool has now.
func New(pool *term.Pool) *Normalizer {
	root := &frame{}
	return &Normalizer{pool: pool, root: root, frame: root, limit: baseSteps + stepsPerTerm*pool.Len(), witnesses: map[*term.Term]bool{}}
}

func (n *Normalizer) memo(t *term.Term, sign term.Polarity) *memo { return &n.memos.At(t)[sign+1] }

// Normalize returns the β-normal form of a closed term, without let.
func (n *Normalizer) Normalize(t *term.Term) (*term.Term, error) {
	result := n.prove(t, term.Neutral).right
	return result, n.err
}

// prove derives t ≃ u for a normal u, skolemized as far as sign allows.
func (n *Normalizer) prove(t *term.Term, sign term.Polarity) *step {
	reducible := n.isReducible(t, sign)
	if reducible && n.frame != n.root && n.free.Closed(t) {
		// No context matters to a closed term, so one derivation at the top serves all.
		inner := n.frame
		n.frame = n.root
		defer func() { n.frame = inner }()
	}
	if !reducible {
		sign = term.Neutral
	}
	known := &n.memo(t, sign).inner
	if n.frame == n.root {
		known = &n.memo(t, sign).top
	}
	if *known != nil && (*known).in == n.frame {
		return *known
	}
	if n.depth++; n.depth > 2*smtlib.MaxDepth {
		n.fail("nests deeper than the limit of %d", smtlib.MaxDepth)
	}
	result := n.derive(t, sign, reducible)
	n.depth--
	if n.frame != n.root && *known != nil {
		n.frame.hidden = append(n.frame.hidden, hiddenStep{known, *known})
	}
	*known = result
	return result
}

func (n *Normalizer) derive(t *term.Term, sign term.Polarity, reducible bool) *step {
	switch op := t.Op(); {
	case n.err != nil:
		return &step{left: t, right: t}
	case op == term.Var:
		return n.add(&step{left: t, right: *n.context.At(t), rule: "refl"})
	case !reducible && !n.isAffected(t):
		return n.add(&step{left: t, right: t, rule: "refl"})
	case op == term.Let:
		return n.substitute("let", t, t.Bound(), t.LetValues(), t.Body())
	case isStrong(t, sign):
		return n.skolemize(t, sign)
	case op.IsBinder():
		return n.bind(t, sign)
	case op == term.Apply:
		return n.application(t)
	default:
		premises, args := n.proveAll(t.Args(), func(i int) term.Polarity { return sign.Below(t, i) })
		return n.add(&step{left: t, right: n.pool.WithArgs(t, args), rule: "cong", premises: premises})
	}
}

func (n *Normalizer) proveAll(terms []*term.Term, sign func(int) term.Polarity) ([]*step, []*term.Term) {
	steps, results := make([]*step, len(terms)), make([]*term.Term, len(terms))
	for i, t := range terms {
		steps[i] = n.prove(t, sign(i))
		results[i] = steps[i].right
	}
	return steps, results
}

func (n *Normalizer) application(t *term.Term) *step {
	head, args := t.Arg(0), t.Args()[1:]
	if head.Op() == term.Lambda {
		vars, body := n.openLambda(head, len(args))
		if len(vars) == len(args) {
			return n.substitute("beta", t, vars, args, body)
		}
		head, args = n.pool.Apply(head, args[:len(vars)]...), args[len(vars):]
	}
	premises, parts := n.proveAll(slices.Concat([]*term.Term{head}, args), unsigned)
	first := n.add(&step{left: t, right: n.pool.Make(term.Apply, parts...), rule: "cong", premises: premises})
	if parts[0].Op() != term.Lambda {
		return first
	}
	second := n.prove(first.right, term.Neutral)
	return n.add(&step{left: t, right: second.right, rule: "trans", premises: []*step{first, second}})
}

// openLambda takes up to count variables off nested lambdas.
func (n *Normalizer) openLambda(t *term.Term, count int) (vars []*term.Term, body *term.Term) {
	for t.Op() == term.Lambda && len(vars) < count {
		taken := min(count-len(vars), len(t.Bound()))
		vars = append(vars, t.Bound()[:taken]...)
		t = n.pool.Bind(term.Lambda, t.Bound()[taken:], t.Body())
	}
	return vars, t
}

// substitute derives a let or a β-redex t, which is body with args for vars.
func (n *Normalizer) substitute(rule string, t *term.Term, vars, args []*term.Term, body *term.Term) *step {
	premises, values := n.proveAll(args, unsigned)
	inner := &frame{assigned: vars, values: values}
	return n.add(&step{left: t, right: n.within(inner, body, term.Neutral), rule: rule, premises: premises, subproof: inner})
}

func (n *Normalizer) bind(t *term.Term, sign term.Polarity) *step {
	vars := make([]*term.Term, len(t.Bound()))
	for i, v := range t.Bound() {
		vars[i] = n.pool.Var(n.pool.FreshName(stem(v)), v.Sort())
	}
	inner := &frame{fixed: vars, assigned: t.Bound(), values: vars}
	body := n.within(inner, t.Body(), sign.Below(t, len(vars)))
	return n.add(&step{left: t, right: n.pool.Bind(t.Op(), vars, body), rule: "bind", subproof: inner})
}

// stem returns a variable's name without what renaming added.
func stem(v *term.Term) string {
	name, _, _ := strings.Cut(v.Name(), "!")
	return name
}

// within rewrites body in a subproof.
func (n *Normalizer) within(inner *frame, body *term.Term, sign term.Polarity) *term.Term {
	for _, v := range inner.fixed {
		*n.context.At(v) = v
	}
	hidden := make([]*term.Term, len(inner.assigned))
	for i, v := range inner.assigned {
		hidden[i], *n.context.At(v) = *n.context.At(v), inner.values[i]
	}
	outer := n.frame
	n.frame = inner
	last := n.prove(body, sign)
	if len(inner.steps) == 0 { // it was proved at the top, and a subproof must end in its result
		n.add(&step{left: body, right: last.right, rule: "trans", premises: []*step{last}})
	}
	for _, h := range inner.hidden {
		*h.place = h.step
	}
	n.frame, inner.hidden = outer, nil
	for i, v := range slices.Backward(inner.assigned) {
		*n.context.At(v) = hidden[i]
	}
	return last.right
}

// isAffected reports whether the context substitutes a free variable of t.
func (n *Normalizer) isAffected(t *term.Term) bool {
	for v := range n.free.Of(t) {
		if *n.context.At(v) != v {
			return true
		}
	}
	return false
}

// isReducible reports whether t has a let, a redex or a quantifier to skolemize.
func (n *Normalizer) isReducible(t *term.Term, sign term.Polarity) bool {
	if len(t.Args()) == 0 {
		return false
	}
	m := n.memo(t, sign)
	if !m.examined {
		m.examined = true
		m.reducible = t.Op() == term.Let || t.Op() == term.Apply && t.Arg(0).Op() == term.Lambda || isStrong(t, sign)
		for i, arg := range t.Args() {
			m.reducible = m.reducible || n.isReducible(arg, sign.Below(t, i))
		}
	}
	return m.reducible
}

func (n *Normalizer) add(s *step) *step {
	n.spend(1 + len(s.premises)/stepsPerTerm)
	if s.right.Depth() > smtlib.MaxDepth {
		n.fail("nests deeper than the limit of %d", smtlib.MaxDepth)
	}
	s.in, n.frame.steps = n.frame, append(n.frame.steps, s)
	return s
}

func (n *Normalizer) spend(steps int) {
	if n.steps += steps; n.steps > n.limit {
		n.fail("takes more than the limit of %d steps", n.limit)
	}
}

func (n *Normalizer) fail(reason string, limit int) {
	if n.err == nil {
		n.err = fmt.Errorf("the normal form is too large: it "+reason+"; declare a function in place of a lambda that is applied many times", limit)
	}
}

package funeq

import (
	"fmt"
	"slices"
	"strings"

	"github.com/fastsmt/fastsmt/internal/term"
)

// Domain is a set of reals.
type Domain string

// The domains.
const (
	Reals       Domain = "R"
	Positive    Domain = "R+"
	NonNegative Domain = "R0+"
	Negative    Domain = "R-"
	NonZero     Domain = "R*"
)

// comparisons gives for each proper subset the relation of its members to zero.
var comparisons = map[Domain]string{Positive: ">", NonNegative: ">=", Negative: "<", NonZero: "!="}

var relations = map[string]term.Op{"=": term.Eq, "!=": term.Distinct, "<": term.Lt, "<=": term.Le, ">": term.Gt, ">=": term.Ge}

// ParseText reads equations as people type them, such as "f(x+y) = 2xf(y), x != 0".
//
// A relation with a function in it holds for all values of its variables in domain
// at which it makes sense. One without is a condition on those variables.
// The functions take their values in codomain. If that is empty, it is domain
// when one function is applied to the value of another, and else Reals.
func ParseText(text string, domain, codomain Domain) (*Problem, error) {
	for _, d := range []Domain{domain, codomain} {
		if d != "" && d != Reals && comparisons[d] == "" {
			return nil, fmt.Errorf("unknown domain %q", d)
		}
	}
	if len(text) > maxTextBytes {
		return nil, fmt.Errorf("the text has %d bytes, and the limit is %d", len(text), maxTextBytes)
	}
	tokens, err := tokenize(text)
	if err != nil {
		return nil, err
	}
	p := &parser{pool: term.NewPool(), tokens: tokens}
	equations, conditions := p.statements()
	for _, c := range conditions {
		if len(equations) > 0 && !slices.ContainsFunc(equations, c.restricts) {
			p.fail(c.start, "this has no function in it, and no equation has its variables")
		}
	}
	if p.err != nil {
		return nil, p.err
	}
	problem := &Problem{pool: p.pool, symbols: p.functions}
	if codomain == "" && slices.ContainsFunc(term.Subterms(equations...), func(t *term.Term) bool {
		return t.Op() == term.Apply && slices.ContainsFunc(t.Args()[1:], hasFunction)
	}) {
		codomain = domain
	}
	for _, function := range p.functions {
		if comparisons[codomain] != "" {
			call := []*term.Term{function}
			for i := range function.Sort().Domain() {
				call = append(call, p.pool.Var(fmt.Sprint("x", i), term.Real))
			}
			inRange := p.within(codomain, p.pool.Make(term.Apply, call...))
			problem.assertions = append(problem.assertions, p.quantify(inRange, domain, nil))
		}
	}
	for _, equation := range equations {
		problem.assertions = append(problem.assertions, p.quantify(equation, domain, conditions))
	}
	return problem, problem.validate()
}

// condition is a relation between variables.
type condition struct {
	start    token
	relation *term.Term
}

func (c condition) restricts(equation *term.Term) bool {
	own, others := variablesOf(c.relation), variablesOf(equation)
	return len(own) > 0 && !slices.ContainsFunc(own, func(v *term.Term) bool { return !slices.Contains(others, v) })
}

// statements reads the whole text.
func (p *parser) statements() (equations []*term.Term, conditions []condition) {
	var listed []*term.Term // x and y in "for all x, y, z > 0"
	listing := false
	for p.peek().kind != endToken {
		start := p.peek()
		if start.kind == separatorToken {
			listing, listed = !strings.Contains(";:\n", p.next().text), nil
			continue
		}
		left := p.sum()
		if _, related := relations[p.peek().text]; !related && left.Op() == term.Var && (listing || p.peek().text == ",") {
			listed, listing = append(listed, left), true
			p.accept(",")
			continue
		}
		relation := p.chain(left)
		if hasFunction(relation) {
			equations = append(equations, term.Conjuncts(relation)...)
		} else if conditions = append(conditions, condition{start, relation}); left.Op() == term.Var {
			for _, v := range listed {
				conditions = append(conditions, condition{start, p.pool.Substitute(relation, map[*term.Term]*term.Term{left: v})})
			}
		}
		listed, listing = nil, false
		if t := p.peek(); !p.accept(",") && t.kind != separatorToken && t.kind != endToken {
			p.fail(t, "expected an operator or the end of the equation, found %s", t)
		}
	}
	return equations, conditions
}

// chain reads the rest of a relation, such as 0 < x <= 1.
func (p *parser) chain(left *term.Term) *term.Term {
	var links []*term.Term
	for op, ok := relations[p.peek().text]; ok; op, ok = relations[p.peek().text] {
		p.next()
		right := p.sum()
		links, left = append(links, p.pool.Make(op, left, right)), right
	}
	if links == nil {
		p.fail(p.peek(), "expected an operator or '=', found %s", p.peek())
	}
	return p.pool.And(links...)
}

// quantify states equation for all values of its variables at which it makes sense. Whether it does
// must not be up to the unknown functions: a divisor or argument with one in it has to be in range.
func (p *parser) quantify(equation *term.Term, domain Domain, conditions []condition) *term.Term {
	vars := variablesOf(equation)
	var guards []*term.Term
	claims := []*term.Term{equation}
	need := func(d Domain, t *term.Term) {
		if hasFunction(t) {
			claims = append(claims, p.within(d, t))
		} else if t.HasVar() {
			guards = append(guards, p.within(d, t))
		}
	}
	for _, v := range vars {
		need(domain, v)
	}
	for _, c := range conditions {
		if c.restricts(equation) {
			guards = append(guards, c.relation)
		}
	}
	for _, t := range term.Subterms(equation) {
		if t.Op() == term.Div {
			need(NonZero, t.Arg(1))
		} else if t.Op() == term.Apply {
			for _, arg := range t.Args()[1:] {
				need(domain, arg)
			}
		}
	}
	body := p.pool.And(claims...)
	if guard := p.pool.And(guards...); guard.Op() != term.True {
		body = p.pool.Make(term.Implies, guard, body)
	}
	return p.pool.Bind(term.Forall, vars, body)
}

func (p *parser) within(d Domain, t *term.Term) *term.Term {
	if comparisons[d] == "" {
		return p.pool.Bool(true)
	}
	return p.pool.Make(relations[comparisons[d]], t, p.pool.Int64(0, term.Real))
}

func hasFunction(t *term.Term) bool { return len(term.Symbols(t)) > 0 }

func variablesOf(t *term.Term) []*term.Term {
	return slices.DeleteFunc(term.Subterms(t), func(u *term.Term) bool { return u.Op() != term.Var })
}

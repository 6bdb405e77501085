package funeq

import (
	"fmt"
	"slices"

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
	statements := p.statements()
	if p.err != nil {
		return nil, p.err
	}
	problem := &Problem{pool: p.pool, symbols: p.functions}
	if codomain == "" && slices.ContainsFunc(term.Subterms(statements.equations()...), func(t *term.Term) bool {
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
	for _, group := range statements {
		conditions := statements.conditionsFor(group)
		for _, equation := range group.equations {
			problem.assertions = append(problem.assertions, p.quantify(equation, domain, conditions))
		}
	}
	return problem, problem.validate()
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

package funeq

import (
	"slices"
	"strings"

	"github.com/fastsmt/fastsmt/internal/term"
)

var relations = map[string]term.Op{"=": term.Eq, "!=": term.Distinct, "<": term.Lt, "<=": term.Le, ">": term.Gt, ">=": term.Ge}

// condition is a relation between variables.
type condition struct {
	start    token
	relation *term.Term
}

func (c condition) restricts(equation *term.Term) bool {
	own, others := variablesOf(c.relation), variablesOf(equation)
	return len(own) > 0 && !slices.ContainsFunc(own, func(v *term.Term) bool { return !slices.Contains(others, v) })
}

// group is some equations and the conditions just before or after them.
type group struct {
	equations       []*term.Term
	conditions      []condition
	conditionsFirst bool
}

// isCase reports whether g has both, as each case of a piecewise definition has.
func (g *group) isCase() bool { return len(g.equations) > 0 && len(g.conditions) > 0 }

type groups []*group

// next returns the group that the next equation or condition belongs to.
func (gs *groups) next(isCondition, newLine bool) *group {
	if n := len(*gs); n == 0 || newLine || (*gs)[n-1].isCase() && (*gs)[n-1].conditionsFirst == isCondition {
		*gs = append(*gs, &group{conditionsFirst: isCondition})
	}
	return (*gs)[len(*gs)-1]
}

func (gs groups) equations() (all []*term.Term) {
	for _, g := range gs {
		all = append(all, g.equations...)
	}
	return all
}

// conditionsFor returns all conditions, except that one case's do not reach another.
func (gs groups) conditionsFor(own *group) (all []condition) {
	for _, g := range gs {
		if g == own || !g.isCase() || !own.isCase() {
			all = append(all, g.conditions...)
		}
	}
	return all
}

// statements reads the whole text.
func (p *parser) statements() (all groups) {
	var listed []*term.Term // x and y in "for all x, y, z > 0"
	var listing, newLine, afterIf bool
	for p.peek().kind != endToken {
		start := p.peek()
		if start.kind == separatorToken {
			word := p.next().text
			listing, newLine = !strings.Contains(";:\n", word), newLine || strings.Contains(";\n", word)
			if word != "and" {
				listed, afterIf = nil, word == "if"
			}
			continue
		}
		left := p.sum()
		if _, related := relations[p.peek().text]; !related && left.Op() == term.Var && (listing || p.peek().text == ",") {
			listed, listing = append(listed, left), true
			p.accept(",")
			continue
		}
		relation := p.chain(left)
		isCondition := !hasFunction(relation)
		switch g := all.next(isCondition, newLine); {
		case isCondition:
			g.conditions = append(g.conditions, p.forEach(listed, left, condition{start, relation})...)
		case afterIf:
			p.fail(start, "a condition cannot have a function in it; write an implication in SMT-LIB")
		default:
			g.equations = append(g.equations, term.Conjuncts(relation)...)
		}
		listed, listing, newLine = nil, false, false
		if t := p.peek(); p.accept(",") {
			afterIf = false
		} else if t.kind != separatorToken && t.kind != endToken {
			p.fail(t, "expected an operator or the end of the equation, found %s", t)
		}
	}
	p.rejectIdleConditions(all)
	return all
}

// forEach returns c, and c of each listed variable in place of left: "x, y > 0" says so of both, but "x, y, x > y" does not.
func (p *parser) forEach(listed []*term.Term, left *term.Term, c condition) []condition {
	all := []condition{c}
	if left.Op() != term.Var || slices.ContainsFunc(variablesOf(c.relation), func(v *term.Term) bool { return slices.Contains(listed, v) }) {
		return all
	}
	for _, v := range listed {
		all = append(all, condition{c.start, p.pool.Substitute(c.relation, map[*term.Term]*term.Term{left: v})})
	}
	return all
}

func (p *parser) rejectIdleConditions(all groups) {
	equations := all.equations()
	for _, g := range all {
		for _, c := range g.conditions {
			if len(equations) > 0 && !slices.ContainsFunc(equations, c.restricts) {
				p.fail(c.start, "this has no function in it, and no equation has its variables")
			}
		}
	}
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

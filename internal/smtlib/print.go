package smtlib

import (
	"cmp"
	"math/big"
	"slices"
	"strconv"
	"strings"

	"github.com/fastsmt/fastsmt/internal/term"
)

// Print returns t in SMT-LIB syntax on one line. Larger subterms that occur more
// than once are named with let, so the text grows with the graph, not the tree.
// A bound variable is renamed if its name would hide another symbol.
func Print(t *term.Term) string {
	p := newPrinter(t)
	p.whole(t)
	return p.out.String()
}

// Declaration returns the declare-fun command for a symbol.
func Declaration(symbol *term.Term) string {
	domain := make([]string, len(symbol.Sort().Domain()))
	for i, sort := range symbol.Sort().Domain() {
		domain[i] = sort.String()
	}
	return "(declare-fun " + term.QuoteSymbol(symbol.Name()) + " (" + strings.Join(domain, " ") + ") " +
		symbol.Sort().Range().String() + ")"
}

// Definition returns a define-fun command. The parameters may be variables or constants.
func Definition(name string, params []*term.Term, body *term.Term) string {
	p := newPrinter(append([]*term.Term{body}, params...)...)
	p.out.WriteString("(define-fun " + term.QuoteSymbol(name) + " (")
	for i, param := range params {
		if i > 0 {
			p.out.WriteByte(' ')
		}
		p.out.WriteByte('(')
		p.term(param)
		p.out.WriteString(" " + param.Sort().String() + ")")
	}
	p.out.WriteString(") " + body.Sort().String() + " ")
	p.whole(body)
	return p.out.String() + ")"
}

// PrintNumber returns a constant of sort Int or Real in SMT-LIB syntax.
func PrintNumber(value *big.Rat, sort *term.Sort) string {
	text := new(big.Int).Abs(value.Num()).String()
	if sort == term.Real {
		text += ".0"
	}
	if !value.IsInt() {
		text = "(/ " + text + " " + value.Denom().String() + ".0)"
	}
	if value.Sign() < 0 {
		return "(- " + text + ")"
	}
	return text
}

type printer struct {
	out     strings.Builder
	owners  map[string]*term.Term // the leaf that keeps each name
	names   map[*term.Term]string // variables that lost theirs
	visible map[*term.Term]string // shared terms whose let is open
	closed  map[*term.Term]string // the same, for those that no binder can change
	free    term.FreeVars
	count   int
}

func newPrinter(roots ...*term.Term) *printer {
	p := &printer{
		names: map[*term.Term]string{}, owners: map[string]*term.Term{},
		visible: map[*term.Term]string{}, closed: map[*term.Term]string{},
	}
	all := term.Subterms(roots...)
	for _, t := range all {
		if member, isMember := t.Member(); isMember {
			p.owners[member.Name()] = t
		}
	}
	for _, op := range []term.Op{term.Symbol, term.Var} {
		for _, leaf := range all {
			if leaf.Op() == op && p.owners[leaf.Name()] == nil && (op == term.Symbol || !isOperator(leaf.Name())) {
				p.owners[leaf.Name()] = leaf
			}
		}
	}
	return p
}

// nameOf returns the name of a shared term, or "".
func (p *printer) nameOf(t *term.Term) string { return cmp.Or(p.closed[t], p.visible[t]) }

func (p *printer) freshName(prefix string) string {
	for {
		p.count++
		if name := prefix + "!" + strconv.Itoa(p.count); p.owners[name] == nil {
			return term.QuoteSymbol(name)
		}
	}
}

// whole prints root behind the lets of its shared closed terms, wherever those occur.
func (p *printer) whole(root *term.Term) { p.behindLets(root, true, p.closed, p.region) }

// region prints the root or a binder's body, behind the lets of its other shared terms.
func (p *printer) region(root *term.Term) {
	if root.HasVar() {
		p.behindLets(root, false, p.visible, p.term)
	} else {
		p.term(root)
	}
}

func (p *printer) behindLets(root *term.Term, closed bool, names map[*term.Term]string, body func(*term.Term)) {
	levels := p.sharedLevels(root, closed)
	for _, level := range levels {
		p.out.WriteString("(let (")
		for i, t := range level {
			if i > 0 {
				p.out.WriteByte(' ')
			}
			name := p.freshName("t")
			p.out.WriteString("(" + name + " ")
			p.term(t)
			p.out.WriteByte(')')
			names[t] = name
		}
		p.out.WriteString(") ")
	}
	body(root)
	for _, level := range levels {
		for _, t := range level {
			delete(names, t)
		}
		p.out.WriteByte(')')
	}
}

// sharedLevels groups the terms worth naming so that each uses only names of earlier groups.
func (p *printer) sharedLevels(root *term.Term, closed bool) [][]*term.Term {
	const worthNaming = 6 // nodes
	type usage struct{ count, size, level int }
	uses := map[*term.Term]*usage{}
	var order []*term.Term
	var count func(t *term.Term)
	count = func(t *term.Term) {
		if uses[t] == nil {
			uses[t] = &usage{size: 1}
			if t.Op().IsBinder() {
				uses[t].size = worthNaming
			}
			if p.nameOf(t) == "" && (closed || !t.Op().IsBinder()) {
				for _, arg := range t.Args() {
					count(arg)
				}
			}
			order = append(order, t)
		}
		uses[t].count++
	}
	count(root)
	for _, t := range slices.Backward(order) { // an open term is printed once in each binder that has it
		if closed && uses[t].count > 1 && !p.free.Closed(t) {
			for _, arg := range t.Args() {
				uses[arg].count++
			}
		}
	}

	var levels [][]*term.Term
	for _, t := range order {
		u := uses[t]
		if p.nameOf(t) != "" {
			u.size = 1
			continue
		}
		if closed || !t.Op().IsBinder() {
			for _, arg := range t.Args() {
				u.size, u.level = min(u.size+uses[arg].size, worthNaming), max(u.level, uses[arg].level)
			}
		}
		if u.count > 1 && u.size >= worthNaming && (!closed || p.free.Closed(t)) {
			if u.level == len(levels) {
				levels = append(levels, nil)
			}
			levels[u.level] = append(levels[u.level], t)
			u.size, u.level = 1, u.level+1
		}
	}
	return levels
}

func (p *printer) term(t *term.Term) {
	switch op := t.Op(); {
	case p.nameOf(t) != "":
		p.out.WriteString(p.nameOf(t))
	case op == term.Number:
		p.out.WriteString(PrintNumber(t.Value(), t.Sort()))
	case op == term.Var && p.owners[t.Name()] != t:
		if p.names[t] == "" {
			p.names[t] = p.freshName(t.Name())
		}
		p.out.WriteString(p.names[t])
	case op == term.Symbol, op == term.Var:
		p.out.WriteString(term.QuoteSymbol(t.Name()))
	case op.IsBinder():
		p.binder(t)
	case op == term.Theory && t.Name() == "":
		p.term(t.Arg(0))
	case op == term.Theory:
		p.list(t.Name(), t.Args())
	case op == term.Apply:
		p.list("", t.Args())
	default:
		p.list(op.String(), t.Args())
	}
}

func (p *printer) list(head string, args []*term.Term) {
	if len(args) == 0 {
		p.out.WriteString(head)
		return
	}
	p.out.WriteString("(" + head)
	for i, arg := range args {
		if i > 0 || head != "" {
			p.out.WriteByte(' ')
		}
		p.term(arg)
	}
	p.out.WriteByte(')')
}

func (p *printer) binder(t *term.Term) {
	// Outer names are hidden inside: the binder may give their variables another meaning.
	outer := p.visible
	p.visible = map[*term.Term]string{}
	p.out.WriteString("(" + t.Op().String() + " (")
	for i, v := range t.Bound() {
		if i > 0 {
			p.out.WriteByte(' ')
		}
		p.out.WriteByte('(')
		p.term(v)
		p.out.WriteByte(' ')
		if t.Op() == term.Let {
			p.region(t.LetValues()[i])
		} else {
			p.out.WriteString(v.Sort().String())
		}
		p.out.WriteByte(')')
	}
	p.out.WriteString(") ")
	p.region(t.Body())
	p.out.WriteByte(')')
	p.visible = outer
}

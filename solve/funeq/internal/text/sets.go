package text

import (
	"slices"
	"strings"

	"github.com/fastsmt/fastsmt/internal/term"
	"github.com/fastsmt/fastsmt/solve/funeq/internal/builtin"
)

// set is the numbers of a kind that are within some bounds.
type set struct {
	kind    builtin.Kind
	bounds  []bound
	natural bool // written as N, which to some has 0 in it
}

// bound compares a member with a value; nil is zero.
type bound struct {
	op    term.Op
	value *term.Term
}

var (
	naturals   = set{builtin.Integer, []bound{{op: term.Gt}}, true}
	setLetters = map[string]*set{"R": {}, "Q": {kind: builtin.Rational}, "Z": {kind: builtin.Integer}, "N": &naturals}
	setWords   = map[string]set{
		"real": {}, "reals": {}, "rational": {kind: builtin.Rational}, "rationals": {kind: builtin.Rational},
		"integer": {kind: builtin.Integer}, "integers": {kind: builtin.Integer}, "natural": naturals, "naturals": naturals,
	}
	signWords = map[string]term.Op{"positive": term.Gt, "negative": term.Lt, "nonnegative": term.Ge, "nonpositive": term.Le, "nonzero": term.Distinct}
	// marks are what may follow a set's letter, without their ^, _ and braces.
	marks = map[string]term.Op{
		"+": term.Gt, ">0": term.Gt, "+*": term.Gt, "*+": term.Gt, "0+": term.Ge, "+0": term.Ge, ">=0": term.Ge,
		"-": term.Lt, "<0": term.Lt, "0-": term.Le, "<=0": term.Le, "*": term.Distinct, "!=0": term.Distinct,
	}
)

func (s set) signed(op term.Op) set {
	if s.natural && op == term.Distinct {
		op = term.Gt
	}
	return set{kind: s.kind, bounds: []bound{{op: op}}}
}

// limits returns the formulas that t is within the bounds of s.
func (s set) limits(pool *term.Pool, t *term.Term) []*term.Term {
	var all []*term.Term
	for _, b := range s.bounds {
		if b.value == nil {
			b.value = pool.Int64(0, term.Real)
		}
		all = append(all, pool.Make(b.op, t, b.value))
	}
	return all
}

func (s set) has(pool *term.Pool, t *term.Term) *term.Term {
	return pool.And(append([]*term.Term{s.kind.Has(pool, t)}, s.limits(pool, t)...)...)
}

func (s set) equal(other set) bool {
	return s.kind == other.kind && slices.Equal(s.bounds, other.bounds)
}

func (s set) format(pool *term.Pool) string {
	name := s.kind.String()
	if len(s.bounds) == 0 {
		return name
	} else if len(s.bounds) == 1 && s.bounds[0].value == nil {
		return name + map[term.Op]string{term.Gt: "+", term.Ge: "0+", term.Lt: "-", term.Le: "0-", term.Distinct: "*"}[s.bounds[0].op]
	}
	return "{t in " + name + ": " + Format(pool.And(s.limits(pool, pool.Var("t", term.Real))...)) + "}"
}

// set reads a set in symbols or in words, if one comes next.
func (p *parser) set() (set, bool) {
	start := p.at
	for p.peek().is("the set of all a an") {
		p.next()
	}
	s, ok := p.setInWords()
	if p.peek().kind == nameToken || !ok {
		if symbolic, found := p.setInSymbols(); found && !ok {
			s, ok = symbolic, true
		}
	}
	if !ok && p.err == nil {
		p.at = start
	}
	return s, ok
}

// setInWords reads a phrase such as "strictly positive real numbers".
func (p *parser) setInWords() (s set, found bool) {
	if p.peek().is("strictly") && p.ahead(1).is("positive negative") {
		p.next()
	}
	op, signed := signWords[p.peek().text]
	if signed {
		p.next()
	}
	if s, found = setWords[p.peek().text]; found {
		p.next()
	}
	if signed {
		s = s.signed(op)
	}
	if (found || signed) && p.peek().is("number numbers values") {
		p.next()
	}
	return s, found || signed
}

func (p *parser) setInSymbols() (s set, found bool) {
	switch t := p.peek(); {
	case t.kind == nameToken && setLetters[t.text] != nil:
		p.next()
		s = p.marked(t)
	case t.is("( [ ]") && p.atInterval():
		s = p.interval()
	default:
		return s, false
	}
	for p.peek().is(`\ - ∪`) && p.ahead(1).is(`{ \{`) {
		sign := p.next()
		for p.next(); p.err == nil; {
			value := p.sum()
			if !sign.is("∪") {
				s.bounds = append(slices.Clip(s.bounds), bound{term.Distinct, value})
			} else if value == p.number(0) && slices.Equal(s.bounds, naturals.bounds) {
				s = s.signed(term.Ge)
			} else {
				p.fail(sign, "of unions, only that of the positive numbers with {0} is supported")
			}
			if !p.accept(",") {
				break
			}
		}
		p.expect(`} \}`)
	}
	return s, true
}

// marked reads what follows the letter of a set, as in R+, R_{>0} and N_0.
func (p *parser) marked(letter token) set {
	s, mark := *setLetters[letter.text], ""
	for {
		t := p.peek()
		if t.is("^ _") && p.ahead(1).is("{ (") && p.ahead(2).text != "2" {
			end, _ := matching(p.tokens, p.at+1)
			for _, inner := range p.tokens[p.at+2 : max(end, p.at+2)] {
				mark += inner.text
			}
			p.at = end
		} else if t.is("^ _") && p.ahead(1).kind != nameToken && p.ahead(1).text != "2" && !p.ahead(1).is("{ (") {
			p.next()
			mark += p.peek().text
		} else if !t.spaced && (t.is("+ - * > >= < <=") || t.text == "0") && !p.ahead(1).is(`{ \{`) && setLetters[p.ahead(1).text] == nil {
			mark += t.text
		} else {
			break
		}
		p.next()
	}
	op, known := marks[mark]
	switch defined, isDefined := p.definedSets[letter.text+mark]; {
	case isDefined:
		return defined
	case mark == "":
		return s
	case mark == "0" && s.natural:
		return s.signed(term.Ge)
	case !known:
		p.fail(letter, "the set %s%s is not known: write one such as R+, R0+, R* or (0, 1]", letter.text, mark)
	}
	return s.signed(op)
}

// atInterval reports whether the bracket that comes next has two ends in it, and no relation.
func (p *parser) atInterval() bool {
	for _, t := range p.tokens[p.at+1:] {
		if t.kind != numberToken && !t.is("+ - / ∞") {
			return t.is(", ;")
		}
	}
	return false
}

func (p *parser) interval() (s set) {
	end := func(sign string) *term.Term {
		if p.ahead(1).is("∞") {
			p.expect(sign)
		}
		if p.accept("∞") {
			return nil
		}
		p.inInterval = true
		defer func() { p.inInterval = false }()
		return p.sum()
	}
	limit := func(value *term.Term, closed bool, weak, strict term.Op) {
		if closed {
			strict = weak
		}
		if value == p.number(0) {
			s.bounds = append(s.bounds, bound{op: strict})
		} else if value != nil {
			s.bounds = append(s.bounds, bound{strict, value})
		}
	}
	closed := p.next().is("[")
	limit(end("-"), closed, term.Ge, term.Gt)
	p.expect(", ;")
	high := end("+")
	limit(high, p.peek().is("]"), term.Le, term.Lt)
	p.expect(") ] [")
	return s
}

// setName returns the letter and marks of the set between two positions, as definedSets has them.
func (p *parser) setName(from, to int) string {
	var name strings.Builder
	for _, t := range p.tokens[from:to] {
		if !t.is("^ _ { } ( )") {
			name.WriteString(t.text)
		}
	}
	return name.String()
}

package funeq

import (
	"math/big"
	"slices"
	"strconv"
	"strings"

	"github.com/fastsmt/fastsmt/internal/term"
)

// The limits on plain text.
const (
	maxTextBytes = 16 << 10
	maxNesting   = 100
	maxExponent  = 32
)

// parser reads plain text by recursive descent. After a fault it sees only the end, and returns stand-ins.
type parser struct {
	pool      *term.Pool
	tokens    []token
	functions []*term.Term
	depth     int
	inBars    bool
	err       error
}

func (p *parser) peek() token { return p.tokens[0] }

func (p *parser) next() token {
	t := p.tokens[0]
	if t.kind != endToken {
		p.tokens = p.tokens[1:]
	}
	return t
}

func (p *parser) accept(sign string) bool {
	found := p.peek().kind == signToken && p.peek().text == sign
	if found {
		p.next()
	}
	return found
}

func (p *parser) expect(sign string) {
	if !p.accept(sign) {
		p.fail(p.peek(), "expected '%s', found %s", sign, p.peek())
	}
}

func (p *parser) fail(at token, format string, args ...any) *term.Term {
	if p.err == nil {
		p.err, p.tokens = at.pos.Errorf(format, args...), p.tokens[len(p.tokens)-1:]
	}
	return p.pool.Int64(1, term.Real)
}

func (p *parser) sum() *term.Term {
	for t := p.product(); ; {
		switch {
		case p.accept("+"):
			t = p.pool.Make(term.Add, t, p.product())
		case p.accept("-"):
			t = p.pool.Make(term.Sub, t, p.product())
		default:
			return t
		}
	}
}

func (p *parser) product() *term.Term {
	for t := p.signed(); ; {
		switch at := p.peek(); {
		case p.accept("*"):
			t = p.pool.Make(term.Mul, t, p.signed())
		case p.accept("/"):
			divisor := p.signed()
			if divisor.Op() == term.Number && divisor.Value().Sign() == 0 {
				return p.fail(at, "division by zero")
			}
			if p.startsFactor() && (divisor.Op() != term.Number || !p.peek().spaced) {
				return p.fail(at, "a/bc is ambiguous: write a/(bc) or (a/b)c")
			}
			t = p.pool.Make(term.Div, t, divisor)
		case p.startsFactor():
			t = p.pool.Make(term.Mul, t, p.power())
		default:
			return t
		}
	}
}

// startsFactor reports whether the next token goes on with an implicit product.
func (p *parser) startsFactor() bool {
	t := p.peek()
	return t.kind == letterToken || t.kind == signToken && (t.text == "(" || t.text == "abs" || t.text == "|" && !p.inBars)
}

func (p *parser) signed() *term.Term {
	if p.accept("-") {
		return p.pool.Make(term.Neg, p.power())
	}
	p.accept("+")
	return p.power()
}

func (p *parser) power() *term.Term {
	base := p.primary()
	if !p.accept("^") {
		return base
	}
	enclosed, negative := p.accept("("), p.accept("-")
	at := p.next()
	n, err := strconv.Atoi(at.text)
	if err != nil || n > maxExponent || enclosed && !p.accept(")") {
		return p.fail(at, "an exponent must be a whole number from -%d to %d", maxExponent, maxExponent)
	}
	one := p.pool.Int64(1, term.Real)
	switch {
	case n == 0: // the base stays in, with its functions and the conditions under which it is defined
		return p.pool.Make(term.Add, one, p.pool.Make(term.Mul, p.pool.Int64(0, term.Real), base))
	case n > 1:
		base = p.pool.Make(term.Mul, slices.Repeat([]*term.Term{base}, n)...)
	}
	if negative {
		return p.pool.Make(term.Div, one, base)
	}
	return base
}

func (p *parser) primary() *term.Term {
	switch t := p.next(); {
	case t.kind == numberToken:
		if value, ok := new(big.Rat).SetString(t.text); ok {
			return p.pool.Number(value, term.Real)
		}
		return p.fail(t, "%s is not a number", t)
	case t.kind == letterToken:
		if strings.Contains(functionLetters, t.text) || strings.Contains(functionLettersBeforeBracket, t.text) && p.peek().text == "(" {
			return p.call(t)
		}
		return p.pool.Var(t.text, term.Real)
	case t.text == "(":
		defer p.expect(")")
		return p.nested(false)
	case t.text == "|":
		defer p.expect("|")
		return p.pool.Make(term.Abs, p.nested(true))
	case t.text == "abs":
		p.expect("(")
		defer p.expect(")")
		return p.pool.Make(term.Abs, p.nested(false))
	default:
		return p.fail(t, "expected a number, a variable or f(...), found %s", t)
	}
}

func (p *parser) nested(inBars bool) *term.Term {
	if p.depth == maxNesting {
		return p.fail(p.peek(), "brackets are nested more than %d deep", maxNesting)
	}
	outer := p.inBars
	p.depth, p.inBars = p.depth+1, inBars
	t := p.sum()
	p.depth, p.inBars = p.depth-1, outer
	return t
}

func (p *parser) call(name token) *term.Term {
	if p.peek().text == "^" {
		return p.fail(p.peek(), "%[1]s^2(x) is ambiguous: write %[1]s(x)^2 or %[1]s(%[1]s(x))", name.text)
	}
	if !p.accept("(") {
		return p.fail(name, "%s is a function: expected '(' after it", name.text)
	}
	args := []*term.Term{p.nested(false)}
	for p.accept(",") {
		args = append(args, p.nested(false))
	}
	p.expect(")")
	function := p.pool.Symbol(name.text, term.FunctionSort(slices.Repeat([]*term.Sort{term.Real}, len(args)), term.Real))
	if i := slices.IndexFunc(p.functions, func(f *term.Term) bool { return f.Name() == name.text }); i < 0 {
		p.functions = append(p.functions, function)
	} else if p.functions[i] != function {
		return p.fail(name, "%s has %d arguments here and %d before", name.text, len(args), len(p.functions[i].Sort().Domain()))
	}
	return p.pool.Apply(function, args...)
}

package text

import (
	"math/big"
	"slices"

	"github.com/fastsmt/fastsmt/internal/term"
	"github.com/fastsmt/fastsmt/solve/funeq/internal/builtin"
)

func (p *parser) number(n int64) *term.Term { return p.pool.Int64(n, term.Real) }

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
			if p.startsFactor() && (divisor.Op() != term.Number || !p.peek().spaced) {
				return p.fail(at, "a/bc is ambiguous: write a/(bc) or (a/b)c")
			}
			t = p.quotient(at, t, divisor)
		case p.startsFactor():
			t = p.pool.Make(term.Mul, t, p.power())
		default:
			return t
		}
	}
}

func (p *parser) quotient(at token, above, below *term.Term) *term.Term {
	if value := valueOf(below); value != nil && value.Sign() == 0 {
		return p.fail(at, "division by zero")
	}
	return p.pool.Make(term.Div, above, below)
}

// valueOf returns the number that t comes to, or nil.
func valueOf(t *term.Term) *big.Rat {
	if t.HasVar() || t.Depth() > 3 {
		return nil
	}
	value, _ := term.NewEvaluator(nil).Eval(t)
	return value.Number
}

// startsFactor reports whether the next token goes on with an implicit product.
func (p *parser) startsFactor() bool {
	t := p.peek()
	return !p.inInterval && !p.atAside() && (t.kind == nameToken || t.kind == operatorToken || t.is(opening) || t.is("|") && !p.inBars)
}

// atAside reports whether a bracket with prose or a condition in it comes next, as in "(x > 0)".
func (p *parser) atAside() bool {
	if !p.peek().is("(") {
		return false
	}
	end, _ := matching(p.tokens, p.at)
	return slices.ContainsFunc(p.tokens[p.at:end], func(t token) bool { return t.kind == wordToken || t.is(relating) }) && p.tokens[end].is(")")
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
	at, negative := p.peek(), p.accept("-")
	exponent := p.operand()
	if p.peek().is("^") {
		return p.fail(p.peek(), "a^b^c is ambiguous: add brackets")
	} else if negative {
		exponent = p.pool.Make(term.Neg, exponent)
	}
	value := valueOf(exponent)
	if value == nil {
		return p.exponential(at, base, exponent)
	}
	n := new(big.Int).Abs(value.Num())
	root, known := map[int64]builtin.Function{1: "", 2: builtin.Sqrt, 3: builtin.Cbrt}[value.Denom().Int64()]
	if !known || !value.Denom().IsInt64() || n.Cmp(big.NewInt(maxExponent)) > 0 {
		return p.fail(at, "an exponent must be from -%d to %d, and whole, a half or a third", maxExponent, maxExponent)
	} else if root != "" {
		base = root.At(p.pool, base)
	}
	switch n := int(n.Int64()); {
	case n == 0: // the base stays in, with its functions and the conditions under which it is defined
		return p.pool.Make(term.Add, p.number(1), p.pool.Make(term.Mul, p.number(0), base))
	case n > 1:
		base = p.pool.Make(term.Mul, slices.Repeat([]*term.Term{base}, n)...)
	}
	if value.Sign() < 0 {
		return p.quotient(at, p.number(1), base)
	}
	return base
}

func (p *parser) exponential(at token, base, exponent *term.Term) *term.Term {
	if base.Op() == term.Var && base.Name() == "e" && p.letters["e"].role == unstated {
		return builtin.Exp.At(p.pool, exponent)
	}
	// Where another base is not positive, the power may or may not be meant to have a value.
	if value := valueOf(base); value != nil && value.Sign() <= 0 {
		return p.fail(at, "an exponent with a letter in it needs a positive base")
	} else if value == nil {
		p.bases = append(p.bases, placed{at, base})
	}
	return builtin.Exp.At(p.pool, p.pool.Make(term.Mul, exponent, builtin.Ln.At(p.pool, base)))
}

// operand reads an exponent or the argument of an operator: one in braces, or a single name or number.
func (p *parser) operand() *term.Term {
	if p.accept("{") {
		return p.enclosed("}")
	}
	return p.primary()
}

func (p *parser) primary() *term.Term {
	if p.depth == maxNesting {
		return p.fail(p.peek(), "brackets are nested more than %d deep", maxNesting)
	}
	p.depth++
	defer func() { p.depth-- }()
	if t := p.peek(); t.is(`[ { \{`) {
		return p.doubtfulBracket()
	}
	switch t := p.next(); {
	case t.kind == numberToken:
		if value, ok := new(big.Rat).SetString(t.text); ok {
			return p.pool.Number(value, term.Real)
		}
		return p.fail(t, "%s is not a number", t)
	case t.kind == nameToken && p.isFunction[t.text]:
		return p.call(t)
	case t.kind == nameToken:
		p.letter(t)
		return p.pool.Var(t.text, term.Real)
	case t.kind == operatorToken:
		return p.operator(t)
	case t.is("("):
		return p.enclosed(")")
	case t.is("|"):
		return p.pool.Make(term.Abs, p.enclosed("|"))
	case t.is("⌊"):
		return p.floor(p.enclosed("⌋"))
	case t.is("⌈"):
		return p.ceiling(p.enclosed("⌉"))
	default:
		return p.fail(t, "expected a number, a variable or f(...), found %s", t)
	}
}

// inner reads a sum within brackets that end with sign.
func (p *parser) inner(sign string) *term.Term {
	outer := p.inBars
	p.inBars = sign == "|"
	t := p.sum()
	p.inBars = outer
	return t
}

func (p *parser) enclosed(sign string) *term.Term {
	defer p.expect(sign)
	return p.inner(sign)
}

func (p *parser) floor(t *term.Term) *term.Term {
	return p.pool.Make(term.ToReal, p.pool.Make(term.ToInt, t))
}

func (p *parser) ceiling(t *term.Term) *term.Term {
	return p.pool.Make(term.Neg, p.floor(p.pool.Make(term.Neg, t)))
}

func (p *parser) fractionalPart(t *term.Term) *term.Term { return p.pool.Make(term.Sub, t, p.floor(t)) }

// doubtfulBracket reads [a] or {a}. They are plain only where a bracket is needed around another, as in x[f(x) + 1].
func (p *parser) doubtfulBracket() *term.Term {
	end, sum := matching(p.tokens, p.at)
	before, after, inside := at(p.tokens, p.at-1), at(p.tokens, end+1), p.tokens[p.at+1:max(end, p.at+1)]
	isFactor := before.kind == nameToken || before.kind == numberToken || before.is("* / - "+closing) || after.kind == nameToken || after.is("* / "+opening)
	plain := (sum && isFactor || after.is("^")) && slices.ContainsFunc(inside, func(t token) bool { return t.is("(") })
	open := p.next()
	t := p.enclosed(map[string]string{"[": "]", "{": "}", `\{`: `\}`}[open.text])
	switch {
	case open.is("[") && p.notation.squareIsFloor:
		return p.floor(t)
	case open.is("{") && p.notation.isLaTeX && (!sum || !isFactor && !after.is("^")):
		return t
	case !open.is("[") && (p.notation.braceIsFraction || len(inside) == 1):
		return p.fractionalPart(t)
	case plain:
		p.note(open.text + "..." + p.tokens[end].text + " is a plain bracket")
		return t
	case open.is("["):
		return p.fail(open, "is [...] a floor or a bracket? Write floor(...) or (...)")
	}
	return p.fail(open, "is {...} a fractional part or a bracket? Write frac(...) or (...)")
}

func (p *parser) operator(name token) *term.Term {
	switch {
	case name.is("frac") && !p.peek().is("("):
		if t := p.peek(); t.kind == numberToken && len(t.text) == 2 { // \frac12
			p.next()
			return p.quotient(name, p.number(int64(t.text[0]-'0')), p.number(int64(t.text[1]-'0')))
		}
		return p.quotient(name, p.operand(), p.operand())
	case name.is("min max"):
		end := map[string]string{"(": ")", "{": "}", `\{`: `\}`}[p.peek().text]
		p.expect(`( { \{`)
		t, op := p.inner(end), map[string]term.Op{"min": term.Le, "max": term.Ge}[name.text]
		for p.accept(",") {
			other := p.inner(end)
			t = p.pool.Make(term.Ite, p.pool.Make(op, t, other), t, other)
		}
		p.expect(end)
		return t
	case name.is("log"):
		if !p.accept("_") {
			return p.fail(name, "the base of log is not stated: write ln or log_2")
		}
		base := builtin.Ln.At(p.pool, p.operand())
		return p.pool.Make(term.Div, builtin.Ln.At(p.pool, p.argument(name)), base)
	case name.is("sqrt") && p.accept("["):
		if p.enclosed("]") != p.number(3) {
			return p.fail(name, "only square and cube roots are supported")
		}
		name.text = "cbrt"
	}
	switch t := p.argument(name); name.text {
	case "abs":
		return p.pool.Make(term.Abs, t)
	case "floor":
		return p.floor(t)
	case "ceil":
		return p.ceiling(t)
	case "frac":
		return p.fractionalPart(t)
	default:
		return builtin.Function(name.text).At(p.pool, t)
	}
}

// argument reads the operand of sqrt or ln. Without brackets, it must be clear where that ends.
func (p *parser) argument(name token) *term.Term {
	first := p.peek()
	t := p.operand()
	if !first.is(opening+" |") && (p.peek().is("^") || p.startsFactor() && !p.peek().spaced) {
		return p.fail(name, "where does the argument of %s end? Put it in brackets", name.text)
	}
	return t
}

func (p *parser) call(name token) *term.Term {
	if p.peek().is("^") {
		return p.fail(p.peek(), "%[1]s^2(x) is ambiguous: write %[1]s(x)^2 or %[1]s(%[1]s(x))", name.text)
	}
	end := map[string]string{"(": ")", "[": "]"}[p.peek().text]
	if end == "" || end == "]" && p.notation.squareIsFloor {
		return p.fail(name, "%s is a function: expected '(' after it", name.text)
	}
	p.next()
	args := []*term.Term{p.inner(end)}
	for p.accept(",") {
		args = append(args, p.inner(end))
	}
	p.expect(end)
	f := p.function(name)
	symbol := p.pool.Symbol(name.text, term.FunctionSort(slices.Repeat([]*term.Sort{term.Real}, len(args)), term.Real))
	if f.symbol != nil && f.symbol != symbol {
		return p.fail(name, "%s has %d arguments here and %d before", name.text, len(args), len(f.symbol.Sort().Domain()))
	}
	f.symbol = symbol
	return p.pool.Apply(symbol, args...)
}

package normalize

import (
	"bufio"
	"math/big"

	"github.com/fastsmt/fastsmt/internal/smtlib"
	"github.com/fastsmt/fastsmt/internal/term"
)

// printer writes terms so that a verbatim scope reads back the very same ones.
// It needs no renaming, since smtlib.ReadVerbatim gives each name one meaning.
type printer struct {
	*bufio.Writer
	child func(*term.Term) // writes a subterm
}

func (p printer) text(parts ...string) {
	for _, part := range parts {
		_, _ = p.WriteString(part) // Flush reports any error
	}
}

// node writes the root of t.
func (p printer) node(t *term.Term) {
	switch op := t.Op(); {
	case op == term.Number:
		p.text(literal(t.Value(), t.Sort()))
	case op == term.Symbol, op == term.Var:
		p.text(term.QuoteSymbol(t.Name()))
	case op.IsBinder():
		p.text("(", op.String(), " (")
		for i, v := range t.Bound() {
			p.text(separator(i))
			if op == term.Let {
				p.text("(", term.QuoteSymbol(v.Name()), " ")
				p.child(t.LetValues()[i])
				p.text(")")
			} else {
				p.text(sortedVariable(v))
			}
		}
		p.text(") ")
		p.child(t.Body())
		p.text(")")
	case op == term.Apply:
		p.list("(", t.Args())
	case len(t.Args()) == 0:
		p.text(headOf(t))
	default:
		p.list("("+headOf(t)+" ", t.Args())
	}
}

func (p printer) list(opening string, terms []*term.Term) {
	p.text(opening)
	for i, t := range terms {
		p.text(separator(i))
		p.child(t)
	}
	p.text(")")
}

func headOf(t *term.Term) string {
	if t.Op() == term.Theory {
		return t.Name()
	}
	return t.Op().String()
}

func separator(i int) string { return " "[:min(i, 1)] }

func sortedVariable(v *term.Term) string {
	return "(" + term.QuoteSymbol(v.Name()) + " " + v.Sort().String() + ")"
}

// literal writes a number as one token, which is how it was read.
func literal(value *big.Rat, sort *term.Sort) string {
	if sort == term.Int {
		return value.RatString()
	}
	digits, exact := value.FloatPrec()
	if !exact {
		return smtlib.PrintNumber(value, sort)
	}
	return value.FloatString(max(digits, 1))
}

package smtlib

import (
	"strings"
	"unicode/utf8"
)

// Expr is an S-expression.
type Expr struct {
	Kind Kind
	Pos  Pos
	Text string // an atom as written, with any bars or quotes
	List []*Expr
}

// Name returns a symbol without its bars, and "" for anything else.
func (e *Expr) Name() string {
	switch {
	case e.Kind != Symbol:
		return ""
	case e.Text[0] == '|':
		return e.Text[1 : len(e.Text)-1]
	default:
		return e.Text
	}
}

// Head returns the symbol that starts a list, as written, and "" for anything else.
func (e *Expr) Head() string {
	if len(e.List) == 0 || e.List[0].Kind != Symbol {
		return ""
	}
	return e.List[0].Text
}

// Unquoted returns the content of a string literal, and any other atom as written.
func (e *Expr) Unquoted() string {
	if e.Kind != String {
		return e.Text
	}
	return strings.ReplaceAll(e.Text[1:len(e.Text)-1], `""`, `"`)
}

// QuoteString returns text as a string literal.
func QuoteString(text string) string { return `"` + strings.ReplaceAll(text, `"`, `""`) + `"` }

// String returns e without comments and with single spaces.
func (e *Expr) String() string {
	var out strings.Builder
	e.write(&out)
	return out.String()
}

// Brief returns the start of e, for a message.
func (e *Expr) Brief() string {
	text, cut := e.String(), 60
	if len(text) <= cut {
		return text
	}
	for cut > 0 && !utf8.RuneStart(text[cut]) {
		cut--
	}
	return text[:cut] + "…"
}

func (e *Expr) write(out *strings.Builder) {
	if e.Kind != List {
		out.WriteString(e.Text)
		return
	}
	out.WriteByte('(')
	for i, item := range e.List {
		if i > 0 {
			out.WriteByte(' ')
		}
		item.write(out)
	}
	out.WriteByte(')')
}

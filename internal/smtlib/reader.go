package smtlib

import (
	"errors"
	"io"
	"strings"
)

// Reader yields the top-level S-expressions of its input as they arrive.
type Reader struct {
	lexer  *Lexer
	items  []*Expr // the open lists, each followed by its items so far
	starts []int   // where each open list is in items
	broken bool    // the last expression had a fault and may still be open

	reuses bool
	spare  []*Expr // every expression made, if it reuses them
	used   int
}

// NewReader returns a reader of decoded text.
func NewReader(input io.Reader) *Reader { return &Reader{lexer: NewLexer(input)} }

// NewTransientReader returns a faster reader, whose expressions are valid only until the next is read.
func NewTransientReader(input io.Reader) *Reader {
	return &Reader{lexer: NewLexer(input), reuses: true}
}

func (r *Reader) newExpr(kind Kind, pos Pos, text []byte) *Expr {
	if !r.reuses {
		return &Expr{Kind: kind, Pos: pos, Text: string(text)}
	}
	if r.used++; r.used > len(r.spare) {
		r.spare = append(r.spare, &Expr{})
	}
	e := r.spare[r.used-1]
	if e.Kind, e.Pos, e.List = kind, pos, e.List[:0]; e.Text != string(text) {
		e.Text = string(text)
	}
	return e
}

// Next returns the next expression, or io.EOF. After an *Error, it goes on
// behind the faulty expression; any other error is final.
func (r *Reader) Next() (*Expr, error) {
	for r.broken && r.lexer.Depth() > 0 {
		var placed *Error
		if _, err := r.lexer.Next(); err != nil && !errors.As(err, &placed) {
			return nil, err
		}
	}
	r.items, r.starts, r.broken, r.used = r.items[:0], r.starts[:0], false, 0
	for {
		token, err := r.lexer.Next()
		if err != nil {
			r.broken = true
			return nil, err
		}
		switch token.Kind {
		case LeftParen:
			r.starts = append(r.starts, len(r.items))
			r.items = append(r.items, r.newExpr(List, token.Pos, nil))
		case RightParen:
			start := r.starts[len(r.starts)-1]
			r.items[start].List = append(r.items[start].List, r.items[start+1:]...)
			r.items, r.starts = r.items[:start+1], r.starts[:len(r.starts)-1]
		default:
			r.items = append(r.items, r.newExpr(token.Kind, token.Pos, token.Text))
		}
		if len(r.starts) == 0 {
			return r.items[0], nil
		}
	}
}

// ReadAll returns every expression of input, or the first error.
func ReadAll(input io.Reader) ([]*Expr, error) {
	var all []*Expr
	for reader := NewReader(input); ; {
		expr, err := reader.Next()
		if errors.Is(err, io.EOF) {
			return all, nil
		} else if err != nil {
			return nil, err
		}
		all = append(all, expr)
	}
}

// Parse returns every expression of text, or the first error.
func Parse(text string) ([]*Expr, error) { return ReadAll(strings.NewReader(text)) }

// ParseFile returns every expression of the file that Open gives. Its errors name the file.
func ParseFile(path string) ([]*Expr, error) {
	file, err := Open(path)
	if err != nil {
		return nil, InFile(path, err)
	}
	all, err := ReadAll(file)
	return all, InFile(path, errors.Join(err, file.Close()))
}

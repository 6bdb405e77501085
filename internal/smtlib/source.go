package smtlib

import (
	"bytes"
	"io"
)

// SourceReader is a Reader that also gives each expression as it was written,
// so that it can be passed on with its lines and columns intact.
type SourceReader struct {
	reader *Reader
	seen   *bytes.Buffer // what the lexer has fetched since the last expression
}

// NewSourceReader returns a reader of decoded text.
func NewSourceReader(input io.Reader) *SourceReader {
	seen := new(bytes.Buffer)
	return &SourceReader{NewReader(io.TeeReader(input, seen)), seen}
}

// Next is Reader.Next, with the text from the expression's first character to its last.
func (r *SourceReader) Next() (*Expr, string, error) {
	skipsFault := r.reader.broken && r.reader.lexer.Depth() > 0
	expr, err := r.reader.Next()
	text := r.seen.Next(r.seen.Len() - r.reader.lexer.input.Buffered())
	if err != nil {
		return nil, "", err
	}
	if skipsFault || expr.Kind != List {
		return expr, expr.String(), nil
	}
	for text[0] != '(' {
		if text[0] == ';' {
			text = text[bytes.IndexAny(text, "\r\n"):]
		}
		text = text[1:]
	}
	return expr, string(text), nil
}

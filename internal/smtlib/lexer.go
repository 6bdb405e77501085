package smtlib

import (
	"bufio"
	"bytes"
	"errors"
	"io"

	"github.com/fastsmt/fastsmt/internal/term"
)

// Kind classifies tokens and S-expressions.
type Kind uint8

// The kinds. List is only for an Expr; LeftParen and RightParen are only for a Token.
const (
	List Kind = iota
	Symbol
	Keyword
	Numeral // may start with a minus sign, as in Z3
	Decimal
	Bits // #x1f or #b01
	String
	LeftParen
	RightParen
)

// Token is a lexeme.
type Token struct {
	Kind Kind
	Pos  Pos
	Text []byte // as written, with any bars or quotes; valid until the next token
}

// Lexer splits input into tokens and checks that parentheses balance.
// It reads nothing past a closing parenthesis, so it can serve a dialogue.
type Lexer struct {
	input   *bufio.Reader
	pos     Pos // of the next byte
	afterCR bool
	text    []byte
	depth   int
	opened  Pos // of the outermost open parenthesis
}

// NewLexer returns a lexer of decoded text.
func NewLexer(input io.Reader) *Lexer { return newLexer(input, bufferSize, Pos{1, 1}) }

const bufferSize = 4096

func newLexer(input io.Reader, size int, start Pos) *Lexer {
	return &Lexer{input: bufio.NewReaderSize(input, min(size, bufferSize)), pos: start}
}

// Depth returns the number of parentheses now open.
func (l *Lexer) Depth() int { return l.depth }

// Z3 also takes a comma inside a symbol.
var inWord = func() (table [256]bool) {
	for c := range table {
		table[c] = term.IsSymbolByte(byte(c)) || c == ','
	}
	return table
}()

func (l *Lexer) read() (byte, error) {
	c, err := l.input.ReadByte()
	switch {
	case err != nil:
		return 0, err
	case c == '\r', c == '\n' && !l.afterCR:
		l.pos = Pos{l.pos.Line + 1, 1}
	case c != '\n' && c&0xc0 != 0x80:
		l.pos.Column++
	}
	l.afterCR = c == '\r'
	return c, nil
}

func (l *Lexer) peek() byte {
	if next, err := l.input.Peek(1); err == nil {
		return next[0]
	}
	return 0
}

// Next returns the next token, or io.EOF at the end of well-formed input.
// After an *Error it can go on with what follows.
func (l *Lexer) Next() (Token, error) {
	for inComment := false; ; {
		start := l.pos
		c, err := l.read()
		switch {
		case errors.Is(err, io.EOF) && l.depth > 0:
			l.depth = 0
			return Token{}, l.opened.Errorf("this ( is never closed; the input ends at line %d", l.pos.Line)
		case err != nil:
			return Token{}, err
		case c == '\n', c == '\r':
			inComment = false
		case inComment, c == ' ', c == '\t', c == '\f', c == '\v', c == 0x1a: // 0x1a ends a DOS file
		case c == ';':
			inComment = true
		case c == '#' && l.peek() == '|':
			if err := l.skipBlockComment(start); err != nil {
				return Token{}, err
			}
		default:
			l.text = append(l.text[:0], c)
			kind, err := l.scan(c, start)
			return Token{Kind: kind, Pos: start, Text: l.text}, err
		}
	}
}

// skipBlockComment passes over the rest of #|…|#, which Z3 reads though SMT-LIB lacks it.
func (l *Lexer) skipBlockComment(start Pos) error {
	_, err := l.read()
	for previous, c := byte(0), byte(0); err == nil && (previous != '|' || c != '#'); {
		previous = c
		c, err = l.read()
	}
	if errors.Is(err, io.EOF) {
		l.depth = 0
		return start.Errorf("this #| is never closed")
	}
	return err
}

func (l *Lexer) scan(first byte, start Pos) (Kind, error) {
	switch {
	case first == '(':
		if l.depth++; l.depth == 1 {
			l.opened = start
		} else if l.depth > MaxDepth {
			return LeftParen, start.Errorf("nested deeper than the limit of %d; name subterms with define-fun", MaxDepth)
		}
		return LeftParen, nil
	case first == ')':
		if l.depth == 0 {
			return RightParen, start.Errorf("this ) closes nothing; remove it")
		}
		l.depth--
		return RightParen, nil
	case first == '|':
		return Symbol, l.scanQuoted('|', start)
	case first == '"':
		return String, l.scanQuoted('"', start)
	case inWord[first], first == ':', first == '#':
		return l.scanWord(start)
	case first >= 0x80:
		for l.peek() >= 0x80 {
			c, _ := l.read()
			l.text = append(l.text, c)
		}
		return Symbol, start.Errorf("unexpected character %+q; outside comments and strings it must stand between |bars|", l.text)
	default:
		return Symbol, start.Errorf("unexpected character %q", first)
	}
}

func (l *Lexer) scanQuoted(quote byte, start Pos) error {
	for escaped := false; ; {
		c, err := l.read()
		if errors.Is(err, io.EOF) {
			l.depth = 0
			return start.Errorf("this %c is never closed", quote)
		} else if err != nil {
			return err
		}
		if l.text = append(l.text, c); len(l.text) > MaxBytes {
			return errTooLarge
		}
		// Z3 lets a backslash escape a bar, and both readers must see the same commands.
		if c == quote && !escaped {
			if quote == '|' || l.peek() != '"' {
				return nil
			}
			escaped = true
			continue
		}
		escaped = quote == '|' && c == '\\'
	}
}

func (l *Lexer) scanWord(start Pos) (Kind, error) {
	for {
		c, err := l.input.ReadByte()
		if err != nil {
			break
		}
		if !inWord[c] {
			_ = l.input.UnreadByte() // cannot fail after a read
			break
		}
		if l.text = append(l.text, c); len(l.text) > MaxBytes {
			return Symbol, errTooLarge
		}
	}
	l.pos.Column += int32(len(l.text) - 1)
	switch l.text[0] {
	case ':':
		return Keyword, nil
	case '#':
		if !isBitLiteral(l.text) {
			return Bits, start.Errorf("%s is no bit-vector literal; write #x1f or #b01", l.text)
		}
		return Bits, nil
	default:
		return numberKind(l.text), nil
	}
}

func isBitLiteral(word []byte) bool {
	digits := "01"
	if bytes.HasPrefix(word, []byte("#x")) {
		digits = "0123456789abcdefABCDEF"
	} else if !bytes.HasPrefix(word, []byte("#b")) {
		return false
	}
	return len(word) > 2 && len(bytes.TrimLeft(word[2:], digits)) == 0
}

// numberKind tells numerals and decimals from symbols.
func numberKind(word []byte) Kind {
	if word[0] == '-' && len(word) > 1 {
		word = word[1:]
	}
	kind := Numeral
	for i, c := range word {
		switch {
		case c == '.' && i > 0 && kind == Numeral:
			kind = Decimal
		case c < '0' || c > '9':
			return Symbol
		}
	}
	return kind
}

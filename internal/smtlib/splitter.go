package smtlib

import (
	"bytes"
	"strings"
)

// Splitter cuts input into commands where Z3 does, and loses no byte of it. It
// looks only at parentheses, quotes and comments, so it is many times faster than Reader and finds no faults.
type Splitter struct {
	buffer  []byte
	scanned int // bytes of buffer
	opened  int // where in buffer the open command starts
	depth   int
	within  byte // what opened the comment or quotation at scanned, or 0
	odd     bool
	skewed  bool // the line at the start of buffer
	skewAt  int  // where in buffer the last skewed line starts, or 0
	pos     Pos  // of the start of buffer
}

// Piece is a stretch of input: a gap of blanks, comments and stray words, and then a command.
type Piece struct {
	Raw       string
	Pos       Pos
	Statement *Statement // the end of Raw; nil if there is only a gap
	Ambiguous bool       // Z3 and Reader could read the command differently
	Skewed    bool       // it starts on a line whose columns Z3 counts one too high, as it does after a break within a comment or quotation
}

// NewSplitter returns a splitter at the start of its input.
func NewSplitter() *Splitter { return &Splitter{pos: Pos{1, 1}} }

// Add gives the splitter more input.
func (s *Splitter) Add(chunk []byte) error {
	if s.buffer = append(s.buffer, chunk...); len(s.buffer) > MaxBytes {
		return errTooLarge
	}
	return nil
}

var splitterStops = [256]bool{'(': true, ')': true, '|': true, '"': true, ';': true, '#': true, 0: true}

// Next returns the next piece, or false if it needs more input.
func (s *Splitter) Next() (Piece, bool) {
	for text := s.buffer; s.scanned < len(text); {
		if s.within != 0 {
			if !s.skipQuoted() {
				return Piece{}, false
			}
			continue
		}
		i := s.scanned
		for i < len(text) && !splitterStops[text[i]] {
			i++
		}
		if s.scanned = i; i == len(text) {
			break
		}
		s.scanned++
		switch c := text[i]; {
		case c == '(':
			if s.depth++; s.depth == 1 {
				s.opened = i
			}
		case c == ')' && s.depth == 1:
			s.depth = 0
			return s.cut(s.scanned, s.opened), true
		case c == ')':
			s.depth = max(0, s.depth-1)
		case c == 0:
			s.odd = true
		case c != '#':
			s.within = c
		case s.scanned == len(text):
			s.scanned--
			return Piece{}, false
		case text[s.scanned] == '|':
			s.within, s.scanned = c, s.scanned+1
		}
	}
	// A gap that ends a line is whole, and Z3 may have something to say about it.
	if end := len(s.buffer); s.depth == 0 && s.within == 0 && end > 0 && s.buffer[end-1] == '\n' {
		return s.cut(end, end), true
	}
	return Piece{}, false
}

// skipQuoted moves past the end of a comment or quotation, and reports whether that has arrived.
// A doubled quote in a string needs no rule: it ends one string and starts the next.
func (s *Splitter) skipQuoted() bool {
	closer := []byte{s.within}
	switch s.within {
	case ';':
		closer[0] = '\n'
	case '#':
		closer = []byte("|#")
	}
	rest := s.buffer[s.scanned:]
	length := bytes.Index(rest, closer)
	if length < 0 {
		length = max(0, len(rest)-1) // the last byte may be half of a pair
		s.noteComment(rest[:length])
		s.noteBreak(rest[:length])
		s.scanned += length
		return false
	}
	s.noteComment(rest[:max(0, length-1)])
	s.noteBreak(rest[:length+1])
	if s.scanned += length + len(closer); s.within != '|' || s.buffer[s.scanned-2] != '\\' {
		s.within = 0
	}
	return true
}

// noteComment looks for a carriage return inside a line. It ends a comment for Reader, and not for Z3.
func (s *Splitter) noteComment(text []byte) {
	s.odd = s.odd || s.within == ';' && s.depth > 0 && bytes.IndexByte(text, '\r') >= 0
}

func (s *Splitter) noteBreak(quoted []byte) {
	if at := bytes.LastIndexByte(quoted, '\n'); at >= 0 {
		s.skewAt = s.scanned + at + 1
	}
}

// Rest returns what is left at the end of the input, as a gap.
func (s *Splitter) Rest() Piece { return s.cut(len(s.buffer), len(s.buffer)) }

func (s *Splitter) cut(end, commandStart int) Piece {
	piece := Piece{Raw: string(s.buffer[:end]), Pos: s.pos, Ambiguous: s.odd, Skewed: s.skewed}
	if at := strings.LastIndexByte(piece.Raw, '\n'); at >= 0 {
		s.skewed = at+1 == s.skewAt
	}
	if s.pos = s.pos.After(piece.Raw[:commandStart]); commandStart < end {
		piece.Statement = NewStatement(piece.Raw[commandStart:], s.pos)
		s.pos = s.pos.After(piece.Statement.Text)
	}
	s.buffer, s.scanned, s.skewAt, s.odd = s.buffer[end:], 0, 0, false
	return piece
}

// After returns the place that follows text if that starts at p. As in Z3, a column is a byte.
func (p Pos) After(text string) Pos {
	last := strings.LastIndexByte(text, '\n')
	if last < 0 {
		return Pos{p.Line, p.Column + int32(len(text))}
	}
	return Pos{p.Line + int32(strings.Count(text, "\n")), int32(len(text) - last)}
}

// Before reports whether p comes earlier than other.
func (p Pos) Before(other Pos) bool {
	return p.Line < other.Line || p.Line == other.Line && p.Column < other.Column
}

// StatementsOf cuts a whole script into its commands.
func StatementsOf(script string) (all []*Statement) {
	splitter := NewSplitter()
	_ = splitter.Add([]byte(script)) // it keeps even a text that is too large
	for piece, ok := splitter.Next(); ok; piece, ok = splitter.Next() {
		if piece.Statement != nil {
			all = append(all, piece.Statement)
		}
	}
	return all
}

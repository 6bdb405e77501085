// Package smtlib is the one reader and printer of SMT-LIB.
//
// It has three layers. Lexer yields tokens and Reader yields S-expressions, for
// any theory. Scope turns S-expressions into sorted terms, for the theories that
// our own engines handle.
package smtlib

import (
	"errors"
	"fmt"
)

// The limits on input. Past one, reading stops with an error that names it.
const (
	MaxBytes = 512 << 20 // of a file, after decompression
	MaxDepth = 250_000   // of parentheses, and of a term once definitions are expanded

	maxExpansion = 2_000_000 // terms that the uses of a script's define-funs may add
)

// ErrUnsupported marks input that may be valid SMT-LIB but has no term, so that a caller can leave it to Z3.
var ErrUnsupported = errors.New("unsupported")

// Pos is a place in the input. Both numbers start at 1.
type Pos struct{ Line, Column int32 }

// Error is a fault at a place in the input.
type Error struct {
	File    string // empty until InFile sets it
	Pos     Pos
	Message string
	cause   error
}

func (e *Error) Error() string {
	if e.File == "" {
		return fmt.Sprintf("line %d column %d: %s", e.Pos.Line, e.Pos.Column, e.Message)
	}
	return fmt.Sprintf("%s:%d:%d: %s", e.File, e.Pos.Line, e.Pos.Column, e.Message)
}

func (e *Error) Unwrap() error { return e.cause }

// Errorf returns an error at p.
func (p Pos) Errorf(format string, args ...any) error {
	return &Error{Pos: p, Message: fmt.Sprintf(format, args...)}
}

// Unsupported returns an error at p that matches ErrUnsupported.
func (p Pos) Unsupported(construct string) error {
	return &Error{Pos: p, Message: construct + " is not supported", cause: ErrUnsupported}
}

// InFile adds the file's name to an error from this package.
func InFile(file string, err error) error {
	var placed *Error
	switch {
	case err == nil:
		return nil
	case errors.As(err, &placed):
		named := *placed
		named.File = file
		return &named
	default:
		return fmt.Errorf("%s: %w", file, err)
	}
}

package datasets

import (
	"cmp"
	"fmt"
	"strings"

	"github.com/fastsmt/fastsmt/internal/smtlib"
)

// Fault turns Z3's complaint about Text into an error that names the place in the formula's file.
func (f *Formula) Fault(complaint string) error {
	var at smtlib.Pos
	place, cause, _ := strings.Cut(complaint, ": ")
	if _, err := fmt.Sscanf(place, "line %d column %d", &at.Line, &at.Column); err != nil {
		return fmt.Errorf("%s: Z3 rejects it: %s", f.Name, complaint)
	}
	cause, _, _ = strings.Cut(cause, "\n")
	at.Column++ // Z3 counts columns from 0 after the first line
	if start, tokens, ok := f.body.placeOf(f.Text(), at); ok {
		return smtlib.InFile(f.origin.name, f.origin.skip(start, tokens).Errorf("%s", cause))
	}
	return fmt.Errorf("%s: Z3 rejects it: %s", f.Name, cause)
}

// placeOf takes a place in a text with this body. It returns where in the file that command starts, and which of its tokens is meant.
func (c *chunk) placeOf(text string, at smtlib.Pos) (start smtlib.Pos, tokens int, ok bool) {
	index, inBody := -1, false
	for lexer := smtlib.NewLexer(strings.NewReader(text)); ; tokens++ {
		starts := lexer.Depth() == 0
		token, err := lexer.Next()
		if err != nil || at.Before(token.Pos) {
			break
		}
		if starts {
			index, tokens, inBody = index+1, 0, true
		} else if head := string(token.Text); tokens == 1 && (head == "set-option" || head == "set-logic" || head == "push") {
			index, inBody = index-1, false
		}
	}
	for _, link := range c.chain() {
		if inBody && index < len(link.places) {
			return link.places[index], tokens, link.places[index].Line > 0
		}
		index -= len(link.places)
	}
	return start, 0, false
}

// skip returns the place of the last of so many tokens from start, or start if the file cannot be read again.
func (o *origin) skip(start smtlib.Pos, tokens int) smtlib.Pos {
	if cmp.Or(o.path, "-") == "-" {
		return start
	}
	file, err := smtlib.Open(o.path)
	if err != nil {
		return start
	}
	defer file.Close()
	for lexer, seen := smtlib.NewLexer(file), 0; ; {
		token, err := lexer.Next()
		if err != nil {
			return start
		}
		if seen > 0 || token.Pos == start {
			if seen++; seen >= tokens {
				return token.Pos
			}
		}
	}
}

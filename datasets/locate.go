package datasets

import (
	"errors"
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
	if pos, ok := f.locate(at); ok {
		return smtlib.InFile(f.path, pos.Errorf("%s", cause))
	}
	return fmt.Errorf("%s: Z3 rejects it: %s", f.Name, cause)
}

// placeInFile moves an error from a line of the joined commands to where that command starts in the file.
func placeInFile(err error, commands []*smtlib.Statement) error {
	var placed *smtlib.Error
	if !errors.As(err, &placed) {
		return err
	}
	line := int(placed.Pos.Line)
	for _, c := range commands {
		if line -= 1 + strings.Count(c.Text, "\n"); line <= 0 {
			return c.Pos.Errorf("%s", placed.Message)
		}
	}
	return err
}

// locate maps a place in Text to the file, by counting commands and tokens in both.
func (f *Formula) locate(at smtlib.Pos) (smtlib.Pos, bool) {
	commandIndex, tokenIndex := -1, 0
	text := f.Text()
	if strings.HasPrefix(text, "(set-logic ") {
		commandIndex--
	}
	for lexer := smtlib.NewLexer(strings.NewReader(text)); ; tokenIndex++ {
		starts := lexer.Depth() == 0
		token, err := lexer.Next()
		// Z3 counts columns from 0 after the first line.
		if err != nil || token.Pos.Line > at.Line || token.Pos.Line == at.Line && token.Pos.Column > at.Column+1 {
			break
		}
		if starts {
			commandIndex, tokenIndex = commandIndex+1, 0
		}
	}
	start, ok := f.commandStart(commandIndex)
	if !ok {
		return start, false
	}
	file, err := smtlib.Open(f.path)
	if err != nil {
		return start, true
	}
	defer file.Close()
	for lexer, seen := smtlib.NewLexer(file), 0; ; {
		token, err := lexer.Next()
		if err != nil {
			return start, true
		}
		if seen > 0 || token.Pos == start {
			if seen++; seen >= tokenIndex {
				return token.Pos, true
			}
		}
	}
}

func (f *Formula) commandStart(index int) (start smtlib.Pos, ok bool) {
	if index < 0 {
		return start, false
	}
	file, err := smtlib.Open(f.path)
	if err != nil {
		return start, false
	}
	defer file.Close()
	count := 0
	s := script{lexer: smtlib.NewLexer(file), emit: func(_, _ string, commands []*smtlib.Statement) error {
		if count++; count == f.index+1 && index < len(commands) {
			start = commands[index].Pos
		}
		return nil
	}}
	return start, s.run() == nil && start.Line > 0
}

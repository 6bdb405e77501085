package worker

import (
	"context"
	"strings"

	"github.com/fastsmt/fastsmt/internal/smtlib"
	"github.com/fastsmt/fastsmt/internal/z3"
)

// modelHolds reports whether the model of the last check leaves the assertions
// of script unrefuted. One with quantifiers may evaluate to neither true nor false.
func modelHolds(c *z3.Context, script string) bool {
	value := c.Eval(context.Background(), "(eval (and true "+assertedTerms(script)+") :completion true)")
	return strings.TrimSpace(value) != "false"
}

// assertedTerms returns the terms of script's assert commands, less the :named
// attributes, which Z3 would refuse to read a second time.
func assertedTerms(script string) string {
	var terms strings.Builder
	terms.Grow(len(script) + len(script)/4)
	lexer := smtlib.NewLexer(strings.NewReader(script))
	for asserting, skipName := false, false; ; {
		token, err := lexer.Next()
		switch {
		case err != nil:
			return terms.String()
		case lexer.Depth() == 0:
			asserting = false
		case !asserting:
			asserting = lexer.Depth() == 1 && string(token.Text) == "assert"
		case skipName, string(token.Text) == ":named":
			skipName = !skipName
		default:
			terms.Write(token.Text)
			terms.WriteByte(' ')
		}
	}
}

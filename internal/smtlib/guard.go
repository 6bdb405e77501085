package smtlib

// Z3 can lose count of parentheses in a malformed command, and then runs what was
// nested in it: (declare-datatype ((a)) (include "f")) reads f. So a look at the
// top-level commands does not show that a formula is harmless. But whatever makes
// Z3 touch a file is an include or is named by a keyword, wherever it stands.

import (
	"slices"
	"strings"
)

// attributes are the keywords that formulas put on terms. None is an option or a parameter of Z3's that names a file.
var attributes = strings.Fields(`:named :pattern :no-pattern :qid :skolemid :weight :lblpos :lblneg
	:fun-def :axiom :init :next :trans :invar-property :live-property :interpolation-group`)

// naming are the attributes that take a name.
var naming = []string{":named", ":lblpos", ":lblneg"}

// FileGuard refuses the tokens by which a declaration or an assertion could make Z3 read or write a file.
type FileGuard struct{ afterOpen, afterNamed bool }

// Check takes each token in turn.
func (g *FileGuard) Check(token Token) error {
	before := *g
	g.afterOpen, g.afterNamed = token.Kind == LeftParen, token.Kind == Keyword && slices.Contains(naming, string(token.Text))
	switch {
	case before.afterOpen && (string(token.Text) == "include" || string(token.Text) == "|include|"):
		return token.Pos.Errorf("Z3 could take this for the command include, which reads a file; rename it")
	case token.Kind == Keyword && !slices.Contains(attributes, string(token.Text)):
		return token.Pos.Errorf("%.40s is no attribute of a term, and Z3 could take it for an option; remove it", token.Text)
	case before.afterNamed && token.Kind != Symbol: // the check of a model drops this token, so it must be no parenthesis
		return token.Pos.Errorf("expected a name after :named, :lblpos or :lblneg")
	default:
		return nil
	}
}

package remote

// Anyone who can write to the queue can send a worker text, and Z3 has commands
// and parameters that read and write files. So a worker admits only what it knows
// to be harmless, and hands Z3 its own printing of the tokens: where the two
// readers differ, as on the end of a comment, nothing can hide.

import (
	"errors"
	"io"
	"slices"
	"strings"

	"github.com/fastsmt/fastsmt/internal/smtlib"
	"github.com/fastsmt/fastsmt/internal/worker"
)

func screenKind(kind worker.Kind) error {
	if kind != worker.Solve && kind != worker.Inspect {
		return errors.New("a remote worker takes a formula and a strategy, never a script")
	}
	return nil
}

// Not declare-tactic, which would carry parameters past screenStrategy.
var formulaCommands = strings.Fields(`assert set-logic
	declare-const declare-fun declare-sort declare-datatype declare-datatypes declare-map declare-sort-parameter declare-type-var
	define-const define-fun define-fun-rec define-funs-rec define-sort`)

// screenFormula returns text with a command on each line and no comments, unless
// it has other commands than formulaCommands, push, and options that only bear on solving.
func screenFormula(text string) (worker.Text, error) {
	var out strings.Builder
	out.Grow(len(text) + 1)
	lexer := smtlib.NewLexer(strings.NewReader(text))
	var guard smtlib.FileGuard
	var start smtlib.Pos
	whole := -1 // where in out a command starts that is judged as a whole
	for index, afterOpen := 0, true; ; index++ {
		token, err := lexer.Next()
		if err == nil && whole < 0 {
			err = guard.Check(token)
		}
		switch {
		case errors.Is(err, io.EOF):
			return worker.Text(out.String()), nil
		case err != nil:
			return "", err
		case index == 1 && (string(token.Text) == "set-option" || string(token.Text) == "push"):
			whole, start = out.Len()-1, token.Pos
		case index == 0 && token.Kind != smtlib.LeftParen, index == 1 && !slices.Contains(formulaCommands, string(token.Text)):
			return "", token.Pos.Errorf("found %.40q where only set-option, set-logic, push, a declaration, a definition or assert may stand", token.Text)
		}
		if !afterOpen && token.Kind != smtlib.RightParen {
			out.WriteByte(' ')
		}
		out.Write(token.Text)
		if afterOpen = token.Kind == smtlib.LeftParen; lexer.Depth() > 0 {
			continue
		}
		if whole >= 0 && !isPlainSetting(out.String()[whole:]) {
			return "", start.Errorf("%.80s is neither (push 1) nor an option that only bears on solving", out.String()[whole:])
		}
		out.WriteByte('\n')
		index, afterOpen, whole = -1, true, -1
	}
}

// isPlainSetting reports whether command is a push of one level, or a harmless option with its value in the screened spelling.
func isPlainSetting(command string) bool {
	s := smtlib.NewStatement(command, smtlib.Pos{})
	if s.Role != smtlib.Setting {
		return command == "(push 1)" || command == "(push)"
	}
	option, err := s.ScreenedOption()
	return err == nil && option.Name != "" && !option.CouldNameFile() && option.Value == s.Arguments()[1].Text
}

func screenStrategy(text string) (string, error) { return smtlib.ScreenRemoteTactic(text) }

package remote

// Anyone who can write to the queue can send a worker text, and Z3 has commands
// and parameters that read and write files. So a worker admits only what it knows
// to be harmless, and hands Z3 its own printing of the tokens: where the two
// readers differ, as on the end of a comment, nothing can hide.

import (
	"bytes"
	"errors"
	"fmt"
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

// screenFormula returns text with a command on each line and no comments, unless it has other commands than formulaCommands.
func screenFormula(text string) (worker.Text, error) {
	var out strings.Builder
	out.Grow(len(text) + 1)
	lexer := smtlib.NewLexer(strings.NewReader(text))
	var guard smtlib.FileGuard
	for index, afterOpen := 0, true; ; index++ {
		token, err := lexer.Next()
		if err == nil {
			err = guard.Check(token)
		}
		switch {
		case errors.Is(err, io.EOF):
			return worker.Text(out.String()), nil
		case err != nil:
			return "", err
		case index == 0 && token.Kind != smtlib.LeftParen, index == 1 && !slices.Contains(formulaCommands, string(token.Text)):
			return "", token.Pos.Errorf("found %.40q where only set-logic, a declaration, a definition or assert may stand", token.Text)
		}
		if !afterOpen && token.Kind != smtlib.RightParen {
			out.WriteByte(' ')
		}
		out.Write(token.Text)
		if afterOpen = token.Kind == smtlib.LeftParen; lexer.Depth() == 0 {
			out.WriteByte('\n')
			index, afterOpen = -1, true
		}
	}
}

// maxStrategyDepth is within what Z3's recursive reader survives.
const maxStrategyDepth = 2002

// screenStrategy returns text printed anew, if it is empty or one tactic expression with harmless parameters.
func screenStrategy(text string) (string, error) {
	if text == "" {
		return "", nil
	}
	parsed, err := smtlib.Parse(text)
	if err != nil {
		return "", err
	}
	if len(parsed) != 1 {
		return "", errors.New("expected one tactic expression")
	}
	text = parsed[0].String()
	for lexer, name := smtlib.NewLexer(strings.NewReader(text)), ""; ; {
		token, err := lexer.Next()
		switch {
		case errors.Is(err, io.EOF):
			return text, nil
		case err != nil:
			return "", err
		case lexer.Depth() > maxStrategyDepth:
			return "", fmt.Errorf("the strategy is nested deeper than the limit of %d", maxStrategyDepth)
		case bytes.ContainsAny(token.Text, `|\`), string(token.Text) == "include", bytes.HasPrefix(token.Text, []byte("set-")):
			return "", fmt.Errorf("%.60s has no place in a strategy", token.Text)
		case name != "" && !harmless(name, token):
			return "", fmt.Errorf("the parameter %.60s could name or write a file", name)
		case token.Kind == smtlib.Keyword:
			name = string(token.Text)
		default:
			name = ""
		}
	}
}

var (
	// Z3 takes a file's name as a symbol. These parameters take one only to choose an algorithm.
	choiceParameters = strings.Fields(`branching.heuristic cardinality.encoding engine gc local_search_mode logic
		lookahead.cube.cutoff lookahead.reward mode numeral pb.lemma_format pb.resolve pb.solver phase restart string_solver`)

	// A switch with one of these in its name can make Z3 write a file that it names itself.
	outputFragments = []string{"dump", "file", "print", "trace", "drat", "proof"}
	outputWords     = []string{"log", "out", "output", "dir", "path", "prefix"}
)

func harmless(keyword string, value smtlib.Token) bool {
	name := strings.ReplaceAll(strings.ToLower(keyword[1:]), "-", "_") // as Z3 reads it
	if text := string(value.Text); value.Kind != smtlib.Numeral && value.Kind != smtlib.Decimal && text != "true" && text != "false" {
		return slices.Contains(choiceParameters, name)
	}
	for word := range strings.FieldsFuncSeq(name, func(c rune) bool { return c == '.' || c == '_' }) {
		if slices.Contains(outputWords, word) {
			return false
		}
	}
	return !slices.ContainsFunc(outputFragments, func(fragment string) bool { return strings.Contains(name, fragment) })
}

package solver

import (
	"context"
	"strconv"
	"strings"
	"time"

	"github.com/fastsmt/fastsmt/internal/smtlib"
)

// checkModel evaluates the assertions of script in the model of the last check.
// Under a logic where that must give true or false, only true will do: a tactic that
// treats a theory as uninterpreted leaves a model in which they have no value at all.
// With quantifiers, arrays or a division by zero, Z3 may not be able to tell, and only false counts against it.
// For Horn clauses not even that does: the model may lack the predicates that Z3 has inlined or sliced away.
func checkModel(in Interpreter, script string, result *Result) {
	logic := smtlib.HeaderOf(script).Logic
	limit := time.Second + result.Wall + time.Duration(len(script))*time.Microsecond
	switch value := strings.TrimSpace(in.Eval(context.Background(), evaluation(script, limit))); {
	case value == "true":
	case value == "false" && logic != "HORN", evaluableLogic().MatchString(logic) && !undetermined().MatchString(value):
		result.Status = InvalidModel
	default:
		result.Output = unprovenMark + result.Output
	}
}

var (
	evaluableLogic = lazyPattern(`^QF_([LN][IR]A|[IR]DL|BV)$`)
	undetermined   = lazyPattern(`\((error|/0?|div0?|mod0?|rem0?|\^)\s`)
)

// evaluation returns the command that gives the value of script's assertions in a model. Z3's own model_validate objects only to false.
// The limit is Z3's to keep, since an interrupt outside a check can end the program.
func evaluation(script string, limit time.Duration) string {
	return "(eval (and true " + assertedTerms(script) + ") :completion true :timeout " + strconv.FormatInt(limit.Milliseconds(), 10) + ")"
}

// assertedTerms returns the terms of script's assert commands, less the :named attributes,
// which Z3 would refuse to read a second time, and the labels, which it would evaluate to false.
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
		case skipName, string(token.Text) == ":named", string(token.Text) == ":lblpos", string(token.Text) == ":lblneg":
			skipName = !skipName
		default:
			terms.Write(token.Text)
			terms.WriteByte(' ')
		}
	}
}

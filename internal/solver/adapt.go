package solver

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/fastsmt/fastsmt/internal/smtlib"
)

// statementsOf cuts a query into its commands.
func statementsOf(query string) (all []*smtlib.Statement) {
	splitter := smtlib.NewSplitter()
	_ = splitter.Add([]byte(query)) // it keeps even a text that is too large
	for piece, ok := splitter.Next(); ok; piece, ok = splitter.Next() {
		if piece.Statement != nil {
			all = append(all, piece.Statement)
		}
	}
	return all
}

// meaningOptions are those of Z3's options that change what a formula means, with their usual values.
var meaningOptions = map[string]string{"rewriter.hi_div0": "true", "rewriter.hi_fp_unspecified": "false", "encoding": "unicode", "unicode": "true"}

// dialogueOptions would limit another z3, or change the form of its replies.
var dialogueOptions = []string{"timeout", "rlimit", "print", "smtlib2", "dump", "produce", "model", "pp.", "regular", "diagnostic", "error", "parser.", "verbos", "stats"}

// adapt returns a query as a kind of solver takes it: the tool's options, which are only for a z3, and the rest.
func adapt(kind string, query []*smtlib.Statement) (options, problem string, err error) {
	var settings, body strings.Builder
	logic := ""
	for _, c := range query {
		switch c.Role {
		case smtlib.Setting:
			name, value, _ := c.Option()
			if usual, matters := meaningOptions[name]; matters && value != usual {
				return "", "", fmt.Errorf("the option %s gives the query a meaning of Z3's own", name)
			}
			isOurs := func(start string) bool { return strings.HasPrefix(name, start) }
			if kind == z3Kind && !slices.ContainsFunc(dialogueOptions, isOurs) && !strings.HasSuffix(name, ".timeout") {
				settings.WriteString(c.Text + "\n")
			}
		case smtlib.LogicChoice:
			if args := c.Arguments(); len(args) == 1 {
				logic = args[0].Text
			}
		case smtlib.Declaring, smtlib.Assertion:
			body.WriteString(c.Text)
			body.WriteByte('\n')
		case smtlib.Stacking, smtlib.Remark:
		default:
			return "", "", fmt.Errorf("%.40s has no place in a query", c.Head())
		}
	}
	if logic = logicFor(kind, logic); logic != "" {
		logic = "(set-logic " + logic + ")\n"
	}
	return settings.String(), logic + body.String(), nil
}

func logicFor(kind, logic string) string {
	switch {
	case kind == bitwuzlaKind: // it needs none, and knows few by name
		return ""
	case kind == z3Kind:
		return logic
	case kind == cvc5Kind && logic == "QF_S": // Z3 allows lengths there
		return "QF_SLIA"
	case kind == cvc5Kind && (logic == "HORN" || logic == "QF_FD"), logic == "ALL_SUPPORTED":
		return "ALL"
	default:
		return cmp.Or(logic, "ALL")
	}
}

package solver

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"
	"sync"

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
	logic, spell := "", spellingFor(kind, query)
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
			if kind != z3Kind && strings.Contains(c.Text, "^") {
				if e, err := c.Parse(); err == nil && mayRaiseToZero(e) {
					return "", "", errors.New("a power may be 0^0, which Z3 leaves open and others take for 1")
				}
			}
			body.WriteString(spell(c))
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

// mayRaiseToZero reports whether e has a power whose exponent is not plainly positive.
func mayRaiseToZero(e *smtlib.Expr) bool {
	if e.Head() == "^" {
		if exponent := e.List[len(e.List)-1]; exponent.Kind != smtlib.Numeral && exponent.Kind != smtlib.Decimal || strings.Trim(exponent.Text, "0.") == "" {
			return true
		}
	}
	return slices.ContainsFunc(e.List, mayRaiseToZero)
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

// spellingFor returns what writes a command without the two spellings of Z3's own that tools use most.
func spellingFor(kind string, query []*smtlib.Statement) func(*smtlib.Statement) string {
	mayRename := sync.OnceValue(func() bool { // unless the query could have its own meaning for either name
		return !slices.ContainsFunc(query, func(c *smtlib.Statement) bool {
			return strings.Contains(c.Text, "bv2nat") || strings.Contains(c.Text, "|bv2int|")
		})
	})
	return func(c *smtlib.Statement) string {
		if kind == z3Kind {
			return c.Text
		}
		renames := strings.Contains(c.Text, "bv2int") && mayRename()
		if !renames && c.Head() != "declare-datatypes" {
			return c.Text
		}
		e, err := c.Parse()
		if err != nil {
			return c.Text
		}
		if renames {
			rename(e, "bv2int", "bv2nat")
		}
		if e.Head() == "declare-datatypes" && len(e.List) == 3 && e.List[1].String() == "()" {
			return datatypesOf(e.List[2].List)
		}
		return e.String()
	}
}

func rename(e *smtlib.Expr, from, to string) {
	if e.Text == from {
		e.Text = to
	}
	for _, item := range e.List {
		rename(item, from, to)
	}
}

// datatypesOf declares datatypes that are written as before SMT-LIB 2.6: each is a name followed by its constructors.
func datatypesOf(old []*smtlib.Expr) string {
	if len(old) == 0 {
		return ""
	}
	var names, bodies string
	for _, datatype := range old {
		names, bodies = names+"("+datatype.Head()+" 0)", bodies+"("
		for _, constructor := range datatype.List[min(1, len(datatype.List)):] {
			if constructor.Kind != smtlib.List {
				constructor = &smtlib.Expr{List: []*smtlib.Expr{constructor}}
			}
			bodies += constructor.String()
		}
		bodies += ")"
	}
	return "(declare-datatypes (" + names + ") (" + bodies + "))"
}

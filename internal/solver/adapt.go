package solver

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/fastsmt/fastsmt/internal/smtlib"
)

// adapt returns a query as a kind of solver takes it: the tool's options, which are only for a z3, and the rest.
func adapt(kind string, query []*smtlib.Statement) (options, problem string, err error) {
	var settings, body strings.Builder
	logic, spell := "", spellingFor(kind, query)
	for _, c := range query {
		switch c.Role {
		case smtlib.Setting:
			if name, _, _ := c.Option(); kind == z3Kind && !isDialogueOption(name) {
				settings.WriteString(c.Text + "\n")
			}
		case smtlib.LogicChoice:
			if args := c.Arguments(); len(args) == 1 {
				logic = args[0].Text
			}
		case smtlib.Declaring, smtlib.Assertion:
			body.WriteString(spell(c))
			body.WriteByte('\n')
		case smtlib.Remark:
		default:
			if c.Head() != "push" {
				return "", "", fmt.Errorf("%.40s has no place in a query", c.Head())
			}
		}
	}
	if logic = logicFor(kind, logic); logic != "" {
		logic = "(set-logic " + logic + ")\n"
	}
	return settings.String(), logic + body.String(), nil
}

// isDialogueOption reports whether an option would limit another z3, or change the form of its replies.
func isDialogueOption(name string) bool {
	return slices.ContainsFunc(rowsOf(optionItem, name), func(row *trustRow) bool { return row.isDialogue })
}

var (
	constantArray  = lazyPattern(`\(\s*as\s+const\s`)
	stringOperator = lazyPattern(`\(\s*(str|seq)\.`)
)

// flagsFor returns the arguments with which p reads all of a problem from its standard input.
func (p Program) flagsFor(problem string) []string {
	switch kindOf(p.Name) {
	case z3Kind:
		return []string{"-in"}
	case cvc5Kind:
		// The last two flags add quantifiers to the logic, which changes the search and rules out some options.
		flags, isOld := []string{"--lang=smt2", "--no-incremental", "--fp-exp"}, p.trustees() == cvc5v1_0
		if !isOld && constantArray().MatchString(problem) {
			flags = append(flags, "--arrays-exp")
		}
		if isOld && strings.HasPrefix(problem, "(set-logic ALL)") && stringOperator().MatchString(problem) {
			flags = append(flags, "--strings-exp")
		}
		return flags
	default:
		return nil
	}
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

// respelling puts a standard word in place of what Z3 has for it.
type respelling struct {
	word     string // that Z3's spelling has
	standard string
	matches  func(*smtlib.Expr) bool
}

// respellings are those of Z3's own that tools use most.
var respellings = []respelling{
	{"bv2int", "bv2nat", func(e *smtlib.Expr) bool { return e.Text == "bv2int" }},
	{"RegEx", "RegLan", func(e *smtlib.Expr) bool {
		return len(e.List) == 2 && e.List[0].Text == "RegEx" && e.List[1].Text == "String"
	}},
}

// suits reports whether a query has the word, and could have no meaning of its own for either spelling.
func (r respelling) suits(query []*smtlib.Statement) bool {
	mentions := func(text string) bool {
		return slices.ContainsFunc(query, func(c *smtlib.Statement) bool { return strings.Contains(c.Text, text) })
	}
	return mentions(r.word) && !mentions(r.standard) && !mentions("|"+r.word+"|")
}

func (r respelling) apply(e *smtlib.Expr) {
	if r.matches(e) {
		*e = smtlib.Expr{Kind: smtlib.Symbol, Text: r.standard}
	}
	for _, item := range e.List {
		r.apply(item)
	}
}

// spellingFor returns what writes a command of a query for a kind of solver.
func spellingFor(kind string, query []*smtlib.Statement) func(*smtlib.Statement) string {
	if kind == z3Kind {
		return func(c *smtlib.Statement) string { return c.Text }
	}
	needed := slices.DeleteFunc(slices.Clone(respellings), func(r respelling) bool { return !r.suits(query) })
	return func(c *smtlib.Statement) string {
		if c.Head() != "declare-datatypes" && !slices.ContainsFunc(needed, func(r respelling) bool { return strings.Contains(c.Text, r.word) }) {
			return c.Text
		}
		e, err := c.Parse()
		if err != nil {
			return c.Text
		}
		for _, r := range needed {
			r.apply(e)
		}
		if e.Head() == "declare-datatypes" && len(e.List) == 3 && e.List[1].String() == "()" {
			return datatypesOf(e.List[2].List)
		}
		return e.String()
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

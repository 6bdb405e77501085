package solver

// An audit holds a query against the trust table, in one pass. It follows the sorts of terms and builds none,
// so a definition is read once, however often it is used. Whatever it does not understand is not listed.

import (
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/fastsmt/fastsmt/internal/smtlib"
	"github.com/fastsmt/fastsmt/internal/term"
)

// Doubt returns why an answer of p to a query counts only with a model that holds, or nil if it counts as it is.
func (p Program) Doubt(query string) error { return p.doubt(smtlib.StatementsOf(query)) }

func (p Program) doubt(query []*smtlib.Statement) error {
	return p.explain(newAudit(p.trustees()).query(query))
}

// explain says why a part of a query, if there is one, is not listed.
func (p Program) explain(part error) error {
	switch {
	case part == nil:
		return nil
	case p.Described:
		return fmt.Errorf("%w is not listed for a solver that is described by a command", part)
	case p.trustees() == strangers:
		return fmt.Errorf("%w is not listed for %s, a version that fastsmt does not know", part, p.Name)
	default:
		return fmt.Errorf("%w is not known to mean to %s what it does to Z3", part, p.Name)
	}
}

type audit struct {
	solver   trustees
	logic    theories
	numerals *term.Sort

	sorts        map[string]*signature // the operands of each are its parameters
	functions    map[string]*signature
	testers      map[string]*signature // by constructor
	variables    map[string][]variable // innermost last
	binders      int                   // so far
	isQuantified bool                  // so far
	open         int                   // quantifiers and definitions around the present term
	operands     []operand             // of the applications around it
}

func newAudit(solver trustees) *audit {
	return &audit{
		solver: solver, logic: allTheories, numerals: term.Int,
		sorts: map[string]*signature{}, functions: map[string]*signature{}, testers: map[string]*signature{}, variables: map[string][]variable{},
	}
}

func (a *audit) trusts(row *trustRow) bool { return row.trusted&a.solver == a.solver }

// admit returns an error unless a row is for the solver and within the logic.
func (a *audit) admit(row *trustRow, name string) error {
	switch {
	case !a.trusts(row):
		return notListed(row.item, name)
	case row.theories&^a.logic != 0:
		return notListed(row.item, name+" outside its logic")
	default:
		return nil
	}
}

func (a *audit) require(item trustItem, name string) error {
	if rows := rowsOf(item, name); rows != nil {
		return a.admit(rows[0], name)
	}
	return notListed(item, name)
}

const (
	errOddByte  unlisted = "a control character"
	errNoSMTLIB unlisted = "text that is not SMT-LIB"
)

func malformed(e *smtlib.Expr) error { return unlisted(e.Brief()) }

func (a *audit) query(query []*smtlib.Statement) error {
	var texts []io.Reader
	hasLogic := false
	for _, c := range query {
		var err error
		switch {
		case c.Role == smtlib.Remark, c.Head() == "push":
		case c.Role == smtlib.Setting:
			err = a.option(c)
		case c.Role == smtlib.LogicChoice && !hasLogic && texts == nil:
			hasLogic, err = true, a.setLogic(c)
		case hasOddByte(c.Text):
			err = errOddByte
		default:
			texts = append(texts, strings.NewReader(c.Text))
		}
		if err != nil {
			return err
		}
	}
	for reader := smtlib.NewTransientReader(io.MultiReader(texts...)); ; {
		e, err := reader.Next()
		if errors.Is(err, io.EOF) {
			return nil
		} else if err != nil {
			return errNoSMTLIB
		}
		if err := a.command(e); err != nil {
			return err
		}
	}
}

// hasOddByte finds what solvers read differently, such as a lone carriage return, which ends a comment for some.
func hasOddByte(text string) bool {
	for i := range len(text) {
		if c := text[i]; c < ' ' && c != '\n' && c != '\t' && !strings.HasPrefix(text[i:], "\r\n") {
			return true
		}
	}
	return false
}

const defaultTacticOption = "tactic.default_tactic"

func (a *audit) option(c *smtlib.Statement) error {
	name, value, ok := c.Option()
	if !ok {
		return notListed(commandItem, c.Text)
	}
	return a.setting(name, value)
}

func (a *audit) setting(name, value string) error {
	if name == defaultTacticOption && !strings.Contains(value, ":") {
		return a.require(formItem, plainTactic)
	}
	for _, row := range rowsOf(optionItem, name) {
		if a.trusts(row) && (row.values == nil || slices.Contains(row.values, value)) {
			return nil
		}
	}
	return notListed(optionItem, name+"="+value)
}

func (a *audit) setLogic(c *smtlib.Statement) error {
	args := c.Arguments()
	if len(args) != 1 {
		return notListed(commandItem, c.Text)
	}
	has, hasOnlyReals, ok := readLogic(args[0].Text)
	if !ok {
		return unlisted("the logic " + args[0].Brief())
	}
	if a.logic = has; hasOnlyReals {
		a.numerals = term.Real
	}
	return nil
}

func (a *audit) command(e *smtlib.Expr) error {
	head := e.Head()
	if err := a.require(commandItem, head); err != nil {
		return err
	}
	none := &smtlib.Expr{}
	switch args := e.List[1:]; {
	case head == "assert" && len(args) == 1:
		return a.termOfSort(args[0], term.Bool)
	case head == "declare-const" && len(args) == 2:
		return a.declareFunction(args[0], none, args[1])
	case head == "declare-fun" && len(args) == 3 && args[1].Kind == smtlib.List:
		return a.declareFunction(args[0], args[1], args[2])
	case head == "define-const" && len(args) == 3:
		return a.defineFunction(args[0], none, args[1], args[2])
	case head == "define-fun" && len(args) == 4:
		return a.defineFunction(args[0], args[1], args[2], args[3])
	case head == "declare-sort" && len(args) == 1:
		return a.declareSort(args[0], 0)
	case head == "declare-sort" && len(args) == 2:
		return a.declareSort(args[0], indexOf(args[1]))
	case head == "define-sort" && len(args) == 3 && args[1].Kind == smtlib.List:
		return a.defineSort(args[0], args[1].List, args[2])
	case head == "declare-datatype" && len(args) == 2:
		return a.declareDatatypes([]datatype{newDatatype(args[0], args[1].List)})
	case head == "declare-datatypes" && len(args) == 2 && args[0].Kind == smtlib.List:
		return a.declareGroup(args[0], args[1])
	default:
		return malformed(e)
	}
}

func (a *audit) declareFunction(name, domain, result *smtlib.Expr) (err error) {
	if len(domain.List) > 0 {
		err = a.require(formItem, declaredFunction)
	}
	s := &signature{}
	if err == nil {
		s.operands, err = a.sortsOf(domain.List, nil)
	}
	if err == nil {
		s.result, err = a.sort(result, nil)
	}
	if err != nil {
		return err
	}
	return a.addFunction(name, s)
}

func (a *audit) defineFunction(name, parameters, result, body *smtlib.Expr) (err error) {
	s := &signature{}
	if s.result, err = a.sort(result, nil); err != nil {
		return err
	}
	if s.operands, err = a.termUnder(parameters, body, s.result); err != nil {
		return err
	}
	return a.addDefinition(name, s)
}

// addDefinition is addFunction for a name whose meaning the query fixes, in whole or in part.
func (a *audit) addDefinition(symbol *smtlib.Expr, s *signature) error {
	if !a.mayName(definedNameItem, symbol.Name()) {
		return notListed(definedNameItem, symbol.Brief())
	}
	return a.addFunction(symbol, s)
}

// addFunction refuses a second meaning for a name, since solvers choose between them by different rules.
func (a *audit) addFunction(symbol *smtlib.Expr, s *signature) error {
	name := symbol.Name()
	if !isPlainSymbol(symbol) || rowsOf(operatorItem, name) != nil || !a.mayName(nameItem, name) {
		return notListed(nameItem, symbol.Brief())
	}
	if a.functions[name] != nil {
		return unlisted("a second declaration of " + symbol.Brief())
	}
	a.functions[name] = s
	return nil
}

func (a *audit) mayName(item trustItem, name string) bool {
	rows := rowsOf(item, name)
	return rows == nil || a.trusts(rows[0])
}

// isPlainSymbol reports whether every solver reads e as one symbol, and the same. Z3 cuts 1x in two, and has escapes between bars.
func isPlainSymbol(e *smtlib.Expr) bool {
	if e.Name() == "" || strings.Contains(e.Text, `\`) {
		return false
	}
	start := strings.TrimPrefix(e.Text, "-")
	return start == "" || start[0] < '0' || start[0] > '9'
}

package solver

// A model from elsewhere is checked by putting its definitions in the place of the query's declarations, and
// having Z3 solve what is left. Mostly that is only simplifying. Unlike evaluating, it also
// copes with quantifiers, and with what a model leaves open, such as a division by zero.
// Where plain evaluation shows that the model holds, no z3 is started.

import (
	"context"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/fastsmt/fastsmt/internal/ground"
	"github.com/fastsmt/fastsmt/internal/smtlib"
)

// Model is a solver's reply to get-model, with the query that it is for.
type Model struct {
	query       []*smtlib.Statement
	definitions map[*smtlib.Statement]definition // by declaration
	elements    map[string]string                // our name for each element of a declared sort
	sorts       [][]string                       // the elements, sort by sort, each list after the sort's name

	complete bool // it defines every symbol
	read     bool // it has been read with the query, without an error
	settled  bool // the assertions hold whatever it leaves open
}

// definition has the sorts of the declaration, so that a model cannot change them.
type definition struct {
	name, parameters, arguments, sort, body string
	elements                                string // declares those that no earlier definition has
}

// Confirm has judge check the reply of a z3 to get-model, for a short time. The result is Sat, perhaps unproven, or InvalidModel.
func Confirm(ctx context.Context, judge Z3, query, reply string) Answer {
	exprs, _ := smtlib.Parse(reply) // else there is no model
	model := readModel(smtlib.StatementsOf(query), append(exprs, nil)[0])
	return Answer{Result: model.check(ctx, judge), Model: model}
}

// Credible reports whether the answer is Sat, and is either proven or was beyond Z3's means to check.
func (a Answer) Credible() bool {
	return a.Proven() || a.Status == Sat && (a.Model.complete && a.Model.read || a.Model.isQuantified())
}

func (m *Model) isQuantified() bool {
	return slices.ContainsFunc(m.query, func(c *smtlib.Statement) bool {
		return strings.HasSuffix(c.Head(), "-rec") || (strings.Contains(c.Text, "forall") || strings.Contains(c.Text, "exists")) && quantifier().MatchString(c.Text)
	})
}

var quantifier = lazyPattern(`\(\s*(forall|exists)\s*\(`)

func readModel(query []*smtlib.Statement, reply *smtlib.Expr) *Model {
	m := &Model{query: query, definitions: map[*smtlib.Statement]definition{}, elements: map[string]string{}, complete: true}
	given := map[string]*smtlib.Expr{}
	for i := 0; reply != nil && i < len(reply.List); i++ {
		if e := reply.List[i]; e.Head() == "define-fun" && len(e.List) == 5 || e.Head() == "declare-fun" && len(e.List) == 4 {
			given[e.List[1].Name()] = e
		}
	}
	for _, c := range query {
		if head := c.Head(); head != "declare-fun" && head != "declare-const" {
			continue
		}
		if d, ok := m.define(c.Arguments(), given); ok {
			m.definitions[c] = d
		} else {
			m.complete = false
		}
	}
	return m
}

func (m *Model) define(declared []*smtlib.Expr, given map[string]*smtlib.Expr) (d definition, ok bool) {
	if len(declared) < 2 {
		return d, false
	}
	var sorts []*smtlib.Expr
	if len(declared) > 2 {
		sorts = declared[1].List
	}
	e := given[declared[0].Name()]
	if e == nil || e.Head() != "define-fun" || len(e.List[2].List) != len(sorts) {
		return d, false
	}
	for i, parameter := range e.List[2].List {
		d.parameters += "(" + parameter.Head() + " " + sorts[i].String() + ")"
		d.arguments += " " + parameter.Head()
	}
	m.nameElements(e.List[4], given, &d)
	d.name, d.sort, d.body = declared[0].Text, declared[len(declared)-1].String(), e.List[4].String()
	return d, true
}

// nameElements puts a constant in place of each element of a declared sort. Z3 declares those in the model, and others write (as @name Sort).
func (m *Model) nameElements(e *smtlib.Expr, given map[string]*smtlib.Expr, d *definition) {
	var sort string
	if declaration := given[e.Name()]; declaration != nil && declaration.Head() == "declare-fun" {
		sort = declaration.List[3].String()
	} else if e.Head() == "as" && len(e.List) == 3 && strings.HasPrefix(e.List[1].Name(), "@") {
		sort = e.List[2].String()
	} else {
		for _, item := range e.List {
			m.nameElements(item, given, d)
		}
		return
	}
	written := e.String()
	if m.elements[written] == "" {
		name := fmt.Sprint(elementPrefix, len(m.elements))
		m.elements[written], d.elements = name, d.elements+"(declare-const "+name+" "+sort+")\n"
		i := slices.IndexFunc(m.sorts, func(list []string) bool { return list[0] == sort })
		if i < 0 {
			i, m.sorts = len(m.sorts), append(m.sorts, []string{sort})
		}
		m.sorts[i] = append(m.sorts[i], name)
	}
	*e = smtlib.Expr{Kind: smtlib.Symbol, Text: m.elements[written]}
}

// script returns the query with each declaration that the model defines as write has it.
func (m *Model) script(write func(*smtlib.Statement, definition) string, asserting bool) string {
	var text strings.Builder
	for _, c := range m.query {
		switch d, defined := m.definitions[c]; {
		case defined:
			text.WriteString(d.elements + write(c, d))
		case c.Role == smtlib.Declaring, c.Role == smtlib.Assertion && asserting, c.Role == smtlib.LogicChoice && m.fitsLogic(c):
			text.WriteString(c.Text)
		case c.Role == smtlib.Assertion && strings.Contains(c.Text, ":named"):
			text.WriteString(c.NamesOnly().Text)
		}
		text.WriteByte('\n')
	}
	for _, list := range m.sorts {
		if len(list) > 2 {
			text.WriteString("(assert (distinct " + strings.Join(list[1:], " ") + "))\n")
		}
	}
	return text.String()
}

// fitsLogic reports whether Z3 takes the definitions under the query's logic. Under none with a name does it take a constant array.
func (m *Model) fitsLogic(choice *smtlib.Statement) bool {
	for _, d := range m.definitions {
		if d.parameters != "" || strings.Contains(d.body, "(as const") || strings.Contains(d.body, "(lambda ") {
			return false
		}
	}
	return !strings.Contains(choice.Text, "HORN")
}

// checkLimit is for what simplifying leaves of a query.
const checkLimit = 100 * time.Millisecond

func unprovenSat(why string) Result { return Result{Status: Sat, Output: unprovenMark + why} }

// substituted returns the query with the model's definitions in the place of its declarations.
func (m *Model) substituted() string {
	return m.script(func(_ *smtlib.Statement, d definition) string {
		return "(define-fun " + d.name + " (" + d.parameters + ") " + d.sort + " " + d.body + ")"
	}, true)
}

func (m *Model) check(ctx context.Context, judge Z3) Result {
	script := m.substituted()
	if m.settled = m.complete && ground.Holds(script); m.settled {
		m.read = true
		return Result{Status: Sat}
	}
	return m.askJudge(ctx, judge, "", script)
}

// checkAsMeant is check for a query that may mean something of its own to Z3. Only Z3 can judge that, under the options that may give the meaning.
func (m *Model) checkAsMeant(ctx context.Context, judge Z3) Result {
	var settings strings.Builder
	for _, c := range m.query {
		if c.Role != smtlib.Setting || newAudit(strangers).option(c) == nil {
			continue
		}
		if name, _, _ := c.Option(); name == defaultTacticOption {
			return unprovenSat("the check has a tactic of its own")
		}
		settings.WriteString(c.Text + "\n")
	}
	return m.askJudge(ctx, judge, settings.String(), m.substituted())
}

func (m *Model) askJudge(ctx context.Context, judge Z3, settings, script string) Result {
	process, err := judge.Start([]string{"-smt2", StandardInput}, false)
	if err != nil {
		return unprovenSat(err.Error())
	}
	defer process.Close()
	defer context.AfterFunc(ctx, process.Kill)()
	if settings != "" {
		process.Send(settings + echoMark())
	}
	process.Send(fmt.Sprintf("%s(check-sat-using (then simplify (try-for smt %d)))\n", script, checkLimit.Milliseconds()))
	process.Finish()
	process.Flush()
	d := dialogue{process: process, deadline: time.Now().Add(patienceFor(script))}
	if settings != "" { // one that it rejects had no effect for the user either
		d.readUpTo(isMark)
	}
	line, _ := d.readUpTo(func(line string) bool {
		return Status(line).Decided() || Status(line) == Unknown || strings.HasPrefix(line, "(error")
	})
	switch m.read = !strings.HasPrefix(line, `(error "line `); Status(line) {
	case Sat:
		return Result{Status: Sat}
	case Unsat:
		return Result{Status: InvalidModel}
	default:
		return unprovenSat(line)
	}
}

// Witness returns commands, but for options, after which a new z3 has this model and can be asked about it.
func (m *Model) Witness() string {
	const (
		// A search has a limit, since the next command may not even be about the model.
		search = "(set-option :timeout 2000)(check-sat)\n"
		lookUp = "(check-sat-using (then (or-else (when has-quantifiers macro-finder) skip) simplify propagate-values solve-eqs smt))\n"
	)
	switch {
	case !m.read, !m.complete && len(m.definitions) == 0:
		return m.bareQuery() + search
	case !m.settled && !m.isQuantified(): // the assertions settle what the model leaves open
		return m.script(pin, true) + lookUp
	case !m.complete:
		return m.script(pin, true) + search
	default: // Z3 could take for ever over the assertions
		return m.script(pin, false) + lookUp
	}
}

const elementPrefix = "element!"

// HasElements reports whether the Witness declares constants of its own, for the elements of declared sorts.
func (m *Model) HasElements() bool { return len(m.elements) > 0 }

// WithoutElements returns the witness's reply to get-model, less the definitions of those constants.
func WithoutElements(reply string) string {
	var kept strings.Builder
	depth := 0 // within such a definition
	for line := range strings.Lines(reply) {
		if depth > 0 || strings.HasPrefix(strings.TrimSpace(line), "(define-fun "+elementPrefix) {
			depth += strings.Count(line, "(") - strings.Count(line, ")")
		} else {
			kept.WriteString(line)
		}
	}
	return kept.String()
}

// pin keeps a declaration, so that get-model shows it, and asserts its definition.
func pin(declaration *smtlib.Statement, d definition) string {
	if d.parameters == "" {
		return declaration.Text + "(assert (= " + d.name + " " + d.body + "))"
	}
	return declaration.Text + "(assert (forall (" + d.parameters + ") (= (" + d.name + d.arguments + ") " + d.body + ")))"
}

func (m *Model) bareQuery() string {
	var text strings.Builder
	for _, c := range m.query {
		if c.Role != smtlib.Setting {
			text.WriteString(c.Text + "\n")
		}
	}
	return text.String()
}

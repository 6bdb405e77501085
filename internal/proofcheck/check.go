// Package proofcheck checks proofs that a script's assertions were normalized and skolemized soundly.
//
// It is the trusted core, and shares only the reader and the term type with what
// writes the proofs. This file follows the script and the proof together; rules.go
// has a function for each rule.
//
// An equality step (= t u) in a context Γ claims that Γ(t) equals u, for all values
// of the variables that Γ fixes. Γ(t) replaces each free variable of t, once, by
// its innermost entry. Two invariants carry the rules: every free variable of t
// has an entry, and every free variable of u, or of an entry, is fixed.
package proofcheck

import (
	"errors"
	"fmt"
	"io"
	"slices"

	"github.com/fastsmt/fastsmt/internal/smtlib"
	"github.com/fastsmt/fastsmt/internal/term"
)

// fact is what a checked step concludes: left ≃ right in a subproof's context, or else a clause.
type fact struct {
	left, right *term.Term
	in          *subproof
	clause      []*term.Term
	rule        string // of a clause; "assume" for an assertion
	assertion   int    // how many had been assumed
}

// subproof is an anchor: it fixes variables, and then gives others values, all at once.
type subproof struct {
	id                      string
	fixed, assigned, values []*term.Term
	hidden                  []*term.Term // the former entries of assigned
	outer                   *subproof
	ids                     []string // of its steps
	last                    *fact
}

// Script is the file that a proof is about.
type Script struct {
	pool     *term.Pool
	commands []smtlib.Command
	names    map[string]bool // all that it declares, defines or names, at any level
}

// ReadScript reads the file that a proof is about.
func ReadScript(exprs []*smtlib.Expr) (Script, error) {
	pool := term.NewPool()
	commands, err := smtlib.ReadVerbatim(pool, exprs)
	names := map[string]bool{}
	for _, command := range commands {
		for _, name := range smtlib.Names(command.Expr) {
			names[name] = true
		}
	}
	return Script{pool, commands, names}, err
}

type checker struct {
	pool  *term.Pool
	free  term.FreeVars
	scope *smtlib.Follower
	facts map[string]*fact
	taken map[string]bool // the script's names

	open      *subproof // nil at the top
	context   term.Table[*term.Term]
	fixed     map[*term.Term]bool
	canonizer *term.Canonizer

	unread    []smtlib.Command
	pending   []*term.Term // the formulas of the last command read, not yet assumed
	place     smtlib.Pos   // of that command
	assumed   int
	concluded bool // the last assumption has led to a normal form
}

// Check returns nil if proof assumes each assertion of the script in turn, and derives a
// normal form from it. Otherwise the error names the first bad step, at its place in proof.
func (s Script) Check(proof io.Reader) error {
	c := &checker{
		pool: s.pool, scope: smtlib.NewFollower(s.pool), facts: map[string]*fact{}, taken: s.names, unread: s.commands, concluded: true,
		fixed: map[*term.Term]bool{}, canonizer: term.NewCanonizer(s.pool, unwritableName),
	}
	c.scope.Verbatim, c.scope.Custom = s.pool.Var, c.namedTerm
	for reader := smtlib.NewTransientReader(proof); ; {
		e, err := reader.Next()
		if errors.Is(err, io.EOF) {
			return c.finish()
		} else if err != nil {
			return err
		}
		if err := c.command(e); err != nil {
			return blame(e, err)
		}
	}
}

func blame(command *smtlib.Expr, err error) error {
	place, message := command.Pos, err.Error()
	if placed := (*smtlib.Error)(nil); errors.As(err, &placed) {
		place, message = placed.Pos, placed.Message
	}
	if i := slices.IndexFunc(command.List, func(e *smtlib.Expr) bool { return e.Kind == smtlib.Symbol && e != command.List[0] }); i > 0 {
		return place.Errorf("%s %s: %s", command.Head(), command.List[i].Brief(), message)
	}
	return place.Errorf("%s", message)
}

// namedTerm reads (! term :named name). The name is a mere abbreviation, so the term may have free variables.
// It must be new, or else a step would not mean what it says.
func (c *checker) namedTerm(e *smtlib.Expr) (*term.Term, error) {
	if e.Head() != "!" {
		return nil, nil
	}
	if len(e.List) != 4 || e.List[2].Text != ":named" || e.List[3].Kind != smtlib.Symbol {
		return nil, e.Pos.Errorf("expected (! term :named name)")
	}
	t, err := c.scope.Term(e.List[1])
	switch name := e.List[3]; {
	case err != nil:
		return nil, err
	case smtlib.IsBuiltin(name.Name()):
		return nil, name.Pos.Errorf("%s is built in, and cannot name a term", name.Brief())
	case c.taken[name.Name()] || c.scope.Knows(name.Name()):
		return nil, name.Pos.Errorf("%s already has a meaning, and cannot name a term", name.Brief())
	default:
		c.scope.Bind(name.Name(), t)
		return t, nil
	}
}

func (c *checker) command(e *smtlib.Expr) error {
	switch head := e.Head(); {
	case head == "assume" && len(e.List) == 3:
		return c.assume(e.List[1], e.List[2])
	case head == "anchor" && len(e.List) == 5 && e.List[1].Text == ":step" && e.List[3].Text == ":args":
		return c.anchor(e.List[2].Name(), e.List[4].List)
	case head == "step" && len(e.List) >= 5 && len(e.List)%2 == 1 && e.List[2].Head() == "cl" && e.List[3].Text == ":rule":
		return c.step(e.List[1], e.List[2].List[1:], e.List[4].Name(), e.List[5:])
	default:
		return fmt.Errorf("expected (assume id formula), (anchor :step id :args (...)) or (step id (cl ...) :rule name ...), found %s", e.Brief())
	}
}

// nextAssertion follows the script to its next assertion. It returns nil after the last.
func (c *checker) nextAssertion() (*term.Term, error) {
	if !c.concluded {
		return nil, fmt.Errorf("no normal form was derived for the assertion at line %d of the script", c.place.Line)
	}
	for ; len(c.pending) == 0 && len(c.unread) > 0; c.unread = c.unread[1:] {
		if command := c.unread[0]; command.Asserts() {
			c.pending, c.place = command.Terms, command.Pos
		} else if len(command.Terms) == 0 {
			if _, err := c.scope.Read(command.Expr); err != nil {
				return nil, err
			}
		}
	}
	if len(c.pending) == 0 {
		return nil, nil
	}
	assertion := c.pending[0]
	c.pending = c.pending[1:]
	return assertion, nil
}

func (c *checker) assume(id, e *smtlib.Expr) error {
	if c.open != nil {
		return errors.New("an assumption inside a subproof")
	}
	assertion, err := c.nextAssertion()
	if err != nil {
		return err
	}
	if assertion == nil {
		return errors.New("the script has no further assertion")
	}
	formula, err := c.scope.Formula(e)
	if err != nil {
		return err
	}
	if !c.same(formula, assertion) {
		return fmt.Errorf("this is not the script's next assertion, at line %d", c.place.Line)
	}
	c.assumed, c.concluded = c.assumed+1, false
	return c.record(id, &fact{clause: []*term.Term{formula}, rule: "assume"})
}

func (c *checker) finish() error {
	if c.open != nil {
		return fmt.Errorf("the proof ends before step %s closes its subproof", c.open.id)
	}
	assertion, err := c.nextAssertion()
	if assertion != nil {
		return fmt.Errorf("the proof ends without the assertion at line %d of the script", c.place.Line)
	}
	return err
}

func (c *checker) record(id *smtlib.Expr, f *fact) error {
	if id.Name() == "" || c.facts[id.Name()] != nil {
		return errors.New("its id must be a symbol that no other step in scope has")
	}
	f.in, f.assertion, c.facts[id.Name()] = c.open, c.assumed, f
	if c.open != nil {
		c.open.last, c.open.ids = f, append(c.open.ids, id.Name())
	}
	return nil
}

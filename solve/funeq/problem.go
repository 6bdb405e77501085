package funeq

import (
	"errors"
	"fmt"
	"slices"

	"github.com/fastsmt/fastsmt/internal/smtlib"
	"github.com/fastsmt/fastsmt/internal/term"
	"github.com/fastsmt/fastsmt/solve/funeq/internal/builtin"
	"github.com/fastsmt/fastsmt/solve/funeq/internal/poly"
	"github.com/fastsmt/fastsmt/solve/funeq/internal/text"
)

// Problem is a set of assertions about unknown real functions and constants.
type Problem struct {
	pool       *term.Pool
	symbols    []*term.Term
	assertions []*term.Term
	sorts      []*term.Term              // say of each symbol that was an Int one that its values are integers
	originals  map[*term.Term]*term.Term // of the symbols that were made real
	domains    map[*term.Term]text.Set   // as a text declares them
	reading    []string
	famous     []*term.Term // constants such as π
	isText     bool         // a constant that is free keeps its name
}

func (p *Problem) formulas() []*term.Term { return slices.Concat(p.sorts, p.assertions) }

// Reading returns the problem as it was understood, a line at a time.
func (p *Problem) Reading() []string { return slices.Clone(p.reading) }

// ParseScript reads a problem in SMT-LIB: what is declared and asserted before the first check-sat.
func ParseScript(script string) (*Problem, error) {
	commands, err := smtlib.Parse(script)
	if err != nil {
		return nil, err
	}
	scope := smtlib.NewScope(term.NewPool())
	var assertions []*term.Term
	for _, command := range commands {
		head := command.Head()
		if head == "check-sat" || head == "exit" {
			break
		}
		if declared, err := scope.Declare(command); err != nil {
			return nil, err
		} else if declared || slices.Contains([]string{"set-info", "set-logic", "set-option", "get-info", "echo"}, head) {
			continue
		}
		if head != "assert" || len(command.List) != 2 {
			return nil, command.Pos.Errorf("expected a declaration or (assert formula), found %s", command.Brief())
		}
		assertion, err := scope.Formula(command.List[1])
		if err != nil {
			return nil, err
		}
		if slices.ContainsFunc(term.Subterms(assertion), isHigherOrder) {
			return nil, command.Pos.Unsupported("a function as a value")
		}
		assertions = append(assertions, assertion)
	}
	if err := checkSize(scope.Declared(), assertions); err != nil {
		return nil, err
	}
	p := overReals(scope.Pool, scope.Declared(), assertions)
	if err := p.validate(); err != nil {
		return p, err
	}
	for _, symbol := range p.symbols {
		if original := p.originals[symbol]; original != nil {
			p.reading = append(p.reading, formatSort(original))
		}
	}
	for _, assertion := range p.assertions {
		p.reading = append(p.reading, text.Format(assertion))
	}
	return p, nil
}

func isReserved(t *term.Term) bool { return builtin.Of(t) != "" }

func (p *Problem) validate() error {
	if i := slices.IndexFunc(p.symbols, isReserved); i >= 0 {
		return fmt.Errorf("%s: names that start with %q are reserved", p.symbols[i].Name(), builtin.Prefix)
	}
	if !slices.ContainsFunc(p.symbols, func(s *term.Term) bool { return isFunction(s) && poly.IsReal(s) }) {
		return errors.New("there is no unknown function of reals or integers, such as f in f(x) or (declare-fun f (Real) Real)")
	}
	return nil
}

func checkSize(symbols, assertions []*term.Term) error {
	if size := len(term.Subterms(assertions...)) + len(symbols); size > maxSubterms {
		return fmt.Errorf("the problem has %d subterms, and the limit is %d", size, maxSubterms)
	}
	return nil
}

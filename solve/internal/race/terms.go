package race

import (
	"slices"

	"github.com/fastsmt/fastsmt/internal/smtlib"
	"github.com/fastsmt/fastsmt/internal/term"
)

// Terms reads the commands of a stack as terms, when asked and only once. The zero value is ready.
type Terms struct {
	scope    *smtlib.Scope
	read     []*smtlib.Statement // each has a level of scope
	formulas []*term.Term        // for each of read; nil unless it asserts
	failed   *smtlib.Statement   // the next one, if it could not be read
	fault    error
}

// Scope returns the declarations that have been read.
func (t *Terms) Scope() *smtlib.Scope {
	if t.scope == nil {
		t.scope = smtlib.NewScope(term.NewPool())
	}
	return t.scope
}

// AdmitTheories lets Terms read bit-vectors. Only the higher-order engine takes
// them, so a first-order script is spared the making of those terms.
func (t *Terms) AdmitTheories() {
	if !t.Scope().Theories {
		t.scope.Theories, t.failed = true, nil
	}
}

// follow brings the scope to the state of stack.
func (t *Terms) follow(stack *smtlib.Stack) error {
	all, scope := stack.Statements(), t.Scope()
	for n := len(t.read); n > len(all) || n > 0 && t.read[n-1] != all[n-1]; n-- {
		scope.Pop()
		t.read, t.formulas = t.read[:n-1], t.formulas[:n-1]
	}
	for _, c := range all[len(t.read):] {
		if c == t.failed {
			return t.fault
		}
		scope.Push()
		formula, err := Elaborate(scope, c)
		if err != nil {
			scope.Pop()
			t.failed, t.fault = c, err
			return err
		}
		t.read, t.formulas = append(t.read, c), append(t.formulas, formula)
	}
	return nil
}

// Try returns the formula that c would assert after stack, if any.
func (t *Terms) Try(stack *smtlib.Stack, c *smtlib.Statement) (*term.Term, error) {
	if err := t.follow(stack); err != nil {
		return nil, err
	}
	t.scope.Push()
	defer t.scope.Pop()
	return Elaborate(t.scope, c)
}

// Formulas returns the assertions of stack, and then the assumptions.
func (t *Terms) Formulas(stack *smtlib.Stack, assumptions []*smtlib.Expr) ([]*term.Term, error) {
	if err := t.follow(stack); err != nil {
		return nil, err
	}
	formulas := slices.DeleteFunc(slices.Clone(t.formulas), func(formula *term.Term) bool { return formula == nil })
	t.scope.Push()
	defer t.scope.Pop()
	for _, assumption := range assumptions {
		formula, err := t.scope.Formula(assumption)
		if err != nil {
			return nil, err
		}
		formulas = append(formulas, formula)
	}
	return formulas, nil
}

// Elaborate carries out a declaration, or returns the formula of an assertion. It passes over a command with no text.
func Elaborate(scope *smtlib.Scope, c *smtlib.Statement) (*term.Term, error) {
	if c.Text == "" || c.Role != smtlib.Declaring && c.Role != smtlib.Assertion && c.Role != smtlib.Extension {
		return nil, nil
	}
	e, err := c.Parse()
	if err != nil {
		return nil, err
	}
	switch declares, err := scope.Declare(e); {
	case declares:
		return nil, err
	case c.Head() != "assert":
		return nil, c.Pos.Unsupported("the command " + c.Head())
	case len(e.List) != 2:
		return nil, c.Pos.Errorf("expected (assert formula)")
	case c.Role == smtlib.Declaring: // it only defines names
		_, err = scope.Formula(e.List[1])
		return nil, err
	default:
		return scope.Formula(e.List[1])
	}
}

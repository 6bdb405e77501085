package solve

import (
	"slices"

	"github.com/fastsmt/fastsmt/internal/term"
)

// usesHigherOrder reports whether a function occurs in formulas other than at the head of a full application.
func usesHigherOrder(formulas ...*term.Term) bool {
	return slices.ContainsFunc(term.Subterms(formulas...), func(t *term.Term) bool {
		args := t.Args()
		if t.Op() == term.Apply && args[0].Op() == term.Symbol {
			args = args[1:]
		}
		return t.Op() == term.Choice || slices.ContainsFunc(args, func(arg *term.Term) bool { return arg.Sort().IsFunction() })
	})
}

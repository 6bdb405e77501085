package lower

// Z3 reasons about constant arrays and lambdas as if an uninterpreted index sort
// were infinite, and makes such arrays itself to instantiate a quantifier. So it
// can refute a formula that has only finite models. For a refutation, a function
// on such a sort is therefore an element of a new sort, with a symbol that applies
// it. That sort may lack functions, so this encoding can only refute.

import (
	"github.com/fastsmt/fastsmt/internal/term"
)

func mentionsUninterpreted(sort *term.Sort) bool {
	return sort.Reaches(isUninterpreted)
}

// functionSort lowers the functions from one argument to a result, which may be a function again.
func (l *lowering) functionSort(argument, result *term.Sort) *term.Sort {
	l.hasFunctions = true
	from, to := l.sort(argument), l.sort(result)
	if mayBeFinite := len(l.universe) == 0 && mentionsUninterpreted(argument); !mayBeFinite || !l.encoding.Opaque {
		l.hasOpenIndex = l.hasOpenIndex || mayBeFinite
		return term.NewSort("Array", from, to)
	}
	sort := term.NewSort(l.name("Function"))
	apply := l.pool.Symbol(l.name("apply"), term.FunctionSort([]*term.Sort{sort, from}, to))
	l.opaque, l.appliers[sort] = append(l.opaque, sort), apply

	f, g, x := l.pool.Var(l.name("x"), sort), l.pool.Var(l.name("x"), sort), l.pool.Var(l.name("x"), from)
	agree := l.pool.Make(term.Forall, x, l.pool.Make(term.Eq, l.pool.Apply(apply, f, x), l.pool.Apply(apply, g, x)))
	l.axioms = append(l.axioms, l.pool.Make(term.Forall, f, g, l.pool.Make(term.Implies, agree, l.pool.Make(term.Eq, f, g))))
	return sort
}

// applyAll applies a lowered function to lowered arguments.
func (l *lowering) applyAll(function *term.Term, args []*term.Term) *term.Term {
	for _, arg := range args {
		if apply := l.appliers[function.Sort()]; apply != nil {
			function = l.pool.Apply(apply, function, arg)
		} else {
			function = l.pool.Make(term.Select, function, arg)
		}
	}
	return function
}

// canRefute reports whether Z3's unsat would hold for the formula that was lowered.
func (l *lowering) canRefute() bool {
	return len(l.universe) == 0 && (!l.hasOpenIndex || !l.makesArrays)
}

// canSatisfy reports whether Z3's model could be read back.
func (l *lowering) canSatisfy() bool { return len(l.opaque) == 0 }

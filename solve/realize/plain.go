package realize

// Plain assertions that apply their functions at one tuple of variables are a SyGuS problem in
// other words, and a total program is a model of them. The lack of one is not taken for unsat:
// nothing confirms that a precondition is the weakest.

import (
	"cmp"
	"context"
	"slices"
	"strconv"

	"github.com/fastsmt/fastsmt/internal/smtlib"
	"github.com/fastsmt/fastsmt/internal/term"
	"github.com/fastsmt/fastsmt/internal/z3"
)

// maxPlainSubterms bounds what is tried on a query that did not ask for synthesis.
const maxPlainSubterms = 5000

// IsSpecification reports whether assertions are small, linear, and each of
// them says what the values of some functions are to be at a single tuple of arguments.
func IsSpecification(pool *term.Pool, assertions []*term.Term) bool {
	return readPlain(pool, pool.And(assertions...)) != nil
}

// Check answers sat if it finds functions that meet assertions, and else unknown.
// The model has a define-fun command for each of symbols.
func Check(ctx context.Context, pool *term.Pool, symbols, assertions []*term.Term) (answer z3.Answer, model string, err error) {
	lib, err := z3.Load("")
	if err != nil {
		return z3.Unknown, "", err
	}
	values, err := chooseConstants(ctx, lib, pool, assertions)
	if values == nil {
		return z3.Unknown, "", err
	}
	problems := readPlain(pool, pool.Substitute(pool.And(assertions...), values))
	if problems == nil || slices.ContainsFunc(symbols, func(symbol *term.Term) bool { return !hasValues(symbol.Sort().Range()) }) {
		return z3.Unknown, "", nil
	}
	var defined []string
	for _, p := range problems {
		y := newSynthesis(p, lib)
		r, err := y.solve(ctx)
		if err != nil || r.verdict != total {
			return z3.Unknown, "", err
		}
		definitions, err := y.largestConfirmed(ctx, r)
		if err != nil {
			return z3.Unknown, "", err
		}
		model += definitions
		for _, s := range p.signatures {
			defined = append(defined, s.name)
		}
	}
	for _, symbol := range symbols {
		if !slices.Contains(defined, symbol.Name()) {
			value := cmp.Or(values[symbol], constantOf(pool, term.Value{Number: zero}, symbol.Sort().Range()))
			model += smtlib.Definition(symbol.Name(), parametersOf(pool, symbol), value) + "\n"
		}
	}
	return z3.Sat, model, nil
}

func isFunction(t *term.Term) bool { return t.Sort().IsFunction() }

// chooseConstants returns values for the constants that meet some instances of the assertions, or nil.
func chooseConstants(ctx context.Context, lib *z3.Library, pool *term.Pool, assertions []*term.Term) (assignment, error) {
	values, constants := assignment{}, slices.DeleteFunc(term.Symbols(assertions...), isFunction)
	if len(constants) == 0 {
		return values, nil
	}
	solver := lib.NewSolver(pool)
	defer solver.Close()
	g := newGrounder(pool)
	g.collect(occurrenceOf(), assertions...)
	solver.Assert(g.ground(pool.And(assertions...), term.Negative, maxInstances))
	if found, err := satisfiable(ctx, solver); !found {
		return nil, err
	}
	chosen, err := solver.Values(constants...)
	if err != nil {
		return nil, err
	}
	for i, symbol := range constants {
		values[symbol] = constantOf(pool, chosen[i], symbol.Sort())
	}
	return values, nil
}

func constantOf(pool *term.Pool, value term.Value, sort *term.Sort) *term.Term {
	if sort == term.Bool {
		return pool.Bool(value.Truth)
	}
	return pool.Number(value.Number, sort)
}

func parametersOf(pool *term.Pool, function *term.Term) (params []*term.Term) {
	for i, sort := range function.Sort().Domain() {
		params = append(params, pool.Var("x!"+strconv.Itoa(i), sort))
	}
	return params
}

// readPlain returns a problem for each group of functions of formula with the same parameters,
// or nil if one is beyond the method. The constants are uncomputable.
func readPlain(pool *term.Pool, formula *term.Term) (problems []*problem) {
	subterms := term.Subterms(formula)
	if len(subterms) > maxPlainSubterms || slices.ContainsFunc(subterms, func(t *term.Term) bool {
		return !hasValues(t.Sort().Range()) || isFunction(t) && t.Op() != term.Symbol
	}) {
		return nil
	}
	g := newGrounder(pool)
	g.collect(occurrenceOf())
	conjuncts := term.Conjuncts(g.ground(formula, term.Positive, maxInstances))
	if !g.isExact {
		return nil
	}
	functions := functionsOf(conjuncts...)
	for len(functions) > 0 {
		r := sygusReader{problem: &problem{scope: smtlib.NewScope(pool), sygus: true}}
		for _, function := range functions {
			if slices.Equal(function.Sort().Domain(), functions[0].Sort().Domain()) {
				r.want(function, parametersOf(pool, function))
			}
		}
		isOwn := func(function *term.Term) bool { return slices.Contains(r.functions, function) }
		var constraints []statement
		for _, conjunct := range conjuncts {
			if called := functionsOf(conjunct); len(called) == 0 || slices.ContainsFunc(called, isOwn) {
				constraints = append(constraints, statement{formula: conjunct})
			}
		}
		if len(functionsOf(formulasOf(constraints)...)) > len(r.functions) || r.specify(term.Symbols(formulasOf(constraints)...), nil, constraints) != nil {
			return nil
		}
		problems, functions = append(problems, r.problem), slices.DeleteFunc(functions, isOwn)
	}
	return problems
}

func functionsOf(formulas ...*term.Term) []*term.Term {
	return slices.DeleteFunc(term.Symbols(formulas...), func(t *term.Term) bool { return !isFunction(t) })
}

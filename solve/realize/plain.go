package realize

// Plain assertions that apply their functions at one tuple of variables are a SyGuS problem in
// other words, and a total program is a model of them. The lack of one is not taken for unsat:
// nothing confirms that a precondition is the weakest.

import (
	"context"
	"slices"
	"strconv"
	"strings"

	"github.com/fastsmt/fastsmt/internal/smtlib"
	"github.com/fastsmt/fastsmt/internal/term"
	"github.com/fastsmt/fastsmt/internal/z3"
)

// maxPlainSubterms bounds what is tried on a query that did not ask for synthesis.
const maxPlainSubterms = 5000

// IsSpecification reports whether assertions are small, linear, and say of functions with
// the same parameters what their values are to be at each single tuple of arguments.
func IsSpecification(pool *term.Pool, assertions []*term.Term) bool {
	return readPlain(pool, assertions) != nil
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
	p := readPlain(pool, term.Conjuncts(pool.Substitute(pool.And(assertions...), values)))
	if p == nil {
		return z3.Unknown, "", nil
	}
	var others strings.Builder
	for _, symbol := range symbols {
		switch value, sort := values[symbol], symbol.Sort().Range(); {
		case slices.ContainsFunc(p.signatures, func(s signature) bool { return s.name == symbol.Name() }):
		case !hasValues(sort):
			return z3.Unknown, "", nil
		default:
			if value == nil {
				value = constantOf(pool, term.Value{Number: zero}, sort)
			}
			others.WriteString(smtlib.Definition(symbol.Name(), parametersOf(pool, symbol), value) + "\n")
		}
	}
	y := newSynthesis(p, lib)
	r, err := y.solve(ctx)
	if err != nil || r.verdict != total {
		return z3.Unknown, "", err
	}
	definitions, err := y.largestConfirmed(ctx, r)
	if err != nil {
		return z3.Unknown, "", err
	}
	return z3.Sat, definitions + others.String(), nil
}

func isFunction(t *term.Term) bool { return t.Sort().IsFunction() }

// chooseConstants returns values for the constants that meet the assertions without quantifiers, or nil.
func chooseConstants(ctx context.Context, lib *z3.Library, pool *term.Pool, assertions []*term.Term) (assignment, error) {
	values, constants := assignment{}, slices.DeleteFunc(term.Symbols(assertions...), isFunction)
	if len(constants) == 0 {
		return values, nil
	}
	solver := lib.NewSolver(pool)
	defer solver.Close()
	solver.Assert(slices.DeleteFunc(term.Conjuncts(assertions...), (*term.Term).HasVar)...)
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

// readPlain returns the problem of finding the functions of assertions for all values of the constants, or nil if it is beyond the method.
func readPlain(pool *term.Pool, assertions []*term.Term) *problem {
	subterms := term.Subterms(assertions...)
	if len(subterms) > maxPlainSubterms || slices.ContainsFunc(subterms, func(t *term.Term) bool {
		return !hasValues(t.Sort().Range()) || isFunction(t) && t.Op() != term.Symbol
	}) {
		return nil
	}
	r := sygusReader{problem: &problem{scope: smtlib.NewScope(pool), sygus: true}}
	for _, function := range term.Symbols(assertions...) {
		if !isFunction(function) {
			continue
		}
		if r.functions != nil && !slices.Equal(function.Sort().Domain(), r.functions[0].Sort().Domain()) {
			return nil
		}
		r.want(function, parametersOf(pool, function))
	}
	g := grounder{pool: pool, skolems: map[*term.Term][]*term.Term{}, isExact: true}
	g.collect(occurrenceOf())
	constraints := make([]statement, len(assertions))
	for i, assertion := range assertions {
		constraints[i].formula = g.ground(assertion, term.Positive, maxInstances)
	}
	if r.functions == nil || !g.isExact || r.specify(term.Symbols(formulasOf(constraints)...), nil, constraints) != nil {
		return nil
	}
	return r.problem
}

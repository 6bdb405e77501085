package realize

// A SyGuS problem is single-invocation when each constraint calls the functions at one tuple of
// arguments. That tuple becomes the inputs, the calls become the outputs, and every
// other variable is uncomputable.

import (
	"slices"

	"github.com/fastsmt/fastsmt/internal/smtlib"
	"github.com/fastsmt/fastsmt/internal/term"
)

// isSyGuS leaves out declare-var, which Z3's Horn clause scripts use too.
func isSyGuS(command *smtlib.Expr) bool {
	return command.Head() == "synth-fun" || command.Head() == "synth-inv"
}

type sygusReader struct {
	*problem
	functions []*term.Term
	rules     *smtlib.Expr // of a grammar
}

func readSyGuS(commands []*smtlib.Expr) (*problem, error) {
	r := sygusReader{problem: &problem{scope: smtlib.NewScope(term.NewPool()), sygus: true}}
	var assumes, constraints []*smtlib.Expr
	for _, command := range commands {
		var err error
		switch head := command.Head(); {
		case head == "synth-fun":
			err = r.declareFunction(command)
		case head == "declare-var":
			err = r.declareVariable(command)
		case head == "assume":
			assumes = append(assumes, command)
		case head == "constraint":
			constraints = append(constraints, command)
		case isUncomputableOption(command):
			err = command.Pos.Unsupported("in SyGuS, the option :uncomputable")
		default:
			err = r.declare(command)
		}
		if err != nil {
			return nil, err
		}
	}
	if len(r.functions) == 0 {
		return nil, errNothingAsked
	}
	statements, err := r.statements(slices.Concat(assumes, constraints))
	if err != nil {
		return nil, err
	}
	if err = r.specify(r.scope.Declared(), statements[:len(assumes)], statements[len(assumes):]); err == nil && r.rules != nil {
		err = r.restrict()
	}
	return r.problem, err
}

// restrict reads the grammar, once the specification is known.
func (r *sygusReader) restrict() (err error) {
	if len(r.functions) > 1 {
		return r.rules.Pos.Unsupported("a grammar in a problem with several functions")
	}
	for _, symbol := range slices.Concat(r.inputs, r.outputs, r.uncomputable) {
		if !hasValues(symbol.Sort()) {
			return r.rules.Pos.Unsupported("a grammar in a problem with the sort " + symbol.Sort().String())
		}
	}
	r.grammar, err = readGrammar(r.scope, r.rules, r.signatures[0].params, r.outputs[0].Sort(), r.specification)
	return err
}

func (r *sygusReader) declareVariable(command *smtlib.Expr) error {
	if len(command.List) != 3 {
		return command.Pos.Errorf("expected (declare-var name sort)")
	}
	sort, err := r.scope.Sort(command.List[2])
	if err == nil {
		_, err = r.scope.DeclareSymbol(command.List[1], sort)
	}
	return err
}

func (r *sygusReader) declareFunction(command *smtlib.Expr) error {
	items := command.List
	if len(items) < 4 || len(items) > 6 {
		return command.Pos.Errorf("expected (synth-fun name ((parameter sort) ...) sort), perhaps with a grammar at its end")
	} else if len(items) > 4 {
		r.rules = items[len(items)-1] // a list of the nonterminals may come first, which says nothing more
	}
	params, _, err := r.scope.Under(items[2], &smtlib.Expr{Kind: smtlib.Numeral, Text: "0"}, nil)
	if err != nil {
		return err
	}
	sort, err := r.scope.Sort(items[3])
	if err != nil {
		return err
	}
	if err := checkSort(sort, false, items[3].Pos); err != nil {
		return err
	}
	domain := make([]*term.Sort, len(params))
	for i, param := range params {
		domain[i] = param.Sort()
	}
	if len(r.functions) > 0 && !slices.Equal(domain, r.functions[0].Sort().Domain()) {
		return items[2].Pos.Unsupported("synthesis of functions with different parameter sorts")
	}
	function, err := r.scope.DeclareSymbol(items[1], term.FunctionSort(domain, sort))
	if err != nil {
		return err
	}
	r.want(function, params)
	return nil
}

// want adds function to those that are to be found.
func (r *sygusReader) want(function *term.Term, params []*term.Term) {
	pool := r.scope.Pool
	r.functions = append(r.functions, function)
	r.signatures = append(r.signatures, signature{function.Name(), params})
	r.outputs = append(r.outputs, pool.Symbol(pool.FreshName(function.Name()), function.Sort().Range()))
}

// arguments returns the tuple at which formulas call the functions, nil without a call, and whether there is at most one.
func (r *sygusReader) arguments(formulas ...*term.Term) (tuple []*term.Term, single bool) {
	for _, t := range term.Subterms(formulas...) {
		if t.Op() == term.Apply && slices.Contains(r.functions, t.Arg(0)) {
			if tuple != nil && !slices.Equal(tuple, t.Args()[1:]) {
				return nil, false
			}
			tuple = t.Args()[1:]
		}
	}
	return tuple, true
}

// withOutputs replaces the calls at tuple.
func (r *sygusReader) withOutputs(formula *term.Term, tuple []*term.Term) *term.Term {
	calls := assignment{}
	for i, function := range r.functions {
		if len(tuple) == len(function.Sort().Domain()) {
			calls[r.scope.Pool.Apply(function, tuple...)] = r.outputs[i]
		}
	}
	return r.scope.Pool.Substitute(formula, calls)
}

func (r *sygusReader) specify(symbols []*term.Term, assumptions, constraints []statement) error {
	pool, all := r.scope.Pool, slices.Concat(assumptions, constraints)
	if tuple, _ := r.arguments(formulasOf(all)...); tuple != nil && len(term.Symbols(tuple...)) == len(tuple) &&
		!slices.ContainsFunc(tuple, func(t *term.Term) bool { return t.Op() != term.Symbol }) {
		r.inputs = tuple
		for i, s := range all {
			all[i].formula = r.withOutputs(s.formula, tuple)
		}
		count := len(assumptions)
		r.specification = pool.Make(term.Implies, pool.And(formulasOf(all[:count])...), pool.And(formulasOf(all[count:])...))
	} else {
		var err error
		if all, err = r.equateArguments(pool.And(formulasOf(assumptions)...), constraints); err != nil {
			return err
		}
		r.specification = pool.And(formulasOf(all)...)
	}
	r.computable = r.inputs
	for _, symbol := range symbols {
		if !slices.Contains(r.inputs, symbol) && !slices.Contains(r.functions, symbol) {
			r.uncomputable = append(r.uncomputable, symbol)
		}
	}
	return r.checkFragment(all)
}

// equateArguments makes fresh inputs, and has each conjunct of a constraint apply where they equal its arguments.
func (r *sygusReader) equateArguments(assumption *term.Term, constraints []statement) ([]statement, error) {
	pool := r.scope.Pool
	for _, param := range r.signatures[0].params {
		r.inputs = append(r.inputs, pool.Symbol(pool.FreshName(param.Name()), param.Sort()))
	}
	var guarded []statement
	for _, s := range constraints {
		for _, conjunct := range term.Conjuncts(s.formula) {
			formula := pool.Make(term.Implies, assumption, conjunct)
			tuple, single := r.arguments(formula)
			if !single {
				return nil, s.pos.Unsupported("a constraint that is not single-invocation (its calls have different arguments)")
			}
			formula = r.withOutputs(formula, tuple)
			for i, arg := range tuple {
				formula = pool.Make(term.Implies, pool.Make(term.Eq, r.inputs[i], arg), formula)
			}
			guarded = append(guarded, statement{formula, s.pos})
		}
	}
	return guarded, nil
}

package conversation

// Z3 can neither read a higher-order model nor confirm a solution of a
// functional equation. Questions about those are answered here, by putting the
// model's definitions in the place of the script's declarations.

import (
	"math/big"
	"slices"
	"strings"

	"github.com/fastsmt/fastsmt/internal/smtlib"
	"github.com/fastsmt/fastsmt/internal/term"
	"github.com/fastsmt/fastsmt/internal/z3"
	"github.com/fastsmt/fastsmt/solve/higherorder"
	"github.com/fastsmt/fastsmt/solve/internal/race"
)

func (c *conversation) answerFromModel(s *smtlib.Statement) {
	var reply string
	e, err := s.Parse()
	switch {
	case err != nil:
	case s.Head() == "get-model":
		for _, definition := range c.verdict.Model {
			reply += "  " + definition.String() + "\n"
		}
		reply = "(\n" + reply + ")"
	case s.Head() == "get-value" && len(e.List) == 2 && len(e.List[1].List) > 0:
		var values []string
		values, err = c.values(e.List[1].List)
		for i, value := range values {
			values[i] = "(" + e.List[1].List[i].String() + " " + value + ")"
		}
		reply = "(" + strings.Join(values, "\n ") + ")"
	case s.Head() == "eval" && len(e.List) > 1:
		var values []string
		values, err = c.values(e.List[1:2])
		reply = strings.Join(values, "")
	default:
		err = s.Pos.Unsupported(e.Brief() + " on a model from the " + c.verdict.Engine + " engine")
	}
	if err != nil {
		c.reject(err)
	} else {
		c.print(reply + "\n")
	}
}

func (c *conversation) values(exprs []*smtlib.Expr) ([]string, error) {
	scope, err := c.modelScope()
	if err != nil {
		return nil, err
	}
	ctx, cancel := c.limited(c.ctx)
	defer cancel()
	r := reducer{pool: scope.Pool}
	r.decide = func(formula *term.Term) z3.Answer {
		answer, _, _ := higherorder.Check(ctx, c.racer.Workers(), r.pool, nil, append(r.universe(scope.Declared()), formula)) // else unknown
		return answer
	}
	values := make([]string, len(exprs))
	for i, e := range exprs {
		t, err := scope.Term(e)
		if err != nil {
			return nil, err
		}
		values[i] = c.printValue(r.reduce(t))
	}
	return values, nil
}

// printValue leaves operations on bit-vectors to Z3, since our evaluator has none.
func (c *conversation) printValue(t *term.Term) string {
	text := smtlib.Print(t)
	computes := func(t *term.Term) bool { return t.Op() == term.Theory && len(t.Args()) > 0 }
	if t.Sort().IsFunction() || !slices.ContainsFunc(term.Subterms(t), computes) {
		return text
	}
	value, err := c.askBlank("(simplify " + text + ")")
	if err != nil || value == "" || z3.FirstError(value) != nil {
		return text
	}
	return strings.TrimSpace(value)
}

// modelScope returns a scope in which each declared symbol is defined by the model.
func (c *conversation) modelScope() (*smtlib.Scope, error) {
	scope := smtlib.NewScope(term.NewPool())
	scope.Theories = true
	var sorts, definitions []*smtlib.Statement
	for _, s := range c.stack.Statements() {
		switch s.Head() {
		case "declare-sort", "define-sort", "declare-datatype", "declare-datatypes":
			sorts = append(sorts, s)
		case "define-fun", "define-const", "assert":
			if s.Role == smtlib.Declaring || strings.Contains(s.Text, ":named") {
				definitions = append(definitions, s)
			}
		}
	}
	for _, definition := range c.verdict.Model {
		sorts = append(sorts, smtlib.NewStatement(definition.String(), definition.Pos))
	}
	for _, s := range slices.Concat(sorts, definitions) {
		if _, err := race.Elaborate(scope, s); err != nil {
			return nil, err
		}
	}
	return scope, nil
}

// reducer evaluates terms whose only symbols are the elements of declared sorts.
type reducer struct {
	pool   *term.Pool
	free   term.FreeVars
	decide func(*term.Term) z3.Answer // for quantifiers and equations between functions
}

// universe returns formulas that say that elements all differ, and that their sorts have no others.
func (r *reducer) universe(elements []*term.Term) []*term.Term {
	var formulas []*term.Term
	for i, element := range elements {
		isPeer := func(other *term.Term) bool { return other.Sort() == element.Sort() }
		if slices.ContainsFunc(elements[:i], isPeer) {
			continue
		}
		v := r.pool.Var(r.pool.FreshName("e"), element.Sort())
		var cases, peers []*term.Term
		for _, other := range elements {
			if isPeer(other) {
				cases, peers = append(cases, r.pool.Make(term.Eq, v, other)), append(peers, other)
			}
		}
		if formulas = append(formulas, r.pool.Make(term.Forall, v, r.pool.Or(cases...))); len(peers) > 1 {
			formulas = append(formulas, r.pool.Make(term.Distinct, peers...))
		}
	}
	return formulas
}

// reduce evaluates t as far as it can.
func (r *reducer) reduce(t *term.Term) *term.Term {
	pool := r.pool
	return pool.Rewrite(t, func(t *term.Term) *term.Term {
		switch t = pool.FoldMember(t); {
		case t.Op() == term.Apply && t.Arg(0).Op() == term.Lambda:
			vars, args := t.Arg(0).Bound(), t.Args()[1:]
			count := min(len(vars), len(args))
			actual := map[*term.Term]*term.Term{}
			for i := range count {
				actual[vars[i]] = args[i]
			}
			body := pool.Bind(term.Lambda, vars[count:], t.Arg(0).Body())
			return r.reduce(pool.Apply(pool.Substitute(body, actual), args[count:]...))
		case t.Op() == term.Ite && t.Arg(0).Op() == term.True:
			return t.Arg(1)
		case t.Op() == term.Ite && t.Arg(0).Op() == term.False:
			return t.Arg(2)
		case t.Op() == term.Eq && t.Arg(0) == t.Arg(1):
			return pool.Bool(true)
		case !r.free.Closed(t) || t.Sort() != term.Bool && !t.Sort().IsNumeric():
			return t
		}
		value, err := term.NewEvaluator(func(t *term.Term, _ []term.Value) (term.Value, bool) {
			return term.Value{Number: big.NewRat(int64(t.ID()), 1)}, t.Op() == term.Symbol && !t.Sort().IsFunction()
		}).Eval(t)
		switch {
		case err != nil && t.Sort() == term.Bool:
			if answer := r.decide(t); answer != z3.Unknown {
				return pool.Bool(answer == z3.Sat)
			}
			return t
		case err != nil:
			return t
		case t.Sort() == term.Bool:
			return pool.Bool(value.Truth)
		default:
			return pool.Number(value.Number, t.Sort())
		}
	})
}

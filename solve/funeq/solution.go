package funeq

import (
	"context"
	"slices"
	"strconv"
	"strings"

	"github.com/fastsmt/fastsmt/internal/smtlib"
	"github.com/fastsmt/fastsmt/internal/term"
	"github.com/fastsmt/fastsmt/internal/z3"
	"github.com/fastsmt/fastsmt/solve/funeq/internal/ground"
	"github.com/fastsmt/fastsmt/solve/funeq/internal/poly"
	"github.com/fastsmt/fastsmt/solve/funeq/internal/proof"
)

// Solution is one solution, or a family of them.
type Solution struct {
	Text        string   `json:"text"`        // such as "f(x) = x + c, for any c"
	Definitions []string `json:"definitions"` // a define-fun command for each symbol
	Parameters  []string `json:"parameters"`  // the real constants that the definitions may use
	Condition   string   `json:"condition"`   // an SMT-LIB term over the parameters
	// Domain is an SMT-LIB term over the first argument in the definitions. Where it is false, the functions may have any value.
	Domain string `json:"domain"`
}

// solution returns m with short names for its parameters.
func (f *finder) solution(m family, domain []proof.Literal) Solution {
	s := Solution{Parameters: []string{}, Domain: smtlib.Print(f.conjunction(domain))}
	parameters, names := f.parametersOf(m), []string{"a", "b", "c", "d", "e", "k", "m", "n"}
	if len(parameters) == 1 {
		names = []string{"c"}
	}
	namer, renamed := poly.NewRing(f.ring.Pool, f.symbols), poly.Substitution{}
	for _, parameter := range parameters {
		symbol := namer.Fresh(term.Real, names...)
		s.Parameters, renamed[parameter] = append(s.Parameters, symbol.Name()), f.ring.Apply(symbol).Poly()
	}
	m = f.rename(m, renamed)
	s.Definitions, s.Condition = f.definitions(m), smtlib.Print(f.condition(m))

	var parts []string
	for _, symbol := range f.unknowns {
		var args []poly.Poly
		for i := range symbol.Sort().Domain() {
			args = append(args, f.ring.Variable(i).Poly())
		}
		text := f.ring.FormatCall(symbol, args) + " = " + f.ring.FormatFraction(m.bodies[symbol])
		if len(args) == 1 && domain != nil {
			text += " for " + f.format(domain)
		}
		parts = append(parts, text)
	}
	if s.Text = strings.Join(parts, ", "); len(parameters) > 0 {
		s.Text += ", for any " + strings.Join(s.Parameters, ", ")
	}
	if len(m.conditions) > 0 {
		s.Text += " with " + f.format(m.conditions)
	}
	return s
}

// rename returns m with other atoms for its parameters.
func (f *finder) rename(m family, names poly.Substitution) family {
	result := family{bodies: poly.Definitions{}}
	for symbol, body := range m.bodies {
		result.bodies[symbol] = poly.Fraction{Num: f.ring.Substitute(body.Num, names), Den: f.ring.Substitute(body.Den, names)}
	}
	for _, l := range m.conditions {
		result.conditions = append(result.conditions, proof.NewLiteral(f.ring.Substitute(l.P, names), l.Signs))
	}
	return result
}

func (f *finder) format(literals []proof.Literal) string {
	texts := make([]string, len(literals))
	for i, l := range literals {
		texts[i] = l.Format(f.ring)
	}
	return strings.Join(texts, " and ")
}

// arguments returns a constant for each argument of symbol.
func (f *finder) arguments(symbol *term.Term) []*term.Term {
	var args []*term.Term
	for i, sort := range symbol.Sort().Domain() {
		args = append(args, f.ring.Pool.Symbol(f.ring.Meaning(f.ring.Variable(i)).Symbol.Name(), sort))
	}
	return args
}

// definitions returns a define-fun command for each symbol that m gives a value.
func (f *finder) definitions(m family) []string {
	definitions := []string{}
	for _, symbol := range f.symbols {
		args := f.arguments(symbol)
		if body := f.body(m, symbol, args); body != nil {
			definitions = append(definitions, smtlib.Definition(symbol.Name(), args, body))
		}
	}
	return definitions
}

// describes returns the formula that the unknowns are a member of m, within domain.
func (f *finder) describes(m family, domain []proof.Literal) *term.Term {
	pool := f.ring.Pool
	bind := func(op term.Op, constants []*term.Term, body *term.Term) *term.Term {
		var vars []*term.Term
		with := map[*term.Term]*term.Term{}
		for i, constant := range constants {
			with[constant] = pool.Var(op.String()+strconv.Itoa(i), term.Real)
			vars = append(vars, with[constant])
		}
		return pool.Bind(op, vars, pool.Substitute(body, with))
	}
	claims := []*term.Term{f.condition(m)}
	for _, symbol := range f.unknowns {
		args := f.arguments(symbol)
		claim := pool.Make(term.Eq, pool.Apply(symbol, args...), f.body(m, symbol, args))
		if len(args) == 1 && domain != nil {
			claim = pool.Make(term.Implies, f.conjunction(domain), claim)
		}
		claims = append(claims, bind(term.Forall, args, claim))
	}
	var parameters []*term.Term
	for _, parameter := range f.parametersOf(m) {
		parameters = append(parameters, f.ring.Meaning(parameter).Symbol)
	}
	return bind(term.Exists, parameters, pool.And(claims...))
}

// domain returns the guards of the main equation if, for the solutions found, the assertions apply functions
// of one argument only within them. Then whatever agrees with a solution there is a solution too.
func (f *finder) domain(ctx context.Context) []proof.Literal {
	if len(f.guards) == 0 {
		return nil
	}
	pool, x := f.ring.Pool, f.ring.Meaning(f.ring.Variable(0)).Symbol
	var escapes []*term.Term
	visits := 0
	var visit func(t, path *term.Term)
	visit = func(t, path *term.Term) {
		switch visits++; {
		case visits > 4*maxSubterms:
			escapes = []*term.Term{pool.Bool(true)}
		case t.Op() == term.Implies:
			visit(t.Arg(0), path)
			visit(t.Arg(1), pool.And(path, t.Arg(0)))
		case t.Op().IsBinder():
			visit(withConstants(pool, t), path)
		default:
			if t.Op() == term.Apply && len(t.Args()) == 2 && poly.IsReal(t.Arg(0)) {
				inside := pool.Substitute(f.conjunction(f.guards), map[*term.Term]*term.Term{x: t.Arg(1)})
				escapes = append(escapes, pool.And(path, pool.Not(inside)))
			}
			for _, arg := range t.Args() {
				visit(arg, path)
			}
		}
	}
	visit(pool.And(f.assertions...), pool.Bool(true))
	var queries []ground.Query
	for _, m := range f.families {
		queries = append(queries, ground.Query{f.condition(m), f.interpret(pool.Or(escapes...), m)})
	}
	if slices.ContainsFunc(f.oracle.Decide(ctx, verifyLimit, queries...), func(a z3.Answer) bool { return a != z3.Unsat }) {
		return nil
	}
	return f.guards
}

// model returns the definitions of one solution, if a template has one with simple rational parameters.
func (f *finder) model(ctx context.Context) (model string, found bool) {
	f.find(ctx, func() bool {
		for _, m := range f.families {
			if member, ok := f.member(m); ok && !found && f.verified(ctx, member)[0] {
				definitions := f.definitions(member)
				model, found = strings.Join(definitions, "\n")+"\n", len(definitions) == len(f.symbols)
			}
		}
		return found
	})
	return model, found
}

// member returns a member of m without parameters.
func (f *finder) member(m family) (family, bool) {
	parameters := f.parametersOf(m)
	if len(parameters) == 0 {
		return m, true
	}
	values := []poly.Poly{nil, poly.Int(1), poly.Int(-1)}
	for _, l := range m.conditions {
		if bound, ok := f.ring.Solve(l.P, parameters[0]); ok && bound.IsConstant() {
			values = append(values, bound.Add(values[len(values)-1].Add(poly.Int(1))).Scale(poly.Ratio(1, 2)), bound.Add(poly.Int(1)), bound.Sub(poly.Int(1)))
		}
	}
	for _, value := range values {
		if narrower, ok := f.substitute(m, poly.Substitution{parameters[0]: value}); ok {
			return f.member(narrower)
		}
	}
	return m, false
}

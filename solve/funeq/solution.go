package funeq

import (
	"cmp"
	"context"
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/fastsmt/fastsmt/internal/smtlib"
	"github.com/fastsmt/fastsmt/internal/term"
	"github.com/fastsmt/fastsmt/solve/funeq/internal/builtin"
	"github.com/fastsmt/fastsmt/solve/funeq/internal/poly"
	"github.com/fastsmt/fastsmt/solve/funeq/internal/proof"
)

// Solution is one solution, or a family of them.
type Solution struct {
	Text        string   `json:"text"`        // such as "f(x) = x + c, for any c"
	Definitions []string `json:"definitions"` // a define-fun command for each symbol
	Parameters  []string `json:"parameters"`  // the real constants that the definitions may use
	Condition   string   `json:"condition"`   // an SMT-LIB term over the parameters
	// Domain is an SMT-LIB term over the arguments in the definitions. Where it is false, the functions may have any value.
	Domain string `json:"domain"`
}

// solution returns m with short names for its parameters.
func (f *finder) solution(m family, d domain) Solution {
	widest := slices.MaxFunc(f.unknowns, func(a, b *term.Term) int { return len(a.Sort().Domain()) - len(b.Sort().Domain()) })
	s := Solution{Parameters: []string{}, Domain: smtlib.Print(f.inside(d, f.arguments(widest)))}
	parameters, names := f.parametersOf(m), []string{"a", "b", "c", "d", "e", "k", "m", "n"}
	namer, renamed := poly.NewRing(f.ring.Pool, f.symbols), poly.Substitution{}
	for _, symbol := range f.unknowns {
		if parameter, free := m.bodies[symbol].Num.AsAtom(); f.problem.isText && free && !isFunction(symbol) && m.bodies[symbol].Den.IsConstant() && renamed[parameter] == nil {
			s.Parameters, renamed[parameter] = append(s.Parameters, symbol.Name()), f.ring.Call(symbol)
		}
	}
	if len(parameters) == len(renamed)+1 {
		names = []string{"c", "k"}
	}
	var free []string // the problem's own constants go without saying
	for _, parameter := range parameters {
		if renamed[parameter] == nil {
			symbol := namer.Fresh(term.Real, names...)
			s.Parameters, free, renamed[parameter] = append(s.Parameters, symbol.Name()), append(free, symbol.Name()), f.ring.Call(symbol)
		}
	}
	m = f.rename(m, renamed)
	s.Definitions, s.Condition = f.definitions(m, nil), smtlib.Print(builtin.Native(f.ring.Pool, f.fullCondition(m)))

	var parts []string
	for _, symbol := range f.unknowns {
		left := f.ring.Format(f.itself(symbol).Num)
		switch right := f.formatBody(m.bodies[symbol]); {
		case f.isArbitrary(m, symbol):
			parts = append(parts, symbol.Name()+" arbitrary")
		case isFunction(symbol) && (d.guards != nil || d.kind != builtin.Real):
			parts = append(parts, left+" = "+right+" for "+f.formatDomain(d, len(symbol.Sort().Domain())))
		case isFunction(symbol) || left != right:
			parts = append(parts, left+" = "+right)
		}
	}
	if s.Text = strings.Join(parts, ", "); len(free) > 0 {
		s.Text += ", for any " + strings.Join(free, ", ")
	}
	if conditions := f.formatConditions(m); conditions != "" && len(free) > 0 {
		s.Text += " with " + conditions
	} else if conditions != "" {
		s.Text += ", if " + conditions
	}
	return s
}

// formatConditions returns the conditions of m that the problem does not state itself.
func (f *finder) formatConditions(m family) string {
	var texts []string
	given := f.givenOf(m)
	for _, l := range m.conditions {
		isImplied := func(g proof.Literal) bool { return l.Follows(g) }
		if !f.problem.isText || !slices.ContainsFunc(given, isImplied) {
			texts = append(texts, l.Format(f.ring))
		}
	}
	memberships, _ := f.memberships(m)
	for _, c := range memberships {
		texts = append(texts, f.ring.Format(c.p)+" in "+c.kind.String())
	}
	return strings.Join(texts, " and ")
}

// fullCondition returns the conditions of m with those on the kinds of its parameters.
func (f *finder) fullCondition(m family) *term.Term {
	memberships, _ := f.memberships(m)
	return f.ring.Pool.And(term.Conjuncts(f.condition(m), f.membershipFormula(memberships))...)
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

// arguments returns a constant for each argument of symbol.
func (f *finder) arguments(symbol *term.Term) []*term.Term {
	var args []*term.Term
	for i, sort := range symbol.Sort().Domain() {
		args = append(args, f.ring.Pool.Symbol(f.ring.Meaning(f.ring.Variable(i)).Symbol.Name(), sort))
	}
	return args
}

// definitions returns a define-fun command for each symbol that m gives a value, with the sorts of its original if it has one.
func (f *finder) definitions(m family, originals map[*term.Term]*term.Term) []string {
	definitions := []string{}
	for _, symbol := range f.symbols {
		pool, original := f.ring.Pool, cmp.Or(originals[symbol], symbol)
		params := f.arguments(original)
		args := make([]*term.Term, len(params))
		for i, sort := range symbol.Sort().Domain() {
			args[i] = convert(pool, params[i], sort)
		}
		if body := f.body(m, symbol, args); body != nil && body != pool.Apply(symbol, args...) {
			definitions = append(definitions, smtlib.Definition(symbol.Name(), params, convert(pool, builtin.Native(pool, body), original.Sort().Range())))
		}
	}
	return definitions
}

// describes returns the formula that the unknowns are a member of m, within d.
func (f *finder) describes(m family, d domain) *term.Term {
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
	claims := []*term.Term{f.fullCondition(m)}
	for _, symbol := range f.unknowns {
		args := f.arguments(symbol)
		claim := pool.Make(term.Eq, pool.Apply(symbol, args...), f.body(m, symbol, args))
		if guard := f.inside(d, args); f.isArbitrary(m, symbol) {
			continue
		} else if guard.Op() != term.True {
			claim = pool.Make(term.Implies, guard, claim)
		}
		claims = append(claims, bind(term.Forall, args, claim))
	}
	var parameters []*term.Term
	for _, parameter := range f.parametersOf(m) {
		parameters = append(parameters, f.ring.Meaning(parameter).Symbol)
	}
	return bind(term.Exists, parameters, pool.And(claims...))
}

// model returns the definitions of one solution, if a template has one with simple rational parameters.
func (f *finder) model(ctx context.Context) (model string, found bool) {
	f.find(ctx, templates, func() bool {
		for _, m := range f.families {
			if member, ok := f.member(m); ok && !found && f.meetsKinds(member) && f.verified(ctx, member)[0] {
				definitions := f.definitions(member, f.problem.originals)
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
		if len(m.conditions) > 0 {
			return m, false
		}
		m.bodies = maps.Clone(m.bodies)
		for symbol := range m.bodies {
			if f.isArbitrary(m, symbol) {
				m.bodies[symbol] = poly.Whole(nil)
			}
		}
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

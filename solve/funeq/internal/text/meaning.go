package text

import (
	"fmt"
	"math/big"
	"slices"
	"strings"

	"github.com/fastsmt/fastsmt/internal/term"
	"github.com/fastsmt/fastsmt/solve/funeq/internal/builtin"
)

// famous has the constants that need no introduction, each between two numbers.
var famous = map[string][2]string{"π": {"3.14159265358", "3.14159265359"}, "e": {"2.71828182845", "2.71828182846"}}

// problem turns what was read into assertions.
func (p *parser) problem(defaults signature) *Problem {
	problem := &Problem{Domains: map[*term.Term]Set{}}
	say := func(words ...string) { problem.Reading = append(problem.Reading, strings.Join(words, " ")) }
	assert := func(formula *term.Term) { problem.Assertions = append(problem.Assertions, term.Conjuncts(formula)...) }
	p.assignRoles()
	constants := p.bindConstants()
	p.settleSignatures(defaults)
	if p.err != nil || len(p.functions) == 0 {
		return problem
	}
	for _, f := range p.functions {
		if f.symbol == nil {
			p.fail(f.name, "%s occurs in no equation", f.name.text)
			return problem
		}
		problem.Symbols = append(problem.Symbols, f.symbol)
		domain := slices.Repeat([]string{f.signature.domain.format(p.pool)}, len(f.symbol.Sort().Domain()))
		say(f.name.text+":", strings.Join(domain, " x "), "->", f.signature.codomain.format(p.pool))
		assert(p.mapsInto(f))
		problem.Domains[f.symbol] = func(t *term.Term) *term.Term { return f.signature.domain.has(p.pool, t) }
	}
	for _, c := range constants {
		problem.Symbols = append(problem.Symbols, c)
		if limits, ok := famous[c.Name()]; ok && p.letters[c.Name()].isFamous() {
			say(c.Name(), "is", limits[0][:7]+"...")
			assert(p.between(c, limits))
			problem.Famous = append(problem.Famous, c)
		} else {
			say(c.Name(), "is a constant")
		}
	}
	for _, t := range p.traits {
		if t.functions == nil {
			t.functions = p.functions
		}
		for _, f := range t.functions {
			if len(f.symbol.Sort().Domain()) > 1 {
				p.fail(t.at, "%s is for functions of one argument", t.at)
				return problem
			}
			say(f.name.text, "is", t.format(p))
			assert(t.formula(p, f))
		}
	}
	p.attachConditions()
	p.checkRemarks()
	p.checkWitnesses()
	if p.claims() == nil && p.traits == nil {
		p.fail(p.functions[0].name, "there is no equation")
	}
	for _, st := range p.statements {
		if st.isClaim || st.isGiven() && st.formula.Op() != term.True {
			formula, reading := p.quantify(st)
			say(reading)
			assert(formula)
		}
	}
	problem.Reading = append(problem.Reading, p.notes...)
	problem.Assertions = slices.DeleteFunc(problem.Assertions, func(t *term.Term) bool { return t.Op() == term.True })
	return problem
}

func (p *parser) between(t *term.Term, limits [2]string) *term.Term {
	low, _ := new(big.Rat).SetString(limits[0])
	high, _ := new(big.Rat).SetString(limits[1])
	return p.pool.And(p.pool.Make(term.Gt, t, p.pool.Number(low, term.Real)), p.pool.Make(term.Lt, t, p.pool.Number(high, term.Real)))
}

// bindConstants puts a symbol for each letter that is a constant, and returns the symbols.
func (p *parser) bindConstants() (constants []*term.Term) {
	with := map[*term.Term]*term.Term{}
	used := variablesOf(slices.DeleteFunc(p.formulas(), func(t *term.Term) bool { return !hasCall(t) })...)
	for _, v := range variablesOf(p.formulas()...) {
		l := p.letters[v.Name()]
		if l.role != constant {
			continue
		}
		with[v] = p.pool.Symbol(v.Name(), term.Real)
		if v.Name() == "e" && l.isFamous() && slices.ContainsFunc(term.Subterms(p.formulas()...), isExponential) {
			with[v] = builtin.Exp.At(p.pool, p.number(1))
			continue
		}
		constants = append(constants, with[v])
		if !slices.Contains(used, v) && !l.isStated && !l.isFamous() && len(used) > 0 && !p.boundsVariable(v) {
			p.fail(l.first, "this has no function in it, and no equation has %s", v.Name())
		}
	}
	for _, st := range p.statements {
		if st.formula = p.pool.Substitute(st.formula, with); with[st.ranges] != nil {
			st.ranges = nil
		}
	}
	for i, base := range p.bases {
		p.bases[i].term = p.pool.Substitute(base.term, with)
	}
	return constants
}

func isExponential(t *term.Term) bool { return builtin.Of(t) == builtin.Exp }

// boundsVariable reports whether constant occurs in a condition with some variable, as in x > a.
func (p *parser) boundsVariable(constant *term.Term) bool {
	return slices.ContainsFunc(p.formulas(), func(t *term.Term) bool {
		vars := variablesOf(t)
		return slices.Contains(vars, constant) && slices.ContainsFunc(vars, func(v *term.Term) bool { return p.letters[v.Name()].role == variable })
	})
}

func (p *parser) forall(vars, guards []*term.Term, claim *term.Term) *term.Term {
	if guard := p.pool.And(term.Conjuncts(guards...)...); guard.Op() != term.True && claim.Op() != term.True {
		claim = p.pool.Make(term.Implies, guard, claim)
	} else if claim.Op() == term.True {
		return claim
	}
	return p.pool.Bind(term.Forall, vars, claim)
}

// mapsInto returns that the values of f are in its codomain. Beyond the bounds of its domain f is free,
// so it can be taken to have values of the same kind there, which spares proofs a condition.
func (p *parser) mapsInto(f *function) *term.Term {
	var vars, kinds, guards []*term.Term
	for i := range f.symbol.Sort().Domain() {
		v := p.pool.Var(fmt.Sprint("x", i), term.Real)
		vars, kinds, guards = append(vars, v), append(kinds, f.signature.domain.kind.Has(p.pool, v)), append(guards, f.signature.domain.has(p.pool, v))
	}
	value := p.pool.Apply(f.symbol, vars...)
	return p.pool.And(p.forall(vars, kinds, f.signature.codomain.kind.Has(p.pool, value)),
		p.forall(vars, guards, p.pool.And(f.signature.codomain.limits(p.pool, value)...)))
}

// rangeOf returns where variable v of formula ranges unless the text says: in the domain of the first function that is called on it.
func (p *parser) rangeOf(v, formula *term.Term) set {
	f := p.functions[0]
	for _, t := range slices.Backward(term.Subterms(formula)) {
		if isCall(t) && slices.Contains(variablesOf(t), v) {
			f = p.function(token{text: t.Arg(0).Name()})
		}
	}
	return *f.signature.domain
}

// goesWithoutSaying reports whether a condition holds throughout the domain of every function.
func (p *parser) goesWithoutSaying(condition *statement) bool {
	vars := variablesOf(condition.formula)
	return condition.formula.Op() == term.True || len(vars) == 1 && !slices.ContainsFunc(p.functions, func(f *function) bool {
		known := term.Conjuncts(f.signature.domain.has(p.pool, vars[0]))
		return slices.ContainsFunc(term.Conjuncts(condition.formula), func(t *term.Term) bool { return !slices.Contains(known, t) })
	})
}

// quantify states a claim for all values of its variables at which it makes sense. Whether it does
// must not be up to the unknown functions: a divisor or argument with one in it has to be in range.
func (p *parser) quantify(claim *statement) (formula *term.Term, reading string) {
	var conditions, guards []*term.Term
	for _, c := range claim.conditions {
		conditions = append(conditions, c.formula)
	}
	whole := p.pool.And(append([]*term.Term{claim.formula}, conditions...)...)
	vars := slices.SortedFunc(slices.Values(variablesOf(whole)), func(a, b *term.Term) int { return strings.Compare(a.Name(), b.Name()) })
	for _, v := range vars {
		if !slices.ContainsFunc(claim.conditions, func(c *statement) bool { return c.ranges == v }) {
			guards = append(guards, p.rangeOf(v, whole).has(p.pool, v))
		}
	}
	stated := p.pool.And(term.Conjuncts(slices.Concat(guards, conditions)...)...)
	reading = formatClaim(vars, stated, claim.formula)

	guards = term.Conjuncts(stated)
	claims := []*term.Term{claim.formula}
	for t, within := range p.needs(whole) {
		isDiscrete := within.kind != builtin.Real
		if builtin.KindOf(t, guards, p.valueKind) >= within.kind {
			within.kind = builtin.Real
		}
		switch inside := within.has(p.pool, t); {
		case hasCall(t):
			claims = append(claims, inside)
		case t.HasVar():
			guards = append(guards, inside)
		case within.natural && t == p.number(0):
			p.fail(claim.start, "this uses 0 as a natural number: write N0 for the set that has it")
		case len(term.Symbols(t)) > 0:
			claims = append(claims, inside)
		case isDiscrete && isFalse(inside):
			p.fail(claim.start, "%s is outside the domain", Format(t))
		}
	}
	for _, base := range p.bases {
		if slices.Contains(term.Subterms(whole), builtin.Ln.At(p.pool, base.term)) && !p.isPositive(base.term, term.Conjuncts(stated)) {
			p.fail(base.at, "an exponent with a letter in it needs a base that is stated to be positive")
		}
	}
	return p.forall(vars, guards, p.pool.And(claims...)), reading
}

func isFalse(formula *term.Term) bool {
	value, err := term.NewEvaluator(nil).Eval(formula)
	return err == nil && !value.Truth
}

func (p *parser) isPositive(t *term.Term, guards []*term.Term) bool {
	positive := p.pool.Make(term.Gt, t, p.number(0))
	if isCall(t) {
		guards = p.function(token{text: t.Arg(0).Name()}).signature.codomain.limits(p.pool, t)
	}
	return slices.Contains(guards, positive) || !t.HasVar() && slices.Contains(term.Conjuncts(p.formulas()...), positive) || t.Name() == "π"
}

// needs yields the terms of formula that have to be in some set for it to make sense.
func (p *parser) needs(formula *term.Term) func(yield func(*term.Term, set) bool) {
	return func(yield func(*term.Term, set) bool) {
		for _, t := range term.Subterms(formula) {
			var within set
			switch {
			case t.Op() == term.Div && t.Arg(1).Op() != term.ToReal || t.Op() == term.Div && t.Arg(1).Arg(0).Op() != term.Var:
				within = within.signed(term.Distinct)
			case isCall(t):
				within = *p.function(token{text: t.Arg(0).Name()}).signature.domain
			case t.Op() == term.Apply && builtin.Of(t.Arg(0)) == builtin.Sqrt:
				within = within.signed(term.Ge)
			case t.Op() == term.Apply && builtin.Of(t.Arg(0)) == builtin.Ln:
				within = within.signed(term.Gt)
			default:
				continue
			}
			for _, arg := range t.Args()[1:] {
				if !yield(arg, within) {
					return
				}
			}
		}
	}
}

func (p *parser) valueKind(symbol *term.Term) builtin.Kind {
	if !symbol.Sort().IsFunction() {
		return builtin.KindOf(symbol, p.givens(), func(*term.Term) builtin.Kind { return builtin.Real })
	}
	return p.function(token{text: symbol.Name()}).signature.codomain.kind
}

func (p *parser) givens() (all []*term.Term) {
	for _, st := range p.statements {
		if st.isGiven() {
			all = append(all, term.Conjuncts(st.formula)...)
		}
	}
	return all
}

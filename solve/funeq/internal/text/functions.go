package text

import (
	"slices"

	"github.com/fastsmt/fastsmt/internal/term"
	"github.com/fastsmt/fastsmt/solve/funeq/internal/builtin"
)

const functionNouns = "function functions map maps mapping mappings polynomial polynomials bijection bijections"

// signature is where a function is defined and where its values lie; nil is not stated.
type signature struct{ domain, codomain *set }

type function struct {
	name      token
	symbol    *term.Term // nil until it is called
	signature signature
}

func (p *parser) function(name token) *function {
	i := slices.IndexFunc(p.functions, func(f *function) bool { return f.name.text == name.text })
	if i < 0 {
		i, p.functions = len(p.functions), append(p.functions, &function{name: name})
	}
	return p.functions[i]
}

// functionPhrase reads the names of functions, or what they map to what.
func (s *sentence) functionPhrase() bool {
	start := s.at
	switch t := s.peek(); {
	case s.nameLength(0) > 0:
		s.functionNames()
	case s.accept("from on over"), t.is("defined") && s.ahead(1).is("for") && s.accept("defined") && s.accept("for"):
		domain := s.domainPhrase(start)
		s.declare(t, signature{domain: domain})
		if s.accept("to into ->") {
			s.declare(t, signature{codomain: s.codomain(domain)})
		}
	case s.accept("valued taking takes take"), t.is("with") && s.ahead(1).is("values") && s.accept("with"):
		if s.peek().is("all") {
			s.fail(t, "if the function takes every value, call it surjective")
		}
		s.accept("values")
		s.accept("in")
		s.declare(t, signature{codomain: s.neededSet()})
		s.remark(kindOfRemark(t.is("takes take")))
	case t.is("with") && s.ahead(2).is("coefficients"):
		if s.next(); !s.accept("real") {
			s.fail(t, "only real coefficients are supported")
		}
		s.next()
	case s.accept("function functions map maps mapping mappings"):
		s.quantifyFunction()
	default:
		adjective, ok := s.setInWords()
		isPredicate := s.subjects != nil && at(s.tokens, start-1).is("is are be and always") && s.peek().kind != nameToken
		if !ok || !s.peek().is(functionNouns) && !isPredicate {
			s.at = start
			return false
		}
		if adjective.kind != builtin.Real || len(adjective.bounds) > 0 && adjective.bounds[0].op == term.Distinct {
			s.fail(t, "%s has several meanings for a function: declare it, as in f: R -> R*", t)
		} else if len(adjective.bounds) > 0 {
			s.describe(trait{at: t, name: "signed", sign: adjective, on: s.region()})
		}
	}
	return true
}

// domainPhrase reads the set after "on", or the like word at start.
func (s *sentence) domainPhrase(start int) *set {
	t, before := s.tokens[start], at(s.tokens, start-1)
	followsName := slices.ContainsFunc(s.remarks, func(r remark) bool {
		return r.kind == mention && (r.end == start || r.end == start-1 && before.is(","))
	})
	isAfterthought := s.hasPredicate() && s.claims() != nil
	domain := s.neededSet()
	if !domain.equal(set{}) && !t.is("from defined") && !before.is("defined") && (isAfterthought || !followsName && !before.is(functionNouns)) {
		s.looseSets = append(s.looseSets, t)
	}
	if t.is("over") && !domain.equal(set{}) && slices.ContainsFunc(s.tokens[:start], func(t token) bool { return t.is("polynomial polynomials") }) {
		s.fail(t, "only real coefficients are supported")
	}
	if t.is("defined") && s.peek().kind == nameToken && s.endsName(1, false) && !s.ahead(1).is(relating) {
		s.next() // the x of "defined for all real x"
	}
	return domain
}

// nameLength returns how many tokens, from so far ahead, name a function without calling it: f, or f(x) in "f(x) is odd".
func (s *sentence) nameLength(i int) int {
	if t := s.ahead(i); t.kind != nameToken || !s.isFunction[t.text] {
		return 0
	}
	if s.endsName(i+1, false) && !s.ahead(i+1).is(relating) || s.ahead(i+1).is("(") && s.ahead(i+2).kind == wordToken {
		return 1
	}
	after := s.ahead(i + 4)
	isProse := after.is(":") || after.kind == wordToken && !after.is("in is") || after.is("is") && (describedAsFunction(s.tokens, s.at+i+3) || s.ahead(i+5).is("odd even")) ||
		s.endsName(i+4, false) && !after.is(relating+" in is") && s.ahead(-1).is(functionNouns+" find determine")
	if s.ahead(i+1).is("(") && s.ahead(i+2).kind == nameToken && s.ahead(i+3).is(")") && isProse {
		return 4
	}
	return 0
}

func (s *sentence) functionNames() {
	var named []*function
	for n := s.nameLength(0); n > 0; n = s.nameLength(0) {
		named, s.at = append(named, s.function(s.peek())), s.at+n
		if s.peek().is(", and") && s.nameLength(1) > 0 {
			s.next()
		}
	}
	s.name(named)
	s.subjects = named
	s.quantifyFunction()
	s.remark(mention)
	if colon := s.peek(); colon.is(":") && declares(s.tokens, s.at-1) {
		s.next()
		domain := s.neededSet()
		s.expect("-> to")
		s.declare(colon, signature{domain, s.codomain(domain)})
	}
}

func (s *sentence) codomain(domain *set) *set {
	if s.accept("itself") {
		return domain
	}
	return s.neededSet()
}

func (s *sentence) neededSet() *set {
	within, ok := s.cartesian()
	if !ok {
		s.fail(s.peek(), "expected a set, such as R or Z, found %s", s.peek())
	}
	return &within
}

// cartesian reads a set, or a product of that set with itself.
func (p *parser) cartesian() (set, bool) {
	s, ok := p.set()
	if p.accept("^") {
		p.operand()
	}
	for t := p.peek(); p.accept("*"); t = p.peek() {
		if other, _ := p.set(); !other.equal(s) {
			p.fail(t, "a product of different sets is not supported")
		}
	}
	return s, ok
}

// declare gives the subjects, or else all functions, the sets that are stated in news.
func (s *sentence) declare(at token, news signature) {
	signatures := []*signature{&s.common}
	if s.subjects != nil {
		signatures = nil
		for _, f := range s.subjects {
			signatures = append(signatures, &f.signature)
		}
	}
	update := func(old **set, stated *set) {
		if stated != nil && *old != nil && !stated.equal(**old) {
			s.fail(at, "this function was declared with another set before")
		} else if stated != nil {
			*old = stated
		}
	}
	for _, old := range signatures {
		update(&old.domain, news.domain)
		update(&old.codomain, news.codomain)
	}
}

// settleSignatures gives each function a domain and a codomain.
func (p *parser) settleSignatures(defaults signature) {
	nested := slices.ContainsFunc(term.Subterms(p.formulas()...), func(t *term.Term) bool {
		return isCall(t) && slices.ContainsFunc(t.Args()[1:], hasCall)
	})
	if len(p.looseSets) > 0 && (len(p.claims()) > 1 || slices.ContainsFunc(p.remarks, func(r remark) bool { return r.kind == predicate })) {
		p.fail(p.looseSets[0], "is this the domain, or where one statement holds? Write \"f: Q -> R\", or \"for all x in Q\"")
	}
	first := func(sets ...*set) *set { return sets[slices.IndexFunc(sets, func(s *set) bool { return s != nil })] }
	if defaults.domain == nil || defaults.domain.equal(set{}) {
		defaults.domain = &set{kind: p.kindOfVariables()}
	}
	for _, f := range p.functions {
		domain, codomain := first(f.signature.domain, p.common.domain, defaults.domain), &set{}
		if nested {
			codomain = domain
		}
		f.signature = signature{domain, first(f.signature.codomain, p.common.codomain, defaults.codomain, codomain)}
		p.noteSet(*f.signature.domain)
		p.noteSet(*f.signature.codomain)
	}
}

// kindOfVariables returns the kind that the text gives to all its variables, wherever it has them.
// Continuity and being a polynomial are about the whole line, whatever the equations are about.
func (p *parser) kindOfVariables() builtin.Kind {
	if len(variablesOf(p.claims()...)) == 0 || slices.ContainsFunc(p.traits, func(t trait) bool { return t.name == "continuous" || t.name == "polynomial" }) ||
		slices.ContainsFunc(p.statements, func(st *statement) bool { return st.isUniversal && st.formula.Op() == term.True }) {
		return builtin.Real
	}
	least := builtin.Integer
	for _, claim := range p.statements {
		for _, v := range variablesOf(claim.formula) {
			if claim.isClaim {
				least = min(least, p.statedKind(v, claim.sentence))
			}
		}
	}
	return least
}

// statedKind returns the kind that v has in a sentence, by that sentence or by one without claims.
func (p *parser) statedKind(v *term.Term, sentence int) (kind builtin.Kind) {
	for _, st := range p.statements {
		if parts := term.Conjuncts(st.formula); st.ranges == v && len(parts) > 0 && (st.sentence == sentence || p.standsAlone(st)) {
			kind, _ = builtin.Membership(parts[0])
		}
	}
	return kind
}

func (p *parser) noteSet(s set) {
	if s.natural {
		p.note("the natural numbers start at 1; write N0 to include 0")
	}
}

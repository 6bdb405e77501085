package text

import (
	"cmp"
	"slices"
	"strings"

	"github.com/fastsmt/fastsmt/internal/term"
	"github.com/fastsmt/fastsmt/solve/funeq/internal/builtin"
)

// traitWords gives the property that each word names.
var traitWords = pairs(`injective injective  surjective surjective  onto surjective  bijective bijective  bijection bijective  bijections bijective
	increasing increasing  decreasing decreasing  nondecreasing nondecreasing  nonincreasing nonincreasing
	monotone monotone  monotonic monotone  monotonous monotone  monotonically monotone
	continuous continuous  bounded bounded  odd odd  even even  nonconstant nonconstant  polynomial polynomial  polynomials polynomial`)

// trait is a property of functions.
type trait struct {
	at        token
	name      string
	strict    bool
	side      string     // of a bound: above, below, or empty for both
	sign      set        // where the values lie, if the name is "signed"
	on        *set       // nil for the whole domain
	point     *term.Term // of continuity
	functions []*function
}

// traitPhrase reads a property such as "strictly increasing on (0, 1)".
func (s *sentence) traitPhrase() bool {
	start := s.at
	t := trait{at: s.peek(), strict: s.accept("strictly")}
	if s.peek().is("monotone monotonic monotonically") && s.ahead(1).is("increasing decreasing nondecreasing nonincreasing") {
		s.next()
	}
	if t.name = traitWords[s.peek().text]; t.name == "" || s.peek().kind != wordToken {
		s.at = start
		return false
	}
	if s.next(); t.strict && t.name != "increasing" && t.name != "decreasing" && t.name != "monotone" {
		s.fail(t.at, "\"strictly\" goes with increasing, decreasing and monotone")
	}
	if t.name == "bounded" && (s.ahead(1).is("above below") && s.accept("from") || s.peek().is("above below")) {
		t.side = s.next().text
	}
	if t.name == "continuous" && s.accept("at") {
		if s.ahead(1).is("=") {
			s.at += 2
		}
		if t.point = s.sum(); t.point.HasVar() {
			s.fail(t.at, "the point of continuity must be a number")
		}
	} else if t.name != "polynomial" {
		t.on = s.region()
	}
	if t.name == "polynomial" && s.peek().is("on") {
		s.fail(t.at, "a function can only be a polynomial on its whole domain")
	}
	if _, isSet := setWords[s.peek().text]; (t.name == "odd" || t.name == "even") && !s.ahead(1).is(functionNouns) &&
		(isSet || s.peek().is("positive number numbers") || s.peek().kind == nameToken && !s.isFunction[s.peek().text]) {
		s.fail(t.at, "odd and even numbers are not supported: write 2n + 1 or 2n")
	}
	s.describe(t)
	return true
}

// region reads where a property holds, if that comes next.
func (s *sentence) region() *set {
	if s.accept("on over") {
		return s.neededSet()
	}
	return nil
}

// describe gives t to the functions before it in "f is odd", and else to those that are named next.
func (s *sentence) describe(t trait) {
	if t.on != nil && !t.on.equal(set{}) && s.hasPredicate() && at(s.tokens, slices.Index(s.tokens, t.at)-1).is("and ,") &&
		len(s.traits) > 0 && s.traits[len(s.traits)-1].mayTakeSet() {
		s.fail(t.at, "is the set for both properties? Give each a sentence of its own")
	}
	if s.supposing || s.concluding {
		s.fail(t.at, "a property cannot be part of \"if ... then ...\"")
	}
	s.quantifyFunction()
	before := slices.Index(s.tokens, t.at) - 1
	for s.tokens[max(before, 0)].kind == wordToken && before > 0 && !s.tokens[before].is("is are be") || at(s.tokens, before).is(",") {
		before--
	}
	named := 0
	for s.ahead(named).kind == wordToken && !s.ahead(named).is("and such with for") {
		named++
	}
	if s.subjects == nil || !at(s.tokens, before).is("is are be") && s.nameLength(named) > 0 {
		s.awaiting = append(s.awaiting, t)
		s.remark(kindOfRemark(at(s.tokens, before).is("is are be")))
		return
	}
	s.remark(predicate)
	t.functions = s.subjects
	s.traits = append(s.traits, t)
}

func (t trait) mayTakeSet() bool {
	return t.on == nil && t.point == nil && !slices.Contains(strings.Fields("odd even polynomial surjective bijective"), t.name)
}

// name gives the awaiting traits to functions. Nil stands for all.
func (s *sentence) name(functions []*function) {
	for _, t := range s.awaiting {
		t.functions = functions
		s.traits = append(s.traits, t)
	}
	s.awaiting = nil
}

func (t trait) format(p *parser) string {
	words := []string{t.name, t.side}
	switch {
	case t.name == "signed" && t.on != nil:
		words[0] = "in " + t.sign.format(p.pool)
	case t.name == "signed":
		words[0] = "in " + t.sign.format(p.pool) + " everywhere"
	case t.strict:
		words[0] = "strictly " + t.name
	case t.name == "increasing", t.name == "decreasing", t.name == "monotone":
		words[1] = "(not necessarily strictly)"
	case t.name == "polynomial":
		words[0] = "a polynomial"
	}
	if t.on != nil {
		words = append(words, "on", t.on.format(p.pool))
	} else if t.point != nil {
		words = append(words, "at", Format(t.point))
	}
	return strings.Join(strings.Fields(strings.Join(words, " ")), " ")
}

// formula returns that f has the trait.
func (t trait) formula(p *parser, f *function) *term.Term {
	pool := p.pool
	x, y, zero := pool.Var("x", term.Real), pool.Var("y", term.Real), p.number(0)
	inside := func(v *term.Term) *term.Term {
		return pool.And(f.signature.domain.has(pool, v), cmp.Or(t.on, &set{}).has(pool, v))
	}
	at := func(v *term.Term) *term.Term { return pool.Apply(f.symbol, v) }
	always := func(claim *term.Term, guards ...*term.Term) *term.Term {
		return p.forall([]*term.Term{x}, append(guards, inside(x)), claim)
	}
	pairwise := func(arguments, values term.Op) *term.Term {
		return p.forall([]*term.Term{x, y}, []*term.Term{inside(x), inside(y), pool.Make(arguments, x, y)}, pool.Make(values, at(x), at(y)))
	}
	rising, falling := pairwise(term.Lt, term.Le), pairwise(term.Lt, term.Ge)
	if t.strict {
		rising, falling = pairwise(term.Lt, term.Lt), pairwise(term.Lt, term.Gt)
	}
	onto := p.forall([]*term.Term{y}, []*term.Term{f.signature.codomain.has(pool, y)},
		pool.Bind(term.Exists, []*term.Term{x}, pool.And(inside(x), pool.Make(term.Eq, at(x), y))))
	bounded := func(op term.Op) *term.Term {
		return pool.Bind(term.Exists, []*term.Term{y}, always(pool.Make(op, at(x), y)))
	}
	opposite := pool.Make(term.Neg, x)
	switch t.name {
	case "injective":
		return pairwise(term.Distinct, term.Distinct)
	case "surjective":
		return onto
	case "bijective":
		return pool.And(pairwise(term.Distinct, term.Distinct), onto)
	case "increasing", "nondecreasing":
		return rising
	case "decreasing", "nonincreasing":
		return falling
	case "monotone":
		return pool.Or(rising, falling)
	case "bounded":
		return map[string]*term.Term{"above": bounded(term.Le), "below": bounded(term.Ge), "": pool.And(bounded(term.Le), bounded(term.Ge))}[t.side]
	case "odd":
		return always(pool.Make(term.Eq, at(opposite), pool.Make(term.Neg, at(x))), inside(opposite))
	case "even":
		return always(pool.Make(term.Eq, at(opposite), at(x)), inside(opposite))
	case "nonconstant":
		return pool.Not(pairwise(term.Lt, term.Eq))
	case "signed":
		return always(t.sign.has(pool, at(x)))
	case "polynomial":
		return pool.Make(term.Eq, builtin.Remainder(f.symbol).At(pool, zero), zero)
	}
	if t.point != nil {
		return pool.Make(term.Eq, builtin.Jump(f.symbol).At(pool, t.point), zero)
	}
	return always(pool.Make(term.Eq, builtin.Jump(f.symbol).At(pool, x), zero))
}

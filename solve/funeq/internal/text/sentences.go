package text

// A sentence is read as a row of phrases: declarations, quantifiers, properties and relations.
// Between them stand words that set the mood for the next phrase, and fillers. Any other word is refused.

import (
	"slices"

	"github.com/fastsmt/fastsmt/internal/term"
)

var relations = map[string]term.Op{"=": term.Eq, "!=": term.Distinct, "<": term.Lt, "<=": term.Le, ">": term.Gt, ">=": term.Ge}

// sentence is the state within one sentence or line.
type sentence struct {
	*parser
	first int // of its statements

	role        role        // of the letters that are named next
	quantifier  token       // "for", "all", "some" or "constant", until what it governs has come
	existing    bool        // the letters that are named next are said to exist
	seeking     bool        // "find" has come, and nothing yet of what is to hold
	listing     bool        // the last phrase named variables after "for"
	restricting bool        // and "such that" came after it
	supposing   bool        // after "if"
	concluding  bool        // after "then"
	asks        bool        // it says "find"
	glued       bool        // no comma has come since the last claim
	chain       int         // the first of the statements that "and" has joined to the last
	subjects    []*function // the functions last named
	awaiting    []trait     // that come before their function's name
}

func (p *parser) sentence() {
	s := sentence{parser: p, first: len(p.statements), chain: len(p.statements)}
	for p.peek().kind != endToken && p.peek().kind != stopToken {
		s.phrase()
	}
	s.name(nil)
	s.endQuantifier()
	own := p.statements[s.first:]
	if s.asks && !slices.ContainsFunc(own, isClaim) {
		for _, st := range own { // "Find f if f(x) = x" supposes nothing
			st.isClaim = hasCall(st.formula)
			st.isSupposed = false
		}
	}
	p.next()
	p.sentences++
}

func (s *sentence) phrase() {
	switch t := s.peek(); {
	case s.functionPhrase(), s.traitPhrase(), s.letterPhrase():
	case s.atAside():
		s.next()
	case t.kind == wordToken, t.is(", : ) =>"):
		s.connective(s.next())
	default:
		s.relation()
	}
}

func (s *sentence) connective(t token) {
	switch {
	case t.is("for") && at(s.tokens, s.at-2).is("solve"):
	case t.is("for") && s.peek().is("which"), t.is("such with where satisfying st"):
		s.restricting, s.seeking = s.listing, false
		s.endQuantifier()
		if s.role == variable {
			s.role = unstated
		}
	case s.quantifierWord(t):
	case t.is("if when whenever provided"):
		if s.glued && len(s.statements) > s.first && s.chain == len(s.statements)-1 && !s.statements[s.chain].isSupposed {
			s.statements[s.chain].isClaim = s.statements[s.chain].isClaim || !s.statements[s.chain].isUniversal && s.statements[s.chain].isBare
		}
		s.supposing, s.concluding, s.seeking, s.role, s.chain = true, false, false, unstated, len(s.statements)
	case t.is("then implies =>"):
		if s.hasPredicate() && !t.is("then") {
			s.fail(t, "a property cannot be part of \"if ... then ...\"")
		}
		for _, st := range s.statements[s.chain:] {
			if s.supposing || !t.is("then") && !st.isUniversal {
				st.isClaim, st.isSupposed, st.leads, st.trails = false, true, true, false
			}
		}
		s.supposing, s.concluding, s.chain = false, s.supposing || !t.is("then"), len(s.statements)
	case t.is(", :"):
		if s.peek().is("then") {
			return
		}
		s.glued, s.supposing, s.concluding, s.restricting, s.chain = false, false, false, false, len(s.statements)
		if n := len(s.statements); t.is(":") && n > s.first && !s.statements[n-1].isClaim {
			s.statements[n-1].leads = true
		}
	case t.is("and"):
		s.glued = false
	case t.is("it") && len(s.isFunction) > 1 && !s.soon("holds follows true"):
		s.fail(t, "which function is 'it'? Name it")
	case t.is(")"), isFiller(s.tokens, s.at-1):
	default:
		s.fail(t, "%s cannot be read here: leave it out, or say it with a formula", t)
	}
}

func (s *sentence) add(st *statement) {
	st.sentence, st.place, st.end, st.isSupposed = s.sentences, len(s.statements), s.at, s.supposing
	st.trails = s.glued && !st.isClaim
	s.glued = s.glued || st.isClaim
	s.statements = append(s.statements, st)
}

// relation reads a claim or a condition.
func (s *sentence) relation() {
	start := s.peek()
	if s.existing || s.role == constant {
		s.endQuantifier()
	}
	formula := s.comparisons()
	qualifies := s.hasPredicate() && at(s.tokens, s.remarks[len(s.remarks)-1].end).is("where") // "f is odd where f(x) > 0"
	joined := s.chain < len(s.statements) && at(s.tokens, slices.Index(s.tokens, start)-1).is("and")
	for t := s.peek(); s.accept("or iff <=>"); t = s.peek() {
		formula = s.pool.Make(map[string]term.Op{"or": term.Or, "iff": term.Eq, "<=>": term.Eq}[t.text], formula, s.comparisons())
		if joined || s.peek().is("and") || !t.is("or") && s.peek().is("or") {
			s.fail(t, "does 'and' bind tighter than %s? Put a semicolon between separate statements", t)
		}
	}
	isCondition := s.supposing || !s.concluding && (!hasCall(formula) || (s.restricting || qualifies) && formula.HasVar())
	s.add(&statement{start: start, formula: formula, isClaim: !isCondition, isBare: !s.listing && !at(s.tokens, slices.Index(s.tokens, start)-1).is("for with where")})
	s.glued = s.glued || s.peek().is("if when whenever")
	s.listing, s.seeking, s.role, s.quantifier = false, false, unstated, token{}
	if t := s.peek(); t.kind != wordToken && t.kind != stopToken && t.kind != endToken && !t.is(", : ) =>") && !s.atAside() {
		s.fail(t, "expected an operator or the end of the equation, found %s", t)
	}
}

// comparisons reads a relation such as 0 < x <= 1, x != 0, 1 or f(x) in Z.
func (s *sentence) comparisons() *term.Term {
	left := s.sum()
	if t := s.peek(); s.accept("in is") {
		within, ok := s.set()
		if !ok {
			s.fail(s.peek(), "expected a set, such as R or Z, after %s", t)
		}
		s.noteSet(within)
		return within.has(s.pool, left)
	}
	var links []*term.Term
	for op := relations[s.peek().text]; op != 0; op = relations[s.peek().text] {
		s.next()
		right := s.sum()
		links = append(links, s.pool.Make(op, left, right))
		for op == term.Distinct && s.atFurtherNumber() {
			s.next()
			links = append(links, s.pool.Make(op, left, s.sum()))
		}
		left = right
	}
	if links == nil {
		s.fail(s.peek(), "expected an operator or '=', found %s", s.peek())
	}
	return s.pool.And(links...)
}

// atFurtherNumber reports whether a comma comes next, and then a number that starts no formula.
func (s *sentence) atFurtherNumber() bool {
	i := 1
	for s.ahead(i).kind == numberToken || s.ahead(i).is("- /") {
		i++
	}
	return s.peek().is(",") && i > 1 && s.endsName(i, false) && !s.ahead(i).is(relating)
}

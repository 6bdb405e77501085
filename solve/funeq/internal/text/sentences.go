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
	own := p.statements[s.first:]
	if s.asks && !slices.ContainsFunc(own, func(st *statement) bool { return st.isClaim }) {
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
	case t.is("for") && s.peek().is("which"), t.is("such with where satisfying st"):
		s.restricting = s.listing
		if s.role == variable {
			s.role = unstated
		}
	case t.is("forall"), t.is("all every each any arbitrary") && (at(s.tokens, s.at-2).is("for where") || t.is("any arbitrary every each")):
		s.role, s.supposing = variable, false
	case t.is("for"):
		s.role, s.supposing = unstated, false
	case t.is("some exists exist"):
		if slices.ContainsFunc(s.statements[s.first:], func(st *statement) bool { return st.isUniversal }) && !s.soon("constant constants fixed") {
			s.fail(t, "a number that depends on a variable is not supported: if it does not, call it a constant")
		}
		s.role = constant
	case t.is("let given fixed constant constants parameter parameters find determine"):
		if t.is("constant") && (s.peek().is(functionNouns) || at(s.tokens, s.at-2).is("is are be")) {
			s.fail(t, "for a constant function, write f(x) = f(y)")
		}
		s.role, s.asks = constant, s.asks || t.is("find determine")
	case t.is("if when whenever provided"):
		if at(s.tokens, s.at-2).is("only") {
			s.fail(t, "\"only if\" is not supported: write \"if ... then ...\"")
		} else if s.glued && len(s.statements) > s.first && s.chain == len(s.statements)-1 && !s.statements[s.chain].isSupposed {
			s.statements[s.chain].isClaim = s.statements[s.chain].isClaim || !s.statements[s.chain].isUniversal && s.statements[s.chain].isBare
		}
		s.supposing, s.concluding, s.role, s.chain = true, false, unstated, len(s.statements)
	case t.is("then implies =>"):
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
	case t.is("there ) denote denotes by"), fillers[t.text]:
	default:
		s.fail(t, "%s cannot be read here", t)
	}
}

// soon reports whether one of texts is among the words that come next.
func (s *sentence) soon(texts string) bool {
	for i := 0; s.ahead(i).kind == wordToken; i++ {
		if s.ahead(i).is(texts) {
			return true
		}
	}
	return false
}

func (s *sentence) add(st *statement) {
	st.sentence, st.isSupposed = s.sentences, s.supposing
	st.trails = s.glued && !st.isClaim
	s.glued = s.glued || st.isClaim
	s.statements = append(s.statements, st)
}

// letterPhrase reads "positive reals x and y", "x, y in R", "x, y > 0" or "a is a real constant".
func (s *sentence) letterPhrase() bool {
	start, afterFor := s.at, at(s.tokens, s.at-1).is("for")
	distinct := s.accept("distinct different")
	var within set
	var ranged bool
	if s.peek().kind == wordToken && !s.peek().is("all the of") {
		within, ranged = s.set()
	}
	role := s.role
	if ranged && s.accept("constant constants parameter parameters") {
		role = constant
	}
	names := s.names(role == variable)
	if len(names) == 0 || len(names) == 1 && !ranged && role == unstated && !afterFor && relations[s.peek().text] != 0 || !s.endsName(0, role == variable) {
		s.at = start
		return false
	}
	if role == constant && slices.ContainsFunc(names, func(name token) bool { return variableLetters[stem(name.text)] }) && at(s.tokens, start-1).is("let") {
		role = unstated
	}
	last := s.at - 1
	if other, ok := s.description(&role); ok && ranged {
		s.restrict(names, within, role)
		within = other
	} else if ok {
		within, ranged = other, true
	}
	for _, name := range names {
		if l := s.letter(name); l.role != unstated && role != unstated && l.role != role {
			s.fail(name, "%s is both a variable and a constant", name.text)
		} else if role != unstated {
			l.role, l.isStated = role, true
		}
	}
	if ranged {
		s.restrict(names, within, role)
	} else if role == variable {
		s.add(&statement{start: names[0], formula: s.pool.Bool(true), isUniversal: true})
	}
	if distinct {
		for earlier, later := range term.Pairs(s.variables(names)) {
			s.add(&statement{start: names[0], formula: s.pool.Make(term.Distinct, earlier, later)})
		}
	}
	if s.at == last+1 && relations[s.peek().text] != 0 {
		s.at = last
		s.boundEach(names)
	}
	s.listing, s.restricting = role == variable || afterFor, false
	if !s.peek().is(", and") {
		s.role = unstated
	}
	return true
}

// names reads a list of letters, each of which stands alone.
func (s *sentence) names(quantified bool) (names []token) {
	isName := func(i int) bool {
		return s.ahead(i).kind == nameToken && !s.isFunction[s.ahead(i).text] && s.endsName(i+1, quantified)
	}
	enclosed := s.peek().is("(") && isName(1) && s.ahead(2).is(",") && !s.atAside() && s.accept("(")
	for isName(0) {
		names = append(names, s.next())
		if s.peek().is(",") && s.ahead(1).is("and") && isName(2) {
			s.next()
		}
		if s.peek().is(", and") && isName(1) {
			s.next()
		}
	}
	if enclosed {
		s.expect(")")
	}
	return names
}

// endsName reports whether the token so far ahead shows that the letter before it is no part of a formula.
func (s *sentence) endsName(i int, quantified bool) bool {
	t := s.ahead(i)
	return t.kind == wordToken || t.kind == stopToken || t.kind == endToken || t.is(", : ) "+relating) ||
		quantified && t.spaced && (t.kind == nameToken || t.kind == numberToken || t.is("("))
}

// description reads what follows letters in "a and b are fixed reals" or "x in R".
func (s *sentence) description(role *role) (within set, ranged bool) {
	switch start := s.at; {
	case s.accept("in"):
		if within, ranged = s.cartesian(); !ranged {
			s.fail(s.peek(), "expected a set, such as R or Z, found %s", s.peek())
		}
	case s.accept("is are be of"):
		for s.peek().kind == wordToken {
			if s.accept("fixed given constant constants parameter parameters some") {
				*role = constant
			} else if s.accept("any arbitrary") {
				*role = variable
			} else if s.accept("a an two three") {
				continue
			} else if ranged {
				break
			} else if within, ranged = s.set(); !ranged {
				break
			}
		}
		if !ranged && *role == unstated {
			s.fail(s.tokens[start], "expected a set or the word \"constant\" after %s", s.tokens[start])
		}
	}
	return within, ranged
}

func (s *sentence) variables(names []token) (vars []*term.Term) {
	for _, name := range names {
		vars = append(vars, s.pool.Var(name.text, term.Real))
	}
	return vars
}

func (s *sentence) restrict(names []token, within set, role role) {
	s.noteSet(within)
	for i, v := range s.variables(names) {
		s.add(&statement{start: names[i], formula: within.has(s.pool, v), ranges: v, isUniversal: role == variable})
	}
}

// boundEach reads a relation of the last of names. "x, y > 0" says so of both, but "x, y, x > y" does not.
func (s *sentence) boundEach(names []token) {
	vars, start := s.variables(names), s.peek()
	last, others := vars[len(vars)-1], vars[:len(vars)-1]
	relation := s.comparisons()
	if hasCall(relation) {
		s.fail(start, "where does the condition on %s end? Put a comma after it", start.text)
	}
	s.add(&statement{start: start, formula: relation})
	if !slices.ContainsFunc(variablesOf(relation), func(v *term.Term) bool { return slices.Contains(others, v) }) {
		for _, v := range others {
			s.add(&statement{start: start, formula: s.pool.Substitute(relation, map[*term.Term]*term.Term{last: v})})
		}
	}
}

// relation reads a claim or a condition.
func (s *sentence) relation() {
	start := s.peek()
	formula := s.comparisons()
	joined := s.chain < len(s.statements) && at(s.tokens, slices.Index(s.tokens, start)-1).is("and")
	for t := s.peek(); s.accept("or iff <=>"); t = s.peek() {
		formula = s.pool.Make(map[string]term.Op{"or": term.Or, "iff": term.Eq, "<=>": term.Eq}[t.text], formula, s.comparisons())
		if joined || s.peek().is("and") || !t.is("or") && s.peek().is("or") {
			s.fail(t, "does 'and' bind tighter than %s? Put a semicolon between separate statements", t)
		}
	}
	isCondition := s.supposing || !s.concluding && (!hasCall(formula) || s.restricting && formula.HasVar())
	s.add(&statement{start: start, formula: formula, isClaim: !isCondition, isBare: !s.listing && !at(s.tokens, slices.Index(s.tokens, start)-1).is("for with where")})
	s.glued = s.glued || s.peek().is("if when whenever")
	s.listing, s.role = false, unstated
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

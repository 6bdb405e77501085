package text

// The phrases that say of a letter whether it is a variable or a constant, and where it lies.

import (
	"slices"

	"github.com/fastsmt/fastsmt/internal/term"
	"github.com/fastsmt/fastsmt/solve/funeq/internal/builtin"
)

// quantifierWord takes t, which has just been read, if it gives a role to the letters that are named next.
func (s *sentence) quantifierWord(t token) bool {
	switch {
	case t.is("all") && s.seeking, t.is("all each every") && s.soon("following conditions equations properties"):
	case t.is("for forall"):
		if n := len(s.statements); n > s.first {
			s.statements[n-1].isQuantified = true
		}
		s.role, s.quantifier, s.supposing, s.seeking, s.existing = unstated, t, false, false, false
		if t.is("forall") {
			s.role = variable
		}
	case t.is("all every each any arbitrary"):
		s.role, s.supposing, s.existing = variable, false, false
	case t.is("some exists exist there"):
		if s.quantifier.is("for") && s.hasPredicate() && at(s.tokens, s.at-3).kind == wordToken {
			s.fail(t, "a property cannot hold \"for some\": give it a point or a set")
		}
		s.role, s.quantifier, s.existing = constant, t, true
	case t.is("constant constants parameter parameters") && s.boundedLetter() != nil:
		s.giveRole([]token{s.boundedLetter().first}, constant, true)
	case t.is("constant constants parameter parameters"):
		s.role, s.quantifier = constant, t
	case t.is("let given fixed"):
		s.role = constant
	case t.is("find determine"):
		s.role, s.asks, s.seeking = constant, true, true
	default:
		return false
	}
	return true
}

// boundedLetter returns the letter of "c > 0 is a constant" once its last word has been read, and else nil.
func (s *sentence) boundedLetter() *letter {
	if len(s.statements) == s.first {
		return nil
	}
	last := s.statements[len(s.statements)-1]
	if vars := variablesOf(last.formula); !hasCall(last.formula) && len(vars) == 1 && s.at <= last.end+3 && s.tokens[last.end].is("is be") {
		return s.letters[vars[0].Name()]
	}
	return nil
}

// endQuantifier refuses a quantifier that has governed nothing.
func (s *sentence) endQuantifier() {
	switch t := s.quantifier; {
	case t.is("constant"):
		s.fail(t, "expected a letter after 'constant'; for a constant function, write f(x) = f(y)")
	case t.kind != endToken:
		s.fail(t, "expected a letter after %s, as in \"for some t with t > 0\" or \"for all x\"", t)
	}
	s.existing = false
}

// quantifyFunction lets a quantifier govern a function, which can only be said to exist.
func (s *sentence) quantifyFunction() {
	if s.quantifier.is("for forall") && s.role != constant || s.existing && s.supposing {
		s.fail(s.quantifier, "a function is always an unknown, and cannot follow %s here", s.quantifier)
	} else if s.quantifier.is("constant") {
		s.endQuantifier()
	}
	s.role, s.quantifier, s.existing = unstated, token{}, false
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
	isCustomary := slices.ContainsFunc(names, isVariableLetter)
	isLet := role == constant && isCustomary && at(s.tokens, start-1).is("let")
	if isLet {
		role = unstated
	}
	last, verb := s.at-1, s.peek()
	other, described := s.description(&role)
	isFixed := slices.ContainsFunc(s.tokens[max(0, start-2):s.at], func(t token) bool { return t.is("constant constants parameter parameters fixed") })
	switch {
	case len(names) > 1 && (verb.is("is =") || ranged && described && verb.is("in") && !other.equal(within) && other.kind != builtin.Real), s.role == variable && role == constant:
		s.fail(verb, "of which letters is this said? Give each its own \"for all\" or \"where\"")
	case isLet && s.soon("with such satisfying st which"), role == constant && isCustomary && (!isFixed && !s.existing || s.quantifier.kind == endToken && at(s.tokens, start-1).is(", and") ||
		slices.ContainsFunc(names, func(name token) bool { return !isVariableLetter(name) })):
		name := names[slices.IndexFunc(names, isVariableLetter)]
		s.fail(name, "is %[1]s a variable or a constant? Write \"for all %[1]s\", or use another letter", name.text)
	case s.quantifier.is("for") && role == unstated && at(s.tokens, start).is("a an") && len(s.statements) > s.first:
		s.fail(s.quantifier, "is this \"for all\" or \"for some\"? Write one of them")
	case described && ranged:
		s.restrict(names, within, role)
		within = other
	case described:
		within, ranged = other, true
	case !ranged && role == unstated && !afterFor && relations[s.peek().text] == 0:
		s.fail(names[0], "nothing is said of %s here", names[0].text)
	}
	known := len(s.witnesses)
	s.giveRole(names, role, isFixed)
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
	s.listing, s.restricting, s.quantifier = role == variable || afterFor || ranged && role == unstated, false, token{}
	if !s.peek().is(", and") {
		s.role, s.existing = unstated, false
	}
	for i := known; i < len(s.witnesses); i++ {
		s.witnesses[i].isOutside = s.peek().is("and") && (s.ahead(1).is("all every each any forall") || s.ahead(1).is("for"))
	}
	return true
}

func isVariableLetter(name token) bool { return variableLetters[stem(name.text)] }

func (s *sentence) giveRole(names []token, role role, isFixed bool) {
	for _, name := range names {
		if l := s.letter(name); l.role != unstated && role != unstated && l.role != role {
			s.fail(name, "%s is both a variable and a constant", name.text)
		} else if role != unstated {
			l.role, l.isStated = role, true
		}
		if s.existing && role == constant {
			s.witnesses = append(s.witnesses, witness{name: name, place: len(s.statements), isFixed: isFixed, isSupposed: s.supposing})
		}
	}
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

package text

// Whether k(y) is a call or a product, and whether a letter is a variable or a constant,
// depends on the whole text. What the text says comes first, then custom. Where neither decides, it is refused.

import (
	"slices"
	"strings"

	"github.com/fastsmt/fastsmt/internal/term"
)

var (
	functionLetters = setOf("f g h p q F G H P φ ψ Φ Ψ")
	variableLetters = setOf("x y z")
	// These are variables too, in a function's argument, unless the text lists its variables.
	likelyVariables = setOf("t u v w s")
)

// stem returns name without its subscript.
func stem(name string) string {
	letter, _, _ := strings.Cut(name, "_")
	return letter
}

// usage is how a name occurs.
type usage struct {
	declared  bool   // as a function
	mentioned bool   // in prose
	bare      bool   // in a formula, with no bracket after it
	called    *token // with a bracket after it
	evident   *token // with a bracket that a product would not need
}

// findFunctions returns the names that are functions.
func findFunctions(tokens []token) (map[string]bool, error) {
	usages := map[string]*usage{}
	var names []string
	for i, t := range tokens {
		if t.kind != nameToken {
			continue
		}
		if usages[t.text] == nil {
			usages[t.text], names = &usage{}, append(names, t.text)
		}
		u, next := usages[t.text], at(tokens, i+1)
		u.declared = u.declared || declares(tokens, i) || describedAsFunction(tokens, i)
		switch {
		case next.is("(") || next.is("[") && functionLetters[stem(t.text)]:
			if u.called = &tokens[i]; !groups(tokens, i+1) {
				u.evident = &tokens[i]
			}
		case inFormula(tokens, i) || next.kind == nameToken || at(tokens, i-1).kind == nameToken || at(tokens, i-1).is(closing):
			u.bare = true
		default:
			u.mentioned = true
		}
	}
	functions := map[string]bool{}
	for _, name := range names {
		switch u, letter := usages[name], stem(name); {
		case u.declared, letter == "f", letter == "g":
			functions[name] = true
		case u.called == nil, variableLetters[letter], letter == "π", setLetters[name] != nil && u.evident == nil:
		case u.bare && u.evident != nil:
			return nil, u.evident.pos.Errorf("%[1]s is used as a function here, and as a number elsewhere; for a product, write %[1]s*(...)", name)
		case u.bare, u.mentioned && u.evident == nil:
		case u.evident != nil, functionLetters[letter]:
			functions[name] = true
		default:
			return nil, u.called.pos.Errorf("is %[1]s(...) a function or a product? Declare \"%[1]s: R -> R\", or write %[1]s*(...)", name)
		}
	}
	return functions, nil
}

// describedAsFunction reports whether token i is in a phrase such as "functions f and g" or "f is odd".
func describedAsFunction(tokens []token, i int) bool {
	first := i
	for at(tokens, first-1).is(", and") && at(tokens, first-2).kind == nameToken {
		first -= 2
	}
	if at(tokens, first-1).is(functionNouns) && !inFormula(tokens, i) {
		return true
	}
	for i++; at(tokens, i).is("is are be a an strictly"); i++ {
		if next := at(tokens, i+1); next.is(functionNouns) || next.kind == wordToken && traitWords[next.text] != "" && !next.is("odd even") {
			return true
		}
	}
	return false
}

// matching returns the position of the bracket that closes the one at open, and whether there is a sum between.
func matching(tokens []token, open int) (end int, sum bool) {
	depth := 0
	for end = open; end < len(tokens)-1; end++ {
		switch t := tokens[end]; {
		case t.is(opening):
			depth++
		case t.is(closing):
			if depth--; depth == 0 {
				return end, sum
			}
		case depth == 1 && t.is("+ -"):
			sum = true
		}
	}
	return end, sum
}

// groups reports whether the bracket at open would be needed in a product.
func groups(tokens []token, open int) bool {
	end, sum := matching(tokens, open)
	inside := tokens[open+1 : max(end, open+1)]
	return sum || len(inside) > 1 && at(tokens, end+1).is("^") || slices.ContainsFunc(inside, func(t token) bool { return t.is("/ frac") })
}

// role is what a name of a number stands for.
type role uint8

const (
	unstated role = iota
	variable
	constant
)

// letter is what the text says of the name of a number.
type letter struct {
	first    token
	role     role
	isStated bool // the text gives its role
}

// isFamous reports whether l is π or e in its usual sense.
func (l *letter) isFamous() bool { return !l.isStated && famous[l.first.text][0] != "" }

// assignRoles decides for each letter of the equations that the text has not.
func (p *parser) assignRoles() {
	var inArguments []*term.Term
	for _, t := range term.Subterms(p.formulas()...) {
		if isCall(t) {
			inArguments = append(inArguments, variablesOf(t)...)
		}
	}
	customary := slices.ContainsFunc(inArguments, func(v *term.Term) bool { return variableLetters[stem(v.Name())] })
	roles := map[*letter]role{}
	for _, v := range variablesOf(p.formulas()...) {
		l, name := p.letters[v.Name()], stem(v.Name())
		switch {
		case l.role != unstated:
		case variableLetters[name]:
			roles[l] = variable
		case name == "π", name == "e", p.leftOutOfLists(v):
			roles[l] = constant
		case !slices.Contains(inArguments, v) && (!likelyVariables[name] || len(inArguments) == 0):
			roles[l] = constant
		case slices.Contains(inArguments, v) && (!customary || likelyVariables[name]) && !p.onlyInGroundCalls(v):
			roles[l] = variable
		default:
			p.fail(l.first, "is %[1]s a variable or a constant? Add \"for all %[1]s\" or \"where %[1]s is a constant\"", v.Name())
		}
	}
	for l, role := range roles {
		l.role = role
	}
}

// leftOutOfLists reports whether each equation with v in it has other variables that a "for all" lists.
func (p *parser) leftOutOfLists(v *term.Term) bool {
	return !slices.ContainsFunc(p.claims(), func(claim *term.Term) bool {
		vars := variablesOf(claim)
		return slices.Contains(vars, v) && !slices.ContainsFunc(vars, func(u *term.Term) bool { return p.letters[u.Name()].role == variable })
	})
}

// onlyInGroundCalls reports whether v occurs only in equations like f(c) = 0, which may well be about one point.
func (p *parser) onlyInGroundCalls(v *term.Term) bool {
	return len(p.claims()) > 1 && !slices.ContainsFunc(p.claims(), func(claim *term.Term) bool {
		calls := slices.DeleteFunc(term.Subterms(claim), func(t *term.Term) bool { return !isCall(t) })
		return slices.Contains(variablesOf(claim), v) && (len(calls) > 1 || claim.Op() != term.Eq || claim.Arg(1).HasVar())
	})
}

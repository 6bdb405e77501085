package text

// "For some c" is read as a constant of the whole problem. That is right only if one value
// of c is meant to serve every equation that has it, at all values of the variables.

import (
	"slices"

	"github.com/fastsmt/fastsmt/internal/term"
)

// witness is a letter of which the text says that it exists.
type witness struct {
	name       token
	place      int  // how many statements come before it
	isFixed    bool // it is called a constant
	isSupposed bool // it follows "if"
	isOutside  bool // the text goes on with "and all x"
}

func (p *parser) checkWitnesses() {
	for i, w := range p.witnesses {
		symbol := p.pool.Symbol(w.name.text, term.Real)
		var claims []*statement
		for place, st := range p.statements {
			switch {
			case !slices.Contains(term.Symbols(st.formula), symbol):
			case st.isClaim:
				claims = append(claims, st)
			case !w.isFixed && (place < w.place || w.isSupposed) && (hasCall(st.formula) || len(variablesOf(st.formula)) > 0):
				p.fail(w.name, "\"for some\" cannot be part of a condition: if %s is one number throughout, call it a constant", w.name.text)
			}
		}
		isInArgument := slices.ContainsFunc(claims, func(claim *statement) bool {
			return slices.Contains(term.Symbols(argumentsOf(claim.formula)...), symbol)
		})
		switch {
		case !slices.Contains(term.Symbols(p.formulas()...), symbol):
			p.fail(w.name, "%s occurs in no equation", w.name.text)
		case slices.ContainsFunc(p.witnesses[:i], func(other witness) bool { return other.name.text == w.name.text }),
			len(claims) > 1 && !w.isFixed && (variableLetters[stem(w.name.text)] || isInArgument && claims[0].place < w.place):
			p.fail(w.name, "is this %[1]s the same as the other? If so, start with \"let %[1]s be a constant\"; if not, use another letter", w.name.text)
		case slices.ContainsFunc(claims, func(claim *statement) bool { return p.mayVary(w, symbol, claim) }):
			p.fail(w.name, "a number that depends on a variable is not supported: if it does not, start with \"let %s be a constant\"", w.name.text)
		}
	}
}

// mayVary reports whether the text allows another w for each value of the variables of claim.
func (p *parser) mayVary(w witness, symbol *term.Term, claim *statement) bool {
	vars := variablesOf(claim.formula)
	if len(vars) == 0 {
		return false
	}
	if slices.ContainsFunc(claim.conditions, func(c *statement) bool { return c.place < w.place && (c.place < claim.place || !w.isFixed) }) {
		return true
	}
	// "f(t) = y for some t" says that f is surjective, while "f(x + t) = f(x) for some t" gives it a period.
	isPoint := variableLetters[stem(w.name.text)] || slices.Contains(argumentsOf(claim.formula), symbol)
	isListed := w.isOutside || w.place <= claim.place && !slices.ContainsFunc(vars, func(v *term.Term) bool { return !p.letters[v.Name()].isStated })
	return isPoint && !isListed && !w.isFixed
}

func argumentsOf(formula *term.Term) (arguments []*term.Term) {
	for _, t := range term.Subterms(formula) {
		if isCall(t) {
			arguments = append(arguments, t.Args()[1:]...)
		}
	}
	return arguments
}

package text

// A run of letters is a known word, a name, or a product such as xyf(z). An unknown
// word must never pass for a product, so a product's letters have to occur elsewhere too.

import (
	"maps"
	"slices"
	"strings"
	"unicode/utf8"
)

// at returns token i, or an end beyond the list.
func at(tokens []token, i int) token {
	if i < 0 {
		return token{}
	}
	return tokens[min(i, len(tokens)-1)]
}

// inFormula reports whether token i has an operator beside it, or fills an argument.
func inFormula(tokens []token, i int) bool {
	before, after := at(tokens, i-1), at(tokens, i+1)
	if before.is("+ - *") && (at(tokens, i-2).is("^ _") || setLetters[at(tokens, i-2).text] != nil) {
		before = token{} // the end of R+
	}
	return before.is(arithmetic) || after.is("+ * / ^ _ "+relating) || after.is("-") && !at(tokens, i+2).is(">") ||
		before.is(opening+" , |") && after.is(closing+" , |") && (before.is(opening) || after.is(closing)) ||
		before.kind == numberToken && !tokens[i].spaced
}

// asWord returns the word that run i is, if it is one here.
func asWord(tokens []token, i int) (string, bool) {
	word, next := strings.ToLower(tokens[i].text), at(tokens, i+1)
	switch {
	case word == "a": // the article comes before a noun or an adjective
		noun := strings.ToLower(next.text)
		return word, next.kind != signToken && len(noun) > 2 && isWord(noun) && !inFormula(tokens, i) &&
			!slices.Contains(strings.Fields("and are for such with where that satisfy satisfying then from holds when whenever forall"), noun)
	case word == "in" || word == "if" || word == "or" || word == "at" && at(tokens, i-1).text == "continuous":
		return word, !at(tokens, i-1).is(arithmetic+" (") || !inFormula(tokens, i) || tokens[i].spaced && next.spaced && !next.is("+ * / "+relating) && next.kind != endToken
	case products[word]:
		return word, !inFormula(tokens, i)
	}
	return word, isWord(word)
}

// splitRuns turns each run of letters into a word, an operator or names.
func splitRuns(tokens []token) ([]token, error) {
	declared, seen := map[string]bool{}, setOf("x y z f g h π")
	for i, t := range tokens {
		if t.kind != runToken {
			continue
		}
		if word, ok := asWord(tokens, i); ok {
			tokens[i].kind, tokens[i].text = wordToken, word
		} else if declares(tokens, i) && len(t.text) > 2 {
			declared[t.text] = true
		} else if n := utf8.RuneCountInString(t.text); n == 1 || n <= 3 && inFormula(tokens, i) && !at(tokens, i+1).is("(") && (n == 2 || at(tokens, i-1).is("(")) {
			maps.Copy(seen, setOf(strings.Join(strings.Split(t.text, ""), " ")))
		}
	}
	var split []token
	for i, t := range tokens {
		parts := []token{t}
		if t.kind == runToken && declared[t.text] {
			parts[0].kind = nameToken
		} else if t.kind == runToken {
			var err error
			if parts, err = splitRun(t, seen, inFormula(tokens, i) || at(tokens, i+1).is("(")); err != nil {
				return nil, err
			}
		}
		split = append(split, parts...)
	}
	return joinSubscripts(joinLines(split)), nil
}

// declares reports whether token i is one of the names in "f, g: R -> R".
func declares(tokens []token, i int) bool {
	for at(tokens, i+1).is(", and") && (at(tokens, i+2).kind == runToken || at(tokens, i+2).kind == nameToken) {
		i += 2
	}
	if !at(tokens, i+1).is(":") {
		return false
	}
	for _, t := range tokens[i+2 : min(i+30, len(tokens))] {
		if t.is("-> to") || t.is("= : ; .") || t.kind == stopToken {
			return t.is("-> to")
		}
	}
	return false
}

func splitRun(t token, seen map[string]bool, inFormula bool) ([]token, error) {
	letters, last := t.text, token{}
	for _, name := range slices.Sorted(maps.Keys(unsupported)) {
		if lower := strings.ToLower(letters); lower == name || len(name) > 2 && strings.Contains(lower, name) && len(lower) <= len(name)+2 && inFormula {
			return nil, t.pos.Errorf("%q is not supported", name)
		}
	}
	if greek[letters] != "" {
		letters = greek[letters]
	}
	for name := range operators {
		if rest, found := strings.CutSuffix(t.text, name); found {
			letters, last = rest, token{kind: operatorToken, text: name, pos: t.pos, spaced: t.spaced && rest == ""}
		}
	}
	var parts []token
	unseen := 0
	for _, letter := range letters {
		if !seen[string(letter)] {
			unseen++
		}
		parts = append(parts, token{nameToken, string(letter), t.pos, t.spaced})
		t.pos.Column, t.spaced = t.pos.Column+1, false
	}
	if n := len(parts); n > 1 && (unseen > 1 || n > 6 || unseen == 1 && (!inFormula || n > 4) || n > 2 && !inFormula && parts[0].spaced) {
		return nil, parts[0].pos.Errorf("%.20q is not a word that I know: leave it out, write a product with *, or declare a function as in \"%.20[1]s: R -> R\"", t.text)
	}
	if last.kind != endToken {
		parts = append(parts, last)
	}
	return parts, nil
}

// joinLines drops the line breaks within a formula or a phrase.
func joinLines(tokens []token) []token {
	var joined []token
	depth := 0
	for i, t := range tokens {
		before, after := at(joined, len(joined)-1), at(tokens, i+1)
		switch {
		case t.is(opening):
			depth++
		case t.is(closing):
			depth--
		case t.text == "\n" && after.kind != endToken && (depth > 0 || before.is(arithmetic+" -> => all every any each for in if with the of positive") && inFormulaOrPhrase(joined) || after.is("+ * / => "+relating)):
			tokens[i+1].spaced = true
			continue
		}
		joined = append(joined, t)
	}
	return joined
}

// inFormulaOrPhrase reports whether the last token needs something after it, as the sign of R+ does not.
func inFormulaOrPhrase(tokens []token) bool {
	n := len(tokens) - 1
	before := at(tokens, n-1)
	return !tokens[n].is("+ - *") || !before.is("^ _") && setLetters[before.text] == nil && setLetters[at(tokens, n-2).text] == nil
}

// joinSubscripts makes one name of x_1, x_{12} and x₁.
func joinSubscripts(tokens []token) []token {
	var joined []token
	for i := 0; i < len(tokens); i++ {
		t := tokens[i]
		if t.kind == nameToken && setLetters[t.text] == nil && at(tokens, i+1).is("_") {
			if index := at(tokens, i+2); index.kind == numberToken {
				t.text, i = t.text+"_"+index.text, i+2
			} else if index.is("{ (") && at(tokens, i+3).kind == numberToken && at(tokens, i+4).is("} )") {
				t.text, i = t.text+"_"+tokens[i+3].text, i+4
			}
		}
		joined = append(joined, t)
	}
	return joined
}

package text

// A contest problem often explains its notation, before or after using it. Those sentences are read first.

import (
	"regexp"
	"slices"
	"strings"
)

// notation is what brackets mean in one text.
type notation struct{ isLaTeX, squareIsFloor, braceIsFraction bool }

const glossVerb = `^(?:denotes?|is|means|be|stands for|represents) the `

var (
	floorGloss = regexp.MustCompile(glossVerb + `(?:floor|integer part|integral part|(?:greatest|largest) integer ` +
		`(?:function|(?:that is |which is )?(?:less than or equal to|not greater than|not larger than|not exceeding|<=)|(?:that|which) does not exceed))` +
		`(?: function)?(?: of)?(?: the real number)?(?: \pL\b)?`)
	fractionGloss = regexp.MustCompile(glossVerb + `fractional part(?: of)?(?: \pL\b)?`)
)

// takeGlosses returns tokens without phrases such as "[z] denotes the floor of z", and records what they say.
func (n *notation) takeGlosses(tokens []token) []token {
	for i := 0; i+3 < len(tokens); i++ {
		if tokens[i].text == "in" && tokens[i+1].text == "R" && tokens[i+2].is("[") && at(tokens, i+4).is("]") {
			tokens = slices.Replace(tokens, i, i+5, token{wordToken, "is", tokens[i].pos, true}, token{wordToken, "polynomial", tokens[i].pos, true})
			continue
		}
		if !tokens[i].is(`[ ⌊ { \{`) || !tokens[i+2].is(closing) {
			continue
		}
		var words []string
		for _, t := range tokens[i+3 : min(i+24, len(tokens))] {
			words = append(words, strings.ToLower(t.text))
		}
		gloss := floorGloss
		if tokens[i].is(`{ \{`) {
			gloss = fractionGloss
		}
		if found := gloss.FindString(strings.Join(words, " ")); found != "" {
			n.squareIsFloor = n.squareIsFloor || tokens[i].is("[")
			n.braceIsFraction = n.braceIsFraction || gloss == fractionGloss
			tokens = slices.Replace(tokens, i, i+3+len(strings.Fields(found)), token{kind: wordToken, text: "note", pos: tokens[i].pos})
		}
	}
	return tokens
}

// defineSets reads and removes phrases such as "let N be the set of nonnegative integers".
func (p *parser) defineSets() {
	for start := 0; start < len(p.tokens); start++ {
		if t := p.tokens[start]; t.kind != nameToken || setLetters[t.text] == nil || at(p.tokens, start-1).is("in -> to") {
			continue
		}
		p.at = start
		p.setInSymbols()
		name := p.setName(start, p.at)
		if p.accept("be is denote denotes"); p.peek().is("the") {
			if s, ok := p.set(); ok {
				p.definedSets[name], p.tokens = s, slices.Delete(p.tokens, start, p.at)
			}
		}
		p.err = nil
	}
	p.at = 0
}

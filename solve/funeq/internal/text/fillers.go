package text

// Most small words add nothing to a problem only in certain phrases: "one has" is padding, and "for one x"
// is not. Such a word is passed over in the phrases that are listed here, and refused in any other.

import (
	"regexp"
	"strings"
)

// fillers are the words that add nothing wherever they stand.
var fillers = setOf(`construct solve characterize characterise describe the that which satisfy satisfies satisfied following follows
	equation equations equality inequality relation relations condition conditions functional property properties
	hold holds holding true valid we suppose assume consider both also moreover furthermore additionally simultaneously here note
	a an of pairs pair triples triple choices fulfill fulfil fulfilling obey obeying verifying this these always
	problem question exercise denote denotes`)

const (
	seekingWords   = `find|determine|construct|characterize|characterise|describe`
	universalWords = `all|any|every|each|arbitrary|forall`
	listNouns      = `following|conditions|equations|properties|relations|identities`
)

// idioms gives for each further filler the phrases in which it is one. In a pattern, _ is the word,
// # is a token that is no word, and ^ and $ are the ends of the sentence.
var idioms = compileIdioms(map[string]string{
	"one":             `_ has`,
	"two three":       `(` + universalWords + `|given|the|these|following|find|determine) _|_ (distinct|different|functions|constants|` + listNouns + `)`,
	"only":            `(` + seekingWords + `) the _`,
	"has have having": `(we|one)( always| also)? _|_ (the|both|all|these)( \w+)? (property|` + listNouns + `)`,
	"identity":        `(satisfy|satisfies|satisfying|obey|obeying|that|which|with|have|has|solve|^|#)( the)?( following| functional)? _ (#|holds|is|$)`,
	"solutions":       `(` + seekingWords + `)( \w+)* _`,
	"possible":        `(all|every|the) _`,
	"value values":    `(` + universalWords + `|some|` + seekingWords + `)( the)?( possible)? _`,
	"number numbers":  `(` + universalWords + `|some|of|two|three|given|fixed|constant|exists?|a|the) _`,
	"set":             `(the|a) _ of`,
	"whether does do": `_ there`,
	"is are be":       `(\w+|#) _|_ there`,
	"it":              `_ (holds|follows|satisfies|is)`,
	"so":              `_ that`,
	"by":              `(denote|defined|given|satisfied) _`,
	"defined":         `_ (on|over|from|by|such|so|for)`,
})

func compileIdioms(patterns map[string]string) map[string]*regexp.Regexp {
	compiled := map[string]*regexp.Regexp{}
	for words, pattern := range patterns {
		phrases := regexp.MustCompile(`(?:^| )(?:` + strings.NewReplacer("^", "<", "$", ">").Replace(pattern) + `)(?: |$)`)
		for word := range strings.FieldsSeq(words) {
			compiled[word] = phrases
		}
	}
	return compiled
}

// isFiller reports whether token i adds nothing where it stands.
func isFiller(tokens []token, i int) bool {
	const reach = 6 // tokens on each side
	if idioms[tokens[i].text] == nil {
		return fillers[tokens[i].text]
	}
	var words []string
	for j := i - reach; j <= i+reach; j++ {
		switch t := at(tokens, j); {
		case j == i:
			words = append(words, "_")
		case t.kind == wordToken:
			words = append(words, t.text)
		case t.kind != stopToken && t.kind != endToken:
			words = append(words, "#")
		case j < i:
			words = append(words, "<")
		default:
			words = append(words, ">")
		}
	}
	return idioms[tokens[i].text].MatchString(strings.Join(words, " "))
}

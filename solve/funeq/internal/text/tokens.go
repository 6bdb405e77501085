package text

// The lexer takes plain text, Unicode mathematics and LaTeX to the same tokens.
// A run of letters stays whole here: whether it is a word or a product depends on its neighbours.

import (
	"cmp"
	"regexp"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/unicode/norm"

	"github.com/fastsmt/fastsmt/internal/smtlib"
)

type tokenKind uint8

const (
	endToken tokenKind = iota
	numberToken
	runToken      // letters, until splitRuns makes them one of the next three
	nameToken     // of a variable, constant, function or set
	wordToken     // English, in lower case
	operatorToken // such as sqrt
	signToken
	stopToken // ends a line or a sentence
)

type token struct {
	kind   tokenKind
	text   string
	pos    smtlib.Pos
	spaced bool // a blank precedes it
}

func (t token) String() string {
	switch {
	case t.kind == endToken:
		return "the end"
	case t.text == "\n":
		return "the end of the line"
	}
	return "'" + t.text + "'"
}

// is reports whether t is one of the signs or words, which blanks separate.
func (t token) is(texts string) bool {
	if t.kind == nameToken || t.kind == numberToken {
		return false
	}
	for text := range strings.FieldsSeq(texts) {
		if t.text == text {
			return true
		}
	}
	return false
}

const (
	opening    = `( [ { \{ ⌊ ⌈`
	closing    = `) ] } \} ⌋ ⌉`
	relating   = "= != < <= > >="
	arithmetic = "+ - * / ^ " + relating
)

type lexer struct {
	rest   string
	pos    smtlib.Pos
	spaced bool
	braces []bool // for each open one, whether it is a font's
	tokens []token
}

var (
	number   = regexp.MustCompile(`^[0-9]*(\.[0-9]+)*`)
	command  = regexp.MustCompile(`^\\(?:not\s*=|[a-zA-Z]+|(?s:.)|$)`)
	argument = regexp.MustCompile(`^\*?(\{[^{}]*\})(\{[lcr]+\})?`)
	// label matches the number of a problem or of an item in a list.
	label = regexp.MustCompile(`^(?:(?i:problem|question|exercise) *[A-Z]?[0-9]*[.:]|\(?(?:i{1,3}|iv|[a-e1-9])\)|[A-Z]?[0-9]{1,2}\.|[•*])\s`)
	// contest matches the name and year of a contest.
	contest = regexp.MustCompile(`^[(\[]?(?:[A-Z][A-Za-z]+ ){0,3}[A-Z][A-Za-z]+,? (?:(?:19|20)\d\d)(?:[,/]? ?(?:Problem |[PQA#])?\d{1,2})?(?:[)\]][.:]?|[.:]|\n)`)
	// compound matches what is one word in spite of its punctuation.
	compound = regexp.MustCompile(`^(?i:s\.t\.|one-to-one|if and only if|(?:prove|show) that there (?:is|are|exists?) no\b|non-[a-z]{4,}|[a-z]{4,}-valued)`)
)

func tokenize(source string) ([]token, error) {
	l := lexer{rest: strings.NewReplacer("\r\n", "\n", "\r", "\n").Replace(source), pos: smtlib.Pos{Line: 1, Column: 1}}
	for l.rest != "" {
		if err := l.step(); err != nil {
			return nil, err
		}
	}
	return append(l.tokens, token{kind: endToken, pos: l.pos}), nil
}

func (l *lexer) skip(text string) {
	for _, r := range text {
		if l.pos.Column++; r == '\n' {
			l.pos = smtlib.Pos{Line: l.pos.Line + 1, Column: 1}
		}
	}
	l.rest = l.rest[len(text):]
}

// emit adds a token, which was written as source.
func (l *lexer) emit(kind tokenKind, text, source string) {
	l.tokens, l.spaced = append(l.tokens, token{kind, text, l.pos, l.spaced}), false
	l.skip(source)
}

func (l *lexer) span(within func(rune) bool) string {
	return l.rest[:len(l.rest)-len(strings.TrimLeftFunc(l.rest, within))]
}

func (l *lexer) last() token {
	if len(l.tokens) == 0 {
		return token{kind: stopToken}
	}
	return l.tokens[len(l.tokens)-1]
}

// atLabel reports whether a label comes next, and not a bracket of a formula.
func (l *lexer) atLabel() bool {
	found, last := label.FindString(l.rest), l.last()
	after := strings.TrimLeft(l.rest[len(found):], " \t")
	if found == "" || after != "" && strings.ContainsAny(after[:1], "+*/^=<>)") {
		return false
	}
	return last.kind == stopToken || found[0] == '(' && l.spaced && (last.is(": ,") || last.kind == runToken && len(last.text) > 2 && isWord(last.text))
}

func (l *lexer) step() error {
	r, size := utf8.DecodeRuneInString(l.rest)
	source := l.rest[:size]
	sign := slices.IndexFunc(signs, func(s [2]string) bool { return strings.HasPrefix(l.rest, s[0]) })
	switch {
	case r == '\n':
		l.emit(stopToken, "\n", source)
	case unicode.IsSpace(r), strings.ContainsRune(invisible, r):
		l.skip(source)
		l.spaced = l.spaced || r < 0x200b || unicode.IsSpace(r)
	case r == '#':
		l.skip(l.span(func(r rune) bool { return r != '\n' }))
	case len(l.tokens) == 0 && contest.MatchString(l.rest):
		l.skip(contest.FindString(l.rest))
	case r == '∉', strings.HasPrefix(l.rest, `\notin`):
		return l.inline("", `∈ℝ∖`, map[bool]string{true: source, false: `\notin`}[r == '∉'], false)
	case l.atLabel():
		l.emit(stopToken, ";", strings.TrimSpace(label.FindString(l.rest)))
	case compound.MatchString(l.rest):
		l.compound(compound.FindString(l.rest))
	case number.FindString(l.rest) != "":
		l.emit(numberToken, number.FindString(l.rest), number.FindString(l.rest))
	case strings.HasPrefix(l.rest, ".."), r == '…':
		return l.pos.Errorf("an ellipsis cannot be read: write the terms out")
	case strings.ContainsRune(";.?", r):
		l.emit(stopToken, source, source)
	case r == '\\':
		return l.command(command.FindString(l.rest))
	case r == '{', r == '}':
		l.brace(source)
	case sign >= 0:
		l.emit(signToken, signs[sign][1], signs[sign][0])
	case replacements[source] != "":
		l.replace(replacements[source], source)
	case strings.ContainsRune(plainSigns, r):
		l.emit(signToken, source, source)
	case strings.ContainsRune(superscripts, r):
		return l.script("^", superscripts)
	case strings.ContainsRune(subscripts, r):
		return l.script("_", subscripts)
	case unicode.IsLetter(r):
		run := l.span(func(r rune) bool { return unicode.IsLetter(r) && !strings.ContainsRune(superscripts+"ˆ", r) })
		l.emit(runToken, norm.NFKC.String(run), run)
	case r == '\'', r == '′':
		return l.pos.Errorf("derivatives are not supported")
	case norm.NFKC.String(source) != source && !unicode.Is(unicode.Mn, r) && r != '‴': // such as ½ and the wide forms
		return l.inline("", norm.NFKC.String(source), source, unicode.Is(unicode.No, r))
	default:
		return l.pos.Errorf("unexpected character %q", r)
	}
	return nil
}

func (l *lexer) compound(source string) {
	word := strings.ToLower(source)
	if kind, isValued := strings.CutSuffix(word, "-valued"); isValued {
		l.emit(wordToken, "valued", "")
		word = kind
	}
	if strings.HasSuffix(word, " no") { // the answer "no solutions" is that proof
		word = "find"
	}
	spelled := map[string]string{"s.t.": "st", "one-to-one": "injective", "if and only if": "iff"}
	l.emit(runToken, cmp.Or(spelled[word], strings.ReplaceAll(word, "-", "")), source)
}

func (l *lexer) brace(source string) {
	if source == "{" {
		l.braces = append(l.braces, false)
	} else if n := len(l.braces) - 1; n >= 0 {
		font := l.braces[n]
		if l.braces = l.braces[:n]; font {
			l.skip(source)
			return
		}
	}
	l.emit(signToken, source, source)
}

// script reads a run of raised or lowered characters as if it were written with sign.
func (l *lexer) script(sign, characters string) error {
	run := l.span(func(r rune) bool { return strings.ContainsRune(characters, r) })
	return l.inline(sign, norm.NFKC.String(run), run, true)
}

// inline adds the tokens of text, which was written as source, after sign if there is one.
func (l *lexer) inline(sign, text, source string, enclosed bool) error {
	if sign == "" && enclosed && l.last().kind == numberToken {
		return l.pos.Errorf("a mixed number is ambiguous: write a sum or a product")
	} else if enclosed {
		text = sign + "(" + text + ")"
	}
	tokens, err := tokenize(text)
	if err != nil {
		return l.pos.Errorf("unexpected character %q", source)
	}
	for _, t := range tokens[:len(tokens)-1] {
		l.emit(t.kind, t.text, "")
	}
	l.skip(source)
	return nil
}

func (l *lexer) replace(text, source string) {
	switch first, _ := utf8.DecodeRuneInString(text); {
	case operators[text]:
		l.emit(operatorToken, text, source)
	case keywords[text]:
		l.emit(wordToken, text, source)
	case unicode.IsLetter(first):
		l.emit(runToken, norm.NFKC.String(text), source)
	case text == ";":
		l.emit(stopToken, text, source)
	default:
		l.emit(signToken, strings.ReplaceAll(text, "∖", `\`), source)
	}
}

func (l *lexer) command(source string) error {
	name := source[1:]
	afterSet := l.last().kind == runToken && setLetters[l.last().text] != nil
	switch {
	case afterSet && strings.HasPrefix(strings.TrimLeft(l.rest[1:], " "), "{"): // R\{0}
		l.emit(signToken, `\`, `\`)
	case name == "{", name == "}":
		l.emit(signToken, source, source)
	case name == `\`, name == "\n":
		l.emit(stopToken, "\n", source)
	case strings.HasPrefix(name, "not") && strings.HasSuffix(name, "="):
		l.emit(signToken, "!=", source)
	case replacements[source] != "":
		l.replace(replacements[source], source)
	case greek[name] != "":
		l.emit(runToken, greek[name], source)
	case len(name) == 1 && strings.Contains(`()[],;:! `, name), layout[name]:
		l.skip(source)
		if (name == "left" || name == "right") && strings.HasPrefix(l.rest, ".") {
			l.skip(".")
		}
		l.spaced = l.spaced || !layout[name] || strings.HasSuffix(name, "quad")
	case fonts[name]:
		l.skip(source)
		if l.skip(l.span(unicode.IsSpace)); strings.HasPrefix(l.rest, "{") {
			l.skip("{")
			l.braces = append(l.braces, true)
		}
	case dropped[name]:
		l.skip(source)
		l.skip(argument.FindString(l.rest))
	default:
		return l.pos.Errorf("the LaTeX command %.20s is not supported", source)
	}
	return nil
}

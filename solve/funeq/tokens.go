package funeq

import (
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/fastsmt/fastsmt/internal/smtlib"
)

type tokenKind uint8

const (
	endToken tokenKind = iota
	numberToken
	letterToken
	signToken      // an operator, a bracket, a comma or abs
	separatorToken // between equations and conditions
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

// signs maps each way to type a sign to the usual one, longer spellings first.
var signs = [][2]string{
	{"**", "^"}, {"==", "="}, {"!=", "!="}, {"<>", "!="}, {"<=", "<="}, {">=", ">="},
	{"≠", "!="}, {"≤", "<="}, {"≥", ">="}, {"−", "-"}, {"–", "-"}, {"·", "*"}, {"⋅", "*"}, {"×", "*"}, {"÷", "/"},
	{"[", "("}, {"]", ")"}, {"{", "("}, {"}", ")"},
}

const (
	functionLetters              = "fgh"
	functionLettersBeforeBracket = "pqFGHPQ" // and variables elsewhere
)

const superscripts = "⁰¹²³⁴⁵⁶⁷⁸⁹"

var (
	separatorWords = []string{"and", "for", "all", "forall", "every", "any", "real", "reals", "where", "with", "if"}
	// These would otherwise be read as products of variables.
	unsupportedWords = []string{"sin", "cos", "tan", "exp", "log", "ln", "sqrt", "floor", "ceil", "min", "max", "pi"}
)

// tokenize splits text, and ends the list with an endToken. Each letter is a name of its own.
func tokenize(text string) ([]token, error) {
	var tokens []token
	pos, spaced := smtlib.Pos{Line: 1, Column: 1}, false
	skip := func(bytes int) {
		pos.Column += int32(utf8.RuneCountInString(text[:bytes]))
		text = text[bytes:]
	}
	emit := func(kind tokenKind, spelling string, bytes int) {
		tokens, spaced = append(tokens, token{kind, spelling, pos, spaced}), false
		skip(bytes)
	}
	span := func(within func(rune) bool) string { return text[:len(text)-len(strings.TrimLeftFunc(text, within))] }
	for text = strings.NewReplacer("\r\n", "\n", "\r", "\n").Replace(text); text != ""; {
		r, size := utf8.DecodeRuneInString(text)
		sign := slices.IndexFunc(signs, func(s [2]string) bool { return strings.HasPrefix(text, s[0]) })
		switch {
		case r == '\n':
			emit(separatorToken, "\n", size)
			pos = smtlib.Pos{Line: pos.Line + 1, Column: 1}
		case unicode.IsSpace(r):
			skip(size)
			spaced = true
		case r == '#':
			skip(len(span(func(r rune) bool { return r != '\n' })))
		case strings.ContainsRune(";:∀", r):
			emit(separatorToken, string(r), size)
		case (r == '[' || r == '{') && !enclosesSum(text) && !endsInFunction(tokens):
			return nil, pos.Errorf("floors and fractional parts are not supported; for a plain bracket, write '('")
		case sign >= 0:
			emit(signToken, signs[sign][1], len(signs[sign][0]))
		case strings.ContainsRune("+-*/^()=<>,|", r):
			emit(signToken, string(r), size)
		case strings.ContainsRune(superscripts, r):
			raised := span(func(r rune) bool { return strings.ContainsRune(superscripts, r) })
			emit(signToken, "^", 0)
			emit(numberToken, strings.Map(func(r rune) rune { return '0' + rune(slices.Index([]rune(superscripts), r)) }, raised), len(raised))
		case '0' <= r && r <= '9', r == '.':
			digits := span(func(r rune) bool { return '0' <= r && r <= '9' || r == '.' })
			emit(numberToken, digits, len(digits))
		case unicode.IsLetter(r):
			word := span(unicode.IsLetter)
			lower := strings.ToLower(word)
			switch {
			case slices.Contains(separatorWords, lower):
				emit(separatorToken, lower, len(word))
			case lower == "in":
				return nil, pos.Errorf("write the range as a condition, such as x > 0, or give a domain")
			case strings.HasSuffix(word, "abs"):
				for _, letter := range strings.TrimSuffix(word, "abs") {
					emit(letterToken, string(letter), utf8.RuneLen(letter))
				}
				emit(signToken, "abs", len("abs"))
			case lower == "or", lower == "not", len([]rune(word)) > 5,
				slices.ContainsFunc(unsupportedWords, func(w string) bool { return strings.Contains(lower, w) }):
				return nil, pos.Errorf("%.20q is not supported: names are single letters, and the operations are + - * / ^ and abs", word)
			default:
				for _, letter := range word {
					emit(letterToken, string(letter), utf8.RuneLen(letter))
				}
			}
		default:
			return nil, pos.Errorf("unexpected character %q", r)
		}
	}
	return append(tokens, token{kind: endToken, pos: pos}), nil
}

// enclosesSum reports whether the bracket that text starts with has terms to group.
func enclosesSum(text string) bool {
	depth := 0
	for _, r := range text {
		switch {
		case strings.ContainsRune("([{", r):
			depth++
		case strings.ContainsRune(")]}", r):
			if depth--; depth == 0 {
				return false
			}
		case depth == 1 && strings.ContainsRune("+-−–", r):
			return true
		}
	}
	return false
}

func endsInFunction(tokens []token) bool {
	return len(tokens) > 0 && tokens[len(tokens)-1].kind == letterToken && strings.Contains(functionLetters+functionLettersBeforeBracket, tokens[len(tokens)-1].text)
}

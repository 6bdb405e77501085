package datasets

import (
	"bytes"
	"maps"
	"slices"
	"strings"

	"github.com/fastsmt/fastsmt/internal/smtlib"
)

// theoryOfWord has the words that show a theory. Its operators cannot come without one of these, or a literal.
var theoryOfWord = func() map[string]string {
	table := map[string]string{}
	for theory, words := range map[string]string{
		"quantifiers": "forall exists lambda",
		"arithmetic":  "Int Real",
		"nonlinear":   "div mod ^",
		"bit-vectors": "BitVec",
		"arrays":      "Array",
		"functions":   "declare-sort define-fun-rec define-funs-rec",
		"datatypes":   "declare-datatype declare-datatypes List",
		"floats":      "FloatingPoint Float16 Float32 Float64 Float128 RoundingMode to_fp",
		"strings":     "String Seq RegLan",
	} {
		for word := range strings.FieldsSeq(words) {
			table[word] = theory
		}
	}
	return table
}()

// Theories returns what the commands of script use, in order of name, from: arithmetic, arrays, bit-vectors, datatypes, floats,
// functions, horn, nonlinear, quantifiers and strings. It guides a search, and may err towards more.
func Theories(script string) []string {
	used := map[string]bool{}
	lexer := smtlib.NewLexer(strings.NewReader(script))
	var head string
	for index, afterTimes := 0, false; ; index++ {
		token, err := lexer.Next()
		if err != nil {
			return slices.Sorted(maps.Keys(used))
		}
		switch {
		case lexer.Depth() == 0:
			index = -1
		case index == 1:
			head = string(token.Text)
		case head == "set-logic" && bytes.EqualFold(token.Text, []byte("HORN")):
			used["horn"] = true
		case head == "declare-fun" && index == 4 && token.Kind != smtlib.RightParen:
			used["functions"] = true
		}
		switch theory := theoryOfWord[string(token.Text)]; {
		case theory != "":
			used[theory] = true
		case token.Kind == smtlib.Bits:
			used["bit-vectors"] = true
		case afterTimes && token.Kind == smtlib.Symbol:
			used["nonlinear"] = true
		}
		afterTimes = string(token.Text) == "*"
	}
}

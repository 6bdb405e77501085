package ground

import (
	"math/big"
	"slices"
	"strconv"
	"strings"
)

// word is a string, with a byte for each character. Versions of Z3 differ on characters past 255.
type word string

func (word) sort() string  { return "String" }
func (w word) key() string { return `"` + string(w) }

// wordLiteral reads the escape \u{…}. Versions of Z3 differ on the others too.
func wordLiteral(text string) value {
	var chars []byte
	for text != "" {
		if escaped, ok := strings.CutPrefix(text, `\u{`); ok {
			digits, rest, closed := strings.Cut(escaped, "}")
			code, err := strconv.ParseUint(digits, 16, 8)
			if err != nil || !closed || len(digits) > 5 {
				return nil
			}
			chars, text = append(chars, byte(code)), rest
		} else if ' ' <= text[0] && text[0] <= '~' && text[0] != '\\' {
			chars, text = append(chars, text[0]), text[1:]
		} else {
			return nil
		}
	}
	return word(chars)
}

// longestWord bounds what a chain of str.++ can build.
const longestWord = 1 << 12

func (v *evaluator) words(c call) value {
	args := all[word](c.args)
	switch count := len(args); {
	case c.name == "str.in_re" && len(c.args) == 2 && c.indices == nil:
		return v.membership(c.args[0], c.args[1])
	case count == 0:
		return v.regex(c)
	case c.indices != nil:
		return nil
	case c.name == "str.++":
		var whole word
		for _, part := range args {
			if whole += part; len(whole) > longestWord {
				return nil
			}
		}
		return whole
	case c.name == "str.len" && count == 1:
		return number{Rat: big.NewRat(int64(len(args[0])), 1)}
	case c.name == "str.contains" && count == 2:
		return truth(strings.Contains(string(args[0]), string(args[1])))
	case c.name == "str.prefixof" && count == 2:
		return truth(strings.HasPrefix(string(args[1]), string(args[0])))
	case c.name == "str.suffixof" && count == 2:
		return truth(strings.HasSuffix(string(args[1]), string(args[0])))
	case c.name == "str.to_re" && count == 1:
		return v.matching(len(args[0]), func(part word) bool { return part == args[0] })
	case c.name == "re.range" && count == 2 && !slices.ContainsFunc(args, func(w word) bool { return len(w) != 1 }):
		return v.matching(1, func(char word) bool { return args[0] <= char && char <= args[1] })
	default:
		return nil
	}
}

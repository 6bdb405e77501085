package features

import (
	"cmp"
	"maps"
	"slices"
	"strings"

	"github.com/fastsmt/fastsmt/internal/smtlib"
)

const (
	maxWords      = 50_000 // of a formula's assertions; enough to tell what it is like
	maxVocabulary = 128
	subtreeShare  = 0.05 // a subtree in a smaller share of the formulas is dropped
)

// words returns the tokens of the assertions. Names differ from one formula to
// the next, so each becomes "name", and most numbers become "number".
func words(script string) []string {
	var out []string
	declared := map[string]bool{}
	previous, command := "", ""
	for lexer := smtlib.NewLexer(strings.NewReader(script)); len(out) < maxWords; {
		token, err := lexer.Next()
		if err != nil {
			break
		}
		word := string(token.Text)
		switch {
		case lexer.Depth() == 0:
			command = ""
		case command == "" && token.Kind == smtlib.Symbol:
			command = word
		case command != "assert":
			if previous == command && token.Kind == smtlib.Symbol {
				declared[word] = true
			}
		default:
			out = append(out, abstract(token.Kind, word, declared, previous))
		}
		previous = word
	}
	return out
}

func abstract(kind smtlib.Kind, word string, declared map[string]bool, previous string) string {
	switch {
	case word == "0", word == "1", word == "true", word == "false":
		return word
	case kind == smtlib.Numeral, kind == smtlib.Decimal, kind == smtlib.Bits, kind == smtlib.String:
		return "number"
	case kind != smtlib.Symbol:
		return word
	case declared[word], previous != "(" && previous != "_", strings.ContainsAny(word, "?$!|0123456789"):
		return "name"
	default:
		return word
	}
}

// subtrees returns each list of words as its head with the distinct heads of its arguments.
func subtrees(words []string) []string {
	var out []string
	var open [][]string
	for _, word := range words {
		switch last := len(open) - 1; {
		case word == "(":
			open = append(open, nil)
			continue
		case word == ")" && last >= 0:
			list := open[last]
			if open = open[:last]; len(list) == 0 {
				continue
			}
			slices.Sort(list[1:])
			word = list[0]
			out = append(out, "("+word+" "+strings.Join(slices.Compact(list[1:]), " ")+")")
		}
		if last := len(open) - 1; last >= 0 {
			open[last] = append(open[last], word)
		}
	}
	return out
}

// vocabulary numbers the commonest items that occur in at least a share of the documents.
func vocabulary(documents [][]string, share float64) map[string]int {
	spread := map[string]int{}
	for _, document := range documents {
		seen := map[string]bool{"(": true, ")": true}
		for _, item := range document {
			if !seen[item] {
				seen[item] = true
				spread[item]++
			}
		}
	}
	items := slices.SortedFunc(maps.Keys(spread), func(a, b string) int { return cmp.Or(spread[b]-spread[a], cmp.Compare(a, b)) })
	index := map[string]int{}
	for i, item := range items[:min(len(items), maxVocabulary)] {
		if float64(spread[item]) >= share*float64(len(documents)) {
			index[item] = i
		}
	}
	return index
}

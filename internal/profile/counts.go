package profile

import (
	"bytes"
	"strings"

	"github.com/fastsmt/fastsmt/internal/smtlib"
)

// The counts that a plan may branch on. Plans hold their names, so a meaning must never change.
const (
	tokenBytes = iota
	assertions
	declarations
	definitions
	depth
	lets
	ites
	disjunctions
	negations
	quantifiers
	multiplications
	divisions
	bitOperators
	widestBits
	arrayOperators
	floatOperators
	stringOperators
	regexOperators
	regexLoops
	countKinds
)

// CountNames returns the name of each number that Count gives.
func CountNames() []string {
	return []string{
		tokenBytes: "bytes", assertions: "assertions", declarations: "declarations", definitions: "definitions", depth: "depth",
		lets: "lets", ites: "ites", disjunctions: "disjunctions", negations: "negations", quantifiers: "quantifiers",
		multiplications: "multiplications", divisions: "divisions", bitOperators: "bv-operators", widestBits: "bv-width",
		arrayOperators: "array-operators", floatOperators: "float-operators",
		stringOperators: "string-operators", regexOperators: "regex-operators", regexLoops: "regex-loops",
	}
}

// Count returns the part of a profile that a plan may branch on. Only declarations and assertions count.
func Count(script string) []float64 {
	counts := make([]float64, countKinds)
	count(script, counts, func(smtlib.Token, bool) {})
	return counts
}

// count adds to counts, and shows note each token that it counts.
func count(script string, counts []float64, note func(token smtlib.Token, isCommand bool)) {
	lexer := smtlib.NewLexer(strings.NewReader(script))
	for counting, isHead, isWidth := false, false, false; ; {
		token, err := lexer.Next()
		if err != nil {
			return
		}
		isCommand := isHead && lexer.Depth() == 1 && token.Kind == smtlib.Symbol
		if isCommand {
			counting = countCommand(counts, token.Text)
		}
		if counting = counting && lexer.Depth() > 0; counting {
			note(token, isCommand)
			counts[tokenBytes] += float64(len(token.Text))
			counts[depth] = max(counts[depth], float64(lexer.Depth()))
			if isHead && token.Kind == smtlib.Symbol {
				countOperator(counts, token.Text)
			} else if isWidth && token.Kind == smtlib.Numeral {
				counts[widestBits] = max(counts[widestBits], wholeNumber(token.Text))
			}
		}
		isHead, isWidth = token.Kind == smtlib.LeftParen || isHead && string(token.Text) == "_", string(token.Text) == "BitVec"
	}
}

// countCommand reports whether the command is one that counts.
func countCommand(counts []float64, name []byte) bool {
	switch {
	case string(name) == "assert":
		counts[assertions]++
	case bytes.HasPrefix(name, []byte("declare-")):
		counts[declarations]++
	case bytes.HasPrefix(name, []byte("define-")):
		counts[definitions]++
	default:
		return false
	}
	return true
}

func countOperator(counts []float64, name []byte) {
	switch string(name) {
	case "let":
		counts[lets]++
	case "ite":
		counts[ites]++
	case "or", "=>":
		counts[disjunctions]++
	case "not", "re.comp":
		counts[negations]++
	case "forall", "exists":
		counts[quantifiers]++
	case "*", "bvmul", "fp.mul", "fp.fma":
		counts[multiplications]++
	case "/", "div", "mod", "bvudiv", "bvurem", "bvsdiv", "bvsrem", "bvsmod", "fp.div", "fp.rem", "fp.sqrt":
		counts[divisions]++
	case "concat", "extract":
		counts[bitOperators]++
	case "select", "store":
		counts[arrayOperators]++
	case "re.loop", "re.^":
		counts[regexLoops]++
	}
	switch {
	case bytes.HasPrefix(name, []byte("bv")) && len(name) > 2 && name[2] > '9': // (_ bv5 8) is a number
		counts[bitOperators]++
	case bytes.HasPrefix(name, []byte("fp.")):
		counts[floatOperators]++
	case bytes.HasPrefix(name, []byte("str.")):
		counts[stringOperators]++
	case bytes.HasPrefix(name, []byte("re.")):
		counts[regexOperators]++
	}
}

func wholeNumber(digits []byte) (number float64) {
	for _, digit := range digits[:min(len(digits), 9)] {
		number = 10*number + float64(digit-'0')
	}
	return number
}

package term

import "strings"

var reservedWords = map[string]bool{
	"_": true, "!": true, "as": true, "let": true, "forall": true, "exists": true,
	"lambda": true, "match": true, "par": true,
}

// QuoteSymbol returns name as SMT-LIB reads it: between bars unless it is a simple symbol.
func QuoteSymbol(name string) string {
	simple := name != "" && !reservedWords[name] && !startsLikeNumber(name)
	for i := 0; simple && i < len(name); i++ {
		simple = IsSymbolByte(name[i])
	}
	if simple {
		return name
	}
	return "|" + name + "|"
}

// startsLikeNumber includes -1, which Z3 reads as a number.
func startsLikeNumber(name string) bool {
	name = strings.TrimPrefix(name, "-")
	return name != "" && '0' <= name[0] && name[0] <= '9'
}

// IsSymbolByte reports whether c may occur in a simple symbol.
func IsSymbolByte(c byte) bool {
	return 'a' <= c && c <= 'z' || 'A' <= c && c <= 'Z' || '0' <= c && c <= '9' ||
		strings.IndexByte("~!@$%^&*_-+=<>.?/", c) >= 0
}

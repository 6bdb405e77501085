package solver

// A signature in the trust table is "[indices] operands -> result", where "..." repeats the last operand.
// Z3 silently converts an operand of another sort, and not always as other solvers or its other versions do,
// so sorts must match exactly. Besides sorts, a signature has the words of operandWords and resultWords.

import (
	"slices"
	"strconv"
	"strings"
	"sync"

	"github.com/fastsmt/fastsmt/internal/smtlib"
	"github.com/fastsmt/fastsmt/internal/term"
)

type signature struct {
	indices  int
	operands []*term.Sort
	repeats  bool
	result   *term.Sort
}

// operand is a term with its sort.
type operand struct {
	*smtlib.Expr
	sort *term.Sort
}

// use is an operator as a term has it.
type use struct {
	indices  []int
	operands []operand
	as       *term.Sort // in (as name sort)
}

// operandWord stands for any operand that fits.
type operandWord struct {
	isOneSort bool // throughout a signature
	fits      func(operand) bool
}

var (
	stringSort = term.NewSort("String")
	regexSort  = term.NewSort("RegLan")
)

// wordSort returns the placeholder for a word of a signature. No script can write it.
func wordSort(word string) *term.Sort { return term.IndexedSort(word, 0) }

func isWordSort(sort *term.Sort) bool { return len(sort.Indices) == 1 && sort.Indices[0] == 0 }

var anySort = operandWord{true, func(o operand) bool { return o.sort != regexSort }} // solvers differ on when two of those are equal

var operandWords = map[string]operandWord{
	"A": anySort, "B": anySort,
	"Bits":    {true, func(o operand) bool { return widthOf(o.sort) > 0 }},
	"AnyBits": {false, func(o operand) bool { return widthOf(o.sort) > 0 }},
	"Float":   {true, func(o operand) bool { return isFloat(o.sort) }},
	"Number":  {false, func(o operand) bool { return o.sort.IsNumeric() }},
	// Too large for a query to name each element.
	"Vast": {true, func(o operand) bool { return o.sort.IsNumeric() || widthOf(o.sort) >= 32 }},
	// These are literals.
	"Positive":     {false, func(o operand) bool { return isUnsigned(o, smtlib.Numeral) && o.Text != "0" }},
	"PositiveReal": {false, func(o operand) bool { return o.sort == term.Real && positiveWhole().MatchString(o.Text) }},
	"Decimal":      {false, func(o operand) bool { return isUnsigned(o, smtlib.Decimal) }},
	"Character":    {false, func(o operand) bool { return o.Kind == smtlib.String && lengthOfLiteral(o.Unquoted()) == 1 }},
}

var positiveWhole = lazyPattern(`^[1-9][0-9]*(\.0+)?$`)

func isUnsigned(o operand, kind smtlib.Kind) bool { return o.Kind == kind && o.Text[0] != '-' }

// resultWords give the sort of a use, or nil if its indices do not fit.
var resultWords = map[string]func(use) *term.Sort{
	"Number": func(u use) *term.Sort {
		if slices.ContainsFunc(u.operands, func(o operand) bool { return o.sort == term.Real }) {
			return term.Real
		}
		return term.Int
	},
	"Joined": func(u use) *term.Sort {
		width := 0
		for _, o := range u.operands {
			width += widthOf(o.sort)
		}
		return bitsSort(width)
	},
	"Cut": func(u use) *term.Sort {
		return onlyIf(u.indices[0] < u.width(0), bitsSort(u.indices[0]-u.indices[1]+1))
	},
	"Extended":    func(u use) *term.Sort { return bitsSort(u.width(0) + u.indices[0]) },
	"Repeated":    func(u use) *term.Sort { return bitsSort(u.width(0) * u.indices[0]) },
	"BitsOfWidth": func(u use) *term.Sort { return bitsSort(u.indices[0]) },
	"FloatOfSize": func(u use) *term.Sort { return floatSort(u.indices[0], u.indices[1]) },
	"FloatOfBits": func(u use) *term.Sort {
		return onlyIf(u.width(0) == u.indices[0]+u.indices[1], floatSort(u.indices[0], u.indices[1]))
	},
	"FloatOfParts": func(u use) *term.Sort { return floatSort(u.width(1), u.width(2)+1) },
	"Looped":       func(u use) *term.Sort { return onlyIf(u.indices[0] <= u.indices[1], regexSort) },
}

func (u use) width(i int) int { return widthOf(u.operands[i].sort) }

func onlyIf(holds bool, sort *term.Sort) *term.Sort {
	if !holds {
		return nil
	}
	return sort
}

// largestIndex keeps widths and counts within what every solver holds in a machine word.
const largestIndex = 1 << 24

var commonBitsSorts = sync.OnceValue(func() (byWidth [65]*term.Sort) { // interning one takes longer than the rest of a term
	for width := 1; width < len(byWidth); width++ {
		byWidth[width] = term.IndexedSort("BitVec", width)
	}
	return byWidth
})

func bitsSort(width int) *term.Sort {
	switch common := commonBitsSorts(); {
	case width < 1, width > largestIndex:
		return nil
	case width < len(common):
		return common[width]
	default:
		return term.IndexedSort("BitVec", width)
	}
}

// widthOf returns 0 for a sort that is not of bit-vectors.
func widthOf(sort *term.Sort) int {
	if len(sort.Indices) != 1 {
		return 0
	}
	return sort.Indices[0]
}

var floatSorts = map[string]*term.Sort{
	"Float16": floatSort(5, 11), "Float32": floatSort(8, 24), "Float64": floatSort(11, 53), "Float128": floatSort(15, 113),
}

func floatSort(exponent, significand int) *term.Sort {
	return term.IndexedSort("FloatingPoint", exponent, significand)
}

func isFloat(sort *term.Sort) bool { return len(sort.Indices) == 2 }

// floatName returns what the table calls a sort of floats.
func floatName(sort *term.Sort) string {
	for name, known := range floatSorts {
		if known == sort {
			return name
		}
	}
	return sort.String()
}

func readSignature(text string) (s signature) {
	if indices, rest, isIndexed := strings.Cut(text, "]"); isIndexed {
		s.indices, text = len(strings.Fields(indices)), rest
	}
	items, err := smtlib.Parse(text)
	if err != nil {
		panic(err) // the text is fixed, and tested
	}
	for _, item := range items[:len(items)-2] {
		if s.repeats = item.Text == "..."; !s.repeats {
			s.operands = append(s.operands, readPattern(item))
		}
	}
	s.result = readPattern(items[len(items)-1])
	return s
}

func readPattern(e *smtlib.Expr) *term.Sort {
	switch {
	case e.Head() == "_":
		width, _ := strconv.Atoi(e.List[2].Text)
		return bitsSort(width)
	case e.Kind == smtlib.List:
		var args []*term.Sort
		for _, item := range e.List[1:] {
			args = append(args, readPattern(item))
		}
		return term.NewSort(e.Head(), args...)
	case operandWords[e.Text].fits != nil, resultWords[e.Text] != nil:
		return wordSort(e.Text)
	default:
		return term.NewSort(e.Text)
	}
}

// placeholders holds the sort that each word, or parameter of a sort, stands for.
type placeholders []struct{ word, sort *term.Sort }

func (p placeholders) sortOf(word *term.Sort) *term.Sort {
	for _, known := range p {
		if known.word == word {
			return known.sort
		}
	}
	return nil
}

func (p *placeholders) add(word, sort *term.Sort) {
	*p = append(*p, struct{ word, sort *term.Sort }{word, sort})
}

// match reports whether o fits a pattern, and notes what its words then stand for.
func (p *placeholders) match(pattern *term.Sort, o operand) bool {
	if !isWordSort(pattern) {
		if len(pattern.Args) == 0 {
			return pattern == o.sort
		}
		return pattern.Name == o.sort.Name && slices.EqualFunc(pattern.Args, o.sort.Args, func(part, sort *term.Sort) bool { return p.match(part, operand{sort: sort}) })
	}
	if known := p.sortOf(pattern); known != nil {
		return known == o.sort
	}
	word, isTables := operandWords[pattern.Name]
	if !isTables { // a parameter of the query's own
		word = anySort
	}
	if word.isOneSort {
		p.add(pattern, o.sort)
	}
	return word.fits(o)
}

// longestSort stops sorts that double their size at each step.
const longestSort = 1 << 10

// fill returns a pattern with the sorts for its words, or nil if one has none.
func (p placeholders) fill(pattern *term.Sort) *term.Sort {
	if isWordSort(pattern) {
		return p.sortOf(pattern)
	}
	args := slices.Clone(pattern.Args)
	for i := range args {
		if args[i] = p.fill(args[i]); args[i] == nil || len(args[i].String()) > longestSort {
			return nil
		}
	}
	return pattern.WithArgs(args)
}

// resultOf returns the sort of a use, or nil if that does not fit s.
func (s *signature) resultOf(u use) *term.Sort {
	if count := len(u.operands); len(u.indices) != s.indices || count < len(s.operands) || count > len(s.operands) && !s.repeats {
		return nil
	}
	known := make(placeholders, 0, 4)
	for i, o := range u.operands {
		if !known.match(s.operands[min(i, len(s.operands)-1)], o) {
			return nil
		}
	}
	switch {
	case isWordSort(s.result) && resultWords[s.result.Name] != nil:
		return onlyIf(u.as == nil, resultWords[s.result.Name](u))
	case u.as != nil:
		return onlyIf(known.match(s.result, operand{sort: u.as}), u.as)
	default:
		return known.fill(s.result)
	}
}

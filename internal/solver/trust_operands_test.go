package solver

// Random uses of the operators that the trust table lists.

import (
	"fmt"
	"strconv"
	"strings"

	"pgregory.net/rapid"

	"github.com/fastsmt/fastsmt/internal/smtlib"
	"github.com/fastsmt/fastsmt/internal/term"
)

// edgeValues has the sharpest three of each sort, or word of a signature, first.
var edgeValues = map[string][]string{
	"Bool":         {"true", "false"},
	"Int":          {"0", "1", "(- 1)", "2", "3", "(- 2)", "(- 7)", "10", "48", "255", "256", "196607", "196608", "4294967296", "(- 18446744073709551617)"},
	"Real":         {"0.0", "(- 1.5)", "1.0", "0.5", "(- 1.0)", "2.5", "(/ 1.0 3.0)", "(- 0.001)", "18446744073709551616.5"},
	"Positive":     {"1", "2", "3", "7"},
	"PositiveReal": {"1.0", "2.0", "3.0"},
	"Decimal":      {"0.0", "0.1", "16777217.0", "1.0", "2.5", "65520.0", "9007199254740993.0", "340282356779733661637539395458142568448.0", "0." + strings.Repeat("0", 45) + "7"},
	"RoundingMode": {"RNE", "RTN", "RNA", "RTP", "RTZ"},
	"Character":    {`"a"`, `"b"`, `"\u{0}"`, `"0"`, `"\u{ff}"`, `"\u0100"`, `"\u{2ffff}"`},
	"String": {
		`""`, `"a"`, `"ab"`, `"b"`, `"aa"`, `"abab"`, `"0"`, `"007"`, `"-1"`, `"1a"`, `"18446744073709551616"`,
		`""""`, `"\"`, `"\n"`, `"\x41"`, `"\u{0}"`, `"\u{ff}"`, `"\u0100"`, `"\u{d800}"`, `"\u{2ffff}"`,
	},
	"RegLan": {
		`(str.to_re "")`, "re.none", `(str.to_re "a")`, "re.all", "re.allchar", `(re.* (str.to_re "ab"))`, `(re.range "a" "b")`, `(re.opt (str.to_re "a"))`, `(re.comp (str.to_re "a"))`,
	},
}

func edge(t *rapid.T, values []string) string {
	if rapid.Bool().Draw(t, "sharp") {
		values = values[:min(3, len(values))]
	}
	return rapid.SampledFrom(values).Draw(t, "value")
}

// bitPatterns returns the edge values of a width, and one more.
func bitPatterns(t *rapid.T, width int) (patterns []string) {
	zeros, ones := strings.Repeat("0", width-1), strings.Repeat("1", width-1)
	for _, number := range []uint64{2, 3, uint64(width), uint64(width) - 1, rapid.Uint64().Draw(t, "bits") * 0x9e3779b97f4a7c15} {
		digits := zeros + strconv.FormatUint(number, 2)
		patterns = append(patterns, digits[len(digits)-width:])
	}
	return append([]string{zeros + "0", ones + "1", "1" + zeros, zeros + "1", "0" + ones}, patterns...)
}

func floatValue(t *rapid.T, exponent, significand int) string {
	if rapid.IntRange(0, 2).Draw(t, "special") == 0 {
		return fmt.Sprintf("(_ %s %d %d)", edge(t, []string{"+zero", "-zero", "NaN", "+oo", "-oo"}), exponent, significand)
	}
	bias := int64(1)<<(exponent-1) - 1
	biased := rapid.SampledFrom([]int64{bias, 0, bias - 1, bias + 1, 1, 2 * bias, bias + 7, bias + int64(significand) - 1}).Draw(t, "exponent")
	return fmt.Sprintf("(fp #b%d #b%0*b #b%s)", rapid.IntRange(0, 1).Draw(t, "sign"), exponent, biased, edge(t, bitPatterns(t, significand-1)))
}

// sample is a list of terms, of which the later ones may hold the earlier.
type sample struct {
	audit        *audit
	declarations string
	earlier      map[*term.Sort][]string
	observed     []observation
	uses         map[string]int // by operator
}

// observation is a term whose value can be written down.
type observation struct {
	text string
	sort *term.Sort
}

func newSample(solver trustees) *sample {
	return &sample{audit: newAudit(solver), earlier: map[*term.Sort][]string{}, uses: map[string]int{}}
}

// sortOf returns nil for a term that is not listed for the solver.
func (s *sample) sortOf(text string) *term.Sort {
	parsed, err := smtlib.Parse(text)
	if err != nil {
		panic(err)
	}
	sort, err := s.audit.term(parsed[0])
	return onlyIf(err == nil, sort)
}

func (s *sample) declare(sort *term.Sort) string {
	name := fmt.Sprint("c", len(s.audit.functions))
	s.declarations += fmt.Sprintf("(declare-const %s %s)\n", name, sort)
	s.audit.functions[name] = &signature{result: sort}
	return name
}

func (s *sample) value(t *rapid.T, sort *term.Sort) string {
	switch {
	case edgeValues[sort.Name] != nil:
		return edge(t, edgeValues[sort.Name])
	case isFloat(sort):
		return floatValue(t, sort.Indices[0], sort.Indices[1])
	case sort.Name == "Array":
		return fmt.Sprintf("(store %s %s %s)", s.declare(sort), s.value(t, sort.Args[0]), s.value(t, sort.Args[1]))
	case sort.Name == "Seq":
		text := fmt.Sprintf("(as seq.empty %s)", sort)
		for range rapid.IntRange(0, 3).Draw(t, "length") {
			text = fmt.Sprintf("(seq.++ %s (seq.unit %s))", text, s.value(t, sort.Args[0]))
		}
		return text
	default:
		return "#b" + edge(t, bitPatterns(t, widthOf(sort)))
	}
}

// sortsFor returns those of the sorts that the table lists for the solver.
func (s *sample) sortsFor(sorts ...*term.Sort) (listed []*term.Sort) {
	for _, sort := range sorts {
		if parsed, err := smtlib.Parse(sort.String()); err == nil {
			if _, err := s.audit.sort(parsed[0], nil); err == nil {
				listed = append(listed, sort)
			}
		}
	}
	return listed
}

func (s *sample) floats() []*term.Sort {
	return s.sortsFor(floatSorts["Float32"], floatSorts["Float64"], floatSorts["Float16"], floatSorts["Float128"])
}

// sortFor replaces the words in a pattern, as they are bound or else at random.
func (s *sample) sortFor(t *rapid.T, pattern *term.Sort, bound map[string]*term.Sort) *term.Sort {
	if !isWordSort(pattern) || edgeValues[pattern.Name] != nil {
		var args []*term.Sort
		for _, arg := range pattern.Args {
			args = append(args, s.sortFor(t, arg, bound))
		}
		return pattern.WithArgs(args)
	}
	if sort := bound[pattern.Name]; sort != nil && operandWords[pattern.Name].isOneSort {
		return sort
	}
	simple := s.sortsFor(term.Int, bitsSort(2), term.Bool, term.Real)
	bound[pattern.Name] = rapid.SampledFrom(map[string][]*term.Sort{
		"A": simple, "B": simple, "Float": s.floats(), "Number": {term.Int, term.Real}, "Vast": s.sortsFor(term.Int, bitsSort(32), term.Real),
		"Bits":    {bitsSort(8), bitsSort(1), bitsSort(32), bitsSort(64), bitsSort(3), bitsSort(65)},
		"AnyBits": {bitsSort(8), bitsSort(23), bitsSort(11), bitsSort(52), bitsSort(1)},
	}[pattern.Name]).Draw(t, "sort")
	return bound[pattern.Name]
}

func (s *sample) indices(t *rapid.T, signature signature) (text string) {
	if strings.HasPrefix(signature.result.Name, "FloatOf") && signature.indices == 2 {
		size := rapid.SampledFrom(s.floats()).Draw(t, "size").Indices
		return fmt.Sprintf(" %d %d", size[0], size[1])
	}
	if signature.result.Name == "BitsOfWidth" { // Z3 4.8.12 gives up on fp.to_sbv to one bit
		return " " + edge(t, []string{"8", "2", "32", "3", "64"})
	}
	for range signature.indices {
		text += " " + edge(t, []string{"0", "1", "2", "3", "7", "8", "9", "32"})
	}
	return text
}

// apply adds each operator of a row on the same operands, unless the table does not list that use.
func (s *sample) apply(t *rapid.T, row trustRow) {
	signature, bound, operands := row.signature, map[string]*term.Sort{}, ""
	if row.names[0] == "const" { // cvc5 takes only a literal for it
		bound["B"] = bitsSort(2)
	}
	count, isNested := len(signature.operands), false
	if signature.repeats {
		count += rapid.IntRange(0, 2).Draw(t, "more")
	}
	for i := range count {
		sort := s.sortFor(t, signature.operands[min(i, len(signature.operands)-1)], bound)
		if earlier := s.earlier[sort]; earlier != nil && !isNested && (i == 0 || !sort.IsNumeric()) && rapid.IntRange(0, 3).Draw(t, "nested") == 2 {
			operands, isNested = operands+" "+rapid.SampledFrom(earlier).Draw(t, "term"), true // not as a divisor, which is slow if its value is open
		} else {
			operands += " " + s.value(t, sort)
		}
	}
	indices := s.indices(t, signature)
	for _, name := range row.names {
		text := name
		if indices != "" {
			text = "(_ " + name + indices + ")"
		} else if name == "const" || name == "seq.empty" {
			text = fmt.Sprintf("(as %s %s)", name, s.sortFor(t, signature.result, bound))
		}
		if operands != "" {
			text = "(" + text + operands + ")"
		}
		if sort := s.sortOf(text); sort != nil {
			s.uses[name]++
			s.observe(t, text, sort)
		}
	}
}

func (s *sample) observe(t *rapid.T, text string, sort *term.Sort) {
	switch {
	case sort == regexSort:
		for range 3 {
			s.observe(t, "(str.in_re "+s.value(t, stringSort)+" "+text+")", term.Bool)
		}
	case sort.Name == "Array":
		s.observed = append(s.observed, observation{"(select " + text + " " + s.value(t, sort.Args[0]) + ")", sort.Args[1]})
	default:
		s.observed = append(s.observed, observation{text, sort})
	}
	if len(text) < 200 && widthOf(sort) <= 65 {
		s.earlier[sort] = append(s.earlier[sort], text)
	}
}

// Package profile counts what a query uses, in one pass over its text and with no solver.
package profile

import (
	"slices"
	"strings"

	"github.com/fastsmt/fastsmt/internal/smtlib"
)

// What a profile counts beyond Count. Tables and priors hold the names, so a meaning must never change.
const (
	integerSorts = countKinds + iota
	realSorts
	booleanSorts
	bitSorts
	arraySorts
	floatSorts
	stringSorts
	declaredSorts
	datatypes
	functions
	recursions
	existentials
	quantifierDepth
	patterns
	names
	conjunctions
	equalities
	inequalities
	additions
	nonlinearTerms
	bitProducts
	concatenations
	numerals
	longestNumeral
	hornLogic
	afterPush
	profileKinds
)

// Names returns the name of each number that Of gives. Those of Count come first.
func Names() []string {
	all := []string{
		integerSorts: "integers", realSorts: "reals", booleanSorts: "booleans", bitSorts: "bit-vectors", arraySorts: "arrays",
		floatSorts: "floats", stringSorts: "strings", declaredSorts: "sorts", datatypes: "datatypes", functions: "functions",
		recursions: "recursions", existentials: "existentials", quantifierDepth: "quantifier-depth", patterns: "patterns", names: "names",
		conjunctions: "conjunctions", equalities: "equalities", inequalities: "inequalities", additions: "additions",
		nonlinearTerms: "nonlinear", bitProducts: "bv-products", concatenations: "concatenations",
		numerals: "numerals", longestNumeral: "numeral-digits", hornLogic: "horn", afterPush: "incremental",
	}
	copy(all, CountNames())
	return all
}

// Of counts what a query uses: its sorts, operators and binders. No name that the query declares has a
// say, so queries of different tools can be compared. incremental says that it follows a push or another check.
func Of(script string, incremental bool) []float64 {
	p := profiler{counts: make([]float64, profileKinds), open: []openList{{}}}
	if incremental {
		p.counts[afterPush] = 1
	}
	if smtlib.HeaderOf(script).Logic == "HORN" {
		p.counts[hornLogic] = 1
	}
	count(script, p.counts, p.note)
	return p.counts
}

// profileWords gives the count that a symbol or keyword adds to, wherever it stands.
var profileWords = func() map[string]int {
	table := map[string]int{}
	for kind, words := range map[int]string{
		integerSorts: "Int", realSorts: "Real", booleanSorts: "Bool", bitSorts: "BitVec", arraySorts: "Array",
		floatSorts: "FloatingPoint Float16 Float32 Float64 Float128 to_fp", stringSorts: "String Seq RegLan",
		declaredSorts: "declare-sort", datatypes: "declare-datatype declare-datatypes", recursions: "define-fun-rec define-funs-rec",
		existentials: "exists", patterns: ":pattern", names: ":named", conjunctions: "and", equalities: "= distinct",
		inequalities: "< <= > >=", additions: "+ -", bitProducts: "bvmul bvudiv bvurem bvsdiv bvsrem bvsmod", concatenations: "str.++ seq.++",
	} {
		for word := range strings.FieldsSeq(words) {
			table[word] = kind
		}
	}
	return table
}()

// listHead is what a profile needs to know of the operator of a list.
type listHead uint8

const (
	otherHead listHead = iota
	productHead
	quotientHead
	minusHead
	binder
	functionDeclaration
)

func headOf(word []byte) listHead {
	switch string(word) {
	case "*":
		return productHead
	case "/", "div", "mod", "rem":
		return quotientHead
	case "-":
		return minusHead
	case "forall", "exists":
		return binder
	case "declare-fun":
		return functionDeclaration
	default:
		return otherHead
	}
}

// openList is a list whose end has not been read yet.
type openList struct {
	head           listHead
	items, varying int // varying arguments are those that are no numbers
	lastVaries     bool
}

type profiler struct {
	counts  []float64
	open    []openList
	binders int
}

// note takes the tokens of each command that counts, from its name to before its last parenthesis.
func (p *profiler) note(token smtlib.Token, isCommand bool) {
	if isCommand {
		p.open, p.binders = append(p.open[:0], openList{}), 0
	}
	varies := true
	switch top := &p.open[len(p.open)-1]; token.Kind {
	case smtlib.LeftParen:
		p.open = append(p.open, openList{})
		return
	case smtlib.RightParen:
		closed := *top
		p.open = slices.Delete(p.open, len(p.open)-1, len(p.open))
		varies = p.close(closed)
	case smtlib.Numeral, smtlib.Decimal:
		p.counts[numerals]++
		p.counts[longestNumeral], varies = max(p.counts[longestNumeral], float64(len(token.Text))), false
	default:
		if kind, counted := profileWords[string(token.Text)]; counted {
			p.counts[kind]++
		}
		if top.items == 0 {
			top.head = headOf(token.Text)
		}
		if top.items == 0 && top.head == binder {
			p.binders++
			p.counts[quantifierDepth] = max(p.counts[quantifierDepth], float64(p.binders))
		}
	}
	top := &p.open[len(p.open)-1]
	if top.lastVaries = varies; varies && top.items > 0 {
		top.varying++
	}
	top.items++
}

// close counts a list that has ended, and reports whether it is anything but a number.
func (p *profiler) close(list openList) (varies bool) {
	switch outer := p.open[len(p.open)-1]; {
	case outer.head == functionDeclaration && outer.items == 2 && list.items > 0:
		p.counts[functions]++
	case list.head == productHead && list.varying > 1, list.head == quotientHead && list.lastVaries:
		p.counts[nonlinearTerms]++
	case list.head == binder:
		p.binders--
	}
	return list.varying > 0 || list.head != minusHead && list.head != quotientHead && list.head != productHead
}

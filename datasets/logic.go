package datasets

import (
	"bytes"
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/fastsmt/fastsmt/internal/smtlib"
)

// AnyLogic is the logic of a formula that fits none of the narrow ones, and of a set with unlike formulas.
const AnyLogic = "ALL"

const propositional = "QF_UF"

// usage records what a script uses.
type usage struct{ ints, reals, bits, nonlinear, other bool }

// list is an open list during detection.
type list struct {
	head       string
	items      int
	variable   int  // arguments that are not constants
	parameters bool // it holds the argument sorts of a declare-fun
}

// DetectLogic returns the narrowest of QF_UF (for Booleans alone), QF_LIA, QF_NIA,
// QF_LRA, QF_NRA and QF_BV that the commands of script fit, or AnyLogic.
func DetectLogic(script string) string {
	var use usage
	open := []list{{}}
	for lexer := smtlib.NewLexer(strings.NewReader(script)); !use.other; {
		token, err := lexer.Next()
		if err != nil {
			break
		}
		top, constant := &open[len(open)-1], token.Kind == smtlib.Numeral || token.Kind == smtlib.Decimal
		switch token.Kind {
		case smtlib.LeftParen:
			open = append(open, list{parameters: top.head == "declare-fun" && top.items == 2})
			continue
		case smtlib.RightParen:
			constant = top.variable == 0 && (top.head == "-" || top.head == "/")
			use.other = top.parameters && top.items > 0
			use.nonlinear = use.nonlinear || top.head == "*" && top.variable > 1
			open = open[:len(open)-1]
			top = &open[len(open)-1]
		default:
			if open[min(1, len(open)-1)].head != "set-info" {
				use.note(token)
			}
			if top.items == 0 {
				top.head, constant = string(token.Text), true
			}
		}
		if top.items++; !constant {
			top.variable++
			use.nonlinear = use.nonlinear || top.head == "/" && top.items > 2
		}
	}
	return use.logic()
}

func (u *usage) note(token smtlib.Token) {
	switch word := token.Text; {
	case token.Kind == smtlib.Bits, string(word) == "BitVec":
		u.bits = true
	case token.Kind == smtlib.Decimal, string(word) == "Real", string(word) == "/":
		u.reals = true
	case string(word) == "Int":
		u.ints = true
	case string(word) == "div", string(word) == "mod", string(word) == "abs":
		u.nonlinear = true // Z3 refuses some uses of these in a linear logic
	case token.Kind == smtlib.String, otherWords[string(word)], bytes.HasPrefix(word, []byte("fp.")), bytes.HasPrefix(word, []byte("str.")):
		u.other = true
	}
}

var otherWords = func() map[string]bool {
	words := map[string]bool{}
	for word := range strings.FieldsSeq(`forall exists lambda -> declare-sort declare-datatype declare-datatypes define-fun-rec
		define-funs-rec Array String Seq Set List RegLan RoundingMode FloatingPoint Float16 Float32 Float64 Float128 to_fp
		to_real to_int is_int bv2int bv2nat int2bv ^ rem divisible at-most at-least pble pbge pbeq`) {
		words[word] = true
	}
	return words
}()

func (u usage) logic() string {
	degree := "QF_L"
	if u.nonlinear {
		degree = "QF_N"
	}
	switch {
	case u.other, u.ints && u.reals, u.bits && (u.ints || u.reals):
		return AnyLogic
	case u.ints:
		return degree + "IA"
	case u.reals:
		return degree + "RA"
	case u.bits:
		return "QF_BV"
	default:
		return propositional
	}
}

// fits reports whether f belongs in a set of logic. One that named no logic also fits any wider one.
func (f *Formula) fits(logic string) bool {
	return f.Logic == logic || logic == AnyLogic ||
		f.inferred && (f.Logic == propositional || strings.Replace(f.Logic, "QF_L", "QF_N", 1) == logic)
}

// Select keeps the formulas of logic, given in any letter case, and returns its
// name. With an empty logic, it finds the one that all formulas share.
func (s *Set) Select(logic string) (string, error) {
	counts := map[string]int{}
	for _, f := range s.Formulas {
		counts[f.Logic]++
	}
	found := slices.SortedFunc(maps.Keys(counts), func(a, b string) int { return cmp.Or(counts[b]-counts[a], cmp.Compare(a, b)) })
	census := make([]string, len(found))
	for i, name := range found {
		census[i] = fmt.Sprintf("%d %s", counts[name], name)
	}
	if logic = strings.ToUpper(logic); logic != "" {
		s.Formulas = slices.DeleteFunc(s.Formulas, func(f *Formula) bool { return !f.fits(logic) })
		if len(s.Formulas) == 0 && len(found) > 0 {
			return "", fmt.Errorf("no formula is in %s; there are %s", logic, strings.Join(census, ", "))
		}
		return logic, nil
	}
	for _, name := range found {
		if !slices.ContainsFunc(s.Formulas, func(f *Formula) bool { return !f.fits(name) || name == AnyLogic && !f.inferred }) {
			return name, nil
		}
	}
	if len(found) == 0 {
		return AnyLogic, nil
	}
	return "", fmt.Errorf("the formulas have mixed logics (%s); choose one with --logic %s, or take them all with --logic %s",
		strings.Join(census, ", "), found[0], AnyLogic)
}

package datasets

// A logic that is too narrow has Z3 refuse a formula or, worse, take a theory's symbols for
// uninterpreted. So a name that is neither declared nor known to be of a narrow logic makes it AnyLogic.

import (
	"bytes"
	"strings"

	"github.com/fastsmt/fastsmt/internal/smtlib"
)

// AnyLogic is the logic of a formula that fits none of the narrow ones, and of a set with unlike formulas.
const AnyLogic = "ALL"

const propositional = "QF_UF"

// usage records what a script uses.
type usage struct{ ints, reals, numerals, bits, nonlinear, other bool }

// shape is how far a term is a constant in the way that Z3's linear logics want of a factor.
type shape uint8

const (
	varying shape = iota
	zero
	number   // with a sign or without
	fraction // of two numbers, with a sign or without
)

// list is an open list during detection.
type list struct {
	head     string
	items    int
	variable int // arguments that are not constants
	first    shape
	last     shape
	role     listRole
}

type listRole uint8

const (
	plain         listRole = iota
	argumentSorts          // of a declare-fun
	sortVariables          // of a define-sort
	bindings               // of a let or a define-fun
	binding                // one of them
)

// DetectLogic returns the narrowest of QF_UF (for Booleans alone), QF_LIA, QF_NIA,
// QF_LRA, QF_NRA and QF_BV that the commands of script fit, or AnyLogic.
func DetectLogic(script string) string { return new(vocabulary).detect(usage{}, script).logic() }

// vocabulary holds the names that a script has declared or bound anywhere so far.
type vocabulary struct{ names map[string]bool }

// detect adds what commands use to use.
func (v *vocabulary) detect(use usage, commands string) usage {
	if use.other {
		return use
	}
	open := []list{{}}
	for lexer, afterKeyword := smtlib.NewLexer(strings.NewReader(commands)), false; !use.other; {
		token, err := lexer.Next()
		if err != nil {
			break
		}
		top, item := &open[len(open)-1], varying
		switch {
		case token.Kind == smtlib.LeftParen:
			open, afterKeyword = append(open, list{role: top.roleOfNext()}), false
			continue
		case token.Kind == smtlib.RightParen:
			item = use.close(top)
			open = open[:len(open)-1]
			top = &open[len(open)-1]
		case len(open) == 2 && top.items == 0:
			use.other = otherWords[string(token.Text)]
		case len(open) == 1, termless[open[1].head]:
		default:
			item = shapeOf(token)
			use.note(token)
			v.note(&use, token, afterKeyword || top.bindsNext(len(open) == 2), top.head == "_")
		}
		afterKeyword = token.Kind == smtlib.Keyword
		if top.items == 0 && token.Kind != smtlib.RightParen {
			top.head = string(bytes.Trim(token.Text, "|"))
		}
		use.add(top, item)
	}
	return use
}

func (l *list) roleOfNext() listRole {
	switch {
	case l.role == bindings:
		return binding
	case l.role == binding:
		return plain
	case l.head == "let" && l.items == 1, l.head == "define-fun" && l.items == 2:
		return bindings
	case l.head == "declare-fun" && l.items == 2:
		return argumentSorts
	case l.head == "define-sort" && l.items == 2:
		return sortVariables
	default:
		return plain
	}
}

// bindsNext reports whether the next item is a name that is being introduced.
func (l *list) bindsNext(isCommand bool) bool {
	return l.role == sortVariables || l.role == binding && l.items == 0 ||
		isCommand && l.items == 1 && (strings.HasPrefix(l.head, "declare-") || strings.HasPrefix(l.head, "define-"))
}

func shapeOf(token smtlib.Token) shape {
	switch {
	case token.Kind != smtlib.Numeral && token.Kind != smtlib.Decimal:
		return varying
	case len(bytes.Trim(token.Text, "-0.")) == 0:
		return zero
	default:
		return number
	}
}

func (u *usage) add(l *list, item shape) {
	if l.items++; l.items == 1 {
		return
	}
	if l.last = item; l.items == 2 {
		l.first = item
	}
	if item == varying {
		l.variable++
	}
	u.nonlinear = u.nonlinear || l.head == "/" && l.items > 2 && (item == varying || item == zero)
}

func (u *usage) close(l *list) shape {
	u.other = l.role == argumentSorts && l.items > 0
	u.nonlinear = u.nonlinear || l.head == "*" && l.variable > 1
	switch {
	case l.head == "-" && l.items == 2:
		return l.first
	case l.head == "/" && l.items == 3 && l.first == zero && l.last == number:
		return zero
	case l.head == "/" && l.items == 3 && l.first == number && l.last == number:
		return fraction
	default:
		return varying
	}
}

func (u *usage) note(token smtlib.Token) {
	switch word := bytes.Trim(token.Text, "|"); {
	case token.Kind == smtlib.Bits, string(word) == "BitVec":
		u.bits = true
	case token.Kind == smtlib.Decimal, string(word) == "Real", string(word) == "/":
		u.reals = true
	case string(word) == "Int":
		u.ints = true
	case string(word) == "div", string(word) == "mod":
		u.ints, u.nonlinear = true, true // Z3 refuses some uses of these in a linear logic
	case string(word) == "abs":
		u.nonlinear = true
	case token.Kind == smtlib.String, otherWords[string(token.Text)], bytes.HasPrefix(token.Text, []byte("fp.")), bytes.HasPrefix(token.Text, []byte("str.")):
		u.other = true
	}
}

// note takes account of what depends on a token's place, and on the names before it.
func (v *vocabulary) note(use *usage, token smtlib.Token, binds, isIndex bool) {
	switch word := bytes.Trim(token.Text, "|"); {
	case token.Kind == smtlib.Numeral:
		use.numerals = use.numerals || !isIndex
	case token.Kind != smtlib.Symbol, v.names[string(word)], narrowWords[string(word)]:
	case binds:
		if v.names == nil {
			v.names = map[string]bool{}
		}
		v.names[string(word)] = true
	case bitWords[string(word)], isIndex && bytes.HasPrefix(word, []byte("bv")):
		use.bits = true
	default:
		use.other = true
	}
}

func wordSet(words string) map[string]bool {
	set := map[string]bool{}
	for word := range strings.FieldsSeq(words) {
		set[word] = true
	}
	return set
}

var (
	// termless commands ask nothing of the logic.
	termless = wordSet(`set-info set-option set-logic push pop echo get-info get-option check-sat-using`)

	narrowWords = wordSet(`true false not and or xor => ite if = distinct let ! _ as Bool Int Real BitVec + - * / < <= > >= div mod abs`)

	// bitWords are the operators of QF_BV. Z3 has more, but not under that logic.
	bitWords = wordSet(`concat extract repeat zero_extend sign_extend rotate_left rotate_right
		bvnot bvand bvor bvnand bvnor bvxor bvxnor bvcomp bvredor bvredand bvneg bvadd bvsub bvmul bvudiv bvurem bvsdiv bvsrem bvsmod
		bvshl bvlshr bvashr bvult bvule bvugt bvuge bvslt bvsle bvsgt bvsge bvnego bvuaddo bvsaddo bvusubo bvssubo bvumulo bvsmulo bvsdivo`)

	// otherWords are of no narrow logic, even where a script declares them.
	otherWords = wordSet(`forall exists lambda -> declare-sort declare-datatype declare-datatypes define-fun-rec define-funs-rec
		declare-sort-parameter declare-type-var declare-map Array String Seq Set List RegLan RoundingMode FloatingPoint
		Float16 Float32 Float64 Float128 to_fp to_real to_int is_int bv2int bv2nat int2bv int_to_bv ubv_to_int sbv_to_int
		^ rem divisible at-most at-least pble pbge pbeq`)
)

func (u usage) logic() string {
	degree := "QF_L"
	if u.nonlinear {
		degree = "QF_N"
	}
	switch {
	case u.other, u.ints && u.reals, u.bits && (u.ints || u.reals || u.numerals):
		return AnyLogic
	case u.ints, u.numerals && !u.reals:
		return degree + "IA"
	case u.reals:
		return degree + "RA"
	case u.bits:
		return "QF_BV"
	default:
		return propositional
	}
}

package ground_test

import (
	"fmt"
	"regexp"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/fastsmt/fastsmt/internal/ground"
	"github.com/fastsmt/fastsmt/internal/seeded"
	"github.com/fastsmt/fastsmt/internal/z3"
)

// grammar has the shapes of each sort's terms. A capital stands for a term: V has 8 bits, F is a float of 8 bits and D a double.
var grammar = map[string][]string{
	"B": shapes("not", "(% B)", "and or xor => = distinct", "(% B B)", "=> and", "(% B B B)", "= distinct", "(% V V V)", "= distinct", "(% F F)",
		"bvult bvule bvugt bvuge bvslt bvsle bvsgt bvsge", "(% V V)", "fp.eq fp.lt fp.leq fp.gt fp.geq", "(% F F)",
		"fp.isNaN fp.isInfinite fp.isZero fp.isNormal fp.isSubnormal fp.isNegative fp.isPositive", "(% F)",
		"str.contains str.prefixof str.suffixof =", "(% S S)", "< <= > >= =", "(% I I)"),
	"V": shapes("bvnot bvneg", "(% V)", "bvand bvor bvxor bvadd bvsub bvmul bvshl bvlshr bvashr bvudiv bvurem bvsdiv bvsrem", "(% V V)", "bvadd bvxor", "(% V V V)",
		"ite", "(% B V V)", "concat", "((_ extract 10 3) (% V V))", "zero_extend sign_extend", "((_ extract 11 4) ((_ % 5) V))",
		"bvcomp", "((_ zero_extend 7) (% V V))", "select", "(% A V)", "let", "(% ((x V) (y V)) (let ((x y) (y x)) (bvsub x y)))"),
	"A": shapes("store", "(% A V V)"),
	"F": shapes("fp.abs fp.neg", "(% F)", "fp.add fp.sub fp.mul fp.div", "(% M F F)", "fp.sqrt", "(% M F)", "to_fp", "((_ % 3 5) V)", "to_fp to_fp_unsigned", "((_ % 3 5) M V)"),
	"D": shapes("fp.add fp.sub fp.mul fp.div", "(% M D D)", "fp.sqrt", "(% M D)", "to_fp", "((_ % 11 53) M F)", "to_fp", "((_ % 11 53) M 0.1)"),
	"S": shapes("str.++", "(% S S)"),
	"I": shapes("str.len", "(% S)", "+ -", "(% I I)", "-", "(% I)"),
	"R": shapes("re.* re.+ re.opt re.comp", "(% R)", "re.++ re.union re.inter", "(% R R)", "re.loop", "((_ % 2 3) R)", "re.loop", "((_ % 0 2) R)"),
}

func shapes(namesAndShapes ...string) (all []string) {
	for i := 0; i < len(namesAndShapes); i += 2 {
		for name := range strings.FieldsSeq(namesAndShapes[i]) {
			all = append(all, strings.ReplaceAll(namesAndShapes[i+1], "%", name))
		}
	}
	return all
}

var hole = regexp.MustCompile(`\b[A-Z]\b`)

func fill(t *rapid.T, shape string, depth int) string {
	return hole.ReplaceAllStringFunc(shape, func(sort string) string {
		if depth > 0 && grammar[sort] != nil {
			return fill(t, rapid.SampledFrom(grammar[sort]).Draw(t, "shape"), depth-1-rapid.IntRange(0, 1).Draw(t, "shorter"))
		}
		one := func(choices string) string { return rapid.SampledFrom(strings.Split(choices, ",")).Draw(t, "leaf") }
		switch n := rapid.Uint64().Draw(t, "bits") * 0x9e3779b97f4a7c15; sort {
		case "V":
			return one(fmt.Sprintf("#x%02x,(_ bv%d 8),#x00,#x80,#b11111111", n>>56, n>>60))
		case "F":
			return one(fmt.Sprintf("(fp #b%b #b%03b #x%x),((_ to_fp 3 5) #x%02x),(_ NaN 3 5),(_ -oo 3 5),(_ +oo 3 5),(_ +zero 3 5),(_ -zero 3 5)", n>>63, n>>60&7, n>>56&15, n>>40&255))
		case "D":
			return fmt.Sprintf("((_ to_fp 11 53) #x%016x)", n>>rapid.SampledFrom([]int{0, 2, 12}).Draw(t, "smaller"))
		default:
			return one(map[string]string{
				"B": "true,false", "I": "0,1,2", "M": "RNE,RNA,RTP,RTN,roundTowardZero", "S": `"","a","b","ab","\u{61}a","\u{ff}",""""`,
				"A": "((as const (Array (_ BitVec 8) (_ BitVec 8))) #x07)", "R": `(str.to_re "a"),(str.to_re "ab"),(str.to_re ""),(re.range "a" "b"),re.allchar,re.all,re.none`,
			}[sort])
		}
	})
}

func TestValuesAgreeWithZ3(t *testing.T) {
	library, err := z3.Load("")
	if err != nil {
		t.Fatal(err)
	}
	solver := library.NewContext()
	defer solver.Close()
	for _, shape := range []string{"B", "V", "F", "D", "(str.in_re (str.++ S S) R)", "((_ to_fp 8 24) M D)", "((_ fp.to_sbv 4) M F)", "((_ fp.to_ubv 3) M F)"} {
		t.Run(shape, func(t *testing.T) {
			seeded.Check(t, 300, func(t *rapid.T) {
				term := fill(t, shape, 3)
				want := solver.Eval(t.Context(), "(simplify "+term+")")
				if strings.Contains(want, "error") {
					t.Fatal(term, want)
				}
				// Z3 leaves alone what SMT-LIB does not specify.
				isSpecified := !strings.Contains(want, "fp.to_")
				if ground.Holds("(assert (= "+term+" "+want+"))") != isSpecified || ground.Holds("(assert (distinct "+term+" "+want+"))") {
					t.Fatalf("%s is %s in Z3", term, want)
				}
			})
		})
	}
}

func TestHolds(t *testing.T) {
	doubling := "(define-fun f0 ((x Bool)) Bool x)"
	for i := range 60 {
		doubling += fmt.Sprintf("(define-fun f%d ((x Bool)) Bool (and (f%d x) (f%[2]d x)))", i+1, i)
	}
	for script, want := range map[string]bool{
		`(set-logic QF_BV)(define-fun |x| () (_ BitVec 4) #x3)(define-fun f ((y (_ BitVec 4))) Bool (= x y))(assert (! (let ((x #x1)) (f #x3)) :named a))`: true,
		`(define-fun x () Float32 (_ +oo 8 24))(assert (fp.isInfinite x))`:                                                                                 true,
		`(assert true)(assert false)`:                                                          false,
		`(define-fun x () (_ BitVec 4) #x10)(assert (distinct x x))`:                           false,
		`(define-fun x () (_ BitVec 4) #x10)(assert (bvugt x #x0f))`:                           false, // a model of the wrong sort
		`(define-fun f ((x Bool)) Bool (not (f x)))(assert (f true))`:                          false,
		`(define-fun f ((x Bool)) Bool g)(define-fun g () Bool (f true))`:                      false,
		`(define-fun not ((x Bool)) Bool x)(assert (not false))`:                               false,
		`(declare-const x Bool)(assert true)`:                                                  false,
		`(assert (forall ((x Bool)) true))`:                                                    false,
		`(assert (distinct #x0 #b0))`:                                                          false,
		`(assert (distinct "\n" "\u{a}"))`:                                                     false, // an escape in old versions
		`(assert (distinct (re.* re.allchar) re.all))`:                                         false,
		`(assert (or true (= #x0 ((_ fp.to_sbv 4) RNE (_ NaN 3 5)))))`:                         false,
		`(assert (not (str.in_re "" ((_ re.loop 4000 4000) ((_ re.loop 4000 4000) re.all)))))`: false, // out of steps
		doubling + "(assert (f60 true))":                                                       false,
		`(assert`:                                                                              false,
	} {
		if got := ground.Holds(script); got != want {
			t.Errorf("%.200s: got %v", script, got)
		}
	}
}

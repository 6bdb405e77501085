package datasets

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/fastsmt/fastsmt/internal/seeded"
)

func TestLogicsOfNamesAndLiterals(t *testing.T) {
	const bits = "(declare-const b (_ BitVec 4))"
	for script, want := range map[string]string{
		"(assert (> 2 1))":                                                     "QF_LIA",
		"(assert (= (_ bv1 4) (_ bv2 4)))":                                     "QF_BV",
		bits + "(assert (bvuaddo b ((_ rotate_left 1) b)))":                    "QF_BV",
		bits + "(push 1)(set-option :timeout 5)(assert (bvnego b))":            "QF_BV",
		bits + "(assert (= (ubv_to_int b) (sbv_to_int b)))":                    AnyLogic,
		bits + "(assert (= b ((_ int_to_bv 4) 3)))":                            AnyLogic,
		"(declare-sort-parameter T)(declare-const p Bool)":                     AnyLogic,
		"(declare-const x Real)(assert (> (sin x) pi))":                        AnyLogic,
		"(declare-const x Int)(assert (= (seq.len (seq.unit x)) 1))":           AnyLogic,
		"(declare-const sin Real)(assert (let ((pi 3)) (> sin pi)))":           "QF_LRA",
		"(define-sort N () Int)(define-fun f ((n N)) N n)(assert (= (f 1) 1))": "QF_LIA",
		"(assert (! true :named a))(assert |a|)":                               "QF_UF",
	} {
		if got := DetectLogic(script); got != want {
			t.Errorf("%s: got %s, want %s", script, got, want)
		}
	}
}

// forms are the terms of each sort. A capital letter alone stands for a term: Boolean, Integer, Real or bit-Vector.
var forms = map[string][]string{
	"B": {"p", "true", "(< I I )", "(< I I )", "(= R R )", "(< R R )", "(bvult V V )", "(= V V )", "(and B B )", "(iff B B )", "(implies B B )", "(let ((q B )) q)", "(is_int R )",
		"((_ at-most 1) B B )", "(= RNE RTZ)", "(fp.isNaN (_ +oo 8 24))", "(= re.none re.all)", "(bvumul_noovfl V V )"},
	"I": {"i", "0", "2", "(- I )", "(- I I )", "(* I I )", "(* I I )", "(+ I I )", "(div I I )", "(mod I I )", "(abs I )", "(ite B I I )", "(bv2int V )", "(seq.len (seq.unit I ))"},
	"R": {"r", "0.0", "1.5", "(- R )", "(- R R )", "(* R R )", "(* R R )", "(/ R R )", "(/ R R )", "(/ R R R )", "(abs R )", "(to_real I )", "(sin R )", "pi"},
	"V": {"v", "#x1", "(_ bv1 4)", "(bvmul V V )", "((_ rotate_left 1) V )", "((_ int2bv 4) I )", "(ite B V V )", "(ext_rotate_left V V )"},
}

func drawTerm(r *rapid.T, sort string, depth int) string {
	choices := forms[sort]
	if depth == 0 {
		choices = slices.DeleteFunc(slices.Clone(choices), func(form string) bool { return strings.HasSuffix(form, ")") && !strings.HasPrefix(form, "(_") })
	}
	words := strings.Fields(rapid.SampledFrom(choices).Draw(r, sort))
	for i, word := range words {
		if forms[word] != nil {
			words[i] = drawTerm(r, word, depth-1)
		}
	}
	return strings.Join(words, " ")
}

// The z3 program is the oracle: it refuses what is outside the logic.
func TestADetectedLogicIsNeverTooNarrow(t *testing.T) {
	z3 := z3Program(t)
	seeded.Check(t, 2, func(r *rapid.T) {
		byLogic := map[string]string{}
		for range 400 {
			script := "(assert " + drawTerm(r, "B", rapid.IntRange(2, 4).Draw(r, "depth")) + " )"
			for _, declared := range []string{"p Bool", "i Int", "r Real", "v (_ BitVec 4)"} {
				if strings.Contains(script, " "+declared[:1]+" ") {
					script = "(declare-const " + declared + ")" + script
				}
			}
			byLogic[DetectLogic(script)] += "(push)" + script + "(pop)\n"
		}
		delete(byLogic, AnyLogic)
		for logic, scripts := range byLogic {
			var line int
			if complaint := z3("(set-logic " + logic + ")" + scripts); complaint != "" {
				_, _ = fmt.Sscanf(complaint, `(error "line %d`, &line)
				r.Fatalf("%s: %s\n%s", logic, strings.Split(scripts, "\n")[max(0, line-1)], complaint)
			}
		}
	})
}

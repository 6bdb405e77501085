package realize

import (
	"regexp"
	"strings"
	"testing"
)

func TestEachCheckAnswersTheCommandsBeforeIt(t *testing.T) {
	const (
		double  = "(synth-fun g ((n Int)) Int)(declare-var k Int)(constraint (= (g k) (* 2 k)))"
		odd     = "(constraint (= (mod (g k) 2) 1))"
		answer  = `\(\n\(define-fun g .*\n\)\n`
		halving = "(declare-const c Int)(assert-synth () ((y Int)) (= (* 2 y) c))"
		even    = "(assert (= (mod c 2) 0))"
	)
	for script, want := range map[string]string{
		double:                         answer,
		double + "(check-synth)" + odd: answer,
		double + "(check-synth)" + odd + "(check-synth)":                 answer + "infeasible\n",
		double + odd + "(check-synth)(assume false)(check-synth)":        "infeasible\n" + answer,
		double + "(check-synth)(synth-fun h ((n Int)) Int)(check-synth)": answer + `\(\n\(define-fun g .*\n\(define-fun h .*\n\)\n`,
		halving + "(check-sat)" + even + "(check-sat)":                   "partial\n.*\n.*\ntotal\n.*\n",
		"(check-sat)" + halving + even:                                   "total\n.*\n",
		halving + "(check-sat)(set-option :uncomputable (c))":            "unrealizable\n",
	} {
		if got := mustRun(t, script); !regexp.MustCompile(`\A` + want + `\z`).MatchString(got) {
			t.Errorf("%s\ngave\n%s", script, got)
		}
	}
	for script, want := range map[string]string{
		"(check-synth)" + double:                  "column 1: nothing to synthesize yet",
		double + "(check-synth)(constraint typo)": "unknown symbol typo",
	} {
		if got, err := run(t.Context(), script); got != "" || err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s\ngave %q, %v", script, got, err)
		}
	}
}

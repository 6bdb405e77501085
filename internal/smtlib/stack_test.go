package smtlib

import (
	"strings"
	"testing"
)

func TestStack(t *testing.T) {
	const global = "(set-option :global-declarations true)"
	for script, want := range map[string]string{
		"(assert a)(push 2)(assert b)(pop 1)(assert c)":                              "(assert a)(push 1)(assert c)",
		"(push)(assert a)(push 0)( pop ; one\n)(check-sat)(get-model)":               "",
		"(push)(set-option :TIMEOUT 1)(pop)(push)(set-option :timeout 2)(pop)":       "(set-option :timeout 2)",
		"(set-option :a 1)(assert a)(set-option :a 2)":                               "(set-option :a 1)(assert a)(set-option :a 2)",
		"(set-option :a 1)(set-logic L)(push)(assert a)(reset)":                      "(set-option :a 1)",
		"(push)(declare-sort U)(assert a)(minimize x)(reset-assertions)":             "(push)(declare-sort U)",
		global + "(push 2)(declare-sort U)(assert (! a :named n))(assert b)(pop 1)":  global + "(push 1)(declare-sort U)(assert (or true (! a :named n)))",
		"(|assert| a)(pop)(push x)(push 1 2)(push 99999999)(set-logic)(set-info :a)": "(|assert| a)",
	} {
		var stack Stack
		for _, piece := range split(t, script, 7) {
			if piece.Statement != nil {
				_ = stack.Apply(piece.Statement) // a faulty command must change nothing
			}
		}
		got := stack.Script(Extension, Setting, LogicChoice, Declaring, Assertion, Stacking, Remark, Question, Check)
		if got = strings.ReplaceAll(got, "\n", ""); got != want {
			t.Errorf("%s leaves %s, want %s", script, got, want)
		}
	}
}

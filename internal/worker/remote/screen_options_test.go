package remote

import "testing"

func TestAWorkerAdmitsOnlyTheOptionsThatBearOnSolving(t *testing.T) {
	for command, admitted := range map[string]bool{
		"(set-option :smt.restart_factor |1.5|)":                        true,
		"(set-option :timeout 0)":                                       true,
		"(set-option :tactic.default_tactic |(then simplify smt)|)":     true,
		"(set-option :lp.dio false)":                                    true,
		"(set-option :smt.seq.regex_orientation forward)":               true,
		"(set-option :smt.of_a_later_version name)":                     false,
		"(set-option :tptp.root name)":                                  false,
		"(set-option :verbose 10)":                                      false,
		"(push 1)":                                                      true,
		"(push 1000000)":                                                false,
		"(pop 1)":                                                       false,
		"(set-option :smt.arith.dump_lemmas true)":                      false,
		"(set-option :solver.smtlib2_log name)":                         false,
		"(set-option :print-success true)":                              false,
		"(set-option :smt.mbqi false :trace true)":                      false,
		"(set-option :tactic.default_tactic |(with sat :drat.file f)|)": false,
		"(set-option)":                                                  false,
	} {
		text := "(assert true)\n" + command + "\n(assert true)\n"
		if got, err := screenFormula(text); (err == nil) != admitted || admitted && got.Text() != text {
			t.Errorf("%s: got %q, %v", command, got, err)
		}
	}
}

func TestAWorkerAdmitsNoGlobalParameterThatCouldNameAFile(t *testing.T) {
	for parameter, admitted := range map[string]bool{
		":global.smt.seq.min_unfolding 16":          true,
		":global.smt.seq.regex_orientation forward": true,
		":global.smt.of_a_later_version name":       false,
		":global.solver.smtlib2_log name":           false,
	} {
		if _, err := screenStrategy("(using-params smt " + parameter + ")"); (err == nil) != admitted {
			t.Errorf("%s: got %v", parameter, err)
		}
	}
}

package smtlib

import (
	"os/exec"
	"regexp"
	"strings"
	"testing"
)

func TestOptionsAreKeptDroppedOrRefused(t *testing.T) {
	const refused = "refused"
	for written, want := range map[string]string{
		":smt.QI.Eager-Threshold 100":                     ":smt.qi.eager_threshold 100",
		":smt.restart_factor |1.5|":                       ":smt.restart_factor |1.5|",
		":smt.restart_factor 1.5":                         ":smt.restart_factor 1.5",
		`:smt.string_solver "z3str3"`:                     ":smt.string_solver z3str3",
		`:smt.qi.cost "(+ weight 1)"`:                     ":smt.qi.cost |(+ weight 1)|",
		":unsat_core true":                                ":produce-unsat-cores true",
		":reproducible-resource-limit 9":                  ":rlimit 9",
		":tactic.default_tactic |(then  simplify\n smt)|": ":tactic.default_tactic |(then simplify smt)|",

		":print-success true": "", ":produce-models true": "", ":pp.decimal true": "", ":model.compact false": "",
		":smt.arith.dump_lemmas true": "", ":solver.axioms2files true": "", ":trace true": "", ":smt.of_a_later_version name": "",
		":timeout soon": "", ":timeout 99999999999": "", `:sat.phase "a|b"`: "", ":smt.mbqi (false)": "", ":smt.mbqi": "",
		`:regular-output-channel "stdout"`: "",

		`:diagnostic-output-channel "f"`: refused, ":sat.drat.file f": refused, ":fp.print_aig f": refused,
		":tactic.default_tactic |(with sat :drat.file f)|": refused,
	} {
		option, err := NewStatement("(set-option "+written+")", Pos{1, 1}).ScreenedOption()
		got := ""
		if err != nil {
			got = refused
		} else if option.Name != "" {
			got = ":" + option.Name + " " + option.Value
		}
		if got != want {
			t.Errorf("%s: got %q, want %q", written, got, want)
		}
		if again, _ := ScreenOption(option.Name, option.Value); again != option {
			t.Errorf("%s is spelled %v, and then %v", written, option, again)
		}
	}
}

func TestNoOptionOfZ3sIsKeptWithAFilesName(t *testing.T) {
	listing, err := exec.Command("z3", "-p").Output()
	if err != nil {
		t.Skip("there is no z3 program")
	}
	module, seen := "", 0
	for _, found := range regexp.MustCompile(`(?m)^\[module\] (\w+)|^ +(\S+) \((?:symbol|string)\)`).FindAllStringSubmatch(string(listing), -1) {
		if found[1] != "" {
			module = found[1] + "."
			continue
		}
		seen++
		if option, _ := ScreenOption(module+found[2], "name"); option.Name != "" && regexp.MustCompile(`file|log$|out$|print|prefix`).MatchString(option.Name) {
			t.Errorf("%v is kept", option)
		}
	}
	if seen < 10 {
		t.Errorf("z3 -p lists %d options that take a name", seen)
	}
}

func TestOptionsInForceAndTheirHeader(t *testing.T) {
	var options Options
	for _, o := range []Option{{"rlimit", "5"}, {"smt.mbqi", "true"}, {"timeout", "70"}, {"auto_config", "false"}, {"smt.mbqi", "false"}, {"rlimit", "0"}, {"timeout", "70"}} {
		options, _ = options.With(o)
	}
	lines, _ := options.Lines(false)
	if want := "(set-option :timeout 70)\n(set-option :auto_config false)\n(set-option :smt.mbqi false)\n"; lines != want {
		t.Errorf("got %q", lines)
	}
	script := lines + "(set-logic QF_BV)\n(assert true)(set-option :rlimit 1)"
	h := HeaderOf(script)
	if h.Logic != "QF_BV" || h.Options.Timeout().Milliseconds() != 70 || h.Options.Limit("rlimit") != 0 || !strings.HasPrefix(script[h.Length:], "\n(assert") {
		t.Errorf("got %+v", h)
	}
}

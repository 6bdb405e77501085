package smtlib

import (
	"maps"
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
		":lp.dio false":                                   ":lp.dio false",
		":smt.seq.regex_orientation forward":              ":smt.seq.regex_orientation forward",
		":smt.of_a_later_version name":                    ":smt.of_a_later_version name",
		":later.Module-Option 1e-3":                       ":later.module_option |1e-3|",
		":later_global 3":                                 ":later_global 3",
		":memory-max-alloc-count 3":                       ":memory_max_alloc_count 3",

		`:later.option "../f"`: "", ":later.option f.txt": "", ":later.dump_to name": "", ":later.write_lemmas true": "",
		":strings-exp true": "", ":incremental true": "", ":smtlib2_compliant true": "", ":verbose 1": "", ":type_check true": "", ":produce_models true": "",
		":print-success true": "", ":produce-models true": "", ":pp.decimal true": "", ":model.compact false": "",
		":smt.arith.dump_lemmas true": "", ":solver.axioms2files true": "", ":trace true": "",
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

// someWord is the value that optionsOfZ3 gives an option that takes a symbol or a string.
const someWord = "name"

// optionsOfZ3 returns the options that z3 lists, each with a value of its type.
func optionsOfZ3(t *testing.T) map[string]string {
	t.Helper()
	listing, err := exec.Command("z3", "-p").Output()
	if err != nil {
		t.Skip("there is no z3 program")
	}
	values := map[string]string{"symbol": someWord, "string": someWord, "bool": "true", "double": "1.5", "unsigned int": "2"}
	module, options := "", map[string]string{}
	for _, found := range regexp.MustCompile(`(?m)^\[module\] (\w+)|^ +(\S+) \(([a-z ]+)\)`).FindAllStringSubmatch(string(listing), -1) {
		if found[1] != "" {
			module = found[1] + "."
		} else {
			options[module+found[2]] = values[found[3]]
		}
	}
	if len(options) < 400 {
		t.Errorf("z3 -p lists %d options", len(options))
	}
	return options
}

func TestNoOptionOfZ3sIsKeptWithAFilesName(t *testing.T) {
	for name := range optionsOfZ3(t) {
		if option, _ := ScreenOption(name, someWord); option.Name != "" && regexp.MustCompile(`file|\blog$|\bout$|print|prefix|dump|\broot$`).MatchString(option.Name) {
			t.Errorf("%v is kept", option)
		}
	}
}

// A Z3 with a new option that takes a word fails here, until that is listed as a choice or is dropped.
func TestEveryWordOptionOfZ3sIsKnown(t *testing.T) {
	for name, value := range optionsOfZ3(t) {
		if option, _ := ScreenOption(name, value); option.Name != "" && option.CouldNameFile() {
			t.Errorf("%v is kept, but is no known choice", option)
		}
	}
}

// The listing of Z3's own is the oracle: only what makes output, or shapes models and replies, may be left out.
func TestEveryOptionOfZ3sThatBearsOnSolvingIsKept(t *testing.T) {
	solvingModule := regexp.MustCompile(`^(smt|sat|lp|pi|nlsat|sls|fp|rewriter|tactic|opt|algebraic|combined_solver)\.`)
	output := regexp.MustCompile(`print|dump|drat|proof|trace|file|\.log(_|$)|\.out$|prefix|\.pp\.`)
	for name, value := range optionsOfZ3(t) {
		if !solvingModule.MatchString(name) || output.MatchString(name) {
			continue
		}
		if option, err := ScreenOption(name, value); err != nil || option != (Option{name, value}) && name != "tactic.default_tactic" {
			t.Errorf("%s %s: got %v, %v", name, value, option, err)
		}
	}
}

func TestAGlobalParameterIsJudgedAsItsOption(t *testing.T) {
	options := optionsOfZ3(t)
	maps.Copy(options, map[string]string{"smt.seq.min_unfolding": "16", "later.option": "name", "later.other": `"../f"`, "print-success": "true", "strings-exp": "true"})
	for name, value := range options {
		option, _ := ScreenOption(name, value)
		if _, err := ScreenTactic("(using-params smt :global." + name + " " + value + ")"); (err == nil) != (option.Name != "") {
			t.Errorf("%s %s: the option is %v, and the parameter gives %v", name, value, option, err)
		}
	}
}

func TestParametersOfTactics(t *testing.T) {
	for parameter, harmless := range map[string]bool{
		":seq.regex_orientation forward": true, ":smt.seq.regex_transition_mode light-ant": true, ":elim_root_objects false": true,
		":Global.lp.dio false": true, ":global.sat.smt true": true, ":global.fp.spacer.logic QF_LIA": true,
		":later name": false, ":drat.mode name": false, ":global.sat.drat.file f": false, ":global.trace true": false, ":global.lp.dio": false,
		`:global.tactic.default_tactic "(with sat :drat.file f)"`: false,
	} {
		if _, err := ScreenTactic("(using-params smt " + parameter + ")"); (err == nil) != harmless {
			t.Errorf("%s: got %v", parameter, err)
		}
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

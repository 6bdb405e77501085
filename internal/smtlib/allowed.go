package smtlib

// Z3 has options and parameters that read and write files, and gains more with each version.
// So whatever comes from a file, a tool or the network passes this one screen before Z3 sees it.
// It gains options that bear on solving too. So an option is kept unless its name says that it makes
// output or sets the dialogue, or its value could be a path.

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"
)

var (
	// spellings gives the one spelling of each option that has several, or that the rules below would drop.
	spellings = map[string]string{
		"auto_config": "auto_config", "random_seed": "random-seed", "reproducible_resource_limit": "rlimit",
		"produce_unsat_cores": coresOption, "unsat_core": coresOption, "produce_proofs": proofsOption, "proof": proofsOption,
		"numeral_as_real": "numeral-as-real", "int_real_coercions": "int-real-coercions",
	}

	// An option that starts with one of these sets how Z3 takes commands or replies to them.
	dialoguePrefixes = strings.Fields(`ctrl_c debug_ error_behavior expand_definitions global_decl incremental interactive model parser.error_
		produce_ smtlib2_compliant stats tptp. type_check verbosity warning well_sorted_check`)

	// Z3 takes a file's name as a symbol. These parameters take one only to choose an algorithm.
	choiceParameters = strings.Fields(`branching.heuristic cardinality.encoding datalog.check_relation datalog.default_relation datalog.default_table
		datalog.default_table_checker encoding engine gc local_search_mode logic lookahead.cube.cutoff lookahead.reward
		maxsat_engine mbqi.id mode numeral optsmt_engine pb.lemma_format pb.resolve pb.solver phase priority qi.cost restart
		seq.regex_orientation seq.regex_transition_mode spacer.logic string_solver tab.selection xform.instantiate_arrays.slice_technique`)

	// A switch with one of these in its name can make Z3 print, or write a file that it names itself.
	outputFragments = []string{"console", "display", "drat", "dump", "file", "print", "proof", "trace", "verbose"}
	outputWords     = strings.Fields("dir directory export folder log out output path pp prefix save write")

	// An option that ends in one of these takes the name of a file.
	fileSuffixes = []string{"channel", "file", "file_name", "log", ".out", "print_aig", "print_json", "solution_prefix"}
)

const (
	coresOption  = "produce-unsat-cores"
	proofsOption = "produce-proofs"
	digits       = "0123456789"
	wordBytes    = "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ_.-" + digits
)

func consistsOf(text, allowed string) bool { return text != "" && strings.Trim(text, allowed) == "" }

// ScreenOption returns an option in its one spelling if it may bear on solving and is harmless, and else the zero Option.
// The value is as a script has it, with any bars or quotes. An option that names a file is an error.
func ScreenOption(keyword, written string) (Option, error) {
	name, value := OptionName(keyword), unquote(written)
	switch {
	case namesFile(name, value):
		return Option{}, fmt.Errorf("the option %.60s writes a file, which formulas may not do; remove it", keyword)
	case name == "tactic.default_tactic":
		tactic, err := ScreenTactic(value)
		if err != nil {
			return Option{}, fmt.Errorf("the option %s is refused: %w", keyword, err)
		}
		return Option{name, "|" + tactic + "|"}, nil
	case spellings[name] != "":
		name = spellings[name]
	case !consistsOf(name, wordBytes), makesOutput(name), setsDialogue(name), isForeign(keyword):
		return Option{}, nil
	}
	option := Option{name, spell(parameterOf(name), value, written)}
	if option.Value == "" || option.isLimit() && !isCount(option.Value) {
		return Option{}, nil
	}
	return option, nil
}

// CouldNameFile reports whether a screened option has a word as its value that is not known to choose an algorithm.
// Only its name then says that Z3 will not take the word for a file's, which is too little for text from the network.
func (o Option) CouldNameFile() bool {
	return o.Name != "tactic.default_tactic" && !isSwitchOrNumber(unquote(o.Value)) && !slices.Contains(choiceParameters, parameterOf(o.Name))
}

// parameterOf returns the name of an option without its module.
func parameterOf(name string) string { return name[strings.IndexByte(name, '.')+1:] }

func setsDialogue(name string) bool {
	return slices.ContainsFunc(dialoguePrefixes, func(prefix string) bool { return strings.HasPrefix(name, prefix) })
}

// isForeign reports whether an option is the standard's or another solver's. Z3's own have a module, or no hyphen.
func isForeign(keyword string) bool {
	return strings.Contains(keyword, "-") && !strings.Contains(keyword, ".") && !strings.HasPrefix(OptionName(keyword), "memory_")
}

func isSwitchOrNumber(value string) bool {
	whole, fraction, isDecimal := strings.Cut(strings.TrimPrefix(value, "-"), ".")
	return value == "true" || value == "false" || consistsOf(whole, digits) && (!isDecimal || consistsOf(fraction, digits))
}

func isCount(value string) bool {
	_, err := strconv.ParseUint(value, 10, 32)
	return err == nil
}

// spell returns a harmless value as it is to be written, and "" for any other.
func spell(parameter, value, written string) string {
	isChoice := slices.Contains(choiceParameters, parameter)
	switch {
	case isSwitchOrNumber(value):
		if value == written || !strings.Contains(value, ".") {
			return value
		}
		return "|" + value + "|" // without its bars, Z3 4.8.12 reads 1.5 as 3/2, and that as 3
	case !isChoice && (!consistsOf(value, wordBytes) || strings.Contains(value, ".")):
		return ""
	case consistsOf(value, wordBytes) && !strings.Contains(digits+".-", value[:1]):
		return value
	case consistsOf(value, wordBytes+" ()+*/<>="):
		return "|" + value + "|"
	default:
		return ""
	}
}

func unquote(written string) string {
	switch end := len(written) - 1; {
	case end > 0 && written[0] == '|' && written[end] == '|':
		return written[1:end]
	case end > 0 && written[0] == '"' && written[end] == '"':
		return strings.ReplaceAll(written[1:end], `""`, `"`)
	default:
		return written
	}
}

func namesFile(name, value string) bool {
	return slices.ContainsFunc(fileSuffixes, func(suffix string) bool { return strings.HasSuffix(name, suffix) }) &&
		!slices.Contains([]string{"", "stdout", "stderr", "true", "false"}, value)
}

func makesOutput(parameter string) bool {
	for word := range strings.FieldsFuncSeq(parameter, func(c rune) bool { return c == '.' || c == '_' }) {
		if slices.Contains(outputWords, word) {
			return true
		}
	}
	return slices.ContainsFunc(outputFragments, func(fragment string) bool { return strings.Contains(parameter, fragment) })
}

// maxTacticDepth is within what Z3's recursive reader survives.
const maxTacticDepth = 2002

// globalPrefix marks a parameter of a tactic that stands for one of Z3's global options.
const globalPrefix = "global."

// ScreenTactic returns text printed anew, if it is empty or one tactic expression with harmless parameters.
// One such as :global.lp.dio is harmless if ScreenOption keeps the option.
func ScreenTactic(text string) (string, error) {
	return screenTactic(text, func(Option) bool { return false })
}

// ScreenRemoteTactic is ScreenTactic for text from the network. It also refuses a global option that CouldNameFile.
func ScreenRemoteTactic(text string) (string, error) { return screenTactic(text, Option.CouldNameFile) }

func screenTactic(text string, refuses func(global Option) bool) (string, error) {
	if text == "" {
		return "", nil
	}
	parsed, err := Parse(text)
	if err != nil {
		return "", err
	}
	if len(parsed) != 1 {
		return "", errors.New("expected one tactic expression")
	}
	text = parsed[0].String()
	for lexer, name := NewLexer(strings.NewReader(text)), ""; ; {
		token, err := lexer.Next()
		switch {
		case errors.Is(err, io.EOF):
			return text, nil
		case err != nil:
			return "", err
		case lexer.Depth() > maxTacticDepth:
			return "", fmt.Errorf("the strategy is nested deeper than the limit of %d", maxTacticDepth)
		case bytes.ContainsAny(token.Text, `|\`), string(token.Text) == "include", bytes.HasPrefix(token.Text, []byte("set-")):
			return "", fmt.Errorf("%.60s has no place in a strategy", token.Text)
		case name != "" && !harmlessParameter(name, token, refuses):
			return "", fmt.Errorf("the parameter %.60s could name or write a file, or does not bear on solving", name)
		case token.Kind == Keyword:
			name = string(token.Text)
		default:
			name = ""
		}
	}
}

func harmlessParameter(keyword string, value Token, refuses func(global Option) bool) bool {
	name, text := OptionName(keyword), string(value.Text)
	if strings.HasPrefix(name, globalPrefix) {
		_, written, _ := strings.Cut(keyword, ".")
		option, err := ScreenOption(written, text)
		return err == nil && option.Name != "" && !refuses(option)
	}
	isChoice := slices.Contains(choiceParameters, name) || slices.Contains(choiceParameters, parameterOf(name))
	return !makesOutput(name) && (isSwitchOrNumber(text) || isChoice)
}

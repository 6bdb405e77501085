package smtlib

// Z3 has options and parameters that read and write files, and gains more with each version.
// So whatever comes from a file, a tool or the network passes this one list before Z3 sees it.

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
	// solvingModules are Z3's modules whose options bear on how it solves.
	solvingModules = strings.Fields(`ackermannization algebraic combined_solver fp nlsat nnf parallel pi rcf rewriter sat sls smt solver tactic`)

	// solvingOptions gives the one spelling of each other option that does.
	solvingOptions = map[string]string{
		"auto_config": "auto_config", "encoding": "encoding", "unicode": "unicode", "random_seed": "random-seed",
		"timeout": "timeout", "rlimit": "rlimit", "reproducible_resource_limit": "rlimit",
		"memory_max_size": "memory_max_size", "memory_high_watermark": "memory_high_watermark", "memory_high_watermark_mb": "memory_high_watermark_mb",
		"produce_unsat_cores": coresOption, "unsat_core": coresOption, "produce_proofs": proofsOption, "proof": proofsOption,
		"parser.ignore_user_patterns": "parser.ignore_user_patterns", "parser.ignore_bad_patterns": "parser.ignore_bad_patterns",
	}

	// Z3 takes a file's name as a symbol. These parameters take one only to choose an algorithm.
	choiceParameters = strings.Fields(`branching.heuristic cardinality.encoding datalog.default_relation datalog.default_table encoding engine gc
		local_search_mode logic lookahead.cube.cutoff lookahead.reward mbqi.id mode numeral pb.lemma_format pb.resolve pb.solver phase qi.cost
		restart spacer.logic string_solver tab.selection xform.instantiate_arrays.slice_technique`)

	// A switch with one of these in its name can make Z3 print, or write a file that it names itself.
	outputFragments = []string{"console", "display", "drat", "dump", "file", "print", "proof", "trace"}
	outputWords     = []string{"dir", "log", "out", "output", "path", "prefix"}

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

// ScreenOption returns an option in its one spelling if it bears on solving and is harmless, and else the zero Option.
// The value is as a script has it, with any bars or quotes. An option that names a file is an error.
func ScreenOption(keyword, written string) (Option, error) {
	name, value := OptionName(keyword), unquote(written)
	module, parameter, _ := strings.Cut(name, ".")
	switch {
	case namesFile(name, value):
		return Option{}, fmt.Errorf("the option %.60s writes a file, which formulas may not do; remove it", keyword)
	case name == "tactic.default_tactic":
		tactic, err := ScreenTactic(value)
		if err != nil {
			return Option{}, fmt.Errorf("the option %s is refused: %w", keyword, err)
		}
		return Option{name, "|" + tactic + "|"}, nil
	case solvingOptions[name] != "":
		name, parameter = solvingOptions[name], name
	case !slices.Contains(solvingModules, module), !consistsOf(parameter, wordBytes), makesOutput(parameter):
		return Option{}, nil
	}
	option := Option{name, spell(parameter, value, written)}
	if option.Value == "" || option.isLimit() && !isCount(option.Value) {
		return Option{}, nil
	}
	return option, nil
}

func isCount(value string) bool {
	_, err := strconv.ParseUint(value, 10, 32)
	return err == nil
}

// spell returns a harmless value as it is to be written, and "" for any other.
func spell(parameter, value, written string) string {
	whole, fraction, isDecimal := strings.Cut(value, ".")
	switch {
	case value == "true", value == "false", consistsOf(value, digits):
		return value
	case isDecimal && consistsOf(whole, digits) && consistsOf(fraction, digits):
		if value == written {
			return value
		}
		return "|" + value + "|" // without its bars, Z3 4.8.12 reads 1.5 as 3/2, and that as 3
	case !slices.Contains(choiceParameters, parameter):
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

// ScreenTactic returns text printed anew, if it is empty or one tactic expression with harmless parameters.
func ScreenTactic(text string) (string, error) {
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
		case name != "" && !harmlessParameter(OptionName(name), token):
			return "", fmt.Errorf("the parameter %.60s could name or write a file", name)
		case token.Kind == Keyword:
			name = string(token.Text)
		default:
			name = ""
		}
	}
}

func harmlessParameter(name string, value Token) bool {
	if text := string(value.Text); value.Kind != Numeral && value.Kind != Decimal && text != "true" && text != "false" {
		return slices.Contains(choiceParameters, name)
	}
	return !makesOutput(name)
}

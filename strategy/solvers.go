package strategy

// A method on another solver is written as a tactic: its name is kind-version, and its parameters are the solver's options.

import (
	"cmp"
	_ "embed" // for the solvers' options
	"encoding/json"
	"fmt"
	"slices"
	"strings"
	"sync"
)

// Bounded is the name of fastsmt's own engine for integers, as a method.
const Bounded = "bounded"

//go:embed solvers.json
var solverData string

// solverKind is what is known of every version of a solver.
type solverKind struct {
	Lacks   []string       `json:"lacks"` // theories
	Options []solverOption `json:"options"`
}

// solverOption is a Knob whose default is "auto" where it depends on the logic or the version.
type solverOption struct {
	Knob
	Texts map[string]string `json:"texts"` // what the solver is told, where that is not the value itself
}

var solverKinds = sync.OnceValue(func() (kinds map[string]solverKind) {
	if err := json.Unmarshal([]byte(solverData), &kinds); err != nil {
		panic(err) // the text is fixed, and tested
	}
	return kinds
})

// isSolverName tells kind-version from a tactic, since none of Z3's has a digit after a dash.
func isSolverName(name string) bool {
	const digits, letters = "0123456789", "abcdefghijklmnopqrstuvwxyz"
	kind, version, _ := strings.Cut(name, "-")
	isWord := func(word, first, rest string) bool {
		return word != "" && len(word) <= 32 && strings.Contains(first, word[:1]) && strings.Trim(word, first+rest) == ""
	}
	return name == Bounded || kind != Bounded && isWord(kind, letters, digits) && isWord(version, digits, ".")
}

func kindOf(name string) solverKind {
	kind, _, _ := strings.Cut(name, "-")
	return solverKinds()[kind]
}

// Solver returns the name of the other solver that s is a method on, or "" if s is for Z3.
func (s *Strategy) Solver() string {
	if tactic := s.partsUnder(usingParams)[0]; isSolverName(tactic.head) {
		return tactic.head
	}
	return ""
}

// SolverEntry returns the entry of a solver, such as cvc5-1.0.3 or bounded, with the options that matter for theories.
// It reports false if the solver cannot read one of them. A kind that is not known has no options and may read anything.
//
// The theories are quantifiers, arithmetic, nonlinear, bit-vectors, arrays, functions, datatypes, floats, strings and horn.
func SolverEntry(name string, theories []string) (Entry, bool) {
	kind := kindOf(name)
	if !isSolverName(name) || meet(kind.Lacks, theories) {
		return Entry{}, false
	}
	if slices.Contains(theories, hornTheory) { // the engine for Horn clauses heeds only its own options
		theories = []string{hornTheory}
	}
	entry := Entry{Name: name, Solver: true}
	for _, option := range kind.Options {
		if matters(option.Theories, theories) {
			option.Values = slices.Clone(option.Values)
			entry.Knobs = append(entry.Knobs, option.Knob)
		}
	}
	return entry, true
}

// SolverOptions returns the set-option commands of a method on another solver. It refuses
// any name or value that the catalogue lacks, since an option could write a file or change an answer.
func (s *Strategy) SolverOptions() (string, error) {
	var commands strings.Builder
	for _, param := range s.params {
		options := kindOf(s.Solver()).Options // without parameters, solve is spared reading the catalogue
		i := slices.IndexFunc(options, func(o solverOption) bool { return o.Name == param.Name })
		if i < 0 || !slices.Contains(options[i].Values, param.Value) {
			return "", fmt.Errorf("the catalogue has no option :%.60s %.60s for %s", param.Name, param.Value, s.Solver())
		}
		if param.Value != options[i].Default {
			commands.WriteString("(set-option :" + param.Name + " " + cmp.Or(options[i].Texts[param.Value], param.Value) + ")\n")
		}
	}
	return commands.String(), nil
}

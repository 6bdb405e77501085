package strategy

// Z3 reads some options only from its global settings, and silently ignores them as parameters of a tactic.
// A method carries such an option as a parameter with a prefix, and whatever runs the method sets it first.

import (
	"cmp"
	"slices"
	"strings"
)

// globalPrefix starts the name of a parameter that stands for a global option, as in :global.smt.seq.min_unfolding.
const globalPrefix = "global."

// Globals returns s less the parameters that stand for global options, and those options in order of name.
// Set them before the check. Where s gives one option several values, the first holds.
func (s *Strategy) Globals() (rest *Strategy, options []Param) {
	var strip func(*Strategy) *Strategy
	strip = func(s *Strategy) *Strategy {
		var local []Param
		for _, param := range s.params {
			name, isGlobal := strings.CutPrefix(param.Name, globalPrefix)
			if !isGlobal {
				local = append(local, param)
			} else if !slices.ContainsFunc(options, func(o Param) bool { return o.Name == name }) {
				options = append(options, Param{name, param.Value})
			}
		}
		stripped := s.mapParts(strip)
		if stripped.params = local; len(local) == 0 && len(s.params) > 0 {
			return stripped.parts[0]
		}
		return stripped
	}
	rest = strip(s)
	slices.SortFunc(options, func(a, b Param) int { return cmp.Compare(a.Name, b.Name) })
	return rest, options
}

// SplitGlobals is Globals for text: it returns the set-option commands and the tactic that stock Z3 needs for a method.
// Text that is no strategy is left for Z3 to refuse.
func SplitGlobals(method string) (commands, tactic string) {
	if !strings.Contains(method, ":"+globalPrefix) {
		return "", method
	}
	parsed, err := Parse(method)
	if err != nil {
		return "", method
	}
	rest, options := parsed.Globals()
	return setOptions(options), rest.String()
}

func setOptions(options []Param) string {
	var commands strings.Builder
	for _, option := range options {
		commands.WriteString("(set-option :" + option.Name + " " + option.Value + ")\n")
	}
	return commands.String()
}

// WithGlobals undoes Globals. Each slice gets the options, so that it can be run alone; without slices, all of s does.
func (s *Strategy) WithGlobals(options []Param) *Strategy {
	if len(options) == 0 {
		return s
	}
	params := make([]Param, len(options))
	for i, option := range options {
		params[i] = Param{globalPrefix + option.Name, option.Value}
	}
	onLastStep := func(s *Strategy) *Strategy {
		steps := slices.Clone(s.partsUnder(then))
		last := len(steps) - 1
		if last > 0 && steps[last].head == "fail-if-undecided" {
			last--
		}
		steps[last] = &Strategy{head: usingParams, parts: steps[last].partsUnder(usingParams), params: slices.Concat(steps[last].params, params)}
		return Then(steps...)
	}
	var inSlices func(*Strategy) *Strategy
	inSlices = func(s *Strategy) *Strategy {
		if s.head == tryFor {
			return s.mapParts(onLastStep)
		}
		return s.mapParts(inSlices)
	}
	if sliced := inSlices(s); !sliced.equal(s) {
		return sliced
	}
	return onLastStep(s)
}

// exportedGlobals is Globals less what CheckExport objects to.
func (s *Strategy) exportedGlobals() (*Strategy, []Param) {
	rest, options := s.Globals()
	return rest, slices.DeleteFunc(options, isNewCore)
}

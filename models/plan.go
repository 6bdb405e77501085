package models

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/fastsmt/fastsmt/features"
	"github.com/fastsmt/fastsmt/internal/smtlib"
	"github.com/fastsmt/fastsmt/internal/solver"
	"github.com/fastsmt/fastsmt/strategy"
)

// PlanFileName is the name of the plan in a run folder that has one.
const PlanFileName = "plan.txt"

const planKey = "fastsmt plan format"

func isPlan(text string) bool { return len(headerIn(text, planKey)) > 0 }

// PlanText returns the model as a plan file. Its Strategy may name other solvers, and branches on features.CountNames.
func (m Model) PlanText() string {
	return m.headerText(planKey) + strings.TrimSpace("; solvers: "+strings.Join(m.Solvers(), " ")) + "\n" + m.Strategy.Indented() + "\n"
}

// Solvers returns the names of the other solvers and engines that a plan uses, in order.
func (m Model) Solvers() (names []string) {
	for _, slice := range append(m.Strategy.Slices(m.Logic, nil), m.Conversation) {
		if slice.Method != nil && slice.Method.Solver() != "" {
			names = append(names, slice.Method.Solver())
		}
	}
	slices.Sort(names)
	return slices.Compact(names)
}

// ParsePlan reads the text of a plan file.
func ParsePlan(name, text string) (Model, error) {
	if !isPlan(text) {
		return Model{}, errors.New(`a plan starts with the line "; ` + planKey + `: 1"`)
	}
	model, err := read(name, text, "plan", planKey)
	if err != nil {
		return model, err
	}
	if written, found := headerIn(text, planKey)[conversationKey]; found {
		if model.Conversation, err = parseConversation(written); err != nil {
			return model, fmt.Errorf("in the line %q: %w", conversationKey, err)
		}
	}
	return model, model.Strategy.CheckPlan(features.CountNames())
}

func parseConversation(text string) (strategy.Slice, error) {
	method, err := strategy.Parse(text)
	if err != nil {
		return strategy.Slice{}, err
	}
	if err := method.CheckPlan(nil); err != nil {
		return strategy.Slice{}, err
	}
	all := method.Slices("", nil)
	if len(all) == 1 && all[0].Method != nil {
		if rest, _ := all[0].Method.Globals(); solver.CanConverse(rest.Solver()) || rest.String() == "default" {
			return all[0], nil
		}
	}
	return strategy.Slice{}, fmt.Errorf("expected cvc5 or Bitwuzla, as in (try-for bitwuzla-0.8.2 10000), or options, as in (using-params default :global.smt.mbqi false); found %.60q", text)
}

// LoadAny returns the plan that spec names, or else its strategy. Unlike LoadPlan and then Load, it takes either from a pipe.
func LoadAny(spec string) (model Model, isAPlan bool, err error) {
	if !smtlib.IsPipe(spec) {
		model, isAPlan, err = LoadPlan(spec)
		if !isAPlan && err == nil {
			model, err = Load(spec)
		}
		return model, isAPlan, err
	}
	text, err := smtlib.ReadFile(spec)
	if err != nil {
		return Model{}, false, err
	}
	parse := Parse
	if isPlan(text) {
		parse = ParsePlan
	}
	model, err = parse(spec, text)
	return model, isPlan(text), smtlib.InFile(spec, err)
}

// LoadPlan returns the plan in a plan file or a run folder. If spec is anything else, such as
// a pipe or a folder without a plan, it reports false, and Load is the one to ask.
func LoadPlan(spec string) (model Model, found bool, err error) {
	info, err := os.Stat(spec)
	isFolder, file := err == nil && info.IsDir(), spec
	if isFolder {
		file = filepath.Join(spec, PlanFileName)
		_, err = os.Stat(file)
	}
	if errors.Is(err, fs.ErrNotExist) || smtlib.IsPipe(file) {
		return Model{}, false, nil
	}
	text, err := smtlib.ReadFile(file)
	if err != nil || !isFolder && !isPlan(text) {
		return Model{}, false, err
	}
	model, err = ParsePlan(file, text)
	return model, err == nil, smtlib.InFile(file, err)
}

package strategy

import (
	"slices"
	"testing"
)

func TestSolverEntries(t *testing.T) {
	has := func(e Entry, name string) bool {
		return slices.ContainsFunc(e.Knobs, func(k Knob) bool { return k.Name == name })
	}
	if e, ok := SolverEntry("cvc5-1.0.3", []string{"strings"}); !ok || !e.Solver || !has(e, "strings-fmf") || has(e, "enum-inst") {
		t.Errorf("got %+v, %v", e, ok)
	}
	for name, want := range map[string]bool{"bitwuzla-0.8.2": false, "bounded": true, "yices-0": true, "qfnra-nlsat": false, "z3-4/..": false} {
		if _, ok := SolverEntry(name, []string{"arithmetic"}); ok != want {
			t.Errorf("%s: got %v", name, ok)
		}
	}
	for kind, data := range solverKinds() {
		for _, option := range data.Options {
			if err := (Entry{Name: kind + "-1", Knobs: []Knob{option.Knob}}).check(); err != nil || !slices.Contains(option.Values, option.Default) {
				t.Errorf("%s :%s lacks its default, or: %v", kind, option.Name, err)
			}
		}
	}
}

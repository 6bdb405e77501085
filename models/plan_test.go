package models

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/fastsmt/fastsmt/strategy"
)

func TestAPlanReadsBack(t *testing.T) {
	slice := func(name string, limit time.Duration) *strategy.Strategy {
		return strategy.TryFor(strategy.Deciding(strategy.Tactic(name)), limit)
	}
	written := Model{Logic: "QF_BV", AfterUnknown: new(time.Duration), Strategy: strategy.OrElse(slice("cvc5-1.0.3", time.Second),
		strategy.IfAbove("bytes", 9, slice("qfbv", 2*time.Second), strategy.OrElse()), slice("bounded", time.Minute), strategy.LeanDefault("QF_BV"))}
	folder := t.TempDir()
	if _, found, err := LoadPlan(folder); found || err != nil {
		t.Errorf("in an empty folder: %v, %v", found, err)
	}
	path := filepath.Join(folder, PlanFileName)
	if err := os.WriteFile(path, []byte(written.PlanText()), 0o666); err != nil {
		t.Fatal(err)
	}
	plan, found, err := LoadPlan(folder)
	if !found || err != nil || plan.PlanText() != written.PlanText() || !strings.Contains(plan.PlanText(), "; after unknown: 0s\n; solvers: bounded cvc5-1.0.3\n") {
		t.Fatalf("got %+v, %v, %v", plan, found, err)
	}
	for above, want := range map[bool]string{true: "[{cvc5-1.0.3 1s} {<nil> 2s} {bounded 1m0s}]", false: "[{cvc5-1.0.3 1s} {bounded 1m0s}]"} {
		if got := fmt.Sprint(plan.Strategy.Slices(plan.Logic, func(string, int) bool { return above })); got != want {
			t.Errorf("got %s, want %s", got, want)
		}
	}
	if _, err := Load(path); err == nil || !strings.Contains(err.Error(), "is a plan") {
		t.Errorf("as a strategy: %v", err)
	}
	if model, err := Parse("s", "smt"); err != nil || model.AfterUnknown != nil {
		t.Errorf("without the line: %+v, %v", model, err)
	}
}

func TestFaultyPlans(t *testing.T) {
	for text, want := range map[string]string{
		"3\nsmt":                            "upgrade",
		"1\n; after unknown: soon\nsmt":     "duration",
		"1\n(if (> num-consts 1) smt fail)": "cannot branch",
		"1\n(if is-qfbv smt fail)":          "cannot branch",
		"1\n(then simplify cvc5-1)":         "slice of its own",
		"1\n(using-params cvc5-1 :out log)": "no option :out",
	} {
		if _, err := ParsePlan("p", "; "+planKey+": "+text); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: %v", text, err)
		}
	}
}

func TestAMethodForTheWholeConversationReadsBack(t *testing.T) {
	const start = "; " + planKey + ": 2\n; conversation: "
	for _, method := range []string{"(try-for bitwuzla-0.8.2 300)", "(using-params default :global.smt.mbqi false)"} {
		plan, err := ParsePlan("p", start+method+"\ndefault")
		if err != nil || !strings.Contains(plan.PlanText(), "format: 2\n") || !strings.Contains(plan.PlanText(), "; conversation: "+method+"\n") {
			t.Errorf("%s: got %+v, %v", method, plan, err)
		}
	}
	for _, method := range []string{"", "(", "smt", "yices-2", "(or-else cvc5-1 bitwuzla-1)", "(using-params cvc5-1 :out log)"} {
		if _, err := ParsePlan("p", start+method+"\ndefault"); err == nil || !strings.Contains(err.Error(), `"conversation"`) {
			t.Errorf("%q: got %v", method, err)
		}
	}
}

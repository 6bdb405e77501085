package strategy

import (
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
)

var logics = []string{"QF_NIA", "QF_NRA", "QF_LIA", "QF_LRA", "QF_BV", "UFDTLIA", "HORN"}

func TestCataloguesFitTheLoadedZ3(t *testing.T) {
	accepted := map[string]bool{}
	accepts := func(s *Strategy) bool {
		if _, known := accepted[s.String()]; !known {
			accepted[s.String()] = !strings.Contains(runZ3(t, OrElse(Tactic("skip"), s).Command()), "error")
		}
		return accepted[s.String()]
	}
	for _, logic := range logics {
		kept, dropped := BuiltinCatalogue(logic).Portable().Accepted(accepts)
		if len(dropped) > 0 {
			t.Errorf("%s: Z3 lacks %v", logic, dropped)
		}
		if kept.Steps(DefaultTactic(logic)) == nil {
			t.Errorf("%s lacks its own default tactic", logic)
		}
	}

	own, err := ParseCatalogue(`{"tactics": [{"name": "nonesuch"}, {"name": "smt", "solver": true, "params": [{"name": "nope", "values": ["1"]}]}]}`, "QF_BV")
	if err != nil {
		t.Fatal(err)
	}
	if kept, dropped := own.Accepted(accepts); !slices.Equal(dropped, []string{"nonesuch", "smt :nope"}) || len(kept.Tactics) != 1 {
		t.Errorf("kept %v and dropped %v", kept, dropped)
	}
}

func TestNoKnobChangesWhatAFormulaMeans(t *testing.T) {
	if answer := runZ3(t, byZero+"(check-sat-using (then (using-params simplify :hi_div0 false) smt))"); answer != "sat" {
		t.Skip("this Z3 no longer lets hi_div0 change the answer")
	}
	c := BuiltinCatalogue("QF_BV")
	for _, entry := range c.Tactics {
		for _, knob := range entry.Knobs {
			for _, value := range knob.Values {
				s := Then(Tactic(entry.Name, Param{knob.Name, value}), Tactic("smt"))
				if runZ3(t, byZero+s.Command()) == "sat" {
					t.Errorf("%s is unsound", s)
				}
			}
		}
	}
}

func TestStepsUndoSequence(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	for _, logic := range logics {
		c := BuiltinCatalogue(logic)
		for range 100 {
			steps := c.Extend([]Step{c.RandomStep(c.RandomTactic(random), random)}, c.RandomStep(c.RandomTactic(random), random))
			if text := c.Sequence(steps).String(); c.Sequence(c.Steps(parsed(t, text))).String() != text {
				t.Fatalf("%s is not read back as %v", text, steps)
			}
		}
	}
}

func TestACatalogueFitsTheTheoriesAndTheToolsOptions(t *testing.T) {
	c := BuiltinCatalogue("ALL").For([]string{"quantifiers"}, map[string]string{"smt.mbqi": "false", "smt.qi.eager_threshold": "50"})
	for text, offered := range map[string]bool{
		"(using-params smt :mbqi true)": true, "(using-params smt :qi.eager_threshold 10)": true,
		"(using-params smt :seq.split_w_len false)": false, "horn": false, "(then fpa2bv smt)": false,
	} {
		if steps := c.Steps(parsed(t, text)); offered != (steps != nil && c.Sequence(steps).String() == text) {
			t.Errorf("%s: got %v", text, steps)
		}
	}
	if options := c.GlobalOptions(c.Steps(parsed(t, "(using-params smt :mbqi true)"))); !slices.Equal(options, []Param{{"smt.mbqi", "true"}}) {
		t.Errorf("got %v", options)
	}
	if horn := BuiltinCatalogue("HORN").For([]string{"arithmetic", "horn", "quantifiers"}, nil); len(horn.Tactics) != 1 || horn.Tactics[0].Name != "horn" {
		t.Errorf("got %v", horn.Tactics)
	}
}

func TestBadCatalogues(t *testing.T) {
	for text, want := range map[string]string{
		"{\n  \"tactics\": [,]}":                         "line 2 column 15",
		"{\n\"tactic\": []}":                             "line 2 column 1",
		`{"tactics": [{"name": 3}]}`:                     "must be a string",
		`{"version": 3, "novel": 1}`:                     "format version 3",
		`{"tactics": [{"name": "smt", "since": "new"}]}`: "no version of Z3",
		`{"tactics": [{"name": "simplify"}]}`:            `"solver": true`,
		`{"tactics": [{"name": "smt) (include \"x"}]}`:   "not the name of a tactic",
	} {
		if _, err := ParseCatalogue(text, "QF_NIA"); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %q", text, err, want)
		}
	}
}

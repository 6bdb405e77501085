package solve

import (
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/fastsmt/fastsmt/datasets"
)

func recordedFormulas(t *testing.T, folder string) []*datasets.Formula {
	t.Helper()
	set, err := datasets.Load(t.Context(), folder)
	if err != nil || set.Skipped != nil {
		t.Fatal(set, err)
	}
	return set.Formulas
}

func TestRecordingKeepsTheCommandLine(t *testing.T) {
	t.Parallel()
	folder := t.TempDir()
	transcript(t, "(set-option :produce-models true)(set-option :smt.random_seed 7)(assert true)(check-sat)", Options{
		Record: folder, Timeout: time.Minute,
		Parameters: []string{"-T:30", "sat.random_seed=42", "smt.restart_factor=1.5", "smt.random_seed=42", "-t:40000", "model.compact=false"},
	})
	const want = "(set-option :sat.random_seed 42)\n(set-option :smt.restart_factor |1.5|)\n(set-option :smt.random_seed 7)\n(set-option :timeout 30000)\n(assert true)\n"
	if f := recordedFormulas(t, folder)[0]; f.AsAsked().Text() != want || f.Limit != 30*time.Second || f.Incremental || f.Source != "" {
		t.Errorf("got %+v with %s", f, f.AsAsked().Text())
	}
}

func TestARecordedConversationIsOneSourceWithTheScriptsQueries(t *testing.T) {
	t.Parallel()
	const script = `(set-option :auto_config false)(set-option :smt.mbqi false)(set-logic UFLIA)(declare-fun f (Int) Int)(declare-const p Bool)
		(assert (forall ((i Int)) (! (> (f i) i) :pattern ((f i)))))(check-sat)
		(push)(set-option :rlimit 500000)(assert (> (f 0) 7))(check-sat)(pop)(set-option :rlimit 0)(check-sat-assuming (p))`
	folder := t.TempDir()
	transcript(t, script, Options{Record: folder})
	transcript(t, script, Options{Record: folder})
	direct, _ := datasets.Read("script", strings.NewReader(script))
	recorded := recordedFormulas(t, folder)
	if files, _ := filepath.Glob(filepath.Join(folder, "[^.]*")); len(files) != 3 || len(recorded) != 3 {
		t.Fatalf("%d files have %d formulas", len(files), len(recorded))
	}
	for _, f := range recorded {
		same := slices.ContainsFunc(direct, func(d *datasets.Formula) bool { return d.AsAsked().Hash() == f.AsAsked().Hash() })
		text := f.AsAsked().Text() + "(check-sat)"
		if !same || !f.IsOneOfSeveral() || f.Source != recorded[0].Source || !strings.HasPrefix(transcript(t, text, Options{Engine: Z3}), "unknown\n") {
			t.Errorf("%+v has %s", f, text)
		}
	}
}

func TestAWholeConversationIsRecorded(t *testing.T) {
	t.Parallel()
	const script = `(set-option :print-success true)(declare-const x Int)(push)(assert (> x 1))(assert none)(check-sat)(get-value (x))(echo "hi")(pop)(check-sat)`
	const want = "(set-option :timeout 9000)\n(declare-const x Int)\n(push)\n(assert (> x 1))\n(check-sat)\n(get-value (x))\n(pop)\n(check-sat)\n"
	folder := t.TempDir()
	for range 2 {
		transcript(t, script, Options{Record: folder, RecordWhole: true, Parameters: []string{"-t:9000"}})
	}
	files, _ := filepath.Glob(filepath.Join(folder, "*"))
	recorded := recordedFormulas(t, folder)
	if len(files) != 1 || len(recorded) != 2 {
		t.Fatalf("%q have %d formulas", files, len(recorded))
	}
	whole, _ := recorded[0].Conversation()
	if script, _ := recorded[0].Script(); whole != want || strings.Contains(script, "get-value") {
		t.Errorf("got %s and %s", whole, script)
	}
}

package remote

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/fastsmt/fastsmt/internal/seeded"
	"github.com/fastsmt/fastsmt/internal/smtlib"
	"github.com/fastsmt/fastsmt/internal/worker"
	"github.com/fastsmt/fastsmt/strategy"
)

func TestAWorkerTouchesNoFile(t *testing.T) {
	c := start(t)
	c.serve(newPool(t))
	runner := c.dial()
	file := filepath.Join(t.TempDir(), "written")
	redirect := `(set-option :regular-output-channel "` + file + `")`
	for _, test := range []struct {
		kind              worker.Kind
		formula, strategy string
		want              worker.Status
	}{
		{kind: worker.Script, formula: redirect, want: worker.BadFormula},
		{kind: 99, want: worker.BadFormula},
		{formula: redirect, want: worker.BadFormula},
		{formula: `(include "` + file + `")`, want: worker.BadFormula},
		{formula: "(set-option :global-declarations true)", want: worker.BadFormula},
		{formula: "(declare-tactic t (using-params sat :drat.file " + file + "))", strategy: "t", want: worker.BadFormula},
		{formula: "(assert (! true :pattern (:named (b))))", want: worker.BadFormula},
		{formula: "(declare-datatype ((a)) " + redirect + ")", want: worker.BadFormula},
		{formula: `(declare-datatype ((a)) (|include| "` + file + `"))`, want: worker.BadFormula},
		{formula: "(declare-datatype ((a)) (apply (with sat :drat.file " + file + ")))", want: worker.BadFormula},
		{formula: "(assert (forall ((x Int)) (! (= x x) :qid q :weight 2)))", want: worker.Sat},
		{formula: "(assert true", want: worker.BadFormula},
		{formula: "assert", want: worker.BadFormula},
		{formula: "()", want: worker.BadFormula},
		{formula: "; Z3 reads on past a carriage return\r(declare-const |\n" + redirect + ";| Int)", want: worker.Sat},
		{strategy: "smt)" + redirect + "(check-sat-using smt", want: worker.BadStrategy},
		{strategy: "smt smt", want: worker.BadStrategy},
		{strategy: redirect, want: worker.BadStrategy},
		{strategy: "(using-params sat :drat.file " + file + ")", want: worker.BadStrategy},
		{strategy: "(then simplify (! sat :Inprocess.Out " + file + "))", kind: worker.Inspect, want: worker.BadStrategy},
		{strategy: "(with smt :arith.DUMP-lemmas true)", want: worker.BadStrategy},
		{strategy: "(with smt :smtlib2-log true)", want: worker.BadStrategy},
		{strategy: "(with smt :of_a_later_version name)", want: worker.BadStrategy},
		{strategy: "(using-params sat :phase always_false)", want: worker.Sat},
	} {
		stored, err := runner.uploader.store(t.Context(), worker.Text(test.formula), nil)
		if err != nil {
			t.Fatal(err)
		}
		// Run would refuse a script by itself.
		got, err := runner.ask(t.Context(), request{Kind: test.kind, Formula: stored.hash, Strategy: test.strategy, Limit: patience})
		refused := strings.HasPrefix(got.Result.Output, "refused by the worker")
		if err != nil || got.Result.Status != test.want || refused == (test.want == worker.Sat) {
			t.Errorf("%+v: got %+v, %v", test, got, err)
		}
		if os.Remove(file) == nil {
			t.Errorf("%+v wrote a file", test)
		}
	}
	if _, err := runner.Run(t.Context(), worker.Job{Kind: worker.Script, Formula: worker.Text("")}); err == nil {
		t.Error("Run took a script")
	}
}

func TestAMessageThatIsNoJobIsDropped(t *testing.T) {
	c := start(t)
	runner := c.dial()
	if _, err := runner.link.publish(t.Context(), jobSubject(runner.link.dialect.queue(), "stranger"), []byte("hello")); err != nil {
		t.Fatal(err)
	}
	c.serve(sleeper(1))
	c.submit(runner, 0, 1, 0)()
	c.awaitStored(runner, jobStream, 0)
}

func TestTheCataloguesPass(t *testing.T) {
	for _, logic := range []string{"QF_NIA", "QF_NRA", "QF_LIA", "QF_LRA", "QF_BV", "UF"} {
		for _, tactic := range strategy.BuiltinCatalogue(logic).Tactics {
			for _, knob := range tactic.Knobs {
				for _, value := range knob.Values {
					text := strategy.Tactic(tactic.Name, strategy.Param{Name: knob.Name, Value: value}).String()
					if got, err := screenStrategy(text); err != nil || got != text {
						t.Errorf("%s: got %q, %v", text, got, err)
					}
				}
			}
		}
	}
}

// Z3 is the oracle: it must not find a command where the lexer saw a comment, a string or a symbol.
func TestZ3WritesNoFileForAnAdmittedFormula(t *testing.T) {
	t.Parallel()
	pool := newPool(t)
	file := filepath.Join(t.TempDir(), "written")
	hidden := `(set-option :regular-output-channel "` + file + `")`
	atoms := []string{
		hidden, "((a))", "true", "1x", "-", ":", ":named a", "#b1", "#b12", "#|", "|#", ",", "let", "!", "_", "\x1a", "\f", "(as)", "()",
		"|\n" + hidden + "|", `|\|` + hidden + "|", `"\"`, "\"\"\"\n)\"", "|\xff)|", "|\x00)|", ";)\r", ";\r|\n)" + hidden + ";|\n",
	}
	var term func(depth int) *rapid.Generator[string]
	term = func(depth int) *rapid.Generator[string] {
		if depth == 0 {
			return rapid.SampledFrom(atoms)
		}
		inner := term(depth - 1)
		return rapid.OneOf(inner, rapid.Map(rapid.SliceOfN(inner, 1, 4), func(items []string) string { return "(" + strings.Join(items, " ") + ")" }))
	}
	seeded.Check(t, 100, func(t *rapid.T) {
		text := "(" + rapid.SampledFrom(formulaCommands).Draw(t, "command") + " " + term(3).Draw(t, "term") + " " + term(0).Draw(t, "last") + ")"
		admitted, err := screenFormula(text)
		if err != nil {
			return
		}
		result, err := pool.Run(t.Context(), worker.Job{Kind: worker.Script, Formula: admitted, Limit: patience})
		if err != nil || os.Remove(file) == nil {
			t.Errorf("%q: got %q, %v", admitted, result.Output, err)
		}
	})
}

func FuzzScreenFormula(f *testing.F) {
	f.Add("(set-logic QF_NIA) ; c\n(declare-const |a b| Int)(assert (! (> |a b| #x1f) :named n))")
	f.Add(`(assert "a""b")(include "x")`)
	f.Fuzz(func(t *testing.T, text string) {
		admitted, err := screenFormula(text)
		if err != nil {
			return
		}
		commands, err := smtlib.Parse(text)
		var want strings.Builder
		for _, command := range commands {
			want.WriteString(command.String() + "\n")
		}
		if err != nil || admitted.Text() != want.String() {
			t.Errorf("got %q; want %q, %v", admitted, want.String(), err)
		}
	})
}

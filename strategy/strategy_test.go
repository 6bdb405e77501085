package strategy

import (
	"context"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"pgregory.net/rapid"

	"github.com/fastsmt/fastsmt/internal/seeded"
	"github.com/fastsmt/fastsmt/internal/z3"
)

// growing is satisfiable, but only with values past the default bounds of add-bounds and nla2bv.
const growing = `(declare-const x Int) (declare-const y Int) (declare-const z Int)
(assert (> z 3)) (assert (> y (* z z))) (assert (> x (* y y)))`

func parsed(t testing.TB, text string) *Strategy {
	t.Helper()
	s, err := Parse(text)
	if err != nil {
		t.Fatal(err)
	}
	return s
}

func runZ3(t testing.TB, script string) string {
	t.Helper()
	lib, err := z3.Load("")
	if err != nil {
		t.Fatal(err)
	}
	c := lib.NewContext()
	defer c.Close()
	defer lib.ResetGlobals()
	return strings.TrimSpace(c.Eval(context.Background(), script))
}

func TestTheWholeLanguageIsReadAndZ3TakesWhatIsPrinted(t *testing.T) {
	for text, want := range map[string]string{
		"; comment\n(and-then simplify smt)":              "(then simplify smt)",
		"(check-sat-using smt)":                           "smt",
		"(then (repeat simplify 3) (repeat skip) smt)":    "",
		"(or-else (try-for fail 10) (par-or smt smt))":    "",
		"(par-then simplify smt)":                         "",
		"(then (! simplify :som true :max_steps 99) smt)": "(then (using-params simplify :som true :max_steps 99) smt)",
		"(then (when is-qfnia simplify) smt)":             "(then (if is-qfnia simplify skip) smt)",
		"(then (fail-if (distinct size 3)) smt)":          "(then (fail-if (not (= size 3))) smt)",
		"(cond (> num-consts 2.5) smt fail)":              "(if (> num-consts (/ 25 10)) smt fail)",

		"(if (or (and (<= (+ size 1) (* 2 (- num-exprs 1))) (>= (/ size 2) 1)) (< depth -1)) smt fail)": "",
	} {
		if want == "" {
			want = text
		}
		s := parsed(t, text)
		if s.String() != want {
			t.Errorf("%s printed as %s", text, s)
		}
		if answer := runZ3(t, growing+s.Command()); answer != "sat" {
			t.Errorf("%s: Z3 says %s", s, answer)
		}
	}
}

func TestFaultsHaveAPlace(t *testing.T) {
	for text, want := range map[string]string{
		"":                              "no strategy",
		"(then simplify\n  (oops smt))": "line 2 column 3: oops is no combinator",
		"(try-for smt soon)":            "column 14: expected (try-for tactic N)",
		"(if size smt)":                 "expected (if probe",
		"(using-params smt :seed)":      "expected :parameter value",
		"smt) (exit":                    "closes nothing",
		"smt (exit)":                    "text follows",
		"(if (% size 2) smt smt)":       "expected a probe",

		strings.Repeat("(then ", 3000) + "smt" + strings.Repeat(")", 3000): "deeper than the limit",
	} {
		if _, err := Parse(text); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%.40q: got %v, want %q", text, err, want)
		}
	}
}

func TestPublishedStrategiesAreRead(t *testing.T) {
	files, _ := filepath.Glob("../../shared/peers/*.txt")
	if len(files) == 0 {
		t.Skip("the peers' strategies are absent")
	}
	for _, file := range files {
		text, _ := os.ReadFile(file)
		s := parsed(t, string(text))
		if s.String() != strings.TrimSpace(string(text)) || len(s.Simplify().String()) > len(s.String()) {
			t.Errorf("%s changed in printing, or grew in simplifying", file)
		}
	}
}

func TestSimplify(t *testing.T) {
	for text, want := range map[string]string{
		"(if p (then a b) (then a (then b skip)))":     "(then a b)",
		"(or-else (then a b c) (then a b d) e e)":      "(or-else (then a b (or-else c d)) e)",
		"(if p (or-else a b z) (or-else a c z))":       "(or-else a (if p b c) z)",
		"(if p (then a z) (then b z))":                 "(then (if p a b) z)",
		"(if p (if p a b) c)":                          "(if p a c)",
		"(if p (then a b) (then a c))":                 "(if p (then a b) (then a c))",
		"(if p (or-else a z) z)":                       "(or-else (if p a fail) z)",
		"(or-else (try-for a 5) (try-for a 50) fail )": "(or-else (try-for a 5) (try-for a 50))",
	} {
		if got := parsed(t, text).Simplify().String(); got != want {
			t.Errorf("%s became %s, want %s", text, got, want)
		}
	}
}

func randomStrategy(t *rapid.T, depth int) *Strategy {
	part := func() *Strategy { return randomStrategy(t, depth-1) }
	if depth == 0 {
		return Tactic(rapid.SampledFrom([]string{"skip", "fail", "simplify", "solve-eqs", "add-bounds", "fail-if-undecided"}).Draw(t, "tactic"))
	}
	switch rapid.IntRange(0, 3).Draw(t, "kind") {
	case 0:
		return Then(part(), part())
	case 1:
		return OrElse(part(), part())
	case 2:
		return IfAbove("size", rapid.IntRange(1, 3).Draw(t, "threshold"), part(), part())
	default:
		return randomStrategy(t, 0)
	}
}

func TestSimplifyKeepsWhatZ3Does(t *testing.T) {
	goalAfter := func(s *Strategy) string {
		output := runZ3(t, "(declare-const x Int)(declare-const y Int)(assert (= x (+ y 1 1)))(assert (> (* x y) 0))(assert (> x (- x y)))(apply "+s.String()+")")
		if strings.Contains(output, "tactic failed") {
			return "failed"
		}
		goal, _, _ := strings.Cut(output, ":depth")
		return goal
	}
	seeded.Check(t, 60, func(r *rapid.T) {
		s := randomStrategy(r, 4)
		if again := parsed(t, s.Indented()); !again.equal(s) {
			r.Fatalf("%s was read back as %s", s, again)
		}
		if before, after := goalAfter(s), goalAfter(s.Simplify()); before != after {
			r.Fatalf("%s gives %s\n%s gives %s", s, before, s.Simplify(), after)
		}
	})
}

func TestAnUndecidedAlternativeMovesOn(t *testing.T) {
	bounded := parsed(t, "(then nla2bv simplify bit-blast sat)")
	if answer := runZ3(t, growing+OrElse(bounded, Tactic("smt")).Command()); answer != "unknown" {
		t.Errorf("without fail-if-undecided, Z3 says %s", answer)
	}
	s := OrElse(TryFor(Deciding(bounded), time.Minute), Default("QF_NIA"))
	if answer := runZ3(t, growing+s.Command()+"(eval (> x (* y y)))"); answer != "sat\ntrue" {
		t.Errorf("Z3 says %s", answer)
	}
}

func TestTheDefaultRecoversWhenCoresAreOn(t *testing.T) {
	s := OrElse(Deciding(parsed(t, "(then nla2bv qfbv)")), Default("QF_NIA"))
	script := "(set-option :produce-unsat-cores true)" + growing + "(assert (! (< z 0) :named negative))"
	if answer := output(t, "z3", write(t, "f.smt2", script+s.Command()+"(get-unsat-core)")); answer != "unsat\n(negative)" {
		t.Errorf("Z3 says %s", answer)
	}
}

func FuzzParse(f *testing.F) {
	f.Add(`(or-else (try-for (then (! simplify :som true) (echo "x" size) smt) 20) (if (> size 2.5) (repeat sat 2) (when is-pb fail)))`)
	f.Fuzz(func(t *testing.T, text string) {
		s, err := Parse(text)
		if err != nil {
			return
		}
		for _, form := range []*Strategy{s, s.Simplify(), s.Traced()} {
			if again, err := Parse(form.Indented()); err != nil && !strings.Contains(err.Error(), "limit") || err == nil && again.String() != form.String() {
				t.Fatalf("%s was read back as %v, %v", form, again, err)
			}
		}
	})
}

func ExampleParse() {
	s, _ := Parse("(if is-qfnia (or-else sat qfnia smt) (or-else sat qflia smt))")
	fmt.Println(s.Simplify())
	// Output: (or-else sat (if is-qfnia qfnia qflia) smt)
}

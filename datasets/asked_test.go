package datasets

import (
	"fmt"
	"os/exec"
	"path/filepath"
	"runtime"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	"pgregory.net/rapid"

	"github.com/fastsmt/fastsmt/internal/seeded"
	"github.com/fastsmt/fastsmt/internal/worker"
)

func readAll(t rapid.TB, script string) []*Formula {
	t.Helper()
	formulas, err := Read("script", strings.NewReader(script))
	if err != nil {
		t.Fatal(err)
	}
	return formulas
}

// z3Program returns a function that gives what the z3 program prints for a script.
func z3Program(t *testing.T) func(script string) string {
	path, err := exec.LookPath("z3")
	if err != nil {
		t.Skip("there is no z3 program")
	}
	return func(script string) string {
		command := exec.Command(path, "-in")
		command.Stdin = strings.NewReader(script)
		output, _ := command.Output() // errors are in the output
		return string(output)
	}
}

func TestAQueryAsTheToolAskedIt(t *testing.T) {
	formulas := readAll(t, `(set-option :print-success false)(set-option :SMT.MBQI false)(set-option :rlimit 0)(declare-const x Int)
		(check-sat)(push)(set-option :timeout 2500)(assert (> x 0))(check-sat)(get-model)(pop)(set-option :timeout 0)(assert (< x 0))(check-sat)`)
	const options, logic, declared = "(set-option :smt.mbqi false)\n", "(set-logic QF_LIA)\n", "(declare-const x Int)\n"
	const limit, positive, negative = "(set-option :timeout 2500)\n", "(assert (> x 0))\n", "(assert (< x 0))\n"
	for i, want := range []struct {
		text, asked string
		limit       time.Duration
	}{
		{options + logic + declared, options + declared, 0},
		{options + limit + logic + declared + positive, options + declared + pushLine + positive + limit, 2500 * time.Millisecond},
		{options + logic + declared + negative, options + pushLine + declared + negative, 0},
	} {
		f, asked := formulas[i], formulas[i].AsAsked()
		if f.Text() != want.text || asked.Text() != want.asked || f.Limit != want.limit || f.Incremental != (i > 0) || f.Source != "script" {
			t.Errorf("%+v has\n%s\nand as asked\n%s", f, f.Text(), asked.Text())
		}
		if asked.Hash() != worker.Text(want.asked).Hash() || asked.AsAsked() != asked || f.AsAsked() != asked {
			t.Errorf("%s is not one formula as asked", f.Name)
		}
	}
	want := options + declared + "(check-sat)\n(push)\n" + limit + positive + "(check-sat)\n(pop)\n(set-option :timeout 0)\n" + negative + "(check-sat)\n"
	if got, err := formulas[1].Script(); got != want {
		t.Errorf("got %s, %v", got, err)
	}
}

func TestAQueryWithoutOptionsKeepsItsHash(t *testing.T) {
	plain := readAll(t, clean)[0]
	pushed := readAll(t, "(set-option :produce-models true)(set-option :produce-unsat-cores false)(set-option :timeout 0)"+
		strings.Replace(clean, "(assert", "(push)(assert", 1))[0]
	want := worker.Text(strings.TrimSuffix(clean, "(check-sat)\n")).Hash()
	if plain.Hash() != want || pushed.Hash() != want || plain.AsAsked() != plain || pushed.AsAsked().Hash() == want {
		t.Errorf("got %+v and %+v", plain, pushed)
	}
}

// drawScript returns a script, and the text of each of its queries as a script with no other check gives it.
func drawScript(r *rapid.T) (script string, alone []string) {
	const prelude = "(declare-const p Bool)(declare-const q Bool)"
	commands := []string{"(push)", "(push 2)", "(pop 1)", "(assert p)", "(assert (not p))", "(assert (=> q p))", "(check-sat)", "(check-sat)", "(check-sat-assuming (q))",
		"(reset-assertions)", "(reset)" + prelude, "(set-option :smt.mbqi false)", "(set-option :smt.mbqi true)", `(echo "said")`, "(declare-const fresh Int)"}
	script, depth := rapid.SampledFrom([]string{"", "(set-option :global-declarations true)"}).Draw(r, "start")+prelude, 0
	for i, command := range append(rapid.SliceOfN(rapid.SampledFrom(commands), 6, 20).Draw(r, "commands"), "(check-sat)") {
		next := depth + map[string]int{"(push)": 1, "(push 2)": 2, "(pop 1)": -1, "(reset)" + prelude: -depth}[command]
		if next < 0 {
			continue
		}
		if strings.HasPrefix(command, "(check-sat") {
			alone = append(alone, readAll(r, strings.NewReplacer("(check-sat)", "", "(check-sat-assuming (q))", "").Replace(script)+command)[0].Text())
		}
		script, depth = script+strings.Replace(command, "fresh", "x"+strconv.Itoa(i), 1), next
	}
	return script, alone
}

func TestSharingChangesNoQuery(t *testing.T) {
	seeded.Check(t, 500, func(r *rapid.T) {
		script, alone := drawScript(r)
		for i, f := range readAll(r, script) {
			if f.Text() != alone[i] || f.Hash() != worker.Text(alone[i]).Hash() {
				r.Fatalf("%s: query %d is %s, not %s", script, i, f.Text(), alone[i])
			}
		}
	})
}

func TestQueriesAndSafeScriptsHaveTheScriptsAnswers(t *testing.T) {
	z3 := z3Program(t)
	seeded.Check(t, 6, func(r *rapid.T) {
		script, _ := drawScript(r)
		formulas, separately := readAll(r, script), ""
		for _, f := range formulas {
			separately += f.AsAsked().Text() + "(check-sat)(reset)"
		}
		safe, _ := formulas[0].Script()
		if want := strings.ReplaceAll(z3(script), "said\n", ""); z3(separately) != want || z3(safe) != want {
			r.Fatalf("%s answers %q, its queries %q and its safe form %q", script, want, z3(separately), z3(safe))
		}
	})
}

func TestTrialsDoTheWorkOfTheZ3Program(t *testing.T) {
	paths, _ := filepath.Glob("../../shared/corpus/boogie/train/adt__termination_mutual_1.[56].smt2")
	if len(paths) == 0 {
		t.Skip("the corpus is missing")
	}
	z3, run := z3Program(t), newRunner(t)
	set, _ := Load(t.Context(), paths...)
	for _, f := range set.Formulas[:2] {
		for tactic, job := range map[string]worker.Job{"(check-sat)": {Formula: f.AsAsked()}, "(check-sat-using smt)": {Formula: f, Strategy: "smt"}} {
			var answer worker.Status
			var rlimit int64
			_, _ = fmt.Sscanf(z3(job.Formula.Text()+tactic+"(get-info :rlimit)"), "%s\n(:rlimit %d)", &answer, &rlimit)
			if got := run(job); got.Status != answer || max(got.Rlimit-rlimit, rlimit-got.Rlimit) > rlimit/100 {
				t.Errorf("%s, %s: %+v, but the program says %s after %d", f.Name, tactic, got, answer, rlimit)
			}
		}
	}
}

func TestAComplaintIsPlacedAfterOptionsAndLevels(t *testing.T) {
	f := load(t, map[string]string{"f.smt2": "(set-option :smt.mbqi false)\n(declare-const x Int)(check-sat)\n(push)\n(assert (<  x oops))(check-sat)"}).Formulas
	faulty := f[slices.IndexFunc(f, func(f *Formula) bool { return f.Incremental })]
	for _, form := range []*Formula{faulty, faulty.AsAsked()} {
		if fault := form.Fault(newRunner(t)(worker.Job{Formula: form}).Output); !strings.Contains(fault.Error(), "f.smt2:4:15: unknown constant oops") {
			t.Errorf("got %v", fault)
		}
	}
}

// manyChecks returns a script with a prelude of 1 MB. Each check has its number put in the format around.
func manyChecks(checks int, around string) string {
	var text strings.Builder
	for i := 0; text.Len() < 1<<20; i++ {
		fmt.Fprintf(&text, "(declare-const x%d Int)\n(assert (> x%[1]d %d))\n", i, i*7919%10007)
	}
	for i := range checks {
		fmt.Fprintf(&text, around, i+1)
	}
	return text.String()
}

func TestChecksShareTheirPrelude(t *testing.T) {
	for _, around := range []string{"(push)(set-option :timeout 900)(assert (< x1 %d))(check-sat)(pop)", "(assert (> x1 %d))(check-sat)"} {
		dir := folder(t, map[string]string{"f.smt2": manyChecks(2000, around)})
		var before, after runtime.MemStats
		runtime.ReadMemStats(&before)
		set, err := Load(t.Context(), dir)
		runtime.ReadMemStats(&after)
		if err != nil || len(set.Formulas) != 2000 || set.Omitted != 0 {
			t.Fatal(err, set.Skipped, set.Omitted)
		}
		if f, allocated := set.Formulas[7], (after.TotalAlloc-before.TotalAlloc)>>20; allocated > 64 || f.Hash() != worker.Text(f.Text()).Hash() {
			t.Errorf("%s: %d MiB, and the hash %s", around, allocated, f.Hash())
		}
	}
}

func TestChecksThatShareNothingAreSampledFairly(t *testing.T) {
	formulas := readAll(t, manyChecks(200, "(set-option :rlimit %d)(check-sat)"))
	for _, f := range formulas {
		f.hash = ""
	}
	first := formulas[100].Name
	sample := hashSample(t.Context(), formulas, 30<<20)
	late := slices.IndexFunc(sample, func(f *Formula) bool { return len(f.Name) == len(first) && f.Name >= first })
	if len(sample) < 25 || len(sample) > 31 || late < 8 || late > 22 {
		t.Errorf("%d formulas, of which %d are from the first half", len(sample), late)
	}
}

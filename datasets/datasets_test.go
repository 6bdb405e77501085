package datasets

import (
	"bytes"
	"compress/gzip"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/klauspost/compress/zstd"
	"golang.org/x/text/encoding/unicode"
	"pgregory.net/rapid"

	"github.com/fastsmt/fastsmt/internal/seeded"
	"github.com/fastsmt/fastsmt/internal/worker"
	"github.com/fastsmt/fastsmt/internal/worker/workertest"
)

const clean = "(set-logic QF_NIA)\n(declare-const x Int)\n(assert (> (* x x) 3))\n(check-sat)\n"

func folder(t testing.TB, files map[string]string) string {
	t.Helper()
	dir := t.TempDir()
	for name, text := range files {
		path := filepath.Join(dir, name)
		_ = os.MkdirAll(filepath.Dir(path), 0o755)
		if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	return dir
}

func load(t testing.TB, files map[string]string) *Set {
	t.Helper()
	set, err := Load(t.Context(), folder(t, files))
	if err != nil {
		t.Fatal(err)
	}
	return set
}

func newRunner(t *testing.T) func(worker.Job) worker.Result {
	t.Helper()
	pool, _ := workertest.Pool(t, 1)
	return func(job worker.Job) worker.Result {
		if job.Limit == 0 {
			job.Limit = time.Minute
		}
		result, err := pool.Run(t.Context(), job)
		if err != nil {
			t.Fatal(err)
		}
		return result
	}
}

func TestEveryFormOfAFileIsTheSameFormula(t *testing.T) {
	var gzipped bytes.Buffer
	zipper := gzip.NewWriter(&gzipped)
	_, _ = zipper.Write([]byte(clean))
	_ = zipper.Close()
	encoder, _ := zstd.NewWriter(nil)
	utf16, _ := unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String(clean)
	files := map[string]string{
		"clean.smt2": clean, "deep/er/UPPER.SMT2": clean, "bom.smt2": "\ufeff" + clean, "utf16.smt2": utf16,
		"crlf.smt2": strings.ReplaceAll(clean, "\n", " ; note\r\n"), "latin1.smt2": "; caf\xe9\n(set-info :source |\xe9|)" + clean,
		"a.smt2.gz": gzipped.String(), "b.smt2.zst": string(encoder.EncodeAll([]byte(clean), nil)),
		"no-logic.smt2": strings.Replace(clean, "(set-logic QF_NIA)", "", 1), "no-check.smt2": strings.Replace(clean, "(check-sat)", "", 1),
		"exit.smt2": clean + "(get-model)(exit)(((",
	}
	count := len(files)
	files["notes.txt"], files["run/results.sqlite"], files["run/strategy.smt2"] = "(", "", "smt"
	if set := load(t, files); len(set.Formulas) != 1 || set.Duplicates != count-1 || set.Skipped != nil {
		t.Errorf("got %+v", set)
	}
}

func TestBrokenFilesAreSkippedWithTheirPlace(t *testing.T) {
	for text, want := range map[string]string{
		"(assert true)\n  (assert (and true":         "f.smt2:2:3: this ( is never closed",
		"(assert true))":                             "f.smt2:1:14:",
		"(asert true)":                               "f.smt2:1:1: unknown command asert",
		"(push 1)\n(pop 2)":                          "f.smt2:2:1: pop of 2",
		"(push 99999999999)":                         "limit",
		`(include "other.smt2")`:                     "reads another file",
		`(set-option :regular-output-channel "out")`: "writes a file",
		`(set-option :sat.drat.file out)`:            "writes a file",
		`(declare-datatype ((a)) (set-option :regular-output-channel "out"))`: "f.smt2:1:37:",
		"; nothing": "no assertion",
		"\x1f\x8b\x08\x00\x00\x00\x00\x00\x00\x00broken gzip": "f.smt2",
	} {
		set := load(t, map[string]string{"f.smt2": text, "good.smt2": clean})
		if len(set.Formulas) != 1 || len(set.Skipped) != 1 || !strings.Contains(set.Skipped[0].Error(), want) {
			t.Errorf("%q: skipped %v, want %q", text, set.Skipped, want)
		}
	}
}

func TestZ3sComplaintIsPlacedInTheFile(t *testing.T) {
	f := load(t, map[string]string{"f.smt2": "; header\n(set-info :source |two\nlines|)\n(declare-const x Int)\n(assert (and (> x 0)\n     (< x   oops)))"}).Formulas[0]
	if fault := f.Fault(newRunner(t)(worker.Job{Formula: f}).Output); !strings.Contains(fault.Error(), "f.smt2:6:13: unknown constant oops") {
		t.Errorf("got %v", fault)
	}
}

func TestEachCheckSatIsAFormulaWithZ3sAnswer(t *testing.T) {
	run := newRunner(t)
	commands := []string{"(push)", "(push 2)", "(pop 1)", "(assert p)", "(assert (not p))", "(assert (=> q p))", "(check-sat)", "(check-sat-assuming (q))"}
	seeded.Check(t, 30, func(r *rapid.T) {
		script, depth := "(declare-const p Bool)(declare-const q Bool)", 0
		for _, command := range rapid.SliceOfN(rapid.SampledFrom(commands), 0, 9).Draw(r, "commands") {
			if next := depth + map[string]int{"(push)": 1, "(push 2)": 2, "(pop 1)": -1}[command]; next >= 0 {
				script, depth = script+command, next
			}
		}
		script += "(check-sat)"
		formulas, err := Read("script", strings.NewReader(script))
		if err != nil {
			r.Fatal(err)
		}
		separately := ""
		for _, f := range formulas {
			separately += f.Text() + "(check-sat)(reset)"
		}
		answers := strings.Fields(run(worker.Job{Kind: worker.Script, Formula: worker.Text(separately + script)}).Output)
		if len(answers) != 2*len(formulas) || !slices.Equal(answers[:len(formulas)], answers[len(formulas):]) {
			r.Fatalf("%s: answers %v", script, answers)
		}
	})
}

func TestDetectedLogicsAreOnesThatZ3Accepts(t *testing.T) {
	run := newRunner(t)
	for script, want := range map[string]string{
		"(declare-const p Bool)(assert p)":                                             "QF_UF",
		"(declare-const x Int)(assert (> (* (- 2) x) 1))":                              "QF_LIA",
		"(declare-const x Int)(assert (> (* (+ x 1) x) 1))":                            "QF_NIA",
		"(declare-const x Int)(assert (> (mod 7 x) 1))":                                "QF_NIA",
		"(declare-fun x () Real)(assert (> (* (/ 1 2) (/ x 2)) 1))":                    "QF_LRA",
		"(declare-fun x () Real)(assert (> (/ 2 x) 1))":                                "QF_NRA",
		"(declare-const x (_ BitVec 4))(assert (= x #x1))":                             "QF_BV",
		"(declare-const x Int)(assert (> x 0.5))":                                      AnyLogic,
		"(declare-fun f (Int) Int)(assert (> (f 0) 1))":                                AnyLogic,
		"(declare-const s String)(assert (= (str.len s) 2))":                           AnyLogic,
		"(declare-datatypes ((L 0)) (((nil) (cons (tl L)))))(assert (= nil (tl nil)))": AnyLogic,
	} {
		formulas, err := Read("f", strings.NewReader(script))
		if err != nil {
			t.Fatal(err)
		}
		if result := run(worker.Job{Formula: formulas[0]}); formulas[0].Logic != want || result.Status != worker.Sat {
			t.Errorf("%s: %s, %+v", script, formulas[0].Logic, result)
		}
	}
}

func TestHigherOrderFilesAreLowered(t *testing.T) {
	const header = "(set-logic HO_ALL)\n; f is applied in two steps\n(declare-fun f (Int Int) Int)(declare-const g (-> Int Int))\n"
	set := load(t, map[string]string{
		"good.smt2": header + "(assert (= g (f 1)))(assert (distinct (g 2) (f 1 2)))",
		"bad.smt2":  header + "(assert (= g f))",
	})
	if len(set.Formulas) != 1 || newRunner(t)(worker.Job{Formula: set.Formulas[0]}).Status != worker.Unsat || !strings.Contains(set.Skipped[0].Error(), "bad.smt2:4:1: expected sort") {
		t.Errorf("got %+v", set)
	}
}

func TestSelect(t *testing.T) {
	linear := "(declare-const x Int)(assert (> x 3))"
	if logic, err := load(t, map[string]string{"a.smt2": clean, "b.smt2": linear}).Select(""); logic != "QF_NIA" {
		t.Errorf("an undeclared linear formula gave %q, %v", logic, err)
	}
	mixed := load(t, map[string]string{"a.smt2": clean, "b.smt2": "(set-logic QF_LIA)" + linear})
	if logic, err := mixed.Select(""); logic != AnyLogic || len(mixed.Formulas) != 2 {
		t.Errorf("mixed logics gave %q, %v", logic, err)
	}
	if logic, _ := mixed.Select("qf_lia"); logic != "QF_LIA" || len(mixed.Formulas) != 1 {
		t.Errorf("selected %d of %s", len(mixed.Formulas), logic)
	}
	const horn = "(set-logic HORN)(declare-fun p (Int) Bool)"
	for want, third := range map[string]string{"HORN": horn + "(assert (p 2))", "QF_NIA": linear} {
		set := load(t, map[string]string{"a.smt2": clean, "b.smt2": horn + "(assert (p 1))", "c.smt2": third})
		if logic, err := set.Select(""); logic != want || len(set.Formulas) != 2 {
			t.Errorf("a mix with Horn clauses gave %d of %q, %v; want 2 of %s", len(set.Formulas), logic, err, want)
		}
	}
}

func TestSplit(t *testing.T) {
	set, _ := Generate("QF_LRA", 300, 1)
	all := set.Formulas
	for _, size := range []int{3, 4, 9, 300} {
		split, err := SplitByContent(all[:size], nil)
		joined := slices.Concat(split.Test, split.Validation, split.Train)
		if err != nil || !slices.Equal(joined, all[:size]) || min(len(split.Test), len(split.Validation), len(split.Train)) == 0 {
			t.Errorf("%d formulas: %d, %d and %d; %v", size, len(split.Train), len(split.Validation), len(split.Test), err)
		}
	}
	whole, _ := SplitByContent(all, nil)
	fewer, _ := SplitByContent(slices.DeleteFunc(slices.Clone(all), func(f *Formula) bool { return f.hash[9] < '4' }), nil)
	if slices.ContainsFunc(fewer.Train, func(f *Formula) bool { return !slices.Contains(whole.Train, f) }) {
		t.Error("adding formulas moved one out of training")
	}
	given, _ := SplitByContent(all, all[100:120])
	if len(given.Train)+len(given.Validation) != 280 || slices.Contains(given.Train, all[110]) {
		t.Error("a test formula is in training")
	}
	if _, err := SplitByContent(all[:2], nil); err == nil || !strings.Contains(err.Error(), "too few") {
		t.Errorf("two formulas gave %v", err)
	}
}

func TestBuiltinSetsAreRepeatableAndHaveBothAnswers(t *testing.T) {
	run := newRunner(t)
	for _, logic := range []string{"QF_NIA", "QF_NRA", "QF_LIA", "QF_LRA", "qf_bv"} {
		set, err := Generate(logic, 60, 1)
		if err != nil {
			t.Fatal(err)
		}
		again, _ := Generate(logic, 60, 1)
		seen := map[worker.Status]bool{}
		for i, f := range set.Formulas {
			if f.hash != again.Formulas[i].hash {
				t.Fatalf("%s differs between two runs", f.Name)
			}
			if !seen[worker.Sat] || !seen[worker.Unsat] {
				limited := worker.Text("(set-option :rlimit 60000)\n" + f.Text()) // the same on a busy machine
				seen[run(worker.Job{Formula: limited, Limit: 5 * time.Second}).Status] = true
			}
		}
		if !seen[worker.Sat] || !seen[worker.Unsat] || seen[worker.BadFormula] {
			t.Errorf("%s: %v", logic, seen)
		}
	}
}

func FuzzRead(f *testing.F) {
	f.Add(clean + "(push 2)(set-info :status sat)(check-sat-assuming (a))(pop)(reset-assertions)(reset)")
	f.Fuzz(func(t *testing.T, text string) {
		formulas, _ := Read("f", strings.NewReader(text))
		for _, formula := range formulas {
			if again, err := Read("f", strings.NewReader(formula.Text()+"(check-sat)")); err != nil || again[0].hash != formula.hash {
				t.Fatalf("%q is not read back: %v", formula.Text(), err)
			}
		}
	})
}

func ExampleRead() {
	formulas, _ := Read("query", strings.NewReader("(declare-const x Int) (check-sat) (assert (> (* x x) 2)) (check-sat)"))
	for _, f := range formulas {
		fmt.Println(f.Name, f.Logic)
	}
	// Output:
	// query#1 QF_LIA
	// query#2 QF_NIA
}

package table

import (
	"context"
	"errors"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"reflect"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"pgregory.net/rapid"

	"github.com/fastsmt/fastsmt/internal/solver"
	"github.com/fastsmt/fastsmt/internal/worker"
	"github.com/fastsmt/fastsmt/internal/worker/workertest"
)

const (
	deeper  = "(using-params smt :ematching true)"
	methods = "# fastsmt table format: 1\norigin\tapplies\tmethod\nbaseline\tany\tcheck-sat\ncatalogue\tquantifiers\t" + deeper + "\n"
)

func folderWith(t testing.TB, files map[string]string) string {
	t.Helper()
	folder := t.TempDir()
	for name, text := range files {
		if err := os.WriteFile(filepath.Join(folder, name), []byte(text), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	return folder
}

// starved is a family on which the baseline gives up, since its options allow no instance.
func starved(count int) Family {
	family := Family{Name: "starved"}
	for i := range count {
		text := "(set-option :auto_config false)\n(set-option :smt.mbqi false)\n(set-option :smt.ematching false)\n(declare-fun secret (Int) Int)" +
			fmt.Sprintf("(assert (forall ((i Int)) (! (> (secret i) i) :pattern ((secret i)))))(assert (< (secret %d) 0))", i)
		family.Sources = append(family.Sources, Source{Formula: worker.Text(text), Name: fmt.Sprint(i, ".smt2")})
	}
	return family
}

// counting counts the trials on queries, and ends the build after some.
type counting struct {
	worker.Runner
	trials, most atomic.Int64
}

var errKilled = errors.New("killed")

func (c *counting) Run(ctx context.Context, job worker.Job) (worker.Result, error) {
	if job.Formula.Text() != "" && c.trials.Add(1) > c.most.Load() {
		return worker.Result{}, errKilled
	}
	return c.Runner.Run(ctx, job)
}

func TestBuildResumesAndRepeatsNothing(t *testing.T) {
	pool, version := workertest.Pool(t, 1)
	folder, runner := folderWith(t, map[string]string{methodsFile: methods}), &counting{Runner: pool}
	build := func(most int64, families ...Family) (*Table, int64, error) {
		runner.trials.Store(0)
		runner.most.Store(most)
		built, err := Build(t.Context(), folder, Options{Families: families, Runner: runner, Z3: version, Progress: func(string, int, int) {}})
		return built, runner.trials.Load(), err
	}
	if _, _, err := build(6, starved(4)); !errors.Is(err, errKilled) {
		t.Fatal(err)
	}
	cells, _ := os.OpenFile(filepath.Join(folder, cellsFile), os.O_APPEND|os.O_WRONLY, 0)
	if _, err := cells.WriteString("0123abcd\t01"); errors.Join(err, cells.Close()) != nil {
		t.Fatal(err)
	}
	if _, trials, err := build(99, starved(4)); trials != 2 || err != nil {
		t.Fatalf("going on took %d trials: %v", trials, err)
	}

	if err := os.WriteFile(filepath.Join(folder, methodsFile), []byte(methods+"new\tany\tskip\nnew\tany\tcvc5-9.9\n"), 0o600); err != nil {
		t.Fatal(err)
	}
	plain := Family{"plain", []Source{
		{Formula: worker.Text("(declare-const b Bool)(assert b)"), Name: "true"},
		{Formula: worker.Text("(assert false)"), Name: "mislabelled", Status: "sat"},
		{Formula: worker.Text("(assert undeclared)"), Name: "broken"},
	}}
	built, trials, err := build(99, starved(4), plain)
	if trials != 3+2+4 || err != nil {
		t.Fatalf("a new family and a new method took %d trials: %v", trials, err)
	}
	outcomes := map[string]int{}
	for _, q := range built.Queries {
		outcomes[fmt.Sprint(q.Family, " ", q.Cells[Baseline].Outcome, " ", q.Cells[deeper].Outcome)]++
	}
	if want := map[string]int{"starved unknown unsat": 4, "plain sat ": 1, "plain wrong ": 1}; !reflect.DeepEqual(outcomes, want) {
		t.Errorf("got %v", outcomes)
	}
	for _, name := range []string{queriesFile, cellsFile} {
		if text, _ := os.ReadFile(filepath.Join(folder, name)); strings.Contains(string(text), "secret") {
			t.Errorf("%s has text of a query", name)
		}
	}
	if _, err := Build(t.Context(), folder, Options{Z3: "9.9.9"}); err == nil || !strings.Contains(err.Error(), "was measured with Z3 "+version) {
		t.Errorf("with another Z3, got %v", err)
	}
}

func TestAModelThatZ3CannotEvaluateIsCheckedAsInSolve(t *testing.T) {
	pool, version := workertest.Pool(t, 1)
	judge, err := solver.Find("")
	if err != nil {
		t.Fatal(err)
	}
	const loop = "(set-logic HORN)\n(declare-fun inv (Int) Bool)(assert (inv 0))(assert (forall ((x Int)) (=> (inv x) (inv (+ x 2)))))(assert (forall ((x Int)) (=> (and (inv x) (< x 0)) false)))"
	b := builder{Options: Options{Runner: pool, Z3: version, Judge: judge}}
	if cell, _, err := b.measure(t.Context(), Source{Formula: worker.Text(loop)}, "horn", 10*time.Second); cell.Outcome != Sat || err != nil {
		t.Errorf("got %+v, %v", cell, err)
	}
}

func TestAMethodThatZ3RefusesStopsTheBuildAtOnce(t *testing.T) {
	pool, version := workertest.Pool(t, 1)
	folder := folderWith(t, map[string]string{methodsFile: methods + "new\tany\t(using-params smt :nonesuch 1)\n"})
	if _, err := Build(t.Context(), folder, Options{Runner: pool, Z3: version}); err == nil || !strings.Contains(err.Error(), "nonesuch") {
		t.Errorf("got %v", err)
	}
}

func TestASampleStandsForItsFamily(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		var screened []*Query
		shares := map[difficulty]float64{}
		times := rapid.SliceOfN(rapid.SampledFrom([]time.Duration{0, time.Second / 2, 2 * time.Second}), 1, mostScreened).Draw(t, "times")
		for _, cpu := range times {
			q := &Query{Cells: map[string]Cell{Baseline: {Outcome: Sat, CPU: cpu}}}
			screened = append(screened, q)
			shares[q.difficulty()] += 1 / float64(len(times))
		}
		chosen := stratified(screened)
		for _, q := range chosen {
			shares[q.difficulty()] -= q.Weight
		}
		if len(chosen) != min(len(times), queriesPerFamily) || math.Abs(shares[easy])+math.Abs(shares[slow])+math.Abs(shares[hard]) > 1e-9 {
			t.Errorf("%d of %d are chosen, and leave %v", len(chosen), len(times), shares)
		}
	})
}

func TestAFaultInATableIsPlaced(t *testing.T) {
	cells := heading(cellColumns...)
	for want, files := range map[string]map[string]string{
		"is no table":                         {},
		"methods.tsv:1: expected":             {methodsFile: "origin\tapplies\tmethod\n"},
		"format version 2":                    {methodsFile: "# fastsmt table format: 2\n"},
		"check-sat is missing":                {methodsFile: heading("origin", "applies", "method")},
		"methods.tsv:5: expected 3 columns":   {methodsFile: methods + "a any smt\n"},
		"methods.tsv:5: in the method":        {methodsFile: methods + "a\tany\t(then\n"},
		"methods.tsv:5: there is no feature":  {methodsFile: methods + "a\t!tigers\tsmt\n"},
		"methods.tsv:5: this method is there": {methodsFile: methods + "a\tany\tcheck-sat\n"},
		"queries.tsv:3: expected a number":    {methodsFile: methods, queriesFile: heading(queryColumns...) + "k\tf\tn\t5.1.0\tNaN\t1\n"},
		"cells.tsv:3: there is no outcome":    {methodsFile: methods, cellsFile: cells + "a\tb\tmaybe\t1\t1\n"},
		"cells.tsv:3: expected the first row": {methodsFile: methods, cellsFile: heading("a") + "b\n"},
	} {
		if _, err := Read(folderWith(t, files)); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %s", err, want)
		}
	}
}

func TestTheShippedTableIsSmallAndIsWrittenAsItIsRead(t *testing.T) {
	const shipped = "../../models/table"
	read, err := Read(shipped)
	if err != nil || len(read.Families()) < 30 || len(read.Without("dafny").Families()) != len(read.Families())-2 {
		t.Fatal(err)
	}
	folder, size := t.TempDir(), 0
	if err := read.write(folder); err != nil {
		t.Fatal(err)
	}
	for _, name := range []string{queriesFile, cellsFile} {
		want, _ := os.ReadFile(filepath.Join(shipped, name))
		if got, _ := os.ReadFile(filepath.Join(folder, name)); string(got) != string(want) {
			t.Errorf("%s has changed", name)
		}
		size += len(want)
	}
	if size > 5e6 {
		t.Errorf("it has %d bytes", size)
	}
}

func TestAMethodThatContradictsBetterEvidenceIsDoubted(t *testing.T) {
	rows := Table{Queries: []*Query{
		{Cells: map[string]Cell{"model": {Outcome: Sat}, "refuter": {Outcome: Unsat}, "guess": {Outcome: Unchecked}}},
		{Cells: map[string]Cell{"proof": {Outcome: Unsat}, "claim": {Outcome: Unchecked}, "liar": {Outcome: Wrong}, "slow": {Outcome: Timeout}}},
	}}
	if got := rows.Doubted(); !reflect.DeepEqual(got, map[string]bool{"refuter": true, "claim": true, "liar": true}) {
		t.Errorf("got %v", got)
	}
}

func TestConditions(t *testing.T) {
	names, values := []string{"a", "b", "c"}, []float64{3, 0, 1}
	for condition, want := range map[Condition]bool{Always: true, "a c": true, "a b": false, "b|c": true, "!b": true, "a !c": false, "!a|!b c": true} {
		if condition.Holds(names, values) != want || condition.Check(names) != nil {
			t.Errorf("%s is not %v", condition, want)
		}
	}
}

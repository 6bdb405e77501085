package train

import (
	"context"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/fastsmt/fastsmt/eval"
	"github.com/fastsmt/fastsmt/internal/store"
	"github.com/fastsmt/fastsmt/internal/worker"
	"github.com/fastsmt/fastsmt/models"
	"github.com/fastsmt/fastsmt/policy"
	"github.com/fastsmt/fastsmt/strategy"
	"github.com/fastsmt/fastsmt/train/internal/folder"
	"github.com/fastsmt/fastsmt/train/internal/simulate"
)

// writeFormulas writes count files, each from a number.
func writeFormulas(t *testing.T, count int, formula func(int) string) string {
	path := t.TempDir()
	for i := range count {
		if err := os.WriteFile(filepath.Join(path, fmt.Sprint(i, ".smt2")), []byte(formula(i)), 0o666); err != nil {
			t.Fatal(err)
		}
	}
	return path
}

func numbered(i int) string {
	return fmt.Sprintf("(set-logic QF_LIA)(declare-const x Int)(assert (< %d x %[1]d))", i)
}

// fake is a solver that answers at once, and says how long it took. It gets somewhere only with a word in its strategy.
type fake struct {
	word string
	hard float64 // the share of the formulas that Z3's default does not solve
}

func (fake) Slots() int { return 1 }

func (f fake) Run(_ context.Context, job worker.Job) (worker.Result, error) {
	isOurs := strings.Contains(job.Formula.Text(), "(< ") && !strings.Contains(job.Formula.Text(), "(declare-const y")
	isEasy := simulate.Luck(job.Formula.Hash()) >= f.hard
	switch {
	case job.Kind == worker.Inspect:
		return worker.Result{Status: worker.Done, Probes: make([]float64, len(worker.Probes))}, nil
	case !isOurs:
		return worker.Result{Status: worker.Unknown}, nil
	case strings.Contains(job.Strategy, f.word):
		return worker.Result{Status: worker.Unsat, Wall: 10 * time.Millisecond, Rlimit: 1000}, nil
	case isEasy && job.Limit > 200*time.Millisecond && (job.Strategy == "" || job.Strategy == "qflia" || strings.Contains(job.Strategy, "(then qflia fail-if-undecided)")):
		return worker.Result{Status: worker.Unsat, Wall: 200 * time.Millisecond, Rlimit: 20000}, nil
	default:
		return worker.Result{Status: worker.Timeout, Wall: job.Limit, Rlimit: 20000}, nil
	}
}

func trainOn(t *testing.T, path, out string, runner worker.Runner) *Result {
	t.Helper()
	result, err := Run(t.Context(), Options{Paths: []string{path}, Out: out, Budget: 12 * time.Second, Timeout: time.Second, Runner: runner, Prior: NoPrior,
		Notify: func(message string) { t.Log(message) }})
	if err != nil {
		t.Fatal(err)
	}
	return result
}

func TestTrainingFindsAPlantedMethodAndNeverLosesIt(t *testing.T) {
	path, out := writeFormulas(t, 80, numbered), t.TempDir()
	first := trainOn(t, path, out, fake{"cofactor-term-ite", 0.5})
	origins := fmt.Sprint(first.Report.Training.Origins)
	if first.Report.Verdict != eval.Better || !strings.Contains(first.Report.Command, "cofactor-term-ite") || !strings.Contains(origins, "cofactor-term-ite") {
		t.Fatalf("%s\n%s%s", first.Report.Advice(), first.Model.Text(), origins)
	}
	before, _ := os.ReadFile(filepath.Join(out, folder.ReportFile))

	second, err := Run(t.Context(), Options{Paths: []string{path}, Out: out, Budget: time.Second, Timeout: time.Second, Runner: fake{"cofactor-term-ite", 0.5}, Seed: 9})
	model, _ := models.Load(out)
	after, _ := os.ReadFile(filepath.Join(out, folder.ReportFile))
	if err != nil || second.Challenger == "" || model.Text() != first.Model.Text() || string(before) != string(after) {
		t.Errorf("a second run gave %v, and left\n%s", err, model.Text())
	}
}

func TestWithNothingToGainTheBaselineStays(t *testing.T) {
	result, err := Run(t.Context(), Options{Paths: []string{writeFormulas(t, 80, numbered)}, Out: t.TempDir(), Budget: 2 * time.Second, Timeout: time.Second, Runner: fake{"nonesuch", 0.2}})
	if err != nil || !result.IsDefault || result.Report.Verdict != eval.NoGainShown || result.Report.Command != "" {
		t.Errorf("got %+v, %v", result, err)
	}
}

// Z3's default goes through its bit-blaster first, which is slow on large coefficients and cannot refute anything.
func TestARealRunBeatsTheBaseline(t *testing.T) {
	path := writeFormulas(t, 70, func(i int) string {
		return fmt.Sprintf("(set-logic QF_NIA)(declare-const a Int)(declare-const b Int)(declare-const c Int)"+
			"(assert (> a %d))(assert (> b a))(assert (> c b))(assert (< (* a a b b c c) (* a b c)))", 1<<20+i)
	})
	// On a busy machine a short budget may end before anything is measured, and more of it then trains on.
	options := Options{Paths: []string{path}, Out: t.TempDir(), Timeout: 100 * time.Millisecond}
	for options.Budget = 8 * time.Second; ; options.Budget *= 2 {
		result, err := Run(t.Context(), options)
		switch {
		case err != nil || result.Report.Learned.Wrong > 0:
			t.Fatalf("got %+v, %v", result, err)
		case !result.IsDefault && result.Report.Learned.Solved > result.Report.Z3.Solved:
			return
		case options.Budget > time.Minute:
			t.Fatalf("%s\n%s", result.Report.Table(), result.Model.Text())
		}
	}
}

func TestRunFoldersOfEachReleaseCompileAndResume(t *testing.T) {
	for _, release := range []string{"version1", "version2"} {
		t.Run(release, func(t *testing.T) { compileAndResume(t, "testdata/"+release+"/run") })
	}
}

func compileAndResume(t *testing.T, sample string) {
	out := t.TempDir()
	if err := os.CopyFS(out, os.DirFS(sample)); err != nil {
		t.Fatal(err)
	}
	count := func() (measurements int) {
		kept, err := store.Open(filepath.Join(out, folder.StoreFile))
		if err != nil || kept.Each("4.8.12", func(store.Measurement) { measurements++ }) != nil || kept.Close() != nil {
			t.Fatal(err)
		}
		return measurements
	}
	before := count()
	compiled, err := Recompile(t.Context(), out, Target{Timeout: time.Minute, File: filepath.Join(t.TempDir(), "longer.smt2")})
	if err != nil || !strings.Contains(compiled.Model.Strategy.String(), "try-for") {
		t.Fatalf("got %+v, %v", compiled, err)
	}
	resumed, err := Run(t.Context(), Options{Paths: []string{"testdata/version1/formulas"}, Out: out, Budget: 3 * time.Second, Timeout: time.Second})
	if err != nil || resumed.Report.Learned.Wrong > 0 || count() < before {
		t.Fatalf("got %+v, %v", resumed, err)
	}
	if resumed.Model.Z3Version == "4.8.12" && resumed.Report.Training.Measurements < before/3 {
		t.Errorf("of %d measurements, only %d are known", before, resumed.Report.Training.Measurements)
	}
	if resumed.Challenger == "" && resumed.Earlier == "" {
		t.Error("the strategy is lost")
	}
}

func TestTheShippedPriorKnowsWhatWorks(t *testing.T) {
	prior, _, err := loadPrior(Options{Policy: policy.Neural, Prior: ShippedPrior})
	if err != nil || !strings.Contains(policy.SettingOf(prior).Record, "QF_LIA") {
		t.Fatal(err)
	}
	catalogue := strategy.BuiltinCatalogue("QF_LIA")
	chances := policy.Adapt(prior, policy.Setting{Catalogue: catalogue}).(policy.Judge).Chances(policy.Formula{})
	chance := func(text string) float64 {
		parsed, _ := strategy.Parse(text)
		return chances(catalogue.Steps(parsed), time.Second)
	}
	// A SAT solver can do nothing with arithmetic as it stands.
	if chance("smt") <= chance("(then ctx-simplify pb2bv sat)") {
		t.Errorf("smt has a chance of only %.2f", chance("smt"))
	}
}

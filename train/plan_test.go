package train

import (
	"context"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/fastsmt/fastsmt/eval"
	"github.com/fastsmt/fastsmt/internal/worker"
	"github.com/fastsmt/fastsmt/models"
	"github.com/fastsmt/fastsmt/strategy"
	"github.com/fastsmt/fastsmt/train/internal/folder"
	"github.com/fastsmt/fastsmt/train/internal/simulate"
)

// crowd is a fake with two more solvers: one that solves all that Z3 does not, and one that is quicker and lies.
type crowd struct{ fake }

func (crowd) Solvers() []string { return []string{"honest-1", "liar-1"} }

func (c crowd) Run(ctx context.Context, job worker.Job) (worker.Result, error) {
	if job.Strategy == "liar-1" && simulate.Luck(job.Formula.Hash()) >= c.hard { // where Z3 can settle it
		return worker.Result{Status: worker.Sat, Wall: time.Millisecond, Output: "the model could not be evaluated\n"}, nil
	}
	return c.fake.Run(ctx, job)
}

// withEngine is a fake that offers the bounded engine too.
type withEngine struct{ fake }

func (withEngine) Solvers() []string { return []string{strategy.Bounded} }

func TestTheEngineAloneGetsTurnsAndNoPlan(t *testing.T) {
	out := t.TempDir()
	result, err := Run(t.Context(), Options{Paths: []string{writeFormulas(t, 80, numbered)}, Out: out, Budget: 8 * time.Second, Timeout: time.Second,
		Runner: withEngine{fake{strategy.Bounded, 0.5}}})
	if err != nil {
		t.Fatal(err)
	}
	model, err := models.Load(out)
	if err != nil || result.Plan != nil || model.BoundedLead == nil || *model.BoundedLead == 0 {
		t.Fatalf("got %v, the plan %v and\n%s", err, result.Plan, model.Text())
	}
	if again, err := Recompile(t.Context(), out, Target{}); err != nil || again.Model.BoundedLead == nil || *again.Model.BoundedLead != *model.BoundedLead {
		t.Errorf("compiling again gave %+v, %v", again, err)
	}
}

func TestThePlanTakesAnotherSolverAndTheStrategyNever(t *testing.T) {
	out, notices := t.TempDir(), ""
	result, err := Run(t.Context(), Options{Paths: []string{writeFormulas(t, 80, numbered)}, Out: out, Budget: 8 * time.Second, Timeout: time.Second,
		Runner: crowd{fake{"honest-1", 0.5}}, Notify: func(message string) { notices += message + "\n" }})
	if err != nil {
		t.Fatal(err)
	}
	plan, found, err := models.LoadPlan(out)
	if !found || strings.Join(plan.Solvers(), " ") != "honest-1" || result.Report.Plan.Verdict != eval.Better {
		t.Fatalf("got %+v, %v\n%s", plan, err, notices)
	}
	if text := result.Model.Text(); !result.IsDefault || strings.Contains(text, "honest") {
		t.Errorf("the strategy is %s", text)
	}
	disputed, _ := os.ReadDir(filepath.Join(out, folder.DisputedFolder))
	if len(disputed) == 0 || !strings.Contains(notices, "disagree") {
		t.Errorf("%d queries saved:\n%s", len(disputed), notices)
	}

	again, err := Recompile(t.Context(), out, Target{Timeout: 2 * time.Second})
	if _, kept, _ := models.LoadPlan(filepath.Join(out, "earlier-1")); err != nil || !kept || strings.Join(again.Plan.Solvers(), " ") != "honest-1" {
		t.Errorf("compiling again gave %+v, %v", again, err)
	}
}

package remote

import (
	"context"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/fastsmt/fastsmt/internal/worker"
)

// offering is a solver that signs its results.
type offering string

func (offering) Slots() int          { return 1 }
func (o offering) Solvers() []string { return []string{string(o)} }

func (o offering) Run(context.Context, worker.Job) (worker.Result, error) {
	return worker.Result{Status: worker.Unsat, Output: string(o)}, nil
}

func TestAWorkerGetsOnlyTrialsThatFit(t *testing.T) {
	c := start(t)
	c.options.Patience = time.Second
	c.serve(sleeper(2))
	c.serve(offering("cvc5-1.0.3"))
	c.serve(offering("bitwuzla-0.8.2"))
	c.await("the workers", func() bool { return strings.Count(c.logged(), "takes jobs") == 3 })
	runner := c.dial()
	c.await("their solvers", func() bool { return slices.Equal(worker.SolversOf(runner), []string{"bitwuzla-0.8.2", "cvc5-1.0.3"}) })
	run := func(method string) (worker.Result, error) {
		return runner.Run(t.Context(), worker.Job{Formula: worker.Text("(assert false)"), Strategy: method})
	}
	for range 3 {
		for method, want := range map[string]string{
			"cvc5-1.0.3": "cvc5-1.0.3", "(using-params bitwuzla-0.8.2 :bv-solver prop)": "bitwuzla-0.8.2", "(using-params cvc5-1.0.3 :out true)": "refused",
		} {
			if result, err := run(method); err != nil || !strings.HasPrefix(result.Output, want) {
				t.Errorf("%s: got %+v, %v", method, result, err)
			}
		}
	}
	if _, err := run("cvc5-1.1"); err == nil || !strings.Contains(err.Error(), "no worker with cvc5-1.1") {
		t.Errorf("for a solver that nobody offers: %v", err)
	}
}

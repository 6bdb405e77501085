package checks

import (
	"maps"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/fastsmt/fastsmt/datasets"
	"github.com/fastsmt/fastsmt/internal/prior"
	"github.com/fastsmt/fastsmt/internal/worker"
	"github.com/fastsmt/fastsmt/internal/worker/workertest"
	"github.com/fastsmt/fastsmt/models"
	"github.com/fastsmt/fastsmt/strategy"
	"github.com/fastsmt/fastsmt/synth"
	"github.com/fastsmt/fastsmt/train/internal/history"
	"github.com/fastsmt/fastsmt/train/internal/tuning"
)

// bench has the real Z3 behind a checker, and one query.
type bench struct {
	*Checker
	t       *testing.T
	pool    *worker.Pool
	version string
	query   *history.Query
}

func newBench(t *testing.T, script string) bench {
	t.Helper()
	formulas, err := datasets.Read("f", strings.NewReader(script))
	if err != nil {
		t.Fatal(err)
	}
	f := formulas[0]
	h := history.New(strategy.Z3{}, f.Logic, strategy.BuiltinCatalogue(f.Logic))
	b := bench{Checker: New(h, func(message string) { t.Log(message) }), t: t, query: h.AddQuery(f, f.Hash(), f.Name, f.Status)}
	b.pool, b.version = workertest.Pool(t, 1)
	return b
}

func (b bench) trial(text string) history.Trial {
	sequence, _ := strategy.Parse(text)
	return b.history.Trial(b.query, b.history.Method(sequence, history.Chance), time.Minute)
}

// run runs the trials, and then all that the checker asks for.
func (b bench) run(trials ...history.Trial) {
	b.wanted = append(trials, b.wanted...)
	for t, ok := b.Ask(); ok; t, ok = b.Ask() {
		job := t.Job()
		job.Limit = time.Minute
		result, err := b.pool.Run(b.t.Context(), job)
		if err != nil {
			b.t.Fatal(err)
		}
		b.Tell(t, result)
	}
}

func (b bench) isSolvedBy(t history.Trial) bool { return b.query.Run(t.Method).Ending == synth.Solved }

func TestAMethodWithAnInvalidModelIsBanned(t *testing.T) {
	b := newBench(t, "(declare-const x (_ BitVec 8))(declare-const y (_ BitVec 8))(assert (= y #x00))(assert (= (bvudiv x y) #x01))")
	trial := b.trial("(then (using-params simplify :hi_div0 false) smt)")
	if b.run(trial); b.isSolvedBy(trial) || !trial.Method.Banned {
		t.Errorf("got %+v", b.query.Costs.Runs)
	}
}

func TestALaterModelBansAnEarlierRefutation(t *testing.T) {
	b := newBench(t, "(declare-const x Int)(assert (> x 1))")
	liar, honest := b.trial("qsat"), b.trial("smt")
	b.Tell(liar, worker.Result{Status: worker.Unsat})
	if b.run(honest); !liar.Method.Banned || b.isSolvedBy(liar) || !b.isSolvedBy(honest) || len(b.Banned) != 1 {
		t.Errorf("runs %v, banned %v", b.query.Costs.Runs, b.Banned)
	}
}

func TestABannedMethodIsNoWitness(t *testing.T) {
	b := newBench(t, "(declare-const x Int)(assert (> x x))")
	liar, honest := b.trial("qsat"), b.trial("smt")
	b.Tell(liar, worker.Result{Status: worker.Sat, Output: "the model could not be evaluated\n"})
	b.ban(liar.Method, "lied on another query")
	b.Tell(honest, worker.Result{Status: worker.Unsat})
	if b.Tell(history.Trial{Query: b.query, Method: b.history.Baseline}, worker.Result{Status: worker.Timeout}); !b.isSolvedBy(honest) {
		t.Errorf("banned %v", b.Banned)
	}
}

func TestStatusIsCheckedButABadOneBansNothing(t *testing.T) {
	for _, script := range []string{"(set-info :status unsat)(declare-const x Int)(assert (> x 1))", "(set-info :status sat)(declare-const x Int)(assert (> x x))"} {
		b := newBench(t, script)
		if b.run(b.trial("smt")); !b.isSolvedBy(b.trial("smt")) {
			t.Errorf("%s: banned %v", script, b.Banned)
		}
	}
	b := newBench(t, "(set-info :status sat)(declare-const x Int)(assert (> x 1))")
	b.Tell(b.trial("smt"), worker.Result{Status: worker.Unsat})
	if b.run(); len(b.Banned) != 1 {
		t.Error("an answer against the status was believed")
	}
}

func TestAQueryThatCrashesEverythingBansLittle(t *testing.T) {
	b := newBench(t, "(assert true)")
	for _, text := range []string{"smt", "sat", "qfbv", "qflia", "qfnia"} {
		b.Tell(b.trial(text), worker.Result{Status: worker.Crashed})
	}
	if len(b.Banned) != tuning.MostCrashBans {
		t.Errorf("banned %v", b.Banned)
	}
}

func TestASatWithoutAProofLosesToTheBaseline(t *testing.T) {
	b := newBench(t, "(declare-const x Int)(assert (forall ((y Int)) (> y x)))")
	guess, honest := b.trial("qflia"), b.trial("qsat")
	b.Tell(guess, worker.Result{Status: worker.Sat, Output: "the model could not be evaluated\n"})
	if b.run(honest); !b.isSolvedBy(honest) || !guess.Method.Banned {
		t.Errorf("runs %v, banned %v", b.query.Costs.Runs, b.Banned)
	}
}

func TestAMethodThatAbortsIsBannedUnlessItHasAShield(t *testing.T) {
	b := newBench(t, "(assert true)")
	for text, banned := range map[string]bool{"(then solve-eqs smt)": true, "(then blast-term-ite smt)": false} {
		if b.Tell(b.trial(text), worker.Result{Status: worker.Unknown, Output: "aborted: max. steps exceeded"}); b.trial(text).Method.Banned != banned {
			t.Errorf("%s: banned %v", text, b.Banned)
		}
	}
}

func TestTrapsCatchBitVectorsUnderALinearLogic(t *testing.T) {
	b := newBench(t, "(declare-const x Int)(assert (> x 1))")
	m := b.trial("(then nla2bv smt)").Method
	if b.history.Catalogue.Allows(m.Steps) || b.IsVetted(m) {
		t.Error("smt may follow nla2bv")
	}
	b.VetMethod(m)
	if b.run(); !b.IsVetted(m) || b.version == "4.8.12" && !m.Banned {
		t.Error("not banned")
	}
}

func TestTrapsAreSatisfiableButNotWithinBounds(t *testing.T) {
	pool, _ := workertest.Pool(t, 1)
	for _, trap := range trapsFor("UFNIA", nil) {
		trap := worker.Text(trap.text)
		whole, _ := pool.Run(t.Context(), worker.Job{Formula: trap, Limit: time.Minute})
		bounded, _ := pool.Run(t.Context(), worker.Job{Formula: trap, Limit: time.Minute,
			Strategy: "(then (using-params add-bounds :add_bound_lower -256 :add_bound_upper 255) smt)"})
		if whole.Status != worker.Sat || bounded.Status != worker.Unknown {
			t.Errorf("%s: %s, and bounded %s", trap, whole.Status, bounded.Status)
		}
	}
}

func TestTrapsHaveTheirAnswers(t *testing.T) {
	pool, _ := workertest.Pool(t, 1)
	for theory, traps := range theoryTraps {
		for _, trap := range traps {
			if result, _ := pool.Run(t.Context(), worker.Job{Formula: worker.Text(trap.text), Limit: time.Minute}); result.Status != trap.answer {
				t.Errorf("%s: %s is %s (%s)", theory, trap.text, result.Status, result.Output)
			}
		}
	}
}

func TestTrapsCatchOptionsThatChangeMeaning(t *testing.T) {
	for theory, text := range map[string]string{
		"arrays":      "(using-params smt :array.extensional false)",
		"bit-vectors": "(then (using-params simplify :hi_div0 false) smt)",
		"strings":     "(using-params smt :string_solver empty)",
	} {
		b := newBench(t, "(assert true)")
		b.Checker = New(history.New(strategy.Z3{}, "QF_OTHER", strategy.BuiltinCatalogue("QF_OTHER"), theory), func(string) {})
		m := b.trial(text).Method
		b.VetMethod(m)
		if b.run(); !m.Banned {
			t.Errorf("%s: %s passes", theory, text)
		}
	}
}

// Each tactic and each value of a parameter, as a slice of a strategy would run it.
func TestNothingInTheCatalogueFallsIntoATrap(t *testing.T) {
	pool, _ := workertest.Pool(t, 2)
	for theory, traps := range theoryTraps {
		t.Run(theory, func(t *testing.T) {
			t.Parallel()
			catalogue := history.New(strategy.Z3{}, "QF_OTHER", strategy.BuiltinCatalogue("QF_OTHER").For([]string{theory}, nil), theory).Catalogue
			for _, s := range variantsFor(catalogue, theory) {
				for _, trap := range traps {
					result, err := pool.Run(t.Context(), worker.Job{Formula: worker.Text(trap.text), Strategy: s.String(), Limit: 200 * time.Millisecond})
					if err != nil || result.Status.Decided() && result.Status != trap.answer {
						t.Errorf("%s says %s for %s (%v)", s, result.Status, trap.text, err)
					}
				}
			}
		})
	}
}

func variantsFor(c *strategy.Catalogue, theory string) (all []*strategy.Strategy) {
	for i, entry := range c.Tactics {
		steps := []strategy.Step{c.UsualStep(i)}
		for k, knob := range entry.Knobs {
			// Those of no theory are tried once, where most can go wrong.
			for v := 0; v < len(knob.Values) && (len(knob.Theories)+len(entry.Theories) > 0 || theory == "quantifiers"); v++ {
				if step := c.UsualStep(i); v != step.Values[k] && !knob.IsSeed() {
					step.Values[k] = v
					steps = append(steps, step)
				}
			}
		}
		for _, step := range steps {
			s := c.Sequence(c.Extend(nil, step))
			if !entry.Solver {
				s = strategy.Then(s, strategy.Tactic("smt"))
			}
			all = append(all, strategy.OrElse(strategy.TryFor(strategy.Deciding(s), time.Second), strategy.Tactic("fail")).Guarded())
		}
	}
	return all
}

// solve checks each model of the prior's methods, but must take their unsat as it is.
func TestNoMethodOfThePortfolioRefutesATrap(t *testing.T) {
	pool, _ := workertest.Pool(t, 2)
	portfolio, err := prior.Read(models.Prior())
	if err != nil {
		t.Fatal(err)
	}
	for _, trap := range slices.Concat(slices.Collect(maps.Values(theoryTraps))...) {
		profile := portfolio.Profile(trap.text, false)
		for _, method := range portfolio.Methods[1:] {
			job := worker.Job{Formula: worker.Text(trap.text), Strategy: method.Text, Limit: 100 * time.Millisecond}
			if trap.answer != worker.Sat || job.OtherMethod() != nil || !method.Applies.Holds(portfolio.Features, profile) {
				continue
			}
			if result, err := pool.Run(t.Context(), job); err != nil || result.Status == worker.Unsat {
				t.Errorf("%s says %s for %s (%v)", method.Text, result.Status, trap.text, err)
			}
		}
	}
}

package eval

import (
	"context"
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/fastsmt/fastsmt/internal/worker"
	"github.com/fastsmt/fastsmt/models"
	"github.com/fastsmt/fastsmt/strategy"
)

// givenUp has two checks. z3 gives up on the second, unless it may instantiate.
func givenUp(count int) (scripts []string) {
	for i := range count {
		scripts = append(scripts, fmt.Sprintf(`(set-option :auto_config false)(set-option :smt.mbqi false)(set-option :smt.ematching false)(set-option :rlimit 900000)
			(declare-fun f (Int) Int)(push)(assert (= (f %d) 1))(check-sat)(get-value ((f 0)))(pop)
			(assert (forall ((x Int)) (! (> (f x) 0) :pattern ((f x)))))(assert (< (f %[1]d) 0))(check-sat)`, i))
	}
	return scripts
}

func instancing() models.Model {
	return models.Model{Strategy: strategy.Tactic("smt", strategy.Param{Name: "ematching", Value: "true"})}
}

func TestConversationsAreReplayedThroughWhatIsRecommended(t *testing.T) {
	formulas := read(t, givenUp(4)...)
	for gained, setups := range map[int][]Setup{0: {{}, {Pasted: true}}, 4: {{Model: instancing()}, {Model: instancing(), Pasted: true}}} {
		for _, setup := range setups {
			r, err := CompareConversations(t.Context(), setup, formulas, Options{})
			if err != nil || len(r.Rows) != 4 || r.Checks != 8 || r.Z3.Solved != 4 || r.Gained != gained || r.Lost != 0 || r.Interval == nil {
				t.Errorf("%+v: got %+v, %v", setup, r, err)
			}
		}
	}
	if chosen, unseen, err := ChooseSetup(t.Context(), []Setup{{}, {Model: instancing()}, {Pasted: true}}, formulas, Options{}); chosen != 1 || len(unseen) != 3 || err != nil || !IsConversational(formulas) {
		t.Errorf("chose %d, %v", chosen, err)
	}
}

func TestTheVerdictOfConversations(t *testing.T) {
	type check struct {
		theirs, ours string
		seconds      float64 // ours, where z3 takes 1
	}
	for want, checks := range map[Verdict][][]check{
		Better:      {{{"unsat", "unsat", 0.5}}, {{"unknown", "unsat", 1}}},
		Worse:       {{{"unsat", "unsat", 4}, {"unknown", "unsat", 4}}, {{"unsat", "sat", 0.1}}},
		NoGainShown: {{{"unsat", "unsat", 1}}, {{"unsat", "unsat", 0.1}, {"unsat", "unknown", 0.1}}},
	} {
		for _, conversation := range checks {
			r := &ConversationReport{Setup: "<it>", Timeout: 10}
			for range 8 {
				var theirs, ours []Outcome
				for _, c := range conversation {
					theirs, ours = append(theirs, Outcome{Answer: c.theirs, Seconds: 1}), append(ours, Outcome{Answer: c.ours, Seconds: c.seconds})
				}
				r.add("script", theirs, ours)
			}
			r.decide()
			report := &Report{Outline: instancing().Strategy.Outline(), Command: "(check-sat-using smt)", Timeout: 10}
			report.JudgeBy(r)
			page, err := report.HTML()
			if report.Verdict != want || report.Command != "" || !strings.Contains(report.Advice(), "<it>") || !strings.Contains(page, "&lt;it&gt;") || err != nil {
				t.Errorf("%v: got %s, %v", conversation, report.Advice(), err)
			}
		}
	}
}

// jobs notes the queries that a Runner is given.
type jobs struct {
	worker.Runner
	queries []string
}

func (j *jobs) Run(ctx context.Context, job worker.Job) (worker.Result, error) {
	j.queries = append(j.queries, job.Formula.Text())
	return j.Runner.Run(ctx, job)
}

func TestAStrategyIsMeasuredAsItIsPasted(t *testing.T) {
	const query = "(declare-const x Int)\n(push 1)\n(assert (> x 2))\n"
	runner := &jobs{}
	_, release, err := worker.Provide(&runner.Runner)
	if err != nil {
		t.Fatal(err)
	}
	defer release()
	if _, err := Compare(t.Context(), instancing(), read(t, query), Options{Runner: runner}); err != nil || !slices.Equal(runner.queries, []string{query, query}) {
		t.Errorf("got %q, %v", runner.queries, err)
	}
}

func TestWhatAnUpgradeChanges(t *testing.T) {
	solved := func(seconds float64) Outcome { return Outcome{Answer: "sat", Solved: true, Seconds: seconds} }
	u := upgradeOf("4.8.12", []Row{
		{Name: "lost", Z3: solved(1)}, {Name: "cured", Z3: solved(1), Learned: solved(9)}, {Name: "gained", upgraded: solved(1)},
		{Name: "slow", Z3: solved(1), upgraded: solved(3), Learned: solved(1.5)}, {Name: "noise", Z3: solved(0.01), upgraded: solved(0.05)},
	})
	if text := u.text("5.1.0"); u.Gained != 1 || len(u.Lost) != 2 || len(u.Slowed) != 1 || u.Lost[0].WonBack || strings.Count(text, "wins it back") != 2 {
		t.Errorf("got %s", text)
	}
}

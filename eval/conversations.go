package eval

import (
	"cmp"
	"context"
	"errors"
	"os"
	"slices"
	"sync"
	"time"

	"github.com/fastsmt/fastsmt/datasets"
	"github.com/fastsmt/fastsmt/internal/machine"
	"github.com/fastsmt/fastsmt/internal/parallel"
	"github.com/fastsmt/fastsmt/internal/solver"
	"github.com/fastsmt/fastsmt/models"
	"github.com/fastsmt/fastsmt/strategy"
)

// Setup is a way to serve a whole conversation: `fastsmt solve` with a strategy or a plan, or with the prior if it has neither.
type Setup struct {
	Name   string // in words, for the report
	Model  models.Model
	IsPlan bool
	Pasted bool // stock Z3 runs the strategy for each check, as in a program that uses Z3's API
}

// IsConversational reports whether enough formulas are from scripts with several checks that single queries cannot speak for their tool.
func IsConversational(formulas []*datasets.Formula) bool {
	count := 0
	for _, f := range formulas {
		if f.IsOneOfSeveral() {
			count++
		}
	}
	return count >= fewestForVerdict && 4*count >= len(formulas)
}

// speakers returns the user's z3, and a speaker for each setup.
func (o Options) speakers(ctx context.Context, setups ...Setup) (baseline speaker, all []speaker, release func(), err error) {
	var files []string
	release = func() {
		for _, file := range files {
			_ = os.Remove(file) // it is in the temporary folder
		}
	}
	z3, err := solver.Find("")
	if err != nil {
		return baseline, nil, release, err
	}
	stock := func(z3 solver.Z3) speaker {
		return speaker{start: func() (*solver.Process, error) { return z3.Start([]string{"-in"}, false) }}
	}
	for _, setup := range setups {
		s, file := stock(z3), ""
		switch {
		case setup.Pasted && setup.Model.Strategy == nil:
		case setup.Pasted:
			s.first, s.check = strategy.SplitGlobals(setup.Model.For(strategy.Z3Version(z3.Version(ctx))).String())
			s.check = "(check-sat-using " + s.check + ")"
		default:
			if file, err = setup.save(); err != nil {
				return baseline, nil, release, err
			}
			files, s.start = append(files, file), func() (*solver.Process, error) {
				return solver.Start(solver.Self(), append([]string{"fastsmt", file}, o.Solvers...), append(os.Environ(), solveVariable+"=1"), false)
			}
		}
		all = append(all, s)
	}
	if o.Baseline != "" {
		z3, err = solver.Find(o.Baseline)
	}
	return stock(z3), all, release, err
}

// save returns a file that holds the setup's model, or "" if it has none.
func (s Setup) save() (string, error) {
	if s.Model.Strategy == nil {
		return "", nil
	}
	text := s.Model.PlanText
	if !s.IsPlan {
		text = s.Model.Text
	}
	file, err := os.CreateTemp("", "fastsmt-*.txt")
	if err != nil {
		return "", err
	}
	_, err = file.WriteString(text())
	return file.Name(), errors.Join(err, file.Close())
}

// slots is for scripts, which run on this machine whatever the Runner.
func (o Options) slots() int {
	if o.Runner == nil {
		return machine.Cores()
	}
	return min(o.Runner.Slots(), machine.Cores())
}

// CompareConversations replays the whole script of each formula, once, through a setup and through z3 alone. The timeout is for each check.
// If ctx ends first, the report covers the conversations that were finished. Seeds and Command are not used.
func CompareConversations(ctx context.Context, setup Setup, formulas []*datasets.Formula, options Options) (*ConversationReport, error) {
	baseline, ours, release, err := options.speakers(ctx, setup)
	defer release()
	if err != nil {
		return nil, err
	}
	formulas = onePerScript(formulas)
	sides, outcomes := []speaker{baseline, ours[0]}, make([][]Outcome, 2*len(formulas))
	var mu sync.Mutex
	done := 0
	err = parallel.Each(ctx, len(outcomes), options.slots, func(ctx context.Context, i int) error {
		script, fault := formulas[i/2].Conversation()
		if fault == nil {
			measured, err := sides[i%2].converse(ctx, script, options.timeout(), 0)
			if err != nil {
				return err
			}
			outcomes[i] = measured
		}
		mu.Lock()
		defer mu.Unlock()
		if fault != nil && i%2 == 0 && options.Warn != nil {
			options.Warn(fault)
		}
		if done++; options.Progress != nil {
			options.Progress(done/2, len(formulas))
		}
		return nil
	})
	if err != nil && ctx.Err() == nil {
		return nil, err
	}
	report := &ConversationReport{Setup: setup.Name, Timeout: options.timeout().Seconds(), Rows: []ConversationRow{}, pasted: setup.Pasted}
	for i, f := range formulas {
		if theirs, ours := outcomes[2*i], outcomes[2*i+1]; len(theirs) > 0 && len(ours) == len(theirs) {
			report.add(f.ScriptName(), theirs, ours)
		}
	}
	report.decide()
	return report, nil
}

// The rules of ChooseSetup. A price is the time of a conversation, and the timeout once more for each check that only a rival answers.
const (
	patienceFactor = 3                      // a setup is stopped once it has taken this many times what the quickest took
	leastPatience  = time.Second            // but not before this
	dropFactor     = 1.3                    // it is dropped when its total price is this many times the leader's
	dropSlack      = 500 * time.Millisecond // and this much more
	leastGain      = 0.9                    // the first setup stays unless another has at most this part of its price
)

// ChooseSetup returns the index of the setup that is cheapest on the scripts of the formulas. It takes the scripts in order,
// and drops a setup that is clearly behind. If ctx ends first, it goes by the scripts so far.
// unseen has a formula of each script that it has not come to.
func ChooseSetup(ctx context.Context, setups []Setup, formulas []*datasets.Formula, options Options) (chosen int, unseen []*datasets.Formula, err error) {
	_, speakers, release, err := options.speakers(ctx, setups...)
	defer release()
	type entrant struct {
		index    int
		price    float64
		outcomes []Outcome
	}
	field := make([]*entrant, len(setups))
	for i := range field {
		field[i] = &entrant{index: i}
	}
	for unseen = onePerScript(formulas); len(unseen) > 0 && len(field) > 1 && err == nil; unseen = unseen[1:] {
		script, fault := unseen[0].Conversation()
		if fault != nil {
			continue
		}
		var mu sync.Mutex
		var patience time.Duration // set by the quickest so far
		err = parallel.Each(ctx, len(field), options.slots, func(ctx context.Context, i int) (err error) {
			mu.Lock()
			allowed, start := patience, time.Now()
			mu.Unlock()
			field[i].outcomes, err = speakers[field[i].index].converse(ctx, script, options.timeout(), allowed)
			mu.Lock()
			defer mu.Unlock()
			hasCrashed := slices.ContainsFunc(field[i].outcomes, func(o Outcome) bool { return o.Answer == string(solver.Crashed) })
			if own := leastPatience + patienceFactor*time.Since(start); !hasCrashed && (patience == 0 || own < patience) {
				patience = own
			}
			return err
		})
		if err != nil {
			break
		}
		for _, e := range field {
			for i, o := range e.outcomes {
				e.price += o.Seconds
				if !o.decided() && slices.ContainsFunc(field, func(rival *entrant) bool { return rival.outcomes[i].decided() }) {
					e.price += options.timeout().Seconds()
				}
			}
		}
		slices.SortStableFunc(field, func(a, b *entrant) int { return cmp.Compare(a.price, b.price) })
		leader := field[0]
		field = slices.DeleteFunc(field, func(e *entrant) bool { return e.price > dropFactor*leader.price+dropSlack.Seconds() })
	}
	if err != nil && ctx.Err() == nil {
		return 0, nil, err
	}
	if i := slices.IndexFunc(field, func(e *entrant) bool { return e.index == 0 }); i >= 0 && field[0].price >= leastGain*field[i].price {
		return 0, unseen, nil
	}
	return field[0].index, unseen, nil
}

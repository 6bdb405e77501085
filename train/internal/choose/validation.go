package choose

import (
	"slices"
	"time"

	"github.com/fastsmt/fastsmt/internal/paired"
	"github.com/fastsmt/fastsmt/synth"
	"github.com/fastsmt/fastsmt/train/internal/history"
)

// Exam is a query with the plans that were compiled without it.
type Exam struct {
	Query *history.Query
	Plans []*synth.Plan
}

// Validation is the Source of the trials that plans and Z3's default make on exams, up to a horizon.
type Validation struct {
	Done   []Exam
	CutOff int // of those, on how many something ran into the horizon

	history *history.History
	horizon time.Duration
	waiting []Exam
	tried   map[history.Trial]bool
	patient bool // the default runs up to the horizon, however far behind it is
}

// NewValidation returns a validation that takes the exams in order.
func NewValidation(h *history.History, exams []Exam, horizon time.Duration) *Validation {
	return &Validation{history: h, horizon: horizon, waiting: exams, tried: map[history.Trial]bool{}}
}

// NewAppeal returns a validation, up to the timeout, of the exams that only one side has solved within
// horizon: their first plan, or Z3's default. A short horizon understates those, and takes a late answer for none.
func NewAppeal(h *history.History, exams []Exam, horizon, timeout time.Duration) *Validation {
	v := NewValidation(h, slices.DeleteFunc(slices.Clone(exams), func(exam Exam) bool {
		run := exam.Query.Run(h.Default)
		return exam.Plans[0].Within(horizon).Forecast(&exam.Query.Costs).Solved == (run.Ending == synth.Solved && run.Time <= horizon)
	}), timeout)
	v.patient = true
	return v
}

// Ask returns the next trial of an exam that has none under way.
func (v *Validation) Ask() (Task, bool) {
	for len(v.waiting) > 0 {
		exam := v.waiting[0]
		v.waiting = v.waiting[1:]
		if t, ok := v.nextIn(exam); ok {
			v.tried[t] = true
			return Task{Trial: t, Done: func(time.Duration) { v.waiting = append([]Exam{exam}, v.waiting...) }}, true
		}
	}
	return Task{}, false
}

func (v *Validation) nextIn(exam Exam) (history.Trial, bool) {
	q, slowest := exam.Query, time.Duration(0)
	for _, plan := range exam.Plans {
		forecast := plan.Within(v.horizon).Forecast(&q.Costs)
		if m := v.history.Of(forecast.Missing.Sequence); m != nil && !m.Banned {
			// A little more than asked spares a second run when another plan gets there slightly sooner.
			if t := v.history.Trial(q, m, forecast.Missing.Limit*11/10); !v.tried[t] {
				return t, true
			}
		}
		if slowest = max(slowest, forecast.Time); !forecast.Solved {
			slowest = v.horizon
		}
	}
	// Once the default is far behind, more of its time would tell nothing.
	t := v.history.Trial(q, v.history.Default, min(v.horizon, max(time.Second, 10*slowest)))
	if v.patient {
		t.Limit = v.horizon
	}
	if !q.Run(t.Method).Settles(t.Limit) && !v.tried[t] {
		return t, true
	}
	if v.Done = append(v.Done, exam); t.Limit == v.horizon && (slowest == v.horizon || q.Run(t.Method).Ending == synth.TimedOut) {
		v.CutOff++
	}
	return t, false
}

// Pair returns the PAR-2 of a plan and of Z3's default on a query that has been validated up to horizon.
func Pair(h *history.History, q *history.Query, plan *synth.Plan, horizon time.Duration) paired.Pair {
	forecast := plan.Within(horizon).Forecast(&q.Costs)
	pair := paired.Pair{Ours: forecast.PAR2(horizon), Baseline: 2 * horizon.Seconds()}
	switch run := q.Run(h.Default); {
	case run.Ending == synth.GaveUp && !forecast.Solved: // both say unknown, and the user feels the wait
		return paired.Pair{Ours: forecast.Time.Seconds(), Baseline: run.Time.Seconds()}
	case run.Ending == synth.Solved && run.Time <= horizon:
		pair.Baseline = run.Time.Seconds()
	case !run.Settles(horizon): // it was cut short, being far behind already
		pair.Baseline = 2 * run.Time.Seconds()
	}
	return pair
}

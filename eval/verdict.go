package eval

import (
	"fmt"
	"time"

	"github.com/fastsmt/fastsmt/internal/paired"
	"github.com/fastsmt/fastsmt/internal/worker"
)

// Verdict says whether to use a strategy.
type Verdict string

// The verdicts.
const (
	Better      Verdict = "better"
	NoGainShown Verdict = "no gain shown"
	Worse       Verdict = "worse"
)

// Interval is the strategy's total Price over that of Z3's default, with the range that holds it, at 95% confidence, for other formulas of the kind.
type Interval struct {
	Ratio float64 `json:"ratio"`
	Low   float64 `json:"low"`
	High  float64 `json:"high"`
}

const (
	fewestForVerdict = 8    // formulas; an interval from fewer means nothing
	negligible       = 0.03 // of PAR-2: two runs of one solver differ by that
)

func (o Outcome) par2(timeout float64) float64 {
	if o.Solved {
		return o.Seconds
	}
	return 2 * timeout
}

// Price returns what o costs, in seconds, when it is compared with a rival's outcome on the row's formula. That is its PAR-2,
// unless the baseline gave up and neither solves it: a quick unknown is a normal reply, so the wait for it is what counts.
func (r Row) Price(o, rival Outcome, timeout float64) float64 {
	if r.gaveUp() && !rival.Solved && (o.Answer == string(worker.Unknown) || o.Answer == string(worker.Timeout)) {
		return min(o.Seconds, o.par2(timeout))
	}
	return o.par2(timeout)
}

func (r Row) gaveUp() bool { return r.Z3.Answer == string(worker.Unknown) }

func (r Row) pair(timeout float64) paired.Pair {
	return paired.Pair{Ours: r.Price(r.Learned, r.Z3, timeout), Baseline: r.Price(r.Z3, r.Learned, timeout)}
}

func (r *Report) decide() {
	var pairs []paired.Pair
	for _, row := range r.Rows {
		pairs = append(pairs, row.pair(r.Timeout))
	}
	r.Verdict, r.Interval = verdictOf(pairs, r.Learned, r.Z3)
}

func verdictOf(pairs []paired.Pair, ours, baseline Totals) (Verdict, *Interval) {
	var interval *Interval
	if len(pairs) >= fewestForVerdict {
		interval = &Interval{}
		interval.Ratio, interval.Low, interval.High = paired.Ratio(pairs, 0.95)
	}
	switch {
	case ours.Wrong > 0, interval != nil && interval.Low > 1+negligible:
		return Worse, interval
	case interval != nil && interval.High < 1-negligible && ours.Solved >= baseline.Solved:
		return Better, interval
	default:
		return NoGainShown, interval
	}
}

// waits returns a sentence on the formulas that are priced at their real time, or "" if there are none.
func (r *Report) waits() string {
	count, ours, baseline := 0, 0.0, 0.0
	for _, row := range r.Rows {
		if row.gaveUp() && !row.Learned.Solved {
			count, ours, baseline = count+1, ours+row.Learned.Seconds, baseline+row.Z3.Seconds
		}
	}
	if count == 0 {
		return ""
	}
	return fmt.Sprintf(" Z3 gives up on %d that the strategy does not solve either, and those count as the wait: %.1f s against Z3's %.1f s.", count, ours, baseline)
}

// Advice returns the verdict in plain words, with its reason.
func (r *Report) Advice() string {
	text := fmt.Sprintf("Verdict: %s. ", r.Verdict)
	switch {
	case r.Learned.Wrong > 0:
		return text + "The strategy gave a wrong answer. Do not use it."
	case r.Conversations != nil:
		return r.Conversations.Advice()
	case r.Training != nil && r.Training.KeptBaseline:
		text += "Training found no good evidence of a gain, so the strategy is Z3's default."
	case r.Formulas == 0:
		text += "No formula was measured."
	case r.Interval == nil:
		text += fmt.Sprintf("A verdict needs %d formulas, and %d could be measured.", fewestForVerdict, r.Formulas)
	default:
		text += fmt.Sprintf("On %d formulas at a timeout of %.3g s, the strategy takes %.2f times the time of Z3's default, with timeouts counted twice (95%% interval: %.2f to %.2f).",
			r.Formulas, r.Timeout, r.Interval.Ratio, r.Interval.Low, r.Interval.High) + r.waits()
	}
	switch t := r.Training; {
	case r.Verdict != NoGainShown || t == nil:
	case t.Test < fewestForVerdict:
		text += fmt.Sprintf(" Only %d formulas are held out; train on more.", t.Test)
	case t.EnoughBudget > 0:
		budget := time.Duration(t.EnoughBudget * float64(time.Second))
		text += fmt.Sprintf(" The budget was too short to measure more; --budget %dm would do, or run fastsmt eval on other formulas.", int(budget.Minutes())+1)
	}
	return text
}

package eval

import (
	"fmt"
	"time"

	"github.com/fastsmt/fastsmt/internal/paired"
)

// Verdict says whether to use a strategy.
type Verdict string

// The verdicts.
const (
	Better      Verdict = "better"
	NoGainShown Verdict = "no gain shown"
	Worse       Verdict = "worse"
)

// Interval is the strategy's PAR-2 over that of Z3's default, with the range that holds it, at 95% confidence, for other formulas of the kind.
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

func (r *Report) decide() {
	var pairs []paired.Pair
	for _, row := range r.Rows {
		pairs = append(pairs, paired.Pair{Ours: row.Learned.par2(r.Timeout), Baseline: row.Z3.par2(r.Timeout)})
	}
	if len(pairs) >= fewestForVerdict {
		r.Interval = &Interval{}
		r.Interval.Ratio, r.Interval.Low, r.Interval.High = paired.Ratio(pairs, 0.95)
	}
	switch {
	case r.Learned.Wrong > 0, r.Interval != nil && r.Interval.Low > 1+negligible:
		r.Verdict = Worse
	case r.Interval != nil && r.Interval.High < 1-negligible && r.Learned.Solved >= r.Z3.Solved:
		r.Verdict = Better
	default:
		r.Verdict = NoGainShown
	}
}

// Advice returns the verdict in plain words, with its reason.
func (r *Report) Advice() string {
	text := fmt.Sprintf("Verdict: %s. ", r.Verdict)
	switch {
	case r.Learned.Wrong > 0:
		return text + "The strategy gave a wrong answer. Do not use it."
	case r.Training != nil && r.Training.KeptBaseline:
		text += "Training found no good evidence of a gain, so the strategy is Z3's default."
	case r.Formulas == 0:
		text += "No formula was measured."
	case r.Interval == nil:
		text += fmt.Sprintf("Only %d formulas were measured, and a verdict needs %d.", r.Formulas, fewestForVerdict)
	default:
		text += fmt.Sprintf("On %d formulas at a timeout of %.3g s, the strategy takes %.2f times the time of Z3's default, with timeouts counted twice (95%% interval: %.2f to %.2f).",
			r.Formulas, r.Timeout, r.Interval.Ratio, r.Interval.Low, r.Interval.High)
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

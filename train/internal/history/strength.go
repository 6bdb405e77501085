package history

// Most runs are short and most methods meet few queries, so counts of successes cannot be compared. This model can:
// a method of strength a leaves a query of ease b unsolved after t seconds with the chance exp(−a·b·√t).
// It is fitted on the hard queries alone, since it is to say who should have the long runs.

import (
	"math"
	"slices"
	"time"

	"github.com/fastsmt/fastsmt/synth"
	"github.com/fastsmt/fastsmt/train/internal/tuning"
)

// Strength is how many hard queries a method has solved, against how many an average one would have in the same trials.
type Strength struct{ Solved, Expected float64 }

// At returns the strength, moved by a number of standard errors. With few trials it is near 1, the average.
func (s Strength) At(errors float64) float64 {
	solved := s.Solved + tuning.AverageTrials
	return solved / (s.Expected + tuning.AverageTrials) * math.Exp(errors/math.Sqrt(solved))
}

// IsHard reports whether most runs that could have solved the query at once have not.
func (q *Query) IsHard() bool {
	balance := 0
	for _, run := range q.Costs.Runs {
		if run.Ending == synth.Solved && run.Time < tuning.ShortestLimit {
			balance--
		} else if run.Settles(tuning.ShortestLimit) {
			balance++
		}
	}
	return balance > 0
}

// attempt is a run as the model sees it.
type attempt struct {
	method   *Method
	exposure float64
	solved   float64 // 0 or 1
}

// Strengths returns the strength of each method that has met a hard query that some method solves.
func (h *History) Strengths(otherSolvers bool, queries []*Query, timeout time.Duration) (strengths map[*Method]Strength) {
	var byQuery [][]attempt
	for _, q := range queries {
		if q.Solvable && q.IsHard() {
			byQuery = append(byQuery, slices.DeleteFunc(h.attempts(q, timeout), func(a attempt) bool { return a.method.Solver != "" && !otherSolvers }))
		}
	}
	for range tuning.FittingRounds {
		next := map[*Method]Strength{}
		for _, attempts := range byQuery {
			var solved, exposure float64
			for _, a := range attempts {
				solved, exposure = solved+a.solved, exposure+strengths[a.method].At(0)*a.exposure
			}
			for _, a := range attempts {
				next[a.method] = Strength{next[a.method].Solved + a.solved, next[a.method].Expected + solved/exposure*a.exposure}
			}
		}
		strengths = next
	}
	return strengths
}

func (h *History) attempts(q *Query, timeout time.Duration) (attempts []attempt) {
	for sequence, run := range q.Costs.Runs {
		a, spent := attempt{method: h.Of(sequence)}, min(run.Time, timeout)
		if run.Ending == synth.GaveUp { // no time would do
			spent = timeout
		} else if run.Ending == synth.Solved && run.Time <= timeout {
			a.solved = 1
		}
		a.exposure = math.Sqrt((spent + tuning.StartCost).Seconds())
		attempts = append(attempts, a)
	}
	return attempts
}

// Package synth compiles measured tactic sequences into one strategy: it selects
// sequences, gives them time slices, and branches on probes where that pays.
// It is pure: costs in, strategy out.
package synth

import (
	"time"

	"github.com/fastsmt/fastsmt/strategy"
)

// Ending says how a Run ended.
type Ending uint8

// The endings.
const (
	TimedOut Ending = iota // so the zero Run is one that was never measured
	Solved
	GaveUp
)

// Run is what is known of one sequence on one formula.
type Run struct {
	Ending  Ending
	Time    time.Duration // until it ended; for TimedOut, the longest limit tried
	Overrun time.Duration // how long Z3 took to stop after that limit
	Rlimit  int64         // counted within Time
}

// Formula is a formula's probes and runs.
type Formula struct {
	Probes []float64 // as Problem.Probes names them
	Runs   map[*strategy.Strategy]Run
	Others float64 // how many formulas like it this one stands for, beside itself
}

// Problem is what a strategy is compiled from.
type Problem struct {
	Formulas []*Formula
	Probes   []string           // the names of the measures that a plan may test
	Default  *strategy.Strategy // the key in Runs of Z3's default tactic, which ends every plan
	Timeout  time.Duration      // for one formula, in use
	Z3       strategy.Z3        // that the strategy is for

	FirstProbe   int           // the index in a Formula's Probes of the first that Probes names
	DefaultSlice time.Duration // what Default takes as a slice, beyond its run

	// Reseed, if set, returns a sequence under another seed, or nil if it has no such seed.
	Reseed func(sequence *strategy.Strategy, seed int) *strategy.Strategy
	Chancy bool // many successes do not come again under another seed
	// Instantiates says that successes hang on the order of quantified assertions, which no run has varied. Restarts then get a fixed part of the time.
	Instantiates bool

	// Claims says how the time after the last slice is best shared, in any unit. Without them Default has it all.
	Claims map[*strategy.Strategy]float64

	Resumes bool          // a sequence that comes again with a longer limit goes on where it was paused, as in fastsmt solve
	Z3Start time.Duration // what a slice of Z3's takes beyond its run; other solvers' runs include their start
}

// Slice is a sequence with its share of the time.
type Slice struct {
	Sequence *strategy.Strategy
	Limit    time.Duration
}

// Times vary between runs and machines, so a slice counts as solving a formula only with a margin.
func needed(solveTime time.Duration) time.Duration {
	return solveTime + solveTime/4 + 4*time.Millisecond
}

// typicalRate is the rlimit that Z3 counts in a second, for runs of which nothing is known.
const typicalRate = 3e6

// under returns what the run does within limit. What was never measured is taken to time out.
func (r Run) under(limit time.Duration) (solved bool, spent time.Duration, rlimit float64) {
	switch {
	case r.Ending == Solved && needed(r.Time) <= limit:
		return true, r.Time, float64(r.Rlimit)
	case r.Ending == GaveUp && r.Time <= limit:
		return false, r.Time, float64(r.Rlimit)
	case r.Time == 0 || r.Rlimit == 0 && r.Overrun == 0:
		return false, limit, limit.Seconds() * typicalRate
	default:
		share := float64(limit) / float64(r.Time)
		return false, limit + time.Duration(float64(r.Overrun)*min(1, share)), float64(r.Rlimit) * share
	}
}

// later returns the run as it is if it starts this much later.
func (r Run) later(delay time.Duration) Run {
	if r.Ending == TimedOut {
		r.Overrun += delay
	} else {
		r.Time += delay
	}
	return r
}

// Settles reports whether the run says what happens under limit.
func (r Run) Settles(limit time.Duration) bool { return r.Ending != TimedOut || r.Time >= limit }

// limits are the lengths that a slice may have: few, and easy to read.
var limits = func() (all []time.Duration) {
	for scale := 10 * time.Millisecond; scale < 24*time.Hour; scale *= 10 {
		for _, tenths := range []time.Duration{20, 30, 50, 70, 100, 150} {
			all = append(all, scale*tenths/10)
		}
	}
	return all
}()

func limitIndex(atLeast time.Duration) int {
	i := 0
	for i < len(limits)-1 && limits[i] < atLeast {
		i++
	}
	return i
}

// SliceLimit returns the shortest length of a slice that is at least d.
func SliceLimit(d time.Duration) time.Duration { return limits[limitIndex(d)] }

package solver

import (
	"strings"
	"time"
)

// Status says how a trial ended.
type Status string

// The statuses.
const (
	Sat          Status = "sat"
	Unsat        Status = "unsat"
	Done         Status = "done"    // commands other than a check ran to their end
	Unknown      Status = "unknown" // the method gave up or failed within its limit
	Timeout      Status = "timeout"
	OutOfMemory  Status = "memout"
	Crashed      Status = "crash"
	InvalidModel Status = "invalid-model"
	BadFormula   Status = "bad-formula"  // Z3 rejected the query
	BadStrategy  Status = "bad-strategy" // Z3 rejected the method
)

// Decided reports whether s is Sat or Unsat.
func (s Status) Decided() bool { return s == Sat || s == Unsat }

// Result is the outcome of a trial.
type Result struct {
	Status Status
	Rlimit int64         // Z3's count of work, parsing included, as `z3 -st` gives it
	Parse  time.Duration // to read the query
	Wall   time.Duration // to run the method; past the limit if Z3 was slow to stop
	CPU    time.Duration // to run the method and check its answer; zero if it is not known
	Output string        // a script's output, Z3's message for a failure, or the last line that a method echoed

	Probes []float64 // of an inspected goal
	Goal   string    // equal for equal inspected goals
}

// These start an Output. Stores hold them.
const (
	unprovenMark  = "the model could not be evaluated\n"
	blamelessMark = "outside the strategy: "
	abortedMark   = "aborted: "
)

// Proven reports whether the answer is Sat with a model in which the assertions evaluate to true.
func (r Result) Proven() bool { return r.Status == Sat && !strings.HasPrefix(r.Output, unprovenMark) }

// CrashedInStrategy reports whether Z3 crashed while it ran the method, not while it read the query or checked a model.
func (r Result) CrashedInStrategy() bool {
	return r.Status == Crashed && !strings.HasPrefix(r.Output, blamelessMark)
}

// Aborted reports whether the method ended in a way that or-else does not catch, so that nothing after it would run.
func (r Result) Aborted() bool {
	return r.Status == Unknown && strings.HasPrefix(r.Output, abortedMark)
}

// ExitOutOfMemory is the exit status of a Z3 that has run out of memory.
const ExitOutOfMemory = 101

// Death returns the result of a trial whose process ended, with an exit code and its last words, during a stage.
func Death(during Stage, code int, words string, sofar Result) Result {
	result := Result{Status: Crashed, Parse: sofar.Parse, Wall: sofar.Wall, Output: words}
	if during != Solving {
		result.Output = blamelessMark + result.Output
	}
	if code == ExitOutOfMemory {
		result.Status = OutOfMemory
	}
	return result
}

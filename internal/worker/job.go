// Package worker runs Z3 jobs in long-lived child processes, so that a crash, a
// hang or a memory blow-up costs one job and never the caller.
//
// A child is the running program, started again; this package's init takes it
// over. So any program or test that imports the package can use a Pool.
package worker

import (
	"context"
	"crypto/sha256"
	"encoding/hex"
	"strings"
	"time"
)

// Runner runs jobs, here or on other machines. It is safe for concurrent use.
type Runner interface {
	// Run waits for a free slot and runs job. What goes wrong in Z3 is in the
	// Result; an error means that ctx ended or that the runner itself failed.
	Run(ctx context.Context, job Job) (Result, error)
	// Slots returns how many jobs can run at once.
	Slots() int
}

// Kind says what a job does with its formula.
type Kind uint8

// The kinds of job. Each runs in a fresh Z3 context.
const (
	// Solve decides the formula with the strategy, or with plain check-sat if
	// the strategy is empty, and checks any model against the assertions.
	Solve Kind = iota
	// Inspect applies the strategy, if any, and describes the goal that is left.
	Inspect
	// Script runs the formula's text as commands and returns Z3's output.
	Script
)

// Formula is the input of a job. For Solve and Inspect it is declarations and assertions only.
type Formula interface {
	Hash() string // of the text
	Text() string
}

// Text is a Formula held as a string.
type Text string

// Text returns t.
func (t Text) Text() string { return string(t) }

// Hash returns 128 bits of the SHA-256 of t, in hexadecimal.
func (t Text) Hash() string {
	sum := sha256.Sum256([]byte(t))
	return hex.EncodeToString(sum[:16])
}

// Job is one piece of work for Z3.
type Job struct {
	Kind     Kind
	Formula  Formula
	Strategy string        // a tactic expression
	Limit    time.Duration // for the strategy, after parsing; for a Script, for all of it
}

// Status says how a job ended.
type Status string

// The statuses.
const (
	Sat          Status = "sat"
	Unsat        Status = "unsat"
	Done         Status = "done"    // an Inspect or Script job ran to its end
	Unknown      Status = "unknown" // the strategy gave up or failed within its limit
	Timeout      Status = "timeout"
	OutOfMemory  Status = "memout"
	Crashed      Status = "crash"
	InvalidModel Status = "invalid-model"
	BadFormula   Status = "bad-formula"  // Z3 rejected the formula
	BadStrategy  Status = "bad-strategy" // Z3 rejected the strategy
)

// Decided reports whether s is Sat or Unsat.
func (s Status) Decided() bool { return s == Sat || s == Unsat }

// Result is the outcome of a job.
type Result struct {
	Status Status
	Rlimit int64         // Z3's count of work, parsing included, as `z3 -st` gives it
	Parse  time.Duration // to read the formula
	Wall   time.Duration // to run the strategy; past the limit if Z3 was slow to stop
	Output string        // a Script's output, Z3's message for a failure, or the last line that a strategy echoed

	Probes []float64 // Inspect: the value of each of Probes on the goal
	Goal   string    // Inspect: equal for equal goals
}

// These start an Output.
const (
	unprovenMark  = "the model could not be evaluated\n"
	blamelessMark = "outside the strategy: "
)

// Proven reports whether the answer is Sat with a model in which the assertions evaluate to true.
func (r Result) Proven() bool { return r.Status == Sat && !strings.HasPrefix(r.Output, unprovenMark) }

// CrashedInStrategy reports whether Z3 crashed while it ran the strategy, not while it read the formula or checked a model.
func (r Result) CrashedInStrategy() bool {
	return r.Status == Crashed && !strings.HasPrefix(r.Output, blamelessMark)
}

// Probes are the measures of a goal that an Inspect job takes, in order.
// Stored results depend on the order, so only append.
var Probes = []string{
	"size", "num-exprs", "num-consts", "num-bool-consts", "num-arith-consts", "num-bv-consts",
	"arith-max-deg", "arith-avg-deg", "arith-max-bw", "arith-avg-bw",
	"is-unbounded", "is-pb", "is-ilp", "is-propositional", "is-qfbv", "is-qflia", "is-qflra",
	"is-qfnia", "is-qfnra", "has-quantifiers",
}

// Package worker runs Z3 jobs in child processes, so that a crash, a
// hang or a memory blow-up costs one job and never the caller.
//
// With libz3, a child is the running program, started again; this package's init takes
// it over. So any program or test that imports the package can use a Pool. With a z3
// program, each job has a process of its own.
package worker

import (
	"context"
	"crypto/sha256"
	"encoding/hex"
	"time"

	"github.com/fastsmt/fastsmt/internal/solver"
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
	Strategy string        // a tactic expression, or for Solve a method on another solver
	Limit    time.Duration // for the strategy, after parsing; for a Script, for all of it

	// InProgram has the z3 program run the job, if this machine has one. libz3 numbers
	// its terms otherwise, which can change a search, and so its rlimit by a fifth.
	InProgram bool
}

type (
	// Status says how a job ended.
	Status = solver.Status
	// Result is the outcome of a job.
	Result = solver.Result
)

// The statuses, as package solver explains them.
const (
	Sat          = solver.Sat
	Unsat        = solver.Unsat
	Done         = solver.Done
	Unknown      = solver.Unknown
	Timeout      = solver.Timeout
	OutOfMemory  = solver.OutOfMemory
	Crashed      = solver.Crashed
	InvalidModel = solver.InvalidModel
	BadFormula   = solver.BadFormula
	BadStrategy  = solver.BadStrategy
)

// Probes are the measures of a goal that an Inspect job takes, in order.
// Stored results depend on the order, so only append.
var Probes = []string{
	"size", "num-exprs", "num-consts", "num-bool-consts", "num-arith-consts", "num-bv-consts",
	"arith-max-deg", "arith-avg-deg", "arith-max-bw", "arith-avg-bw",
	"is-unbounded", "is-pb", "is-ilp", "is-propositional", "is-qfbv", "is-qflia", "is-qflra",
	"is-qfnia", "is-qfnra", "has-quantifiers",
}

// Package race runs fastsmt's engines beside the user's z3 on one query. They
// change only how soon it is answered, or an unknown into an answer.
package race

import (
	"fmt"
	"io"
	"runtime"
	"sync"
	"time"

	"github.com/fastsmt/fastsmt/internal/solver"
	"github.com/fastsmt/fastsmt/internal/syscalls"
	"github.com/fastsmt/fastsmt/internal/worker"
	"github.com/fastsmt/fastsmt/internal/z3"
)

// Choice says which engines take part.
type Choice string

// The choices, as package solve explains them.
const (
	Auto      Choice = "auto"
	Z3        Choice = "z3"
	Bounded   Choice = "bounded"
	Enumerate Choice = "enumerate"
)

// Alone reports whether the choice is of one engine, in place of Z3.
func (c Choice) Alone() bool { return c == Bounded || c == Enumerate }

// Config is what all races of a conversation have in common.
type Config struct {
	Choice    Choice
	Strategy  string        // that the user has named
	Prior     string        // a file, none, or empty for the shipped one
	Bound     int           // of the bounded engines
	Timeout   time.Duration // for each query, whichever engine has it
	MemoryMiB int
	Solvers   []string // the other solvers, as --solver gives them

	Z3      solver.Z3
	StartZ3 func() (*solver.Process, error) // another like the user's, for Eval
	Notes   *Notes
}

// Notes are the lines for the user that are no replies. They may come from any goroutine.
type Notes struct {
	Warnings       io.Writer // z3's own
	Notices, Trace io.Writer
	mu             sync.Mutex
}

// Warn writes a line to Notices.
func (n *Notes) Warn(message string) { n.Write(n.Notices, "fastsmt: "+message+"\n") }

// Log writes a line to Trace.
func (n *Notes) Log(message string) { n.Write(n.Trace, "fastsmt: "+message+"\n") }

// Write writes text to one of the three, unless that is nil.
func (n *Notes) Write(to io.Writer, text string) {
	if to != nil {
		n.mu.Lock()
		defer n.mu.Unlock()
		_, _ = io.WriteString(to, text) // there is nowhere else to say it
	}
}

// Outcome logs what an engine has made of the check on a line.
func (n *Notes) Outcome(line int32, engine, outcome string, cost time.Duration, detail string) {
	if n.Trace == nil {
		return
	}
	if detail != "" {
		detail = " (" + detail + ")"
	}
	n.Log(fmt.Sprintf("line %d: %s: %s after %v%s", line, engine, outcome, cost.Round(10*time.Microsecond), detail))
}

// The times of a race.
const (
	// Z3 has a first check to itself for this long, so that an easy one gets its very reply and starts nothing else.
	firstLead = 20 * time.Millisecond
	tinyLead  = 100 * time.Millisecond // for a query under tinyQuery bytes, which is more likely than not easy
	tinyQuery = 1 << 10
	// Another engine must read the query too, which costs about a third of this.
	leadPerByte = time.Microsecond
	smallQuery  = 64 << 10 // bytes that are free of that
	// In an incremental session Z3 has what it has learned. Its lead doubles while no other engine wins.
	leastPatience, mostPatience = 100 * time.Millisecond, 3 * time.Second
	// After Z3 has given up, the others go on for this long. In a session that falls to a quarter each time it does not pay.
	overtime = 2 * time.Second
	// Under Z3's own time limit on one core, the others get this part of it, which is within Z3's noise.
	crowdedShare = 20
	// The prior's schedule has this part of it, and gives Z3 turns within that.
	priorShare = 2
	// Less than this is not worth starting anything.
	leastTurn = 30 * time.Millisecond

	// What guarding a slice of Z3's tactics can add to its limit.
	guardTime = 40 * time.Millisecond

	forever = 10 * 365 * 24 * time.Hour
)

// Racer runs the races of one conversation, and learns from each how long Z3 should be left alone.
type Racer struct {
	Terms Terms

	config             Config
	cores              int
	heap               heapBudget
	strategies         *strategies
	patience, overtime time.Duration
	thrift             thrift
	kept               keptSolver
	run                *planRun // on the present query

	hiring  sync.Once
	workers *worker.Pool
}

// New returns a racer that has started nothing yet. Close it when done.
func New(config Config) (*Racer, error) {
	strategies, err := newStrategies(config)
	return &Racer{
		config: config, cores: runtime.GOMAXPROCS(0), heap: heapBudget(syscalls.SpareAddressSpace() / 2),
		strategies: strategies, patience: leastPatience, overtime: overtime,
	}, err
}

// Workers returns a pool for the small questions that engines put to Z3. Any library is quicker at those than a program.
func (r *Racer) Workers() worker.Runner {
	r.hiring.Do(func() {
		choice := solver.Choice{Program: r.config.Z3.Program}
		choice.Library, _ = z3.Load("") // without one, there is a program
		r.workers = worker.Open(choice, worker.Options{MemoryMiB: r.config.MemoryMiB})
	})
	return r.workers
}

// Close stops the workers, and what is left of a plan.
func (r *Racer) Close() {
	r.endPlan()
	if r.kept.Conversation != nil {
		r.kept.Close()
	}
	if r.workers != nil {
		r.workers.Close()
	}
}

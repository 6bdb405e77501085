// Package remote runs Z3 jobs on other machines, through a NATS server with JetStream.
//
// A Runner puts each formula in the object store once, under its hash, and each
// job on a work queue. Serve pulls a job for each free slot, puts the reply on a
// stream that the run reads, and only then acknowledges the job. So JetStream
// delivers a job again if anything dies on the way, and a job is run at least
// once. The Runner takes the first reply to each job, so it is counted once.
package remote

import (
	"fmt"
	"strings"
	"time"

	"github.com/fastsmt/fastsmt/internal/worker"
	"github.com/fastsmt/fastsmt/strategy"
)

// protocol must grow with any change that an older reader would mistake: to the messages, to worker.Result or to worker.Probes.
const protocol = 1

// What fastsmt keeps on the server.
const (
	jobStream     = "FASTSMT_JOBS"
	replyStream   = "FASTSMT_REPLIES"
	formulaBucket = "FASTSMT_FORMULAS"

	formulaLifetime = 24 * time.Hour   // a run that still needs a formula stores it again
	replyLifetime   = 10 * time.Minute // of the replies to a run that has stopped reading
)

// The subjects that are not stored.
const (
	presenceSubject = "fastsmt.workers"
	rollCallSubject = "fastsmt.roll-call"
)

func jobSubject(queue, run string) string { return "fastsmt.jobs." + queue + "." + run }
func replySubject(run string) string      { return "fastsmt.replies." + run }

func cancelSubject(run string, number uint64) string {
	return fmt.Sprintf("fastsmt.cancel.%s.%d", run, number)
}

// dialect is what a run and a worker must share. Each dialect has a queue of
// its own, so a job never reaches a worker with another Z3.
type dialect struct {
	Protocol int
	Z3       string
}

func (d dialect) queue() string {
	return fmt.Sprintf("v%d-z3-%s", d.Protocol, strings.ReplaceAll(d.Z3, ".", "_"))
}

// queueFor returns the queue of the jobs for another solver, which only its workers read, or for "" that of Z3.
func (d dialect) queueFor(solver string) string {
	return strings.TrimSuffix(d.queue()+"-"+strings.ReplaceAll(solver, ".", "_"), "-")
}

// request is a job on the queue. Its subject names the run.
type request struct {
	Number   uint64
	Kind     worker.Kind
	Formula  string // the hash of its text
	Strategy string
	Limit    time.Duration
}

func (r request) otherMethod() *strategy.Strategy {
	return worker.Job{Kind: r.Kind, Strategy: r.Strategy}.OtherMethod()
}

// reply answers a request.
type reply struct {
	Number  uint64
	Outcome outcome
	Result  worker.Result
}

type outcome string

const (
	measured   outcome = "measured"
	handedBack outcome = "handed-back" // the worker is leaving, through no fault of the job
	noFormula  outcome = "no-formula"  // the store has no intact copy
)

// presence is what a worker says of itself at each beat.
type presence struct {
	ID        string
	Name      string
	Dialect   dialect
	Processor string
	Slots     int      // zero when it leaves
	Solvers   []string `json:",omitempty"`
}

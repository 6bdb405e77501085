package worker

import (
	"context"
	"fmt"
	"sync/atomic"
	"syscall"
	"time"

	"github.com/fastsmt/fastsmt/internal/machine"
	"github.com/fastsmt/fastsmt/internal/solver"
	"github.com/fastsmt/fastsmt/internal/z3"
)

// DefaultMemory is the memory limit of a child, in MiB.
const DefaultMemory = 4096

// Options configure a Pool. The zero value is a child for each core, with DefaultMemory or its share of what the control group allows.
type Options struct {
	Jobs      int
	MemoryMiB int
	Warn      func(string) // hears if the machine is busy
	Solvers   []solver.Program
}

// Pool is a Runner with children on this machine. They start on first use.
type Pool struct {
	settings   settings
	load       loadMeter
	reaped     atomic.Int64 // the CPU time of programs that have ended
	hasLibrary bool         // else each job runs in a process of the judge's program
	judge      solver.Z3    // checks the models of other solvers, as it does in solve
	solvers    []solver.Program
	idle       chan *process // a nil stands for a child not yet started
}

// NewPool returns a pool whose children load lib. Close it when done.
func NewPool(lib *z3.Library, options Options) *Pool {
	return Open(solver.Choice{Library: lib}, options)
}

// Open returns a pool that runs the chosen Z3. Close it when done.
func Open(choice solver.Choice, options Options) *Pool {
	if options.Jobs <= 0 {
		options.Jobs = machine.Cores()
	}
	if options.MemoryMiB <= 0 {
		options.MemoryMiB = DefaultMemory
		if all := machine.MemoryMiB(); all > 0 { // the parent needs a part too
			options.MemoryMiB = min(DefaultMemory, max(1, all*3/4/options.Jobs))
		}
	}
	p := &Pool{settings: settings{choice.Path(), options.MemoryMiB}, load: loadMeter{warn: options.Warn}, idle: make(chan *process, options.Jobs)}
	p.judge, p.solvers = solver.Z3{Program: choice.Program}, options.Solvers
	p.hasLibrary = choice.Library != nil
	for range options.Jobs {
		p.idle <- nil
	}
	return p
}

// Provide returns the version of this machine's Z3. If *runner is nil, it puts a pool there, with a job for each core and the solvers of $FASTSMT_SOLVERS.
func Provide(runner *Runner) (z3Version string, release func(), err error) {
	choice, err := solver.ForTrials()
	if err != nil {
		return "", nil, err
	}
	if *runner != nil {
		return choice.Version, func() {}, nil
	}
	solvers, err := solver.Named(nil)
	if err != nil {
		return "", nil, err
	}
	pool := Open(choice, Options{Solvers: solvers})
	*runner = pool
	return choice.Version, pool.Close, nil
}

// Slots returns the number of children.
func (p *Pool) Slots() int { return cap(p.idle) }

// MemoryMiB returns the memory limit of a child.
func (p *Pool) MemoryMiB() int { return p.settings.MemoryMiB }

// Run runs job in a child. When ctx ends, the child is killed.
func (p *Pool) Run(ctx context.Context, job Job) (Result, error) {
	if err := ctx.Err(); err != nil {
		return Result{}, err
	}
	var child *process
	select {
	case child = <-p.idle:
	case <-ctx.Done():
		return Result{}, ctx.Err()
	}
	defer func() { p.idle <- child }()

	if method := job.OtherMethod(); method != nil {
		return p.runOther(ctx, job, method)
	}
	r := request{job.Kind, job.Formula.Text(), job.Strategy, job.Limit}
	if program := p.judge.Program; program != "" && (job.InProgram || !p.hasLibrary) {
		start := time.Now()
		result, err := runInProgram(ctx, program, p.settings.MemoryMiB, r)
		reaped := int64(cpuTime(syscall.RUSAGE_CHILDREN))
		p.load.add(time.Duration(max(0, reaped-p.reaped.Swap(reaped))), time.Since(start))
		return result, err
	}
	if child == nil || child.exited() {
		var err error
		if child, err = startProcess(p.settings, &p.load); err != nil {
			return Result{}, fmt.Errorf("cannot start a Z3 worker: %w", err)
		}
	}
	return child.run(ctx, r)
}

// Close waits for the running jobs and stops the children. The pool starts new ones if it is used again.
func (p *Pool) Close() {
	for range cap(p.idle) {
		if child := <-p.idle; child != nil {
			child.kill()
		}
	}
	for range cap(p.idle) {
		p.idle <- nil
	}
}

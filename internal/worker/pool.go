package worker

import (
	"context"
	"fmt"
	"runtime"

	"github.com/fastsmt/fastsmt/internal/solver"
	"github.com/fastsmt/fastsmt/internal/z3"
)

// DefaultMemory is the memory limit of a child, in MiB.
const DefaultMemory = 4096

// Options configure a Pool. The zero value is a child for each core, with DefaultMemory.
type Options struct {
	Jobs      int
	MemoryMiB int
}

// Pool is a Runner with children on this machine. They start on first use.
type Pool struct {
	settings settings
	program  string        // if set, each job runs in a process of this
	idle     chan *process // a nil stands for a child not yet started
}

// NewPool returns a pool whose children load lib. Close it when done.
func NewPool(lib *z3.Library, options Options) *Pool {
	return Open(solver.Choice{Library: lib}, options)
}

// Open returns a pool that runs the chosen Z3. Close it when done.
func Open(choice solver.Choice, options Options) *Pool {
	if options.Jobs <= 0 {
		options.Jobs = runtime.GOMAXPROCS(0)
	}
	if options.MemoryMiB <= 0 {
		options.MemoryMiB = DefaultMemory
	}
	p := &Pool{settings: settings{choice.Path(), options.MemoryMiB}, idle: make(chan *process, options.Jobs)}
	if choice.Library == nil {
		p.program = choice.Program
	}
	for range options.Jobs {
		p.idle <- nil
	}
	return p
}

// Provide returns the version of this machine's Z3. If *runner is nil, it puts a pool with a job for each core there.
func Provide(runner *Runner) (z3Version string, release func(), err error) {
	choice, err := solver.ForTrials()
	if err != nil {
		return "", nil, err
	}
	if *runner != nil {
		return choice.Version, func() {}, nil
	}
	pool := Open(choice, Options{})
	*runner = pool
	return choice.Version, pool.Close, nil
}

// Slots returns the number of children.
func (p *Pool) Slots() int { return cap(p.idle) }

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

	r := request{job.Kind, job.Formula.Text(), job.Strategy, job.Limit}
	if p.program != "" {
		return runInProgram(ctx, p.program, p.settings.MemoryMiB, r)
	}
	if child == nil || child.exited() {
		var err error
		if child, err = startProcess(p.settings); err != nil {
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

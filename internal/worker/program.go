package worker

import (
	"context"
	"strconv"
	"strings"

	"github.com/fastsmt/fastsmt/internal/solver"
)

// programRun is a z3 program that lives for one job.
type programRun struct {
	process *solver.Process
	done    chan struct{}
	code    int
	words   string
}

func runInProgram(ctx context.Context, program string, memoryMiB int, r request) (Result, error) {
	process, err := solver.Z3{Program: program}.Start([]string{"-in", "-memory:" + strconv.Itoa(memoryMiB)}, false)
	if err != nil {
		return Result{}, err
	}
	run, replies := &programRun{process: process, done: make(chan struct{})}, make(chan reply, solver.Finished+1)
	go run.work(r, replies)
	defer run.kill()
	return supervise(ctx, run, r, replies)
}

func (p *programRun) work(r request, replies chan<- reply) {
	defer close(p.done)
	defer close(replies)
	defer p.process.Close()
	interrupted := false
	report := func(stage solver.Stage, result Result) {
		// An interrupt that comes just after a check, or during any other command, ends the program.
		if interrupted = interrupted || result.Status == Timeout; interrupted || !p.process.Ended() {
			replies <- reply{Stage: stage, Result: result}
		}
	}
	opening := ""
	if r.Kind == Inspect { // Z3 echoes a probe's value as a diagnostic
		opening = `(set-option :diagnostic-output-channel "stdout")`
	}
	p.process.Eval(context.Background(), opening) // its start is no part of parsing
	report(solver.Finished, timed(p.process, r, p.process.CPU, report))
	if !p.process.Ended() {
		p.process.Kill()
		p.process.Wait() // so that its CPU time is counted
	} else {
		exit := p.process.Wait()
		p.code, p.words = exit.Code(), strings.TrimSpace(exit.String()+"\n"+lastWords(p.process.Diagnostics.String()))
	}
}

func (p *programRun) kill() {
	p.process.Kill()
	<-p.done
}

func (p *programRun) death() (int, string) { return p.code, p.words }

// lastWords returns the start of what a dying process wrote to standard error.
func lastWords(diagnostics string) string {
	return strings.ToValidUTF8(strings.TrimSpace(diagnostics[:min(len(diagnostics), 600)]), "")
}

package worker

import (
	"context"
	"encoding/gob"
	"errors"
	"os"
	"os/exec"
	"syscall"
	"time"
)

// What parent and child say to each other: settings once, answered by a reply
// that says the child is ready; then requests, each answered by a reply when the
// formula is parsed, one when the strategy has ended, and a final one.
type (
	settings struct {
		Library   string
		MemoryMiB int
	}
	request struct {
		Kind     Kind
		Text     string
		Strategy string
		Limit    time.Duration
	}
	reply struct {
		Stage  stage
		Result Result
	}
	stage uint8
)

const (
	parsing stage = iota
	solving
	checking
	finished
)

const exitOutOfMemory = 101 // Z3's own code for it

// process is the parent's side of a child.
type process struct {
	command  *exec.Cmd
	requests *gob.Encoder
	replies  chan reply
	done     chan struct{} // closed when the child has been reaped
}

func startProcess(s settings) (*process, error) {
	program, err := os.Executable()
	if err != nil {
		return nil, err
	}
	// This link still works after the binary has been replaced on disk.
	if _, err := os.Stat("/proc/self/exe"); err == nil {
		program = "/proc/self/exe"
	}
	replyReader, replyWriter, err := os.Pipe()
	if err != nil {
		return nil, err
	}
	command := exec.Command(program)
	command.Args = []string{"fastsmt-z3-worker"}
	command.Env = append(os.Environ(), childVariable+"=1")
	command.ExtraFiles = []*os.File{replyWriter}              // Z3 may write to standard output
	command.SysProcAttr = &syscall.SysProcAttr{Setpgid: true} // Ctrl-C is for the parent
	stdin, err := command.StdinPipe()
	if err == nil {
		err = command.Start()
	}
	if err = errors.Join(err, replyWriter.Close()); err != nil {
		return nil, errors.Join(err, replyReader.Close())
	}
	p := &process{command: command, requests: gob.NewEncoder(stdin), replies: make(chan reply, 4), done: make(chan struct{})}
	go p.listen(replyReader)

	_ = p.requests.Encode(s) // a dead child shows below
	switch ready, alive := <-p.replies; {
	case !alive:
		return nil, errors.New(p.command.ProcessState.String())
	case ready.Result.Status != Done:
		p.kill()
		return nil, errors.New(ready.Result.Output)
	}
	return p, nil
}

func (p *process) listen(pipe *os.File) {
	for decoder := gob.NewDecoder(pipe); ; {
		var r reply
		if decoder.Decode(&r) != nil {
			break
		}
		p.replies <- r
	}
	_ = pipe.Close()
	_ = p.command.Wait() // the exit status is read from ProcessState
	close(p.done)
	close(p.replies)
}

func (p *process) exited() bool {
	select {
	case <-p.done:
		return true
	default:
		return false
	}
}

func (p *process) kill() {
	_ = p.command.Process.Kill() // it may be gone already
	<-p.done
}

// grace is how long Z3 may take to notice an interrupt before it is killed.
func grace(limit time.Duration) time.Duration { return 200*time.Millisecond + limit/10 }

func (p *process) run(ctx context.Context, r request) (Result, error) {
	// Parsing and checking a model have no limit of their own, but must not hang.
	patience := 10*time.Second + r.Limit + time.Duration(len(r.Text))*2*time.Microsecond
	watchdog := time.NewTimer(patience)
	defer watchdog.Stop()
	sent := make(chan struct{})
	go func() { // a stopped child would block the write
		_ = p.requests.Encode(r) // a dead child shows below
		close(sent)
	}()
	defer func() { <-sent }()

	var result Result
	for since, reached := time.Now(), parsing; ; {
		select {
		case <-ctx.Done():
			p.kill()
			return Result{}, ctx.Err()
		case <-watchdog.C:
			p.kill()
			return Result{Status: Timeout, Parse: result.Parse, Wall: max(r.Limit, time.Since(since))}, nil
		case next, alive := <-p.replies:
			if !alive {
				return p.death(reached, result.Parse, time.Since(since)), nil
			}
			switch result, reached = next.Result, next.Stage; reached {
			case solving:
				since = time.Now()
				watchdog.Reset(r.Limit + grace(r.Limit))
			case checking:
				watchdog.Reset(patience)
			default:
				return result, nil
			}
		}
	}
}

func (p *process) death(during stage, parse, wall time.Duration) Result {
	result := Result{Status: Crashed, Parse: parse, Wall: wall, Output: p.command.ProcessState.String()}
	if during != solving {
		result.Output = blamelessMark + result.Output
	}
	if p.command.ProcessState.ExitCode() == exitOutOfMemory {
		result.Status = OutOfMemory
	}
	return result
}

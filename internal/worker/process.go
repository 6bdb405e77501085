package worker

import (
	"context"
	"encoding/gob"
	"errors"
	"os"
	"os/exec"
	"strings"
	"syscall"

	"github.com/fastsmt/fastsmt/internal/solver"
)

// What parent and child say to each other: settings once, answered by a reply that
// says the child is ready; then requests, each answered by a reply for each stage.
type settings struct {
	Library   string
	MemoryMiB int
}

// process is the parent's side of a child that has libz3.
type process struct {
	command     *exec.Cmd
	requests    *gob.Encoder
	replies     chan reply
	diagnostics firstBytes
	done        chan struct{} // closed when the child has been reaped
}

// firstBytes keeps the start of a stream, but for Z3's warnings.
type firstBytes struct{ text []byte }

func (f *firstBytes) Write(chunk []byte) (int, error) {
	if len(f.text) < 1<<12 && !strings.HasPrefix(string(chunk), "WARNING") {
		f.text = append(f.text, chunk...)
	}
	return len(chunk), nil
}

func startProcess(s settings, load *loadMeter) (*process, error) {
	replyReader, replyWriter, err := os.Pipe()
	if err != nil {
		return nil, err
	}
	command := exec.Command(solver.Self())
	p := &process{command: command, replies: make(chan reply, 4), done: make(chan struct{})}
	command.Args = []string{"fastsmt-z3-worker"}
	command.Env = append(solver.Environment(), childVariable+"=1")
	command.Stderr = &p.diagnostics
	command.ExtraFiles = []*os.File{replyWriter}              // Z3 may write to standard output
	command.SysProcAttr = &syscall.SysProcAttr{Setpgid: true} // Ctrl-C is for the parent
	stdin, err := command.StdinPipe()
	if err == nil {
		err = command.Start()
	}
	if err = errors.Join(err, replyWriter.Close()); err != nil {
		return nil, errors.Join(err, replyReader.Close())
	}
	p.requests = gob.NewEncoder(stdin)
	go p.listen(replyReader, load)

	_ = p.requests.Encode(s) // a dead child shows below
	switch ready, alive := <-p.replies; {
	case !alive:
		_, words := p.death()
		return nil, errors.New(words)
	case ready.Result.Status != Done:
		p.kill()
		return nil, errors.New(ready.Result.Output)
	}
	return p, nil
}

func (p *process) listen(pipe *os.File, load *loadMeter) {
	for decoder := gob.NewDecoder(pipe); ; {
		var r reply
		if decoder.Decode(&r) != nil {
			break
		}
		load.add(r.CPU, r.Wall)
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

func (p *process) death() (int, string) {
	state := p.command.ProcessState
	return state.ExitCode(), strings.TrimSpace(state.String() + "\n" + lastWords(string(p.diagnostics.text)))
}

func (p *process) run(ctx context.Context, r request) (Result, error) {
	sent := make(chan struct{})
	go func() { // a stopped child would block the write
		_ = p.requests.Encode(r) // a dead child shows in its replies
		close(sent)
	}()
	defer func() { <-sent }()
	return supervise(ctx, p, r, p.replies)
}

package solver

import (
	"bytes"
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"sync"
	"syscall"
	"time"

	"golang.org/x/sys/unix"

	"github.com/fastsmt/fastsmt/internal/smtlib"
	"github.com/fastsmt/fastsmt/internal/syscalls"
)

// Process is a running solver. Its pipes never block and it has no goroutines, so
// passing a reply on costs a few system calls and no switch of threads.
// One goroutine may use it at a time, but any may call Kill, Pause and Resume.
type Process struct {
	Output      bytes.Buffer // received, and not yet taken by the caller
	Diagnostics bytes.Buffer // the same for standard error, unless that is merged

	Poller syscalls.Poller

	pipes    [4]int // its standard streams and its lifeline; -1 once closed
	unsent   []byte
	place    smtlib.Pos
	finished bool // its input is to be closed once all is sent

	mu     sync.Mutex
	pid    int // 0 once it is being reaped
	status Exit
}

// Exit is how a process ended.
type Exit struct{ syscall.WaitStatus }

func (e Exit) String() string {
	if e.Signaled() {
		return "signal: " + e.Signal().String()
	}
	return fmt.Sprintf("exit status %d", e.ExitStatus())
}

// Code returns the exit status as a shell gives it.
func (e Exit) Code() int {
	if e.Signaled() {
		return 128 + int(e.Signal())
	}
	return e.ExitStatus()
}

const (
	stdin = iota
	stdout
	stderr
	lifeline
)

// Start starts z with args. With merged, its standard error is part of Output. Close it when done.
func (z Z3) Start(args []string, merged bool) (*Process, error) {
	path, argv, environment := z.Command(args)
	return Start(path, argv, environment, merged)
}

// Start starts any program as a Process.
func Start(path string, argv, environment []string, merged bool) (*Process, error) {
	p := &Process{pipes: [4]int{-1, -1, -1, -1}, place: smtlib.Pos{Line: 1, Column: 1}}
	var theirs []uintptr
	var err error
	for stream := stdin; err == nil && stream <= lifeline; stream++ {
		if stream == stderr && merged {
			theirs = append(theirs, theirs[stdout])
			continue
		}
		var end int
		if p.pipes[stream], end, err = newPipe(stream == stdin || stream == lifeline); err == nil {
			defer unix.Close(end)
			theirs = append(theirs, uintptr(end))
		}
	}
	if err == nil {
		p.pid, err = syscall.ForkExec(path, argv, &syscall.ProcAttr{Env: environment, Files: theirs, Sys: childAttributes()})
	}
	if err != nil {
		p.closePipes()
		return nil, fmt.Errorf("cannot start %s: %w", path, err)
	}
	killOnHangUp(theirs[lifeline], p.pid)
	return p, nil
}

func newPipe(weWrite bool) (ours, theirs int, err error) {
	var ends [2]int
	if err := closeOnExecPipe(ends[:]); err != nil {
		return -1, -1, err
	}
	if ours, theirs = ends[0], ends[1]; weWrite {
		ours, theirs = theirs, ours
	}
	return ours, theirs, unix.SetNonblock(ours, true)
}

// Send queues text for the process. Flush and Exchange write it.
func (p *Process) Send(text string) {
	p.unsent, p.place = append(p.unsent, text...), p.place.After(text)
}

// Place returns where in its input the process will find the next text that is sent.
func (p *Process) Place() smtlib.Pos { return p.place }

// Finish says that there is no more input.
func (p *Process) Finish() { p.finished = true }

// Backlogged reports whether the process has yet to take some of what was sent.
func (p *Process) Backlogged() bool { return len(p.unsent) > 0 }

// Ended reports whether all of its output has been received.
func (p *Process) Ended() bool { return p.pipes[stdout] < 0 && p.pipes[stderr] < 0 }

// Forever is the wait of an Exchange that has no limit.
const Forever time.Duration = -1

// Exchange writes and reads what it can. If there is nothing to do, it waits that long for
// something, or for the descriptor other (unless negative) to be readable, which it reports.
func (p *Process) Exchange(wait time.Duration, other int) (otherIsReady bool) {
	polled := [4]unix.PollFd{
		{Fd: -1, Events: unix.POLLOUT}, {Fd: int32(p.pipes[stdout]), Events: unix.POLLIN},
		{Fd: int32(p.pipes[stderr]), Events: unix.POLLIN}, {Fd: int32(other), Events: unix.POLLIN},
	}
	if p.Backlogged() {
		polled[stdin].Fd = int32(p.pipes[stdin])
	}
	if err := p.Poller.Poll(polled[:], wait); err != nil {
		return false // a signal; the caller comes back
	}
	if polled[stdin].Revents != 0 {
		p.Flush()
	}
	if polled[stderr].Revents != 0 {
		p.read(stderr, &p.Diagnostics)
	}
	if polled[stdout].Revents != 0 {
		p.read(stdout, &p.Output)
	}
	return polled[3].Revents != 0
}

// Flush writes what the process can take now.
func (p *Process) Flush() {
	if p.Backlogged() {
		switch n, err := syscalls.Write(p.pipes[stdin], p.unsent); {
		case isTemporary(err):
		case err != nil, n == len(p.unsent): // its death shows in its output
			p.unsent = p.unsent[:0]
		default:
			p.unsent = p.unsent[n:]
		}
	}
	if !p.Backlogged() && p.finished {
		p.closePipe(stdin)
	}
}

func (p *Process) read(stream int, into *bytes.Buffer) {
	into.Grow(1 << 14)
	room := into.AvailableBuffer()
	switch n, err := syscalls.Read(p.pipes[stream], room[:cap(room)]); {
	case n > 0:
		into.Write(room[:n])
	case !isTemporary(err):
		p.closePipe(stream)
	}
}

func isTemporary(err error) bool {
	return err != nil && (errors.Is(err, unix.EAGAIN) || errors.Is(err, unix.EINTR))
}

// Marker is a word that no script will hold. Its echo shows how far a process has come.
var Marker = sync.OnceValue(func() string { return "fastsmt-" + rand.Text()[:10] })

// Eval is for a process that was started with -in. If the process ends, it returns what there is.
func (p *Process) Eval(ctx context.Context, commands string) string {
	defer context.AfterFunc(ctx, func() { p.signal(unix.SIGINT) })()
	p.Send(commands + "\n(echo \"" + Marker() + "\")\n")
	p.Flush()
	for searched := 0; ; {
		received := p.Output.Bytes()
		if at := bytes.Index(received[searched:], []byte(Marker())); at < 0 {
			searched = max(0, len(received)-len(Marker()))
		} else if length := bytes.IndexByte(received[searched+at:], '\n'); length >= 0 {
			at += searched
			output := string(bytes.TrimSuffix(received[:at], []byte(`"`))) // a compliant echo prints the quotes
			p.Output.Next(at + length + 1)
			return output
		}
		if p.Ended() {
			return string(p.Output.Next(p.Output.Len()))
		}
		p.Exchange(Forever, -1)
	}
}

// signal goes to the whole group, since the program may be a script around the real one.
func (p *Process) signal(signal syscall.Signal) {
	p.mu.Lock()
	defer p.mu.Unlock()
	if p.pid != 0 {
		_ = unix.Kill(-p.pid, signal) // it may be gone already
	}
}

// CPU returns the time that the process has run for, or zero where the system does not tell.
func (p *Process) CPU() time.Duration {
	p.mu.Lock()
	defer p.mu.Unlock()
	if p.pid == 0 {
		return 0
	}
	return cpuTimeOf(p.pid)
}

// Pause stops the process from using a core until Resume.
func (p *Process) Pause() { p.signal(unix.SIGSTOP) }

// Resume undoes Pause.
func (p *Process) Resume() { p.signal(unix.SIGCONT) }

// Kill ends the process at once.
func (p *Process) Kill() { p.signal(unix.SIGKILL) }

// Wait returns how a process that has Ended did so.
func (p *Process) Wait() Exit {
	p.mu.Lock()
	pid := p.pid
	p.pid = 0
	p.mu.Unlock()
	for pid != 0 {
		if _, err := syscall.Wait4(pid, &p.status.WaitStatus, 0, nil); !errors.Is(err, unix.EINTR) {
			break
		}
	}
	return p.status
}

// Close kills the process, and does not wait for the system to free its memory.
func (p *Process) Close() {
	p.Kill()
	p.closePipes()
	go p.Wait()
}

func (p *Process) closePipes() {
	for stream := range p.pipes {
		p.closePipe(stream)
	}
}

func (p *Process) closePipe(stream int) {
	if p.pipes[stream] >= 0 {
		_ = unix.Close(p.pipes[stream]) // nothing is buffered
		p.pipes[stream] = -1
	}
}

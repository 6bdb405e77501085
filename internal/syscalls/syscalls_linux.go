package syscalls

import (
	"time"
	"unsafe"

	"golang.org/x/sys/unix"
)

// Read is for a descriptor that will not block.
func Read(descriptor int, buffer []byte) (int, error) {
	return transfer(unix.SYS_READ, descriptor, buffer)
}

// Write is for a descriptor that will not block.
func Write(descriptor int, buffer []byte) (int, error) {
	return transfer(unix.SYS_WRITE, descriptor, buffer)
}

func transfer(call uintptr, descriptor int, buffer []byte) (int, error) {
	n, _, errno := unix.RawSyscall(call, uintptr(descriptor), uintptr(unsafe.Pointer(unsafe.SliceData(buffer))), uintptr(len(buffer)))
	if errno != 0 {
		return 0, errno
	}
	return int(n), nil
}

const (
	// Being woken takes about as long as an easy check, so a wait of a few of those is spent asking and yielding.
	spinTime = 200 * time.Microsecond
	// On a busy machine a yield can cost milliseconds, so each spin that fails doubles the waits until the next.
	longestRest = 1 << 13
	// An eager Poller keeps its thread from other goroutines for this long.
	eagerWait = 10 * time.Millisecond
)

// Poll waits for one of polled. A negative wait has no limit.
func (p *Poller) Poll(polled []unix.PollFd, wait time.Duration) error {
	if !p.Eager || wait >= 0 && wait < eagerWait {
		return sleepingPoll(polled, wait)
	}
	if p.rest = max(0, p.rest-1); p.rest == 0 && p.spin(polled) || rawPoll(polled, eagerWait) {
		return nil
	}
	if wait > 0 {
		wait -= eagerWait
	}
	return sleepingPoll(polled, wait)
}

func (p *Poller) spin(polled []unix.PollFd) bool {
	for start := time.Now(); time.Since(start) < spinTime; {
		if rawPoll(polled, 0) {
			p.penalty -= (p.penalty + 63) / 64
			return true
		}
		_, _, _ = unix.RawSyscall(unix.SYS_SCHED_YIELD, 0, 0, 0) // it cannot fail
	}
	p.penalty = min(2*p.penalty+2, longestRest)
	p.rest = p.penalty
	return false
}

// rawPoll reports whether something is ready.
func rawPoll(polled []unix.PollFd, wait time.Duration) bool {
	limit := unix.NsecToTimespec(wait.Nanoseconds())
	ready, _, errno := unix.RawSyscall6(unix.SYS_PPOLL, uintptr(unsafe.Pointer(&polled[0])), uintptr(len(polled)), uintptr(unsafe.Pointer(&limit)), 0, 0, 0)
	return errno == 0 && ready > 0
}

// Package syscalls has the system calls of a relay between pipes, made cheap where the system allows.
//
// Go tells its scheduler of each system call, and a thread of the scheduler's then wakes every
// 20 µs to look after it. Beside Z3's 50 µs for an easy check, that costs more than the relay does.
package syscalls

import (
	"time"

	"golang.org/x/sys/unix"
)

// Poller waits for descriptors.
type Poller struct {
	// Eager is for a caller with no other goroutines at work. It then keeps its thread through
	// short waits, and where the next one is likely to be very short, it does not sleep at all.
	Eager bool

	rest, penalty int // waits to sleep through: from now on, and after the next spin that fails
}

// sleepingPoll is poll as the scheduler likes it. A negative wait has no limit.
func sleepingPoll(polled []unix.PollFd, wait time.Duration) error {
	milliseconds := -1
	if wait >= 0 {
		milliseconds = int((min(wait, time.Hour) + time.Millisecond - 1) / time.Millisecond)
	}
	_, err := unix.Poll(polled, milliseconds)
	return err
}

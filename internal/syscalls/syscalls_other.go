//go:build !linux

package syscalls

import (
	"time"

	"golang.org/x/sys/unix"
)

// Read is for a descriptor that will not block.
func Read(descriptor int, buffer []byte) (int, error) { return unix.Read(descriptor, buffer) }

// Write is for a descriptor that will not block.
func Write(descriptor int, buffer []byte) (int, error) { return unix.Write(descriptor, buffer) }

// Poll waits for one of polled. A negative wait has no limit.
func (*Poller) Poll(polled []unix.PollFd, wait time.Duration) error {
	return sleepingPoll(polled, wait)
}

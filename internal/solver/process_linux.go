package solver

import (
	"syscall"

	"golang.org/x/sys/unix"
)

// childAttributes keep Ctrl-C for the parent, and end the child with the parent in whatever way that ends.
func childAttributes() *syscall.SysProcAttr {
	return &syscall.SysProcAttr{Setpgid: true, Pdeathsig: syscall.SIGKILL}
}

func closeOnExecPipe(ends []int) error { return unix.Pipe2(ends, unix.O_CLOEXEC) }

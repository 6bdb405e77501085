package solver

import (
	"syscall"
	"time"

	"golang.org/x/sys/unix"
)

// childAttributes keep Ctrl-C for the parent, and end the child with the parent in whatever way that ends.
func childAttributes() *syscall.SysProcAttr {
	return &syscall.SysProcAttr{Setpgid: true, Pdeathsig: syscall.SIGKILL}
}

func closeOnExecPipe(ends []int) error { return unix.Pipe2(ends, unix.O_CLOEXEC) }

// killOnHangUp has the system kill a whole group when our end of a pipe closes. That reaches
// the solver behind a script, which the signal at a parent's death does not.
func killOnHangUp(theirEnd uintptr, group int) {
	for _, setting := range [][2]int{{unix.F_SETOWN, -group}, {unix.F_SETSIG, int(unix.SIGKILL)}, {unix.F_SETFL, unix.O_ASYNC}} {
		if _, err := unix.FcntlInt(theirEnd, setting[0], setting[1]); err != nil {
			return
		}
	}
}

func limitMemory(pid int, bytes uint64) {
	_ = unix.Prlimit(pid, unix.RLIMIT_DATA, &unix.Rlimit{Cur: bytes, Max: bytes}, nil) // a lower limit stays
}

func cpuTimeOf(pid int) time.Duration {
	const schedulerClock = 2 // as clock_getcpuclockid(3) numbers a process's clock
	var spent unix.Timespec
	_ = unix.ClockGettime(int32(^pid<<3|schedulerClock), &spent) // else it stays zero
	return time.Duration(spent.Nano())
}

//go:build !linux

package solver

import (
	"syscall"
	"time"
)

// childAttributes keep Ctrl-C for the parent. If the parent is killed, the child ends with its check.
func childAttributes() *syscall.SysProcAttr { return &syscall.SysProcAttr{Setpgid: true} }

func closeOnExecPipe(ends []int) error {
	syscall.ForkLock.RLock()
	defer syscall.ForkLock.RUnlock()
	err := syscall.Pipe(ends)
	if err == nil {
		syscall.CloseOnExec(ends[0])
		syscall.CloseOnExec(ends[1])
	}
	return err
}

func killOnHangUp(uintptr, int) {}

func limitMemory(int, uint64) {}

func cpuTimeOf(int) time.Duration { return 0 }

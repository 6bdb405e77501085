package worker

import (
	"bytes"
	"os"
	"runtime"
	"strconv"
	"syscall"
)

// residentMemory returns this process's resident bytes, or their peak where the system tells no more.
func residentMemory() int64 {
	// On Linux the peak is inherited from the parent, so it would count the parent's memory.
	if statm, err := os.ReadFile("/proc/self/statm"); err == nil {
		if fields := bytes.Fields(statm); len(fields) > 1 {
			pages, _ := strconv.ParseInt(string(fields[1]), 10, 64) // the kernel wrote it
			return pages * int64(os.Getpagesize())
		}
	}
	var usage syscall.Rusage
	if syscall.Getrusage(syscall.RUSAGE_SELF, &usage) != nil {
		return 0
	}
	if runtime.GOOS == "darwin" {
		return usage.Maxrss
	}
	return usage.Maxrss << 10
}

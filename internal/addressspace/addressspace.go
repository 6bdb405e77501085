// Package addressspace starts the importing program again with one malloc
// arena if its address space is limited, as Why3 and job schedulers do to a
// solver. glibc otherwise reserves 64 MiB for each of Go's threads, which leaves
// no room to load Z3.
//
// It imports next to nothing, so that it runs before other packages take memory.
package addressspace

import (
	"os"
	"runtime"
	"syscall"
)

func init() {
	const arenas = "MALLOC_ARENA_MAX"
	var limit syscall.Rlimit
	if runtime.GOOS != "linux" || os.Getenv(arenas) != "" ||
		syscall.Getrlimit(syscall.RLIMIT_AS, &limit) != nil || limit.Cur == ^uint64(0) {
		return
	}
	_ = syscall.Exec("/proc/self/exe", os.Args, append(os.Environ(), arenas+"=1")) // if it fails, go on as we are
}

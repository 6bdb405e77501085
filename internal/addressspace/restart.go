//go:build linux

package addressspace

// This file imports next to nothing, so that it runs before other packages take memory.
import (
	"os"
	"syscall"
)

const arenas = "MALLOC_ARENA_MAX"

// init starts the program again with the limit in its environment, since glibc reads that only at the start.
func init() {
	var limit syscall.Rlimit
	if os.Getenv(arenas) != "" || syscall.Getrlimit(syscall.RLIMIT_AS, &limit) != nil || limit.Cur == ^uint64(0) {
		return
	}
	_ = syscall.Exec("/proc/self/exe", os.Args, append(os.Environ(), arenas+"=1")) // if it fails, go on as we are
}

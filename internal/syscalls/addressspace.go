package syscalls

import (
	"math"
	"runtime"

	"golang.org/x/sys/unix"
)

// reserved is the address space that Go's runtime and a few threads take before any work.
const reserved = 920 << 20

// SpareAddressSpace returns how many bytes `ulimit -v` leaves this program for its heap and for more threads.
// Go cannot recover from running out of them.
func SpareAddressSpace() int {
	var limit unix.Rlimit
	if unix.Getrlimit(unix.RLIMIT_AS, &limit) != nil {
		return math.MaxInt
	}
	return max(0, int(min(limit.Cur, math.MaxInt))-reserved)
}

// Each core gets a thread with 8 MiB of stack, and Why3 allows too little for many.
// This cannot wait for main, since the first garbage collection starts them all.
func init() {
	const heap, perCore = 128 << 20, 32 << 20
	if most := 2 + max(0, SpareAddressSpace()-heap)/perCore; most < runtime.GOMAXPROCS(0) {
		runtime.GOMAXPROCS(most)
	}
}

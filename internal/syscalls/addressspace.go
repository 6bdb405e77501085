package syscalls

import (
	"math"
	"runtime"

	"golang.org/x/sys/unix"
)

// reserved is the address space that Go's runtime and a few threads take before any work.
const reserved = 880 << 20

// SpareAddressSpace returns how many bytes `ulimit -v` leaves this program for its heap and for more threads.
// Go cannot recover from running out of them.
func SpareAddressSpace() int {
	var limit unix.Rlimit
	if unix.Getrlimit(unix.RLIMIT_AS, &limit) != nil {
		return math.MaxInt
	}
	return max(0, int(min(limit.Cur, math.MaxInt))-reserved)
}

// FitThreads has the whole program use no more cores than it has address space for. Why3 allows too little for many.
func FitThreads() {
	const perCore = 256 << 20 // a thread's stack and its share of the heap
	if most := 2 + SpareAddressSpace()/perCore; most < runtime.GOMAXPROCS(0) {
		runtime.GOMAXPROCS(most)
	}
}

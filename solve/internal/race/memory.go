package race

import (
	"runtime"
	"runtime/metrics"
)

// heapBudget is the bytes that the engines may fill. Past them a limit on address space,
// as Why3 sets one, could end this process and with it an answer that z3 would have given.
type heapBudget int

const (
	heapPerByte = 100     // of a query, to read it as terms
	ampleHeap   = 1 << 40 // is never reached, so it is not watched
)

func (b heapBudget) admits(q *Query) bool {
	most := int(b) / heapPerByte
	return b >= ampleHeap || q.size(most) < most
}

func (b heapBudget) isSpent() bool {
	if b >= ampleHeap || heapBytes() < int(b) {
		return false
	}
	runtime.GC()
	return heapBytes() > int(b)/2
}

func heapBytes() int {
	sample := []metrics.Sample{{Name: "/memory/classes/heap/objects:bytes"}}
	metrics.Read(sample)
	return int(sample[0].Value.Uint64())
}

package z3

import (
	"runtime"
	"sync"

	"github.com/ebitengine/purego"
)

// A context starts by filling about 18 MiB of tables, and most of that time goes
// to page faults. Huge pages make a few faults of several thousand.
const (
	warmBytes = 24 << 20

	trimThreshold = ^uintptr(0) // glibc's M_TRIM_THRESHOLD, -1
	mmapThreshold = ^uintptr(2) // M_MMAP_THRESHOLD, -3
	hugePages     = 14          // MADV_HUGEPAGE
)

var warmOnce sync.Once

// NewQuickContext is NewContext for a process that may live only milliseconds. With glibc,
// its first call makes malloc keep up to 48 MiB of freed memory instead of returning it.
func (l *Library) NewQuickContext() *Context {
	runtime.LockOSThread() // each thread has a heap of its own
	defer runtime.UnlockOSThread()
	warmOnce.Do(warmHeap)
	return l.NewContext()
}

func warmHeap() {
	functions := map[string]uintptr{}
	for _, name := range []string{"gnu_get_libc_version", "mallopt", "malloc", "madvise", "free"} {
		address, err := purego.Dlsym(purego.RTLD_DEFAULT, name)
		if functions[name] = address; err != nil {
			return
		}
	}
	purego.SyscallN(functions["mallopt"], mmapThreshold, warmBytes+1<<20)
	purego.SyscallN(functions["mallopt"], trimThreshold, 2*warmBytes)
	if block, _, _ := purego.SyscallN(functions["malloc"], warmBytes); block != 0 {
		const alignment = 1<<16 - 1 // enough for any page size
		purego.SyscallN(functions["madvise"], (block+alignment)&^alignment, warmBytes-2<<16, hugePages)
		purego.SyscallN(functions["free"], block)
	}
}

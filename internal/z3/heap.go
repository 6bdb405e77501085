package z3

import "github.com/ebitengine/purego"

// KeepFreedMemory is for a process that makes one context after another. Each fills about 18 MiB
// of tables, and most of that time goes to page faults. With glibc, malloc then keeps the pages for the next.
func KeepFreedMemory() {
	const (
		trimThreshold = ^uintptr(0) // M_TRIM_THRESHOLD, -1
		mmapThreshold = ^uintptr(2) // M_MMAP_THRESHOLD, -3
	)
	_, notGlibc := purego.Dlsym(purego.RTLD_DEFAULT, "gnu_get_libc_version")
	if mallopt, err := purego.Dlsym(purego.RTLD_DEFAULT, "mallopt"); err == nil && notGlibc == nil {
		purego.SyscallN(mallopt, mmapThreshold, 24<<20)
		purego.SyscallN(mallopt, trimThreshold, 64<<20)
	}
}

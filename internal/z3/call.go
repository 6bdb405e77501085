package z3

import (
	"runtime"
	"slices"
	"sync"
	"unsafe"

	"github.com/ebitengine/purego"
	"golang.org/x/sys/unix"
)

// address resolves a function on first use, which keeps start-up short.
func (l *Library) address(name string) uintptr {
	if known, ok := l.symbols.Load(name); ok {
		return known.(uintptr)
	}
	address, err := purego.Dlsym(l.handle, name)
	if err != nil {
		panic("libz3 " + l.Version + " has no " + name)
	}
	l.symbols.Store(name, address)
	return address
}

// call calls a function whose arguments and result are handles or integers.
//
//go:uintptrescapes
func (l *Library) call(name string, args ...uintptr) uintptr {
	result, _, _ := purego.SyscallN(l.address(name), args...)
	return result
}

// callWithText calls a function that takes handles, then C strings.
func (l *Library) callWithText(name string, handles []uintptr, texts ...string) uintptr {
	var pinner runtime.Pinner
	defer pinner.Unpin()
	args := slices.Clone(handles)
	for _, text := range texts {
		terminated := &append([]byte(text), 0)[0]
		pinner.Pin(terminated)
		args = append(args, uintptr(unsafe.Pointer(terminated)))
	}
	return l.call(name, args...)
}

// goString copies a C string.
func goString(address uintptr) string {
	return unix.BytePtrToString(*(**byte)(unsafe.Pointer(&address)))
}

// fileOf returns the file of the library that holds address.
func fileOf(address uintptr, fallback string) string {
	dladdr, err := purego.Dlsym(purego.RTLD_DEFAULT, "dladdr")
	if err != nil {
		return fallback
	}
	var info [4]uintptr // Dl_info starts with the file's name
	if ok, _, _ := purego.SyscallN(dladdr, address, uintptr(unsafe.Pointer(&info))); uint32(ok) == 0 {
		return fallback
	}
	return goString(info[0])
}

// Z3 puts in its own SIGINT handler while it solves, and restores the old one
// without the flags that Go's runtime needs. keepInterruptHandler returns a
// function that restores it whole.
func keepInterruptHandler() (restore func()) {
	sigaction := sigactionAddress()
	if sigaction == 0 {
		return func() {}
	}
	interrupts.Lock()
	defer interrupts.Unlock()
	if interrupts.users++; interrupts.users == 1 {
		purego.SyscallN(sigaction, uintptr(unix.SIGINT), 0, uintptr(unsafe.Pointer(&interrupts.saved)))
	}
	return func() {
		interrupts.Lock()
		defer interrupts.Unlock()
		interrupts.users--
		purego.SyscallN(sigaction, uintptr(unix.SIGINT), uintptr(unsafe.Pointer(&interrupts.saved)), 0)
	}
}

var interrupts struct {
	sync.Mutex
	users int
	saved [32]uint64 // room for struct sigaction on any system
}

var sigactionAddress = sync.OnceValue(func() uintptr {
	address, _ := purego.Dlsym(purego.RTLD_DEFAULT, "sigaction") // zero if missing
	return address
})

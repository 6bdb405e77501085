// Package z3 is the only code that touches libz3, which it loads at run time.
//
// A fault in Z3 takes its process down. Use internal/worker for anything that
// must survive one.
package z3

import (
	"cmp"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"sync"
	"unsafe"

	"github.com/ebitengine/purego"
)

// The environment variables that select the library, and the z3 program.
const (
	PathVariable    = "FASTSMT_LIBZ3"
	ProgramVariable = "FASTSMT_Z3"
)

const howToInstall = "install Z3 4.8.12 or newer with `apt install libz3-4`, `brew install z3` or " +
	"`pip install z3-solver`, or name the library with --libz3 or " + PathVariable

// Library is a loaded libz3.
type Library struct {
	Path    string
	Version string // such as 4.8.12
	handle  uintptr

	symbols sync.Map // name to address

	counting sync.Mutex // also held while global parameters change
	contexts int
}

var (
	loading sync.Mutex
	loaded  = map[string]*Library{}
)

// Load loads the library at path. With an empty path it takes $FASTSMT_LIBZ3, or else the first usable
// one of that beside the user's z3 program, an active Python environment's, the system's, Homebrew's and pip's.
func Load(path string) (*Library, error) {
	if path == "" {
		path = os.Getenv(PathVariable)
	}
	loading.Lock()
	defer loading.Unlock()
	if lib := loaded[path]; lib != nil {
		return lib, nil
	}
	lib, err := find(path)
	if err != nil {
		return nil, fmt.Errorf("%w; %s", err, howToInstall)
	}
	loaded[path] = lib
	return lib, nil
}

func find(path string) (*Library, error) {
	if path != "" {
		return open(path)
	}
	var failure error
	program, _ := exec.LookPath(cmp.Or(os.Getenv(ProgramVariable), "z3")) // without one, there are the other places
	for candidate := range candidates(program) {
		lib, err := open(candidate)
		if err == nil {
			return lib, nil
		}
		// That a bare name is missing is no news.
		if failure == nil && (filepath.IsAbs(candidate) || errors.Is(err, errTooOld)) {
			failure = err
		}
	}
	return nil, cmp.Or(failure, errors.New("libz3 was not found"))
}

// LoadVersion returns a library of the same version as a z3 program, or nil.
func LoadVersion(version, program string) *Library {
	paths := candidates(program)
	if named := os.Getenv(PathVariable); named != "" {
		paths = slices.Values([]string{named})
	}
	for path := range paths {
		if lib, err := Load(path); err == nil && lib.Version == version {
			return lib
		}
	}
	if lib, err := Load(""); err == nil && lib.Version == version { // program may be a script that starts the z3 on PATH
		return lib
	}
	return nil
}

var errTooOld = errors.New("too old")

// CheckSupported returns an error if the Z3 at path has a version from before 4.8.12.
func CheckSupported(path, version string) error {
	if compareVersions(version, "4.8.12") < 0 {
		return fmt.Errorf("%s is Z3 %s, which is %w", path, version, errTooOld)
	}
	return nil
}

func open(path string) (*Library, error) {
	handle, err := purego.Dlopen(path, purego.RTLD_LAZY|purego.RTLD_LOCAL)
	if err != nil {
		return nil, fmt.Errorf("cannot load libz3: %w", err)
	}
	address, err := purego.Dlsym(handle, "Z3_get_version")
	if err != nil {
		return nil, fmt.Errorf("%s is not a Z3 library", path)
	}
	var getVersion func(major, minor, patch, revision *uint32)
	purego.RegisterFunc(&getVersion, address)
	var major, minor, patch, revision uint32
	getVersion(&major, &minor, &patch, &revision)
	lib := &Library{Path: fileOf(address, path), Version: fmt.Sprintf("%d.%d.%d", major, minor, patch), handle: handle}
	if err := CheckSupported(lib.Path, lib.Version); err != nil {
		return nil, err
	}
	return lib, nil
}

// HasGlobal reports whether SetGlobal knows a parameter.
func (l *Library) HasGlobal(name string) bool {
	_, known := l.global(name)
	return known
}

func (l *Library) global(name string) (value string, known bool) {
	var text uintptr
	terminated := append([]byte(name), 0)
	if found := l.call("Z3_global_param_get", uintptr(unsafe.Pointer(&terminated[0])), uintptr(unsafe.Pointer(&text))); uint8(found) == 0 {
		return "", false
	}
	return goString(text), true
}

// SetGlobal sets a parameter for the whole process, as name=value does on Z3's command line.
func (l *Library) SetGlobal(name, value string) {
	l.counting.Lock()
	defer l.counting.Unlock()
	l.setGlobal(name, value)
}

func (l *Library) setGlobal(name, value string) {
	l.callWithText("Z3_global_param_set", nil, name, value)
}

// ResetGlobals undoes SetGlobal, and the set-option commands that act on the whole process.
func (l *Library) ResetGlobals() {
	l.counting.Lock()
	defer l.counting.Unlock()
	// Newer versions take the default of 0 to mean that the limit stays as it is.
	l.setGlobal("memory_max_size", "4294967295")
	l.call("Z3_global_param_reset_all")
}

// Package z3 is the only code that touches libz3, which it loads at run time.
//
// A fault in Z3 takes its process down. Use internal/worker for anything that
// must survive one.
package z3

import (
	"errors"
	"fmt"
	"os"
	"sync"

	"github.com/ebitengine/purego"
)

// PathVariable names the environment variable that selects the library.
const PathVariable = "FASTSMT_LIBZ3"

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

// Load loads the library at path. With an empty path it takes $FASTSMT_LIBZ3, or
// else the first usable one of the system's, Homebrew's and pip's.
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
	failure := errors.New("libz3 was not found")
	for candidate := range candidates {
		lib, err := open(candidate)
		if err == nil {
			return lib, nil
		}
		if errors.Is(err, errTooOld) {
			failure = err
		}
	}
	return nil, failure
}

var errTooOld = errors.New("too old")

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
	if !supported(major, minor, patch) {
		return nil, fmt.Errorf("%s is Z3 %s, which is %w", lib.Path, lib.Version, errTooOld)
	}
	return lib, nil
}

func supported(major, minor, patch uint32) bool {
	return major*1_000_000+minor*1000+patch >= 4_008_012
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
	l.call("Z3_global_param_reset_all")
}

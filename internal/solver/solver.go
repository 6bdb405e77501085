// Package solver talks SMT-LIB to Z3, be it the user's program or libz3, and to other solvers. It finds
// them, runs them as processes, and is the one place where a method is tried on a query and its answer checked.
package solver

import (
	"context"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"

	"github.com/fastsmt/fastsmt/internal/z3"
)

// Interpreter is something that answers SMT-LIB: a Process, or a context of libz3.
type Interpreter interface {
	// Eval runs commands and returns what they print. When ctx ends, a check is interrupted.
	Eval(ctx context.Context, commands string) string
}

// ProgramVariable names the environment variable that selects the z3 program.
const ProgramVariable = z3.ProgramVariable

// callersVariable lists the programs that fastsmt has started on the way to this
// process. One of them may be a copy of fastsmt, or a script that leads back to it.
const callersVariable = "FASTSMT_STARTED_AS_Z3"

// Z3 is something that behaves as the z3 program does.
type Z3 struct {
	Program string // if empty, this program stands in for it with libz3
}

// Find returns the Z3 that the user means: program, else $FASTSMT_Z3, else a library
// that they name, else the first z3 on PATH that is not this program, else any library.
func Find(program string) (Z3, error) {
	path, err := namedProgram(program)
	if path != "" || err != nil {
		return Z3{path}, err
	}
	if os.Getenv(z3.PathVariable) != "" {
		_, err = z3.Load("")
		return Z3{}, err
	}
	if path = programOnPath(); path == "" {
		if _, err = z3.Load(""); err != nil {
			err = fmt.Errorf("there is no z3 program on PATH, and %w", err)
		}
	}
	return Z3{path}, err
}

// Version asks z for its version. That is "" if it cannot be run.
func (z Z3) Version(ctx context.Context) string {
	process, err := z.Start([]string{"-in"}, false)
	if err != nil {
		return ""
	}
	defer process.Close()
	return VersionOf(ctx, process)
}

// VersionOf asks a running z3 for its version.
func VersionOf(ctx context.Context, z3 *Process) string {
	return strings.TrimSuffix(strings.TrimPrefix(z3.Eval(ctx, "(get-info :version)"), `(:version "`), "\")\n")
}

// IsNested reports whether fastsmt has started this process, taking it for Z3.
func IsNested() bool { return os.Getenv(callersVariable) != "" }

func namedProgram(name string) (string, error) {
	if name == "" {
		name = os.Getenv(ProgramVariable)
	}
	if name == "" {
		return "", nil
	}
	path, err := exec.LookPath(name)
	if err != nil {
		for errors.Unwrap(err) != nil {
			err = errors.Unwrap(err)
		}
		return "", fmt.Errorf("cannot run %s: %w; name a z3 program with --z3 or $%s", name, err, ProgramVariable)
	}
	if path, err = filepath.Abs(path); err != nil || leadsBack(path) {
		return "", err
	}
	return path, nil
}

func programOnPath() string {
	for _, folder := range filepath.SplitList(os.Getenv("PATH")) {
		if !filepath.IsAbs(folder) {
			continue
		}
		if path, err := exec.LookPath(filepath.Join(folder, "z3")); err == nil && !leadsBack(path) {
			return path
		}
	}
	return ""
}

func leadsBack(path string) bool {
	self, _ := os.Stat(Self()) // without it, callersVariable still ends a loop
	info, _ := os.Stat(path)
	return os.SameFile(info, self) || slices.Contains(filepath.SplitList(os.Getenv(callersVariable)), path)
}

// Self returns a path that starts this program again.
func Self() string {
	// This link still works after the binary has been replaced on disk.
	if _, err := os.Stat("/proc/self/exe"); err == nil {
		return "/proc/self/exe"
	}
	path, _ := os.Executable() // starting it then fails, and says why
	return path
}

// Command returns what to execute to run z with args.
func (z Z3) Command(args []string) (path string, argv, environment []string) {
	if z.Program == "" {
		return Self(), append([]string{"fastsmt-libz3"}, args...), append(Environment(), libraryVariable+"=1")
	}
	callers := strings.Join(append(filepath.SplitList(os.Getenv(callersVariable)), z.Program), string(filepath.ListSeparator))
	environment = slices.DeleteFunc(Environment(), func(entry string) bool { return strings.HasPrefix(entry, callersVariable+"=") })
	return z.Program, append([]string{z.Program}, args...), append(environment, callersVariable+"="+callers)
}

// Environment returns the environment for a child that runs Z3. Z3 starts by filling
// some 18 MiB of tables, and with huge pages that takes a few page faults in place of thousands.
// The thresholds keep those tables in one heap, which huge pages fit better; glibc itself raises them this far over time.
func Environment() []string {
	if os.Getenv("GLIBC_TUNABLES") != "" {
		return os.Environ()
	}
	return append(os.Environ(), "GLIBC_TUNABLES=glibc.malloc.hugetlb=1:glibc.malloc.mmap_threshold=33554432:glibc.malloc.trim_threshold=67108864")
}

package z3

import (
	"os"
	"path/filepath"
	"runtime"
	"slices"
)

// candidates yields the places where libz3 may be, best first.
func candidates(yield func(string) bool) {
	names := []string{"libz3.so.4", "libz3.so"}
	if runtime.GOOS == "darwin" {
		names = []string{"libz3.dylib"}
	}
	for _, name := range names {
		if !yield(name) {
			return
		}
	}
	folders := []string{
		"/usr/lib64", "/usr/lib/*-linux-gnu", "/usr/local/lib", "/opt/homebrew/lib", "/home/linuxbrew/.linuxbrew/lib",
	}
	prefixes := []string{os.Getenv("VIRTUAL_ENV"), os.Getenv("CONDA_PREFIX")}
	if home, err := os.UserHomeDir(); err == nil {
		prefixes = append(prefixes, home+"/.local", home+"/Library/Python/*", home+"/.pyenv/versions/*")
	}
	for _, prefix := range append(prefixes, "/usr/local", "/opt/homebrew", "/usr") {
		if prefix != "" {
			folders = append(folders, prefix+"/lib/python*/*-packages/z3/lib")
		}
	}
	for _, folder := range folders {
		matches, _ := filepath.Glob(folder + "/" + names[len(names)-1] + "*") // a bad pattern matches nothing
		for _, match := range slices.Backward(matches) {
			if !yield(match) {
				return
			}
		}
	}
}

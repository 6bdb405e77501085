package z3

import (
	"cmp"
	"iter"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strconv"
	"strings"
)

// candidates yields the places where libz3 may be, best first: beside program unless
// that is empty, in an active Python environment, the system's, and then wherever installers put one.
func candidates(program string) iter.Seq[string] {
	names := []string{"libz3.so.4", "libz3.so"}
	if runtime.GOOS == "darwin" {
		names = []string{"libz3.dylib"}
	}
	const pip = "/lib/python*/*-packages/z3/lib"
	var near []string
	if target, err := filepath.EvalSymlinks(program); program != "" && err == nil {
		folder := filepath.Dir(target)
		near = append(near, folder, folder+"/../lib", folder+"/.."+pip)
	}
	for _, prefix := range []string{os.Getenv("VIRTUAL_ENV"), os.Getenv("CONDA_PREFIX")} {
		if prefix != "" {
			near = append(near, prefix+pip, prefix+"/lib")
		}
	}
	far := []string{"/usr/lib64", "/usr/lib/*-linux-gnu", "/usr/local/lib", "/opt/homebrew/lib", "/home/linuxbrew/.linuxbrew/lib"}
	if home, err := os.UserHomeDir(); err == nil {
		far = append(far, home+"/.local"+pip, home+"/Library/Python/*"+pip, home+"/.pyenv/versions/*"+pip)
	}
	far = append(far, "/usr/local"+pip, "/opt/homebrew"+pip, "/usr"+pip)

	return func(yield func(string) bool) {
		all := func(paths []string) bool {
			return !slices.ContainsFunc(paths, func(path string) bool { return !yield(path) })
		}
		search := func(folders []string) bool {
			return !slices.ContainsFunc(folders, func(folder string) bool {
				matches, _ := filepath.Glob(folder + "/" + names[len(names)-1] + "*") // a bad pattern matches nothing
				slices.SortStableFunc(matches, func(a, b string) int { return compareVersions(b, a) })
				return !all(matches)
			})
		}
		_ = search(near) && all(names) && search(far)
	}
}

// compareVersions orders texts by the numbers in them, so that 4.12 comes after 4.8.
func compareVersions(a, b string) int {
	numbers := func(text string) []string {
		return strings.FieldsFunc(text, func(c rune) bool { return c < '0' || c > '9' })
	}
	return slices.CompareFunc(numbers(a), numbers(b), func(a, b string) int {
		x, _ := strconv.Atoi(a) // they are digits
		y, _ := strconv.Atoi(b)
		return cmp.Compare(x, y)
	})
}

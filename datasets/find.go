package datasets

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/fastsmt/fastsmt/internal/smtlib"
)

// file is a script or an archive.
type file struct {
	path   string
	folder string // that holds it, unless the user named that folder or the file
}

// finder lists the files that the user's paths stand for.
type finder struct {
	files  []file
	faults []error
}

func (f *finder) take(path string) error {
	_, err := os.Stat(path)
	if list, isList := strings.CutPrefix(path, "@"); isList && err != nil {
		return f.takeList(list)
	}
	if err != nil {
		return fmt.Errorf("%s: %w", path, errors.Unwrap(err))
	}
	if hasSuffix(path, ".xz", ".txz", ".bz2", ".tbz2", ".7z", ".rar") {
		return fmt.Errorf("%s: only zip and tar archives are read, the latter plain or with gzip or zstd; unpack it, and name the folder", path)
	}
	f.find(path, "", map[string]bool{})
	return nil
}

// takeList takes the path on each line of a file. A relative one is looked for beside the list, and then in the working folder.
func (f *finder) takeList(list string) error {
	text, err := smtlib.ReadFile(list)
	if err != nil {
		return err
	}
	for i, line := range strings.Split(strings.NewReplacer("\r\n", "\n", "\r", "\n").Replace(text), "\n") {
		path := strings.TrimSpace(line)
		if path == "" || path[0] == '#' {
			continue
		}
		if beside := filepath.Join(filepath.Dir(list), path); !filepath.IsAbs(path) && exists(beside) {
			path = beside
		}
		if !exists(path) {
			return fmt.Errorf("%s:%d: there is no file or folder %.200q; a list has one path on each line", list, i+1, path)
		}
		if err := f.take(path); err != nil {
			return fmt.Errorf("%s:%d: %w", list, i+1, err)
		}
	}
	return nil
}

func exists(path string) bool {
	_, err := os.Stat(path)
	return err == nil
}

// find lists the files at path. It follows links, but enters a folder only once.
func (f *finder) find(path, folder string, entered map[string]bool) {
	if info, err := os.Stat(path); err != nil || !info.IsDir() {
		f.files = append(f.files, file{path: path})
		return
	}
	target, _ := filepath.EvalSymlinks(path) // ReadDir reports any fault
	if entered[target] {
		return
	}
	entered[target] = true
	entries, err := os.ReadDir(path)
	if err != nil {
		f.faults = append(f.faults, err)
	}
	for _, entry := range entries {
		child := filepath.Join(path, entry.Name())
		info, err := os.Stat(child)
		switch {
		case strings.HasPrefix(entry.Name(), "."):
		case err == nil && info.IsDir():
			if !isRunFolder(child) {
				f.find(child, child, entered)
			}
		case (isScriptName(child) || isArchiveName(child)) && (err != nil || info.Mode()&fs.ModeType == 0):
			f.files = append(f.files, file{child, folder})
		}
	}
}

// isRunFolder keeps a run's own output out of its input when --out lies inside the data.
func isRunFolder(path string) bool { return exists(filepath.Join(path, "results.sqlite")) }

func isScriptName(name string) bool { return hasSuffix(withoutCompression(name), ".smt2", ".smt") }

func isArchiveName(name string) bool {
	return hasSuffix(name, ".zip", ".tgz", ".tzst") || hasSuffix(withoutCompression(name), ".tar")
}

func withoutCompression(name string) string {
	if hasSuffix(name, ".gz", ".zst", ".zstd") {
		return strings.TrimSuffix(name, filepath.Ext(name))
	}
	return name
}

func hasSuffix(name string, extensions ...string) bool {
	return slices.Contains(extensions, strings.ToLower(filepath.Ext(name)))
}

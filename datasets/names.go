package datasets

// A folder and an archive of it give the same formulas, because both go by these rules.

import (
	"errors"
	"path/filepath"
	"slices"
	"strings"

	"github.com/fastsmt/fastsmt/internal/smtlib"
)

// kind is what a file's name says that it holds.
type kind int

const (
	otherFile kind = iota
	scriptFile
	tarFile
	zipFile
	unreadFile // it may hold formulas, in a format that is not read
)

var errUnreadFormat = errors.New("only zip and tar archives are read, and of compressions only gzip and zstd; unpack it, and name the folder")

func kindOf(name string) kind {
	stem := strings.TrimSuffix(name, filepath.Ext(name))
	switch {
	case hasSuffix(name, ".smt2", ".smt", smtlib.RecordingExtension):
		return scriptFile
	case hasSuffix(name, ".tar", ".tgz", ".tzst"):
		return tarFile
	case hasSuffix(name, ".zip"):
		return zipFile
	case hasSuffix(name, ".txz", ".tbz", ".tbz2", ".tb2", ".tlz", ".taz", ".7z", ".rar", ".cpio", ".cab", ".zipx"):
		return unreadFile
	case hasSuffix(name, ".gz", ".zst", ".zstd") && hasSuffix(stem, ".smt2", ".smt", ".tar"):
		return kindOf(stem)
	case hasSuffix(name, ".gz", ".zst", ".zstd") && kindOf(stem) != otherFile:
		return unreadFile
	case hasSuffix(name, ".xz", ".bz2", ".lz", ".lz4", ".lzma", ".lzo", ".br", ".z") && (kindOf(stem) != otherFile || filepath.Ext(stem) == ""):
		return unreadFile
	default:
		return otherFile
	}
}

func hasSuffix(name string, extensions ...string) bool {
	return slices.Contains(extensions, strings.ToLower(filepath.Ext(name)))
}

// isHidden reports whether a relative path leads through a hidden file or folder, such as .git or the ._name that macOS adds.
func isHidden(path string) bool {
	for name := range strings.SplitSeq(path, "/") {
		if strings.HasPrefix(name, ".") && name != "." && name != ".." && name != smtlib.RecordingFolder {
			return true
		}
	}
	return false
}

// runMark is the file by which a run folder is known. That keeps a run's own output out of its input when --out lies inside the data.
const runMark = "results.sqlite"

package datasets

// An archive is read where it is, and nothing is written. So a member's name is only ever a label.
// Its members are listed before any is parsed, so that one past a limit is refused soon.

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"path"

	"github.com/fastsmt/fastsmt/internal/smtlib"
)

// The limits on an archive.
const (
	maxMembers  = 1_000_000
	maxUnpacked = 64 << 30
)

var (
	errManyMembers = fmt.Errorf("it has more members than the limit of %d; unpack a part of it", maxMembers)
	errLargeWhole  = fmt.Errorf("it unpacks to more than the limit of %d GiB; unpack a part of it", maxUnpacked>>30)
)

func isPastLimit(err error) bool {
	return errors.Is(err, errManyMembers) || errors.Is(err, errLargeWhole)
}

// archive is one that is being read into a set.
type archive struct {
	file       *os.File
	size       int64
	into       *Set
	runFolders map[string]bool
	wanted     int // members that have been found
	taken      int // and read
	unpacked   int64
}

// readArchive fills an empty set from an archive. The formulas before a damaged place stay.
func (s *Set) readArchive(ctx context.Context, file string) {
	a := &archive{into: s, runFolders: map[string]bool{}}
	switch err := a.read(ctx, file); {
	case isPastLimit(err):
		*s = Set{Skipped: []error{fmt.Errorf("%s: %w", file, err)}}
	case errors.Is(err, context.DeadlineExceeded), errors.Is(err, context.Canceled):
		s.Unread = max(1, s.Unread+a.wanted-a.taken)
	case err != nil:
		s.Skipped = append(s.Skipped, fmt.Errorf("%s: %w", file, err))
	case a.taken == 0:
		s.Skipped = append(s.Skipped, fmt.Errorf("%s: it holds no .smt2 file, leaving aside hidden ones and run folders", file))
	}
}

func (a *archive) read(ctx context.Context, file string) error {
	if smtlib.IsPipe(file) {
		return errors.New("an archive is read more than once, so it cannot be a pipe; save it as a file")
	}
	info, err := os.Stat(file)
	if err == nil {
		a.size = info.Size()
		a.file, err = os.Open(file)
	}
	if err != nil {
		return errors.Unwrap(err)
	}
	defer a.file.Close()
	if kindOf(file) == zipFile {
		return a.readZip(ctx)
	}
	return a.readTar(ctx)
}

// note learns from the name of a member which folders are those of runs.
func (a *archive) note(member string) {
	if path.Base(member) == runMark {
		a.runFolders[path.Dir(rooted(member))] = true
	}
}

// wants reports whether a folder with this file would have it read, or named in a notice.
func (a *archive) wants(member string) bool {
	if isHidden(member) || kindOf(member) == otherFile {
		return false
	}
	for folder := path.Dir(rooted(member)); folder != "/"; folder = path.Dir(folder) {
		if a.runFolders[folder] {
			return false
		}
	}
	return true
}

// take reads a wanted member. Both kinds of archive fail if its content is longer than size.
func (a *archive) take(ctx context.Context, member string, size uint64, content io.Reader) error {
	switch kind := kindOf(member); {
	case kind == unreadFile:
		a.skip(member, errUnreadFormat)
		return nil
	case kind != scriptFile:
		a.skip(member, errors.New("an archive inside another is not read; unpack the outer one, and name the folder"))
		return nil
	case size > smtlib.MaxBytes:
		a.skip(member, fmt.Errorf("larger than the limit of %d MiB; split the input", smtlib.MaxBytes>>20))
		return nil
	}
	text, err := smtlib.Decode(heeding{ctx, content})
	if ctx.Err() != nil {
		return ctx.Err()
	}
	if err != nil {
		a.skip(member, err)
		return nil
	}
	a.taken++
	counted := &io.LimitedReader{R: text, N: maxUnpacked}
	a.into.read(ctx, &origin{name: a.label(member)}, a.folderOf(member), counted)
	a.unpacked += maxUnpacked - counted.N
	if a.unpacked > maxUnpacked {
		return errLargeWhole
	}
	return nil
}

func (a *archive) skip(member string, fault error) {
	a.taken++
	a.into.Skipped = append(a.into.Skipped, smtlib.InFile(a.label(member), fault))
}

func rooted(member string) string { return path.Clean("/" + member) }

func (a *archive) label(member string) string { return a.file.Name() + rooted(member) }

func (a *archive) folderOf(member string) string {
	if folder := path.Dir(rooted(member)); folder != "/" {
		return a.file.Name() + folder
	}
	return ""
}

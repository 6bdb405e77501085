package datasets

// An archive is read where it is, and nothing is written. So a member's name is only ever a label.

import (
	"archive/tar"
	"archive/zip"
	"bufio"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"path"
	"slices"
	"strings"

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

// archive is one that is being read into a set.
type archive struct {
	path     string
	into     *Set
	scripts  int // members that have been found
	taken    int // and read
	unpacked int64
}

// readArchive appends the formulas of the scripts in an archive. Those before a fault of the archive itself stay.
func (s *Set) readArchive(ctx context.Context, file string) {
	a, read := &archive{path: file, into: s}, (*archive).readTar
	if hasSuffix(file, ".zip") {
		read = (*archive).readZip
	}
	switch err := read(a, ctx); {
	case ctx.Err() != nil && errors.Is(err, ctx.Err()):
		s.Unread += max(1, a.scripts-a.taken)
	case err != nil:
		s.Skipped = append(s.Skipped, fmt.Errorf("%s: %w", file, err))
	case a.scripts == 0:
		s.Skipped = append(s.Skipped, fmt.Errorf("%s: it holds no .smt2 file", file))
	}
}

func (a *archive) readZip(ctx context.Context) error {
	zipped, err := zip.OpenReader(a.path)
	if err != nil && !errors.Is(err, zip.ErrInsecurePath) {
		return fmt.Errorf("it cannot be read as a zip archive: %w", err)
	}
	defer zipped.Close()
	if len(zipped.File) > maxMembers {
		return errManyMembers
	}
	order := map[*zip.File]string{}
	for _, member := range zipped.File {
		if member.Mode().IsRegular() && isScriptMember(member.Name) {
			order[member] = fairKey(member.Name)
		}
	}
	members := slices.DeleteFunc(zipped.File, func(member *zip.File) bool { return order[member] == "" })
	slices.SortStableFunc(members, func(a, b *zip.File) int { return strings.Compare(order[a], order[b]) })
	a.scripts = len(members)
	for _, member := range members {
		if err := ctx.Err(); err != nil {
			return err
		}
		content, err := member.Open()
		if err != nil || member.Flags&1 != 0 {
			a.skip(member.Name, errors.New("it is encrypted, or packed in a way that is not read; unpack the archive"))
			continue
		}
		if err := errors.Join(a.take(member.Name, member.UncompressedSize64, content), content.Close()); err != nil {
			return err
		}
	}
	return nil
}

// readTar goes through the archive once. But its members come family by family, so under a deadline it makes
// three passes, for a growing fair share of them: unpacking is much quicker than reading.
func (a *archive) readTar(ctx context.Context) error {
	bounds := []string{"", "g"} // of the members' keys, which start in hexadecimal
	if _, hurried := ctx.Deadline(); hurried {
		bounds = []string{"", "1", "4", "g"}
	}
	var damage error
	for i := 1; i < len(bounds) && (damage == nil || ctx.Err() == nil && a.unpacked <= maxUnpacked); i++ {
		if damage = a.passTar(ctx, bounds[i-1], bounds[i]); errors.Is(damage, errLargeWhole) {
			break
		}
	}
	return damage
}

func (a *archive) passTar(ctx context.Context, from, below string) error {
	file, err := os.Open(a.path)
	if err != nil {
		return errors.Unwrap(err)
	}
	defer file.Close()
	stream, err := smtlib.Decompress(bufio.NewReaderSize(file, 1<<16))
	if err != nil {
		return err
	}
	var members, scripts int
	var size int64
	for tarred := tar.NewReader(stream); ; {
		header, err := tarred.Next()
		switch members++; {
		case errors.Is(err, io.EOF):
			return nil
		case ctx.Err() != nil:
			return ctx.Err()
		case err != nil && !errors.Is(err, tar.ErrInsecurePath):
			return fmt.Errorf("it is damaged or no tar archive, at member %d: %w", members, err)
		case members > maxMembers:
			return errManyMembers
		case header.Size > maxUnpacked-size:
			return errLargeWhole
		}
		if size += header.Size; header.Typeflag != tar.TypeReg || !isScriptMember(header.Name) {
			continue
		}
		scripts++
		a.scripts = max(a.scripts, scripts)
		if key := fairKey(header.Name); from <= key && key < below {
			if err := a.take(header.Name, uint64(header.Size), tarred); err != nil {
				return err
			}
		}
	}
}

// isScriptMember leaves out hidden files, such as the ._name that macOS adds for each file.
func isScriptMember(name string) bool {
	return isScriptName(name) && !strings.HasPrefix(path.Base(name), ".")
}

// take reads a member. Both kinds of archive fail if its content is longer than size.
func (a *archive) take(member string, size uint64, content io.Reader) error {
	if size > smtlib.MaxBytes {
		a.skip(member, fmt.Errorf("larger than the limit of %d MiB; split the input", smtlib.MaxBytes>>20))
		return nil
	}
	text, err := smtlib.Decode(content)
	if err != nil {
		a.skip(member, err)
		return nil
	}
	a.taken++
	counted := &io.LimitedReader{R: text, N: maxUnpacked}
	a.into.read(&origin{name: a.label(member)}, a.folderOf(member), counted)
	if a.unpacked += maxUnpacked - counted.N; a.unpacked > maxUnpacked {
		return errLargeWhole
	}
	return nil
}

func (a *archive) skip(member string, fault error) {
	a.taken++
	a.into.Skipped = append(a.into.Skipped, smtlib.InFile(a.label(member), fault))
}

func (a *archive) label(member string) string { return a.path + path.Clean("/"+member) }

func (a *archive) folderOf(member string) string {
	if folder := path.Dir(path.Clean("/" + member)); folder != "/" {
		return a.path + folder
	}
	return ""
}

package datasets

import (
	"archive/tar"
	"archive/zip"
	"bytes"
	"compress/gzip"
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/klauspost/compress/zstd"
	"pgregory.net/rapid"

	"github.com/fastsmt/fastsmt/internal/seeded"
)

// archives returns the members in each kind of archive, by its name.
func archives(members map[string]string) map[string]string {
	var zipped, tarred, gzipped bytes.Buffer
	zipper, tarrer := zip.NewWriter(&zipped), tar.NewWriter(&tarred)
	for name, text := range members {
		member, _ := zipper.Create(name)
		_, _ = member.Write([]byte(text))
		_ = tarrer.WriteHeader(&tar.Header{Name: name, Size: int64(len(text))})
		_, _ = tarrer.Write([]byte(text))
	}
	_ = tarrer.WriteHeader(&tar.Header{Name: "link.smt2", Typeflag: tar.TypeSymlink, Linkname: "elsewhere"})
	_, _ = zipper.Close(), tarrer.Close()
	gzipper := gzip.NewWriter(&gzipped)
	_, _ = gzipper.Write(tarred.Bytes())
	_ = gzipper.Close()
	return map[string]string{
		"a.ZIP": zipped.String(), "a.tar": tarred.String(), "a.tgz": gzipped.String(),
		"a.tar.zst": zstdFrame(tarred.String()), "a.tzst": skippableFrame + zstdFrame(tarred.String()),
	}
}

// skippableFrame is what pzstd writes before each frame.
const skippableFrame = "\x50\x2a\x4d\x18\x04\x00\x00\x00size"

var zstdEncoder, _ = zstd.NewWriter(nil)

func zstdFrame(text string) string { return string(zstdEncoder.EncodeAll([]byte(text), nil)) }

func tarHeader(name string, size int64) string {
	var header bytes.Buffer
	_ = tar.NewWriter(&header).WriteHeader(&tar.Header{Name: name, Size: size, Format: tar.FormatGNU})
	return header.String()
}

func tarMember(name, text string) string {
	return tarHeader(name, int64(len(text))) + text + strings.Repeat("\x00", -len(text)&511)
}

func TestArchivesAreReadInPlace(t *testing.T) {
	members := map[string]string{"../up.smt2": clean, "set/broken.smt2": "\n(assert", "set/._junk.smt2": "\x00", "README": "("}
	for i := range 30 {
		members[fmt.Sprintf("set/%d.smt2", i)] = fmt.Sprintf("(assert (> %d 0))", i)
	}
	hurried, cancel := context.WithTimeout(t.Context(), time.Minute)
	defer cancel()
	for name, content := range archives(members) {
		dir := folder(t, map[string]string{"in/" + name: content})
		for _, ctx := range []context.Context{t.Context(), hurried} {
			set, err := Load(ctx, dir)
			if err != nil || len(set.Formulas) != 31 || set.Duplicates != 0 || len(set.Skipped) != 1 || !strings.Contains(set.Skipped[0].Error(), name+"/set/broken.smt2:2:1: ") {
				t.Errorf("%s: %+v, %v", name, set, err)
			}
		}
		if entries, _ := os.ReadDir(dir); len(entries) != 1 {
			t.Errorf("%s has left %v", name, entries)
		}
	}
}

func TestFaultyArchivesAreSkippedWithTheCause(t *testing.T) {
	whole := archives(map[string]string{"f.smt2": clean})
	for _, test := range []struct{ name, content, want string }{
		{"a.zip", clean, "a.zip: it cannot be read as a zip archive"},
		{"a.tar", clean, "a.tar: it is damaged or no tar archive"},
		{"a.tgz", whole["a.tgz"][:60], "damaged"},
		{"a.zip", archives(map[string]string{"notes": ""})["a.ZIP"], "holds no .smt2 file"},
		{"a.tar", tarHeader("f.smt2", 1<<30), "a.tar/f.smt2: larger than the limit of 512 MiB"},
		{"a.tar", tarHeader("padding", 1<<40), "the limit of 64 GiB"},
		{"a.tgz", whole["a.tgz"][:len(whole["a.tgz"])-8] + "12345678", "the checksum is wrong"},
		{"a.tzst", "\x28\xb5\x2f\xfd\x00\xa8\x01\x00\x00", "window is larger than the limit of 128 MiB"},
		{"a.tar", "\xfd7zXZ\x00", "packed with xz"},
		{"a.smt2", whole["a.tgz"], "it is a tar archive"},
		{"a.smt2.zst", zstdFrame(zstdFrame(clean)), "compressed twice"},
		{"a.tar", tarMember("inner.zip", whole["a.ZIP"]), "a.tar/inner.zip: an archive inside another"},
	} {
		if set := load(t, map[string]string{test.name: test.content}); !strings.Contains(fmt.Sprint(set.Skipped), test.want) {
			t.Errorf("got %v, want %q", set.Skipped, test.want)
		}
	}
}

func TestAFolderNamesWhatItDoesNotRead(t *testing.T) {
	for _, name := range []string{"more.tar.xz", "more.tbz2", "more.7z", "f.smt2.xz", "f.smt2.bz2"} {
		set := load(t, map[string]string{"a.smt2": clean, name: "", "notes.txt.xz": ""})
		if len(set.Formulas) != 1 || len(set.Skipped) != 1 || !errors.Is(set.Skipped[0], errUnreadFormat) {
			t.Errorf("%s: got %+v", name, set)
		}
	}
}

func TestAnArchiveGivesWhatItsFolderDoes(t *testing.T) {
	seeded.Check(t, 40, func(r *rapid.T) {
		folders := rapid.SliceOfN(rapid.SampledFrom([]string{"a/", "b/", ".old/"}), 0, 2)
		names := rapid.SampledFrom([]string{"f.smt2", "G.SMT", "h.smt2.zst", "._f.smt2", "notes.txt", "f.smt2.xz", runMark})
		files := map[string]string{"set/first.smt2": clean}
		for i := range rapid.IntRange(0, 8).Draw(r, "files") {
			files["set/c/"+strings.Join(folders.Draw(r, "folders"), "")+names.Draw(r, "name")] = fmt.Sprintf("(assert (> %d 0))", i)
		}
		want := load(t, files)
		for name, content := range archives(files) {
			got := load(t, map[string]string{name: content})
			if len(got.Skipped) != len(want.Skipped) || !slices.EqualFunc(got.Formulas, want.Formulas, func(a, b *Formula) bool { return a.hash == b.hash }) {
				r.Fatalf("%s gives %+v, and the folder %+v", name, got, want)
			}
		}
	})
}

func TestATarWithTooManyMembersIsRefusedUnparsed(t *testing.T) {
	const batch = 1000
	packed := strings.Repeat(zstdFrame(strings.Repeat(tarMember("f.smt2", ""), batch)), maxMembers/batch)
	file := filepath.Join(folder(t, map[string]string{"a.tzst": zstdFrame(tarMember("first.smt2", clean)) + packed}), "a.tzst")
	a := &archive{into: &Set{}}
	if err := a.read(t.Context(), file); !errors.Is(err, errManyMembers) || a.taken != 0 {
		t.Errorf("got %v after %d members", err, a.taken)
	}
}

// fuse is a context that ends once it has been asked a number of times, and so at the same place on every machine.
type fuse struct {
	context.Context
	left int
}

func (f *fuse) Err() error {
	f.left--
	if f.left < 0 {
		return context.DeadlineExceeded
	}
	return nil
}

func readUntilFuse(t *testing.T, name, content string) *Set {
	t.Helper()
	set := &Set{}
	set.readAny(&fuse{t.Context(), 200}, file{path: filepath.Join(folder(t, map[string]string{name: content}), name)})
	return set
}

func TestReadingStopsInsideALargeFile(t *testing.T) {
	long := "(assert true)" + strings.Repeat(" ", 8<<20)
	files := archives(map[string]string{"f.smt2": long})
	files["f.smt2"], files["f.smt2.zst"] = long, zstdFrame(long)
	files["inner.tar"] = tarMember("f.smt2.zst", zstdFrame(long))
	files["other.tzst"] = zstdFrame(tarHeader("trace.bin", 40<<30) + long)
	for name, content := range files {
		if set := readUntilFuse(t, name, content); set.Unread != 1 || len(set.Formulas)+len(set.Skipped) > 0 {
			t.Errorf("%s: got %+v", name, set)
		}
	}
}

func TestTheChecksBeforeADeadlineAreKept(t *testing.T) {
	set := readUntilFuse(t, "f.smt2", strings.Repeat("(assert true)(check-sat)\n", 1000))
	if set.Unread != 1 || len(set.Formulas) < 50 || len(set.Formulas) > 100 {
		t.Errorf("got %d formulas, and %d files unread", len(set.Formulas), set.Unread)
	}
}

func TestAListOfPaths(t *testing.T) {
	dir := folder(t, map[string]string{
		"a b.smt2": clean, "more/c.smt2": "(assert true)", "unlisted.smt2": "(assert false)",
		"list": "\ufeff# two of them\r\na b.smt2\r\n\r\nmore\r\n", "faulty": "more\nmissing.smt2\n",
	})
	if set, err := Load(t.Context(), "@"+filepath.Join(dir, "list")); err != nil || len(set.Formulas) != 2 {
		t.Errorf("got %+v, %v", set, err)
	}
	if _, err := Load(t.Context(), "@"+filepath.Join(dir, "faulty")); err == nil || !strings.Contains(err.Error(), `faulty:2: there is no file or folder "missing.smt2"`) {
		t.Errorf("got %v", err)
	}
}

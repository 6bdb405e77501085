package datasets

import (
	"archive/tar"
	"archive/zip"
	"bytes"
	"compress/gzip"
	"context"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/klauspost/compress/zstd"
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
	encoder, _ := zstd.NewWriter(nil)
	return map[string]string{"a.ZIP": zipped.String(), "a.tar": tarred.String(), "a.tgz": gzipped.String(), "a.tar.zst": string(encoder.EncodeAll(tarred.Bytes(), nil))}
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
	var huge, endless bytes.Buffer
	_ = tar.NewWriter(&huge).WriteHeader(&tar.Header{Name: "f.smt2", Size: 1 << 30})
	_ = tar.NewWriter(&endless).WriteHeader(&tar.Header{Name: "padding", Size: 1 << 40})
	for _, test := range []struct{ name, content, want string }{
		{"a.zip", clean, "a.zip: it cannot be read as a zip archive"},
		{"a.tar", clean, "a.tar: it is damaged or no tar archive"},
		{"a.tgz", archives(map[string]string{"f.smt2": clean})["a.tgz"][:60], "damaged"},
		{"a.zip", archives(map[string]string{"notes": ""})["a.ZIP"], "holds no .smt2 file"},
		{"a.tar", huge.String(), "a.tar/f.smt2: larger than the limit of 512 MiB"},
		{"a.tar", endless.String(), "the limit of 64 GiB"},
	} {
		if set := load(t, map[string]string{test.name: test.content}); !strings.Contains(fmt.Sprint(set.Skipped), test.want) {
			t.Errorf("got %v, want %q", set.Skipped, test.want)
		}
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

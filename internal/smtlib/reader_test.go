package smtlib

import (
	"bytes"
	"errors"
	"io"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/klauspost/compress/gzip"
	"github.com/klauspost/compress/zstd"
	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
)

func TestExpressionsKeepTheirText(t *testing.T) {
	exprs, err := Parse("; note\r\n( echo \"a \"\"b\"\" ;\"  |x (y|\t:k #xfF -1 2.50 )")
	if want := `(echo "a ""b"" ;" |x (y| :k #xfF -1 2.50)`; err != nil || exprs[0].String() != want {
		t.Fatal(exprs, err)
	}
	if items := exprs[0].List; items[1].Unquoted() != `a "b" ;` || items[2].Name() != "x (y" || items[0].Pos != (Pos{2, 3}) {
		t.Error(items)
	}
}

func TestSyntaxErrorsNameTheirPlace(t *testing.T) {
	for text, want := range map[string]string{
		"(a\n(b)":                       "line 1 column 1: this ( is never closed",
		"(a))":                          "line 1 column 4: this ) closes nothing",
		"(|é| |b":                       "line 1 column 6: this | is never closed",
		"\r\r(é)":                       "line 3 column 2: unexpected character",
		"(#b012)":                       "line 1 column 2: #b012 is no bit-vector literal",
		strings.Repeat("(", 3*MaxDepth): "line 1 column 250001: nested deeper than the limit",
	} {
		if _, err := Parse(text); err == nil || !strings.HasPrefix(err.Error(), want) {
			t.Errorf("got %v, want %s", err, want)
		}
	}
}

func TestReaderGoesOnAfterAnError(t *testing.T) {
	reader := NewReader(strings.NewReader("(a (b {) c) (d)"))
	if _, err := reader.Next(); err == nil {
		t.Fatal("accepted a brace")
	}
	if next, err := reader.Next(); err != nil || next.String() != "(d)" {
		t.Error(next, err)
	}
}

func TestEncodingsAndCompression(t *testing.T) {
	const text = "(declare-const |é∀| Int)"
	files := map[string][]byte{}
	for name, e := range map[string]encoding.Encoding{
		"plain": unicode.UTF8, "marked": unicode.UTF8BOM,
		"16le": unicode.UTF16(unicode.LittleEndian, unicode.UseBOM), "16le-bare": unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM),
		"16be": unicode.UTF16(unicode.BigEndian, unicode.UseBOM), "16be-bare": unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM),
		"32le": utf32.UTF32(utf32.LittleEndian, utf32.UseBOM), "32be": utf32.UTF32(utf32.BigEndian, utf32.UseBOM),
	} {
		files[name], _ = e.NewEncoder().Bytes([]byte(text))
	}
	var gz, zst bytes.Buffer
	zstWriter, _ := zstd.NewWriter(&zst)
	for _, writer := range []io.WriteCloser{gzip.NewWriter(&gz), zstWriter} {
		_, err := writer.Write(files["16le"])
		must(t, errors.Join(err, writer.Close()))
	}
	files["gzip"], files["zstd"] = gz.Bytes(), zst.Bytes()
	for name, content := range files {
		path := filepath.Join(t.TempDir(), name)
		must(t, os.WriteFile(path, content, 0o600))
		if got, err := ReadFile(path); got != text {
			t.Errorf("%s: got %q, %v", name, got, err)
		}
	}
}

func TestOversizedFileIsRefusedUnread(t *testing.T) {
	path := filepath.Join(t.TempDir(), "large.smt2")
	must(t, errors.Join(os.WriteFile(path, nil, 0o600), os.Truncate(path, MaxBytes+1)))
	if _, err := ParseFile(path); !errors.Is(err, errTooLarge) {
		t.Error(err)
	}
}

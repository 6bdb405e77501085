package smtlib

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"slices"

	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
)

// errTooLarge marks input past MaxBytes.
var errTooLarge = fmt.Errorf("larger than the limit of %d MiB; split the input", MaxBytes>>20)

// Open opens a file, or standard input for "-", as Decode reads it. A file may
// hold MaxBytes; standard input may be a session of any length.
// Errors leave naming the file to InFile.
func Open(path string) (io.ReadCloser, error) {
	if path == "-" {
		text, err := Decode(os.Stdin)
		return io.NopCloser(text), err
	}
	file, err := OpenRaw(path)
	if err != nil {
		return nil, err
	}
	text, err := Decode(file)
	if err != nil {
		return nil, errors.Join(err, file.Close())
	}
	return struct {
		io.Reader
		io.Closer
	}{&cappedReader{text, MaxBytes}, file}, nil
}

// OpenRaw opens a file of at most MaxBytes as it is. Errors leave naming the file to InFile.
func OpenRaw(path string) (*os.File, error) {
	file, err := os.Open(path)
	if pathErr := (*fs.PathError)(nil); errors.As(err, &pathErr) {
		return nil, pathErr.Err
	}
	if info, err := file.Stat(); err == nil && info.IsDir() {
		return nil, errors.Join(errors.New("is a folder; name a file"), file.Close())
	} else if err == nil && info.Size() > MaxBytes {
		return nil, errors.Join(errTooLarge, file.Close())
	}
	return file, nil
}

// IsPipe reports whether path is neither a file nor a folder, and so can be read only once.
func IsPipe(path string) bool {
	info, err := os.Stat(path)
	return err == nil && !info.IsDir() && !info.Mode().IsRegular()
}

// ReadFile returns the whole text that Open gives. Its errors name the file.
func ReadFile(path string) (string, error) {
	file, err := Open(path)
	if err != nil {
		return "", InFile(path, err)
	}
	text, err := io.ReadAll(&cappedReader{file, MaxBytes})
	return string(text), InFile(path, errors.Join(err, file.Close()))
}

// IsPlain reports whether input that starts with head is sure to need no Decode.
func IsPlain(head []byte) bool {
	return len(head) >= signatureBytes && formatOf(head) == "" &&
		!slices.ContainsFunc(head[:signatureBytes], func(c byte) bool { return c >= 0x80 || c < '\t' })
}

// Decode undoes gzip or zstd compression, UTF-16 or UTF-32, and a byte-order
// mark, going by the content. It refuses archives and other compressions. Other bytes pass unchanged.
func Decode(source io.Reader) (io.Reader, error) {
	input := bufio.NewReaderSize(source, 1<<15)
	inflated, err := Decompress(input)
	if err != nil {
		return nil, err
	}
	if inflated != io.Reader(input) {
		input = bufio.NewReader(&cappedReader{inflated, MaxBytes})
	}
	format, err := formatIn(input)
	if err != nil {
		return nil, err
	}
	if format != "" {
		return nil, errPacked(format)
	}
	return decodeText(input)
}

func decodeText(input *bufio.Reader) (io.Reader, error) {
	head, err := input.Peek(signatureBytes)
	starts := func(mark ...byte) bool { return bytes.HasPrefix(head, mark) }
	switch {
	case err != nil && !errors.Is(err, io.EOF):
		return nil, err
	case starts(0xef, 0xbb, 0xbf):
		_, err := input.Discard(3)
		return input, err
	case starts(0xff, 0xfe, 0, 0), starts(0, 0, 0xfe, 0xff):
		return utf32.UTF32(utf32.LittleEndian, utf32.UseBOM).NewDecoder().Reader(input), nil
	case starts(0xff, 0xfe), len(head) == 4 && head[0] != 0 && head[1] == 0 && head[3] == 0:
		return unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewDecoder().Reader(input), nil
	case starts(0xfe, 0xff), len(head) == 4 && head[0] == 0 && head[1] != 0 && head[2] == 0:
		return unicode.UTF16(unicode.BigEndian, unicode.UseBOM).NewDecoder().Reader(input), nil
	default:
		return input, nil
	}
}

// cappedReader fails where io.LimitReader would silently cut the input short.
type cappedReader struct {
	source io.Reader
	left   int
}

func (c *cappedReader) Read(buffer []byte) (int, error) {
	n, err := c.source.Read(buffer)
	if c.left -= n; c.left < 0 {
		return 0, errTooLarge
	}
	return n, err
}

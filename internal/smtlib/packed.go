package smtlib

// Compression and archives are known by their first bytes, since a pipe has no name and a name can be wrong.

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"io"
	"slices"

	"github.com/klauspost/compress/gzip"
	"github.com/klauspost/compress/zstd"
)

const maxWindow = 128 << 20

// ErrChecksum marks compressed data that unpacks, but not to what was packed.
var ErrChecksum = errors.New("the checksum is wrong")

// signatures are the first bytes of each format but tar.
var signatures = []struct{ start, format string }{
	{"\x1f\x8b", "gzip"}, {"\x28\xb5\x2f\xfd", "zstd"}, {"PK\x03\x04", "zip"}, {"PK\x05\x06", "zip"},
	{"\xfd7zX", "xz"}, {"BZh", "bzip2"}, {"\x04\x22\x4d\x18", "lz4"}, {"LZIP", "lzip"}, {"]\x00\x00", "lzma"},
	{"\x89LZO", "lzop"}, {"\x1f\x9d", "compress"}, {"7z\xbc\xaf", "7z"}, {"Rar!", "rar"},
}

// signatureBytes are enough to tell the formats in signatures, and the encodings.
const signatureBytes = 4

// formatOf names the compression or archive that starts with head, or returns "".
func formatOf(head []byte) string {
	const tarMarkAt = 257
	if len(head) > tarMarkAt && bytes.HasPrefix(head[tarMarkAt:], []byte("ustar")) && bytes.IndexByte(head[:tarMarkAt], 0) >= 0 {
		return "tar"
	}
	if len(head) >= signatureBytes && head[0]&0xf0 == 0x50 && string(head[1:4]) == "\x2a\x4d\x18" {
		return "zstd" // a skippable frame, as pzstd writes before each other
	}
	for _, s := range signatures {
		if bytes.HasPrefix(head, []byte(s.start)) {
			return s.format
		}
	}
	return ""
}

// formatIn is formatOf on what has arrived. It does not wait for more than a command's worth, which a tool may be waiting to have answered.
func formatIn(input *bufio.Reader) (string, error) {
	if _, err := input.Peek(signatureBytes); err != nil && !errors.Is(err, io.EOF) {
		return "", err
	}
	head, err := input.Peek(input.Buffered())
	return formatOf(head), err
}

// Decompress undoes gzip or zstd compression, going by the content, with no limit on the size.
// It refuses other compressions, and otherwise returns input.
func Decompress(input *bufio.Reader) (io.Reader, error) {
	format, err := formatIn(input)
	if err != nil {
		return nil, err
	}
	d := &decompressor{format: format}
	switch format {
	case "", "tar":
		return input, nil
	case "gzip":
		d.source, err = gzip.NewReader(input)
	case "zstd":
		d.source, err = zstd.NewReader(input, zstd.WithDecoderConcurrency(1), zstd.WithDecoderMaxWindow(maxWindow))
	default:
		return nil, errPacked(format)
	}
	if err != nil {
		return nil, d.explain(err)
	}
	return d, nil
}

// errPacked refuses a format that stands where a text should.
func errPacked(format string) error {
	if slices.Contains([]string{"tar", "zip"}, format) {
		return fmt.Errorf("it is a %s archive; unpack it, or give it to train or eval as a file whose name ends in .%[1]s", format)
	}
	if slices.Contains([]string{"gzip", "zstd"}, format) {
		return errors.New("it is compressed twice; unpack it")
	}
	return fmt.Errorf("it is packed with %s, and only gzip and zstd are read; unpack it", format)
}

// decompressor says what is wrong in the user's terms, and goes on saying it.
type decompressor struct {
	format string
	source io.Reader
	fault  error
}

func (d *decompressor) Read(buffer []byte) (n int, err error) {
	if d.fault == nil {
		n, err = d.source.Read(buffer)
		d.fault = d.explain(err)
	}
	return n, d.fault
}

func (d *decompressor) explain(err error) error {
	switch {
	case err == nil, errors.Is(err, io.EOF):
		return err
	case errors.Is(err, zstd.ErrWindowSizeExceeded), errors.Is(err, zstd.ErrDecoderSizeExceeded):
		return fmt.Errorf("its zstd window is larger than the limit of %d MiB; unpack it with zstd -d --long=31, or compress it with at most --long=27", maxWindow>>20)
	case errors.Is(err, zstd.ErrUnknownDictionary):
		return errors.New("it needs a zstd dictionary; unpack it with zstd -d -D")
	case errors.Is(err, gzip.ErrChecksum), errors.Is(err, zstd.ErrCRCMismatch):
		err = ErrChecksum
	}
	return fmt.Errorf("damaged %s data: %w", d.format, err)
}

package datasets

import (
	"archive/zip"
	"context"
	"errors"
	"io"
	"os"

	"github.com/fastsmt/fastsmt/internal/smtlib"
)

// heeding fails once ctx has ended. A few bytes can unpack to gigabytes, and gigabytes
// to nothing, so one stands on each side of whatever decompresses.
type heeding struct {
	ctx    context.Context
	source io.Reader
}

func (h heeding) Read(buffer []byte) (int, error) {
	if err := h.ctx.Err(); err != nil {
		return 0, err
	}
	return h.source.Read(buffer)
}

// heedingFile is heeding for a file that is read out of order.
type heedingFile struct {
	ctx  context.Context
	file *os.File
}

func (h heedingFile) ReadAt(buffer []byte, offset int64) (int, error) {
	if err := h.ctx.Err(); err != nil {
		return 0, err
	}
	return h.file.ReadAt(buffer, offset)
}

// openText is smtlib.Open, but no read outlasts ctx.
func openText(ctx context.Context, path string) (io.ReadCloser, error) {
	if !smtlib.IsPipe(path) {
		return smtlib.Open(path)
	}
	// Opening a pipe waits for its writer, and reading it for the next byte. Neither can be cancelled.
	reader, writer := io.Pipe()
	stop := context.AfterFunc(ctx, func() { writer.CloseWithError(ctx.Err()) })
	go func() {
		defer stop()
		text, err := smtlib.Open(path)
		if err == nil {
			defer text.Close()
			_, err = io.Copy(writer, text)
		}
		writer.CloseWithError(err)
	}()
	return reader, nil
}

// checksumFault reads over what follows an (exit) or the last member of an archive, since any checksum comes after that.
func checksumFault(rest io.Reader) error {
	_, err := io.CopyN(io.Discard, rest, 1<<20)
	if errors.Is(err, smtlib.ErrChecksum) || errors.Is(err, zip.ErrChecksum) {
		return err
	}
	return nil
}
